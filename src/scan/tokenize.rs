//! The vector pass: lists the tokens of one window of the input, and checks that it is UTF-8.
//!
//! A token is one byte and its position. These bytes are tokens:
//!
//! - both quotes of a string;
//! - inside a string, the backslash of its first escape, and each control character;
//! - outside strings, every byte but white space, and but digits that continue a number;
//! - white space directly after a number, so that a number always ends at a token.
//!
//! A digit continues a number when it follows a digit, `-` or `.` (or `/`, which lies between them
//! in ASCII, and which the grammar never steps over). So `{"a": -12.50, "b": true}` becomes
//! `{"":-.,"":true}`, and the grammar can check several tokens with one comparison.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::vector::{BLOCK, Context, escape_starts, first};
use crate::text::prefetch;
use crate::unlikely;

/// Tokens in a window, at most. With the bytes they came from, they stay in the first-level cache.
pub(super) const CAPACITY: usize = 2048;

/// Each token's byte, which is called its kind, and its position. There is room for padding after them.
#[repr(C, align(64))]
pub(super) struct Lists {
    pub(super) kinds: [MaybeUninit<u8>; CAPACITY + BLOCK],
    pub(super) positions: [MaybeUninit<u32>; CAPACITY + BLOCK],
}

/// A window of this many bytes is taken to have few tokens and no control characters, until that proves
/// wrong. In a shorter one, a wrong guess would cost more than a right one saves.
const LONG: usize = 4096;

/// How far ahead the input is fetched into the cache.
const AHEAD: usize = 1024;

/// The next byte is escaped.
const ESCAPED: u64 = 1;
/// The string that is open has had its first escape.
const HAS_ESCAPE: u64 = 2;
/// The last byte is not ASCII.
const HIGH: u64 = 4;

/// What one block must know of those before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry {
    /// All ones inside a string, else zero.
    in_string: u64,
    /// `ESCAPED`, `HAS_ESCAPE` and `HIGH`. It is one word, so that one test rules them all out.
    unusual: u64,
    /// All ones if tabs and line breaks are tokens outside strings too, else zero.
    pub(super) lines: u64,
    /// As in [`Vector::compress`](super::vector::Vector::compress), going by the last window.
    few: u8,
    /// Whether a control character has come. Compact text has none, and is quicker to scan for that.
    has_controls: bool,
    /// Whether there is a block before.
    started: bool,
}

impl Carry {
    /// For a scan in which every line feed is a token.
    pub(super) fn of_lines() -> Self {
        Self { lines: u64::MAX, has_controls: true, ..Self::default() }
    }
}

pub(super) struct Window {
    /// Where the pass stopped.
    pub(super) end: usize,
    /// How many tokens it wrote: at most `CAPACITY`.
    pub(super) count: u32,
    /// If true, it found no fault in the UTF-8. The last character may be cut short, or wrong.
    pub(super) utf8: bool,
}

/// Has `list` run [`window`] on `range`, with the `CONTROLS` that it is given.
#[inline(always)]
pub(super) fn with_fitting_kernel(
    range: &Range<usize>,
    carry: &mut Carry,
    mut list: impl FnMut(bool, &mut Carry) -> Window,
) -> Window {
    if range.len() >= LONG && !carry.has_controls {
        let (before, window) = (*carry, list(false, carry));
        // A table's size is forecast from the first window, so that should not be very short.
        if !carry.has_controls || window.end - range.start >= LONG / 4 {
            return window;
        }
        *carry = Carry { has_controls: true, ..before };
    }
    list(true, carry)
}

