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

/// Where one decoded string goes.
pub(super) trait Text {
    /// Appends `input[plain]`, then `decoded`.
    fn append(
        &mut self,
        input: &[u8],
        plain: Range<usize>,
        decoded: Decoded,
    ) -> Result<(), ErrorKind>;

    /// Keeps what was appended, and returns the offsets of its start and end.
    fn finish(self) -> (u32, u32);
}

/// For sinks that keep no strings.
pub(super) struct Discard;

impl Text for Discard {
    #[inline(always)]
    fn append(&mut self, _: &[u8], _: Range<usize>, _: Decoded) -> Result<(), ErrorKind> {
        Ok(())
    }

    #[inline(always)]
    fn finish(self) -> (u32, u32) {
        (0, 0)
    }
}

impl Reader<'_> {
    /// Reads the string whose opening quote is at the cursor.
    #[inline(always)]
    pub(super) fn string(
        &mut self,
        cursor: &mut Cursor<'_>,
        text: impl Text,
    ) -> Result<Scalar, Fault> {
        let open = cursor.take().unwrap_or(0);
        loop {
            if cursor.kind() == b'\\' {
                return self.unescape(open, cursor, text);
            } else if let Some([close]) = cursor.eat(b"\"") {
                return Ok(Scalar::plain_string(open, close));
            }
            self.next_window_of_string(cursor)?;
        }
    }

    /// Goes on from the first escape of the string that opens at `open`.
    #[inline(never)]
    fn unescape(
        &mut self,
        open: u32,
        cursor: &mut Cursor<'_>,
        text: impl Text,
    ) -> Result<Scalar, Fault> {
        cursor.detour(
            #[inline(always)]
            |cursor| {
                let (input, mut text) = (self.scanner.input(), text);
                let full = |kind| Fault::new(kind, open as usize);
                let mut copied = open as usize + 1;
                text.append(input, copied..copied, Decoded { bytes: open, len: 4 })
                    .map_err(full)?;
                loop {
                    while let Some([at]) = cursor.eat(b"\\") {
                        let at = at as usize;
                        let (decoded, end) = match usual_escape(input, at) {
                            Some(escape) => escape,
                            // The second half of a surrogate pair was read with the first.
                            None if at < copied => continue,
                            None => escape(input, at, self.options.replace_lone_surrogates)?,
                        };
                        text.append(input, copied..at, decoded).map_err(full)?;
                        copied = end;
                    }
                    if let Some([close]) = cursor.eat(b"\"") {
                        text.append(input, copied..close as usize, Decoded::NOTHING)
                            .map_err(full)?;
                        let (start, end) = text.finish();
                        let (tag, payload) = (form::UNESCAPED.into(), pair(start + 4, end));
                        return Ok(Scalar { tag, payload, start: open, end: close + 1 });
                    }
                    cursor.detour(|cursor| self.next_window_of_string(cursor))?;
                }
            },
        )
    }

    #[cold]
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
fn usual_escape(input: &[u8], at: usize) -> Option<(Decoded, usize)> {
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
fn escape(input: &[u8], at: usize, replace_lone: bool) -> Result<(Decoded, usize), Fault> {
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
