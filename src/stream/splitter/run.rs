//! The short cut: documents that are at hand are scanned together.

use core::ops::Range;

use super::{Expect, Splitter, Window};
use crate::parse::Batch;

/// A run is at most this many bytes, and starts only if at least `FEW` are at hand.
const RUN: usize = 256 << 10;
const FEW: usize = 2 << 10;

/// A longer document gains nothing from a run, and would be parsed twice if the run ended inside it.
const LONG: usize = 16 << 10;

/// The documents that are being scanned together.
#[derive(Default)]
pub(super) struct Run {
    batch: Option<Batch>,
    /// Where they are in the window. Lines are whole; any other last document may not be.
    range: Range<usize>,
    /// Whether the batch has taken every document so far. If not, the rest are parsed one by one.
    intact: bool,
}

impl Run {
    /// The window is about to move, so the tokens will no longer describe it.
    pub(super) fn end(&mut self) {
        (self.range, self.intact) = (0..0, false);
    }
}

impl Splitter {
    /// Takes the next document by the short cut, if a run is under way and the document suits it.
    #[inline(always)]
    pub(super) fn next_of_run(&mut self, window: Window<'_>) -> Option<()> {
        let run = &mut self.run;
        while core::mem::take(&mut run.intact) {
            let (text, origin) =
                (&window.bytes[run.range.clone()], window.base.saturating_add(run.range.start));
            let batch = run.batch.as_mut()?;
            let (end, found) = self.parser.build_line(batch, text, origin)?;
            let end = run.range.start + end;
            // This counts the separator too, so the exact test is left to the careful way.
            (end - self.consumed <= self.parser.options.size_limit()).then_some(())?;
            let line = core::mem::replace(&mut self.consumed, end);
            run.intact = end < run.range.end;
            if found {
                self.current =
                    if self.expect == Expect::Line { line } else { run.range.start + batch.start };
                self.elements = self.elements.saturating_add(1);
                return Some(());
            }
        }
        None
    }

    /// Starts a run at the pending bytes, if the last is over and enough of them are at hand.
    #[inline]
    pub(super) fn start_run(&mut self, window: &[u8]) -> bool {
        let (run, start) = (&mut self.run, self.consumed);
        let separator = match self.expect {
            Expect::Line if self.searched == 0 => b'\n',
            _ if start - self.current > LONG || self.outline.was_cut_short() => return false,
            Expect::CommaOrBracket => b',',
            Expect::Document => b' ',
            _ => return false,
        };
        if start < run.range.end || window.len() - start < FEW {
            return false;
        }
        run.batch = run.batch.take().or_else(|| Batch::new(&self.parser.options, separator));
        let Some(batch) = &mut run.batch else { return false };
        let mut pending = &window[start..window.len().min(start + RUN)];
        if separator == b'\n' {
            let Some(last) = memchr::memrchr(b'\n', pending) else { return false };
            pending = &pending[..=last];
        }
        self.parser.restart(batch);
        (run.range, run.intact) = (start..start + pending.len(), true);
        true
    }
}
