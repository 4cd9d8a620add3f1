//! The text between two items of a container, and which part of it belongs to whom.
//!
//! ```text
//! "a": 1, // one      the tail of "a": the rest of its line
//! // free lines       no item's own: they outlive both
//! /* two */ "b": 2    the lead of "b": a line break and indentation, then its notes
//! ```
//!
//! An item is an element or a member. On one line, the comma divides the tail from the lead.

use core::ops::Range;

use crate::parse::comment_len;

/// The offsets are in order, and the comma may be in any part.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) start: usize,
    /// Where the tail ends and the free lines start.
    lines: usize,
    lead: usize,
    /// The first comment of the lead, or the end.
    notes: usize,
    /// The next item, or the closing bracket.
    pub(super) end: usize,
    pub(super) comma: Option<usize>,
    /// Whether the lead starts with a line break.
    pub(super) breaks: bool,
    pub(super) tail_has_comment: bool,
    pub(super) tail_has_line_comment: bool,
}

impl Gap {
    /// The gap that starts at `start`, which is just after a value or an opening bracket.
    #[inline(always)]
    pub(super) fn at(text: &[u8], start: usize) -> Self {
        // Compact text has no other gaps than nothing and a comma.
        let comma = (text.get(start) == Some(&b',')).then_some(start);
        let end = start + usize::from(comma.is_some());
        if text.get(end).is_none_or(|&byte| byte <= b' ' || byte == b'/') {
            return Self::read(text, start);
        }
        Self {
            start,
            lines: end,
            lead: end,
            notes: end,
            end,
            comma,
            breaks: false,
            tail_has_comment: false,
            tail_has_line_comment: false,
        }
    }

    fn read(text: &[u8], start: usize) -> Self {
        const NEVER: usize = usize::MAX;
        let (mut first_break, mut last_break, mut last_blank_line) = (None, None, None);
        let (mut first_comment, mut first_line_comment, mut after_comments) = (NEVER, NEVER, start);
        let (mut comma, mut notes, mut line_is_blank) = (None, None, false);
        let mut end = start;
        loop {
            end += match &text[end..] {
                [b' ' | b'\t', ..] => 1,
                rest @ [b'\n' | b'\r', ..] => {
                    first_break = first_break.or(Some(end));
                    last_blank_line = if line_is_blank { Some(end) } else { last_blank_line };
                    (last_break, notes, line_is_blank) = (Some(end), None, true);
                    line_break(rest).len()
                }
                [b',', ..] if comma.is_none() => {
                    (comma, line_is_blank) = (Some(end), false);
                    notes = notes.filter(|_| last_break.is_some());
                    1
                }
                rest => {
                    let Some(len) = comment_len(rest) else { break };
                    first_comment = first_comment.min(end);
                    if rest[1] == b'/' {
                        first_line_comment = first_line_comment.min(end);
                    }
                    (notes, line_is_blank, after_comments) =
                        (notes.or(Some(end)), false, end + len);
                    len
                }
            };
        }
        let follows_bracket = matches!(text[..start], [.., b'[' | b'{']);
        let closes = matches!(text.get(end), Some(b']' | b'}'));
        let lines = match (first_break, follows_bracket) {
            // What a blank line sets off from the first item heads the whole container.
            (Some(first), true) => {
                if closes { last_break } else { last_blank_line }.unwrap_or(first)
            }
            (Some(first), false) => first,
            (None, true) if !closes => start,
            (None, _) => comma.map_or(after_comments, |comma| comma + 1),
        };
        let lead = last_break.unwrap_or(lines);
        Self {
            start,
            lines,
            lead,
            notes: notes.filter(|&notes| notes >= lead).unwrap_or(end),
            end,
            comma,
            breaks: last_break.is_some(),
            tail_has_comment: first_comment < lines,
            tail_has_line_comment: first_line_comment < lines,
        }
    }

    pub(super) fn tail(&self) -> Range<usize> {
        self.start..self.lines
    }

    /// Each free line comes with the line break before it.
    pub(super) fn free_lines(&self) -> Range<usize> {
        self.lines..self.lead
    }

    /// The lead up to its notes: what puts an item in its place.
    pub(super) fn spacing(&self) -> Range<usize> {
        self.lead..self.notes
    }

    pub(super) fn notes(&self) -> Range<usize> {
        self.notes..self.end
    }

    pub(super) fn has_comma_in(&self, part: Range<usize>) -> bool {
        self.comma.is_some_and(|comma| part.contains(&comma))
    }

    pub(super) fn has_comma_after_tail(&self) -> bool {
        self.has_comma_in(self.lines..self.end)
    }

    /// Whether an item that came straight after the tail would take over some of it.
    pub(super) fn tail_ends_line(&self) -> bool {
        let comma = self.comma.filter(|&comma| comma < self.lines);
        self.breaks && comma.map_or(self.start, |comma| comma + 1) < self.lines
    }

    /// The line break of the lead, and the indentation after it.
    #[inline]
    pub(super) fn line<'t>(&self, text: &'t [u8]) -> Option<(&'t [u8], &'t [u8])> {
        let spacing = self.breaks.then(|| &text[self.spacing()])?;
        let (newline, rest) = spacing.split_at(line_break(spacing).len());
        Some((newline, &rest[..rest.iter().take_while(|&&byte| is_blank(byte)).count()]))
    }
}

/// The line break that `text` starts with.
fn line_break(text: &[u8]) -> &[u8] {
    &text[..if text.starts_with(b"\r\n") { 2 } else { 1 }]
}

pub(super) fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Where the blanks that end `text` start.
pub(super) fn before_blanks(text: &[u8]) -> usize {
    text.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)
}

/// The indentation before `at`, if nothing else is before it on its line.
pub(super) fn indentation(text: &[u8], at: usize) -> Option<&[u8]> {
    let start = before_blanks(&text[..at]);
    matches!(text[..start], [.., b'\n' | b'\r']).then(|| &text[start..at])
}

/// The first offset from `at` that is neither white space nor in a comment.
#[inline]
pub(super) fn next_token(text: &[u8], mut at: usize) -> usize {
    loop {
        at += match text.get(at) {
            Some(b' ' | b'\t' | b'\n' | b'\r') => 1,
            Some(b'/') => match comment_len(&text[at..]) {
                Some(len) => len,
                None => return at,
            },
            _ => return at,
        };
    }
}

/// The token after `at`, passing `separator` if that comes first.
#[inline]
pub(super) fn next_token_past(text: &[u8], at: usize, separator: u8) -> usize {
    let at = next_token(text, at);
    if text.get(at) == Some(&separator) { next_token(text, at + 1) } else { at }
}

/// The comments in `part`, which holds no string.
pub(super) fn comments(text: &[u8], mut part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    core::iter::from_fn(move || {
        let start = part.start + memchr::memchr(b'/', text.get(part.clone())?)?;
        part.start = start + comment_len(&text[start..])?;
        Some(start..part.start)
    })
}
