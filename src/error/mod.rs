//! The one error type. A syntax error is a kind and a place, and allocates nothing;
//! pointers and excerpts are worked out on request.

mod display;
mod excerpt;
mod guess;
mod hint;
mod junk;
mod kind;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

use display::Message;
pub(crate) use excerpt::{LineColumn, Printable};
use guess::Guess;
pub use hint::Hint;
pub(crate) use junk::junk_reach;
pub use kind::{Category, ErrorKind};

/// The result of any call in this crate that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a call failed, and where.
///
/// A syntax error starts as a [`kind`](Self::kind) and an [`offset`](Self::offset). If the input was
/// one whole document, it also displays its line and column. Show it the input with
/// [`locate`](Self::locate) to get those as numbers, and the rest.
///
/// ```
/// let input = "{\n  \"tags\": [1, True]\n}";
/// let error = bumpjson::parse(input).unwrap_err();
/// assert_eq!(error.kind(), bumpjson::ErrorKind::InvalidValue);
/// assert_eq!(error.offset(), 16);
/// assert!(error.to_string().ends_with("at line 2, column 15"));
///
/// let error = error.locate(input);
/// assert_eq!((error.line(), error.column()), (Some(2), Some(15)));
/// assert_eq!(error.pointer(), Some("/tags/1"));
/// assert_eq!(error.excerpt(), Some("  \"tags\": [1, True]\n              ^"));
/// ```
///
/// Two errors are equal if all that their methods return is, so a located error differs from the same one
/// before it was located.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    guess: Option<Guess>,
    /// What a stream can tell beyond the document.
    framing: Option<Hint>,
    origin: Origin,
    operation: Option<u32>,
    offset: usize,
    detail: Option<Box<Detail>>,
}

/// The work that an error came from.
#[derive(Clone, Copy, Debug, Eq)]
enum Origin {
    /// Parsing a document that starts at this offset.
    Text(usize),
    /// Parsing a document that is all of the input. This is `Text(0)`, with a place to display.
    Whole {
        line: u32,
        column: u32,
    },
    /// Using a parsed value, whose place in the input is the error's offset.
    Value,
    Other,
}

impl Origin {
    /// Where the document starts, if the work was parsing.
    fn start(self) -> Option<usize> {
        match self {
            Self::Text(start) => Some(start),
            Self::Whole { .. } => Some(0),
            Self::Value | Self::Other => None,
        }
    }
}

/// The same fault is the same error, whether the whole input was parsed or a prefix of it.
impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        self.start() == other.start() && matches!(self, Self::Value) == matches!(other, Self::Value)
    }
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

    /// The broad class of the cause, for a handler that picks a status.
    ///
    /// ```
    /// use bumpjson::Category;
    ///
    /// let status = |error: bumpjson::Error| match error.classify() {
    ///     Category::Syntax | Category::Eof => 400,
    ///     Category::Limit => 413,
    ///     Category::Data => 422,
    ///     _ => 500,
    /// };
    /// assert_eq!(status(bumpjson::parse("[1,").unwrap_err()), 400);
    /// assert_eq!(status(bumpjson::parse("{}")?.root().require::<u8>("/id").unwrap_err()), 422);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn classify(&self) -> Category {
        self.kind.category()
    }

    /// The likely cause of a syntax error, if it is one that a program can act on. See [`Hint`] for
    /// an example.
    pub fn hint(&self) -> Option<Hint> {
        self.framing.or_else(|| self.guess?.hint())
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

    /// What `Display` shows before the position. For callers that lay out the position themselves.
    pub fn message(&self) -> impl fmt::Display + '_ {
        Message { error: self, advice: true }
    }

    /// [`message`](Self::message) without the advice that names Rust functions, for people who use
    /// your program. Give them your own from the [`kind`](Self::kind) and the [`hint`](Self::hint).
    ///
    /// ```
    /// let error = bumpjson::parse(b"[\0]\0").unwrap_err();
    /// assert!(error.message().to_string().contains("`parse_reader`"));
    /// assert_eq!(error.plain_message().to_string(), "the input is not UTF-8 (it is UTF-16LE)");
    /// ```
    pub fn plain_message(&self) -> impl fmt::Display + '_ {
        Message { error: self, advice: false }
    }

    fn place(&self) -> Option<&(LineColumn, String)> {
        self.detail.as_ref()?.place.as_ref()
    }

    fn detail(&mut self) -> &mut Detail {
        self.detail.get_or_insert_default()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self {
            kind,
            guess: None,
            framing: None,
            origin: Origin::Other,
            operation: None,
            offset: 0,
            detail: None,
        }
    }

    /// A fault at `offset` of `document`, which starts at `start` of the caller's input.
    #[cold]
    pub(crate) fn syntax(kind: ErrorKind, document: &[u8], offset: usize, start: usize) -> Self {
        let guess = Guess::at(kind, document, offset);
        let (kind, offset) = match guess {
            Some(Guess::Encoding(_)) => (ErrorKind::Encoding, 0),
            _ => (kind, offset),
        };
        let offset = start.saturating_add(offset);
        Self { guess, origin: Origin::Text(start), offset, ..Self::new(kind) }
    }

    /// A fault at the start of `rest`, which is at `offset` in a document whose earlier text is gone.
    #[cold]
    pub(crate) fn syntax_before(kind: ErrorKind, rest: &[u8], offset: usize) -> Self {
        let guess = Guess::between(kind, b"", rest);
        Self { guess, origin: Origin::Text(offset), offset, ..Self::new(kind) }
    }

    /// Makes a syntax error display its line and column, if its document starts `input`. It reads
    /// no more than the parse did, and allocates nothing.
    #[cold]
    pub(crate) fn in_whole(mut self, input: &[u8]) -> Self {
        // A document that is too long was not read at all.
        if self.origin.start() == Some(0)
            && self.kind != ErrorKind::SizeLimit
            && let Some(before) = input.get(..self.offset)
            && let at = LineColumn::START.after(before)
            && let (Ok(line), Ok(column)) = (at.line.try_into(), at.column.try_into())
        {
            self.origin = Origin::Whole { line, column };
        }
        self
    }

    /// Adds a hint about the framing of a stream.
    pub(crate) fn with_framing(self, framing: Option<Hint>) -> Self {
        Self { framing, ..self }
    }

    /// Where the document starts, if this is a syntax error that is not yet located.
    pub(crate) fn unlocated_start(&self) -> Option<usize> {
        self.origin.start().filter(|_| self.place().is_none())
    }

    pub(crate) fn with_message(mut self, message: impl fmt::Display) -> Self {
        self.detail().message = Some(message.to_string());
        self
    }

    /// Whether the fault is a byte that is not UTF-8.
    #[cfg(feature = "std")]
    pub(crate) fn blames_utf8(&self) -> bool {
        self.guess == Some(Guess::CodePage)
    }

    /// Another cause, at the same place.
    #[cfg(feature = "std")]
    pub(crate) fn reworded(self, kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, guess: None, ..self }.with_message(message)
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
        !matches!(self.origin, Origin::Other)
    }
}

/// Ends the process as a standard collection would. For the traits that cannot return an error.
#[cold]
pub(crate) fn abort_for_memory() -> ! {
    alloc::alloc::handle_alloc_error(core::alloc::Layout::new::<u8>())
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
