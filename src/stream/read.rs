//! A stream that pulls its bytes from a reader.

use core::fmt;
use std::io::{self, Read, Write};
use std::vec::Vec;

use super::{Format, PushStream};
use crate::error::{Error, Result};
use crate::parse::Options;
use crate::parse::load::Utf8Reader;
use crate::text::Encoding;
use crate::tree::Document;

/// Bytes asked for in one read. They are parsed while they are still in the cache.
const READ: usize = 128 << 10;

/// The documents from an `io::Read`, which needs no buffer of its own.
///
/// It takes every encoding that [`parse_reader`](crate::parse_reader) does. It gives each document as
/// soon as the reader has supplied it.
///
/// ```
/// use bumpjson::stream::{Format, ReadStream};
///
/// let file = std::io::Cursor::new(r#"[{"n": 1}, {"n": 2}]"#);
/// let mut stream = ReadStream::new(file, Format::ArrayElements);
/// let mut total = 0;
/// while let Some(element) = stream.next_document() {
///     total += element?.root().require::<u64>("/n")?;
/// }
/// assert_eq!(total, 3);
/// # Ok::<(), bumpjson::Error>(())
/// ```
pub struct ReadStream<R> {
    reader: Utf8Reader<R>,
    stream: PushStream,
    /// How many used bytes follow the last root value, and are still to be written out.
    after_root: usize,
}

impl<R: Read> ReadStream<R> {
    /// A strict stream with the default limits.
    pub fn new(reader: R, format: Format) -> Self {
        Self::with_options(reader, format, Options::new())
    }

    /// A stream with these limits and this leniency.
    pub fn with_options(reader: R, format: Format, options: Options) -> Self {
        Self::of(reader, PushStream::with_options(format, options))
    }

    /// The elements of the array at a JSON Pointer, as for
    /// [`SliceStream::array_at`](super::SliceStream::array_at).
    ///
    /// ```
    /// use bumpjson::{Options, stream::ReadStream};
    ///
    /// let file = std::io::Cursor::new(r#"{"features": [{"id": 1}], "crs": null}"#);
    /// let mut stream = ReadStream::array_at(file, "/features", Options::new())?;
    /// assert_eq!(stream.next_document().unwrap()?.to_string(), r#"{"id":1}"#);
    /// assert!(stream.next_document().is_none());
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A malformed pointer.
    pub fn array_at(reader: R, pointer: &str, options: Options) -> Result<Self> {
        Ok(Self::of(reader, PushStream::array_at(pointer, options)?))
    }

    fn of(reader: R, stream: PushStream) -> Self {
        Self { reader: Utf8Reader::new(reader, stream.splitter.options()), stream, after_root: 0 }
    }

    /// The next document or error, or `None` at the end.
    ///
    /// A failure to read, or to buffer, ends the stream; after `WouldBlock` or `TimedOut` it can be
    /// called again.
    pub fn next_document(&mut self) -> Option<Result<Document<'_>>> {
        self.next(None)
    }

    /// [`next_document`](Self::next_document), for a program that rewrites a stream. It first writes
    /// to `between`, as UTF-8, the text that it passes over: all that is not the root value of a
    /// document. That includes a bad line, and before `None`, the end of the stream.
    ///
    /// A failure to write ends the stream.
    ///
    /// ```
    /// use std::io::Write;
    /// use bumpjson::stream::{Format, ReadStream};
    ///
    /// let mut stream = ReadStream::new(&b"[ [1], [2, 3] ]\n"[..], Format::ArrayElements);
    /// let mut out = Vec::new();
    /// while let Some(element) = stream.next_document_keeping(&mut out) {
    ///     write!(out, "{}", element?.root().len())?;
    /// }
    /// assert_eq!(out, b"[ 1, 2 ]\n");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn next_document_keeping(
        &mut self,
        mut between: impl Write,
    ) -> Option<Result<Document<'_>>> {
        self.next(Some(&mut between))
    }

    /// The encoding of the input. This reads its first bytes, if nothing has yet.
    ///
    /// ```
    /// use bumpjson::stream::{Format, ReadStream};
    ///
    /// let mut stream = ReadStream::new(&b"[\0]\0"[..], Format::Lines);
    /// assert_eq!(stream.encoding()?.to_string(), "UTF-16LE");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A failure to read.
    pub fn encoding(&mut self) -> Result<Encoding> {
        Ok(self.reader.encoding()?)
    }

    /// Hands back the reader, and the bytes that were read from it and that no document has used.
    /// They start as for [`PushStream::remaining`], and are as the reader gave them, in any encoding.
    ///
    /// ```
    /// use std::io::Read;
    /// use bumpjson::stream::{Format, ReadStream};
    ///
    /// let mut stream = ReadStream::new(&b"{\"len\":3}\xFF\x00\x01"[..], Format::Concatenated);
    /// let mut body = vec![0; stream.next_document().unwrap()?.root().require("/len")?];
    /// let (reader, unused) = stream.into_parts();
    /// unused.chain(reader).read_exact(&mut body)?;
    /// assert_eq!(body, [0xFF, 0, 1]);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn into_parts(self) -> (R, Vec<u8>) {
        self.reader.take_back(self.stream.remaining())
    }

    #[inline(always)]
    fn next(&mut self, mut between: Option<&mut dyn Write>) -> Option<Result<Document<'_>>> {
        let error = loop {
            let from = self.stream.splitter.consumed - core::mem::take(&mut self.after_root);
            let outcome = self.stream.advance();
            if let Some(between) = &mut between
                && let Err(error) = self.write_passed(from, outcome == Some(Ok(())), *between)
            {
                break error.into();
            }
            match outcome {
                Some(Ok(())) => {
                    let mut document = self.stream.splitter.document();
                    document.store_mut().source.encoding = self.reader.known_encoding();
                    return Some(Ok(document));
                }
                Some(Err(error)) => return Some(Err(self.reader.explain(error))),
                None if self.stream.is_finished() => return None,
                None => self.reader.may_take_back(self.stream.remaining().len()),
            }
            match self.stream.fill(READ, |room| self.reader.read(room)) {
                Ok(Ok(count)) => self.stream.finished = count == 0,
                Ok(Err(error)) => match error.kind() {
                    io::ErrorKind::Interrupted => {}
                    io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => {
                        return Some(Err(error.into()));
                    }
                    _ => break error.into(),
                },
                Err(kind) => break kind.into(),
            }
        };
        self.stream.splitter.fail();
        Some(Err(error))
    }

    /// Writes the used bytes from `from` on, up to the root of the document, if one was `found`.
    fn write_passed(&mut self, from: usize, found: bool, out: &mut dyn Write) -> io::Result<()> {
        let root = found.then(|| self.stream.splitter.document().root().span()).flatten();
        let (used, base) = self.stream.used();
        let root = root.map_or(used.len()..used.len(), |root| root.start - base..root.end - base);
        self.after_root = used.len() - root.end;
        out.write_all(&used[from..root.start])
    }

    /// Adds the line, column and excerpt to an error about a value of the last document, as from
    /// [`require`](crate::Value::require).
    pub fn locate(&mut self, error: Error) -> Error {
        self.stream.locate(error)
    }
}

impl<R> fmt::Debug for ReadStream<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ReadStream").field(&self.stream).finish()
    }
}
