//! AVX2: Intel from Haswell, AMD from Zen.

use core::arch::x86_64::*;

use super::vector::{BLOCK, SET_BITS, Vector, WHITESPACE_BY_NIBBLE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Avx2(());

// The list includes what the compiler takes `avx2` to imply.
super::backend::x86_kernels!(Avx2:
    "avx2", "avx", "sse4.2", "sse4.1", "ssse3", "sse3", "bmi1", "bmi2", "popcnt", "pclmulqdq"
);

/// A carry-less product with all ones is the running parity.
///
/// # Safety
/// The CPU must have PCLMULQDQ.
#[inline(always)]
pub(super) unsafe fn carryless_prefix_xor(bits: u64) -> u64 {
    // SAFETY: the caller guarantees the feature.
    unsafe {
        let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(bits as i64), _mm_set1_epi8(-1));
        _mm_cvtsi128_si64(product) as u64
    }
}

impl Avx2 {
    /// The top bit of each byte.
    #[inline(always)]
    fn mask(self, low: __m256i, high: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }
}

impl Vector for Avx2 {
    type Block = [__m256i; 2];

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block {
        let halves = bytes.as_ptr().cast::<__m256i>();
        // SAFETY: `self` proves AVX, and the array is as long as the two loads.
        unsafe { [_mm256_loadu_si256(halves), _mm256_loadu_si256(halves.add(1))] }
    }

    #[inline(always)]
    fn equal(self, [low, high]: Self::Block, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            self.mask(_mm256_cmpeq_epi8(low, byte), _mm256_cmpeq_epi8(high, byte))
        }
    }

    #[inline(always)]
    fn within(self, block: Self::Block, low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // Moves the range to the top of the signed bytes, where one comparison finds it.
            let shift = _mm256_set1_epi8((127 - high) as i8);
            let below = _mm256_set1_epi8((126 - (high - low)) as i8);
            self.mask(
                _mm256_cmpgt_epi8(_mm256_add_epi8(block[0], shift), below),
                _mm256_cmpgt_epi8(_mm256_add_epi8(block[1], shift), below),
            )
        }
    }

    #[inline(always)]
    fn whitespace(self, [low, high]: Self::Block) -> u64 {
        // SAFETY: `self` proves AVX2, and the table is as long as the load.
        unsafe {
            let table = _mm_loadu_si128(WHITESPACE_BY_NIBBLE.as_ptr().cast());
            let table = _mm256_broadcastsi128_si256(table);
            self.mask(
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, low), low),
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, high), high),
            )
        }
    }

    #[inline(always)]
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn is_ascii(self, [low, high]: Self::Block) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(_mm256_or_si256(low, high)) == 0 }
    }

    #[inline(always)]
    fn prefix_xor(self, bits: u64) -> u64 {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe { carryless_prefix_xor(bits) }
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
        let total = mask.count_ones() as usize;
        if total <= 8 {
            let mut rest = mask;
            let mut four = |from: usize| {
                for index in from..from + 4 {
                    // With no bit left, this writes a token that the count leaves out.
                    let at = rest.trailing_zeros() % 64;
                    rest &= rest.wrapping_sub(1);
                    // SAFETY: `index` is below 8.
                    unsafe {
                        kinds.add(index).write(bytes[at as usize]);
                        positions.add(index).write(base.wrapping_add(at));
                    }
                }
            };
            if total != 0 {
                four(0);
                if total > 4 {
                    four(4);
                }
            }
            return total;
        }
        let mut count = 0;
        // SAFETY: `self` proves AVX2. Each round reads its own eight of `bytes`, and stores eight
        // entries at `count`, which is at most `8 * group`: within the caller's `BLOCK`.
        unsafe {
            let mut base = _mm256_set1_epi32(base as i32);
            for group in 0..8 {
                let bits = (mask >> (8 * group)) as u8;
                let indices = _mm_cvtsi64_si128(SET_BITS[usize::from(bits)] as i64);
                let eight = _mm_loadl_epi64(bytes.as_ptr().add(8 * group).cast());
                _mm_storel_epi64(kinds.add(count).cast(), _mm_shuffle_epi8(eight, indices));
                let wide = _mm256_add_epi32(_mm256_cvtepu8_epi32(indices), base);
                _mm256_storeu_si256(positions.add(count).cast(), wide);
                base = _mm256_add_epi32(base, _mm256_set1_epi32(8));
                count += bits.count_ones() as usize;
            }
        }
        count
    }
}
