//! AVX2: Intel from Haswell, AMD from Zen.

use core::arch::x86_64::*;

use super::lanes::{DIGITS, LANE_BITS, LANE_BYTES, Lanes, SET_BITS, SPACES, SPREADS, utf8_faults};
use super::vector::{BLOCK, NUMERIC, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Avx2(());

// The list includes what the compiler takes `avx2` to imply.
super::kernels::kernels!(Avx2, is_x86_feature_detected:
    "avx2", "avx", "sse4.2", "sse4.1", "ssse3", "sse3", "bmi1", "bmi2", "popcnt", "pclmulqdq"
);

/// [`SET_BITS`], then the same plus eight, then one entry for a load of 16 bytes to run into. It is one
/// constant, so that one register reaches all of it.
const INDICES: &[u64; 513] = &{
    let (mut table, mut mask) = ([0; 513], 0);
    while mask < 256 {
        (table[mask], table[256 + mask]) = (SET_BITS[mask], SET_BITS[mask] | 0x0808_0808_0808_0808);
        mask += 1;
    }
    table
};

type Halves = [__m256i; 2];

/// An expression of AVX2 instructions on registers, for each half of the named blocks.
macro_rules! each {
    (|$($block:ident),+| $value:expr) => {
        // SAFETY: it is only used in methods, where `self` proves AVX2.
        unsafe { [{ $(let $block = $block[0];)+ $value }, { $(let $block = $block[1];)+ $value }] }
    };
}

impl Avx2 {
    #[inline(always)]
    fn is_equal(self, block: Halves, byte: u8) -> Halves {
        each!(|block| _mm256_cmpeq_epi8(block, _mm256_set1_epi8(byte as i8)))
    }

    #[inline(always)]
    fn is_within(self, block: Halves, low: u8, high: u8) -> Halves {
        // Moves the range to the top of the signed bytes, where one comparison finds it.
        let (moved, below) =
            (self.add(block, self.splat(127 - high)), self.splat(126 - (high - low)));
        each!(|moved, below| _mm256_cmpgt_epi8(moved, below))
    }

    /// Not zero if any byte, as a signed one, is below `limit`. A mask is costly to make, so the halves
    /// are merged first.
    #[inline(always)]
    fn any_below(self, [low, high]: Halves, limit: i8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let below = _mm256_cmpgt_epi8(_mm256_set1_epi8(limit), _mm256_min_epi8(low, high));
            (_mm256_movemask_epi8(below) as u32).into()
        }
    }

    /// For one eighth of a block, the places in its quarter of the bytes that are in `mask`, and their
    /// count. Only the first eight lanes mean anything.
    #[inline(always)]
    fn indices(self, mask: u64, eighth: usize) -> (__m128i, usize) {
        let bits = usize::from((mask >> (8 * eighth)) as u8);
        // SAFETY: `self` proves AVX2, and another entry follows the one that is named.
        unsafe {
            let entry = INDICES.as_ptr().add(bits).add(eighth % 2 * 256);
            (_mm_loadu_si128(entry.cast()), bits.count_ones() as usize)
        }
    }

    #[inline(always)]
    fn quarters(self, block: Halves) -> [__m128i; 4] {
        // SAFETY: both are any 64 bytes.
        unsafe { core::mem::transmute(block) }
    }
}

impl Vector for Avx2 {
    type Block = Halves;

    const FEW: u8 = 4;
    const SPARSE: usize = 8;

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Halves {
        let halves = bytes.as_ptr().cast::<__m256i>();
        // SAFETY: `self` proves AVX, and the array is as long as the two loads.
        unsafe { [_mm256_loadu_si256(halves), _mm256_loadu_si256(halves.add(1))] }
    }

    #[inline(always)]
    fn padded(self, bytes: &[u8]) -> [u8; BLOCK] {
        let (words, spare) = (bytes.len() / 4, bytes.len() % 4);
        let last = match bytes.last_chunk() {
            Some(last) => u64::from(u32::from_le_bytes(*last)) >> (32 - 8 * spare),
            None => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        // SAFETY: `self` proves AVX2. A load reads only the words that its mask names, which are within
        // `bytes`, and any 64 bytes are an array.
        unsafe {
            let (words, last) = (_mm256_set1_epi32(words as i32), _mm256_set1_epi32(last as i32));
            let mut halves = [
                _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15),
            ];
            for (offset, half) in [0, 32].into_iter().zip(&mut halves) {
                let from = bytes.as_ptr().wrapping_add(offset).cast();
                let whole = _mm256_maskload_epi32(from, _mm256_cmpgt_epi32(words, *half));
                *half = _mm256_or_si256(
                    whole,
                    _mm256_and_si256(_mm256_cmpeq_epi32(words, *half), last),
                );
            }
            core::mem::transmute(halves)
        }
    }

