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
//!
//! An index is *lasting* or *temporary*. A lasting one counts against the budget, and is dropped if
//! a table needs its room. A temporary one is a working list of one edit: it is outside the budget,
//! and ends with the edit. So an edit is quick under any budget, and one that fails leaves no index
//! of what it made.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};
use core::{mem, ptr, slice};

use bumpalo::Bump;

use super::KEY_BYTES;
use super::block::{Block, Blocks};
use super::memory::{Lazy, Memory};
use super::positions::Homes;
use crate::error::ErrorKind;
use crate::tree::Store;

const STATE: usize = 3;
const NONE: usize = 0;
const STALE: usize = 1;
const READY: usize = 2;

/// The most steps that the index word can count on any target.
const MOST_STEPS: u64 = 1 << 29;

/// An edit that has made one change for this many children has paid to build their index again.
const CHILDREN_PER_CHANGE: usize = 4;

fn split(word: *mut Block) -> (usize, *mut Block) {
    (word.addr() & STATE, word.map_addr(|address| address & !STATE))
}

fn join(state: usize, block: *mut Block) -> *mut Block {
    block.map_addr(|address| address | state)
}

/// The edit that is running.
#[derive(Clone, Copy)]
struct Edit {
    /// The lengths of the node and text tables when it began.
    slots: u32,
    text: u32,
    /// Its changes to older nodes.
    changes: usize,
}

pub(in crate::tree) struct Pool {
    /// Whoever turns this on has sole use of `memory`.
    locked: AtomicBool,
    memory: UnsafeCell<Lazy>,
    /// Bytes that count against the budget.
    held: AtomicUsize,
    edit: Option<Edit>,
}

impl Pool {
    #[inline(always)]
    pub(in crate::tree) const fn new() -> Self {
        Self {
            locked: AtomicBool::new(false),
            memory: UnsafeCell::new(Lazy::NEW),
            held: AtomicUsize::new(0),
            edit: None,
        }
    }

    /// Bytes taken from the allocator.
    #[inline]
    pub(in crate::tree) fn held(&self) -> usize {
        self.held.load(Relaxed)
    }

    /// Ends every block. No head may point to one afterwards.
    #[inline]
    pub(in crate::tree) fn reset(&mut self) {
        if *self.held.get_mut() != 0 {
            self.reset_memory();
        }
    }

    #[inline(never)]
    fn reset_memory(&mut self) {
        let Some(memory) = self.memory.get_mut().get() else { return };
        memory.drop_homes();
        memory.lasting.reset();
        *self.held.get_mut() = self.memory.get_mut().settle();
    }

