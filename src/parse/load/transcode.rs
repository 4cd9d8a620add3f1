//! Turns a stream in any Unicode encoding into UTF-8 as it is read.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::vec::Vec;

use smallvec::SmallVec;

use crate::error::{Error, ErrorKind};
use crate::parse::options::Options;
use crate::text::Encoding;

/// What stands in for a damaged code unit. It is never UTF-8, so the parser reports its place.
const DAMAGED: u8 = 0xC0;

const CHUNK: usize = 4096;

/// The bytes of the source that are no character, and where their stand-in is in the text.
struct Damage {
    at: u64,
    raw: [u8; 4],
    len: u8,
}

/// Passes UTF-8 through, and converts the other encodings. Their byte-order mark is dropped.
pub(crate) struct Utf8Reader<R> {
    source: R,
    /// `None` until the first bytes have been seen.
    encoding: Option<Encoding>,
    replace_invalid_utf8: bool,
    /// Whether to leave out a character that the source stops in, and not count it as damage.
    cut_off: bool,
    /// Bytes that were read and are not yet passed on are `raw[start..end]`.
    raw: [u8; CHUNK],
    start: usize,
    end: usize,
    /// The rest of a character that did not fit the caller's buffer, last byte first.
    pending: SmallVec<[u8; 4]>,
    exhausted: bool,
    /// How many bytes of converted text have been passed on.
    passed: u64,
    /// `None` unless text may be handed back.
    damage: Option<VecDeque<Damage>>,
}

impl<R: Read> Utf8Reader<R> {
    pub(crate) fn new(source: R, options: &Options) -> Self {
        Self {
            source,
            encoding: None,
            replace_invalid_utf8: options.replace_invalid_utf8,
            cut_off: false,
            raw: [0; CHUNK],
            start: 0,
            end: 0,
            pending: SmallVec::new(),
            exhausted: false,
            passed: 0,
            damage: None,
        }
    }

    /// For a source that may stop in the middle of a character.
    pub(crate) fn cut_off(self) -> Self {
        Self { cut_off: true, ..self }
    }

    /// Names the real cause of an error about bytes that this reader stood in for.
    pub(crate) fn explain(&self, error: Error) -> Error {
        match self.encoding {
            Some(encoding) if encoding != Encoding::UTF8 && error.blames_utf8() => {
                error.reworded(ErrorKind::Encoding, format_args!("invalid {encoding}"))
            }
            _ => error,
        }
    }

    /// Reads the first bytes, if it has not.
    pub(crate) fn encoding(&mut self) -> io::Result<Encoding> {
        loop {
            if let Some(encoding) = self.encoding {
                return Ok(encoding);
            }
            match Encoding::detect(&self.raw[..self.end], self.exhausted) {
                Some((encoding, _)) => {
                    self.start = if encoding.mark { encoding.width.into() } else { 0 };
                    self.encoding = Some(encoding);
                }
                None => match self.fetch() {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    result => result?,
                },
            }
        }
    }

