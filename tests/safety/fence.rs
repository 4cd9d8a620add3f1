//! Memory between two pages that fault when they are touched.

use std::ptr;

/// Which end of a buffer touches an unreadable page.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    Start,
    End,
}

pub const SIDES: [Side; 2] = [Side::Start, Side::End];

/// A multiple of the page size on every platform.
const GUARD: usize = 64 << 10;
const ROOM: usize = 4 * GUARD;

pub struct Fence {
    mapping: *mut libc::c_void,
}

impl Fence {
    pub fn new() -> Self {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the mapping is new, so nothing else refers to it, and its middle is within it.
        unsafe {
            let mapping =
                libc::mmap(ptr::null_mut(), ROOM + 2 * GUARD, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            let middle = mapping.byte_add(GUARD);
            assert_eq!(libc::mprotect(middle, ROOM, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { mapping }
        }
    }

    /// `len` bytes against one of the guards.
    pub fn buffer(&mut self, side: Side, len: usize) -> &mut [u8] {
        let middle = self.mapping.wrapping_byte_add(GUARD).cast();
        // SAFETY: `new` made the middle readable and writable, and `self` is borrowed for as long.
        let room = unsafe { std::slice::from_raw_parts_mut(middle, ROOM) };
        match side {
            Side::Start => &mut room[..len],
            Side::End => &mut room[ROOM - len..],
        }
    }

    /// A copy of `bytes` against one of the guards.
    pub fn place(&mut self, side: Side, bytes: &[u8]) -> &[u8] {
        let buffer = self.buffer(side, bytes.len());
        buffer.copy_from_slice(bytes);
        buffer
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no buffer outlives `self`.
        unsafe { libc::munmap(self.mapping, ROOM + 2 * GUARD) };
    }
}

/// The kernel reports an unreadable buffer as an error, where the CPU would end the process.
#[test]
fn the_byte_beyond_either_end_is_unreadable() {
    use std::os::fd::AsRawFd;

    let (_reader, writer) = std::io::pipe().unwrap();
    // SAFETY: `write` only reads, and fails on an address that it cannot read.
    let readable = |at: *const u8| unsafe { libc::write(writer.as_raw_fd(), at.cast(), 1) == 1 };
    let mut fence = Fence::new();
    let first = fence.buffer(Side::Start, 1).as_ptr();
    assert!(readable(first) && !readable(first.wrapping_sub(1)));
    let last = fence.buffer(Side::End, 1).as_ptr();
    assert!(readable(last) && !readable(last.wrapping_add(1)));
}