    /// Runs `work` under the lock, unless another thread has it.
    fn try_locked<T>(&self, work: impl FnOnce(&mut Lazy) -> T) -> Option<T> {
        if self.locked.swap(true, Acquire) {
            return None;
        }
        // SAFETY: the lock gives sole use of the memory.
        let memory = unsafe { &mut *self.memory.get() };
        let result = work(memory);
        self.held.store(memory.settle(), Relaxed);
        self.locked.store(false, Release);
        Some(result)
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

    /// The allowance of indexes. With the first of them, the pool's own memory starts to count.
    fn pool_allowance(&self) -> usize {
        self.allowance().saturating_sub(if self.pool.held() == 0 { size_of::<Memory>() } else { 0 })
    }

    /// The allowance of what the running edit, if there is one, may take outside the budget.
    fn working_allowance(&self) -> usize {
        if self.pool.edit.is_some() { usize::MAX } else { self.allowance() }
    }

    /// Whether the container of `head` has an index that is ready.
    #[inline(always)]
    pub(crate) fn has_index(&self, head: u32) -> bool {
        split(self.index_word(head).load(Relaxed)).0 == READY
    }

    /// The words of an index that is ready.
    #[inline]
    pub(super) fn index(&self, head: u32) -> Option<&[u32]> {
        let (state, block) = split(self.index_word(head).load(Acquire));
        // SAFETY: a block lives as long as a head points to it. The load saw the store that
        // published its words, and they do not change while `self` is shared.
        (state == READY).then(|| unsafe { &*Block::words(block) })
    }

    /// Adds `steps` to a container's account. If that pays for an index, it empties the account and
    /// returns true.
    pub(super) fn charge(&self, head: u32, steps: u32, price: u64, count: u32) -> bool {
        let cell = self.index_word(head);
        let word = cell.load(Acquire);
        let price = (price * u64::from(count)).min(MOST_STEPS);
        let add = |before: u64| Some(before + u64::from(steps)).filter(|&total| total < price);
        // Threads may lose each other's steps, which only delays the index.
        let total;
        if let (STALE | READY, block) = split(word) {
            // SAFETY: in these states the word points to a live block.
            let charged = unsafe { &(*block).steps };
            total = add(charged.load(Relaxed).into());
            charged.store(total.unwrap_or(0) as u32, Relaxed);
        } else {
            total = add(word.addr() as u64 >> 2);
            let counted = ptr::without_provenance_mut((total.unwrap_or(0) as usize) << 2 | NONE);
            let _ = cell.compare_exchange(word, counted, Relaxed, Relaxed);
        }
        total.is_none()
    }

    /// Has `build` fill `len` zeroed words and publishes them, unless another thread is building.
    /// `size` is the work of building it, in children.
    pub(super) fn build_index(
        &self,
        head: u32,
        size: u32,
        len: usize,
        build: impl FnOnce(&mut [u32]),
    ) -> Result<(), ErrorKind> {
        let built = self.pool.try_locked(|memory| {
            let cell = self.index_word(head);
            let word = cell.load(Acquire);
            let (state, old) = split(word);
            // SAFETY: a stale word points to a live block.
            let old_len = if state == STALE { unsafe { (*old).len as usize } } else { 0 };
            let block = match state {
                READY => return Ok(()),
                STALE if old_len >= len => old,
                // An arena cannot free the old block, so the sizes must be geometric.
                _ => {
                    let len = len.max(old_len + old_len / 2);
                    self.new_block(memory.make(self.working_allowance())?, head, word, size, len)?
                }
            };
            // SAFETY: the block is live, and has at least `len` initialised words. It is stale or
            // new, so no reader looks at them, and the lock keeps out other builders.
            let words = unsafe {
                (*block).listed_in = 0;
                slice::from_raw_parts_mut(Block::words(block).cast(), len)
            };
            words.fill(0);
            build(words);
            cell.store(join(READY, block), Release);
            Ok(())
        });
        built.unwrap_or(Ok(()))
    }

    fn new_block(
        &self,
        memory: &mut Memory,
        head: u32,
        word: *mut Block,
        size: u32,
        len: usize,
    ) -> Result<*mut Block, ErrorKind> {
        let Some(edit) = self.pool.edit else {
            return memory.lasting.add(head, word, len, self.pool_allowance());
        };
        let work = edit.changes
            + (self.nodes.len() - edit.slots as usize)
            + (self.text.len() - edit.text as usize) / KEY_BYTES;
        // A run of small edits to a large container must not each build its index.
        let worth_keeping = head < edit.slots && size as usize / CHILDREN_PER_CHANGE > work;
        if worth_keeping
            && let Ok(block) = memory.lasting.add(head, word, len, self.pool_allowance())
        {
            return Ok(block);
        }
        memory.borrowed = true;
        memory.temporary.add(head, word, len, usize::MAX)
    }

    /// Runs `work` with the homes, as the index in `block` sees them.
    ///
    /// # Safety
    /// The block must be live.
    unsafe fn with_homes<T>(
        &self,
        memory: &mut Memory,
        block: *mut Block,
        work: impl FnOnce(&mut Homes<'_>) -> T,
    ) -> T {
        // SAFETY: the block is live, and whoever has `memory` has sole use of this field.
        let listed_in = unsafe { &mut (*block).listed_in };
        let editing = self.pool.edit.is_some();
        let mut homes = Homes {
            leaves: &mut memory.homes,
            listed: *listed_in == memory.edition,
            slots: self.nodes.capacity(),
            allowance: if editing { usize::MAX } else { self.pool_allowance() },
        };
        let result = work(&mut homes);
        *listed_in = if homes.listed { memory.edition } else { 0 };
        let bytes = memory.homes.capacity() * size_of::<u32>();
        if editing {
            memory.borrowed |= bytes != memory.homes_counted;
        } else {
            memory.homes_counted = bytes;
        }
        result
    }

    /// Lets `read` use an index that is ready, and the homes, unless another thread has them.
    pub(super) fn read_homes<T>(
        &self,
        head: u32,
        read: impl FnOnce(&mut Homes<'_>, &[u32]) -> Option<T>,
    ) -> Option<T> {
        let (words, (_, block)) = (self.index(head)?, split(self.index_word(head).load(Relaxed)));
        self.pool.try_locked(|memory| {
            let memory = memory.make(self.working_allowance()).ok()?;
            // SAFETY: the index is ready, and stays so while `self` is shared.
            unsafe { self.with_homes(memory, block, |homes| read(homes, words)) }
        })?
    }

    /// Lets `update` change the words of an index that is ready. If it returns `None`, the
    /// index becomes stale.
    #[inline(always)]
    pub(super) fn update_index(
        &mut self,
        head: u32,
        update: impl FnOnce(&Self, &mut Homes<'_>, &mut [u32]) -> Option<()>,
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
        update: impl FnOnce(&Self, &mut Homes<'_>, &mut [u32]) -> Option<()>,
    ) {
        let (READY, block) = split(self.index_word(head).load(Relaxed)) else { return };
        // SAFETY: the block is live, and `&mut self` shuts out every reader and holder of the lock.
        // `update` gets the store to read keys, and looks nothing up.
        unsafe {
            let (memory, words) = (&mut *self.pool.memory.get(), &mut *Block::words(block));
            let counted = memory.get().map(|memory| memory.homes_counted);
            let updated = (memory.make(self.working_allowance()).ok()).and_then(|memory| {
                self.with_homes(memory, block, |homes| update(self, homes, words))
            });
            if memory.get().map(|memory| memory.homes_counted) != counted {
                self.pool.held.store(memory.settle(), Relaxed);
            }
            if updated.is_none() {
                (*block).steps.store(0, Relaxed);
                self.index_word(head).store(join(STALE, block), Relaxed);
            }
        }
    }

    /// Until `end_edit`, indexes may be temporary, and no node that exists now leaves the table.
    #[inline(always)]
    pub(crate) fn begin_edit(&mut self) {
        let (slots, text) = (self.nodes.len() as u32, self.text.len() as u32);
        self.pool.edit = Some(Edit { slots, text, changes: 0 });
    }

    /// Records that the running edit changes an older node.
    #[inline(always)]
    pub(crate) fn count_change(&mut self) {
        self.pool.edit.iter_mut().for_each(|edit| edit.changes += 1);
    }

    /// Gives back, or starts to count, what the edit took outside the budget.
    #[inline(always)]
    pub(crate) fn end_edit(&mut self) {
        self.pool.edit = None;
        if self.pool.memory.get_mut().get().is_some_and(|memory| memory.borrowed) {
            self.settle_borrowed();
        }
    }

    #[cold]
    #[inline(never)]
    fn settle_borrowed(&mut self) {
        self.drop_temporary_indexes();
        let (allowance, slots) = (self.pool_allowance(), self.nodes.capacity());
        let Some(memory) = self.pool.memory.get_mut().get() else { return };
        let bytes = memory.homes.capacity() * size_of::<u32>();
        if memory.homes.len() <= slots && bytes - memory.homes_counted <= allowance {
            memory.homes_counted = bytes;
        } else {
            memory.drop_homes();
        }
        memory.borrowed = false;
        *self.pool.held.get_mut() = self.pool.memory.get_mut().settle();
    }

    /// A rollback calls this while the heads that the edit made are still in the table.
    pub(crate) fn drop_temporary_indexes(&mut self) {
        let Some(memory) = self.pool.memory.get_mut().get() else { return };
        let blocks = mem::replace(&mut memory.temporary, Blocks::new());
        blocks.free(|block, head, displaced| {
            // What it displaced was not ready, so no change has left that behind.
            if split(self.index_word(head).load(Relaxed)).1 == block {
                self.index_word(head).store(displaced, Relaxed);
            }
        });
    }

    /// Frees every index. Lookups will build again those that they need.
    #[cold]
    pub(in crate::tree) fn drop_indexes(&mut self) {
        // These go first, since they may put back words that point to the others.
        self.drop_temporary_indexes();
        let Some(memory) = self.pool.memory.get_mut().get() else { return };
        memory.drop_homes();
        let blocks = mem::replace(&mut memory.lasting, Blocks::new());
        blocks.free(|_, head, _| self.index_word(head).store(ptr::null_mut(), Relaxed));
        *self.pool.held.get_mut() = self.pool.memory.get_mut().settle();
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
