//! Writes stretches of the source, each as one copy, and the new text between them.

use alloc::vec::Vec;
use core::ops::Range;

use super::gap::{Gap, before_blanks};
use super::style::{Indent, Space, Style};
use crate::error::ErrorKind;
use crate::parse::comment_len;
use crate::print::output::{Output, Stop};
use crate::print::walk;
use crate::text::string_end;
use crate::tree::Value;
use crate::tree::node::Node;

/// Why printing has stopped. Without a kind, the output holds the error.
pub(super) struct Failure(pub(super) Option<ErrorKind>);

impl From<Stop> for Failure {
    fn from(_: Stop) -> Self {
        Self(None)
    }
}

impl From<ErrorKind> for Failure {
    fn from(kind: ErrorKind) -> Self {
        Self(Some(kind))
    }
}

pub(super) type Written = Result<(), Failure>;

/// The lines of a container that has moved start with `to` in place of `from`.
struct Shift<'s> {
    from: &'s [u8],
    to: Vec<u8>,
}

pub(super) struct Splicer<'s, 'o, 'd> {
    text: &'s [u8],
    /// A part of the text that is known to be UTF-8, and its start.
    checked: (usize, &'s str),
    output: &'o mut Output<'d>,
    /// What is still to be copied. It grows for as long as the text goes on unchanged.
    pending: Range<usize>,
    /// One for each moved container that is open. Only the last applies.
    shifts: Vec<Shift<'s>>,
}

impl<'s, 'o, 'd> Splicer<'s, 'o, 'd> {
    /// For printing `value`.
    #[inline]
    pub(super) fn new(Value { store, node }: Value<'s>, output: &'o mut Output<'d>) -> Self {
        let checked = match node.is_container() {
            true => (Node::head(store.head_span(node)).range().start, store.head_text(node)),
            false => (0, ""),
        };
        Self { text: store.input(), checked, output, pending: 0..0, shifts: Vec::new() }
    }

    /// `part` must not start or end within a string or a comment.
    #[inline]
    pub(super) fn copy(&mut self, part: Range<usize>) -> Written {
        if part.start == self.pending.end {
            self.pending.end = part.end;
        } else if !part.is_empty() {
            self.flush()?;
            self.pending = part;
        }
        Ok(())
    }

    /// Copies a part of `gap`. If the comma is in it and is not wanted, that goes with the blanks
    /// before it or, if it starts its line, with those after it.
    #[inline]
    pub(super) fn copy_gap(&mut self, gap: &Gap, part: Range<usize>, with_comma: bool) -> Written {
        match gap.comma.filter(|comma| !with_comma && part.contains(comma)) {
            Some(comma) => self.copy_around(comma, part),
            None => self.copy(part),
        }
    }

    fn copy_around(&mut self, comma: usize, part: Range<usize>) -> Written {
        let before = part.start + before_blanks(&self.text[part.start..comma]);
        if matches!(self.text[before - 1], b'\n' | b'\r') {
            self.copy(part.start..comma)?;
            let blanks = self.text[comma + 1..part.end].iter().take_while(|&&byte| byte == b' ');
            return self.copy(comma + 1 + blanks.count()..part.end);
        }
        self.copy(part.start..before)?;
        self.copy(comma + 1..part.end)
    }

    #[inline]
    pub(super) fn flush(&mut self) -> Written {
        if self.pending.is_empty() { Ok(()) } else { self.write_pending() }
    }

    fn write_pending(&mut self) -> Written {
        let Range { start: mut written, end } = core::mem::take(&mut self.pending);
        if let Some(Shift { from, to }) = self.shifts.last() {
            // A raw line feed in a string is part of its value, and a quote in a comment is nothing.
            let (text, mut at, mut comment_end) = (self.text, written, 0);
            while let Some(found) =
                text.get(at..end).and_then(|t| memchr::memchr3(b'\n', b'"', b'/', t))
            {
                let (found, line) = (at + found, &text[at + found + 1..]);
                at = found + 1;
                match text[found] {
                    b'\n' if line.starts_with(from) && !matches!(line, [b'\n' | b'\r', ..]) => {
                        write(self.output, &text[written..at])?;
                        write(self.output, to)?;
                        written = end.min(at + from.len());
                    }
                    _ if found < comment_end => {}
                    b'"' => at = string_end(text, found).unwrap_or(end),
                    b'/' => comment_end = found + comment_len(&text[found..]).unwrap_or(0),
                    _ => {}
                }
            }
        }
        let (offset, checked) = self.checked;
        let [from, to] = [offset, offset + checked.len()].map(|edge| edge.clamp(written, end));
        let Some(inside) = checked.get(from.wrapping_sub(offset)..to.wrapping_sub(offset)) else {
            return write(self.output, &self.text[written..end]);
        };
        write(self.output, &self.text[written..from])?;
        self.output.json(inside)?;
        write(self.output, &self.text[to..end])
    }

    #[inline]
    pub(super) fn ascii(&mut self, byte: u8) -> Written {
        self.flush()?;
        Ok(self.output.ascii(byte)?)
    }

    #[inline]
    pub(super) fn space(&mut self, space: Space) -> Written {
        space.map_or(Ok(()), |blank| self.ascii(blank))
    }

    /// A scalar or key that has no text in the source.
    pub(super) fn scalar(&mut self, value: Value<'_>) -> Written {
        self.flush()?;
        Ok(walk::scalar(value, self.output)?)
    }

    /// Starts a line.
    pub(super) fn line(&mut self, style: &Style<'_>, indent: Indent<'_>) -> Written {
        self.flush()?;
        write(self.output, style.newline(self.text))?;
        pieces(self.shifts.last(), style, indent).try_for_each(|piece| write(self.output, piece))
    }

    /// Until [`unshift`](Self::unshift), lines that the source indents by `from` line up with the
    /// items of `style`.
    pub(super) fn shift(&mut self, from: &'s [u8], style: &Style<'_>) -> Written {
        self.flush()?;
        let mut to = Vec::new();
        for piece in pieces(self.shifts.last(), style, style.indent()) {
            to.try_reserve(piece.len()).map_err(ErrorKind::from)?;
            to.extend_from_slice(piece);
        }
        self.shifts.try_reserve(1).map_err(ErrorKind::from)?;
        self.shifts.push(Shift { from, to });
        Ok(())
    }

    pub(super) fn unshift(&mut self) -> Written {
        self.flush()?;
        self.shifts.pop();
        Ok(())
    }
}

/// What `indent` is made of in the output.
fn pieces<'p>(
    shift: Option<&'p Shift<'_>>,
    style: &Style<'p>,
    indent: Indent<'p>,
) -> impl Iterator<Item = &'p [u8]> + use<'p> {
    let shifted =
        shift.and_then(|shift| Some([&shift.to[..], indent.text.strip_prefix(shift.from)?]));
    let levels = if style.unit.is_empty() { 0 } else { indent.levels };
    shifted
        .unwrap_or([indent.text, b""])
        .into_iter()
        .chain(core::iter::repeat_n(style.unit, levels))
}

#[inline]
fn write(output: &mut Output<'_>, text: &[u8]) -> Written {
    if text.is_empty() {
        return Ok(());
    }
    Ok(output.json(simdutf8::basic::from_utf8(text).map_err(|_| ErrorKind::InvalidUtf8)?)?)
}
