//! Frames JSON Lines.

use core::ops::Range;

use super::{Expect, Progress, Splitter, Window};
use crate::error::ErrorKind;
use crate::parse::{Batch, Extent};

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

    #[inline(never)]
    fn start(&mut self, window: &[u8], start: usize) {
        let pending = &window[start..window.len().min(start + RUN)];
        let len = memchr::memrchr(b'\n', pending).unwrap_or(0);
        self.batch = self.batch.take().or_else(Batch::new);
        self.batch.iter_mut().for_each(Batch::restart);
        (self.range, self.intact) = (start..start + len, true);
    }
}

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
        let progress = if line.is_empty() {
            Progress::Skip(len)
        } else if self.line_of_run(window, line.len()).is_some() {
            Progress::Document(len)
        } else {
            self.run.intact = false;
            match self.parser.build(line, origin, Extent::Whole) {
                Ok(_) => Progress::Document(len),
                Err(error) if error.kind() == ErrorKind::EmptyInput => Progress::Skip(len),
                Err(error) => Progress::Fault(error.kind(), error.offset() - origin),
            }
        };
        Some((progress, Some(line.len().min(limit))))
    }

    /// Parses the next `len` bytes by the short cut, if it applies.
    #[inline(always)]
    fn line_of_run(&mut self, window: Window<'_>, len: usize) -> Option<()> {
        let (run, start, options) = (&mut self.run, self.consumed, &self.parser.options);
        // A batch's tokens are on the heap, which a memory limit would have to count.
        if start >= run.range.end
            && window.bytes.len() - start >= FEW
            && options.max_memory == usize::MAX
        {
            run.start(window.bytes, start);
        }
        (run.intact && start + len <= run.range.end && len <= options.size_limit()).then_some(())?;
        let lines = (&window.bytes[run.range.clone()], window.base.saturating_add(run.range.start));
        self.parser.build_line(run.batch.as_mut()?, lines, start + len - run.range.start)
    }

    pub(super) fn rest_of_line(&mut self, pending: &[u8]) -> Progress {
        match memchr::memchr(b'\n', pending) {
            Some(at) => {
                self.expect = Expect::Line;
                Progress::Skip(at + 1)
            }
            None if pending.is_empty() => Progress::NeedMore,
            None => Progress::Skip(pending.len()),
        }
    }
}
