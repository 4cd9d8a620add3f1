//! Frames JSON Lines.

use super::{Outline, Progress, Splitter, Window};
use crate::error::{ErrorKind, Hint};
use crate::parse::Extent;
use crate::text::BOM;

impl Splitter {
    /// Also returns the length of the line's text.
    #[inline]
    pub(super) fn line(
        &mut self,
        window: Window<'_>,
        origin: usize,
    ) -> Option<(Progress, Option<usize>)> {
        let (pending, limit) = (&window.bytes[self.consumed..], self.options().size_limit());
        let (line, len) = match memchr::memchr(b'\n', &pending[self.searched..]) {
            Some(at) => (&pending[..self.searched + at], self.searched + at + 1),
            // One byte beyond the limit may be the CR of a CRLF.
            None if (window.last && !pending.is_empty())
                || pending.len().saturating_sub(1) > limit =>
            {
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
}

/// Why a line stops too soon, if the framing tells. `after` is what follows it.
pub(super) fn why_cut_short(line: &[u8], after: &[u8]) -> Option<Hint> {
    if matches!(after, [] | [b'\r']) {
        return Some(Hint::LastLineCutShort);
    }
    let mut outline = Outline::default();
    outline.find(line, |_, _| false);
    // A writer breaks a line after one of these. Damage breaks it anywhere.
    match line.strip_prefix(BOM).unwrap_or(line).trim_ascii() {
        _ if !outline.is_in_container() => None,
        [b'['] | [b'[', .., b'[' | b'{' | b',' | b'}' | b']'] => Some(Hint::MultilineArray),
        [b'{'] | [b'{', .., b'[' | b'{' | b','] => Some(Hint::MultilineObject),
        _ => None,
    }
}
