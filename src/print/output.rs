//! A write cursor that the printer keeps in registers, over memory that a destination supplies.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ops::Range;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::{Backend, escaped_room};

/// Text goes out in pieces of at most this many bytes, cut between characters.
const PIECE: usize = 1024;

/// The stack buffer of a destination that takes its text in chunks.
const CHUNK: usize = 16 << 10;
const _: () = assert!(escaped_room(PIECE) <= CHUNK);

/// Source text up to this long is copied in one move of this size.
const SHORT: usize = 32;

/// Printing has failed, and the destination holds the error.
pub(super) struct Stop;

trait Destination {
    /// Takes the text up to `at` of the last room, and returns room for `need` more bytes, which is
    /// at most `CHUNK`.
    ///
    /// # Safety
    /// `at` must be in the room that the last call returned, with UTF-8 up to it.
    unsafe fn renew(&mut self, at: *mut u8, need: usize) -> Result<Range<*mut u8>>;
}

struct Shared<'d> {
    destination: &'d mut dyn Destination,
    error: Option<Error>,
}

/// `at..end` is writable, and all that was written before `at` is UTF-8.
pub(super) struct Output<'o, 'd> {
    at: *mut u8,
    end: *mut u8,
    shared: &'o mut Shared<'d>,
}

impl Shared<'_> {
    #[cold]
    #[inline(never)]
    unsafe fn renew(&mut self, at: *mut u8, need: usize) -> Option<Range<*mut u8>> {
        // SAFETY: the caller passes the cursor of an `Output`.
        unsafe { self.destination.renew(at, need) }.map_err(|error| self.error = Some(error)).ok()
    }
}

impl<'d> Output<'_, 'd> {
    /// Runs out-of-line code on a copy, so that `self` can stay in registers.
    #[inline(always)]
    pub(super) fn detour<R>(&mut self, run: impl FnOnce(&mut Output<'_, 'd>) -> R) -> R {
        let mut copy = Output { at: self.at, end: self.end, shared: self.shared };
        let result = run(&mut copy);
        (self.at, self.end) = (copy.at, copy.end);
        result
    }

    #[inline(always)]
    pub(super) fn fail(&mut self, error: Error) -> Stop {
        self.shared.error = Some(error);
        Stop
    }

    #[inline(always)]
    fn room(&self) -> usize {
        self.end.addr() - self.at.addr()
    }

    #[inline(always)]
    fn reserve(&mut self, need: usize) -> Result<(), Stop> {
        if self.room() < need {
            // SAFETY: the invariant of `Output`.
            let room = unsafe { self.shared.renew(self.at, need) }.ok_or(Stop)?;
            (self.at, self.end) = (room.start, room.end);
        }
        Ok(())
    }

    /// Writes an ASCII character.
    #[inline(always)]
    pub(super) fn ascii(&mut self, byte: u8) -> Result<(), Stop> {
        self.reserve(1)?;
        // SAFETY: there is room for one byte, and the mask keeps the text UTF-8.
        unsafe {
            self.at.write(byte & 0x7F);
            self.at = self.at.add(1);
        }
        Ok(())
    }

    /// Writes a line feed, then `count` of the ASCII `indent`.
    #[inline(always)]
    pub(super) fn line(&mut self, indent: u8, mut count: usize) -> Result<(), Stop> {
        self.ascii(b'\n')?;
        while count != 0 {
            self.reserve(SHORT)?;
            let step = count.min(SHORT);
            // SAFETY: there is room for `SHORT` bytes, and the mask keeps the text UTF-8.
            unsafe {
                self.at.write_bytes(indent & 0x7F, SHORT);
                self.at = self.at.add(step);
            }
            count -= step;
        }
        Ok(())
    }

    pub(super) fn text(&mut self, mut text: &str) -> Result<(), Stop> {
        while !text.is_empty() {
            let piece;
            (piece, text) = text.split_at(piece_len(text, CHUNK));
            self.reserve(piece.len())?;
            // SAFETY: there is room for the piece, which is UTF-8.
            unsafe {
                self.at.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                self.at = self.at.add(piece.len());
            }
        }
        Ok(())
    }

    /// Writes the ASCII `separator`, then the source text of a verbatim node. `range` is its range
    /// of `input`, with any quotes, so by the store's invariants it is UTF-8.
    #[inline(always)]
    pub(super) fn source(
        &mut self,
        separator: u8,
        input: &[u8],
        range: Range<usize>,
    ) -> Result<(), Stop> {
        let len = range.end - range.start;
        if len > SHORT || range.start + SHORT > input.len() || self.room() <= SHORT {
            return self.detour(|output| output.long_source(separator, input, range));
        }
        // SAFETY: by the checks, `SHORT` bytes can be read, and written after the separator.
        unsafe {
            self.at.write(separator);
            self.at.add(1).copy_from_nonoverlapping(input.as_ptr().add(range.start), SHORT);
            self.at = self.at.add(1 + len);
        }
        Ok(())
    }

    #[inline(never)]
    fn long_source(
        &mut self,
        separator: u8,
        input: &[u8],
        range: Range<usize>,
    ) -> Result<(), Stop> {
        self.ascii(separator)?;
        // SAFETY: see `source`.
        self.text(unsafe { core::str::from_utf8_unchecked(&input[range]) })
    }

    /// Writes `text` with quotes, backslashes and control characters escaped. If `text` lies in
    /// `table`, the kernel reads on into that, which spares it a copy.
    #[inline]
    pub(super) fn escaped(
        &mut self,
        backend: Backend,
        mut text: &str,
        table: &[u8],
    ) -> Result<(), Stop> {
        while !text.is_empty() {
            let len = piece_len(text, PIECE);
            self.reserve(escaped_room(len))?;
            let offset = text.as_ptr().addr().wrapping_sub(table.as_ptr().addr());
            let readable =
                table.get(offset..).filter(|rest| rest.len() >= len).unwrap_or(text.as_bytes());
            // SAFETY: `at..end` is writable. The kernel returns how much of it it initialised, and
            // escaping whole characters keeps them UTF-8.
            unsafe {
                let room = core::slice::from_raw_parts_mut(self.at.cast(), self.room());
                self.at = self.at.add(backend.escape(readable, len, room));
            }
            text = &text[len..];
        }
        Ok(())
    }
}

