//! The room in a document's tables: taking more for an edit, and giving it back if the edit fails.

use super::Store;
use crate::error::ErrorKind;

/// A failed edit pays for moving a table this many times larger than what it wrote there.
const MOVED_PER_WRITTEN: usize = 128;

/// A table of up to this many items is always cheap to move.
const SMALL_TABLE: usize = 4096;

/// How full and how large the tables were.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub(crate) slots: usize,
    text: usize,
    /// Of the nodes, the links and the text.
    capacities: [usize; 3],
}

impl Store {
    #[inline(always)]
    pub(crate) fn reserve_slots(&mut self, slots: usize) -> Result<(), ErrorKind> {
        let enough = self.nodes.spare() >= slots && self.links.spare() >= slots;
        if enough { Ok(()) } else { self.grow_slots(slots) }
    }

    /// [`reserve_slots`](Self::reserve_slots), for a store that has no links.
    #[inline(always)]
    pub(crate) fn reserve_nodes(&mut self, slots: usize) -> Result<(), ErrorKind> {
        if self.nodes.spare() >= slots { Ok(()) } else { self.grow_nodes(slots) }
    }

    #[cold]
    #[inline(never)]
    fn grow_nodes(&mut self, slots: usize) -> Result<(), ErrorKind> {
        // A parsed document seldom grows much. One that is being built would spend its time on copies
        // and fresh pages if it only doubled.
        let len = self.nodes.len();
        let more = if self.input().is_empty() && len < 1 << 20 { 3 * len } else { len / 2 };
        let allowance = self.clear_room(self.nodes.bytes_to_grow(slots));
        self.nodes.reallocate(slots, len.saturating_add(more), allowance)
    }

    #[cold]
    #[inline(never)]
    fn grow_slots(&mut self, slots: usize) -> Result<(), ErrorKind> {
        self.reserve_nodes(slots)?;
        if self.links.spare() < slots {
            let allowance = self.clear_room(self.links.bytes_to_grow(slots));
            self.links.reallocate(slots, self.nodes.capacity(), allowance)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn reserve_text(&mut self, more: usize) -> Result<(), ErrorKind> {
        if self.text.spare() >= more { Ok(()) } else { self.grow_text(more) }
    }

    #[cold]
    #[inline(never)]
    fn grow_text(&mut self, more: usize) -> Result<(), ErrorKind> {
        let allowance = self.clear_room(self.text.bytes_to_grow(more));
        let capacity = self.text.capacity();
        // As for the nodes.
        let factor = if self.input().is_empty() && capacity < 16 << 20 { 4 } else { 2 };
        self.text.reallocate(more, capacity.saturating_mul(factor), allowance)
    }

    /// The allowance, after dropping the indexes if they alone keep `bytes` from fitting.
    pub(super) fn clear_room(&mut self, bytes: usize) -> usize {
        let without_indexes = self.budget.saturating_sub(self.held() - self.pool.held());
        if self.allowance() < bytes && bytes <= without_indexes {
            self.drop_indexes();
        }
        self.allowance()
    }

    #[inline(always)]
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            slots: self.nodes.len(),
            text: self.text.len(),
            capacities: [self.nodes.capacity(), self.links.capacity(), self.text.capacity()],
        }
    }

    /// Drops the nodes and text that were added since `checkpoint`, to which nothing older may
    /// point, and gives back the memory that the tables took for them.
    #[cold]
    #[inline(never)]
    pub(crate) fn return_to(&mut self, checkpoint: Checkpoint) {
        let Checkpoint { slots, text, capacities: [of_nodes, of_links, of_text] } = checkpoint;
        // If a large table went back to being full, each of many small failures would move it twice.
        let least = |len: usize, written: usize| {
            let headroom = len / MOVED_PER_WRITTEN;
            if len > SMALL_TABLE && written < headroom { len + headroom } else { len }
        };
        let least_slots = least(slots, self.nodes.len() - slots);
        let least_text = least(text, self.text.len() - text);
        self.nodes.truncate(slots);
        self.links.truncate(slots);
        self.text.truncate(text);

        macro_rules! shrink {
            ($table:ident, $capacity:expr) => {
                let bytes = self.$table.bytes_for($capacity);
                if bytes < self.$table.held() {
                    let allowance = self.clear_room(bytes);
                    // Without memory to move to, a table stays as it is.
                    let _ = self.$table.resize_block($capacity, allowance);
                }
            };
        }
        // A move holds both blocks at once. The table that grew last had room for that, so each round
        // frees at least one.
        for _ in checkpoint.capacities {
            shrink!(text, of_text.max(least_text));
            shrink!(links, of_links.max(if self.has_links() { least_slots } else { 0 }));
            shrink!(nodes, of_nodes.max(least_slots));
        }
    }
}
