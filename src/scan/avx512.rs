//! AVX-512 with VBMI2: Intel from Ice Lake, AMD from Zen 4.

use core::arch::x86_64::*;

use super::vector::{BLOCK, Vector, WHITESPACE_BY_NIBBLE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Avx512(());

// The list includes what the compiler takes `avx512f` to imply.
super::backend::x86_kernels!(Avx512:
    "avx512f", "avx512bw", "avx512vbmi", "avx512vbmi2", "avx2", "avx", "fma", "f16c", "sse4.2",
    "sse4.1", "ssse3", "sse3", "bmi1", "bmi2", "popcnt", "pclmulqdq"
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
    fn whitespace(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512BW, and the table is as long as the load.
        unsafe {
            let table = _mm_loadu_si128(WHITESPACE_BY_NIBBLE.as_ptr().cast());
            _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(table), block), block)
        }
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512F.
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn is_ascii(self, block: __m512i) -> bool {
        // SAFETY: `self` proves AVX-512BW.
        unsafe { _mm512_movepi8_mask(block) == 0 }
    }

    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe { super::avx2::carryless_prefix_xor(bits) }
    }

    #[inline(always)]
    unsafe fn compress(
        self,
        block: __m512i,
        _bytes: &[u8; BLOCK],
        mask: u64,
        base: u32,
        dense: bool,
        (kinds, positions): (*mut u8, *mut u32),
    ) -> usize {
        let count = mask.count_ones() as usize;
        // SAFETY: `self` proves AVX, AVX-512F, VBMI and VBMI2. The stores cover `BLOCK` kinds and at most
        // `BLOCK` positions, which the caller guarantees.
        unsafe {
            // Merging into the source avoids a false dependency that zero-masking has on Zen.
            let indices = self.load(&INDICES);
            let indices = _mm512_mask_compress_epi8(indices, mask, indices);
            let bytes = _mm512_permutexvar_epi8(indices, block);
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
            if count >= if dense { 0 } else { 17 } {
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
