//! The syntax of numbers. Their values are worked out when they are read.

use super::fault::{Fault, cut_short};
use super::sink::Scalar;
use crate::error::ErrorKind::InvalidNumber;
use crate::scan::Cursor;
use crate::tree::node::{NO_FRACTION, form, number_tag, scientific_tag};
use crate::unlikely;

/// For the first byte of an integer part, how many bytes that part may have on the quick path.
static LONGEST_INTEGER: [u8; 256] = {
    let mut table = [0; 256];
    table[b'0' as usize] = 1;
    let mut digit = b'1';
    while digit <= b'9' {
        table[digit as usize] = u8::MAX;
        digit += 1;
    }
    table
};

#[inline(always)]
fn ends_number(kind: u8) -> bool {
    if kind == b',' {
        return true;
    }
    unlikely();
    kind | 0x20 == b'}' || kind <= b' '
}

/// An integer with no sign, and the comma after it. It needs nothing from the input, since its token is
/// its first digit. In an array, where signs come at random, trying it first would be mispredicted.
#[inline(always)]
pub(super) fn small(cursor: &mut Cursor<'_>) -> Option<Scalar> {
    let longest = LONGEST_INTEGER[usize::from(cursor.kind())].into();
    let [start, end] = cursor.eat_with_comma(|[start, end]| end - start <= longest)?;
    Some(Scalar::bare(number_tag(NO_FRACTION), start, end))
}

/// A number of ordinary length, from its tokens: its first byte, any point, any exponent's letter and
/// sign, and what follows it. The bytes between those are known to be digits.
#[inline(always)]
pub(super) fn usual(cursor: &mut Cursor<'_>, input: &[u8]) -> Option<Scalar> {
    cursor.attempt(
        #[inline(always)]
        |cursor| {
            let sign = u32::from(cursor.kind() == b'-');
            let start = cursor.take()?;
            let mut end = cursor.position_or_zero();
            let first = *input.get((start + sign) as usize)?;
            if end.wrapping_sub(start + sign + 1) >= LONGEST_INTEGER[usize::from(first)].into() {
                return None;
            }
            let mut fraction = NO_FRACTION;
            if let Some([point]) = cursor.eat(b".") {
                end = cursor.position_or_zero();
                fraction = Some(end.wrapping_sub(point + 1))
                    .filter(|digits| (1..NO_FRACTION).contains(digits))?;
            }
            if ends_number(cursor.kind()) {
                return Some(Scalar::bare(number_tag(fraction), start, end));
            }
            if cursor.kind() | 0x20 != b'e' {
                return None;
            }
            // White space after a letter is no token, so the bytes decide. A digit after `-` is none.
            let tokens = match input.get(end as usize + 1..)? {
                [b'+', b'0'..=b'9', ..] => 3,
                [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => 2,
                _ => return None,
            };
            (0..tokens).for_each(|_| cursor.advance());
            let after = cursor.position().filter(|_| ends_number(cursor.kind()))?;
            Some(Scalar::bare(scientific_tag(fraction, after - end), start, after))
        },
    )
}

/// The offset after the digits that start at `at`.
#[inline(always)]
fn skip_digits(input: &[u8], mut at: usize) -> usize {
    const EACH: u64 = u64::MAX / 0xFF;
    while let Some(word) = input[at..].first_chunk() {
        let word = u64::from_le_bytes(*word) ^ (EACH * 0x30);
        // A carry out of one byte can only spoil the bytes after a non-digit.
        let others = (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + input[at..].iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Any number, from its bytes. If `open_ended`, text that may be anything follows it, so a `.` or
/// an `e` with no digits is left to that text.
#[inline]
pub(super) fn any(input: &[u8], start: usize, open_ended: bool) -> Result<Scalar, Fault> {
    let byte = |at: usize| input.get(at).copied().unwrap_or(0);
    let digits = |at: usize, optional: bool| match skip_digits(input, at) {
        end if end > at => Ok(Some(end)),
        _ if at == input.len() => Err(cut_short(input)),
        _ if optional => Ok(None),
        _ => Err(Fault::new(InvalidNumber, at)),
    };
    let first = start + usize::from(byte(start) == b'-');
    let mut end = digits(first, false)?.unwrap_or(first);
    if byte(first) == b'0' && end > first + 1 {
        return Err(Fault::new(InvalidNumber, first + 1));
    }
    let mut tag = number_tag(NO_FRACTION);
    if byte(end) == b'.'
        && let Some(after) = digits(end + 1, open_ended)?
    {
        let fraction = (after - end - 1) as u32;
        tag = if fraction < NO_FRACTION { number_tag(fraction) } else { form::SCIENTIFIC.into() };
        end = after;
    }
    if byte(end) | 0x20 == b'e'
        && let sign = usize::from(matches!(byte(end + 1), b'+' | b'-'))
        && let Some(after) = digits(end + 1 + sign, open_ended)?
    {
        if tag as u8 == form::NUMBER {
            tag = scientific_tag(tag >> 16, (after - end) as u32);
        }
        end = after;
    }
    if !open_ended && matches!(byte(end), b'.' | b'e' | b'E' | b'+' | b'-') {
        return Err(Fault::new(InvalidNumber, end));
    }
    Ok(Scalar::bare(tag, start as u32, end as u32))
}
