//! Reads a string, number or comment that comes in pieces.

use super::{Bookmark, Expect, GONE, Listener};
use crate::error::ErrorKind::*;
use crate::parse::grammar::escape::{escape, usual_escape};
use crate::parse::grammar::fault::{bad_utf8, cut_short};
use crate::parse::grammar::{Fault, Scalar, number};
use crate::parse::options::Options;
use crate::tree::node::form;

/// The token that the text stopped in.
#[derive(Clone, Copy)]
pub(super) enum Unfinished {
    String,
    Number(Shape),
    LineComment,
    BlockComment,
}

/// A number so far, with each run of digits cut to two. That is as valid as the number is.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// Room for `-12.34e+56`, and the byte that ends or spoils it.
    bytes: [u8; 11],
    len: u8,
}

impl Shape {
    fn text(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }

    /// Takes the next byte of the input. Returns whether the number is still valid, or was as it ended.
    fn accepts(&mut self, byte: u8) -> bool {
        if byte.is_ascii_digit() && matches!(self.text(), [.., b'0'..=b'9', b'0'..=b'9']) {
            return true;
        }
        self.bytes[usize::from(self.len)] = byte;
        self.len += 1;
        number::any(self.text(), 0, false).err().is_none_or(|fault| fault.kind == UnexpectedEnd)
    }
}

pub(super) fn continues_number(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')
}

impl Bookmark {
    /// Fails if `text`, which has been read, stops in an escape that can only become a lone surrogate.
    ///
    /// Reading does not check this: the rest of the escape may hold a bad digit, which `parse` would
    /// blame instead, and a stream's errors must not depend on its chunks.
    #[inline]
    pub(crate) fn check_last_escape(&self, text: &[u8], options: &Options) -> Result<(), Fault> {
        let lone = matches!(self.unfinished, Some(Unfinished::String))
            && !options.replace_lone_surrogates
            && match text[self.at..] {
                [b'\\', b'u', b'd' | b'D', b'c'..=b'f' | b'C'..=b'F', ..] => true,
                // Only a high surrogate waits for a second escape.
                [b'\\', b'u', _, _, _, _, b'\\', b'u', ref low @ ..] => !matches!(
                    low,
                    [] | [b'd' | b'D'] | [b'd' | b'D', b'c'..=b'f' | b'C'..=b'F', ..]
                ),
                _ => false,
            };
        if lone { Err(Fault::new(LoneSurrogate, self.at)) } else { Ok(()) }
    }
}

// Each of these returns whether there is more to do.
impl Bookmark {
    pub(super) fn begin_string(&mut self, text: &[u8], listener: &mut impl Listener) -> bool {
        listener.begin_string(text, self.expect == Expect::Key, self.at as u32);
        (self.anchor, self.unfinished) = (Some(self.at as u32), Some(Unfinished::String));
        self.at += 1;
        true
    }

    pub(super) fn begin_number(&mut self) -> bool {
        self.anchor = Some(self.at as u32);
        self.unfinished = Some(Unfinished::Number(Shape::default()));
        true
    }

    pub(super) fn begin_comment(&mut self, rest: &[u8]) -> bool {
        self.unfinished = match rest.get(1) {
            None => return false,
            Some(b'/') => Some(Unfinished::LineComment),
            Some(_) => Some(Unfinished::BlockComment),
        };
        self.at += 2;
        true
    }

    #[inline]
    pub(super) fn read_unfinished(
        &mut self,
        unfinished: Unfinished,
        text: &[u8],
        options: &Options,
        listener: &mut impl Listener,
    ) -> Result<bool, Fault> {
        let rest = &text[self.at..];
        let result = match unfinished {
            Unfinished::String => self.read_string(text, options, listener),
            Unfinished::Number(shape) => self.read_number(shape, text, listener),
            Unfinished::LineComment => {
                self.read_comment(text, memchr::memchr2(b'\n', b'\r', rest), b"")
            }
            Unfinished::BlockComment => {
                self.read_comment(text, memchr::memmem::find(rest, b"*/"), b"*/")
            }
        };
        match result {
            Err(fault) if fault.kind == UnexpectedEnd => Ok(false),
            result => result.map(|()| true),
        }
    }

    /// Ends a token that the end of the input may end.
    pub(super) fn end_with_input(&mut self, text: &[u8], listener: &mut impl Listener) {
        match self.unfinished {
            Some(Unfinished::LineComment) => self.unfinished = None,
            Some(Unfinished::Number(shape)) if number::any(shape.text(), 0, false).is_ok() => {
                self.end_number(text, listener);
            }
            _ => {}
        }
    }

