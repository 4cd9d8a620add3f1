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
use super::vector::{BLOCK, Vector};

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
    let (kinds, positions) = tokens.as_mut_ptrs();
    let (mut state, dense, start) = (*carry, !carry.sparse, range.start);
    let mut seen = isa.load(&[0; BLOCK]);
    let (mut at, mut count) = (range.start, 0);
    let (blocks, tail) = input[range].as_chunks::<BLOCK>();
    'full: {
        for bytes in blocks {
            let block = isa.load(bytes);
            let mask = classify(isa, block, 0, &mut state);
            // SAFETY: `count <= CAPACITY - BLOCK`, at the start and by the check below.
            count += unsafe {
                isa.compress(
                    block,
                    bytes,
                    mask,
                    at as u32,
                    dense,
                    (kinds.add(count), positions.add(count)),
                )
            };
            seen = isa.or(seen, block);
            at += BLOCK;
            if count > CAPACITY - BLOCK {
                break 'full;
            }
        }
        if tail.is_empty() {
            break 'full;
        }
        // Nothing past the input may be read, so the last block overlaps the one before it.
        let mut short;
        let bytes = match input.last_chunk() {
            Some(bytes) => bytes,
            None => {
                short = [0; BLOCK];
                short[BLOCK - tail.len()..].copy_from_slice(tail);
                &short
            }
        };
        let overlap = (BLOCK - tail.len()) as u32;
        let block = isa.load(bytes);
        let mask = classify(isa, block, overlap, &mut state) << overlap;
        let base = (at as u32).wrapping_sub(overlap);
        // SAFETY: the loop ended with `count <= CAPACITY - BLOCK`.
        count += unsafe {
            isa.compress(block, bytes, mask, base, dense, (kinds.add(count), positions.add(count)))
        };
        seen = isa.or(seen, block);
        at += tail.len();
    }
    *carry = Carry { sparse: 5 * count < at - start, ..state };
    Window { end: at, count, ascii: isa.is_ascii(seen) }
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

/// The mask of the tokens in `block`, without its first `skip` bytes.
#[inline(always)]
fn classify<V: Vector>(isa: V, block: V::Block, skip: u32, carry: &mut Carry) -> u64 {
    let mut quotes = isa.equal(block, b'"') >> skip;
    let backslashes = isa.equal(block, b'\\') >> skip;
    let mut inner = isa.within(block, 0, 0x1F) >> skip;
    if backslashes | carry.escaped != 0 {
        let escapes = escape_starts(backslashes & !carry.escaped);
        quotes &= !(escapes << 1 | carry.escaped);
        inner |= escapes;
        carry.escaped = escapes >> 63;
    }
    let in_string = isa.prefix_xor(quotes) ^ carry.in_string;
    carry.in_string = (in_string as i64 >> 63) as u64;

    let numeric = isa.within(block, b'-', b'9') >> skip;
    let after_numeric = numeric << 1 | carry.numeric;
    carry.numeric = numeric >> 63;
    let digits = isa.within(block, b'0', b'9') >> skip;
    let spaces = isa.whitespace(block) >> skip;
    let passed_over = (digits & after_numeric) | (spaces & !after_numeric);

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
