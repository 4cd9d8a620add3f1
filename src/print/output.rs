//! A write cursor, and the destinations that give it memory.

#![allow(unsafe_code)]

#[cfg(feature = "std")]
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::alloc::Layout;
use core::mem::{self, MaybeUninit};

use super::style::Printer;
use crate::error::{Error, ErrorKind, Result};

/// The buffer of a destination that takes its text in chunks, and so the most room to ask for.
pub(super) const CHUNK: usize = 16 << 10;

/// Printing has failed, and the output holds the error.
#[derive(Debug)]
pub struct Stop;

/// What is known beforehand about the length of a new string.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    first: usize,
    /// Up to this size, a full string grows by the factor `leap`. Beyond it, it doubles.
    expected: usize,
    leap: usize,
}

impl Size {
    /// Enough for a small reply in this style.
    #[inline(always)]
    pub(crate) fn unknown(style: &Printer) -> Self {
        Self { first: if style.width == 0 { 256 } else { 1024 }, expected: CHUNK, leap: 4 }
    }

    #[inline(always)]
    pub(super) fn about(len: usize) -> Self {
        Self { first: len, expected: len, leap: 1 }
    }

    /// Probably `len`, but it may be far less. The string gets there in leaps, each taken only once
    /// it is full.
    #[inline(always)]
    pub(super) fn up_to(len: usize) -> Self {
        let (mut first, leap) = (len, 8);
        while first > 4096 {
            first = first.div_ceil(leap);
        }
        Self { first, expected: len, leap }
    }
}

/// `at..end` is writable, and all that was written before `at` is UTF-8.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) at: *mut u8,
    pub(super) end: *mut u8,
}

impl Room {
    #[inline(always)]
    fn spare(vec: &mut Vec<u8>) -> Self {
        let room = vec.spare_capacity_mut().as_mut_ptr_range();
        Self { at: room.start.cast(), end: room.end.cast() }
    }

    #[inline(always)]
    fn chunk(buffer: *mut u8) -> Self {
        Self { at: buffer, end: buffer.wrapping_add(CHUNK) }
    }
}

/// A caller's buffer, which goes back to `kept` bytes after an error or a panic.
struct Appending<'d> {
    vec: &'d mut Vec<u8>,
    kept: usize,
}

impl Drop for Appending<'_> {
    #[inline]
    fn drop(&mut self) {
        self.vec.truncate(self.kept);
    }
}

type Take<'d> = dyn FnMut(&str) -> Result<()> + 'd;

/// Where the room is: in the spare capacity of the `vec`, or in the `CHUNK` bytes of the `buffer`.
enum Destination<'d> {
    New {
        vec: Vec<u8>,
        size: Size,
    },
    Append(Appending<'d>),
    StackChunks {
        buffer: *mut u8,
        take: &'d mut Take<'d>,
    },
    #[cfg(feature = "std")]
    HeapChunks {
        vec: Vec<u8>,
        take: Box<Take<'d>>,
    },
}

/// Makes what was written to the spare capacity part of `vec`.
///
/// # Safety
/// The spare capacity must be initialised up to `at`.
#[inline(always)]
unsafe fn fill(vec: &mut Vec<u8>, at: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe { vec.set_len(at.addr() - vec.as_ptr().addr()) };
}

/// Writes JSON in a style, a piece at a time. It only ever appends whole characters, so its text is
/// UTF-8 whatever is asked of it in whatever order.
pub struct Output<'d> {
    room: Room,
    pub(crate) style: Printer,
    /// The containers that are open, which only a layout with lines needs to be told.
    pub(super) depth: usize,
    /// Whether a float has needed many digits. After that, a test for few would be mispredicted.
    pub(super) has_long_floats: bool,
    error: Option<Error>,
    destination: Destination<'d>,
}

impl core::fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Output").field("style", &self.style).finish_non_exhaustive()
    }
}

impl<'d> Output<'d> {
    #[inline(always)]
    fn new(style: &Printer, room: Room, destination: Destination<'d>) -> Self {
        Self { room, style: *style, depth: 0, has_long_floats: false, error: None, destination }
    }

    /// An output for [`take_string`](Self::take_string).
    #[inline(always)]
    pub(super) fn owning(style: &Printer, size: Size) -> Self {
        // Without that much memory, it grows as it goes.
        let mut vec = try_with_capacity(size.first).unwrap_or_default();
        Self::new(style, Room::spare(&mut vec), Destination::New { vec, size })
    }

    /// Appends to `vec`, which is left as it was unless [`finish`](Self::finish) succeeds.
    #[inline(always)]
    pub(crate) fn appending(style: &Printer, vec: &'d mut Vec<u8>) -> Self {
        let kept = vec.len();
        Self::new(style, Room::spare(vec), Destination::Append(Appending { vec, kept }))
    }

