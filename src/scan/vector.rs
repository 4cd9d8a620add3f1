//! What an instruction set must supply.

use core::ops::RangeInclusive;

/// Bytes in a block. A mask has one bit for each, the first byte in the lowest bit.
pub(super) const BLOCK: usize = 64;

/// The bytes after which a digit continues a number.
pub(super) const NUMERIC: RangeInclusive<u8> = b'-'..=b'9';

/// What each byte of a block is, before it is known which are in strings.
pub(super) struct Classes {
    pub(super) quotes: u64,
    pub(super) backslashes: u64,
    pub(super) controls: u64,
    /// The digits and white space that are not tokens.
    pub(super) passed_over: u64,
}

impl Classes {
    /// Those of `block` without its first `skip` bytes. `numeric` is one if the byte before those is
    /// [`NUMERIC`], and is left saying that of the last byte.
    #[inline(always)]
    pub(super) fn of<V: Vector>(isa: V, block: V::Block, skip: u32, numeric: &mut u64) -> Self {
        let numerics = isa.within(block, *NUMERIC.start(), *NUMERIC.end()) >> skip;
        let after_numeric = numerics << 1 | core::mem::replace(numeric, numerics >> 63);
        let digits = isa.within(block, b'0', b'9') >> skip;
        let spaces = isa.whitespace(block) >> skip;
        Self {
            quotes: isa.equal(block, b'"') >> skip,
            backslashes: isa.equal(block, b'\\') >> skip,
            controls: isa.within(block, 0, 0x1F) >> skip,
            passed_over: (digits & after_numeric) | (spaces & !after_numeric),
        }
    }
}

/// Operations on one block.
///
/// An implementing type has no fields, and can only be constructed on a CPU that has every feature
/// its methods use. Holding a value is what makes the methods safe to call. They are all
/// `#[inline(always)]`, so that they are compiled with the features of the kernel that calls them.
pub(super) trait Vector: Copy {
    type Block: Copy;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block;

    /// The bytes that equal `byte`.
    fn equal(self, block: Self::Block, byte: u8) -> u64;

    /// The bytes in `low..=high`. Both bounds are ASCII.
    fn within(self, block: Self::Block, low: u8, high: u8) -> u64;

    /// Space, tab, line feed and carriage return.
    fn whitespace(self, block: Self::Block) -> u64;

    /// [`Classes::of`] the block after the first of `bytes`. An instruction set may go by that byte,
    /// and ignore `numeric`.
    #[inline(always)]
    fn classes(self, [_, bytes @ ..]: &[u8; BLOCK + 1], numeric: &mut u64) -> Classes {
        Classes::of(self, self.load(bytes), 0, numeric)
    }

    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block;

    fn is_ascii(self, block: Self::Block) -> bool;

    /// Sets each bit to the parity of the bits up to and including it.
    #[inline(always)]
    fn prefix_xor(self, mut bits: u64) -> u64 {
        bits ^= bits << 1;
        bits ^= bits << 2;
        bits ^= bits << 4;
        bits ^= bits << 8;
        bits ^= bits << 16;
        bits ^ bits << 32
    }

    /// For each set bit of `mask`, in order, writes that byte to `kinds` and its position plus
    /// `base` to `positions`. Returns how many there are. `block` was loaded from `bytes`.
    ///
    /// `dense` says that most blocks have many tokens, so that a short cut for few would only be
    /// mispredicted.
    ///
    /// # Safety
    /// Both pointers must be valid for `BLOCK` writes, however few bits are set.
    #[inline(always)]
    unsafe fn compress(
        self,
        _block: Self::Block,
        bytes: &[u8; BLOCK],
        mut mask: u64,
        base: u32,
        _dense: bool,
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

/// A table for a byte shuffle: each white-space character at the index of its low four bits.
/// No other entry equals a byte that selects it.
#[allow(dead_code, reason = "the portable backend has no shuffle")]
pub(super) const WHITESPACE_BY_NIBBLE: [u8; 16] =
    [b' ', 0, 0, 0, 0, 0, 0, 0, 0, b'\t', b'\n', 0, 0, b'\r', 0, 0];

/// For each 8-bit mask, the indices of its set bits, one in each byte from the lowest.
#[allow(dead_code, reason = "the portable backend has no shuffle")]
pub(super) static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut bit = 8;
        while bit > 0 {
            bit -= 1;
            if mask >> bit & 1 == 1 {
                table[mask] = table[mask] << 8 | bit;
            }
        }
        mask += 1;
    }
    table
};
