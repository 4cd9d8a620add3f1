//! Converts a number with no exponent without a loop over its digits.
//!
//! Each function takes a `form::NUMBER` node and the input up to its end, and reads the last 16 or
//! 32 bytes of that at once. `None` means "use the general routine".

use super::digits::Digits;
use crate::tree::node::{NO_FRACTION, Node};

/// Ten to the power of a fraction count. The short path reads only those that are exact.
static POWERS: [f64; 32] = {
    let mut powers = [1.0; 32];
    let mut at = 1;
    while at < NO_FRACTION as usize {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

/// For each `k`, `r` and `s` such that `r` has 64 bits and is `2^s / 10^k`, rounded down.
static RECIPROCALS: [(u64, u32); 32] = {
    let mut table = [(0, 0); 32];
    let mut k = 1;
    while k < 32 {
        let divisor = 10u128.pow(k as u32);
        let (mut quotient, mut remainder, mut shift) = (0u64, 1u128, 0);
        while quotient >> 63 == 0 {
            remainder *= 2;
            quotient = quotient * 2 + (remainder / divisor) as u64;
            remainder %= divisor;
            shift += 1;
        }
        table[k] = (quotient, shift);
        k += 1;
    }
    table
};

#[inline(always)]
fn len(node: &Node) -> usize {
    node.range().end - node.range().start
}

#[inline(always)]
fn is_negative(last: &[u8], len: usize) -> bool {
    last[last.len() - len] == b'-'
}

#[inline(always)]
fn with_sign(magnitude: f64, negative: bool) -> f64 {
    f64::from_bits(magnitude.to_bits() | u64::from(negative) << 63)
}

/// An integer of up to 16 characters.
#[inline(always)]
pub(in crate::tree) fn short_integer(input: &[u8], node: &Node) -> Option<i64> {
    let (len @ 1..=16, Some(last)) = (len(node), input.last_chunk()) else { return None };
    let magnitude = Digits::new(last, len as isize).value() as i64;
    Some(if is_negative(last, len) { -magnitude } else { magnitude })
}

/// An integer or decimal of up to 16 characters. A decimal's digits and its power of ten are both
/// exact as floats, so one division rounds correctly.
#[inline(always)]
pub(in crate::tree) fn short_float(input: &[u8], node: &Node) -> Option<f64> {
    let (len @ 1..=16, Some(last)) = (len(node), input.last_chunk()) else { return None };
    let digits = Digits::new(last, len as isize);
    let whole = digits.after(digits.shifted(), node.fraction() as isize).value() as i64;
    Some(with_sign(whole as f64 / POWERS[node.fraction() as usize], is_negative(last, len)))
}

/// The sign and the digits, without the point, of 17 to 31 characters, if they fit 64 bits.
#[inline(always)]
fn long_digits(input: &[u8], node: &Node) -> Option<(bool, u64)> {
    let (len @ 17..=31, Some(last)) = (len(node), input.last_chunk::<32>()) else { return None };
    let fraction = node.fraction() as isize;
    let high = Digits::new(last.first_chunk()?, len as isize - 16);
    let high = high.after(high.shifted(), fraction - 16).value();
    let shifted = Digits::new(last[..31].last_chunk()?, 16);
    let low = Digits::new(last.last_chunk()?, 16).after(shifted, fraction).value();
    (high < u64::MAX / 10u64.pow(16)).then(|| (is_negative(last, len), high * 10u64.pow(16) + low))
}

#[inline(always)]
pub(super) fn long_integer(input: &[u8], node: &Node) -> Option<i128> {
    let (negative, digits) = long_digits(input, node).filter(|_| node.fraction() == NO_FRACTION)?;
    Some(if negative { -i128::from(digits) } else { digits.into() })
}

/// Multiplies by a truncated reciprocal, as in the method of Eisel and Lemire.
#[inline(always)]
pub(super) fn long_float(input: &[u8], node: &Node) -> Option<f64> {
    let (negative, digits) = long_digits(input, node)?;
    if node.fraction() == NO_FRACTION || digits == 0 {
        return Some(with_sign(digits as f64, negative));
    }
    let (reciprocal, shift) = RECIPROCALS[node.fraction() as usize];
    let zeros = digits.leading_zeros();
    let product = ((u128::from(digits << zeros) * u128::from(reciprocal)) >> 64) as u64;
    // The true product lies strictly between `product` and `product + 2`, so only `product + 1`
    // can be a midpoint between floats. Midpoints are odd multiples of 2^9 or of 2^10.
    if product & 0x1FF == 0x1FF && product & 0x7FF != 0x7FF {
        return None;
    }
    // The low bit stands for the remainder, so the conversion never sees a tie.
    let rounded = (product >> 1 | 1) as i64 as f64;
    let scaled = rounded.to_bits() - (u64::from(zeros + shift - 65) << 52);
    Some(with_sign(f64::from_bits(scaled), negative))
}
