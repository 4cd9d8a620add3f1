//! A stream whose bytes the caller supplies.

use alloc::vec::Vec;
use core::fmt;

use super::Format;
use super::splitter::{Splitter, Window};
use crate::error::{Error, ErrorKind, Result};
use crate::parse::Options;
use crate::tree::Document;

/// The documents in chunks that you push, so that any runtime can drive it. It does no I/O.
///
/// Take the documents after each push, and it holds one document and one chunk at most. The time is
/// linear however small the chunks are.
///
/// ```
/// use bumpjson::stream::{Format, PushStream};
///
/// let mut stream = PushStream::new(Format::Concatenated);
/// stream.push(b"{\"a\": [1,")?;
/// assert!(stream.next_document().is_none()); // It needs more; nothing is wrong.
/// stream.push(b" 2]} 90")?;
/// assert_eq!(stream.next_document().unwrap()?.to_string(), r#"{"a":[1,2]}"#);
/// assert!(stream.next_document().is_none()); // The number may go on.
/// stream.finish();
/// assert_eq!(stream.next_document().unwrap()?.to_string(), "90");
/// # Ok::<(), bumpjson::Error>(())
/// ```
pub struct PushStream {
    /// The window is the first `filled` bytes.
    buffer: Vec<u8>,
    filled: usize,
    base: usize,
    pub(super) finished: bool,
    pub(super) splitter: Splitter,
}

impl PushStream {
    /// A strict stream with the default limits.
    pub fn new(format: Format) -> Self {
        Self::with_options(format, Options::new())
    }

    /// A stream with these limits and this leniency.
    pub fn with_options(format: Format, options: Options) -> Self {
        Self::of(Splitter::new(format, options))
    }

    /// The elements of the array at a JSON Pointer, as for
    /// [`SliceStream::array_at`](super::SliceStream::array_at).
    ///
    /// ```
    /// use bumpjson::{Options, stream::PushStream};
    ///
    /// let mut stream = PushStream::array_at("/rows", Options::new())?;
    /// stream.push(r#"{"page": 1, "rows": [{"id": 7}, {"i"#)?;
    /// assert_eq!(stream.next_document().unwrap()?.to_string(), r#"{"id":7}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A malformed pointer.
    pub fn array_at(pointer: &str, options: Options) -> Result<Self> {
        Splitter::array_at(pointer, options).map(Self::of)
    }

    fn of(splitter: Splitter) -> Self {
        Self { buffer: Vec::new(), filled: 0, base: 0, finished: false, splitter }
    }

    /// Adds a copy of the next bytes. Once an error has ended the stream, they are dropped.
    ///
    /// # Errors
    /// A failed allocation, which leaves the stream as it was, or
    /// [`TrailingBytes`](ErrorKind::TrailingBytes) after [`finish`](Self::finish).
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Result<()> {
        let chunk = chunk.as_ref();
        if self.finished {
            return Err(Error::new(ErrorKind::TrailingBytes)
                .with_message("the stream was already finished"));
        }
        if !self.splitter.has_failed() {
            self.room(chunk.len())?[..chunk.len()].copy_from_slice(chunk);
            self.filled += chunk.len();
        }
        Ok(())
    }

    /// Says that no more bytes will come. There may still be a document, or an error, to take.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// Whether it takes no more input: it was [finished](Self::finish), or an error has ended it.
    pub fn is_finished(&self) -> bool {
        self.finished || self.splitter.has_failed()
    }

    /// The next document or error. `None` means that it needs more input or, if it
    /// [is finished](Self::is_finished), that there is no more.
    #[inline]
    pub fn next_document(&mut self) -> Option<Result<Document<'_>>> {
        Some(self.advance()?.map(|()| self.splitter.document()))
    }

    /// Adds the line, column and excerpt to an error about a value of the last document, as from
    /// [`require`](crate::Value::require). Call it before the next push.
    pub fn locate(&mut self, error: Error) -> Error {
        let window =
            Window { bytes: &self.buffer[..self.filled], base: self.base, last: self.finished };
        self.splitter.locate(window, error)
    }

    /// The bytes that were pushed and that no document has used. After a document, they start just
    /// after its value or, in JSON Lines or a sequence, after its line feed.
    ///
    /// ```
    /// use bumpjson::stream::{Format, PushStream};
    ///
    /// let mut stream = PushStream::new(Format::Lines);
    /// stream.push(b"{\"len\": 2}\n\xFF\x00")?;
    /// stream.next_document().unwrap()?;
    /// assert_eq!(stream.remaining(), b"\xFF\x00");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn remaining(&self) -> &[u8] {
        &self.buffer[self.splitter.consumed..self.filled]
    }

    /// The bytes at hand that are dealt with, and their offset in the stream.
    #[cfg(feature = "std")]
    pub(super) fn used(&self) -> (&[u8], usize) {
        (&self.buffer[..self.splitter.consumed], self.base)
    }

    #[inline]
    pub(super) fn advance(&mut self) -> Option<Result<()>> {
        let window =
            Window { bytes: &self.buffer[..self.filled], base: self.base, last: self.finished };
        self.splitter.advance(window)
    }

    /// Lets `read` add to the window, with room for at least `len` bytes.
    #[cfg(feature = "std")]
    pub(super) fn fill(
        &mut self,
        len: usize,
        read: impl FnOnce(&mut [u8]) -> std::io::Result<usize>,
    ) -> Result<std::io::Result<usize>, ErrorKind> {
        let room = &mut self.room(len)?[..len];
        Ok(read(room).inspect(|count| self.filled += len.min(*count)))
    }

    /// At least `len` bytes after the window.
    fn room(&mut self, len: usize) -> Result<&mut [u8], ErrorKind> {
        let (consumed, options) = (self.splitter.consumed, *self.splitter.options());
        // Moving the rest down is paid for by what is let go.
        if consumed >= self.filled - consumed
            || (consumed != 0 && self.buffer.len() - self.filled < len)
        {
            self.splitter.let_go(&self.buffer);
            self.buffer.copy_within(consumed..self.filled, 0);
            // No buffer is longer than `isize::MAX`, so with this cap no offset in one can overflow.
            self.base = (self.base + consumed).min(isize::MAX as usize);
            self.filled -= consumed;
        }
        let needed = self.filled + len;
        if needed > self.buffer.len() || (consumed != 0 && needed > self.buffer.len() / 8 * 7) {
            // Doubling stops near the limit, which no document can pass.
            let size = needed
                .saturating_mul(2)
                .min(options.size_limit())
                .max(needed.saturating_add(needed / 4));
            self.buffer.try_reserve_exact(size.saturating_sub(self.buffer.len()))?;
            self.buffer.resize(size.max(self.buffer.len()), 0);
        } else if self.buffer.len() > options.max_retained && needed < self.buffer.len() / 16 {
            // Without memory to move to, the buffer stays as it is.
            let mut smaller = Vec::new();
            if smaller.try_reserve_exact(2 * needed).is_ok() {
                smaller.extend_from_slice(&self.buffer[..2 * needed]);
                self.buffer = smaller;
            }
        }
        Ok(&mut self.buffer[self.filled..])
    }
}

impl fmt::Debug for PushStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PushStream")
            .field("offset", &self.base.saturating_add(self.splitter.consumed))
            .field("finished", &self.finished)
            .finish_non_exhaustive()
    }
}
