//! Plain 64-bit words, for any CPU.
//!
//! A block is transposed into eight words, each with one bit of all 64 bytes. A class of bytes is
//! then a Boolean formula over those words, and its result is already a mask.

use super::vector::{BLOCK, Vector};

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
    fn whitespace(self, block: [u64; 8]) -> u64 {
        self.equal(block, b' ')
            | self.equal(block, b'\t')
            | self.equal(block, b'\n')
            | self.equal(block, b'\r')
    }

    #[inline(always)]
    fn or(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        core::array::from_fn(|bit| a[bit] | b[bit])
    }

    #[inline(always)]
    fn is_ascii(self, block: [u64; 8]) -> bool {
        block[7] == 0
    }
}
