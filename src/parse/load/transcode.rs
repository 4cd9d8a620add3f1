//! Turns a UTF-16 or UTF-32 stream into UTF-8 as it is read.

use std::io::{self, Read};

use crate::error::{Error, ErrorKind};
use crate::text::Encoding;

/// What stands in for a damaged code unit. It is never UTF-8, so the parser reports its place.
const DAMAGED: u8 = 0xC0;

const CHUNK: usize = 4096;

/// Passes UTF-8 through, and converts the other encodings. Their byte-order mark is dropped.
pub(crate) struct Utf8Reader<R> {
    source: R,
    /// `None` until the first bytes have been seen.
    encoding: Option<Option<Encoding>>,
    /// Bytes that were read and are not yet passed on are `raw[start..end]`.
    raw: [u8; CHUNK],
    start: usize,
    end: usize,
    /// The rest of a character that did not fit the caller's buffer, last byte first.
    pending: smallvec::SmallVec<[u8; 4]>,
    exhausted: bool,
}

impl<R: Read> Utf8Reader<R> {
    pub(crate) fn new(source: R) -> Self {
        let pending = smallvec::SmallVec::new();
        Self {
            source,
            encoding: None,
            raw: [0; CHUNK],
            start: 0,
            end: 0,
            pending,
            exhausted: false,
        }
    }

    /// Names the real cause of an error about bytes that this reader stood in for.
    pub(crate) fn explain(&self, error: Error) -> Error {
        match self.encoding.flatten() {
            Some(encoding) if error.blames_utf8() => {
                error.reworded(ErrorKind::Encoding, format_args!("invalid {encoding}"))
            }
            _ => error,
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        self.raw.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let count = self.source.read(&mut self.raw[self.end..])?;
        // A reader that claims more than it was given room for is wrong, but is no reason to panic.
        self.end = CHUNK.min(self.end.saturating_add(count));
        self.exhausted = count == 0;
        Ok(())
    }

    fn detect(&mut self) -> io::Result<Option<Encoding>> {
        // Two ASCII bytes settle it, so that a short first line does not wait for more.
        while !self.exhausted
            && !matches!(self.raw[..self.end], [1..0x80, 1..=0xFF, ..] | [_, _, _, _, ..])
        {
            self.fetch()?;
        }
        let encoding = Encoding::detect(&self.raw[..self.end]);
        if let Some(encoding) = encoding
            && unit(&self.raw[..self.end], encoding) == Some(0xFEFF)
        {
            self.start = encoding.width.into();
        }
        Ok(*self.encoding.insert(encoding))
    }

    /// The next character, or `None` for a damaged one. It gives nothing if it needs more bytes.
    fn decode(&mut self, encoding: Encoding) -> Option<Option<char>> {
        let (raw, width) = (&self.raw[self.start..self.end], usize::from(encoding.width));
        let (code, len) =
            match (unit(raw, encoding), raw.get(width..).and_then(|raw| unit(raw, encoding))) {
                (Some(high @ 0xD800..0xDC00), Some(low @ 0xDC00..0xE000)) if width == 2 => {
                    (0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00), 4)
                }
                (None, _) | (Some(0xD800..0xDC00), None) if !self.exhausted || raw.is_empty() => {
                    return None;
                }
                (None, _) => (u32::MAX, raw.len()),
                (Some(code), _) => (code, width),
            };
        self.start += len;
        Some(char::from_u32(code))
    }
}

fn unit(raw: &[u8], encoding: Encoding) -> Option<u32> {
    let bytes = raw.get(..encoding.width.into())?.iter();
    let shift_in = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    Some(if encoding.big_endian { bytes.fold(0, shift_in) } else { bytes.rfold(0, shift_in) })
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Some(encoding) = self.encoding.map_or_else(|| self.detect(), Ok)? else {
            if self.start == self.end && !self.exhausted {
                return self.source.read(out).map(|count| count.min(out.len()));
            }
            let count = (&self.raw[self.start..self.end]).read(out)?;
            self.start += count;
            return Ok(count);
        };
        let mut count = 0;
        while count < out.len() {
            if let Some(byte) = self.pending.pop() {
                out[count] = byte;
                count += 1;
                continue;
            }
            match self.decode(encoding) {
                Some(Some(c)) => self.pending.extend(c.encode_utf8(&mut [0; 4]).bytes().rev()),
                Some(None) => self.pending.push(DAMAGED),
                None if count > 0 || self.exhausted => break,
                None => self.fetch()?,
            }
        }
        Ok(count)
    }
}