/// Lists the tokens of `input[range]`, stopping early if the lists fill up. Without `CONTROLS`, it may
/// also stop before a control character.
///
/// `range` must not be empty, and must span whole blocks unless it ends with the input.
#[inline(always)]
pub(super) fn window<V: Context, const CONTROLS: bool>(
    isa: V,
    input: &[u8],
    Range { start, end }: Range<usize>,
    carry: &mut Carry,
    lists: &mut Lists,
) -> Window {
    let mut pass = Pass { isa, carry: *carry, lists, count: 0, utf8: true };
    if !CONTROLS && !carry.started {
        pass.carry.few = V::FEW;
    }
    let input = &input[..end];
    let before = |at: usize| input[..at].last_chunk().filter(|_| carry.started || at != start);
    let mut at = start;
    if let Some(bytes) = input[at..].first_chunk() {
        let mut mask = pass.edge(before(at), bytes);
        while let Some(two) = two_blocks(input, at)
            && pass.count <= CAPACITY - 3 * BLOCK
        {
            // A mask is slow to arrive, so each block is listed while the next one's is being made.
            let Some(next_mask) = pass.inner::<CONTROLS>(two) else {
                pass.carry.has_controls = true;
                break;
            };
            prefetch(two.as_ptr().wrapping_add(AHEAD));
            // SAFETY: the loop's condition leaves room for this block and two more.
            unsafe { pass.add(halves(two).0, mask, at) };
            // Most strings are too short to repay the mispredicted branches of skipping.
            let long_text = mask | next_mask == 0;
            (mask, at) = (next_mask, at + BLOCK);
            if long_text {
                unlikely();
                at = pass.past_text(input, at);
            }
        }
        // SAFETY: the last round, if any, left room for two blocks.
        unsafe { pass.add(&input[at..].as_chunks().0[0], mask, at) };
        at += BLOCK;
    }
    if let len @ 1..BLOCK = end - at {
        let bytes = &isa.padded(&input[at..]);
        let mask = pass.edge(before(at), bytes) & first(len);
        // SAFETY: the code above left room for one block.
        unsafe { pass.add(bytes, mask, at) };
        at = end;
    }
    let few = if V::SPARSE * pass.count < at - start { V::FEW } else { 0 };
    *carry = Carry { few, started: true, ..pass.carry };
    Window { end: at, count: pass.count as u32, utf8: pass.utf8 }
}

/// The block at `at` and the one after it.
#[inline(always)]
fn two_blocks(input: &[u8], at: usize) -> Option<&[u8; 2 * BLOCK]> {
    // SAFETY: they end within the input. Checked slicing would cost two more registers in the loops.
    (at < input.len().saturating_sub(2 * BLOCK - 1))
        .then(|| unsafe { &*input.as_ptr().add(at).cast() })
}

#[inline(always)]
fn halves(two: &[u8; 2 * BLOCK]) -> (&[u8; BLOCK], &[u8; BLOCK]) {
    let (blocks, _) = two.as_chunks();
    (&blocks[0], &blocks[1])
}

struct Pass<'l, V> {
    isa: V,
    carry: Carry,
    lists: &'l mut Lists,
    count: usize,
    utf8: bool,
}

