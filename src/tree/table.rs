//! A growable array in a bump arena.
//!
//! bumpalo bumps downward, so a `Vec` that grows inside one arena strands each old block. A table
//! has an arena to itself instead: to grow, it moves to a larger one and frees the old.

#![allow(unsafe_code)]

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use bumpalo::Bump;

use crate::error::ErrorKind;

/// A table's `Bump` lies in its own chunk, just before the items. That halves the size of a table, and
/// most of a small document's tables are never used. It is padded, so that no node straddles two cache lines.
const HEADER: usize = size_of::<Bump>().next_multiple_of(16);

/// That, and what bumpalo sets aside in each chunk for itself and for the allocator.
const CHUNK_OVERHEAD: usize = HEADER + 64;
const SMALLEST_CHUNK: usize = 512;
const PAGE: usize = 4096;

/// Items are named by 32-bit indices, and `u32::MAX` is kept for "none".
const MOST_ITEMS: usize = u32::MAX as usize;

/// The size of chunk that bumpalo takes to hold `bytes`.
#[inline(always)]
fn chunk_for(bytes: usize) -> usize {
    match bytes.saturating_add(CHUNK_OVERHEAD) {
        total @ ..=PAGE => total.next_power_of_two().max(SMALLEST_CHUNK),
        total => total.checked_next_multiple_of(PAGE).unwrap_or(usize::MAX),
    }
}

/// The least that a table grows to for `needed` items. Any less, and growth would stop being geometric.
#[inline(always)]
fn with_headroom(needed: usize) -> usize {
    needed.saturating_add(needed / 16).min(MOST_ITEMS)
}

pub(crate) struct Table<T> {
    /// Valid for `capacity` items, of which the first `len` are initialised.
    items: NonNull<T>,
    len: usize,
    capacity: usize,
    /// Bytes taken from the allocator. Unless it is zero, the table owns the `Bump` before its items.
    held: usize,
}

impl<T> Drop for Table<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.held != 0 {
            // SAFETY: `move_to_chunk` wrote the `Bump` there, and it is read out before it frees its chunk.
            drop(unsafe { self.items.byte_sub(HEADER).cast::<Bump>().read() });
        }
    }
}

impl<T: Copy> Table<T> {
    pub(crate) const fn new() -> Self {
        Self { items: NonNull::dangling(), len: 0, capacity: 0, held: 0 }
    }

    /// A table of `items`, with no room to spare.
    ///
    /// # Safety
    /// The items must not be written through it.
    pub(crate) const unsafe fn of_static(items: &'static [T]) -> Self {
        let (len, items) = (items.len(), NonNull::from_ref(items).cast());
        Self { items, len, capacity: len, held: 0 }
    }

    /// A copy of `self` in the caller's arena, with no room to spare.
    ///
    /// # Safety
    /// The copy must not be used after `arena` is reset or dropped. It may still be dropped.
    pub(crate) unsafe fn copy_in(&mut self, arena: &Bump) -> Result<Self, ErrorKind> {
        let items = arena.try_alloc_slice_copy(self.as_mut_slice());
        let items = NonNull::from(items.map_err(|_| ErrorKind::OutOfMemory)?).cast();
        Ok(Self { items, len: self.len, capacity: self.len, held: 0 })
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    pub(crate) fn spare(&self) -> usize {
        self.capacity - self.len
    }

    /// Bytes taken from the allocator.
    #[inline]
    pub(crate) fn held(&self) -> usize {
        self.held
    }

    #[inline]
    pub(crate) fn is_oversized(&self) -> bool {
        self.spare() > self.len.max(2 * PAGE / size_of::<T>())
    }

    #[inline(always)]
    pub(crate) fn as_ptr(&self) -> *mut T {
        self.items.as_ptr()
    }

    /// There is no shared slice of a table, because parts of some change through `&self`.
    #[inline(always)]
    pub(crate) fn get(&self, index: u32) -> &T {
        assert!((index as usize) < self.len);
        // SAFETY: the assertion puts `index` among the initialised items.
        unsafe { self.items.add(index as usize).as_ref() }
    }

    #[inline(always)]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items are initialised, and `&mut self` makes the borrow unique.
        unsafe { core::slice::from_raw_parts_mut(self.as_ptr(), self.len) }
    }

    #[inline(always)]
    pub(crate) fn spare_mut(&mut self) -> &mut [MaybeUninit<T>] {
        // SAFETY: the block holds `capacity` items, and `&mut self` makes the borrow unique.
        unsafe { core::slice::from_raw_parts_mut(self.as_ptr().add(self.len).cast(), self.spare()) }
    }

    /// # Safety
    /// The first `len` items must be initialised, which also puts `len` within the capacity.
    #[inline(always)]
    pub(crate) unsafe fn set_len(&mut self, len: usize) {
        debug_assert!(len <= self.capacity);
        self.len = len;
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Panics unless there is room.
    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        self.spare_mut()[0].write(item);
        self.len += 1;
    }

