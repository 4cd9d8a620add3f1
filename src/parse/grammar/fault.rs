//! How far the grammar must get, and what it fails with.

use crate::error::{Error, ErrorKind};

/// How much of the input the document must cover.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    /// It ends with its value, whatever follows.
    Prefix,
}

/// A syntax error or a limit, before it is an `Error`: small enough for registers.
#[derive(Clone, Copy)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    pub(crate) at: u32,
}

impl Fault {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, at: usize) -> Self {
        Self { kind, at: at as u32 }
    }

    /// The error for `input`, which starts at `origin` of the caller's buffer.
    #[cold]
    pub(crate) fn report(self, input: &[u8], origin: usize) -> Error {
        Error::syntax(self.kind, input, self.at as usize, origin)
    }

    /// The same, with the line and column if `input` is all of one document.
    #[cold]
    pub(crate) fn report_for(self, extent: Extent, input: &[u8], origin: usize) -> Error {
        let error = self.report(input, origin);
        if extent == Extent::Whole { error.in_whole(input) } else { error }
    }
}

/// The fault for a document that stops too soon.
pub(super) fn cut_short(input: &[u8]) -> Fault {
    Fault::new(ErrorKind::UnexpectedEnd, input.len())
}

/// The fault for the bytes at `at`, which are not UTF-8, or not yet.
pub(super) fn bad_utf8(input: &[u8], at: usize) -> Fault {
    match core::str::from_utf8(&input[at..input.len().min(at.saturating_add(4))]) {
        Err(error) if error.error_len().is_none() => cut_short(input),
        _ => Fault::new(ErrorKind::InvalidUtf8, at),
    }
}
