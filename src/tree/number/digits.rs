//! Sixteen decimal digits at once. SSE2 is part of every x86-64 CPU, so it inlines into callers
//! that were built with no CPU flags; other targets use two 64-bit words.

/// Sliding a 16-byte window over these gives a mask for any split of the lanes. They are constants,
/// because code that is inlined into another crate reaches a static through one more load.
const ZERO_THEN_ONES: &[u8; 64] = &halves(0, 0xFF);
const ONES_THEN_DIGIT_ZERO: &[u8; 64] = &halves(0xFF, b'0');

const fn halves(low: u8, high: u8) -> [u8; 64] {
    let mut table = [low; 64];
    let mut at = 32;
    while at < 64 {
        table[at] = high;
        at += 1;
    }
    table
}

/// A window whose last `count` lanes come from the second half. `count` is in `-16..=32`.
#[inline(always)]
fn window(table: &[u8; 64], count: isize) -> &[u8; 16] {
    let (windows, _) = table[(16 + count) as usize..].as_chunks();
    &windows[0]
}

/// The value of eight digits, one in each byte, the most significant in the lowest.
#[inline(always)]
pub(super) fn eight(ones: u64) -> u64 {
    let twos = ones.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use sse2::Digits;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(super) use words::Digits;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::*;

    use super::{ONES_THEN_DIGIT_ZERO, ZERO_THEN_ONES, window};

    /// One digit in each lane, the most significant first.
    #[derive(Clone, Copy)]
    pub(in super::super) struct Digits(__m128i);

    #[inline(always)]
    fn load(bytes: &[u8; 16]) -> __m128i {
        // SAFETY: the target has SSE2, and the array is as long as the load.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    impl Digits {
        /// The last `len` of `bytes`, which are digits, `-` or `.`. All but digits read as zero.
        #[inline(always)]
        pub(in super::super) fn new(bytes: &[u8; 16], len: isize) -> Self {
            // SAFETY: the target has SSE2.
            Self(unsafe { _mm_subs_epu8(load(bytes), load(window(ONES_THEN_DIGIT_ZERO, len))) })
        }

        /// Each digit one place lower, and the last dropped.
        #[inline(always)]
        pub(in super::super) fn shifted(self) -> Self {
            // SAFETY: the target has SSE2.
            Self(unsafe { _mm_slli_si128::<1>(self.0) })
        }

        /// The last `count` digits of `self`, after the others of `before`.
        #[inline(always)]
        pub(in super::super) fn after(self, before: Self, count: isize) -> Self {
            let mask = load(window(ZERO_THEN_ONES, count));
            // SAFETY: the target has SSE2.
            Self(unsafe {
                _mm_or_si128(_mm_and_si128(mask, self.0), _mm_andnot_si128(mask, before.0))
            })
        }

        /// The values of its four groups of four digits.
        #[inline(always)]
        fn fours(self) -> __m128i {
            // SAFETY: the target has SSE2.
            unsafe {
                let twos =
                    _mm_srli_epi16::<8>(_mm_mullo_epi16(self.0, _mm_set1_epi16(10 << 8 | 1)));
                _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100))
            }
        }

        /// For `self` and for `other`, the value of its first eight digits, and above that of its last.
        #[inline(always)]
        fn eights(self, other: Self) -> [u64; 2] {
            // SAFETY: the target has SSE2, and any 16 bytes are two words.
            unsafe {
                let fours = _mm_packs_epi32(self.fours(), other.fours());
                core::mem::transmute(_mm_madd_epi16(fours, _mm_set1_epi32(1 << 16 | 10_000)))
            }
        }

        #[inline(always)]
        pub(in super::super) fn value(self) -> u64 {
            joined(self.eights(self)[0])
        }

        /// The values of `self` and of `low`. The first is exact below 10^8, and is otherwise at least that.
        #[inline(always)]
        pub(in super::super) fn values(self, low: Self) -> [u64; 2] {
            let [high, low] = self.eights(low);
            [high.rotate_left(32), joined(low)]
        }
    }

    #[inline(always)]
    fn joined(eights: u64) -> u64 {
        (eights & 0xFFFF_FFFF) * 100_000_000 + (eights >> 32)
    }
}

/// The same operations as in `sse2`.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
mod words {
    use super::{ONES_THEN_DIGIT_ZERO, ZERO_THEN_ONES, eight, window};

    const EACH: u128 = u128::MAX / 0xFF;

    #[derive(Clone, Copy)]
    pub(in super::super) struct Digits(u128);

    impl Digits {
        #[inline(always)]
        pub(in super::super) fn new(bytes: &[u8; 16], len: isize) -> Self {
            let kept = !u128::from_le_bytes(*window(ONES_THEN_DIGIT_ZERO, len)) & (EACH * 0x0F);
            let bytes = u128::from_le_bytes(*bytes);
            // Digits have bit 4 set; `-` and `.` do not.
            let is_digit = bytes & (EACH * 0x10);
            Self(bytes & kept & (is_digit - (is_digit >> 4)))
        }

        #[inline(always)]
        pub(in super::super) fn shifted(self) -> Self {
            Self(self.0 << 8)
        }

        #[inline(always)]
        pub(in super::super) fn after(self, before: Self, count: isize) -> Self {
            let mask = u128::from_le_bytes(*window(ZERO_THEN_ONES, count));
            Self(self.0 & mask | before.0 & !mask)
        }

        #[inline(always)]
        pub(in super::super) fn value(self) -> u64 {
            eight(self.0 as u64) * 100_000_000 + eight((self.0 >> 64) as u64)
        }

        #[inline(always)]
        pub(in super::super) fn values(self, low: Self) -> [u64; 2] {
            [self.value(), low.value()]
        }
    }
}
