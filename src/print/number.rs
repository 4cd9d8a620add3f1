//! Numbers and the three words. Digits are made eight at a time, straight into the output.

#![allow(unsafe_code)]

use super::cjson;
use super::float::{Fixed, shortest};
use super::output::{Output, Stop};
use super::style::{Layout, Mode, NonFinite};
use crate::error::ErrorKind;
use crate::tree::number::{Number, Spelling};

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const TEN_TO_8: u64 = 100_000_000;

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
fn eight_digits(n: u64) -> u64 {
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
fn sixteen_digits([first, second]: [u64; 2]) -> ([u8; 16], usize) {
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
fn sixteen_digits(eights: [u64; 2]) -> ([u8; 16], usize) {
    let join = |[first, second]: [u64; 2]| u128::from(second) << 64 | u128::from(first);
    let ones = join(eights.map(eight_digits));
    ((ones | join([ZEROS; 2])).to_le_bytes(), 16 - ones.leading_zeros() as usize / 8)
}

/// Writes the digits of `n`, and returns their end.
///
/// # Safety
/// `at` must have room for 20 bytes.
#[inline(always)]
unsafe fn write_digits(at: *mut u8, n: u64) -> *mut u8 {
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
unsafe fn write_many_digits(at: *mut u8, n: u64) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { write_digits(at, n) }
}

/// [`write_digits`], with only the shortest numbers in line.
///
/// # Safety
/// As for that.
#[inline(always)]
unsafe fn write_mostly_few_digits(at: *mut u8, n: u64) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { if n < SMALL.len() as u64 { write_digits(at, n) } else { write_many_digits(at, n) } }
}

/// The magnitude in hundred-millionths, if a decimal of at most seven digits before the point and eight
/// after reads back as `float`, and is large enough to be printed with no exponent. No two decimals of
/// 15 digits read as the same float, so without its last zeros that one is the shortest.
#[inline(always)]
fn short_decimal(float: f64) -> Option<u64> {
    // Adding this rounds to an integer, and leaves that in the low bits.
    const ROUND: f64 = (1u64 << 52) as f64;
    let rounded = float.abs() * 1e8 + ROUND;
    let scaled = rounded.to_bits().wrapping_sub(ROUND.to_bits());
    // Both sides of the division are exact, so it rounds as reading the decimal would.
    let reads_back = (rounded - ROUND) / 1e8 == float.abs();
    (reads_back && ((1000..10u64.pow(15)).contains(&scaled) || scaled == 0)).then_some(scaled)
}

/// `f32` or `f64`.
pub(crate) trait Float: zmij::Float + Into<f64> + Copy {}
impl Float for f32 {}
impl Float for f64 {}

impl Output<'_> {
    #[inline(always)]
    pub(crate) fn null(&mut self) -> Result<(), Stop> {
        self.padded(*b"null", 4)
    }

    #[inline(always)]
    pub(crate) fn bool(&mut self, set: bool) -> Result<(), Stop> {
        let at = self.reserve(8)?;
        let word = u64::from_ne_bytes;
        let word = core::hint::select_unpredictable(set, word(*b"true    "), word(*b"false   "));
        // SAFETY: there is room for the eight bytes, which are ASCII.
        unsafe {
            at.cast::<u64>().write_unaligned(word);
            self.advance_to(at.add(5 - usize::from(set)));
        }
        Ok(())
    }

    /// Whether the style has a spelling of its own for finite numbers that are not in a tree.
    #[inline(always)]
    fn respells<M: Mode>(&self) -> bool {
        !M::USUAL && self.style.layout == Layout::CJson
    }

    #[inline(always)]
    pub(crate) fn unsigned<M: Mode>(&mut self, n: u64) -> Result<(), Stop> {
        if self.respells::<M>() { self.number(Number::U64(n)) } else { self.integer(false, n) }
    }

    #[inline(always)]
    pub(crate) fn signed<M: Mode>(&mut self, n: i64) -> Result<(), Stop> {
        if self.respells::<M>() {
            return self.number(Number::I64(n));
        }
        self.integer(n < 0, n.unsigned_abs())
    }

    /// A 128-bit integer.
    pub(crate) fn wide<I: itoa::Integer>(&mut self, n: I) -> Result<(), Stop> {
        self.number(Number::Text(itoa::Buffer::new().format(n)))
    }

    #[inline(always)]
    fn integer(&mut self, negative: bool, magnitude: u64) -> Result<(), Stop> {
        let at = self.reserve(21)?;
        // SAFETY: there is room for a sign and 20 digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let at = at.add(negative.into());
            let end = if magnitude < TEN_TO_8 {
                write_digits(at, magnitude)
            } else {
                write_many_digits(at, magnitude)
            };
            self.advance_to(end);
        }
        Ok(())
    }

    /// Writes the shortest text that reads back as the same float of its type.
    #[inline(always)]
    pub(crate) fn float<M: Mode, F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if self.respells::<M>() {
            return self.unusual_float(float);
        }
        if size_of::<F>() != size_of::<f64>() {
            return self.any_float(float);
        }
        let float = float.into();
        if (!self.has_long_floats || float == 0.0)
            && let Some(scaled) = short_decimal(float)
        {
            return self.decimal(float.is_sign_negative(), scaled);
        }
        self.long_decimal(float)
    }

    #[inline(never)]
    fn long_decimal(&mut self, float: f64) -> Result<(), Stop> {
        let at = self.reserve(1 + 20 + 5 + 17)?;
        let Some(Fixed { whole, zeros, fraction }) = shortest(float) else {
            return self.extreme_float(float);
        };
        let (lead, upper) = (fraction / (TEN_TO_8 * TEN_TO_8), fraction / TEN_TO_8);
        let (digits, len) = sixteen_digits([upper - lead * TEN_TO_8, fraction - upper * TEN_TO_8]);
        self.has_long_floats = true;
        // SAFETY: there is room for a sign, 20 digits, a point, four zeros and 17 digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let point = write_mostly_few_digits(at.add(float.is_sign_negative().into()), whole);
            point.cast::<[u8; 8]>().write(*b".0000000");
            let first = point.add(1 + zeros);
            first.write(b'0' + lead as u8);
            first.add(1).cast::<[u8; 16]>().write(digits);
            self.advance_to(first.add(1 + len));
        }
        Ok(())
    }

    /// Writes `scaled` hundred-millionths, with at least one digit after the point.
    #[inline]
    fn decimal(&mut self, negative: bool, scaled: u64) -> Result<(), Stop> {
        let at = self.reserve(1 + 20 + 1 + 8)?;
        let fraction = eight_digits(scaled % TEN_TO_8);
        let len = 8 - (fraction | 1).leading_zeros() as usize / 8;
        // SAFETY: there is room for a sign, 20 digits, a point and eight digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let point =
                write_digits(at.add(negative.into()), (scaled / TEN_TO_8).min(TEN_TO_8 - 1));
            point.write(b'.');
            point.add(1).cast::<[u8; 8]>().write((fraction | ZEROS).to_le_bytes());
            self.advance_to(point.add(1 + len));
        }
        Ok(())
    }

    #[inline(never)]
    fn extreme_float(&mut self, float: f64) -> Result<(), Stop> {
        self.any_float(float)
    }

    #[inline(always)]
    fn any_float<F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if !float.into().is_finite() {
            return self.unusual_float(float);
        }
        const { assert!(align_of::<zmij::Buffer>() == 1) };
        let at = self.reserve(size_of::<zmij::Buffer>())?;
        // SAFETY: the room fits a buffer, which needs no alignment. Formatting there spares a copy. The
        // text is UTF-8, and is no longer than the buffer that it lies in.
        unsafe {
            let buffer = at.cast::<zmij::Buffer>();
            buffer.write(zmij::Buffer::new());
            let text = (*buffer).format_finite(float);
            if text.as_ptr() != at {
                return self.unusual_float(float);
            }
            self.advance_to(at.add(text.len()));
        }
        Ok(())
    }

    #[cold]
    fn unusual_float<F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if size_of::<F>() == size_of::<f32>() && float.into().is_finite() {
            // As an `f64`, 0.1 would print as 0.10000000149011612.
            return self.number(Number::Text(zmij::Buffer::new().format_finite(float)));
        }
        self.number(Number::F64(float.into()))
    }

    /// Any number in any style but the canonical one.
    #[inline(never)]
    pub(crate) fn number(&mut self, number: Number<'_>) -> Result<(), Stop> {
        match self.style.non_finite {
            _ if number.is_finite() => {}
            NonFinite::Literal => {}
            NonFinite::Null => return self.null(),
            NonFinite::Refuse => return Err(self.fail(ErrorKind::NonFinite.into())),
        }
        if self.style.layout == Layout::CJson
            && let Some(text) = cjson::number(number)
        {
            return self.text(text.as_str());
        }
        self.text(number.spell(&mut Spelling::new()))
    }
}