    #[inline(always)]
    pub(super) fn appending_string(style: &Printer, string: &'d mut String) -> Self {
        // SAFETY: the length only ever moves to where it began or to a point that `at` reached, so
        // the text stays UTF-8.
        Self::appending(style, unsafe { string.as_mut_vec() })
    }

    /// Hands the text to `take`, a heap buffer at a time.
    #[cfg(feature = "std")]
    pub(super) fn chunking(style: &Printer, take: Box<Take<'d>>) -> Self {
        let mut vec = Vec::new();
        Self::new(style, Room::spare(&mut vec), Destination::HeapChunks { vec, take })
    }

    /// What `print` writes, as a new string.
    #[inline(always)]
    pub(crate) fn new_string(
        style: &Printer,
        size: Size,
        print: impl FnOnce(&mut Output<'_>) -> Result<(), Stop>,
    ) -> Result<String> {
        let mut output = Self::owning(style, size);
        let _ = print(&mut output);
        output.take_string()
    }

    /// Hands what `print` writes to `take`, a stack buffer at a time.
    #[inline(never)]
    pub(crate) fn in_chunks(
        style: &Printer,
        take: &mut Take<'_>,
        print: impl FnOnce(&mut Output<'_>) -> Result<(), Stop>,
    ) -> Result<()> {
        let mut buffer = MaybeUninit::<[u8; CHUNK]>::uninit();
        let buffer = buffer.as_mut_ptr().cast::<u8>();
        Output::new(style, Room::chunk(buffer), Destination::StackChunks { buffer, take })
            .run(print)
    }

    #[cfg(feature = "std")]
    pub(crate) fn to_writer(
        style: &Printer,
        mut writer: impl std::io::Write,
        print: impl FnOnce(&mut Output<'_>) -> Result<(), Stop>,
    ) -> Result<()> {
        Self::in_chunks(style, &mut |chunk| Ok(writer.write_all(chunk.as_bytes())?), print)
    }

    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        print: impl FnOnce(&mut Output<'_>) -> Result<(), Stop>,
    ) -> Result<()> {
        let _ = print(self);
        self.finish()
    }

    /// Gives the destination the rest of the text, or returns the error that stopped it.
    #[inline(always)]
    pub(super) fn finish(&mut self) -> Result<()> {
        if let (None, Destination::Append(buffer)) = (&self.error, &mut self.destination) {
            // SAFETY: the room is in the spare capacity, which is written up to `at`.
            unsafe { fill(buffer.vec, self.room.at) };
            buffer.kept = buffer.vec.len();
            return Ok(());
        }
        let _ = self.renew(0);
        self.error.take().map_or(Ok(()), Err)
    }

    /// The text of an [`owning`](Self::owning) output, or the error that stopped it.
    #[inline(always)]
    pub(super) fn take_string(&mut self) -> Result<String> {
        let (None, Destination::New { vec, .. }) = (&self.error, &mut self.destination) else {
            return Err(self.error());
        };
        let at = self.room.at;
        let mut text = mem::take(vec);
        self.room = Room::spare(vec);
        // SAFETY: the room was in the spare capacity, which holds UTF-8 up to `at`.
        unsafe {
            fill(&mut text, at);
            let oversized = text.capacity() / 4 > text.len().max(256);
            Ok(String::from_utf8_unchecked(if oversized { shrunk(text) } else { text }))
        }
    }

    /// Records why the text is no good, in place of any earlier cause.
    #[cold]
    pub(crate) fn fail(&mut self, error: Error) -> Stop {
        self.error = Some(error);
        Stop
    }

    /// As [`fail`](Self::fail), and gives up the room, so that the very next write stops too.
    #[cfg(feature = "serde")]
    #[cold]
    pub(crate) fn abandon(&mut self, error: Error) {
        self.fail(error);
        self.room.end = self.room.at;
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    /// The error behind a [`Stop`].
    #[cold]
    pub(crate) fn error(&self) -> Error {
        self.error.clone().unwrap_or_else(|| ErrorKind::OutOfOrder.into())
    }

    /// # Safety
    /// The caller must keep the invariant of `Room`, and move `at` only forward, up to `end`.
    #[inline(always)]
    pub(super) unsafe fn room_mut(&mut self) -> &mut Room {
        &mut self.room
    }

    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        self.room.end.addr() - self.room.at.addr()
    }

    /// The start of at least `need` writable bytes. `need` is at most `CHUNK`.
    #[inline(always)]
    pub(super) fn reserve(&mut self, need: usize) -> Result<*mut u8, Stop> {
        if self.room() < need {
            self.renew(need)?;
        }
        Ok(self.room.at)
    }

    /// Makes the bytes up to `at` part of the text.
    ///
    /// # Safety
    /// They must be in the room, and be initialised to whole characters.
    #[inline(always)]
    pub(super) unsafe fn advance_to(&mut self, at: *mut u8) {
        debug_assert!((self.room.at..=self.room.end).contains(&at));
        self.room.at = at;
    }

    /// Gives the destination the text so far, and takes room for `need` more bytes.
    #[cold]
    #[inline(never)]
    fn renew(&mut self, need: usize) -> Result<(), Stop> {
        assert!(need <= CHUNK);
        if self.error.is_some() {
            return Err(Stop);
        }
        let at = self.room.at;
        let hand_over = |take: &mut Take<'_>, start: *const u8| {
            // SAFETY: the room began at `start`, and holds UTF-8 up to `at`.
            take(unsafe {
                let bytes = core::slice::from_raw_parts(start, at.addr() - start.addr());
                core::str::from_utf8_unchecked(bytes)
            })
        };
        let grow = |vec: &mut Vec<u8>, size: Size| {
            // SAFETY: the room is in the spare capacity, which is written up to `at`.
            unsafe { fill(vec, at) };
            let leap = size.expected.min(vec.capacity().saturating_mul(size.leap));
            if need != 0 && leap / 2 > vec.capacity() {
                // Less may still do.
                let _ = vec.try_reserve_exact(leap - vec.len());
            }
            (vec.try_reserve(need).map_err(|_| ErrorKind::OutOfMemory.into()), Room::spare(vec))
        };
        let renewed;
        (renewed, self.room) = match &mut self.destination {
            Destination::New { vec, size } => grow(vec, *size),
            Destination::Append(buffer) => grow(buffer.vec, Size::about(0)),
            Destination::StackChunks { buffer, take } => {
                (hand_over(take, *buffer), Room::chunk(*buffer))
            }
            #[cfg(feature = "std")]
            Destination::HeapChunks { vec, take } => {
                let taken = hand_over(take, vec.as_ptr());
                let ready = vec.try_reserve_exact(CHUNK).map_err(|_| ErrorKind::OutOfMemory.into());
                (taken.and(ready), Room::spare(vec))
            }
        };
        renewed.map_err(|error| self.fail(error))
    }

    /// Writes an ASCII character.
    #[inline(always)]
    pub(crate) fn ascii(&mut self, byte: u8) -> Result<(), Stop> {
        self.padded([byte], 1)
    }

    /// Writes the first `len` of some ASCII characters, in one move.
    #[inline(always)]
    pub(super) fn padded<const N: usize>(&mut self, text: [u8; N], len: usize) -> Result<(), Stop> {
        let at = self.reserve(N)?;
        // SAFETY: there is room for `N` bytes, and the mask keeps the text UTF-8.
        unsafe {
            at.cast::<[u8; N]>().write(text.map(|byte| byte & 0x7F));
            self.advance_to(at.add(len.min(N)));
        }
        Ok(())
    }

    /// Writes an ASCII character `count` times, but at most `N`, in one move.
    #[inline(always)]
    pub(super) fn repeat<const N: usize>(&mut self, byte: u8, count: usize) -> Result<(), Stop> {
        let at = self.reserve(N)?;
        // SAFETY: there is room for `N` bytes, and the mask keeps the text UTF-8.
        unsafe {
            at.write_bytes(byte & 0x7F, N);
            self.advance_to(at.add(count.min(N)));
        }
        Ok(())
    }

    /// Writes `text` as it is.
    #[inline]
    pub(super) fn text(&mut self, mut text: &str) -> Result<(), Stop> {
        while !text.is_empty() {
            let piece;
            (piece, text) = text.split_at(piece_len(text, self.room().max(CHUNK)));
            let at = self.reserve(piece.len())?;
            // SAFETY: there is room for the piece, which is UTF-8.
            unsafe {
                at.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                self.advance_to(at.add(piece.len()));
            }
        }
        Ok(())
    }
}

/// The longest start of `text` that is whole characters and at most `most` bytes, which is over 3.
#[inline]
pub(super) fn piece_len(text: &str, most: usize) -> usize {
    if text.len() <= most {
        return text.len();
    }
    (most - 3..=most).rfind(|&len| text.is_char_boundary(len)).unwrap_or(0)
}

/// `Vec::with_capacity` that cannot abort, without the detour that `try_reserve` takes for growing.
#[inline(always)]
fn try_with_capacity(capacity: usize) -> Option<Vec<u8>> {
    let layout = Layout::array::<u8>(capacity).ok().filter(|_| capacity != 0)?;
    // SAFETY: the size is not zero, and the block has the layout that such a `Vec` frees.
    unsafe {
        let block = alloc::alloc::alloc(layout);
        (!block.is_null()).then(|| Vec::from_raw_parts(block, 0, capacity))
    }
}

/// `shrink_to_fit` that cannot abort. If the allocator refuses, `vec` stays as it is.
///
/// It copies, because glibc keeps a large block for the next call only once it has seen one freed whole.
/// Until then it maps fresh pages each time.
#[cold]
fn shrunk(vec: Vec<u8>) -> Vec<u8> {
    let Some(mut exact) = try_with_capacity(vec.len()) else { return vec };
    exact.extend_from_slice(&vec);
    exact
}
