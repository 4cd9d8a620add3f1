//! The exact value of number text, however many digits it or its exponent has.

use core::cmp::Ordering;
use core::hash::Hasher;

/// Text up to this long cannot offset an exponent that the float parser has to saturate.
const ORDINARY: usize = 1024;

/// No two floats, or midpoints between them, agree in this many digits.
const DECISIVE: usize = 780;

/// This many decimal digits fit a word, with room to add any shift.
const WORD_DIGITS: usize = 18;

/// Comes before a power that is not hashed as one byte.
const LARGE_POWER: i8 = i8::MIN;

/// `text` without the zeros at its end.
#[inline(always)]
fn trim_zeros(text: &str) -> &str {
    &text[..text.bytes().rposition(|byte| byte != b'0').map_or(0, |last| last + 1)]
}

/// `text` without the signs and zeros at its start.
#[inline(always)]
fn significant(text: &str) -> &str {
    &text[text.bytes().position(|byte| byte > b'0').unwrap_or(text.len())..]
}

/// `0.DIGITS` times ten to the power of `exponent + shift`.
pub(crate) struct Decimal<'t> {
    negative: bool,
    /// The significant digits, before and after the point. Both are empty for zero.
    digits: [&'t str; 2],
    shift: i64,
    exponent_sign: i64,
    exponent: &'t str,
}

impl<'t> Decimal<'t> {
    /// `text` is a valid JSON number.
    pub(crate) fn new(text: &'t str) -> Self {
        let split = |text: &'t str, at: Option<usize>| {
            at.map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
        };
        let (mantissa, exponent) = split(text, text.bytes().position(|byte| byte > b'9'));
        let (whole, fraction) = split(mantissa, mantissa.bytes().position(|byte| byte == b'.'));
        Self::of_parts(whole, fraction, exponent)
    }

    /// The text before the point, the digits after it, and the text after the `e`.
    #[inline(always)]
    pub(crate) fn of_parts(whole: &'t str, fraction: &'t str, exponent: &'t str) -> Self {
        let negative = whole.starts_with('-');
        let (digits, shift) = match (significant(whole), trim_zeros(fraction)) {
            ("", fraction) => {
                let digits = significant(fraction);
                (["", digits], digits.len() as i64 - fraction.len() as i64)
            }
            (whole, "") => ([trim_zeros(whole), ""], whole.len() as i64),
            (whole, fraction) => ([whole, fraction], whole.len() as i64),
        };
        Self {
            negative,
            digits,
            shift,
            exponent_sign: if exponent.starts_with('-') { -1 } else { 1 },
            exponent: significant(exponent),
        }
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.digits[0].is_empty() && self.digits[1].is_empty()
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.digits[0].bytes().chain(self.digits[1].bytes())
    }

    /// Subtracts the exponents from the top digit down. A difference that passes every possible
    /// shift only grows from there, so it never needs more than 128 bits.
    fn compare_powers(&self, other: &Self) -> Ordering {
        let digit = |of: &Self, place: usize| {
            let at = of.exponent.len().checked_sub(place + 1);
            at.map_or(0, |at| of.exponent_sign * i64::from(of.exponent.as_bytes()[at] - b'0'))
        };
        let mut difference = 0i128;
        for place in (0..self.exponent.len().max(other.exponent.len())).rev() {
            difference = difference * 10 + i128::from(digit(self, place) - digit(other, place));
            if difference.abs() > i128::from(u64::MAX) {
                break;
            }
        }
        difference.cmp(&i128::from(other.shift - self.shift))
    }

    /// The order of the exact values.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let sign = |of: &Self| if of.is_zero() { 0 } else { 1 - 2 * i8::from(of.negative) };
        let sizes = || self.compare_powers(other).then_with(|| self.digits().cmp(other.digits()));
        match (sign(self), sign(other)) {
            (1, 1) => sizes(),
            (-1, -1) => sizes().reverse(),
            (a, b) => a.cmp(&b),
        }
    }

    /// Feeds `state` bytes that are the same for equal numbers, and for no others. They may come in
    /// different pieces, so `state` must take no notice of where a write ends.
    #[inline(always)]
    pub(crate) fn hash(&self, state: &mut impl Hasher) {
        if self.is_zero() {
            return state.write_u8(b'+');
        }
        self.digits.iter().for_each(|digits| state.write(digits.as_bytes()));
        state.write_u8(if self.negative { b'-' } else { b'+' });
        match (self.exponent, i8::try_from(self.shift)) {
            ("", Ok(power)) if power != LARGE_POWER => state.write_i8(power),
            _ => self.hash_power(state),
        }
    }

    /// Feeds `state` the exact value of `exponent + shift`. If that does not fit a byte, its low digits
    /// go as one word, then any others from the lowest up, each with the sign.
    fn hash_power(&self, state: &mut impl Hasher) {
        const BASE: i64 = 10i64.pow(WORD_DIGITS as u32);
        let (high, low) = self.exponent.split_at(self.exponent.len().saturating_sub(WORD_DIGITS));
        let low = low.bytes().fold(0, |low, digit| low * 10 + i64::from(digit - b'0'));
        let (mut sign, mut low) = (self.exponent_sign, low + self.exponent_sign * self.shift);
        if high.is_empty() && low < 0 {
            (sign, low) = (-sign, -low);
        }
        if let ("", Ok(power)) = (high, i8::try_from(sign * low))
            && power != LARGE_POWER
        {
            return state.write_i8(power);
        }
        state.write_i8(LARGE_POWER);
        state.write_i64(sign * low.rem_euclid(BASE));
        let mut carry = low.div_euclid(BASE);
        for (place, digit) in high.bytes().enumerate().rev() {
            let sum = i64::from(digit - b'0') + carry;
            carry = sum.div_euclid(10);
            // A borrow can leave a zero in front.
            if place != 0 || sum != 0 {
                state.write_i8((sign * sum.rem_euclid(10)) as i8);
            }
        }
        if carry != 0 {
            state.write_i8(sign as i8);
        }
        state.write_i8(i8::MAX);
    }

    /// Converts a short text that rounds the same way.
    #[cold]
    fn to_f64(&self) -> Option<f64> {
        let mut text = [b'0'; DECISIVE + 16];
        text[..3].copy_from_slice(if self.negative { b"-0." } else { b"+0." });
        // The last digit is never zero, so any that are left out count as a 1.
        let mut digits = self.digits();
        text[3..3 + DECISIVE].iter_mut().zip(&mut digits).for_each(|(to, digit)| *to = digit);
        text[3 + DECISIVE] += u8::from(digits.next().is_some());
        text[4 + DECISIVE] = b'e';
        let exponent = self.exponent.bytes().fold(0i64, |exponent, digit| {
            exponent.saturating_mul(10).saturating_add(i64::from(digit - b'0'))
        });
        let power = (self.exponent_sign * exponent).saturating_add(self.shift).clamp(-999, 999);
        let mut space = itoa::Buffer::new();
        let power = space.format(power).as_bytes();
        text[5 + DECISIVE..][..power.len()].copy_from_slice(power);
        fast_float2::parse(&text[..5 + DECISIVE + power.len()]).ok()
    }
}

impl PartialEq for Decimal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.compare(other).is_eq()
    }
}

/// The nearest float to a valid JSON number. It may be infinite.
pub(super) fn to_f64(text: &str) -> Option<f64> {
    if text.len() <= ORDINARY { fast_float2::parse(text).ok() } else { Decimal::new(text).to_f64() }
}
