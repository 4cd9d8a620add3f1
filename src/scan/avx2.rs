//! AVX2: Intel from Haswell, AMD from Zen.

use core::arch::x86_64::*;

use super::vector::{BLOCK, Classes, NUMERIC, SET_BITS, Vector, WHITESPACE_BY_NIBBLE};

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

/// For each 8-bit mask, the indices of its set bits.
#[repr(C, align(64))]
struct Indices {
    low: [u64; 256],
    /// The indices plus eight, between zeros, so that a load of 16 bytes can put them at any place.
    high: [[u64; 2]; 257],
}

/// It is one constant, so that one register reaches all of it, and with no load.
const INDICES: &Indices = &{
    let mut high = [[0; 2]; 257];
    let mut mask = 1usize;
    while mask < 256 {
        high[mask][1] = SET_BITS[mask] | 0x0808_0808_0808_0808 >> (64 - 8 * mask.count_ones());
        mask += 1;
    }
    Indices { low: SET_BITS, high }
};

type Halves = [__m256i; 2];

impl Avx2 {
    /// The top bit of each byte.
    #[inline(always)]
    fn mask(self, [low, high]: Halves) -> u64 {
        // SAFETY: `self` proves AVX2.
        let (low, high) = unsafe { (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)) };
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    #[inline(always)]
    fn is_equal(self, [low, high]: Halves, byte: u8) -> Halves {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let byte = _mm256_set1_epi8(byte as i8);
            [_mm256_cmpeq_epi8(low, byte), _mm256_cmpeq_epi8(high, byte)]
        }
    }

    #[inline(always)]
    fn is_within(self, block: Halves, low: u8, high: u8) -> Halves {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // Moves the range to the top of the signed bytes, where one comparison finds it.
            let shift = _mm256_set1_epi8((127 - high) as i8);
            let below = _mm256_set1_epi8((126 - (high - low)) as i8);
            [
                _mm256_cmpgt_epi8(_mm256_add_epi8(block[0], shift), below),
                _mm256_cmpgt_epi8(_mm256_add_epi8(block[1], shift), below),
            ]
        }
    }

    #[inline(always)]
    fn is_whitespace(self, [low, high]: Halves) -> Halves {
        // SAFETY: `self` proves AVX2, and the table is as long as the load.
        unsafe {
            let table = _mm_loadu_si128(WHITESPACE_BY_NIBBLE.as_ptr().cast());
            let table = _mm256_broadcastsi128_si256(table);
            [
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, low), low),
                _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, high), high),
            ]
        }
    }
}

impl Vector for Avx2 {
    type Block = Halves;

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Halves {
        let halves = bytes.as_ptr().cast::<__m256i>();
        // SAFETY: `self` proves AVX, and the array is as long as the two loads.
        unsafe { [_mm256_loadu_si256(halves), _mm256_loadu_si256(halves.add(1))] }
    }

    #[inline(always)]
    fn equal(self, block: Halves, byte: u8) -> u64 {
        self.mask(self.is_equal(block, byte))
    }

    #[inline(always)]
    fn within(self, block: Halves, low: u8, high: u8) -> u64 {
        self.mask(self.is_within(block, low, high))
    }

    #[inline(always)]
    fn whitespace(self, block: Halves) -> u64 {
        self.mask(self.is_whitespace(block))
    }

    /// A mask is costly to make, so three classes are merged first.
    #[inline(always)]
    fn classes(self, bytes: &[u8; BLOCK + 1], _: &mut u64) -> Classes {
        let ([behind @ .., _], [_, bytes @ ..]) = (bytes, bytes);
        let (behind, block) = (self.load(behind), self.load(bytes));
        let (quotes, backslashes) = (self.equal(block, b'"'), self.equal(block, b'\\'));
        let controls = self.within(block, 0, 0x1F);
        let after_numeric = self.is_within(behind, *NUMERIC.start(), *NUMERIC.end());
        let (digits, spaces) = (self.is_within(block, b'0', b'9'), self.is_whitespace(block));
        // SAFETY: `self` proves AVX2.
        let passed_over = self.mask(unsafe {
            [
                _mm256_blendv_epi8(spaces[0], digits[0], after_numeric[0]),
                _mm256_blendv_epi8(spaces[1], digits[1], after_numeric[1]),
            ]
        });
        Classes { quotes, backslashes, controls, passed_over }
    }

    #[inline(always)]
    fn or(self, a: Halves, b: Halves) -> Halves {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn is_ascii(self, [low, high]: Halves) -> bool {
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
        _block: Halves,
        bytes: &[u8; BLOCK],
        mask: u64,
        base: u32,
        _dense: bool,
        (kinds, positions): (*mut u8, *mut u32),
    ) -> usize {
        let total = mask.count_ones() as usize;
        if total <= 4 {
            if total != 0 {
                let mut rest = mask;
                for index in 0..4 {
                    // With no bit left, this writes a token that the count leaves out.
                    let at = (rest | 1 << 63).trailing_zeros();
                    rest &= rest.wrapping_sub(1);
                    // SAFETY: `index` is below 4. A plain write would be sound too, but the compiler
                    // would gather the four in a vector, which is slower.
                    unsafe {
                        kinds.add(index).write(bytes[at as usize]);
                        positions.add(index).write_volatile(base.wrapping_add(at));
                    }
                }
            }
            return total;
        }
        let mut count = 0;
        // SAFETY: `self` proves AVX2. Each round reads its own 16 of `bytes`, and 16 bytes of
        // `INDICES.high` from within one of its first 256 entries, which another follows. It stores 16
        // entries at `count`, which is at most `16 * quarter`: within the caller's `BLOCK`.
        unsafe {
            let mut base = _mm256_set1_epi32(base as i32);
            for quarter in 0..4 {
                let bits = (mask >> (16 * quarter)) as usize & 0xFFFF;
                let (low, high) = (bits & 0xFF, bits >> 8);
                let high = INDICES.high.as_ptr().add(high).byte_add(8);
                let indices = _mm_or_si128(
                    _mm_cvtsi64_si128(INDICES.low[low] as i64),
                    _mm_loadu_si128(high.byte_sub(low.count_ones() as usize).cast()),
                );
                let sixteen = _mm_loadu_si128(bytes.as_ptr().add(16 * quarter).cast());
                _mm_storeu_si128(kinds.add(count).cast(), _mm_shuffle_epi8(sixteen, indices));
                for (from, eight) in [(0, indices), (8, _mm_unpackhi_epi64(indices, indices))] {
                    let wide = _mm256_add_epi32(_mm256_cvtepu8_epi32(eight), base);
                    _mm256_storeu_si256(positions.add(count + from).cast(), wide);
                }
                base = _mm256_add_epi32(base, _mm256_set1_epi32(16));
                count += bits.count_ones() as usize;
            }
        }
        total
    }
}
