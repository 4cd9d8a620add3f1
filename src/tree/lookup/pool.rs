//! The memory of lookup indexes, which are built through a shared reference, on any thread.
//!
//! The first word of a container's head is a pointer with a state in its two low bits:
//!
//! | State   | The rest of the word                                         |
//! |---------|--------------------------------------------------------------|
//! | `NONE`  | not a pointer, but the steps charged so far                  |
//! | `STALE` | a block whose words mean nothing; it counts the steps        |
//! | `READY` | a block that holds an index; its words need `&mut` to change |
//!
//! A thread that finds another one building does not wait: it walks the chain once more.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::alloc::Layout;
use core::cell::UnsafeCell;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};
use core::{ptr, slice};

use bumpalo::Bump;

use super::positions::Homes;
use crate::error::ErrorKind;
use crate::tree::Store;

const STATE: usize = 3;
const NONE: usize = 0;
const STALE: usize = 1;
const READY: usize = 2;

/// The most steps that the index word can count on any target.
const MOST_STEPS: u64 = 1 << 29;

/// What a new chunk may take beyond bumpalo's allocation limit, and more.
const CHUNK_OVERHEAD: usize = 64;

/// Followed by `len` words.
#[repr(C)]
struct Block {
    len: u32,
    /// The steps charged since it became stale.
    steps: AtomicU32,
}

impl Block {
    /// A block with `len` zeroed words.
    fn new_in(arena: &Bump, len: usize) -> Option<*mut Self> {
        let header = Self { len: len.try_into().ok()?, steps: AtomicU32::new(0) };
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
    unsafe fn words(block: *mut Self) -> *mut [u32] {
        // SAFETY: by the caller's promise the header is readable, and the words follow it.
        unsafe { ptr::slice_from_raw_parts_mut(block.add(1).cast(), (*block).len as usize) }
    }
}

fn split(word: *mut Block) -> (usize, *mut Block) {
    (word.addr() & STATE, word.map_addr(|address| address & !STATE))
}

fn join(state: usize, block: *mut Block) -> *mut Block {
    block.map_addr(|address| address | state)
}

pub(in crate::tree) struct Pool {
    /// Whoever turns this on has sole use of `arena`, and of the words of every stale block.
    locked: AtomicBool,
    arena: UnsafeCell<Option<Bump>>,
    /// Bytes that `arena` holds.
    held: AtomicUsize,
    /// See [`Homes`].
    homes: Vec<u32>,
}

impl Pool {
    pub(in crate::tree) const fn new() -> Self {
        Self {
            locked: AtomicBool::new(false),
            arena: UnsafeCell::new(None),
            held: AtomicUsize::new(0),
            homes: Vec::new(),
        }
    }

    /// Bytes taken from the allocator.
    #[inline]
    pub(in crate::tree) fn held(&self) -> usize {
        self.held.load(Relaxed) + self.homes.capacity() * size_of::<u32>()
    }

    /// Ends every block. No head may point to one afterwards.
    #[inline]
    pub(in crate::tree) fn reset(&mut self) {
        if let Some(arena) = self.arena.get_mut() {
            self.homes = Vec::new();
            arena.reset();
            *self.held.get_mut() = arena.allocated_bytes_including_metadata();
        }
    }
}

impl Store {
    #[inline(always)]
    fn index_word(&self, head: u32) -> &AtomicPtr<Block> {
        assert!((head as usize) < self.nodes.len());
        // SAFETY: the slot is in bounds and aligned for a pointer. It is a head, by invariant 1, and through
        // `&Store` nothing but this function touches the first eight bytes of a head.
        unsafe { AtomicPtr::from_ptr(self.nodes.as_ptr().add(head as usize).cast()) }
    }

    /// The words of an index that is ready.
    #[inline]
    pub(super) fn index(&self, head: u32) -> Option<&[u32]> {
        let (state, block) = split(self.index_word(head).load(Acquire));
        // SAFETY: a ready block lives as long as the nodes that point to it. The load saw the store
        // that published its words, and they do not change while `self` is shared.
        (state == READY).then(|| unsafe { &*Block::words(block) })
    }

    /// Adds `steps` to a container's account. Returns whether that pays for an index.
    pub(super) fn charge(&self, head: u32, steps: u32, price: u64, count: u32) -> bool {
        let cell = self.index_word(head);
        let word = cell.load(Acquire);
        let add = |before: u64| (before + u64::from(steps)).min(MOST_STEPS);
        // Threads may lose each other's steps, which only delays the index.
        let total = match split(word) {
            (NONE, _) => {
                let total = add(word.addr() as u64 >> 2);
                let counted = ptr::without_provenance_mut((total as usize) << 2);
                let _ = cell.compare_exchange(word, counted, Relaxed, Relaxed);
                total
            }
            (_, block) => {
                // SAFETY: in the other states the word points to a live block.
                let charged = unsafe { &(*block).steps };
                let total = add(charged.load(Relaxed).into());
                charged.store(total as u32, Relaxed);
                total
            }
        };
        total >= (price * u64::from(count)).min(MOST_STEPS)
    }

