//! Frames JSON Lines.

use core::ops::Range;

use super::{Outline, Progress, Splitter, Window};
use crate::error::{ErrorKind, Hint};
use crate::parse::{Batch, Extent};
use crate::text::BOM;

/// Lines are scanned together in runs of at most this many bytes, if at least `FEW` are at hand.
const RUN: usize = 256 << 10;
const FEW: usize = 2 << 10;

/// The whole lines that are being scanned together.
#[derive(Default)]
pub(super) struct Run {
    batch: Option<Batch>,
    /// Where they are in the window.
    range: Range<usize>,
    /// Whether the batch has taken every line so far. If not, the rest are parsed one by one.
    intact: bool,
}

impl Run {
    /// The window is about to move, so the tokens will no longer describe it.
    pub(super) fn end(&mut self) {
        (self.range, self.intact) = (0..0, false);
    }
}

impl Splitter {
    /// Takes the next document by the short cut, if a run is under way and the line suits it.
    #[inline(always)]
    pub(super) fn line_of_run(&mut self, window: Window<'_>) -> Option<()> {
        let run = &mut self.run;
        while core::mem::take(&mut run.intact) {
            let (lines, origin) =
                (&window.bytes[run.range.clone()], window.base.saturating_add(run.range.start));
            let (line_feed, found) = self.parser.build_line(run.batch.as_mut()?, lines, origin)?;
            let end = run.range.start + line_feed;
            (end - self.consumed <= self.parser.options.size_limit()).then_some(())?;
            let start = core::mem::replace(&mut self.consumed, end + 1);
            run.intact = self.consumed < run.range.end;
            if found {
                self.current = start;
                return Some(());
            }
        }
        None
    }

    /// Starts a run at the next line, if the last is over and enough lines are at hand.
    #[inline]
    pub(super) fn start_run(&mut self, window: &[u8]) -> bool {
        let (run, start) = (&mut self.run, self.consumed);
        if start < run.range.end || window.len() - start < FEW || self.searched != 0 {
            return false;
        }
        run.batch = run.batch.take().or_else(|| Batch::new(&self.parser.options));
        let Some(batch) = &mut run.batch else { return false };
        let pending = &window[start..window.len().min(start + RUN)];
        let Some(last) = memchr::memrchr(b'\n', pending) else { return false };
        self.parser.restart(batch);
        (run.range, run.intact) = (start..start + last + 1, true);
        true
    }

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
        [b'{'] | [b'{', .., b'[' | b'{' | b','] => Some(Hint::MultilineDocument),
        _ => None,
    }
}