/// The longest start of `text` that is whole characters and at most `most` bytes.
#[inline]
fn piece_len(text: &str, most: usize) -> usize {
    if text.len() <= most {
        return text.len();
    }
    (most - 3..=most).rfind(|&len| text.is_char_boundary(len)).unwrap_or(0)
}

type Print<'p> = &'p mut dyn FnMut(&mut Output<'_, '_>) -> Result<(), Stop>;

/// `room` is what `destination` last returned, or would have.
fn run(destination: &mut dyn Destination, room: Range<*mut u8>, print: Print<'_>) -> Result<()> {
    let mut shared = Shared { destination, error: None };
    let mut output = Output { at: room.start, end: room.end, shared: &mut shared };
    let (result, at) = (print(&mut output), output.at);
    match (result, shared.error) {
        (Err(Stop), Some(error)) => Err(error),
        // SAFETY: the invariant of `Output`.
        _ => unsafe { shared.destination.renew(at, 0) }.map(drop),
    }
}

fn spare(vec: &mut Vec<u8>) -> Range<*mut u8> {
    let room = vec.spare_capacity_mut().as_mut_ptr_range();
    room.start.cast()..room.end.cast()
}

impl Destination for Vec<u8> {
    unsafe fn renew(&mut self, at: *mut u8, need: usize) -> Result<Range<*mut u8>> {
        // SAFETY: the last room was the spare capacity, and it is written up to `at`.
        unsafe { self.set_len(at.addr() - self.as_ptr().addr()) };
        self.try_reserve(need).map_err(ErrorKind::from)?;
        Ok(spare(self))
    }
}

/// Appends what `print` writes. If it fails, `vec` is left as it was.
pub(super) fn to_vec(vec: &mut Vec<u8>, print: Print<'_>) -> Result<()> {
    let (len, room) = (vec.len(), spare(vec));
    run(vec, room, print).inspect_err(|_| vec.truncate(len))
}

pub(super) fn to_string(string: &mut String, print: Print<'_>) -> Result<()> {
    // SAFETY: the length only ever moves to a point that an `Output` reached, so the text stays UTF-8.
    to_vec(unsafe { string.as_mut_vec() }, print)
}

struct Chunks<'c> {
    /// `CHUNK` bytes.
    buffer: *mut u8,
    take: &'c mut dyn FnMut(&str) -> Result<()>,
}

impl Destination for Chunks<'_> {
    unsafe fn renew(&mut self, at: *mut u8, _: usize) -> Result<Range<*mut u8>> {
        // SAFETY: the last room was the buffer, and it holds UTF-8 up to `at`.
        (self.take)(unsafe {
            let len = at.addr() - self.buffer.addr();
            core::str::from_utf8_unchecked(core::slice::from_raw_parts(self.buffer, len))
        })?;
        Ok(self.buffer..self.buffer.wrapping_add(CHUNK))
    }
}

/// Hands what `print` writes to `take`, a stack buffer at a time.
pub(super) fn in_chunks(take: &mut dyn FnMut(&str) -> Result<()>, print: Print<'_>) -> Result<()> {
    let mut buffer = MaybeUninit::<[u8; CHUNK]>::uninit();
    let buffer = buffer.as_mut_ptr().cast::<u8>();
    run(&mut Chunks { buffer, take }, buffer..buffer.wrapping_add(CHUNK), print)
}
