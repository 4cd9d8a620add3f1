//! The one error type. A syntax error is a kind and an offset, and allocates nothing; lines,
//! pointers and excerpts are worked out on request.

mod excerpt;
mod hint;
mod kind;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

pub(crate) use excerpt::{LineColumn, Printable};
use hint::Hint;
pub use kind::ErrorKind;

/// The result of any call in this crate that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a call failed, and where.
///
/// A syntax error starts as a [`kind`](Self::kind) and an [`offset`](Self::offset). Show it the
/// input with [`locate`](Self::locate) to get the rest.
///
/// ```
/// let input = "{\n  \"tags\": [1, True]\n}";
/// let error = bumpjson::parse(input).unwrap_err();
/// assert_eq!(error.kind(), bumpjson::ErrorKind::InvalidValue);
/// assert_eq!(error.offset(), 16);
///
/// let error = error.locate(input);
/// assert_eq!((error.line(), error.column()), (Some(2), Some(15)));
/// assert_eq!(error.pointer(), Some("/tags/1"));
/// assert_eq!(error.excerpt(), Some("  \"tags\": [1, True]\n              ^"));
/// ```
///
/// Two errors are equal if all that they report is, so a located error differs from the same one
/// before it was located.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    hint: Option<Hint>,
    origin: Origin,
    operation: Option<u32>,
    offset: usize,
    detail: Option<Box<Detail>>,
}

/// The work that an error came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// Parsing a document that starts at this offset.
    Text(usize),
    /// Using a parsed value, whose place in the input is the error's offset.
    Value,
    Other,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Detail {
    /// Stands in for the kind's own words.
    message: Option<String>,
    pointer: Option<String>,
    place: Option<(LineColumn, String)>,
    #[cfg(feature = "std")]
    io: Option<Io>,
}

#[cfg(feature = "std")]
#[derive(Clone, Debug)]
struct Io(alloc::sync::Arc<std::io::Error>);

#[cfg(feature = "std")]
impl PartialEq for Io {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

#[cfg(feature = "std")]
impl Eq for Io {}

impl Error {
    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The position of the fault, in bytes from the start of the input.
    ///
    /// For an error about a parsed value, such as a wrong type, it is where that value starts;
    /// for a JSON Patch, where the operation starts in the patch. It is 0 for an error that has no
    /// place in an input.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line of the fault, counted from 1, once the error is [located](Self::locate).
    pub fn line(&self) -> Option<usize> {
        Some(self.place()?.0.line)
    }

    /// The column of the fault in characters, counted from 1, once the error is
    /// [located](Self::locate).
    pub fn column(&self) -> Option<usize> {
        Some(self.place()?.0.column)
    }

    /// Two lines, once the error is [located](Self::locate): the text around the fault, and a
    /// caret under it. They are short, and safe to write to a terminal.
    pub fn excerpt(&self) -> Option<&str> {
        Some(&self.place()?.1)
    }

    /// The JSON Pointer of the value at fault. A syntax error has one once it is
    /// [located](Self::locate).
    pub fn pointer(&self) -> Option<&str> {
        self.detail.as_ref()?.pointer.as_deref()
    }

    /// The index, from 0, of the JSON Patch operation that failed.
    pub fn operation(&self) -> Option<usize> {
        self.operation.map(|index| index as usize)
    }

    /// The kind of the failure to read or write, if this is one.
    #[cfg(feature = "std")]
    pub fn io_error_kind(&self) -> Option<std::io::ErrorKind> {
        Some(self.detail.as_ref()?.io.as_ref()?.0.kind())
    }

    /// What `Display` shows, without the position. For callers that lay out the position
    /// themselves.
    pub fn message(&self) -> impl fmt::Display + '_ {
        Message(self)
    }

    fn place(&self) -> Option<&(LineColumn, String)> {
        self.detail.as_ref()?.place.as_ref()
    }

    fn detail(&mut self) -> &mut Detail {
        self.detail.get_or_insert_default()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self { kind, hint: None, origin: Origin::Other, operation: None, offset: 0, detail: None }
    }

    /// A fault at `offset` of `document`, which starts at `start` of the caller's input.
    #[cold]
    pub(crate) fn syntax(kind: ErrorKind, document: &[u8], offset: usize, start: usize) -> Self {
        let hint = Hint::guess(kind, document, offset);
        let (kind, offset) = match hint {
            Some(Hint::Encoding(_)) => (ErrorKind::Encoding, 0),
            _ => (kind, offset),
        };
        let offset = start.saturating_add(offset);
        Self { kind, hint, origin: Origin::Text(start), operation: None, offset, detail: None }
    }

    /// Where the document starts, if this is a syntax error that is not yet located.
    pub(crate) fn unlocated_start(&self) -> Option<usize> {
        match self.origin {
            Origin::Text(start) if self.place().is_none() => Some(start),
            _ => None,
        }
    }