    /// Has `build` fill `len` zeroed words and publishes them, unless another thread is building.
    pub(super) fn build_index(
        &self,
        head: u32,
        len: usize,
        build: impl FnOnce(&mut [u32]),
    ) -> Result<(), ErrorKind> {
        if self.pool.locked.swap(true, Acquire) {
            return Ok(());
        }
        let cell = self.index_word(head);
        let block = match split(cell.load(Acquire)) {
            (READY, _) => Ok(None),
            // SAFETY: a stale word points to a live block.
            (STALE, block) if unsafe { (*block).len } as usize >= len => Ok(Some(block)),
            // SAFETY: we hold the lock.
            _ => unsafe { self.new_block(len) }.map(Some),
        };
        if let Ok(Some(block)) = block {
            // SAFETY: the block is live, and has at least `len` initialised words. It is stale or
            // new, so no reader looks at them, and the lock keeps out other builders.
            let words = unsafe { slice::from_raw_parts_mut(Block::words(block).cast(), len) };
            words.fill(0);
            build(words);
            cell.store(join(READY, block), Release);
        }
        self.pool.locked.store(false, Release);
        block.map(drop)
    }

    /// # Safety
    /// The caller must hold the pool's lock.
    unsafe fn new_block(&self, len: usize) -> Result<*mut Block, ErrorKind> {
        // SAFETY: the lock gives sole use of the arena.
        let arena = &*unsafe { &mut *self.pool.arena.get() }.get_or_insert_default();
        // bumpalo ignores a limit that is below what it already holds. This one never is.
        let allowance = self.allowance().saturating_sub(CHUNK_OVERHEAD);
        arena.set_allocation_limit(Some(arena.allocated_bytes().saturating_add(allowance)));
        let block = Block::new_in(arena, len);
        self.pool.held.store(arena.allocated_bytes_including_metadata(), Relaxed);
        // bumpalo does not say which it was. It rounds a chunk up to twice the request, at most.
        let over_budget = allowance / 2 < len.saturating_mul(size_of::<u32>()).saturating_add(512);
        block.ok_or(if over_budget { ErrorKind::MemoryLimit } else { ErrorKind::OutOfMemory })
    }

    /// Lets `update` change the words of an index that is ready. If it returns `None`, the
    /// index becomes stale.
    #[inline(always)]
    pub(super) fn update_index(
        &mut self,
        head: u32,
        update: impl FnOnce(&Self, Homes<'_>, &mut [u32]) -> Option<()>,
    ) {
        if split(self.index_word(head).load(Relaxed)).0 == READY {
            self.update_ready_index(head, update);
        }
    }

    /// Out of line, so that an edit of a container with no index stays short.
    #[inline(never)]
    fn update_ready_index(
        &mut self,
        head: u32,
        update: impl FnOnce(&Self, Homes<'_>, &mut [u32]) -> Option<()>,
    ) {
        let (READY, block) = split(self.index_word(head).load(Relaxed)) else { return };
        // SAFETY: the block is live, and `&mut self` shuts out every reader. `update` gets the
        // store to read keys, and looks nothing up.
        let (steps, words) = unsafe { ((*block).steps.get_mut(), &mut *Block::words(block)) };
        let (slots, allowance) = (self.nodes.capacity(), self.allowance());
        let mut leaves = core::mem::take(&mut self.pool.homes);
        if update(self, Homes { leaves: &mut leaves, slots, allowance }, words).is_none() {
            *steps = 0;
            self.index_word(head).store(join(STALE, block), Relaxed);
        }
        self.pool.homes = leaves;
    }

    /// Gives each large container of a freshly parsed document a stale block in `arena`.
    ///
    /// # Safety
    /// The store must not be used after `arena` is reset or dropped. It may still be dropped.
    pub(in crate::tree) unsafe fn set_aside_indexes(
        &mut self,
        arena: &Bump,
    ) -> Result<(), ErrorKind> {
        let mut from = 0;
        while let Some(container) = self.next_parsed_container(from) {
            let word = match self.index_words(self.node(container)) {
                Some(len) => join(STALE, Block::new_in(arena, len).ok_or(ErrorKind::OutOfMemory)?),
                None => ptr::null_mut(),
            };
            self.index_word(container + 1).store(word, Relaxed);
            from = container + 2;
        }
        Ok(())
    }
}
