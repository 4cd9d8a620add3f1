//! Strings that have escapes, or that cross a window.

use core::ops::Range;

use super::escape::{Decoded, escape, usual_escape};
use super::fault::{Fault, bad_utf8, cut_short};
use super::sink::{Discard, Scalar, Text};
use crate::error::ErrorKind::ControlCharacter;
use crate::parse::options::Options;
use crate::scan::{BAD_UTF8, Cursor, Scanner};
use crate::tree::node::{form, pair};

/// How many bytes are decoded one escape at a time, before whole blocks are tried again.
const STRETCH: usize = 128;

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
        let [open, _, close] = match cursor.eat(b"\"\\\"") {
            Some(positions) => positions,
            None => match self.find_end(cursor)? {
                (open, close, false) => return Ok(Scalar::plain_string(open, close)),
                (open, close, true) => [open, 0, close],
            },
        };
        let contents = open as usize + 1..close as usize;
        text.start(open, contents.clone()).map_err(|kind| Fault::new(kind, open as usize))?;
        self.decode(contents, &mut text)?;
        let (start, end) = text.finish();
        let (tag, payload) = (form::UNESCAPED.into(), pair(start, end));
        Ok(Scalar { tag, payload, start: open, end: close + 1 })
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

    #[inline(always)]
    fn decode(&self, contents: Range<usize>, text: &mut impl Text) -> Result<(), Fault> {
        let at = text.append_blocks(self.scanner.backend(), self.scanner.input(), contents.clone());
        if at < contents.end { self.decode_rest(at, contents, text) } else { Ok(()) }
    }

    /// Gets past whatever the vector code stopped at.
    #[inline(never)]
    fn decode_rest(
        &self,
        mut at: usize,
        Range { start, end }: Range<usize>,
        text: &mut impl Text,
    ) -> Result<(), Fault> {
        let (input, full) = (self.scanner.input(), |kind| Fault::new(kind, start - 1));
        while at < end {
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
            at = text.append_blocks(self.scanner.backend(), input, at..end);
        }
        Ok(())
    }
}