    #[inline(always)]
    fn equal(self, block: Halves, byte: u8) -> u64 {
        self.high(self.is_equal(block, byte))
    }

    #[inline(always)]
    fn within(self, block: Halves, low: u8, high: u8) -> u64 {
        self.high(self.is_within(block, low, high))
    }

    #[inline(always)]
    fn high(self, block: Halves) -> u64 {
        let [low, high] = each!(|block| _mm256_movemask_epi8(block));
        u64::from(low as u32) | u64::from(high as u32) << 32
    }

    #[inline(always)]
    fn any_unusual(self, block: Halves) -> u64 {
        self.any_below(self.xor(block, self.splat(b'\\')), 1)
    }

    #[inline(always)]
    fn any_but_printable(self, block: Halves) -> u64 {
        // A backslash becomes all ones, which as a signed byte is below a space.
        self.any_below(self.or(block, self.is_equal(block, b'\\')), b' ' as i8)
    }

    #[inline(always)]
    fn quotes_or_controls(self, block: Halves) -> u64 {
        // This swaps the quote with the space, and keeps the controls among themselves.
        self.within(self.xor(block, self.splat(2)), 0, 0x20)
    }

    #[inline(always)]
    fn any_but_text(self, block: Halves) -> u64 {
        self.any_below(self.xor(block, self.splat(2)), 0x21)
    }

    /// A carry-less product with all ones is the running parity.
    #[inline(always)]
    fn in_strings(self, quotes: u64, inside: u64) -> u64 {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe {
            let product =
                _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(quotes as i64), _mm_set1_epi8(-1));
            _mm_cvtsi128_si64(product) as u64 ^ inside
        }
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
        let total = mask.count_ones() as usize;
        if total == 0 {
            return 0;
        } else if total <= few.min(4) {
            let mut rest = mask;
            for index in 0..4 {
                // With no bit left, this writes a token that the count leaves out.
                let at = (rest | 1 << 63).trailing_zeros();
                rest &= rest.wrapping_sub(1);
                // SAFETY: `index` is below 4.
                unsafe {
                    kinds.add(index).write(bytes[at as usize]);
                    positions.add(index).write(base.wrapping_add(at));
                }
            }
            return total;
        }
        let mut count = 0;
        // SAFETY: `self` proves AVX2. Each round reads 16 of `bytes`, and stores eight entries at `count`,
        // which is at most `8 * eighth`: within the caller's `BLOCK`.
        unsafe {
            let mut base = _mm256_set1_epi32(base as i32);
            for eighth in 0..8 {
                let (indices, more) = self.indices(mask, eighth);
                let quarter = _mm_loadu_si128(bytes.as_ptr().add(eighth / 2 * 16).cast());
                _mm_storel_epi64(kinds.add(count).cast(), _mm_shuffle_epi8(quarter, indices));
                let wide = _mm256_add_epi32(_mm256_cvtepu8_epi32(indices), base);
                _mm256_storeu_si256(positions.add(count).cast(), wide);
                base = _mm256_add_epi32(base, _mm256_set1_epi32(eighth as i32 % 2 * 16));
                count += more;
            }
        }
        total
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn splat(self, byte: u8) -> Halves {
        // SAFETY: `self` proves AVX2.
        unsafe { [_mm256_set1_epi8(byte as i8); 2] }
    }

