//! The vector pass: lists the tokens of one window of the input.
//!
//! A token is one byte and its position. These bytes are tokens:
//!
//! - both quotes of a string;
//! - inside a string, each backslash that starts an escape, and each control character;
//! - outside strings, every byte but white space, and but digits that continue a number;
//! - white space directly after a number, so that a number always ends at a token.
//!
//! A digit continues a number when it follows a digit, `-` or `.` (or `/`, which lies between them
//! in ASCII, and which the grammar never steps over). So `{"a": -12.50, "b": true}` becomes
//! `{"":-.,"":true}`, and the grammar can check several tokens with one comparison.

use core::ops::Range;

use super::tokens::{CAPACITY, Tokens};
use super::vector::{BLOCK, Classes, NUMERIC, Vector};

/// What one block must know of the block before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry {
    /// All ones inside a string, else zero.
    in_string: u64,
    /// One if the next byte is escaped.
    escaped: u64,
    /// One if the last byte could be part of a number.
    numeric: u64,
    /// All ones if tabs and line breaks are tokens outside strings too, else zero.
    pub(super) lines: u64,
    /// Whether the last window had few tokens for its bytes.
    sparse: bool,
}

pub(super) struct Window {
    /// Where the pass stopped.
    pub(super) end: usize,
    /// How many tokens it wrote: at most `CAPACITY`.
    pub(super) count: usize,
    /// If true, every byte that it covered is ASCII.
    pub(super) ascii: bool,
}

/// Lists the tokens of `input[range]`, stopping early if `tokens` fills up.
///
/// `range` must not be empty, and must span whole blocks unless it ends with the input.
#[inline(always)]
pub(super) fn window<V: Vector>(
    isa: V,
    input: &[u8],
    range: Range<usize>,
    carry: &mut Carry,
    tokens: &mut Tokens,
) -> Window {
    let (mut state, start) = (*carry, range.start);
    let mut list = List { isa, to: tokens.as_mut_ptrs(), count: 0, dense: !carry.sparse };
    let mut seen = isa.load(&[0; BLOCK]);
    let mut at = start;
    let text = &input[range];
    if let Some(mut bytes) = text.first_chunk() {
        seen = isa.load(bytes);
        let mut mask = select(isa, Classes::of(isa, seen, 0, &mut state.numeric), &mut state);
        // A mask is slow to arrive, so each block is listed while the next one's is being made.
        let mut rest = &text[BLOCK - 1..];
        while let Some(next) = rest.first_chunk::<{ BLOCK + 1 }>()
            && list.count <= CAPACITY - 3 * BLOCK
        {
            let [_, next_bytes @ ..] = next;
            seen = isa.or(seen, isa.load(next_bytes));
            let next_mask = select(isa, isa.classes(next, &mut state.numeric), &mut state);
            // SAFETY: the loop's condition leaves room for this block and two more.
            unsafe { list.add(bytes, mask, at as u32) };
            (bytes, mask, rest) = (next_bytes, next_mask, &rest[BLOCK..]);
            at += BLOCK;
        }
        // SAFETY: the last round, if any, left room for two blocks.
        unsafe { list.add(bytes, mask, at as u32) };
        // `classes` need not have kept this up.
        state.numeric = NUMERIC.contains(&bytes[BLOCK - 1]).into();
        at += BLOCK;
    }
    if let tail @ 1..BLOCK = text.len() - (at - start) {
        // Nothing past the input may be read, so the last block overlaps the one before it.
        let mut short;
        let bytes = match input.last_chunk() {
            Some(bytes) => bytes,
            None => {
                short = [0; BLOCK];
                short[BLOCK - tail..].copy_from_slice(&input[at..]);
                &short
            }
        };
        let (block, overlap) = (isa.load(bytes), (BLOCK - tail) as u32);
        let mask = select(isa, Classes::of(isa, block, overlap, &mut state.numeric), &mut state);
        // SAFETY: the code above left room for one block.
        unsafe { list.add(bytes, mask << overlap, (at as u32).wrapping_sub(overlap)) };
        seen = isa.or(seen, block);
        at += tail;
    }
    *carry = Carry { sparse: 5 * list.count < at - start, ..state };
    Window { end: at, count: list.count, ascii: isa.is_ascii(seen) }
}

/// The tokens of a window so far.
struct List<V> {
    isa: V,
    to: (*mut u8, *mut u32),
    count: usize,
    dense: bool,
}

impl<V: Vector> List<V> {
    /// Adds those of `bytes` that are in `mask`. `base` is the position of the first byte.
    ///
    /// # Safety
    /// The count must be at most `CAPACITY - BLOCK`.
    #[inline(always)]
    unsafe fn add(&mut self, bytes: &[u8; BLOCK], mask: u64, base: u32) {
        // SAFETY: by the caller's promise, `BLOCK` more entries are within both arrays.
        self.count += unsafe {
            let to = (self.to.0.add(self.count), self.to.1.add(self.count));
            self.isa.compress(self.isa.load(bytes), bytes, mask, base, self.dense, to)
        };
    }
}

/// [`window`] for an instruction set that needs no features enabled.
#[inline(never)]
pub(super) fn baseline<V: Vector>(
    isa: V,
    input: &[u8],
    range: Range<usize>,
    carry: &mut Carry,
    tokens: &mut Tokens,
) -> Window {
    window(isa, input, range, carry, tokens)
}

/// The mask of a block's tokens.
#[inline(always)]
fn select<V: Vector>(isa: V, classes: Classes, carry: &mut Carry) -> u64 {
    let Classes { mut quotes, backslashes, controls: mut inner, passed_over } = classes;
    if backslashes | carry.escaped != 0 {
        let escapes = escape_starts(backslashes & !carry.escaped);
        quotes &= !(escapes << 1 | carry.escaped);
        inner |= escapes;
        carry.escaped = escapes >> 63;
    } else if quotes | inner | !carry.in_string == 0 {
        // All of it is plain text in a string.
        return 0;
    }
    let in_string = isa.prefix_xor(quotes) ^ carry.in_string;
    carry.in_string = (in_string as i64 >> 63) as u64;
    quotes | (inner & (in_string | carry.lines)) | !(passed_over | in_string)
}

/// The first, third, fifth and so on of each run of backslashes.
#[inline(always)]
fn escape_starts(backslashes: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let run_starts = backslashes & !(backslashes << 1);
    // Adding its first bit to a run clears it. What remains are the runs that start on odd bits.
    let odd_runs = backslashes.wrapping_add(run_starts & EVEN) & backslashes;
    backslashes & (EVEN ^ odd_runs)
}
