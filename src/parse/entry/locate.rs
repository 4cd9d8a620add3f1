//! Works out, on request, where in the text and in the tree a syntax error is.

use crate::error::{Error, ErrorKind, LineColumn};
use crate::parse::sinks::trail::pointer_at;
use crate::tree::Document;

impl Error {
    /// Adds the [`line`](Self::line), [`column`](Self::column), [`pointer`](Self::pointer) and
    /// [`excerpt`](Self::excerpt), and makes `Display` show the first two.
    ///
    /// `input` is what was given to the call that failed; this reads it up to the fault. Errors from
    /// calls that keep the input to themselves, such as streams and
    /// [`parse_owned`](crate::parse_owned), come located. An error with no place in an input is
    /// returned as it is.
    #[must_use]
    pub fn locate(self, input: impl AsRef<[u8]>) -> Self {
        self.locate_from(input.as_ref(), 0, LineColumn::START)
    }

    /// `input` starts at the offset `base`, and at `first`, of a larger text.
    pub(crate) fn locate_from(mut self, input: &[u8], base: usize, first: LineColumn) -> Self {
        if self.kind().is_memory() {
            // Describing the place would take memory too.
            return self;
        }
        if let Some(start) = self.unlocated_start()
            && let Some(document) = input.get(start.saturating_sub(base)..)
            && !matches!(self.kind(), ErrorKind::SizeLimit | ErrorKind::Encoding)
        {
            let fault = self.offset() - start;
            let document = &document[..document.len().min(fault.saturating_add(1))];
            let pointer = pointer_at(document, fault, self.kind());
            self = self.with_pointer(pointer);
        }
        self.with_place(input, base, first)
    }
}

impl Document<'_> {
    /// [`Error::locate`] with this document's input, as when the document owns it.
    ///
    /// A document that starts part of the way into a host or a stream lacks the text before it, and
    /// returns the error as it is. Give the host to `Error::locate`, or use the stream's own `locate`.
    #[must_use]
    pub fn locate(&self, error: Error) -> Error {
        if self.store().origin == 0 { error.locate(self.store().input()) } else { error }
    }
}
