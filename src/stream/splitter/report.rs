//! Errors, with their place in the whole stream.

use super::lines::why_cut_short;
use super::{Expect, Outline, Splitter, Window};
use crate::error::{Error, ErrorKind, junk_reach};
use crate::parse::validate;
use crate::text::Encoding;
use crate::tree::Kind;

impl Splitter {
    /// The error for a fault in the pending bytes, unless describing it needs more of them. `line`
    /// is the length of the line or record, in a stream of those.
    #[cold]
    pub(super) fn fault(
        &mut self,
        window: Window<'_>,
        line: Option<usize>,
        kind: ErrorKind,
        at: usize,
    ) -> Option<Error> {
        let (pending, start) = (&window.bytes[self.consumed..], self.consumed);
        let Some(len) = line.or_else(|| context(pending, kind, at, window.last)) else {
            // Each of the few bytes that are missing is worth another try.
            self.outline = Outline::default();
            return None;
        };
        let text = &pending[..len];
        let origin = window.base.saturating_add(start);
        let error = match &self.wrapper {
            Some(wrapper) if at == 0 && wrapper.has_begun() => {
                Error::syntax_before(kind, text, origin)
            }
            // A short line with a NUL can pass for UTF-16 or UTF-32, until what follows it is seen.
            _ if kind == ErrorKind::Encoding && self.expect == Expect::Line => {
                let (encoding, seen) = Encoding::detect(pending, window.last)?;
                let sample = &pending[..seen];
                match validate(sample).err().filter(|_| encoding == Encoding::UTF8) {
                    Some(error) => Error::syntax(error.kind(), sample, error.offset(), origin),
                    None => Error::syntax(kind, text, at, origin),
                }
            }
            _ => Error::syntax(kind, text, at, origin),
        };
        let position = self.counter.count_to(window.bytes, start);
        let wrong_target = self.wrapper.is_some() && error.kind() == ErrorKind::WrongType;
        let mut error = match error.kind() {
            // Unlike a failed allocation, this leaves memory to say which line it was.
            ErrorKind::MemoryLimit => error.with_place(text, origin, position),
            ErrorKind::WrongType => match kind_starting(&text[at..]).filter(|_| wrong_target) {
                Some(found) => error
                    .with_message(format_args!("expected an array, found {}", found.described())),
                None => error.with_message("expected an array"),
            },
            ErrorKind::InvalidValue if self.expect == Expect::FirstSeparator => {
                error.with_message("expected a record separator")
            }
            ErrorKind::UnexpectedEnd if self.expect == Expect::Line => {
                error.with_framing(why_cut_short(text, &pending[len..]))
            }
            _ => error,
        }
        .locate_from(text, origin, position);
        error = self.with_path(error);
        if wrong_target {
            // As an error about a value, it displays its pointer.
            error = error.at_value(origin.saturating_add(at));
        }
        self.expect = match (self.expect, line) {
            (Expect::Line, _) => Expect::LineEnd,
            (_, Some(_)) => Expect::RecordEnd,
            (_, None) => Expect::Failed,
        };
        self.consume(text.len());
        Some(error)
    }

    /// Blames the comma or key, as `parse` does, although its bytes may be gone.
    #[cold]
    pub(super) fn marked_fault(&mut self, window: Window<'_>, kind: ErrorKind) -> Error {
        self.expect = Expect::Failed;
        let token = if kind == ErrorKind::TrailingComma { b"," } else { b"\"" };
        let error = Error::syntax(kind, token, 0, self.marked);
        let position = self.counter.marked(window.bytes);
        self.with_path(error.locate_from(token, self.marked, position))
    }

    /// Makes the pointer of an error start at the root of the stream.
    fn with_path(&self, error: Error) -> Error {
        let Some(within) = error.pointer() else { return error };
        let outer = self.wrapper.as_ref().map(|wrapper| wrapper.pointer());
        let pointer = match (self.expect, outer) {
            (Expect::FirstElement | Expect::Element, outer) => {
                alloc::format!("{}/{}{within}", outer.unwrap_or_default(), self.elements)
            }
            (_, Some(outer)) => outer,
            (_, None) => return error,
        };
        error.with_pointer(pointer)
    }

    /// Locates an error about a value of the last document.
    pub(in crate::stream) fn locate(&mut self, window: Window<'_>, error: Error) -> Error {
        let start = window.base.saturating_add(self.current);
        let text = &window.bytes[self.current..self.consumed];
        if self.counter.has_passed(self.current)
            || !(start..start.saturating_add(text.len())).contains(&error.offset())
        {
            return error;
        }
        error.locate_from(text, start, self.counter.count_to(window.bytes, self.current))
    }
}

/// The kind of the value that `text` starts with, if it starts like one.
fn kind_starting(text: &[u8]) -> Option<Kind> {
    Some(match text {
        [b'{', ..] => Kind::Object,
        [b'"', ..] => Kind::String,
        [b'-' | b'0'..=b'9', ..] => Kind::Number,
        _ if text.starts_with(b"NaN") || text.starts_with(b"Infinity") => Kind::Number,
        _ if text.starts_with(b"true") || text.starts_with(b"false") => Kind::Bool,
        _ if text.starts_with(b"null") => Kind::Null,
        _ => return None,
    })
}

/// How much of `pending` an error at `at` may see: through the word that stands there, and no more,
/// so that its hint and excerpt do not depend on how much has arrived.
fn context(pending: &[u8], kind: ErrorKind, at: usize, last: bool) -> Option<usize> {
    const LONGEST_WORD: usize = 16;
    let in_word = |byte: &u8| !byte.is_ascii_whitespace() && !b"\"'[]{},:".contains(byte);
    let rest = &pending[at..];
    let word = rest.iter().take(LONGEST_WORD).position(|byte| !in_word(byte));
    let word = word.unwrap_or(LONGEST_WORD);
    let mut end = at
        + match (kind, rest.first()) {
            (ErrorKind::SizeLimit, _) => return Some(at),
            (_, Some(first)) if first.is_ascii_digit() || !in_word(first) => 1,
            (ErrorKind::InvalidValue | ErrorKind::WrongType, _) if at == 0 => {
                word.max(junk_reach(rest))
            }
            _ => word,
        };
    // A part of the text must not pass for another encoding than the whole does.
    if kind == ErrorKind::Encoding || pending.iter().take(end.min(4)).any(|&byte| byte == 0) {
        end = end.max(Encoding::detect(pending, last)?.1);
    }
    (last || end <= pending.len()).then(|| end.min(pending.len()))
}
