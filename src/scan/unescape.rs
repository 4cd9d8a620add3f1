//! Decodes the escapes of a string a block at a time.
//!
//! Each escape is turned into its bytes where it stands, and then what is left of it is squeezed out.
//! With `A` to `D` for the digits of a `\u` escape:
//!
//! ```text
//! \ n      \ u A B C D      \ u A B C D      \ u A B C D      \ u A B C D \ u A B C D
//! . 1      . . . . . 1      . . . . 1 2      . . 1 . 2 3      . . . . 1 2 . . . . 3 4
//! ```

use core::mem::MaybeUninit;
use core::ops::Range;

use super::lanes::Lanes;
use super::vector::{BLOCK, escape_starts, first};

/// See [`Backend::unescape`](super::Backend::unescape).
#[inline(always)]
pub(super) fn string<L: Lanes, const WRITE: bool>(
    isa: L,
    input: &[u8],
    Range { start: mut at, end }: Range<usize>,
    out: &mut [MaybeUninit<u8>],
) -> (usize, usize) {
    let (contents, room) = (&input[..end], out.len().saturating_sub(BLOCK - 1));
    let (out, mut written) = (out.as_mut_ptr().cast::<u8>(), 0);
    while at < end && (!WRITE || written < room) {
        // Each call has its own copy of the step. In the first, the length is a constant.
        let step = match contents[at..].first_chunk() {
            // SAFETY: the loop's condition leaves room for a block.
            Some(bytes) => unsafe {
                step::<L, WRITE>(isa, isa.load(bytes), BLOCK, out.add(written))
            },
            // SAFETY: likewise.
            None => unsafe {
                step::<L, WRITE>(isa, isa.load_start(&input[at..]), end - at, out.add(written))
            },
        };
        let Some((read, more)) = step else { break };
        (at, written) = (at + read, written + more);
    }
    (at, written)
}

/// Decodes the first `len` bytes of `block`, or most of them. Returns how many it read and wrote.
///
/// # Safety
/// With `WRITE`, `out` must be valid for `BLOCK` writes.
#[inline(always)]
unsafe fn step<L: Lanes, const WRITE: bool>(
    isa: L,
    block: L::Block,
    len: usize,
    out: *mut u8,
) -> Option<(usize, usize)> {
    let backslashes = isa.equal(block, b'\\') & first(len);
    if !L::PACKS_CHEAPLY && backslashes == 0 {
        if !WRITE {
            return Some((len, 0));
        }
        // SAFETY: the caller's promise.
        unsafe { isa.store(block, out) };
        return Some((len, len));
    }
    let Decoded { bytes, kept, len } = decode(isa, block, escape_starts(backslashes), len)?;
    if !WRITE {
        return Some((len, 0));
    }
    // SAFETY: the caller's promise.
    unsafe { isa.pack(bytes, kept, out) };
    Some((len, kept.count_ones() as usize))
}

/// The first `len` bytes of a block stand for those of `bytes` that are in `kept`.
struct Decoded<B> {
    bytes: B,
    kept: u64,
    len: usize,
}

