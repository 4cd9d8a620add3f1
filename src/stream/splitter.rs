//! Finds the documents in the part of a stream that has arrived. Every kind of stream drives this.

use super::Format;
use super::gate::Gate;
use crate::error::{BOM, Error, ErrorKind, LineColumn, Result};
use crate::parse::{Extent, Options, Parser, comment_len};
use crate::tree::Document;

const DEFAULT_MAX_SIZE: usize = 128 << 20;

/// The part of the stream that is at hand.
#[derive(Clone, Copy)]
pub(super) struct Window<'w> {
    pub(super) bytes: &'w [u8],
    /// The offset in the stream of `bytes`.
    pub(super) base: usize,
    /// Whether the stream ends with `bytes`.
    pub(super) last: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Line,
    /// The end of a line that was too long.
    LineEnd,
    Document,
    Array,
    FirstElement,
    Element,
    CommaOrBracket,
    Nothing,
    /// An error has ended the stream.
    Failed,
}

/// What one look at the pending bytes came to.
enum Progress {
    Skip(usize),
    /// The parser holds a document of this many bytes.
    Document(usize),
    NeedMore,
    /// At this offset of the pending bytes.
    Fault(ErrorKind, usize),
}

pub(super) struct Splitter {
    parser: Parser,
    expect: Expect,
    /// How much of the window is dealt with.
    pub(super) consumed: usize,
    /// Where in the window the last document starts.
    current: usize,
    /// How many pending bytes are known to hold no line feed.
    searched: usize,
    gate: Gate,
    elements: usize,
    /// Lines are only counted for an error, or when bytes are let go. They are counted up to here in
    /// the window, which is at `position`, and perhaps just after a CR.
    counted: usize,
    position: LineColumn,
    after_return: bool,
}

impl Splitter {
    pub(super) fn new(format: Format, options: Options) -> Self {
        let options = options.max_size(options.max_size.unwrap_or(DEFAULT_MAX_SIZE));
        Self::reusing(Parser::with_options(options), format)
    }

    fn reusing(parser: Parser, format: Format) -> Self {
        let expect = match format {
            Format::Lines => Expect::Line,
            Format::Concatenated => Expect::Document,
            Format::ArrayElements => Expect::Array,
        };
        Self {
            parser,
            expect,
            consumed: 0,
            current: 0,
            searched: 0,
            gate: Gate::default(),
            elements: 0,
            counted: 0,
            position: LineColumn::START,
            after_return: false,
        }
    }

    /// Starts on another stream of lines, with the memory of the last.
    #[cfg(feature = "rayon")]
    pub(super) fn restart_lines(&mut self) {
        *self = Self::reusing(core::mem::take(&mut self.parser), Format::Lines);
    }

    pub(super) fn options(&self) -> &Options {
        &self.parser.options
    }

    pub(super) fn has_failed(&self) -> bool {
        self.expect == Expect::Failed
    }

    #[cfg(feature = "std")]
    pub(super) fn fail(&mut self) {
        self.expect = Expect::Failed;
    }

