//! An error in words.

use alloc::string::ToString;
use core::fmt;

use super::{Error, Hint, Origin, Printable};

/// What went wrong, without the position.
pub(super) struct Message<'e> {
    pub(super) error: &'e Error,
    /// Whether to name the calls that would help.
    pub(super) advice: bool,
}

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = self.error;
        if let Some(index) = error.operation() {
            write!(f, "patch operation {index}: ")?;
        }
        let syntax = error.origin.start().is_some();
        if let Some(pointer) = error.pointer().filter(|p| !p.is_empty() && !syntax) {
            write!(f, "{}: ", Printable(pointer))?;
        }
        match error.detail.as_ref().and_then(|detail| detail.message.as_deref()) {
            Some(message) => write!(f, "{}", Printable(message))?,
            None => write!(f, "{}", error.kind)?,
        }
        let Some(guess) = error.guess else { return Ok(()) };
        write!(f, " ({guess}{})", if self.advice { guess.advice() } else { "" })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.message())?;
        match (self.place(), self.origin) {
            (Some((at, _)), _) => write!(f, " at line {}, column {}", at.line, at.column)?,
            (None, Origin::Whole { line, column }) => {
                write!(f, " at line {line}, column {column}")?
            }
            (None, Origin::Text(_)) => write!(f, " at byte {}", self.offset)?,
            (None, Origin::Value | Origin::Other) => {}
        }
        self.framing.and_then(Hint::about_framing).map_or(Ok(()), |words| write!(f, "; {words}"))
    }
}

/// Short, because it is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.kind).field(&self.to_string()).finish()
    }
}
