//! AVX-512 with VBMI2: Intel from Ice Lake, AMD from Zen 4.

use core::arch::x86_64::*;

use super::lanes::{DIGITS, Lanes, SPACES};
use super::vector::{BLOCK, EVEN, NUMERIC, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Avx512(());

// The list includes what the compiler takes `avx512f` to imply.
super::kernels::kernels!(Avx512, is_x86_feature_detected:
    "avx512f", "avx512bw", "avx512vbmi", "avx512vbmi2", "avx2", "avx", "fma", "f16c", "sse4.2",
    "sse4.1", "ssse3", "sse3", "bmi1", "bmi2", "popcnt"
);

const INDICES: [u8; BLOCK] = {
    let mut indices = [0; BLOCK];
    let mut at = 0;
    while at < BLOCK {
        indices[at] = at as u8;
        at += 1;
    }
    indices
};

impl Vector for Avx512 {
    type Block = __m512i;

    const FEW: u8 = 16;
    const SPARSE: usize = 5;

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> __m512i {
        // SAFETY: `self` proves AVX-512F, and the array is as long as the load.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn equal(self, block: __m512i, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX-512BW.
        unsafe { _mm512_cmpeq_epi8_mask(block, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn within(self, block: __m512i, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves AVX-512BW.
        unsafe {
            let above = _mm512_sub_epi8(block, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(above, _mm512_set1_epi8((high - low) as i8))
        }
    }

    #[inline(always)]
    fn padded(self, bytes: &[u8]) -> [u8; BLOCK] {
        // SAFETY: `self` proves the features. The load reads only what its mask names, which is within
        // `bytes`, and any 64 bytes are an array.
        unsafe {
            let mask = _bzhi_u64(u64::MAX, bytes.len() as u32 % BLOCK as u32);
            core::mem::transmute(_mm512_maskz_loadu_epi8(mask, bytes.as_ptr().cast()))
        }
    }

    #[inline(always)]
    fn high(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movepi8_mask(block) }
    }

    #[inline(always)]
    fn any_unusual(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmplt_epi8_mask(self.xor(block, self.splat(b'\\')), self.splat(1)) }
    }

    #[inline(always)]
    fn any_but_printable(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmplt_epi8_mask(block, self.splat(b' ')) | self.equal(block, b'\\') }
    }

    #[inline(always)]
    fn quotes_or_controls(self, block: __m512i) -> u64 {
        // This swaps the quote with the space, and keeps the controls among themselves.
        self.within(self.xor(block, self.splat(2)), 0, 0x20)
    }

    #[inline(always)]
    fn any_but_text(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmplt_epi8_mask(self.xor(block, self.splat(2)), self.splat(0x21)) }
    }

    /// Subtracting each opening quote from its closing one leaves the ones between them.
    #[inline(always)]
    fn in_strings(self, quotes: u64, inside: u64) -> u64 {
        // SAFETY: `self` proves BMI2.
        let opening = unsafe { _pdep_u64(EVEN ^ inside, quotes) };
        (quotes ^ opening).wrapping_sub(opening).wrapping_add(inside)
    }

    #[inline(always)]
    unsafe fn compress(
        self,
        bytes: &[u8; BLOCK],
        mask: u64,
        base: u32,
        few: usize,
        (kinds, positions): (*mut u8, *mut u32),
    ) -> usize {
        let count = mask.count_ones() as usize;
        // SAFETY: `self` proves AVX, AVX-512F, VBMI and VBMI2. The stores cover `BLOCK` kinds and at most
        // `BLOCK` positions, which the caller guarantees.
        unsafe {
            // Merging into the source avoids a false dependency that zero-masking has on Zen.
            let indices = self.load(&INDICES);
            let indices = _mm512_mask_compress_epi8(indices, mask, indices);
            let bytes = _mm512_permutexvar_epi8(indices, self.load(bytes));
            let base = _mm512_set1_epi32(base as i32);
            macro_rules! store_sixteen {
                ($lane:literal) => {
                    let wide = _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32::<$lane>(indices));
                    let to = positions.add(16 * $lane).cast();
                    _mm512_storeu_si512(to, _mm512_add_epi32(wide, base));
                };
            }
            _mm256_storeu_si256(kinds.cast(), _mm512_castsi512_si256(bytes));
            store_sixteen!(0);
            if count > few {
                store_sixteen!(1);
                if count > 32 {
                    _mm512_storeu_si512(kinds.cast(), bytes);
                    store_sixteen!(2);
                    store_sixteen!(3);
                }
            }
        }
        count
    }
}

impl Avx512 {
    #[inline(always)]
    fn table(self, table: &[u8; 16]) -> __m512i {
        // SAFETY: `self` proves the features, and the table is as long as the load.
        unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast())) }
    }
}

impl Lanes for Avx512 {
    const PACKS_CHEAPLY: bool = true;

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_add_epi8(a, b) }
    }

    #[inline(always)]
    fn subtract(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_subs_epu8(a, b) }
    }

    #[inline(always)]
    fn shift_right(self, block: __m512i, bits: u8) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            self.and(
                _mm512_srl_epi16(block, _mm_cvtsi32_si128(bits.into())),
                self.splat(0xFF >> bits),
            )
        }
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_shuffle_epi8(self.table(table), indices) }
    }

    #[inline(always)]
    fn behind(self, previous: __m512i, block: __m512i) -> [__m512i; 3] {
        // SAFETY: `self` proves the features.
        unsafe {
            let before = _mm512_alignr_epi64::<6>(block, previous);
            [
                _mm512_alignr_epi8::<15>(block, before),
                _mm512_alignr_epi8::<14>(block, before),
                _mm512_alignr_epi8::<13>(block, before),
            ]
        }
    }

    #[inline(always)]
    fn select(self, mask: u64, chosen: __m512i, others: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_mov_epi8(others, mask, chosen) }
    }

    #[inline(always)]
    fn same(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn is_zero(self, block: __m512i) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_test_epi32_mask(block, block) == 0 }
    }

    #[inline(always)]
    fn digits_or_spaces(self, behind: __m512i, block: __m512i, controls: bool) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let numeric = self.within(behind, *NUMERIC.start(), *NUMERIC.end());
            let spaces = if controls { self.look_up(SPACES, block) } else { self.splat(b' ') };
            self.same(_mm512_mask_shuffle_epi8(spaces, numeric, self.table(DIGITS), block), block)
        }
    }

    #[inline(always)]
    unsafe fn pack(self, block: __m512i, mask: u64, out: *mut u8) {
        // SAFETY: `self` proves the features, and the caller that there is room for a block.
        unsafe { self.store(_mm512_mask_compress_epi8(block, mask, block), out) }
    }

    #[inline(always)]
    unsafe fn spread(self, block: __m512i, mask: u64, mut out: *mut u8) {
        // SAFETY: `self` proves the features. Each half writes a block, and moves on by at most that.
        unsafe {
            for (half, mask) in [
                (_mm512_castsi512_si256(block), mask as u32),
                (_mm512_extracti64x4_epi64::<1>(block), (mask >> 32) as u32),
            ] {
                let pairs = _mm512_slli_epi16::<8>(_mm512_cvtepu8_epi16(half));
                let pairs = self.or(pairs, _mm512_set1_epi16(b'\\'.into()));
                self.pack(pairs, _pdep_u64(mask.into(), EVEN) | !EVEN, out);
                out = out.add(BLOCK / 2 + mask.count_ones() as usize);
            }
        }
    }
}