    #[inline(always)]
    fn and(self, a: Halves, b: Halves) -> Halves {
        each!(|a, b| _mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: Halves, b: Halves) -> Halves {
        each!(|a, b| _mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn xor(self, a: Halves, b: Halves) -> Halves {
        each!(|a, b| _mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn add(self, a: Halves, b: Halves) -> Halves {
        each!(|a, b| _mm256_add_epi8(a, b))
    }

    #[inline(always)]
    fn subtract(self, a: Halves, b: Halves) -> Halves {
        each!(|a, b| _mm256_subs_epu8(a, b))
    }

    #[inline(always)]
    fn shift_right(self, block: Halves, bits: u8) -> Halves {
        let shifted = each!(|block| _mm256_srl_epi16(block, _mm_cvtsi32_si128(bits.into())));
        self.and(shifted, self.splat(0xFF >> bits))
    }

    /// Any ASCII byte can be an index here, by its low four bits. The others give zero.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: Halves) -> Halves {
        // SAFETY: `self` proves AVX2, and the table is as long as the load.
        let table = unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())) };
        each!(|indices| _mm256_shuffle_epi8(table, indices))
    }

    #[inline(always)]
    fn behind(self, previous: Halves, block: Halves) -> [Halves; 3] {
        let before = [previous[1], block[0]];
        let before = each!(|before, block| _mm256_permute2x128_si256::<0x21>(before, block));
        [
            each!(|before, block| _mm256_alignr_epi8::<15>(block, before)),
            each!(|before, block| _mm256_alignr_epi8::<14>(block, before)),
            each!(|before, block| _mm256_alignr_epi8::<13>(block, before)),
        ]
    }

    #[inline(always)]
    fn select(self, mask: u64, chosen: Halves, others: Halves) -> Halves {
        let (bytes, bits) = (self.load(&LANE_BYTES), self.load(&LANE_BITS));
        // Each lane takes its byte of the mask, and tests its bit of that.
        let spread = each!(|bytes| _mm256_shuffle_epi8(_mm256_set1_epi64x(mask as i64), bytes));
        let set = self.and(spread, bits);
        each!(|set, bits, chosen, others| _mm256_blendv_epi8(
            others,
            chosen,
            _mm256_cmpeq_epi8(set, bits)
        ))
    }

    #[inline(always)]
    fn same(self, a: Halves, b: Halves) -> u64 {
        self.high(each!(|a, b| _mm256_cmpeq_epi8(a, b)))
    }

    #[inline(always)]
    fn is_zero(self, [low, high]: Halves) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let both = _mm256_or_si256(low, high);
            _mm256_testz_si256(both, both) == 1
        }
    }

    /// One half at a time, because both at once need more registers than there are.
    #[inline(always)]
    fn utf8_faults(self, [one, two, three]: [Halves; 3], block: Halves) -> Halves {
        let [low, _] = utf8_faults(self, [[one[0]; 2], [two[0]; 2], [three[0]; 2]], [block[0]; 2]);
        let [_, high] = utf8_faults(self, [[one[1]; 2], [two[1]; 2], [three[1]; 2]], [block[1]; 2]);
        [low, high]
    }

    #[inline(always)]
    fn digits_or_spaces(self, behind: Halves, block: Halves, controls: bool) -> u64 {
        let numeric = self.is_within(behind, *NUMERIC.start(), *NUMERIC.end());
        let digits = self.look_up(DIGITS, block);
        let spaces = if controls { self.look_up(SPACES, block) } else { self.splat(b' ') };
        self.same(
            each!(|spaces, digits, numeric| _mm256_blendv_epi8(spaces, digits, numeric)),
            block,
        )
    }

    #[inline(always)]
    unsafe fn pack(self, block: Halves, mask: u64, mut out: *mut u8) {
        let quarters = self.quarters(block);
        for eighth in 0..8 {
            let (indices, count) = self.indices(mask, eighth);
            // SAFETY: `self` proves AVX2. Each eighth writes eight bytes, and moves on by at most that.
            unsafe {
                _mm_storel_epi64(out.cast(), _mm_shuffle_epi8(quarters[eighth / 2], indices));
                out = out.add(count);
            }
        }
    }

    #[inline(always)]
    unsafe fn spread(self, block: Halves, mut mask: u64, mut out: *mut u8) {
        // SAFETY: `self` proves AVX2. Each eighth writes 16 bytes, and moves on by at most that.
        unsafe {
            let backslashes = _mm_set1_epi8(b'\\' as i8);
            for quarter in self.quarters(block) {
                for eight in [
                    _mm_unpacklo_epi64(quarter, backslashes),
                    _mm_unpackhi_epi64(quarter, backslashes),
                ] {
                    let indices = _mm_loadu_si128(SPREADS[usize::from(mask as u8)].as_ptr().cast());
                    _mm_storeu_si128(out.cast(), _mm_shuffle_epi8(eight, indices));
                    out = out.add(8 + (mask as u8).count_ones() as usize);
                    mask >>= 8;
                }
            }
        }
    }
}
