//! Tells UTF-16 and UTF-32 from UTF-8 by the first bytes of a text.

use core::fmt;

/// The UTF-8 byte-order mark.
pub(crate) const BOM: &[u8] = b"\xEF\xBB\xBF";

/// The most bytes that it takes to tell an encoding.
const LONGEST_SAMPLE: usize = 256;

/// How a text was saved: UTF-8, or UTF-16 or UTF-32 in either byte order, with or without a
/// byte-order mark. It displays as its usual name, such as `UTF-16LE`.
///
/// A document that was loaded from a file or a reader has one, so that it can be saved as it came: see
/// [`writer`](Self::writer). Two that differ only in the mark are not equal. The mark of a UTF-8 text is
/// part of that text, so there is only one UTF-8, which is the default.
///
/// ```
/// # #[cfg(feature = "std")] {
/// let encoding = bumpjson::parse_reader(&b"[\0]\0"[..])?.encoding();
/// assert_ne!(encoding, bumpjson::Encoding::UTF8);
/// assert_eq!(encoding.to_string(), "UTF-16LE");
/// # }
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding {
    /// Bytes in a code unit: 1, 2 or 4.
    pub(crate) width: u8,
    pub(crate) big_endian: bool,
    /// Whether a byte-order mark comes before the text, and is no part of it.
    pub(crate) mark: bool,
}

impl Encoding {
    /// UTF-8, which needs no conversion.
    pub const UTF8: Self = Self { width: 1, big_endian: false, mark: false };

    /// The encoding of a whole text.
    pub(crate) fn of(text: &[u8]) -> Self {
        Self::detect(text, true).map_or(Self::UTF8, |(encoding, _)| encoding)
    }

    /// The encoding of a text that begins with `start`, and how many bytes tell it. `None` if that
    /// takes more bytes, and `start` is not `whole`.
    ///
    /// Without a mark, the zero bytes decide: a JSON text starts with an ASCII character, and in UTF-8
    /// it never holds a zero byte. But a crash can leave some in a log, so what follows must be wide too.
    pub(crate) fn detect(start: &[u8], whole: bool) -> Option<(Self, usize)> {
        let (width, big_endian, mark) = match start {
            // These settle it early, so that a short first line does not wait for more.
            [1..0xFE, 1..=0xFF, ..] => return Some((Self::UTF8, 2)),
            _ if start.len() < 4 && !whole => return None,
            [0, 0, 0xFE, 0xFF, ..] => (4, true, true),
            [0xFF, 0xFE, 0, 0, ..] => (4, false, true),
            [0xFE, 0xFF, ..] => (2, true, true),
            [0xFF, 0xFE, ..] => (2, false, true),
            [0, 0, 0, 1..0x80, ..] => (4, true, false),
            [1..0x80, 0, 0, 0, ..] => (4, false, false),
            [0, 1..0x80, ..] => (2, true, false),
            [1..0x80, 0, ..] => (2, false, false),
            _ => return Some((Self::UTF8, start.len().min(4))),
        };
        let guess = Self { width, big_endian, mark };
        let (wide, seen) = match start {
            _ if mark => (true, 4),
            [0, b'"', ..] | [b'"', 0, ..] if width == 2 => string_is_wide(start, whole)?,
            _ => {
                let seen = 2 * usize::from(width);
                (whole || start.len() >= seen).then_some(())?;
                (!guess.is_narrow(&start[width.into()..start.len().min(seen)]), seen)
            }
        };
        Some((if wide { guess } else { Self::UTF8 }, seen.min(start.len())))
    }

    /// Whether the second code unit, or as much as there is of it, reads better as bytes.
    fn is_narrow(self, unit: &[u8]) -> bool {
        // Printable ASCII, white space, or the start of a longer character.
        let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r' | 0xC2..=0xF4);
        let complete = unit.len() == self.width.into();
        match unit {
            [] => false,
            _ if unit.iter().all(|&byte| byte == 0) => complete,
            _ if self.width == 4 => !unit.contains(&0) && (complete || self.big_endian),
            _ => unit.iter().all(is_text) && (complete || self.big_endian),
        }
    }

    /// Hands `put` each code unit of `text` in UTF-16 or UTF-32, as the first `width` of four bytes.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn for_each_unit(self, text: &str, mut put: impl FnMut([u8; 4])) {
        let mut put = |unit: u32| match self.big_endian {
            true => put((unit << (32 - 8 * self.width)).to_be_bytes()),
            false => put(unit.to_le_bytes()),
        };
        match self.width {
            2 => text.encode_utf16().for_each(|unit| put(unit.into())),
            _ => text.chars().for_each(|c| put(c.into())),
        }
    }
}

/// In a string, any two bytes can be a character of UTF-16. It is that if another zero byte, as in
/// its closing quote, comes before the first line ends in a quote. With neither sign, a zero byte before
/// good UTF-8 is a stray one. Also returns how many bytes tell.
fn string_is_wide(start: &[u8], whole: bool) -> Option<(bool, usize)> {
    let sample = &start[..start.len().min(LONGEST_SAMPLE)];
    let sign = (2..sample.len()).find_map(|at| match sample[..=at] {
        [.., 0] => Some((true, at + 1)),
        [_, _, _, .., b'"', b'\n'] | [_, _, _, .., b'"', b'\r', b'\n'] => {
            // Each letter of Gurmukhi has a line feed for its high byte, and one has a quote for its low.
            memchr::memchr2(b'\n', b'\r', &sample[..at - 1]).is_none().then_some((false, at + 1))
        }
        _ => None,
    });
    let (wide, seen) = match sign {
        Some(sign) => sign,
        _ if sample.len() < LONGEST_SAMPLE && !whole => return None,
        _ if sample.len() < LONGEST_SAMPLE && matches!(sample, [_, _, .., b'"']) => {
            (false, sample.len())
        }
        None => (!matches!(sample, [0, rest @ ..] if reads_as_utf8(rest)), sample.len()),
    };
    Some((wide, seen.max(4)))
}

/// Whether `sample`, which may stop inside a character, is lines of UTF-8 with no control character.
/// Prose in UTF-16 is not that for more than a few characters.
fn reads_as_utf8(sample: &[u8]) -> bool {
    str::from_utf8(sample).err().is_none_or(|error| error.error_len().is_none())
        && sample.iter().all(|&byte| byte >= b' ' || byte == b'\n' || byte == b'\r')
}

impl Default for Encoding {
    fn default() -> Self {
        Self::UTF8
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match (self.width, self.big_endian) {
            (1, _) => "UTF-8",
            (2, false) => "UTF-16LE",
            (2, true) => "UTF-16BE",
            (_, false) => "UTF-32LE",
            (_, true) => "UTF-32BE",
        })
    }
}