    pub(crate) fn with_message(mut self, message: impl fmt::Display) -> Self {
        self.detail().message = Some(message.to_string());
        self
    }

    /// Whether the fault is a byte that is not UTF-8.
    #[cfg(feature = "std")]
    pub(crate) fn blames_utf8(&self) -> bool {
        self.hint == Some(Hint::CodePage)
    }

    /// Another cause, at the same place.
    #[cfg(feature = "std")]
    pub(crate) fn reworded(self, kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, hint: None, ..self }.with_message(message)
    }

    pub(crate) fn with_pointer(mut self, pointer: impl Into<String>) -> Self {
        self.detail().pointer = Some(pointer.into());
        self
    }

    /// `offset` is where the operation starts in the text of the patch, if it was parsed.
    pub(crate) fn in_operation(self, index: usize, offset: Option<usize>) -> Self {
        let origin = offset.map_or(Origin::Other, |_| Origin::Value);
        Self { origin, operation: Some(index as u32), offset: offset.unwrap_or(0), ..self }
    }

    /// Moves a located error down by this many lines.
    #[cfg(feature = "rayon")]
    pub(crate) fn lowered(mut self, lines: usize) -> Self {
        if let Some((at, _)) = self.detail.as_mut().and_then(|detail| detail.place.as_mut()) {
            at.line += lines;
        }
        self
    }

    /// Records where the value at fault starts in the input.
    pub(crate) fn at_value(mut self, offset: usize) -> Self {
        self.origin = Origin::Value;
        self.offset = offset;
        self
    }

    /// Adds the line, column and excerpt. `input` starts at `base` and `first` of the whole text.
    pub(crate) fn with_place(mut self, input: &[u8], base: usize, first: LineColumn) -> Self {
        if self.has_offset() && self.place().is_none() {
            let offset = self.offset.saturating_sub(base).min(input.len());
            let place = (first.after(&input[..offset]), excerpt::around(input, offset));
            self.detail().place = Some(place);
        }
        self
    }

    /// Whether it already says which value is at fault.
    #[cfg(feature = "serde")]
    pub(crate) fn has_place(&self) -> bool {
        self.has_offset() || self.pointer().is_some()
    }

    fn has_offset(&self) -> bool {
        matches!(self.origin, Origin::Text(_) | Origin::Value)
    }
}

/// Ends the process as a standard collection would. For the traits that cannot return an error.
#[cold]
pub(crate) fn abort_for_memory() -> ! {
    alloc::alloc::handle_alloc_error(core::alloc::Layout::new::<u8>())
}

struct Message<'e>(&'e Error);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = self.0;
        if let Some(index) = error.operation() {
            write!(f, "patch operation {index}: ")?;
        }
        let syntax = matches!(error.origin, Origin::Text(_));
        if let Some(pointer) = error.pointer().filter(|p| !p.is_empty() && !syntax) {
            write!(f, "{}: ", Printable(pointer))?;
        }
        match error.detail.as_ref().and_then(|detail| detail.message.as_deref()) {
            Some(message) => write!(f, "{}", Printable(message))?,
            None => write!(f, "{}", error.kind)?,
        }
        error.hint.map_or(Ok(()), |hint| write!(f, " ({hint})"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.message())?;
        match (self.place(), self.origin) {
            (Some((at, _)), _) => write!(f, " at line {}, column {}", at.line, at.column),
            (None, Origin::Text(_)) => write!(f, " at byte {}", self.offset),
            _ => Ok(()),
        }
    }
}

/// Short, because it is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.kind).field(&self.to_string()).finish()
    }
}

// An error never changes through `&self`, and an I/O error inside it is only shown.
impl core::panic::UnwindSafe for Error {}
impl core::panic::RefUnwindSafe for Error {}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        // `Display` shows the I/O error itself.
        self.detail.as_ref()?.io.as_ref()?.0.source()
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self::new(kind)
    }
}

impl From<alloc::collections::TryReserveError> for ErrorKind {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        if cause.kind() == std::io::ErrorKind::OutOfMemory {
            return Self::new(ErrorKind::OutOfMemory);
        }
        let mut error = Self::new(ErrorKind::Io).with_message(&cause);
        error.detail().io = Some(Io(cause.into()));
        error
    }
}

/// Keeps the `io::ErrorKind` of an I/O error; bad data becomes `InvalidData` or `UnexpectedEof`.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind as Kind;
        let kind = match (error.io_error_kind(), error.kind) {
            (Some(kind), _) => kind,
            (None, ErrorKind::UnexpectedEnd | ErrorKind::EmptyInput) => Kind::UnexpectedEof,
            (None, ErrorKind::OutOfMemory) => Kind::OutOfMemory,
            (None, _) => Kind::InvalidData,
        };
        Self::new(kind, error)
    }
}
