//! Strings that have escapes, or that cross a window.

use core::ops::Range;

use super::Fault;
use super::reader::{Reader, bad_utf8, cut_short};
use super::sink::Scalar;
use crate::error::ErrorKind::{self, *};
use crate::scan::{BAD_UTF8, Cursor};
use crate::tree::node::{form, pair};

/// Up to four bytes to append, the first in the lowest bits.
#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub(super) bytes: u32,
    pub(super) len: usize,
}

impl Decoded {
    const NOTHING: Self = Self { bytes: 0, len: 0 };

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

/// Where decoded strings go.
pub(super) trait Text {
    /// Appends `input[plain]`, then `decoded`. Returns the length of all the text so far.
    fn append(
        &mut self,
        input: &[u8],
        plain: Range<usize>,
        decoded: Decoded,
    ) -> Result<u32, ErrorKind>;
}

/// For sinks that keep no strings.
pub(super) struct Discard;

impl Discard {
    /// It has no size, so this allocates nothing.
    #[inline(always)]
    pub(super) fn get() -> &'static mut Self {
        alloc::boxed::Box::leak(Self.into())
    }
}

impl Text for Discard {
    #[inline(always)]
    fn append(&mut self, _: &[u8], _: Range<usize>, _: Decoded) -> Result<u32, ErrorKind> {
        Ok(0)
    }
}

impl Reader<'_> {
    /// Reads the string whose opening quote is at the cursor.
    #[inline(never)]
    pub(super) fn string(
        &mut self,
        cursor: &mut Cursor<'_>,
        text: &mut impl Text,
    ) -> Result<Scalar, Fault> {
        cursor.detour(|cursor| {
            let input = self.scanner.input();
            let open = cursor.position().unwrap_or(0);
            cursor.advance();
            let full = |kind| Fault::new(kind, open as usize);
            let mut copied = open as usize + 1;
            let mut text_start = None;
            loop {
                if let Some([at]) = cursor.eat(b"\\") {
                    let at = at as usize;
                    if at < copied {
                        // The second half of a surrogate pair.
                        continue;
                    }
                    if text_start.is_none() {
                        let place = Decoded { bytes: open, len: 4 };
                        text_start = Some(text.append(input, at..at, place).map_err(full)?);
                    }
                    let (decoded, end) = escape(input, at, self.options.replace_lone_surrogates)?;
                    text.append(input, copied..at, decoded).map_err(full)?;
                    copied = end;
                } else if let Some([close]) = cursor.eat(b"\"") {
                    let plain = Scalar::plain_string(open, close);
                    let Some(start) = text_start else { return Ok(plain) };
                    let end = text.append(input, copied..close as usize, Decoded::NOTHING);
                    let payload = pair(start, end.map_err(full)?);
                    return Ok(Scalar { tag: form::UNESCAPED.into(), payload, ..plain });
                } else {
                    cursor.detour(|cursor| self.next_window_of_string(cursor))?;
                }
            }
        })
    }

    #[inline(never)]
    fn next_window_of_string(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let input = self.scanner.input();
        match (cursor.kind(), cursor.position()) {
            (_, None) if self.scanner.refill(cursor) => Ok(()),
            (_, None) => Err(cut_short(input)),
            (BAD_UTF8, Some(at)) => Err(bad_utf8(input, at as usize)),
            (_, Some(at)) => Err(Fault::new(ControlCharacter, at as usize)),
        }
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

/// The value of each hex digit, or -1.
static HEX_DIGITS: [i8; 256] = {
    let mut table = [-1; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            table[byte] = value as i8;
        }
        byte += 1;
    }
    table
};

/// Decodes the escape whose backslash is at `at`, and returns the offset after it.
#[inline(always)]
fn escape(input: &[u8], at: usize, replace_lone: bool) -> Result<(Decoded, usize), Fault> {
    let Some(&letter) = input.get(at + 1) else { return Err(cut_short(input)) };
    if letter != b'u' {
        return match SHORT_ESCAPES[usize::from(letter)] {
            0 => Err(Fault::new(InvalidEscape, at)),
            byte => Ok((Decoded { bytes: byte.into(), len: 1 }, at + 2)),
        };
    }
    match code_unit(input, at + 2)? {
        first @ 0xD800..0xE000 => {
            let (code, end) = surrogates(input, at, first, replace_lone)?;
            Ok((Decoded::utf8(code), end))
        }
        code => Ok((Decoded::utf8(code), at + 6)),
    }
}

/// The four hex digits at `at`.
#[inline(always)]
fn code_unit(input: &[u8], at: usize) -> Result<u32, Fault> {
    let value = |byte: u8| i32::from(HEX_DIGITS[usize::from(byte)]);
    let unit = match input.get(at..at + 4) {
        Some(&[a, b, c, d]) => value(a) << 12 | value(b) << 8 | value(c) << 4 | value(d),
        _ => -1,
    };
    u32::try_from(unit).map_err(|_| bad_hex(input, at))
}

#[cold]
fn bad_hex(input: &[u8], at: usize) -> Fault {
    match input[at..].iter().position(|byte| !byte.is_ascii_hexdigit()) {
        Some(offset) => Fault::new(InvalidHexDigit, at + offset),
        None => cut_short(input),
    }
}

/// The character for the surrogate `first`, whose escape is at `at`, and the offset after it.
#[inline(never)]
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

/// The decoded bytes of a string that the grammar has accepted, for sinks that keep no text.
pub(super) fn decoded(input: &[u8], string: Scalar) -> impl Iterator<Item = u8> {
    let mut at = string.start as usize + 1;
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
