//! Converts a number without a loop over its digits.
//!
//! Each function takes a parsed node and the input up to its end, and reads the last 16 or 32 bytes of
//! its digits at once. `None` means "use the general routine".

use super::digits::{Digits, eight};
use super::scale::scale;
use crate::tree::node::{NO_FRACTION, Node};

/// Ten to the power of a fraction count. The short path reads only those that are exact.
const POWERS: &[f64; 32] = &{
    let mut powers = [1.0; 32];
    let mut at = 1;
    while at < NO_FRACTION as usize {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

#[inline(always)]
fn len(node: &Node) -> usize {
    node.range().end.wrapping_sub(node.range().start)
}

#[inline(always)]
fn is_negative(last: &[u8], len: usize) -> bool {
    last[last.len() - len] == b'-'
}

#[inline(always)]
fn with_sign(magnitude: f64, negative: bool) -> f64 {
    f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63)
}

/// An integer of up to 16 bytes.
#[inline(always)]
pub(in crate::tree) fn short_integer(input: &[u8], node: &Node) -> Option<i64> {
    let (negative, digits) = short_digits(input, len(node), NO_FRACTION)?;
    Some(if negative { -(digits as i64) } else { digits as i64 })
}

/// An integer of up to 16 digits and no sign.
#[cfg(feature = "serde")]
#[inline(always)]
pub(in crate::tree) fn short_unsigned(input: &[u8], node: &Node) -> Option<u64> {
    let (negative, digits) = short_digits(input, len(node), NO_FRACTION)?;
    (!negative).then_some(digits)
}

/// An integer of up to 8 digits and no sign, which is what most numbers are.
#[inline(always)]
pub(in crate::tree) fn small_integer(input: &[u8], node: &Node) -> Option<u32> {
    let word = input.last_chunk().filter(|_| len(node).wrapping_sub(1) < 8)?;
    let unused = 64 - 8 * len(node) as u32;
    let first_lowest = u64::from_le_bytes(*word) >> unused;
    // Digits have bit 4 set; `-` does not.
    (first_lowest & 0x10 != 0)
        .then(|| eight((first_lowest << unused) & 0x0F0F_0F0F_0F0F_0F0F) as u32)
}

/// The sign and the digits, without the point, of the last `len` bytes, if those are at most 16.
#[inline(always)]
fn short_digits(input: &[u8], len: usize, fraction: u32) -> Option<(bool, u64)> {
    let last = input.last_chunk().filter(|_| len.wrapping_sub(1) < 16)?;
    let digits = Digits::new(last, len as isize);
    Some((is_negative(last, len), digits.after(digits.shifted(), fraction as isize).value()))
}

/// The same for 17 to 31 bytes, if the digits fit 64 bits.
#[inline(always)]
fn long_digits(input: &[u8], len: usize, fraction: u32) -> Option<(bool, u64)> {
    let (17..=31, Some(last)) = (len, input.last_chunk::<32>()) else { return None };
    let high = Digits::new(last.first_chunk()?, len as isize - 16);
    let high = high.after(high.shifted(), fraction as isize - 16);
    let shifted = Digits::new(last[..31].last_chunk()?, 16);
    let low = Digits::new(last.last_chunk()?, 16).after(shifted, fraction as isize);
    let [high, low] = high.values(low);
    (high < u64::MAX / 10u64.pow(16)).then(|| (is_negative(last, len), high * 10u64.pow(16) + low))
}

/// An integer or decimal of up to 16 bytes. A decimal's digits and its power of ten are both exact as
/// floats, so one division rounds correctly.
#[inline(always)]
pub(in crate::tree) fn short_float(input: &[u8], node: &Node) -> Option<f64> {
    let (negative, digits) = short_digits(input, len(node), node.fraction())?;
    Some(with_sign(digits as i64 as f64 / POWERS[node.fraction() as usize], negative))
}

/// [`short_digits`], for a number so near the start of the input that 16 bytes do not end with it. In
/// a small document, that is the first member.
#[inline(always)]
fn early_digits(input: &[u8], node: &Node) -> Option<(bool, i64)> {
    let text = input.get(node.range().start..).filter(|_| input.len() < 16)?;
    let digits = text.iter().filter(|&&byte| byte >= b'0');
    Some((*text.first()? == b'-', digits.fold(0, |all, digit| all * 10 + i64::from(digit - b'0'))))
}

#[inline(always)]
pub(super) fn early_integer(input: &[u8], node: &Node) -> Option<i128> {
    let (negative, digits) = early_digits(input, node)?;
    Some(i128::from(if negative { -digits } else { digits }))
}

#[inline(always)]
pub(super) fn early_float(input: &[u8], node: &Node) -> Option<f64> {
    let (negative, digits) = early_digits(input, node)?;
    Some(with_sign(digits as f64 / POWERS[node.fraction() as usize], negative))
}

#[inline(always)]
pub(super) fn long_integer(input: &[u8], node: &Node) -> Option<i128> {
    let (negative, digits) = long_digits(input, len(node), NO_FRACTION)?;
    Some(if negative { -i128::from(digits) } else { digits.into() })
}

#[inline(always)]
pub(super) fn long_float(input: &[u8], node: &Node) -> Option<f64> {
    let (negative, digits) = long_digits(input, len(node), node.fraction())?;
    let magnitude = match node.fraction() {
        NO_FRACTION => digits as f64,
        fraction => scale(digits, -(fraction as i32))?,
    };
    Some(with_sign(magnitude, negative))
}

/// A `form::SCIENTIFIC` whose tag has the length of its exponent.
#[inline(always)]
pub(super) fn scientific(input: &[u8], node: &Node) -> Option<f64> {
    let (mantissa, exponent) = input.split_at_checked(input.len() - node.exponent_len())?;
    // Only digits have bit 4 set, so the letter and a sign count as leading zeros.
    let tail = u64::from_le_bytes(*input.last_chunk()?) & !(u64::MAX >> (8 * exponent.len()));
    let digit_bits = tail & 0x1010_1010_1010_1010;
    let power = eight(tail & (digit_bits - (digit_bits >> 4))) as i32;
    let power = if *exponent.get(1)? == b'-' { -power } else { power };

    let (len, fraction) = (len(node) - exponent.len(), node.fraction());
    let (negative, digits) = if len <= 16 {
        short_digits(mantissa, len, fraction)
    } else {
        long_digits(mantissa, len, fraction)
    }?;
    Some(with_sign(scale(digits, power - (fraction % NO_FRACTION) as i32)?, negative))
}
