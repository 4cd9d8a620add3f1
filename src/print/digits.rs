//! The decimal digits of integers, made eight or sixteen at a time.

#![allow(unsafe_code)]

pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
pub(super) const TEN_TO_8: u64 = 100_000_000;

/// The digits of each number below 1,000, and in the last byte their count.
static SMALL: [u32; 1000] = {
    let mut table = [0; 1000];
    let mut n = 0;
    while n < 1000 {
        let (a, b, c) = (b'0' + (n / 100) as u8, b'0' + (n / 10 % 10) as u8, b'0' + (n % 10) as u8);
        table[n] = u32::from_le_bytes(match n {
            0..10 => [c, 0, 0, 1],
            10..100 => [b, c, 0, 2],
            _ => [a, b, c, 3],
        });
        n += 1;
    }
    table
};

/// The eight decimal digits of `n`, which is below 10⁸, one in each byte and the first in the lowest.
/// Each step splits every lane in two, dividing by a multiplication that is exact in that range.
#[inline(always)]
pub(super) fn eight_digits(n: u64) -> u64 {
    let high = (n * 109_951_163) >> 40;
    let fours = high | (n - high * 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let twos = high | (fours - high * 100) << 16;
    let high = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    high | (twos - high * 10) << 8
}

/// [`eight_digits`] of two numbers, as text, and its length without the zeros at its end.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn sixteen_digits([first, second]: [u64; 2]) -> ([u8; 16], usize) {
    use core::arch::x86_64::*;
    // SAFETY: the build enables SSE2, and any 16 bytes are an array.
    unsafe {
        let eights = _mm_set_epi64x(second as i64, first as i64);
        let high = _mm_srli_epi64::<40>(_mm_mul_epu32(eights, _mm_set1_epi64x(109_951_163)));
        let low = _mm_sub_epi32(eights, _mm_mul_epu32(high, _mm_set1_epi64x(10_000)));
        let fours = _mm_or_si128(high, _mm_slli_epi64::<32>(low));
        let high = _mm_srli_epi16::<3>(_mm_mulhi_epu16(fours, _mm_set1_epi16(5243)));
        let low = _mm_sub_epi16(fours, _mm_mullo_epi16(high, _mm_set1_epi16(100)));
        let twos = _mm_or_si128(high, _mm_slli_epi32::<16>(low));
        let high = _mm_mulhi_epu16(twos, _mm_set1_epi16(6554));
        let tens = _mm_mullo_epi16(high, _mm_set1_epi16((10 << 8) - 1));
        let ones = _mm_sub_epi16(_mm_slli_epi16::<8>(twos), tens);
        let used = _mm_movemask_epi8(_mm_cmpgt_epi8(ones, _mm_setzero_si128())) as u32;
        let text = _mm_or_si128(ones, _mm_set1_epi8(b'0' as i8));
        (core::mem::transmute::<__m128i, [u8; 16]>(text), (used << 1 | 1).ilog2() as usize)
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
pub(super) fn sixteen_digits(eights: [u64; 2]) -> ([u8; 16], usize) {
    let join = |[first, second]: [u64; 2]| u128::from(second) << 64 | u128::from(first);
    let ones = join(eights.map(eight_digits));
    ((ones | join([ZEROS; 2])).to_le_bytes(), 16 - ones.leading_zeros() as usize / 8)
}

/// Writes the digits of `n`, and returns their end.
///
/// # Safety
/// `at` must have room for 20 bytes.
#[inline(always)]
pub(super) unsafe fn write_digits(at: *mut u8, n: u64) -> *mut u8 {
    // SAFETY: in all, the moves below take at most four bytes and then twice eight.
    let put = |at: *mut u8, digits: u64, len: usize| unsafe {
        at.cast::<[u8; 8]>().write((digits | ZEROS).to_le_bytes());
        at.add(len)
    };
    let all = |at, n| put(at, eight_digits(n), 8);
    // `n` is not zero.
    let significant = |at, n| {
        let digits = eight_digits(n);
        let zeros = digits.trailing_zeros() & 56;
        put(at, digits >> zeros, 8 - zeros as usize / 8)
    };
    let leading = |n: u64| match SMALL.get(usize::try_from(n).unwrap_or(usize::MAX)) {
        // SAFETY: there is room for the entry, whose count is at most 3.
        Some(&entry) => unsafe {
            at.cast::<[u8; 4]>().write(entry.to_le_bytes());
            at.add(entry as usize >> 24)
        },
        None => significant(at, n),
    };
    if n < TEN_TO_8 {
        leading(n)
    } else if n < TEN_TO_8 * TEN_TO_8 {
        all(significant(at, n / TEN_TO_8), n % TEN_TO_8)
    } else {
        let upper = n / TEN_TO_8;
        all(all(leading(upper / TEN_TO_8), upper % TEN_TO_8), n % TEN_TO_8)
    }
}

/// [`write_digits`], out of line.
///
/// # Safety
/// As for that.
#[inline(never)]
pub(super) unsafe fn write_many_digits(at: *mut u8, n: u64) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { write_digits(at, n) }
}

/// [`write_digits`], with only the shortest numbers in line.
///
/// # Safety
/// As for that.
#[inline(always)]
pub(super) unsafe fn write_mostly_few_digits(at: *mut u8, n: u64) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { if n < SMALL.len() as u64 { write_digits(at, n) } else { write_many_digits(at, n) } }
}
