//! A stream that pulls its bytes from a reader.

use core::fmt;
use std::io::{self, Read};

use super::{Format, PushStream};
use crate::error::{Error, Result};
use crate::parse::Options;
use crate::parse::load::Utf8Reader;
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
}

impl<R: Read> ReadStream<R> {
    /// A strict stream with the default limits.
    pub fn new(reader: R, format: Format) -> Self {
        Self::with_options(reader, format, Options::new())
    }

    /// A stream with these limits and this leniency.
    pub fn with_options(reader: R, format: Format, options: Options) -> Self {
        Self { reader: Utf8Reader::new(reader), stream: PushStream::with_options(format, options) }
    }

    /// The next document or error, or `None` at the end.
    ///
    /// A failure to read, or to buffer, ends the stream; after `WouldBlock` or `TimedOut` it can be
    /// called again.
    pub fn next_document(&mut self) -> Option<Result<Document<'_>>> {
        loop {
            match self.stream.advance() {
                Some(Ok(())) => return Some(Ok(self.stream.splitter.document())),
                Some(Err(error)) => return Some(Err(self.reader.explain(error))),
                None if self.stream.is_finished() => return None,
                None => {}
            }
            let error: Error = match self.stream.fill(READ, |room| self.reader.read(room)) {
                Ok(Ok(count)) => {
                    self.stream.finished = count == 0;
                    continue;
                }
                Ok(Err(error)) => match error.kind() {
                    io::ErrorKind::Interrupted => continue,
                    io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => {
                        return Some(Err(error.into()));
                    }
                    _ => error.into(),
                },
                Err(kind) => kind.into(),
            };
            self.stream.splitter.fail();
            return Some(Err(error));
        }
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
