//! The exact value of number text, however many digits it or its exponent has.

use core::hash::{Hash, Hasher};

/// Text up to this long cannot offset an exponent that the float parser has to saturate.
const ORDINARY: usize = 1024;

/// No two floats, or midpoints between them, agree in this many digits.
const DECISIVE: usize = 780;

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
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, ""));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let whole = whole.trim_start_matches(['-', '0']);
        let (digits, shift) = match (whole, fraction.trim_end_matches('0')) {
            ("", fraction) => {
                let significant = fraction.trim_start_matches('0');
                (["", significant], significant.len() as i64 - fraction.len() as i64)
            }
            (whole, "") => ([whole.trim_end_matches('0'), ""], whole.len() as i64),
            (whole, fraction) => ([whole, fraction], whole.len() as i64),
        };
        Self {
            negative: text.starts_with('-'),
            digits,
            shift,
            exponent_sign: if exponent.starts_with('-') { -1 } else { 1 },
            exponent: exponent.trim_start_matches(['-', '+', '0']),
        }
    }

    fn is_zero(&self) -> bool {
        self.digits == ["", ""]
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.digits[0].bytes().chain(self.digits[1].bytes())
    }

    /// Subtracts the exponents from the top digit down. A difference that passes every possible
    /// shift only grows from there, so it never needs more than 128 bits.
    fn same_power(&self, other: &Self) -> bool {
        let digit = |of: &Self, place: usize| {
            let at = of.exponent.len().checked_sub(place + 1);
            at.map_or(0, |at| of.exponent_sign * i64::from(of.exponent.as_bytes()[at] - b'0'))
        };
        let mut difference = 0i128;
        for place in (0..self.exponent.len().max(other.exponent.len())).rev() {
            difference = difference * 10 + i128::from(digit(self, place) - digit(other, place));
            if difference.abs() > i128::from(u64::MAX) {
                return false;
            }
        }
        difference == i128::from(other.shift - self.shift)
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
        self.digits().eq(other.digits())
            && (self.is_zero() || (self.negative == other.negative && self.same_power(other)))
    }
}

impl Hash for Decimal<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.is_zero() {
            return;
        }
        self.digits().for_each(|digit| state.write_u8(digit));
        // Arithmetic modulo a prime agrees for equal powers, however they are written.
        const PRIME: i128 = (1 << 61) - 1;
        let digits = self.exponent.bytes().map(|digit| i128::from(digit - b'0'));
        let exponent = digits.fold(0, |exponent, digit| (exponent * 10 + digit) % PRIME);
        let power = i128::from(self.exponent_sign) * exponent + i128::from(self.shift);
        (self.negative, power.rem_euclid(PRIME) as u64).hash(state);
    }
}

/// The nearest float to a valid JSON number. It may be infinite.
pub(super) fn to_f64(text: &str) -> Option<f64> {
    if text.len() <= ORDINARY { fast_float2::parse(text).ok() } else { Decimal::new(text).to_f64() }
}
