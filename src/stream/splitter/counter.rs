//! Counts the lines and columns of a stream whose start may be gone.
//!
//! Counting is put off until an error needs it or bytes are let go, so a slice that is valid is
//! never counted.

use crate::error::LineColumn;
use crate::text::BOM;

/// A place whose position may be asked for after its bytes are gone.
#[derive(Clone, Copy)]
enum Mark {
    /// At this offset of the window.
    Ahead(usize),
    Counted(LineColumn),
}

pub(super) struct LineCounter {
    /// How much of the window is counted.
    counted: usize,
    position: LineColumn,
    /// Whether the last byte counted was a CR, so that an LF would be the same line break.
    after_return: bool,
    mark: Mark,
}

impl LineCounter {
    pub(super) fn new(position: LineColumn) -> Self {
        Self { counted: 0, position, after_return: false, mark: Mark::Counted(position) }
    }

    /// Whether it is too late to ask for the position of `offset`.
    pub(super) fn has_passed(&self, offset: usize) -> bool {
        offset < self.counted
    }

    /// The position of `offset` in the window, which the counter must not have passed.
    pub(super) fn count_to(&mut self, window: &[u8], offset: usize) -> LineColumn {
        if matches!(self.mark, Mark::Ahead(mark) if mark <= offset) {
            self.marked(window);
        }
        self.advance(window, offset)
    }

    #[inline]
    pub(super) fn mark(&mut self, offset: usize) {
        self.mark = Mark::Ahead(offset);
    }

    /// The position of the last mark.
    pub(super) fn marked(&mut self, window: &[u8]) -> LineColumn {
        let position = match self.mark {
            Mark::Ahead(offset) => self.advance(window, offset),
            Mark::Counted(position) => position,
        };
        self.mark = Mark::Counted(position);
        position
    }

    /// The next window starts at `offset` of this one.
    pub(super) fn let_go(&mut self, window: &[u8], offset: usize) {
        self.count_to(window, offset);
        self.counted = 0;
    }

    fn advance(&mut self, window: &[u8], offset: usize) -> LineColumn {
        let mut text = &window[self.counted..offset];
        let Some(&last) = text.last() else { return self.position };
        if self.after_return {
            text = text.strip_prefix(b"\n").unwrap_or(text);
        }
        // One leading byte-order mark takes no column. Nor may several, or chunking would matter.
        while let (LineColumn::START, Some(rest)) = (self.position, text.strip_prefix(BOM)) {
            text = rest;
        }
        (self.counted, self.after_return) = (offset, last == b'\r');
        self.position = self.position.after(text);
        self.position
    }
}