/// Takes the first `len` bytes, or stops before an escape that runs off the block. `None` if an escape
/// is wrong, or is a lone surrogate.
#[inline(always)]
fn decode<L: Lanes>(isa: L, block: L::Block, starts: u64, len: usize) -> Option<Decoded<L::Block>> {
    // These indices differ for the nine letters that can follow a backslash.
    let (low, high) = (isa.low_nibbles(block), isa.high_nibbles(block));
    let indices = isa.xor(low, isa.look_up(&const { by_index(&[6, 7], &[3, 2]) }, high));
    const INDICES: &[u8] = &[2, 12, 15, 1, 5, 13, 0, 6];
    let letters = isa.look_up(&const { by_index(INDICES, b"\"\\/bfnrt") }, indices);
    let meanings = isa.look_up(&const { by_index(INDICES, b"\"\\/\x08\x0C\n\r\t") }, indices);
    let bytes = isa.select(starts << 1, meanings, block);
    let others = starts << 1 & !isa.same(letters, block);
    if others | starts >> 63 == 0 {
        return Some(Decoded { bytes, kept: first(len) & !starts, len });
    }

    let cut_at = |late: u64, len: usize| len.min(late.trailing_zeros() as usize);
    let mut len = cut_at((others >> 1 & !first(BLOCK - 5)) | (starts & 1 << 63), len);
    let digits =
        isa.low_nibbles(isa.add(low, isa.look_up(&const { by_index(&[4, 6], &[9, 9]) }, high)));
    let [before, _, three_before] = isa.behind(isa.splat(0), digits);
    let pairs = isa.or(isa.look_up(&const { raised(15, 0) }, before), digits);
    let sixes = isa.shift_right(pairs, 2);

    // Each of these masks is at the `u`.
    let mut units = others & first(len) << 1;
    let surrogates = isa.equal(isa.and(pairs, isa.splat(0xF8)), 0xD8) >> 2 & units;
    let short = isa.within(pairs, 0, 7) >> 2 & units;
    let ascii = isa.equal(pairs, 0) >> 2 & !isa.high(pairs) >> 4 & units;
    let mut bytes = isa.select(units << 1, marked(isa, digits, 0xE0), bytes);
    bytes = isa.select(units << 3, marked(isa, sixes, 0x80), bytes);
    bytes = isa.select(short << 3, marked(isa, sixes, 0xC0), bytes);
    bytes = isa.select(units << 4, marked(isa, isa.and(pairs, isa.splat(0x3F)), 0x80), bytes);
    bytes = isa.select(ascii << 4, pairs, bytes);
    if surrogates != 0 {
        let mut highs = isa.equal(isa.and(pairs, isa.splat(0xFC)), 0xD8) >> 2 & units;
        len = cut_at(highs >> 1 & !first(BLOCK - 11), len);
        units &= first(len) << 1;
        highs &= units;
        let lows = surrogates & units & !highs;
        if lows != highs << 6 {
            return None;
        }
        // The four bits at the `C` of the first half are the character's plane, less one.
        let fours = isa.low_nibbles(sixes);
        let plane = isa.add(fours, isa.splat(1));
        let plane_before = isa.low_nibbles(isa.behind(isa.splat(0), plane)[0]);
        let five_before = isa.behind(isa.splat(0), three_before)[1];
        const TOP: &[u8; 16] = &raised(3, 0x80);
        bytes = isa.select(highs << 3, marked(isa, isa.shift_right(plane, 2), 0xF0), bytes);
        bytes = isa.select(highs << 4, isa.or(isa.look_up(TOP, plane_before), fours), bytes);
        bytes = isa.select(lows << 3, isa.or(isa.look_up(TOP, five_before), fours), bytes);
    }

    let hex = isa.within(block, b'0', b'9') | isa.within(marked(isa, block, 0x20), b'a', b'f');
    if (units & !isa.equal(block, b'u')) | (units.wrapping_mul(0b11110) & !hex) != 0 {
        return None;
    }
    let dropped = starts | units | units << 2 | (short | surrogates) << 1 | ascii << 3;
    Some(Decoded { bytes, kept: first(len) & !dropped, len })
}

#[inline(always)]
fn marked<L: Lanes>(isa: L, bytes: L::Block, mark: u8) -> L::Block {
    isa.or(bytes, isa.splat(mark))
}

/// A table with each of `entries` at its index, and zeros elsewhere.
const fn by_index(indices: &[u8], entries: &[u8]) -> [u8; 16] {
    let (mut table, mut at) = ([0; 16], 0);
    while at < indices.len() {
        table[indices[at] as usize] = entries[at];
        at += 1;
    }
    table
}

/// A table that moves the `bits` of a nibble to the high half of a byte, and adds `mark`.
const fn raised(bits: u8, mark: u8) -> [u8; 16] {
    let (mut table, mut nibble) = ([0; 16], 0);
    while nibble < 16 {
        table[nibble as usize] = (nibble & bits) << 4 | mark;
        nibble += 1;
    }
    table
}