impl<V: Context> Pass<'_, V> {
    /// Adds those of `bytes` that are in `mask`. `base` is the position of the first byte.
    ///
    /// # Safety
    /// The count must be at most `CAPACITY - BLOCK`.
    #[inline(always)]
    unsafe fn add(&mut self, bytes: &[u8; BLOCK], mask: u64, base: usize) {
        // SAFETY: by the caller's promise, `BLOCK` more entries are within both lists.
        self.count += unsafe {
            let Lists { kinds, positions } = self.lists;
            let to = (
                kinds.as_mut_ptr().add(self.count).cast(),
                positions.as_mut_ptr().add(self.count).cast(),
            );
            self.isa.compress(bytes, mask, base as u32, self.carry.few.into(), to)
        };
    }

    /// The tokens of a block whose bytes may not be next to those before it.
    #[inline(always)]
    fn edge(&mut self, before: Option<&[u8; BLOCK]>, bytes: &[u8; BLOCK]) -> u64 {
        let (isa, before) = (self.isa, before.unwrap_or(&[0; BLOCK]));
        let block = isa.load(bytes);
        self.tokens::<true>(before, block, isa.passed_over(isa.load(before), block)).unwrap_or(0)
    }

    /// The tokens of the second of two blocks.
    #[inline(always)]
    fn inner<const CONTROLS: bool>(&mut self, two: &[u8; 2 * BLOCK]) -> Option<u64> {
        let (before, bytes) = halves(two);
        let (block, (overlapping, _)) = (self.isa.load(bytes), two[BLOCK - 1..].as_chunks());
        self.tokens::<CONTROLS>(
            before,
            block,
            self.isa.passed_over_in(&overlapping[0], block, CONTROLS),
        )
    }

    /// `None`, with nothing changed, for a control character that `CONTROLS` does not allow for.
    #[inline(always)]
    fn tokens<const CONTROLS: bool>(
        &mut self,
        before: &[u8; BLOCK],
        block: V::Block,
        passed_over: u64,
    ) -> Option<u64> {
        let (isa, unusual) = (self.isa, self.carry.unusual);
        let (mut marks, controls) = (isa.equal(block, b'"'), isa.within(block, 0, 0x1F));
        let in_string = 'strings: {
            let found =
                if CONTROLS { isa.any_unusual(block) } else { isa.any_but_printable(block) };
            if found | unusual != 0 {
                unlikely();
                if !CONTROLS && controls != 0 {
                    return None;
                }
                self.carry.unusual = self.check_utf8(before, block);
                let backslashes = isa.equal(block, b'\\');
                if backslashes | (unusual & !HIGH) != 0 {
                    let escapes = escape_starts(backslashes & !(unusual & ESCAPED));
                    marks &= !(escapes << 1 | unusual & ESCAPED);
                    let in_string = isa.in_strings(marks, self.carry.in_string);
                    // Adding an escape to a string's run of ones clears the run from there on, and the
                    // later escapes set their own bits again.
                    let (sum, first) = in_string.overflowing_add(escapes & in_string);
                    let (sum, second) = sum.overflowing_add((unusual & HAS_ESCAPE != 0).into());
                    marks |= escapes & !sum;
                    self.carry.unusual |= escapes >> 63 | (u64::from(first | second) * HAS_ESCAPE);
                    break 'strings in_string;
                }
            }
            isa.in_strings(marks, self.carry.in_string)
        };
        self.carry.in_string = (in_string as i64 >> 63) as u64;
        let controls = if CONTROLS { controls & (in_string | self.carry.lines) } else { 0 };
        Some(marks | controls | !(passed_over | in_string))
    }

    /// Returns `HIGH` if the next block must know that.
    #[inline(always)]
    fn check_utf8(&mut self, before: &[u8; BLOCK], block: V::Block) -> u64 {
        let high = self.isa.high(block);
        if high | (self.carry.unusual & HIGH) != 0
            && !self.isa.continues_utf8(self.isa.load(before), block)
        {
            unlikely();
            self.utf8 = false;
        }
        (high >> 63) * HIGH
    }

    /// Steps over blocks that lie within the open string, if there is one, and have no tokens. `at`
    /// is the offset of the block before, and so is what is returned.
    #[inline(always)]
    fn past_text(&mut self, input: &[u8], mut at: usize) -> usize {
        let (isa, has_escape) = (self.isa, self.carry.unusual & HAS_ESCAPE);
        if self.carry.in_string == 0 || self.carry.unusual & ESCAPED != 0 {
            return at;
        }
        while let Some(two) = two_blocks(input, at) {
            let (before, bytes) = halves(two);
            let block = isa.load(bytes);
            prefetch(two.as_ptr().wrapping_add(AHEAD));
            // After the first escape, a backslash only matters if it reaches into the next block.
            let backslash = if has_escape == 0 {
                isa.equal(block, b'\\') != 0
            } else {
                bytes[BLOCK - 1] == b'\\'
            };
            if backslash {
                break;
            }
            if isa.any_but_text(block) | (self.carry.unusual & HIGH) != 0 {
                if isa.quotes_or_controls(block) != 0 {
                    break;
                }
                self.carry.unusual = has_escape | self.check_utf8(before, block);
            }
            at += BLOCK;
        }
        at
    }
}
