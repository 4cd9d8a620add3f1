//! A write cursor over memory that a destination supplies.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::MaybeUninit;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::{Backend, escaped_room};

/// Text goes out in pieces of at most this many bytes, cut between characters.
const PIECE: usize = 1024;

/// The stack buffer of a destination that takes its text in chunks.
const CHUNK: usize = 16 << 10;
const _: () = assert!(escaped_room(PIECE) <= CHUNK);

/// Indentation is written in moves of this size.
const STEP: usize = 32;

/// Printing has failed, and the output holds the error.
pub(super) struct Stop;

trait Destination {
    /// Takes the text up to `at` of the last room, and returns room for `need` more bytes, which is
    /// at most `CHUNK`.
    ///
    /// # Safety
    /// `at` must be in the room that the last call returned, with UTF-8 up to it.
    unsafe fn renew(&mut self, at: *mut u8, need: usize) -> Result<Room>;
}

/// `at..end` is writable, and all that was written before `at` is UTF-8.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) at: *mut u8,
    pub(super) end: *mut u8,
}

pub(super) struct Output<'d> {
    room: Room,
    destination: &'d mut dyn Destination,
    error: Option<Error>,
}

impl Output<'_> {
    /// # Safety
    /// The caller must keep the invariant of `Room`, and move `at` only forward, up to `end`.
    #[inline(always)]
    pub(super) unsafe fn room_mut(&mut self) -> &mut Room {
        &mut self.room
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Stop {
        self.error = Some(error);
        Stop
    }

    #[inline(always)]
    fn room(&self) -> usize {
        self.room.end.addr() - self.room.at.addr()
    }

    #[inline(always)]
    fn reserve(&mut self, need: usize) -> Result<(), Stop> {
        if self.room() < need { self.renew(need) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn renew(&mut self, need: usize) -> Result<(), Stop> {
        // SAFETY: the invariant of `Room`.
        self.room = unsafe { self.destination.renew(self.room.at, need) }
            .map_err(|error| self.fail(error))?;
        Ok(())
    }

    /// Writes an ASCII character.
    #[inline(always)]
    pub(super) fn ascii(&mut self, byte: u8) -> Result<(), Stop> {
        self.reserve(1)?;
        // SAFETY: there is room for one byte, and the mask keeps the text UTF-8.
        unsafe {
            self.room.at.write(byte & 0x7F);
            self.room.at = self.room.at.add(1);
        }
        Ok(())
    }

    /// Writes a line feed, then `count` of the ASCII `indent`.
    #[inline(always)]
    pub(super) fn line(&mut self, indent: u8, mut count: usize) -> Result<(), Stop> {
        self.ascii(b'\n')?;
        while count != 0 {
            self.reserve(STEP)?;
            let step = count.min(STEP);
            // SAFETY: there is room for `STEP` bytes, and the mask keeps the text UTF-8.
            unsafe {
                self.room.at.write_bytes(indent & 0x7F, STEP);
                self.room.at = self.room.at.add(step);
            }
            count -= step;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn text(&mut self, mut text: &str) -> Result<(), Stop> {
        while !text.is_empty() {
            let piece;
            (piece, text) = text.split_at(piece_len(text, CHUNK));
            self.reserve(piece.len())?;
            // SAFETY: there is room for the piece, which is UTF-8.
            unsafe {
                self.room.at.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                self.room.at = self.room.at.add(piece.len());
            }
        }
        Ok(())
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
                let room = core::slice::from_raw_parts_mut(self.room.at.cast(), self.room());
                self.room.at = self.room.at.add(backend.escape(readable, len, room));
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

type Print<'p> = &'p mut dyn FnMut(&mut Output<'_>) -> Result<(), Stop>;

/// `room` is what `destination` last returned, or would have.
#[inline(always)]
fn run(destination: &mut impl Destination, room: Room, print: Print<'_>) -> Result<()> {
    let mut output = Output { room, destination, error: None };
    let _ = print(&mut output);
    match output {
        Output { error: Some(error), .. } => Err(error),
        // SAFETY: the invariant of `Room`.
        Output { room, .. } => unsafe { destination.renew(room.at, 0) }.map(drop),
    }
}

#[inline]
fn spare(vec: &mut Vec<u8>) -> Room {
    let room = vec.spare_capacity_mut().as_mut_ptr_range();
    Room { at: room.start.cast(), end: room.end.cast() }
}

impl Destination for Vec<u8> {
    unsafe fn renew(&mut self, at: *mut u8, need: usize) -> Result<Room> {
        // SAFETY: the last room was the spare capacity, and it is written up to `at`.
        unsafe { self.set_len(at.addr() - self.as_ptr().addr()) };
        self.try_reserve(need).map_err(ErrorKind::from)?;
        Ok(spare(self))
    }
}

/// Appends what `print` writes. If it fails, `vec` is left as it was.
#[inline(always)]
pub(super) fn to_vec(vec: &mut Vec<u8>, print: Print<'_>) -> Result<()> {
    let (len, room) = (vec.len(), spare(vec));
    run(vec, room, print).inspect_err(|_| vec.truncate(len))
}

#[inline(always)]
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
    unsafe fn renew(&mut self, at: *mut u8, _: usize) -> Result<Room> {
        // SAFETY: the last room was the buffer, and it holds UTF-8 up to `at`.
        (self.take)(unsafe {
            let len = at.addr() - self.buffer.addr();
            core::str::from_utf8_unchecked(core::slice::from_raw_parts(self.buffer, len))
        })?;
        Ok(Room { at: self.buffer, end: self.buffer.wrapping_add(CHUNK) })
    }
}

/// Hands what `print` writes to `take`, a stack buffer at a time.
pub(super) fn in_chunks(take: &mut dyn FnMut(&str) -> Result<()>, print: Print<'_>) -> Result<()> {
    let mut buffer = MaybeUninit::<[u8; CHUNK]>::uninit();
    let buffer = buffer.as_mut_ptr().cast::<u8>();
    run(&mut Chunks { buffer, take }, Room { at: buffer, end: buffer.wrapping_add(CHUNK) }, print)
}
