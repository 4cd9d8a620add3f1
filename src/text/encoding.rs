//! Tells UTF-16 and UTF-32 from UTF-8 by the first bytes of a text.

use core::fmt;

/// The UTF-8 byte-order mark.
pub(crate) const BOM: &[u8] = b"\xEF\xBB\xBF";

/// A Unicode encoding whose code units are wider than a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    /// Bytes in a code unit: 2 or 4.
    pub(crate) width: u8,
    pub(crate) big_endian: bool,
}

impl Encoding {
    /// `None` means UTF-8. Without a mark, the zero bytes decide: a JSON text starts with an ASCII
    /// character, and in UTF-8 it never holds a zero byte.
    pub(crate) fn detect(start: &[u8]) -> Option<Self> {
        let (width, big_endian) = match start {
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..0x80, ..] => (4, true),
            [0xFF, 0xFE, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => (4, false),
            [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => (2, true),
            [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => (2, false),
            _ => return None,
        };
        Some(Self { width, big_endian })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "UTF-{}{}", self.width * 8, if self.big_endian { "BE" } else { "LE" })
    }
}
