//! What a backend with vector registers supplies as well: arithmetic and shuffles on each byte.

use super::vector::{BLOCK, Context, Vector};

/// Operations on each byte of a block. They are safe to call for the same reason as those of
/// [`Vector`].
pub(super) trait Lanes: Vector {
    /// Whether `pack` costs less than a mispredicted branch around it.
    const PACKS_CHEAPLY: bool = false;

    fn splat(self, byte: u8) -> Self::Block;

    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block;

    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block;

    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// Wraps around.
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block;

    /// Stops at zero.
    fn subtract(self, a: Self::Block, b: Self::Block) -> Self::Block;

    fn shift_right(self, block: Self::Block, bits: u8) -> Self::Block;

    /// The entry of `table` that each byte names. The bytes are below 16.
    fn look_up(self, table: &[u8; 16], indices: Self::Block) -> Self::Block;

    /// For each byte, the one, two and three places before it, in a block that follows `previous`.
    fn behind(self, previous: Self::Block, block: Self::Block) -> [Self::Block; 3];

    /// The bytes of `chosen` that are in `mask`, and the rest of `others`.
    fn select(self, mask: u64, chosen: Self::Block, others: Self::Block) -> Self::Block;

    /// The bytes that are the same in both.
    fn same(self, a: Self::Block, b: Self::Block) -> u64;

    fn is_zero(self, block: Self::Block) -> bool;

    /// The digits whose byte in `behind` is [numeric](super::vector::NUMERIC), and the white space whose
    /// byte is not. `controls` is as for [`Context::passed_over_in`].
    fn digits_or_spaces(self, behind: Self::Block, block: Self::Block, controls: bool) -> u64;

    /// # Safety
    /// `out` must be valid for `BLOCK` writes.
    #[inline(always)]
    unsafe fn store(self, block: Self::Block, out: *mut u8) {
        const { assert!(size_of::<Self::Block>() == BLOCK) };
        // SAFETY: the caller's promise. The registers of a block hold its bytes in order.
        unsafe { out.cast::<Self::Block>().write_unaligned(block) }
    }

    /// Writes the bytes that are in `mask`, one after another.
    ///
    /// # Safety
    /// `out` must be valid for `BLOCK` writes.
    unsafe fn pack(self, block: Self::Block, mask: u64, out: *mut u8);

    /// Writes the bytes, with a backslash before each that is in `mask`.
    ///
    /// # Safety
    /// `out` must be valid for `2 * BLOCK` writes.
    unsafe fn spread(self, block: Self::Block, mask: u64, out: *mut u8);

    /// Not zero if UTF-8 rules out any byte of `block`, given those [`behind`](Self::behind) it.
    #[inline(always)]
    fn utf8_faults(self, behind: [Self::Block; 3], block: Self::Block) -> Self::Block {
        utf8_faults(self, behind, block)
    }

    /// The block that `bytes` starts with, with zeros for any that it lacks.
    #[inline(always)]
    fn load_start(self, bytes: &[u8]) -> Self::Block {
        match bytes.first_chunk() {
            Some(bytes) => self.load(bytes),
            None => self.load(&self.padded(bytes)),
        }
    }

    #[inline(always)]
    fn low_nibbles(self, block: Self::Block) -> Self::Block {
        self.and(block, self.splat(0x0F))
    }

    #[inline(always)]
    fn high_nibbles(self, block: Self::Block) -> Self::Block {
        self.shift_right(block, 4)
    }
}

impl<L: Lanes> Context for L {
    #[inline(always)]
    fn passed_over(self, previous: L::Block, block: L::Block) -> u64 {
        self.digits_or_spaces(self.behind(previous, block)[0], block, true)
    }

    #[inline(always)]
    fn passed_over_in(
        self,
        [behind @ .., _]: &[u8; BLOCK + 1],
        block: L::Block,
        controls: bool,
    ) -> u64 {
        self.digits_or_spaces(self.load(behind), block, controls)
    }

    #[inline(always)]
    fn continues_utf8(self, previous: L::Block, block: L::Block) -> bool {
        self.is_zero(self.utf8_faults(self.behind(previous, block), block))
    }

    #[inline(always)]
    unsafe fn escape_short(self, block: L::Block, mask: u64, out: *mut u8) -> bool {
        let lettered = self.within(block, 0x08, 0x0D) & !self.equal(block, 0x0B);
        if self.within(block, 0, 0x1F) & mask & !lettered != 0 {
            return false;
        }
        let letters = self.look_up(b"........btn.fr..", self.low_nibbles(block));
        // SAFETY: the caller's promise.
        unsafe { self.spread(self.select(lettered, letters, block), mask, out) };
        true
    }
}

