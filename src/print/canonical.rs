//! The order of keys and the spelling of numbers in RFC 8785.

use core::cmp::Ordering;

use super::output::{Output, Stop};
use super::style::Compact;
use crate::error::{Error, ErrorKind};
use crate::tree::{Store, Value};

/// The error for a duplicate key, or for a number too large for a float.
#[cold]
pub(super) fn refusal(kind: ErrorKind) -> Error {
    match kind {
        ErrorKind::WrongType => Error::new(kind)
            .with_message("canonical JSON cannot hold a number too large for a float"),
        _ => Error::new(kind),
    }
}

/// By UTF-16 code units. That is the order of UTF-8, except that the characters beyond U+FFFF come
/// before those from U+E000, whose first bytes are `EE` and `EF`.
fn utf16_order(a: &str, b: &str) -> Ordering {
    let rank = |byte: u8| u16::from(byte) + if byte | 1 == 0xEF { 0x100 } else { 0 };
    match a.bytes().zip(b.bytes()).find(|(a, b)| a != b) {
        Some((a, b)) => rank(a).cmp(&rank(b)),
        None => a.len().cmp(&b.len()),
    }
}

/// Takes keys from the order of their code points to the canonical order. A key that repeats the one
/// before it is an error.
pub(super) fn order_keys(store: &Store, keys: &mut [u32]) -> Result<(), Error> {
    let text = |slot: u32| store.key_text(store.node(slot));
    let mut ordered = true;
    for pair in keys.windows(2) {
        match utf16_order(text(pair[0]), text(pair[1])) {
            Ordering::Less => {}
            Ordering::Greater => ordered = false,
            Ordering::Equal => {
                let value = Value::new(store, store.node(pair[1]).next);
                return Err(value.error(refusal(ErrorKind::DuplicateKey)));
            }
        }
    }
    if !ordered {
        keys.sort_unstable_by(|&a, &b| utf16_order(text(a), text(b)));
    }
    Ok(())
}

/// Writes a finite float as ECMAScript's `Number.prototype.toString` does: the shortest digits, with an
/// exponent only below 1e-6 and from 1e21.
pub(super) fn number(float: f64, output: &mut Output<'_>) -> Result<(), Stop> {
    const EXACT: f64 = (1u64 << 53) as f64;
    if float.abs() < EXACT && float as i64 as f64 == float {
        return output.signed::<Compact>(float as i64);
    }
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(float);
    let Some((mantissa, exponent)) = text.split_once('e') else {
        return output.text(text.strip_suffix(".0").unwrap_or(text));
    };
    let (negative, mantissa) = (float < 0.0, mantissa.trim_start_matches('-'));
    let (first, rest) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    output.padded(*b"-", negative.into())?;
    match exponent.parse::<i32>().unwrap_or_default() {
        exponent @ -6..0 => {
            output.padded(*b"0.00000", 1 + exponent.unsigned_abs() as usize)?;
            output.text(first)?;
            output.text(rest)
        }
        // There are at most 17 digits, and a float with a fraction is spelled with no exponent.
        exponent @ 0..21 => {
            output.text(first)?;
            output.text(rest)?;
            output.repeat::<20>(b'0', (exponent as usize).saturating_sub(rest.len()))
        }
        exponent => {
            output.text(mantissa)?;
            output.padded(*b"e+", 1 + usize::from(exponent > 0))?;
            output.signed::<Compact>(exponent.into())
        }
    }
}
