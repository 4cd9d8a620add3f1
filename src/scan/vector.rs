//! What every backend supplies: masks of the bytes of a block.

use core::ops::RangeInclusive;

/// Bytes in a block. A mask has one bit for each, the first byte in the lowest bit.
pub(super) const BLOCK: usize = 64;

/// The bytes after which a digit continues a number.
pub(super) const NUMERIC: RangeInclusive<u8> = b'-'..=b'9';

/// Every other bit, from the lowest.
pub(super) const EVEN: u64 = 0x5555_5555_5555_5555;

/// The mask of the first `count` bytes, of which there are from one to `BLOCK`.
#[inline(always)]
pub(super) fn first(count: usize) -> u64 {
    u64::MAX >> (BLOCK - count)
}

/// The first, third, fifth and so on of each run of backslashes.
#[inline(always)]
pub(super) fn escape_starts(backslashes: u64) -> u64 {
    let run_starts = backslashes & !(backslashes << 1);
    // Adding its first bit to a run clears it. What remains are the runs that start on odd bits.
    let odd_runs = backslashes.wrapping_add(run_starts & EVEN) & backslashes;
    backslashes & (EVEN ^ odd_runs)
}

/// Operations on one block.
///
/// An implementing type has no fields, and can only be constructed on a CPU that has every feature
/// its methods use. Holding a value is what makes the methods safe to call. They are all
/// `#[inline(always)]`, so that they are compiled with the features of the kernel that calls them.
pub(super) trait Vector: Copy {
    type Block: Copy;

    /// How many tokens `compress` has a short cut for, and above how many bytes a token that pays.
    const FEW: u8 = 0;
    const SPARSE: usize = 0;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block;

    /// `bytes`, of which there are fewer than a block, and then zeros. It reads nothing else.
    #[inline(always)]
    fn padded(self, bytes: &[u8]) -> [u8; BLOCK] {
        let mut block = [0; BLOCK];
        block[..bytes.len()].copy_from_slice(bytes);
        block
    }

    /// The bytes that equal `byte`.
    fn equal(self, block: Self::Block, byte: u8) -> u64;

    /// The bytes in `low..=high`. Both bounds are ASCII.
    fn within(self, block: Self::Block, low: u8, high: u8) -> u64;

    /// The bytes that are not ASCII.
    fn high(self, block: Self::Block) -> u64;

    /// Whether any byte is a backslash or is not ASCII: zero if none is.
    #[inline(always)]
    fn any_unusual(self, block: Self::Block) -> u64 {
        self.equal(block, b'\\') | self.high(block)
    }

    /// The same, or a control character.
    #[inline(always)]
    fn any_but_printable(self, block: Self::Block) -> u64 {
        self.any_unusual(block) | self.within(block, 0, 0x1F)
    }

    /// The bytes that end a string, or that it must not hold.
    #[inline(always)]
    fn quotes_or_controls(self, block: Self::Block) -> u64 {
        self.equal(block, b'"') | self.within(block, 0, 0x1F)
    }

    /// Whether any byte is one of those or is not ASCII: zero if none is.
    #[inline(always)]
    fn any_but_text(self, block: Self::Block) -> u64 {
        self.quotes_or_controls(block) | self.high(block)
    }

    /// The bytes from each opening quote up to its closing one, without that. `inside` is all ones if
    /// the block starts in a string, else zero.
    #[inline(always)]
    fn in_strings(self, mut quotes: u64, inside: u64) -> u64 {
        for distance in [1, 2, 4, 8, 16, 32] {
            quotes ^= quotes << distance;
        }
        quotes ^ inside
    }

    /// For each set bit of `mask`, in order, writes that byte to `kinds` and its position plus
    /// `base` to `positions`. Returns how many there are.
    ///
    /// A short cut for few tokens may be taken up to `few` of them. It is zero where most blocks have
    /// many, so that the short cut would only be mispredicted.
    ///
    /// # Safety
    /// Both pointers must be valid for `BLOCK` writes, however few bits are set.
    #[inline(always)]
    unsafe fn compress(
        self,
        bytes: &[u8; BLOCK],
        mut mask: u64,
        base: u32,
        _few: usize,
        (kinds, positions): (*mut u8, *mut u32),
    ) -> usize {
        let mut count = 0;
        while mask != 0 {
            let at = mask.trailing_zeros();
            // SAFETY: `count` is below the number of set bits, so below `BLOCK`.
            unsafe {
                kinds.add(count).write(bytes[at as usize]);
                positions.add(count).write(base.wrapping_add(at));
            }
            mask &= mask - 1;
            count += 1;
        }
        count
    }
}

/// What is worked out by byte shuffles where a backend has them, and otherwise by other means.
pub(super) trait Context: Vector {
    /// The digits and white space that are not tokens, in a block that follows `previous`.
    fn passed_over(self, previous: Self::Block, block: Self::Block) -> u64;

    /// The same for a block that was loaded from all but the first of `bytes`. Unless it may have `controls`,
    /// only a space need count as white space.
    fn passed_over_in(self, bytes: &[u8; BLOCK + 1], block: Self::Block, controls: bool) -> u64;

    /// Whether each byte of `block` can follow those before it in UTF-8. A byte that can start
    /// nothing may only be blamed with the byte after it.
    fn continues_utf8(self, previous: Self::Block, block: Self::Block) -> bool;

    /// Writes the block with the bytes in `mask` escaped, unless it leaves that to the caller. What it
    /// writes for the first `n` bytes is `n` long, plus one for each of those in `mask`.
    ///
    /// # Safety
    /// `out` must be valid for `2 * BLOCK` writes.
    unsafe fn escape_short(self, block: Self::Block, mask: u64, out: *mut u8) -> bool;
}
