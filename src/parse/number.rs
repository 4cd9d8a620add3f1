//! The syntax of numbers. Their values are worked out when they are read.

use super::Fault;
use super::grammar::Scalar;
use super::reader::cut_short;
use crate::error::ErrorKind::InvalidNumber;
use crate::scan::Cursor;
use crate::tree::node::{NO_FRACTION, form, number_tag};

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
    kind == b',' || kind | 0x20 == b'}' || kind <= b' '
}

/// An integer or a decimal, from its tokens alone: its first byte, any point, and what follows it.
/// The bytes between tokens are known to be digits.
#[inline(always)]
pub(super) fn simple(cursor: &mut Cursor<'_>, input: &[u8]) -> Option<Scalar> {
    let sign = u32::from(cursor.kind() == b'-');
    let integer_is_valid = |start: u32, end: u32| {
        let first = input.get((start + sign) as usize);
        first.is_some_and(|&first| {
            (end - start - sign).wrapping_sub(1) < LONGEST_INTEGER[usize::from(first)].into()
        })
    };
    if cursor.peek::<1>() == b'.' {
        if !ends_number(cursor.peek::<2>()) {
            return None;
        }
        cursor.eat_if::<3, 2, _>(|[start, point, end]| {
            let fraction = end - point - 1;
            ((1..NO_FRACTION).contains(&fraction) && integer_is_valid(start, point))
                .then(|| Scalar::bare(number_tag(fraction), start, end))
        })
    } else if ends_number(cursor.peek::<1>()) {
        cursor.eat_if::<2, 1, _>(|[start, end]| {
            integer_is_valid(start, end).then(|| Scalar::bare(number_tag(NO_FRACTION), start, end))
        })
    } else {
        None
    }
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
        (tag, end) = (form::SCIENTIFIC.into(), after);
    }
    if !open_ended && matches!(byte(end), b'.' | b'e' | b'E' | b'+' | b'-') {
        return Err(Fault::new(InvalidNumber, end));
    }
    Ok(Scalar::bare(tag, start as u32, end as u32))
}
