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

    /// The elements of the array at a JSON Pointer, as [`Format::ArrayElements`] gives those of the
    /// root. The rest of the input is validated and never held, so no size limit applies to it. Read to
    /// the end to learn whether it is valid.
    ///
    /// The pointer of a syntax error starts at the root. The stream gives
    /// [`WrongType`](crate::ErrorKind::WrongType) if the value is not an array, and ends with
    /// [`NotFound`](crate::ErrorKind::NotFound) if there is none.
    ///
    /// ```
    /// use bumpjson::{Options, stream::SliceStream};
    ///
    /// let input = r#"{"meta": {}, "rows": [{"id": 1}, {"id": ?}]}"#;
    /// let mut stream = SliceStream::array_at(input, "/rows", Options::new())?;
    /// assert_eq!(stream.next_document().unwrap()?.to_string(), r#"{"id":1}"#);
    /// assert_eq!(stream.next_document().unwrap().unwrap_err().pointer(), Some("/rows/1/id"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A malformed pointer.
    pub fn array_at<I: AsRef<[u8]> + ?Sized>(
        input: &'i I,
        pointer: &str,
        options: Options,
    ) -> Result<Self> {
        let window = Window { bytes: input.as_ref(), base: 0, last: true };
        Ok(Self { window, splitter: Splitter::array_at(pointer, options)? })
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
