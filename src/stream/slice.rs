//! A stream that is all in memory.

use core::fmt;

use super::Format;
use super::splitter::{Splitter, Window};
use crate::error::{Error, Result};
use crate::parse::Options;
use crate::tree::Document;

/// The documents in a slice, with no copy. See the [module](super) for an example.
pub struct SliceStream<'i> {
    window: Window<'i>,
    splitter: Splitter,
}

impl<'i> SliceStream<'i> {
    /// A strict stream with the default limits.
    pub fn new<I: AsRef<[u8]> + ?Sized>(input: &'i I, format: Format) -> Self {
        Self::with_options(input, format, Options::new())
    }

    /// A stream with these limits and this leniency.
    pub fn with_options<I: AsRef<[u8]> + ?Sized>(
        input: &'i I,
        format: Format,
        options: Options,
    ) -> Self {
        let window = Window { bytes: input.as_ref(), base: 0, last: true };
        Self { window, splitter: Splitter::new(format, options) }
    }

    /// The next document or error, or `None` at the end.
    #[inline]
    pub fn next_document(&mut self) -> Option<Result<Document<'_>>> {
        Some(self.splitter.advance(self.window)?.map(|()| self.splitter.document()))
    }

    /// Adds the line, column and excerpt to an error about a value of the last document, as from
    /// [`require`](crate::Value::require).
    pub fn locate(&mut self, error: Error) -> Error {
        self.splitter.locate(self.window, error)
    }

    /// The bytes that no document has used, as for [`PushStream::remaining`](super::PushStream::remaining).
    ///
    /// ```
    /// use bumpjson::stream::{Format, SliceStream};
    ///
    /// let mut stream = SliceStream::new(b"{\"len\": 2}\xFF\x00", Format::Concatenated);
    /// stream.next_document().unwrap()?;
    /// assert_eq!(stream.remaining(), b"\xFF\x00");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn remaining(&self) -> &'i [u8] {
        &self.window.bytes[self.splitter.consumed..]
    }
}

impl fmt::Debug for SliceStream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceStream")
            .field("offset", &self.splitter.consumed)
            .finish_non_exhaustive()
    }
}
