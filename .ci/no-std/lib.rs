//! A program with its own panic handler and allocator. If bumpjson or one of its dependencies
//! pulled in `std`, there would be two panic handlers, and this would not compile.

#![cfg(not(test))]
#![no_std]

extern crate alloc;

use alloc::string::ToString;
use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;

unsafe extern "C" {
    safe fn abort() -> !;
    fn aligned_alloc(alignment: usize, size: usize) -> *mut u8;
    fn free(block: *mut u8);
}

struct Libc;

// SAFETY: `aligned_alloc` gives null, or a block of this size and alignment that `free` takes back.
unsafe impl GlobalAlloc for Libc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the alignment is a power of two, and the padded size is a multiple of it.
        unsafe { aligned_alloc(layout.align(), layout.pad_to_align().size()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller had the block from `alloc`.
        unsafe { free(block) }
    }
}

#[global_allocator]
static ALLOCATOR: Libc = Libc;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

/// The prebuilt `core` and `alloc` name these two, though nothing unwinds here.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume_unwinding() -> ! {
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let mut doc = bumpjson::parse(r#"{"name": "caf\u00e9", "sizes": [1.50]}"#).unwrap();
    doc.pointer_mut("/sizes").unwrap().push(2).unwrap();
    assert_eq!(doc.to_string(), r#"{"name":"café","sizes":[1.50,2]}"#);
    assert_eq!(bumpjson::from_str::<(u8, f64)>("[1, 2.5]"), Ok((1, 2.5)));
    0
}