    #[inline]
    fn read_string(
        &mut self,
        text: &[u8],
        options: &Options,
        listener: &mut impl Listener,
    ) -> Result<(), Fault> {
        let key = self.expect == Expect::Key;
        decode_string(text, &mut self.at, options, |piece| listener.extend_string(key, piece))?;
        listener.end_string(key, self.anchor.unwrap_or(GONE), self.at as u32);
        self.unfinished = None;
        self.pass_value();
        if key {
            self.expect = Expect::Colon;
        }
        Ok(())
    }

    fn read_number(
        &mut self,
        mut shape: Shape,
        text: &[u8],
        listener: &mut impl Listener,
    ) -> Result<(), Fault> {
        while let Some(&byte) = text.get(self.at) {
            if !shape.accepts(byte) {
                return Err(Fault::new(InvalidNumber, self.at));
            } else if !continues_number(byte) {
                self.end_number(text, listener);
                return Ok(());
            }
            self.at += 1;
        }
        self.unfinished = Some(Unfinished::Number(shape));
        Err(cut_short(text))
    }

    fn end_number(&mut self, text: &[u8], listener: &mut impl Listener) {
        let start = self.anchor.filter(|&start| start != GONE);
        let whole = start.and_then(|start| number::any(text, start as usize, false).ok());
        let gone = Scalar::bare(form::NUMBER.into(), GONE, self.at as u32);
        listener.scalar(text, whole.unwrap_or(gone));
        self.unfinished = None;
        self.pass_value();
    }

    /// `len` is how much is left of the comment before its `close`, if that has arrived.
    fn read_comment(&mut self, text: &[u8], len: Option<usize>, close: &[u8]) -> Result<(), Fault> {
        let Some(len) = len else {
            let may_close = text[self.at..].last().is_some_and(|last| close.first() == Some(last));
            check_utf8(text, &mut self.at, text.len() - usize::from(may_close))?;
            return Err(cut_short(text));
        };
        let end = self.at + len;
        check_utf8(text, &mut self.at, end)?;
        (self.at, self.unfinished) = (end + close.len(), None);
        Ok(())
    }
}

/// Moves `at` towards `end`, over whole characters.
fn check_utf8(text: &[u8], at: &mut usize, end: usize) -> Result<(), Fault> {
    *at += simdutf8::compat::from_utf8(&text[*at..end]).map_or_else(|e| e.valid_up_to(), str::len);
    if *at == end { Ok(()) } else { Err(bad_utf8(text, *at)) }
}

/// The offset of the next quote, backslash or control character, or else of the end; and true only if
/// all before it is ASCII.
#[inline(always)]
fn plain_end(text: &[u8], mut at: usize) -> (usize, bool) {
    const EACH: u64 = u64::MAX / 0xFF;
    let mut seen = 0;
    while let Some(&word) = text[at..].first_chunk() {
        let word = u64::from_le_bytes(word);
        // Flipping one bit puts the quote just above the control characters. A borrow out of one byte
        // can only spoil the bytes after a stop.
        let low = (word ^ (EACH * 2)).wrapping_sub(EACH * 0x21);
        let stops = (low | (word ^ (EACH * 0x5C)).wrapping_sub(EACH)) & !word & (EACH * 0x80);
        seen |= word;
        if stops != 0 {
            return (at + stops.trailing_zeros() as usize / 8, seen & (EACH * 0x80) == 0);
        }
        at += 8;
    }
    while let Some(&byte) = text.get(at).filter(|byte| !matches!(byte, ..b' ' | b'"' | b'\\')) {
        (at, seen) = (at + 1, seen | u64::from(byte));
    }
    (at, seen & (EACH * 0x80) == 0)
}

/// Decodes a string from `at`, which is inside it, and moves `at` past its closing quote. If the text
/// runs out, the fault says so, and `at` is after the last whole character.
#[inline]
pub(crate) fn decode_string(
    text: &[u8],
    at: &mut usize,
    options: &Options,
    mut append: impl FnMut(&[u8]),
) -> Result<(), Fault> {
    loop {
        let start = *at;
        let checked = match plain_end(text, start) {
            (end, true) => {
                *at = end;
                Ok(())
            }
            (end, false) => check_utf8(text, at, end),
        };
        if *at != start {
            append(&text[start..*at]);
        }
        checked?;
        match *text.get(*at).ok_or(Fault { kind: UnexpectedEnd, at: *at as u32 })? {
            b'"' => {
                *at += 1;
                return Ok(());
            }
            b'\\' => {
                let (decoded, end) = match usual_escape(text, *at) {
                    Some(escape) => escape,
                    None => escape(text, *at, options.replace_lone_surrogates)?,
                };
                match (decoded.bytes.to_le_bytes(), decoded.len) {
                    // A length that is known here needs no call to copy.
                    ([byte, ..], 1) => append(&[byte]),
                    (bytes, len) => append(&bytes[..len]),
                }
                *at = end;
            }
            control if options.control_characters => {
                append(&[control]);
                *at += 1;
            }
            _ => return Err(Fault::new(ControlCharacter, *at)),
        }
    }
}