    /// Panics unless there is room.
    #[inline(always)]
    pub(crate) fn extend(&mut self, items: &[T]) {
        let room = &mut self.spare_mut()[..items.len()];
        // SAFETY: `room` is as long as `items`, and is borrowed uniquely, so they do not overlap.
        unsafe { room.as_mut_ptr().copy_from_nonoverlapping(items.as_ptr().cast(), items.len()) };
        self.len += items.len();
    }

    /// Pushes `count` copies of `item`. Panics unless there is room.
    pub(crate) fn fill(&mut self, count: usize, item: T) {
        self.spare_mut()[..count].fill(MaybeUninit::new(item));
        self.len += count;
    }

    /// [`reallocate`](Self::reallocate), for a parse. A small document's one block is much of its cost,
    /// so that case skips the arithmetic.
    #[inline(always)]
    pub(crate) fn grow(
        &mut self,
        more: usize,
        wanted: usize,
        allowance: usize,
    ) -> Result<(), ErrorKind> {
        let small = self.capacity == 0
            && more <= wanted
            && wanted <= PAGE / 2 / size_of::<T>()
            && PAGE <= allowance;
        if small && self.move_to_chunk(chunk_for(wanted * size_of::<T>())).is_some() {
            return Ok(());
        }
        self.reallocate(more, wanted, allowance)
    }

    /// Moves to a block with room for `more` further items, and for `wanted` in all if memory
    /// allows. The new block may take at most `allowance` bytes. A failure changes nothing.
    #[inline(never)]
    pub(crate) fn reallocate(
        &mut self,
        more: usize,
        wanted: usize,
        allowance: usize,
    ) -> Result<(), ErrorKind> {
        let needed = self.len.checked_add(more).filter(|&needed| needed <= MOST_ITEMS);
        let needed = needed.ok_or(ErrorKind::SizeLimit)?;
        let (chunk, least) = (Self::chunk, with_headroom(needed));
        if chunk(least) > allowance {
            return Err(ErrorKind::MemoryLimit);
        }
        // Taking all that is left would starve the other tables.
        let mut wanted = wanted.min(allowance / 4 * 3 / size_of::<T>()).clamp(least, MOST_ITEMS);
        loop {
            if chunk(wanted) <= allowance && self.move_to_chunk(chunk(wanted)).is_some() {
                return Ok(());
            }
            if wanted == least {
                return Err(ErrorKind::OutOfMemory);
            }
            wanted = least + (wanted - least) / 2;
        }
    }

    #[inline(always)]
    fn chunk(items: usize) -> usize {
        chunk_for(items.saturating_mul(size_of::<T>()))
    }

    /// The bytes of a block with room for `capacity` items.
    pub(crate) fn bytes_for(&self, capacity: usize) -> usize {
        if capacity == 0 { 0 } else { Self::chunk(capacity) }
    }

    /// The least allowance with which [`reallocate`](Self::reallocate) makes room for `more`.
    pub(crate) fn bytes_to_grow(&self, more: usize) -> usize {
        Self::chunk(with_headroom(self.len.saturating_add(more)))
    }

    /// Moves to the smallest block with room for `capacity` items, and for those that it has. The
    /// new block may take at most `allowance` bytes. A failure changes nothing.
    pub(crate) fn resize_block(
        &mut self,
        capacity: usize,
        allowance: usize,
    ) -> Result<(), ErrorKind> {
        match self.bytes_for(capacity.max(self.len)) {
            0 => *self = Self::new(),
            bytes if bytes == self.held => {}
            bytes if bytes > allowance => return Err(ErrorKind::MemoryLimit),
            bytes => self.move_to_chunk(bytes).ok_or(ErrorKind::OutOfMemory)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn move_to_chunk(&mut self, chunk: usize) -> Option<()> {
        let bytes = chunk - CHUNK_OVERHEAD;
        let capacity = (bytes / size_of::<T>()).min(MOST_ITEMS);
        // bumpalo panics on a size that overflows when it is rounded up.
        Layout::from_size_align(chunk, PAGE).ok()?;
        const { assert!(align_of::<T>() <= 8 && align_of::<Bump>() <= 8) };
        let layout = Layout::from_size_align(HEADER + bytes, 8).ok()?;
        let arena = Bump::<1>::try_with_min_align_and_capacity(layout.size()).ok()?;
        let block = arena.try_alloc_layout(layout).ok()?;
        // SAFETY: the block is aligned for both types, and has room for the header and `capacity` items.
        // It is apart from the old one, and the caller sized it for `len` and more.
        let items = unsafe {
            block.cast().write(arena);
            let items = block.byte_add(HEADER).cast();
            if self.len != 0 {
                self.items.copy_to_nonoverlapping(items, self.len);
            }
            items
        };
        *self = Self { items, len: self.len, capacity, held: chunk };
        Some(())
    }
}
