//! What the pool's lock guards, besides the words of every stale block. Few documents have an index, so
//! this exists only while it holds something.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::block::Blocks;
use crate::error::ErrorKind;
use crate::tree::try_box;

pub(super) struct Memory {
    pub(super) lasting: Blocks,
    pub(super) temporary: Blocks,
    /// See [`Homes`](super::positions::Homes).
    pub(super) homes: Vec<u32>,
    /// The bytes of `homes` that count against the budget: all of them, except during an edit.
    pub(super) homes_counted: usize,
    /// Goes up each time that `homes` is dropped.
    pub(super) edition: u64,
    /// Whether the running edit has taken memory outside the budget.
    pub(super) borrowed: bool,
}

impl Memory {
    pub(super) fn drop_homes(&mut self) {
        (self.homes, self.homes_counted) = (Vec::new(), 0);
        self.edition += 1;
    }
}

pub(super) enum Lazy {
    /// With the next edition.
    Absent(u64),
    Present(Box<Memory>),
}

impl Lazy {
    pub(super) const NEW: Self = Self::Absent(1);

    #[inline(always)]
    pub(super) fn get(&mut self) -> Option<&mut Memory> {
        if let Self::Present(memory) = self { Some(memory) } else { None }
    }

    /// The memory, which is made if need be, in at most `allowance` bytes.
    pub(super) fn make(&mut self, allowance: usize) -> Result<&mut Memory, ErrorKind> {
        if let Self::Absent(edition) = *self
            && size_of::<Memory>() <= allowance
        {
            *self = Self::Present(try_box(|| Memory {
                lasting: Blocks::new(),
                temporary: Blocks::new(),
                homes: Vec::new(),
                homes_counted: 0,
                edition,
                borrowed: false,
            })?);
        }
        self.get().ok_or(ErrorKind::MemoryLimit)
    }

    /// Frees the memory if it holds nothing. Returns the bytes that count against the budget.
    pub(super) fn settle(&mut self) -> usize {
        let Some(memory) = self.get() else { return 0 };
        match memory.lasting.held() + memory.homes_counted {
            0 if memory.borrowed => {}
            0 => *self = Self::Absent(memory.edition + 1),
            held => return held + size_of::<Memory>(),
        }
        0
    }
}
