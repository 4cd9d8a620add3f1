//! Plain 64-bit words, for any CPU.
//!
//! A block is transposed into eight words, each with one bit of all 64 bytes. A class of bytes is
//! then a Boolean formula over those words, and its result is already a mask.

use super::vector::{BLOCK, Context, NUMERIC, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Swaps the `mask << shift` bits of each word with the `mask` bits of the word `distance` on.
#[inline(always)]
fn exchange(words: &mut [u64; 8], distance: usize, shift: u32, mask: u64) {
    for low in 0..8 {
        if low & distance == 0 {
            let difference = (words[low] >> shift ^ words[low + distance]) & mask;
            words[low + distance] ^= difference;
            words[low] ^= difference << shift;
        }
    }
}

impl Vector for Portable {
    /// Word `n` holds bit `n` of every byte.
    type Block = [u64; 8];

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> [u64; 8] {
        let (eights, _) = bytes.as_chunks();
        let mut words = core::array::from_fn(|at| u64::from_le_bytes(eights[at]));
        // First word `n` gets bytes `n`, `n + 8` and so on; then it gets bit `n` of each byte.
        exchange(&mut words, 4, 32, 0x0000_0000_FFFF_FFFF);
        exchange(&mut words, 2, 16, 0x0000_FFFF_0000_FFFF);
        exchange(&mut words, 1, 8, 0x00FF_00FF_00FF_00FF);
        exchange(&mut words, 4, 4, 0x0F0F_0F0F_0F0F_0F0F);
        exchange(&mut words, 2, 2, 0x3333_3333_3333_3333);
        exchange(&mut words, 1, 1, 0x5555_5555_5555_5555);
        words
    }

    #[inline(always)]
    fn equal(self, block: [u64; 8], byte: u8) -> u64 {
        let mut equal = !0;
        for bit in (0..8).rev() {
            equal &= if byte >> bit & 1 == 1 { block[bit] } else { !block[bit] };
        }
        equal
    }

    #[inline(always)]
    fn within(self, block: [u64; 8], low: u8, high: u8) -> u64 {
        let (mut at_least, mut at_most) = (!0, !0);
        for (bit, set) in block.into_iter().enumerate() {
            at_least = if low >> bit & 1 == 1 { set & at_least } else { set | at_least };
            at_most = if high >> bit & 1 == 1 { !set | at_most } else { !set & at_most };
        }
        at_least & at_most
    }

    #[inline(always)]
    fn high(self, block: [u64; 8]) -> u64 {
        block[7]
    }
}

impl Portable {
    #[inline(always)]
    fn numeric(self, block: [u64; 8]) -> u64 {
        self.within(block, *NUMERIC.start(), *NUMERIC.end())
    }

    /// `numeric` is one if the byte before the block is, else zero.
    #[inline(always)]
    fn passed_over_after(self, numeric: u64, block: [u64; 8]) -> u64 {
        let after_numeric = self.numeric(block) << 1 | numeric;
        let spaces = self.equal(block, b' ') | self.within(block, 9, 10) | self.equal(block, b'\r');
        (self.within(block, b'0', b'9') & after_numeric) | (spaces & !after_numeric)
    }
}

impl Context for Portable {
    #[inline(always)]
    fn passed_over(self, previous: [u64; 8], block: [u64; 8]) -> u64 {
        self.passed_over_after(self.numeric(previous) >> 63, block)
    }

    #[inline(always)]
    fn passed_over_in(self, bytes: &[u8; BLOCK + 1], block: [u64; 8], _: bool) -> u64 {
        self.passed_over_after(NUMERIC.contains(&bytes[0]).into(), block)
    }

    #[inline(always)]
    fn continues_utf8(self, previous: [u64; 8], block: [u64; 8]) -> bool {
        // The bytes that come this far after one in `low..=high`. Here `within` takes any bounds.
        macro_rules! after {
            ($distance:literal, $low:literal..=$high:literal) => {
                (self.within(block, $low, $high) << $distance
                    | self.within(previous, $low, $high) >> (64 - $distance))
            };
        }
        let called_for = after!(1, 0xC0..=0xFF) | after!(2, 0xE0..=0xFF) | after!(3, 0xF0..=0xFF);
        // Of continuation bytes, those from A0 and those from 90.
        let (from_a0, from_90) = (block[5], block[5] | block[4]);
        let faults = (called_for ^ self.within(block, 0x80, 0xBF))
            | self.within(block, 0xC0, 0xC1)
            | self.within(block, 0xF5, 0xFF)
            | (after!(1, 0xE0..=0xE0) & !from_a0)
            | (after!(1, 0xED..=0xED) & from_a0)
            | (after!(1, 0xF0..=0xF0) & !from_90)
            | (after!(1, 0xF4..=0xF4) & from_90);
        faults == 0
    }

    #[inline(always)]
    unsafe fn escape_short(self, _: [u64; 8], _: u64, _: *mut u8) -> bool {
        false
    }
}
