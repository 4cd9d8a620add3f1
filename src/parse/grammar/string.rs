//! Strings that have escapes, or that cross a window.

use core::ops::Range;

use super::escape::{Decoded, escape, usual_escape};
use super::fault::{Fault, bad_utf8, cut_short};
use super::sink::{Discard, Scalar, Text};
use crate::error::ErrorKind::ControlCharacter;
use crate::parse::options::Options;
use crate::scan::{BAD_UTF8, Backend, Cursor, Scanner};

/// How many bytes are decoded one escape at a time, before whole blocks are tried again.
const STRETCH: usize = 128;

/// A string with escapes that is all in this window, and that the vector code can decode.
#[inline(always)]
pub(super) fn usual(cursor: &mut Cursor<'_>, input: &[u8], text: impl Text) -> Option<Scalar> {
    cursor.attempt(
        #[inline(always)]
        |cursor| {
            let [open, _, close] = cursor.eat(b"\"\\\"")?;
            let text = by_blocks(cursor.backend(), input, open, close, text)?;
            Some(Scalar::decoded_string(open, close, text))
        },
    )
}

/// It is cold so that the hot loop saves its registers only around this call.
#[cold]
#[inline(never)]
fn by_blocks(
    backend: Backend,
    input: &[u8],
    open: u32,
    close: u32,
    mut text: impl Text,
) -> Option<u64> {
    let contents = open as usize + 1..close as usize;
    text.start(open, contents.clone()).ok()?;
    if text.append_blocks(backend, input, contents) == close as usize {
        return Some(text.finish());
    }
    text.abandon();
    None
}

pub(super) struct Strings<'r, 'i> {
    pub(super) scanner: &'r mut Scanner<'i>,
    pub(super) options: &'r Options,
}

impl Strings<'_, '_> {
    /// Reads the string whose opening quote is at the cursor.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        cursor: &mut Cursor<'_>,
        mut text: impl Text,
    ) -> Result<Scalar, Fault> {
        let (open, close, copied) = self.find_end(cursor)?;
        if !copied {
            return Ok(Scalar::plain_string(open, close));
        }
        let contents = open as usize + 1..close as usize;
        text.start(open, contents.clone()).map_err(|kind| Fault::new(kind, open as usize))?;
        self.decode(contents, &mut text)?;
        Ok(Scalar::decoded_string(open, close, text.finish()))
    }

    /// Returns the positions of the quotes, and whether the string must be copied.
    #[inline(never)]
    fn find_end(&mut self, cursor: &mut Cursor<'_>) -> Result<(u32, u32, bool), Fault> {
        let (input, open) = (self.scanner.input(), cursor.take().unwrap_or(0));
        let mut copied = false;
        let (fault, reached) = loop {
            let kind = cursor.kind();
            let Some(at) = cursor.take() else {
                if self.scanner.refill(cursor) {
                    continue;
                }
                break (cut_short(input), input.len());
            };
            match kind {
                b'"' => return Ok((open, at, copied)),
                BAD_UTF8 => break (bad_utf8(input, at as usize), at as usize),
                _ if kind == b'\\' || self.accepts_raw(kind) => copied = true,
                _ => break (Fault::new(ControlCharacter, at as usize), at as usize),
            }
        };
        if copied {
            // A wrong escape would come first.
            self.decode(open as usize + 1..reached, &mut Discard)?;
        }
        Err(fault)
    }

    /// Whether this control character may stand for itself. Its string is then copied, because a
    /// string that is left in the input is printed with no escapes.
    fn accepts_raw(&self, control: u8) -> bool {
        self.options.control_characters && !(control == b'\n' && self.scanner.sees_lines())
    }

    /// Takes by blocks what the vector code will, and the rest one escape at a time.
    #[inline(never)]
    fn decode(
        &self,
        Range { start, end }: Range<usize>,
        text: &mut impl Text,
    ) -> Result<(), Fault> {
        let mut at = start;
        let (input, full) = (self.scanner.input(), |kind| Fault::new(kind, start - 1));
        while at < end {
            at = text.append_blocks(self.scanner.backend(), input, at..end);
            let stretch_end = end.min(at.saturating_add(STRETCH));
            while at < stretch_end {
                let rest = &input[at..end];
                let plain = if rest[0] == b'\\' { Some(0) } else { memchr::memchr(b'\\', rest) };
                let backslash = plain.map_or(end, |len| at + len);
                let (decoded, after) = match plain.and_then(|_| usual_escape(input, backslash)) {
                    Some(escape) => escape,
                    None if plain.is_none() => (Decoded::NOTHING, end),
                    None => escape(input, backslash, self.options.replace_lone_surrogates)?,
                };
                text.append(input, at..backslash, decoded).map_err(full)?;
                at = after;
            }
        }
        Ok(())
    }
}