    /// The encoding of the text that has been read.
    pub(crate) fn known_encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::UTF8)
    }

    /// Says that the last `len` bytes of text, and all later ones, may be handed back.
    pub(crate) fn may_take_back(&mut self, len: usize) {
        let (damage, from) =
            (self.damage.get_or_insert_default(), self.passed.saturating_sub(len as u64));
        damage.drain(..damage.partition_point(|damage| damage.at < from));
    }

    /// The source, and its own bytes from where `unused`, the last of the text, starts.
    pub(crate) fn take_back(self, unused: &[u8]) -> (R, Vec<u8>) {
        let encoding = self.known_encoding();
        let from = self.passed.saturating_sub(unused.len() as u64);
        let text = Vec::from_iter(unused.iter().chain(self.pending.iter().rev()).copied());
        let stand_in = if encoding == Encoding::UTF8 { '\u{FFFD}'.len_utf8() } else { 1 };
        let (mut bytes, mut done) = (Vec::new(), 0);
        for damage in self.damage.iter().flatten().filter(|damage| damage.at >= from) {
            let at = (damage.at - from) as usize;
            encode(&text[done..at], encoding, &mut bytes);
            bytes.extend(&damage.raw[..damage.len.into()]);
            done = at + stand_in;
        }
        encode(&text[done..], encoding, &mut bytes);
        bytes.extend(&self.raw[self.start..self.end]);
        (self.source, bytes)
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

    /// Fills the start of `out` with at least a byte, unless that takes more of the source.
    fn convert(&mut self, encoding: Encoding, out: &mut [u8]) -> io::Result<usize> {
        if let Some(byte) = self.pending.pop() {
            out[0] = byte;
            return Ok(1);
        }
        let raw = &self.raw[self.start..self.end];
        if encoding == Encoding::UTF8 {
            let raw = &raw[..raw.len().min(out.len())];
            let valid = simdutf8::compat::from_utf8(raw).map_or_else(|e| e.valid_up_to(), str::len);
            if valid != 0 {
                out[..valid].copy_from_slice(&raw[..valid]);
                self.start += valid;
                return Ok(valid);
            }
        }
        let (character, len) = match decode(raw, encoding) {
            Some(decoded) => decoded,
            None if raw.is_empty() || !self.exhausted || self.cut_off => return Ok(0),
            None => (None, raw.len().min(if encoding.width == 2 { 2 } else { 3 })),
        };
        if let (None, Some(damage)) = (character, &mut self.damage) {
            damage.try_reserve(1).map_err(|_| io::ErrorKind::OutOfMemory)?;
            let raw = core::array::from_fn(|at| raw.get(at).copied().unwrap_or(0));
            damage.push_back(Damage { at: self.passed, raw, len: len as u8 });
        }
        self.start += len;
        match character.or((encoding == Encoding::UTF8).then_some('\u{FFFD}')) {
            Some(c) => self.pending.extend(c.encode_utf8(&mut [0; 4]).bytes().rev()),
            None => self.pending.push(DAMAGED),
        }
        out[0] = self.pending.pop().unwrap_or(DAMAGED);
        Ok(1)
    }
}

/// The first character, or `None` for a damaged one, and its length. Nothing if it needs more bytes.
fn decode(raw: &[u8], encoding: Encoding) -> Option<(Option<char>, usize)> {
    let width = usize::from(encoding.width);
    if width == 1 {
        let raw = &raw[..raw.len().min(4)];
        return match raw.utf8_chunks().next()?.valid().chars().next() {
            Some(c) => Some((Some(c), c.len_utf8())),
            None => Some((None, str::from_utf8(raw).err()?.error_len()?)),
        };
    }
    let unit = |at: usize| {
        let bytes = raw.get(at..at + width)?.iter();
        let shift_in = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        Some(if encoding.big_endian { bytes.fold(0, shift_in) } else { bytes.rfold(0, shift_in) })
    };
    let (code, len) = match unit(0)? {
        high @ 0xD800..0xDC00 if width == 2 => match unit(2)? {
            low @ 0xDC00..0xE000 => (0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00), 4),
            _ => (high, 2),
        },
        code => (code, width),
    };
    Some((char::from_u32(code), len))
}

/// Appends the bytes that `text` was converted from.
fn encode(text: &[u8], encoding: Encoding, out: &mut Vec<u8>) {
    let width = usize::from(encoding.width);
    if width == 1 {
        return out.extend(text);
    }
    for text in text.utf8_chunks().map(|chunk| chunk.valid()) {
        encoding.for_each_unit(text, |unit| out.extend(&unit[..width]));
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let encoding = self.encoding()?;
        if encoding == Encoding::UTF8 && !self.replace_invalid_utf8 {
            if self.start == self.end && !self.exhausted {
                return self.source.read(out).map(|count| count.min(out.len()));
            }
            let count = (&self.raw[self.start..self.end]).read(out)?;
            self.start += count;
            return Ok(count);
        }
        let mut count = 0;
        while count < out.len() {
            match self.convert(encoding, &mut out[count..]) {
                Ok(0) if count == 0 && !self.exhausted => self.fetch()?,
                Err(error) if count == 0 => return Err(error),
                Ok(0) | Err(_) => break,
                Ok(len) => (count, self.passed) = (count + len, self.passed + len as u64),
            }
        }
        Ok(count)
    }
}
