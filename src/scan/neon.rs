//! NEON. This file is only compiled for targets on which every CPU has it.

use core::arch::aarch64::*;

use super::vector::{BLOCK, SET_BITS, Vector, WHITESPACE_BY_NIBBLE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Neon;

/// Applies a comparison to each quarter of a block, and gathers one bit from each result byte.
macro_rules! mask {
    ($block:expr, |$lane:ident| $compare:expr) => {{
        let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let [a, b, c, d] = $block.map(|$lane| vandq_u8($compare, weights));
        let sums = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
    }};
}

impl Vector for Neon {
    type Block = [uint8x16_t; 4];

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block {
        // SAFETY: the target has NEON, and the array is as long as the load.
        let quarters = unsafe { vld1q_u8_x4(bytes.as_ptr()) };
        [quarters.0, quarters.1, quarters.2, quarters.3]
    }

    #[inline(always)]
    fn equal(self, block: Self::Block, byte: u8) -> u64 {
        // SAFETY: the target has NEON.
        unsafe { mask!(block, |lane| vceqq_u8(lane, vdupq_n_u8(byte))) }
    }

    #[inline(always)]
    fn within(self, block: Self::Block, low: u8, high: u8) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            mask!(block, |lane| vcleq_u8(vsubq_u8(lane, vdupq_n_u8(low)), vdupq_n_u8(high - low)))
        }
    }

    #[inline(always)]
    fn whitespace(self, block: Self::Block) -> u64 {
        // SAFETY: the target has NEON, and the table is as long as the load.
        unsafe {
            let (table, nibble) = (vld1q_u8(WHITESPACE_BY_NIBBLE.as_ptr()), vdupq_n_u8(15));
            mask!(block, |lane| vceqq_u8(vqtbl1q_u8(table, vandq_u8(lane, nibble)), lane))
        }
    }

    #[inline(always)]
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block {
        // SAFETY: the target has NEON.
        core::array::from_fn(|quarter| unsafe { vorrq_u8(a[quarter], b[quarter]) })
    }

    #[inline(always)]
    fn is_ascii(self, [a, b, c, d]: Self::Block) -> bool {
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_u8(vorrq_u8(vorrq_u8(a, b), vorrq_u8(c, d))) < 0x80 }
    }

    #[inline(always)]
    unsafe fn compress(
        self,
        _block: Self::Block,
        bytes: &[u8; BLOCK],
        mask: u64,
        base: u32,
        _dense: bool,
        (kinds, positions): (*mut u8, *mut u32),
    ) -> usize {
        if mask == 0 {
            return 0;
        }
        // SAFETY: the target has NEON. Each round reads its own eight of `bytes`, and stores eight
        // entries at `count`, which is at most `8 * group`: within the caller's `BLOCK`.
        unsafe {
            let counts = vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(mask))));
            let mut base = vdupq_n_u32(base);
            let mut count = 0;
            for group in 0..8 {
                let indices = vcreate_u8(SET_BITS[usize::from((mask >> (8 * group)) as u8)]);
                let eight = vld1_u8(bytes.as_ptr().add(8 * group));
                vst1_u8(kinds.add(count), vtbl1_u8(eight, indices));
                let wide = vmovl_u8(indices);
                vst1q_u32(positions.add(count), vaddw_u16(base, vget_low_u16(wide)));
                vst1q_u32(positions.add(count + 4), vaddw_high_u16(base, wide));
                base = vaddq_u32(base, vdupq_n_u32(8));
                count += usize::from((counts >> (8 * group)) as u8);
            }
            count
        }
    }
}