    /// The document that `advance` has just found. Its window must stay as it is for as long.
    #[inline]
    pub(super) fn document(&mut self) -> Document<'_> {
        self.parser.document()
    }

    /// Parses the next document. `None` if that needs more input, or there is none.
    #[inline]
    pub(super) fn advance(&mut self, window: Window<'_>) -> Option<Result<()>> {
        loop {
            let (pending, start) = (&window.bytes[self.consumed..], self.consumed);
            let origin = window.base.saturating_add(start);
            let expect = self.expect;
            let (progress, line) = match expect {
                Expect::Line => self.line(pending, origin, window.last)?,
                Expect::LineEnd => (self.rest_of_line(pending), None),
                Expect::Failed => return None,
                _ if !self.is_worth_a_try(pending, window.last) => return None,
                _ => (self.between(pending, origin, window.last), None),
            };
            match progress {
                Progress::Skip(len) => self.consume(len),
                Progress::Document(len) => {
                    self.current = start;
                    self.consume(len);
                    return Some(Ok(()));
                }
                Progress::NeedMore => {
                    self.gate.cut_short_at(pending.len());
                    return None;
                }
                Progress::Fault(kind, at) => return self.fault(window, line, kind, at).map(Err),
            }
        }
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.consumed += len;
        (self.searched, self.gate) = (0, Gate::default());
    }

    /// Also returns the length of the line's text.
    #[inline]
    fn line(
        &mut self,
        pending: &[u8],
        origin: usize,
        last: bool,
    ) -> Option<(Progress, Option<usize>)> {
        let limit = self.options().size_limit();
        let (line, len) = match memchr::memchr(b'\n', &pending[self.searched..]) {
            Some(at) => (&pending[..self.searched + at], self.searched + at + 1),
            // One byte beyond the limit may be the CR of a CRLF.
            None if (last && !pending.is_empty()) || pending.len().saturating_sub(1) > limit => {
                (pending, pending.len())
            }
            None => {
                self.searched = pending.len();
                return None;
            }
        };
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let progress = match self.parser.build(line, origin, Extent::Whole) {
            Ok(_) => Progress::Document(len),
            Err(error) if error.kind() == ErrorKind::EmptyInput => Progress::Skip(len),
            Err(error) => Progress::Fault(error.kind(), error.offset() - origin),
        };
        Some((progress, Some(line.len().min(limit))))
    }

    fn rest_of_line(&mut self, pending: &[u8]) -> Progress {
        match memchr::memchr(b'\n', pending) {
            Some(at) => {
                self.expect = Expect::Line;
                Progress::Skip(at + 1)
            }
            None if pending.is_empty() => Progress::NeedMore,
            None => Progress::Skip(pending.len()),
        }
    }

    /// Takes one step in a stream whose documents are not lines.
    fn between(&mut self, pending: &[u8], origin: usize, last: bool) -> Progress {
        use Expect::*;
        let spaces =
            pending.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).count();
        let marked = self.expect == Document || origin == 0;
        let (expect, progress) = match (self.expect, pending) {
            _ if spaces != 0 => return Progress::Skip(spaces),
            (Array, []) if last => return Progress::Fault(ErrorKind::EmptyInput, 0),
            (FirstElement | Element | CommaOrBracket, []) if last => {
                return Progress::Fault(ErrorKind::UnexpectedEnd, 0);
            }
            (_, []) => return Progress::NeedMore,
            _ if marked && pending.starts_with(BOM) => return Progress::Skip(BOM.len()),
            _ if !last && BOM.starts_with(pending) => return Progress::NeedMore,
            (_, [b'/'] | [b'/', b'/' | b'*', ..]) if self.options().comments => {
                return self.comment(pending, last);
            }
            (Array, [b'[', ..]) => (FirstElement, Progress::Skip(1)),
            (Array, _) => return Progress::Fault(ErrorKind::WrongType, 0),
            (CommaOrBracket, [b',', ..]) => (Element, Progress::Skip(1)),
            (Element, [b']', ..]) if !self.options().trailing_commas => {
                return Progress::Fault(ErrorKind::TrailingComma, 0);
            }
            (FirstElement | Element | CommaOrBracket, [b']', ..]) => (Nothing, Progress::Skip(1)),
            (CommaOrBracket, _) => return Progress::Fault(ErrorKind::ExpectedCommaOrBracket, 0),
            (Nothing, _) => return Progress::Fault(ErrorKind::TrailingBytes, 0),
            // The parser would skip a byte-order mark here.
            (_, [0xEF, ..]) => return Progress::Fault(ErrorKind::InvalidValue, 0),
            (Document, _) => return self.value(pending, origin, last),
            _ => match self.value(pending, origin, last) {
                element @ Progress::Document(_) => {
                    self.elements += 1;
                    (CommaOrBracket, element)
                }
                other => return other,
            },
        };
        self.expect = expect;
        progress
    }

    /// Whether to look at the same pending text again, now that there may be more of it.
    fn is_worth_a_try(&mut self, pending: &[u8], last: bool) -> bool {
        last || pending.len() > self.options().size_limit() || self.gate.is_open(pending)
    }

    #[cold]
    fn comment(&mut self, pending: &[u8], last: bool) -> Progress {
        let limit = self.options().size_limit();
        // A line comment that reaches the end of the window may go on.
        let len =
            comment_len(pending).filter(|&len| last || len < pending.len() || pending[1] == b'*');
        match len {
            _ if len.unwrap_or(pending.len()) > limit => {
                Progress::Fault(ErrorKind::SizeLimit, limit)
            }
            Some(len) => match core::str::from_utf8(&pending[..len]) {
                Ok(_) => Progress::Skip(len),
                Err(error) => Progress::Fault(ErrorKind::InvalidUtf8, error.valid_up_to()),
            },
            None if last => Progress::Fault(ErrorKind::UnexpectedEnd, pending.len()),
            None => Progress::NeedMore,
        }
    }

    fn value(&mut self, pending: &[u8], origin: usize, last: bool) -> Progress {
        let bare = !matches!(pending[0], b'[' | b'{' | b'"');
        match self.parser.build(pending, origin, Extent::Prefix) {
            Ok(len) if !bare => Progress::Document(len),
            Ok(len) => match pending.get(len) {
                None if !last => Progress::NeedMore,
                None
                | Some(b' ' | b'\t' | b'\n' | b'\r' | b'[' | b']' | b'{' | b'"' | b',' | b'/') => {
                    Progress::Document(len)
                }
                // `1-2` and `truefalse` are mistakes, not two documents.
                Some(_) if pending[0].is_ascii_alphabetic() => {
                    Progress::Fault(ErrorKind::InvalidValue, 0)
                }
                Some(_) => Progress::Fault(ErrorKind::InvalidNumber, len),
            },
            Err(error) => match (error.kind(), error.offset() - origin) {
                (ErrorKind::UnexpectedEnd, _) if !last => Progress::NeedMore,
                // The parser looks three bytes past the limit, to see where a number ends.
                (ErrorKind::SizeLimit, at) if !last && pending.len() < at.saturating_add(3) => {
                    Progress::NeedMore
                }
                (kind, at) => Progress::Fault(kind, at),
            },
        }
    }

    /// The error for a fault in the pending bytes, unless describing it needs more of them.
    #[cold]
    fn fault(
        &mut self,
        window: Window<'_>,
        line: Option<usize>,
        kind: ErrorKind,
        at: usize,
    ) -> Option<Error> {
        let (pending, start) = (&window.bytes[self.consumed..], self.consumed);
        let Some(len) = line.or_else(|| context(pending, kind, at, window.last)) else {
            // Each of the few bytes that are missing is worth another try.
            self.gate = Gate::default();
            return None;
        };
        let text = &pending[..len];
        let origin = window.base.saturating_add(start);
        let mut error = Error::syntax(kind, text, at, origin);
        if error.kind() == ErrorKind::WrongType {
            error = error.with_message("expected an array");
        }
        error = error.locate_from(text, origin, self.count_to(window.bytes, start));
        if let (Expect::FirstElement | Expect::Element, Some(within)) =
            (self.expect, error.pointer())
            && (kind, at) != (ErrorKind::TrailingComma, 0)
        {
            let pointer = alloc::format!("/{}{within}", self.elements);
            error = error.with_pointer(pointer);
        }
        self.expect = if line.is_some() { Expect::LineEnd } else { Expect::Failed };
        self.consume(text.len());
        Some(error)
    }

    /// The position of `offset` in the window, which is not before the last one asked for.
    fn count_to(&mut self, window: &[u8], offset: usize) -> LineColumn {
        self.position = self.position_of(window, offset);
        if offset > self.counted {
            (self.counted, self.after_return) = (offset, window[offset - 1] == b'\r');
        }
        self.position
    }

    fn position_of(&self, window: &[u8], offset: usize) -> LineColumn {
        let text = &window[self.counted..offset];
        self.position.after(text.strip_prefix(b"\n").filter(|_| self.after_return).unwrap_or(text))
    }

    /// Lets the consumed bytes go. The next window starts after them.
    pub(super) fn let_go(&mut self, window: &[u8]) {
        self.count_to(window, self.consumed);
        (self.consumed, self.current, self.counted) = (0, 0, 0);
    }

    /// Locates an error about a value of the last document.
    pub(super) fn locate(&mut self, window: Window<'_>, error: Error) -> Error {
        let start = window.base.saturating_add(self.current);
        let text = &window.bytes[self.current..self.consumed];
        if self.current < self.counted
            || !(start..start.saturating_add(text.len())).contains(&error.offset())
        {
            return error;
        }
        error.locate_from(text, start, self.count_to(window.bytes, self.current))
    }
}

/// How much of `pending` an error at `at` may see: through the word that stands there, and no more,
/// so that its hint and excerpt do not depend on how much has arrived.
fn context(pending: &[u8], kind: ErrorKind, at: usize, last: bool) -> Option<usize> {
    const LONGEST_WORD: usize = 16;
    let in_word = |byte: &u8| !byte.is_ascii_whitespace() && !b"\"'[]{},:".contains(byte);
    let rest = &pending[at..];
    let len = match (kind, rest.first()) {
        (ErrorKind::SizeLimit, _) => 0,
        (ErrorKind::Encoding, _) => 4,
        (_, Some(first)) if first.is_ascii_digit() || !in_word(first) => 1,
        _ => rest.iter().take(LONGEST_WORD).position(|byte| !in_word(byte)).unwrap_or(LONGEST_WORD),
    };
    (last || len <= rest.len()).then(|| at + len.min(rest.len()))
}
