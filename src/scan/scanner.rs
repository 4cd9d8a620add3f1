//! Feeds the grammar one window of tokens at a time, cut short at any byte that is not UTF-8.

use super::Backend;
use super::tokenize::Carry;
use super::tokens::Cursor;
use super::vector::BLOCK;

/// Bytes in a window, at most.
const LONGEST_WINDOW: usize = 16 << 10;

/// How far a scan has come.
pub(crate) struct Scan {
    carry: Carry,
    /// Where the next window starts.
    scanned: usize,
    /// Bytes in the next window. It doubles each time, so that little is scanned in vain when the
    /// grammar stops early.
    window: usize,
    /// The end of the last character that straddled two windows.
    checked: usize,
}

impl Scan {
    /// Starts at `from`. `to_the_end` says that the grammar is likely to want all of the input.
    #[inline(always)]
    pub(crate) fn new(from: usize, to_the_end: bool) -> Self {
        let window = if to_the_end { LONGEST_WINDOW } else { 2 * BLOCK };
        Self { carry: Carry::default(), scanned: from, window, checked: from }
    }

    /// A scan from the start in which every line feed is a token.
    pub(crate) fn of_lines() -> Self {
        Self { carry: Carry::of_lines(), ..Self::new(0, true) }
    }
}

pub(crate) struct Scanner<'i> {
    input: &'i [u8],
    backend: Backend,
    scan: &'i mut Scan,
}

impl<'i> Scanner<'i> {
    /// The input must be at most `u32::MAX` bytes long.
    #[inline(always)]
    pub(crate) fn new(input: &'i [u8], scan: &'i mut Scan, backend: Backend) -> Self {
        Self { input, backend, scan }
    }

    /// Whether a line feed is a token, and not white space.
    #[inline(always)]
    pub(crate) fn sees_lines(&self) -> bool {
        self.scan.carry.lines != 0
    }

    #[inline(always)]
    pub(crate) fn input(&self) -> &'i [u8] {
        self.input
    }

    #[inline(always)]
    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    /// Where the next window starts.
    #[inline(always)]
    pub(crate) fn scanned(&self) -> usize {
        self.scan.scanned
    }

    /// Whether no window is left.
    #[inline(always)]
    pub(crate) fn is_done(&self) -> bool {
        self.scan.scanned >= self.input.len()
    }

    /// Moves on to the first token at or after `offset`. What is passed over has no quotes.
    pub(crate) fn seek(&mut self, offset: usize, cursor: &mut Cursor<'_>) {
        if offset > self.scan.scanned {
            // Nothing was scanned in vain, so the window keeps its size.
            let window = self.scan.window;
            self.restart(offset, cursor);
            self.scan.window = window;
            return;
        }
        while cursor.position().is_some_and(|at| (at as usize) < offset) {
            cursor.advance();
        }
    }

    /// Forgets what was scanned, and goes on from `from`, which is outside any string.
    pub(crate) fn restart(&mut self, from: usize, cursor: &mut Cursor<'_>) {
        let lines = self.scan.carry.lines;
        *self.scan = Scan::new(from, false);
        self.scan.carry.lines = lines;
        cursor.clear();
    }

    /// Gives `cursor` the next window, which may have no tokens. Returns false if there is none.
    #[inline(always)]
    pub(crate) fn refill(&mut self, cursor: &mut Cursor<'_>) -> bool {
        if self.is_done() {
            return false;
        }
        let start = self.scan.scanned;
        let range = start..start + self.scan.window.min(self.input.len() - start);
        let window = cursor.fill(self.backend, self.input, range, &mut self.scan.carry);
        self.scan.scanned = window.end;
        self.scan.window = LONGEST_WINDOW.min(2 * self.scan.window);
        if (!window.utf8 || !self.input[window.end - 1].is_ascii())
            && let Some(bad) = self.find_bad_utf8(start, window.utf8)
        {
            cursor.end_with_bad_utf8(bad as u32);
            self.scan.scanned = self.input.len();
        }
        true
    }

    /// Looks through the window from `start`, or only at its last character. One that straddles two
    /// windows is checked with the first.
    #[cold]
    #[inline(never)]
    fn find_bad_utf8(&mut self, start: usize, only_last: bool) -> Option<usize> {
        let (before, after) = self.input.split_at(self.scan.scanned);
        let continues = |byte: &&u8| **byte & 0xC0 == 0x80;
        let mut from = start.max(self.scan.checked).min(before.len());
        if only_last {
            let last = 1 + before.iter().rev().take(3).take_while(continues).count();
            from = from.max(before.len().saturating_sub(last));
        }
        self.scan.checked = before.len() + after.iter().take(3).take_while(continues).count();
        let error = core::str::from_utf8(&self.input[from..self.scan.checked]).err()?;
        Some(from + error.valid_up_to())
    }
}