/// The method of Keiser and Lemire. Three tables each say which faults one nibble of a pair of bytes
/// allows, and a fault is real if all three do.
#[inline(always)]
pub(super) fn utf8_faults<L: Lanes>(
    isa: L,
    [one, two, three]: [L::Block; 3],
    block: L::Block,
) -> L::Block {
    // The top bit marks a second continuation byte in a row, which is right exactly where a lead of three
    // or four bytes calls for it.
    let called_for = isa
        .or(isa.subtract(two, isa.splat(0xE0 - 0x80)), isa.subtract(three, isa.splat(0xF0 - 0x80)));
    let called_for = isa.and(called_for, isa.splat(0x80));
    let mut faults = isa.look_up(&const { faults_by(0) }, isa.high_nibbles(one));
    faults = isa.and(faults, isa.look_up(&const { faults_by(1) }, isa.low_nibbles(one)));
    faults = isa.and(faults, isa.look_up(&const { faults_by(2) }, isa.high_nibbles(block)));
    isa.xor(faults, called_for)
}

/// The pairs of bytes that UTF-8 rules out. Each is three sets of nibbles, with a bit for each nibble:
/// the high and the low one of the first byte, and the high one of the second.
const BAD_PAIRS: [[u16; 3]; 8] = {
    const ANY: u16 = 0xFFFF;
    const CONTINUATION: u16 = 0x0F00;
    [
        // A lead with no continuation, and a continuation after ASCII.
        [0xF000, ANY, !CONTINUATION],
        [0x00FF, ANY, CONTINUATION],
        // Too many bytes for the value: C0 and C1, then E0 before 80 to 9F.
        [1 << 0xC, 0b11, CONTINUATION],
        [1 << 0xE, 1, 0x0300],
        // A surrogate: ED before A0 to BF.
        [1 << 0xE, 1 << 0xD, 0x0C00],
        // Beyond Unicode: F4 and up before 90 to BF. Then F0, and F5 and up, before 80 to 8F.
        [1 << 0xF, 0xFFF0, 0x0E00],
        [1 << 0xF, 0xFFE1, 0x0100],
        [CONTINUATION, ANY, CONTINUATION],
    ]
};

/// For each value of one of the three nibbles, a bit for each of `BAD_PAIRS` that allows it.
const fn faults_by(nibble: usize) -> [u8; 16] {
    let mut table = [0; 16];
    let mut at = 0;
    while at < 16 * 8 {
        let (value, fault) = (at / 8, at % 8);
        table[value] |= ((BAD_PAIRS[fault][nibble] >> value & 1) as u8) << fault;
        at += 1;
    }
    table
}

/// Tables for a byte shuffle: each of these characters at the index of its low four bits. No other
/// entry equals a byte that selects it.
pub(super) const SPACES: &[u8; 16] = b" \0\0\0\0\0\0\0\0\t\n\0\0\r\0\0";
pub(super) const DIGITS: &[u8; 16] = b"0123456789\0\0\0\0\0\0";

/// For each byte of a block, which byte of a mask has its bit, and that bit.
pub(super) const LANE_BYTES: [u8; BLOCK] = LANES.0;
pub(super) const LANE_BITS: [u8; BLOCK] = LANES.1;

const LANES: ([u8; BLOCK], [u8; BLOCK]) = {
    let (mut bytes, mut bits, mut at) = ([0; BLOCK], [0; BLOCK], 0);
    while at < BLOCK {
        (bytes[at], bits[at]) = (at as u8 / 8, 1 << (at % 8));
        at += 1;
    }
    (bytes, bits)
};

/// For each 8-bit mask, the indices of its set bits, one in each byte from the lowest.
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

/// For each 8-bit mask, a shuffle of eight bytes that puts the ninth before each that is in the mask.
pub(super) static SPREADS: [[u8; 16]; 256] = {
    let mut table = [[8; 16]; 256];
    let mut at = 0;
    while at < 256 * 8 {
        let (mask, byte) = (at / 8, at % 8);
        table[mask][byte + (mask & ((2 << byte) - 1)).count_ones() as usize] = byte as u8;
        at += 1;
    }
    table
};
