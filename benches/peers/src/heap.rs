//! The allocator: keeping its state the same for every library, and counting what is held.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

/// Makes glibc keep freed memory, and returns whether that worked.
///
/// Left alone, it moves its thresholds for `mmap` and for trimming according to the largest block
/// freed so far. Whether one library pays for page faults then depends on which ran before it.
pub fn keep_freed_memory() -> bool {
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` takes plain integers and refuses values that it cannot use.
    unsafe {
        libc::mallopt(libc::M_MMAP_MAX, 0) == 1
            && libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX) == 1
    }
    #[cfg(not(target_env = "gnu"))]
    false
}

/// Has glibc merge the small blocks that the last library freed, which it puts off until a large
/// block comes or goes.
pub fn settle() {
    drop(black_box(Vec::<u8>::with_capacity(100_000)));
}

/// The bytes that `work` asked Rust's allocator for and has not given back.
pub fn held_by(work: impl FnOnce()) -> usize {
    HELD.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    work();
    COUNTING.store(false, Relaxed);
    HELD.load(Relaxed).max(0) as usize
}

static COUNTING: AtomicBool = AtomicBool::new(false);
static HELD: AtomicIsize = AtomicIsize::new(0);

/// Outside [`held_by`] this is one branch that is never taken.
#[inline]
fn count(bytes: isize) {
    if COUNTING.load(Relaxed) {
        HELD.fetch_add(bytes, Relaxed);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to `System` unchanged. That includes `alloc_zeroed` and `realloc`, whose
// default forms would be slower than what a program normally gets.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller's contract is `System`'s, and the block came from it.
        unsafe { System.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's contract is `System`'s, and the block came from it.
        unsafe { System.dealloc(block, layout) }
    }
}
