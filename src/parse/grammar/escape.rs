//! What one escape stands for.

use super::fault::{Fault, cut_short};
use crate::error::ErrorKind::*;

/// Up to four bytes to append, the first in the lowest bits.
#[derive(Clone, Copy)]
pub(crate) struct Decoded {
    pub(crate) bytes: u32,
    pub(crate) len: usize,
}

impl Decoded {
    pub(super) const NOTHING: Self = Self { bytes: 0, len: 0 };

    #[inline(always)]
    fn utf8(code: u32) -> Self {
        let tail = |shift: u32| code >> shift & 0x3F;
        let (bytes, len) = match code {
            0x800..0x1_0000 => (0x80_80E0 | code >> 12 | tail(6) << 8 | tail(0) << 16, 3),
            0x80..0x800 => (0x80C0 | code >> 6 | tail(0) << 8, 2),
            ..0x80 => (code, 1),
            _ => (0x8080_80F0 | code >> 18 | tail(12) << 8 | tail(6) << 16 | tail(0) << 24, 4),
        };
        Self { bytes, len }
    }
}

/// What each one-letter escape stands for, or zero.
static SHORT_ESCAPES: [u8; 256] = {
    let (letters, bytes) = (b"\"\\/bfnrt", b"\"\\/\x08\x0C\n\r\t");
    let mut table = [0; 256];
    let mut at = 0;
    while at < letters.len() {
        table[letters[at] as usize] = bytes[at];
        at += 1;
    }
    table
};

/// For each of four places, the value of each hex digit there. Any other byte has all ones.
static HEX_DIGITS: [[u32; 256]; 4] = {
    let mut table = [[u32::MAX; 256]; 4];
    let mut at = 0;
    while at < 4 * 256 {
        let (place, byte) = (at / 256, at % 256);
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            table[place][byte] = value << (12 - 4 * place);
        }
        at += 1;
    }
    table
};

/// The value of four hex digits, or `u32::MAX`.
#[inline(always)]
fn hex(digits: &[u8; 4]) -> u32 {
    let [a, b, c, d] = [0, 1, 2, 3].map(|place| HEX_DIGITS[place][usize::from(digits[place])]);
    a | b | c | d
}

/// Decodes the escape whose backslash is at `at`, and returns the offset after it, unless it is
/// wrong or a surrogate.
#[inline(always)]
pub(super) fn usual_escape(input: &[u8], at: usize) -> Option<(Decoded, usize)> {
    let letter = *input.get(at + 1)?;
    if letter != b'u' {
        let byte = SHORT_ESCAPES[usize::from(letter)];
        return (byte != 0).then_some((Decoded { bytes: byte.into(), len: 1 }, at + 2));
    }
    let code = hex(input.get(at + 2..at + 6)?.first_chunk()?);
    // The commonest range has a test of its own, which settles the length of its UTF-8 too.
    if (0x800..0xD800).contains(&code) {
        return Some((Decoded::utf8(code), at + 6));
    }
    matches!(code, ..0x800 | 0xE000..0x1_0000).then(|| (Decoded::utf8(code), at + 6))
}

/// Any escape.
#[cold]
#[inline(never)]
pub(super) fn escape(
    input: &[u8],
    at: usize,
    replace_lone: bool,
) -> Result<(Decoded, usize), Fault> {
    match (usual_escape(input, at), input.get(at + 1)) {
        (Some(escape), _) => Ok(escape),
        (_, None) => Err(cut_short(input)),
        (_, Some(b'u')) => {
            let (code, end) = surrogates(input, at, code_unit(input, at + 2)?, replace_lone)?;
            Ok((Decoded::utf8(code), end))
        }
        _ => Err(Fault::new(InvalidEscape, at)),
    }
}

/// The four hex digits at `at`.
fn code_unit(input: &[u8], at: usize) -> Result<u32, Fault> {
    let unit = input[at..].first_chunk().map(hex).filter(|&unit| unit != u32::MAX);
    unit.ok_or_else(|| bad_hex(input, at))
}

#[cold]
fn bad_hex(input: &[u8], at: usize) -> Fault {
    match input[at..].iter().position(|byte| !byte.is_ascii_hexdigit()) {
        Some(offset) => Fault::new(InvalidHexDigit, at + offset),
        None => cut_short(input),
    }
}

/// The character for the surrogate `first`, whose escape is at `at`, and the offset after it.
fn surrogates(input: &[u8], at: usize, first: u32, replace: bool) -> Result<(u32, usize), Fault> {
    if first < 0xDC00 {
        match input[at + 6..] {
            [] | [b'\\'] => return Err(cut_short(input)),
            [b'\\', b'u', ..] => {
                if let second @ 0xDC00..0xE000 = code_unit(input, at + 8)? {
                    return Ok((0x1_0000 + ((first - 0xD800) << 10) + (second - 0xDC00), at + 12));
                }
            }
            _ => {}
        }
    }
    if replace { Ok((0xFFFD, at + 6)) } else { Err(Fault::new(LoneSurrogate, at)) }
}

/// The decoded bytes of the accepted string that opens at `open`, for sinks that keep no text.
pub(crate) fn decoded(input: &[u8], open: u32) -> impl Iterator<Item = u8> {
    let mut at = open as usize + 1;
    let pieces = core::iter::from_fn(move || {
        let piece;
        (piece, at) = match input[at] {
            b'"' => return None,
            b'\\' => escape(input, at, true).ok()?,
            byte => (Decoded { bytes: byte.into(), len: 1 }, at + 1),
        };
        Some(piece.bytes.to_le_bytes().into_iter().take(piece.len))
    });
    pieces.flatten()
}
