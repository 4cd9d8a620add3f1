//! The block of memory that holds one index, and the arenas that blocks come from.

#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr;
use core::sync::atomic::AtomicU32;

use bumpalo::Bump;

use crate::error::ErrorKind;

/// What a new chunk may take beyond bumpalo's allocation limit, and more.
const CHUNK_OVERHEAD: usize = 64;

/// Followed by `len` words. Its fields have different guards, so no reference to a whole block is
/// ever made.
#[repr(C)]
pub(super) struct Block {
    pub(super) len: u32,
    /// The steps charged since it became stale.
    pub(super) steps: AtomicU32,
    /// The edition of the homes that lists its elements, or zero. The pool's lock guards it.
    pub(super) listed_in: u64,
    /// The head that it serves, and the index word that it took the place of.
    head: u32,
    displaced: *mut Block,
    /// The block before it in its [`Blocks`].
    older: *mut Block,
}

impl Block {
    /// A block with `len` zeroed words, which is in no list.
    pub(super) fn new_in(arena: &Bump, len: usize) -> Option<*mut Self> {
        let header = Self {
            len: len.try_into().ok()?,
            steps: AtomicU32::new(0),
            listed_in: 0,
            head: 0,
            displaced: ptr::null_mut(),
            older: ptr::null_mut(),
        };
        let (layout, _) = Layout::new::<Self>().extend(Layout::array::<u32>(len).ok()?).ok()?;
        let block = arena.try_alloc_layout(layout).ok()?.cast::<Self>().as_ptr();
        // SAFETY: the allocation has the header, then `len` words.
        unsafe {
            block.write(header);
            block.add(1).cast::<u32>().write_bytes(0, len);
        }
        Some(block)
    }

    /// # Safety
    /// `block` must come from `new_in`, with its arena still alive.
    #[inline]
    pub(super) unsafe fn words(block: *mut Self) -> *mut [u32] {
        // SAFETY: by the caller's promise the header is readable, and the words follow it.
        unsafe { ptr::slice_from_raw_parts_mut(block.add(1).cast(), (*block).len as usize) }
    }
}

/// An arena, and a list of the blocks in it, by which the heads that point to them can be found.
pub(super) struct Blocks {
    arena: Option<Bump>,
    newest: *mut Block,
}

impl Blocks {
    pub(super) const fn new() -> Self {
        Self { arena: None, newest: ptr::null_mut() }
    }

    /// Bytes taken from the allocator.
    pub(super) fn held(&self) -> usize {
        self.arena.as_ref().map_or(0, Bump::allocated_bytes_including_metadata)
    }

    /// Ends every block, and keeps the largest chunk.
    pub(super) fn reset(&mut self) {
        self.newest = ptr::null_mut();
        self.arena.iter_mut().for_each(Bump::reset);
    }

    /// A block for `head`, whose index word is now `displaced`. It takes at most `allowance` bytes
    /// from the allocator.
    pub(super) fn add(
        &mut self,
        head: u32,
        displaced: *mut Block,
        len: usize,
        allowance: usize,
    ) -> Result<*mut Block, ErrorKind> {
        let arena = self.arena.get_or_insert_default();
        // bumpalo ignores a limit that is below what it already holds. This one never is.
        let allowance = allowance.saturating_sub(CHUNK_OVERHEAD);
        arena.set_allocation_limit(Some(arena.allocated_bytes().saturating_add(allowance)));
        // bumpalo does not say which it was. It rounds a chunk up to twice the request, at most.
        let over_budget = allowance / 2 < len.saturating_mul(size_of::<u32>()).saturating_add(512);
        let refusal = if over_budget { ErrorKind::MemoryLimit } else { ErrorKind::OutOfMemory };
        let block = Block::new_in(arena, len).ok_or(refusal)?;
        let older = core::mem::replace(&mut self.newest, block);
        // SAFETY: the block is new, and nothing else points to it.
        unsafe { ((*block).head, (*block).displaced, (*block).older) = (head, displaced, older) };
        Ok(block)
    }

    /// Frees the blocks, after showing `visit` each, newest first, with what `add` was told.
    pub(super) fn free(self, mut visit: impl FnMut(*mut Block, u32, *mut Block)) {
        let mut block = self.newest;
        while !block.is_null() {
            // SAFETY: the list holds only blocks of `arena`, which lives to the end of this call.
            let (head, displaced, older) =
                unsafe { ((*block).head, (*block).displaced, (*block).older) };
            visit(block, head, displaced);
            block = older;
        }
    }
}
