//! NEON. This file is only compiled for targets on which every CPU has it.

use core::arch::aarch64::*;

use super::lanes::{DIGITS, LANE_BITS, LANE_BYTES, Lanes, SET_BITS, SPACES, SPREADS};
use super::vector::{BLOCK, NUMERIC, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Neon(());

super::kernels::kernels!(Neon, is_aarch64_feature_detected: "neon");

/// An expression of NEON instructions on registers, for each quarter of the named blocks.
macro_rules! each {
    (|$($block:ident),+| $value:expr) => {
        // SAFETY: the target has NEON.
        unsafe { [
            each!(0, $($block),+; $value),
            each!(1, $($block),+; $value),
            each!(2, $($block),+; $value),
            each!(3, $($block),+; $value),
        ] }
    };
    ($quarter:literal, $($block:ident),+; $value:expr) => {{
        $(let $block = $block[$quarter];)+
        $value
    }};
}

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
    fn high(self, block: Self::Block) -> u64 {
        // SAFETY: the target has NEON.
        unsafe { mask!(block, |lane| vcgeq_u8(lane, vdupq_n_u8(0x80))) }
    }

    /// A mask is costly to make, so the quarters are merged first.
    #[inline(always)]
    fn any_unusual(self, block: Self::Block) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            let [a, b, c, d] = block.map(|lane| vorrq_u8(lane, vceqq_u8(lane, vdupq_n_u8(b'\\'))));
            (vmaxvq_u8(vorrq_u8(vorrq_u8(a, b), vorrq_u8(c, d))) & 0x80).into()
        }
    }

    #[inline(always)]
    unsafe fn compress(
        self,
        bytes: &[u8; BLOCK],
        mask: u64,
        base: u32,
        _few: usize,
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

impl Lanes for Neon {
    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Block {
        // SAFETY: the target has NEON.
        unsafe { [vdupq_n_u8(byte); 4] }
    }

    #[inline(always)]
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block {
        each!(|a, b| vandq_u8(a, b))
    }

    #[inline(always)]
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block {
        each!(|a, b| vorrq_u8(a, b))
    }

    #[inline(always)]
    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block {
        each!(|a, b| veorq_u8(a, b))
    }

    #[inline(always)]
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block {
        each!(|a, b| vaddq_u8(a, b))
    }

    #[inline(always)]
    fn subtract(self, a: Self::Block, b: Self::Block) -> Self::Block {
        each!(|a, b| vqsubq_u8(a, b))
    }

    #[inline(always)]
    fn shift_right(self, block: Self::Block, bits: u8) -> Self::Block {
        each!(|block| vshlq_u8(block, vdupq_n_s8(-(bits as i8))))
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: Self::Block) -> Self::Block {
        // SAFETY: the target has NEON, and the table is as long as the load.
        let table = unsafe { vld1q_u8(table.as_ptr()) };
        each!(|indices| vqtbl1q_u8(table, indices))
    }

    #[inline(always)]
    fn behind(self, previous: Self::Block, block: Self::Block) -> [Self::Block; 3] {
        let before = [previous[3], block[0], block[1], block[2]];
        [
            each!(|before, block| vextq_u8::<15>(before, block)),
            each!(|before, block| vextq_u8::<14>(before, block)),
            each!(|before, block| vextq_u8::<13>(before, block)),
        ]
    }

    #[inline(always)]
    fn select(self, mask: u64, chosen: Self::Block, others: Self::Block) -> Self::Block {
        // Each lane takes its byte of the mask, and tests its bit of that.
        let spread = self.look_up(&u128::from(mask).to_le_bytes(), self.load(&LANE_BYTES));
        let bits = self.load(&LANE_BITS);
        each!(|spread, bits, chosen, others| vbslq_u8(vtstq_u8(spread, bits), chosen, others))
    }

    #[inline(always)]
    fn same(self, a: Self::Block, b: Self::Block) -> u64 {
        self.equal(self.xor(a, b), 0)
    }

    #[inline(always)]
    fn is_zero(self, [a, b, c, d]: Self::Block) -> bool {
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_u8(vorrq_u8(vorrq_u8(a, b), vorrq_u8(c, d))) == 0 }
    }

    #[inline(always)]
    fn digits_or_spaces(self, behind: Self::Block, block: Self::Block, _: bool) -> u64 {
        let (low, span) = (*NUMERIC.start(), NUMERIC.end() - NUMERIC.start());
        let numeric = each!(|behind| vcleq_u8(vsubq_u8(behind, vdupq_n_u8(low)), vdupq_n_u8(span)));
        let nibbles = self.low_nibbles(block);
        let (digits, spaces) = (self.look_up(DIGITS, nibbles), self.look_up(SPACES, nibbles));
        self.same(each!(|numeric, digits, spaces| vbslq_u8(numeric, digits, spaces)), block)
    }

    #[inline(always)]
    unsafe fn pack(self, block: Self::Block, mut mask: u64, mut out: *mut u8) {
        // SAFETY: the target has NEON. Each eighth writes eight bytes, and moves on by at most that.
        unsafe {
            for quarter in block {
                for eight in [vget_low_u8(quarter), vget_high_u8(quarter)] {
                    vst1_u8(out, vtbl1_u8(eight, vcreate_u8(SET_BITS[usize::from(mask as u8)])));
                    out = out.add((mask as u8).count_ones() as usize);
                    mask >>= 8;
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn spread(self, block: Self::Block, mut mask: u64, mut out: *mut u8) {
        // SAFETY: the target has NEON. Each eighth writes 16 bytes, and moves on by at most that.
        unsafe {
            for quarter in block {
                for eight in [vget_low_u8(quarter), vget_high_u8(quarter)] {
                    let indices = vld1q_u8(SPREADS[usize::from(mask as u8)].as_ptr());
                    vst1q_u8(out, vqtbl1q_u8(vcombine_u8(eight, vdup_n_u8(b'\\')), indices));
                    out = out.add(8 + (mask as u8).count_ones() as usize);
                    mask >>= 8;
                }
            }
        }
    }
}
