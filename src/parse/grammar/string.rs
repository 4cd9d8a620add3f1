//! Strings that have escapes, or that cross a window.

use super::escape::{Decoded, escape, usual_escape};
use super::fault::{Fault, bad_utf8, cut_short};
use super::sink::{Scalar, Text};
use crate::error::ErrorKind::ControlCharacter;
use crate::parse::options::Options;
use crate::scan::{BAD_UTF8, Cursor, Scanner};
use crate::tree::node::{form, pair};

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
        text: impl Text,
    ) -> Result<Scalar, Fault> {
        let open = cursor.take().unwrap_or(0);
        loop {
            if cursor.kind() == b'\\' || self.accepts_raw(cursor.kind()) {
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
                    let raw = cursor.kind();
                    if self.accepts_raw(raw) {
                        let at = cursor.take().unwrap_or(0) as usize;
                        let raw = Decoded { bytes: raw.into(), len: 1 };
                        text.append(input, copied..at, raw).map_err(full)?;
                        copied = at + 1;
                        continue;
                    }
                    cursor.detour(|cursor| self.next_window_of_string(cursor))?;
                }
            },
        )
    }

    /// Whether this token is a control character that may stand for itself. Its string is then copied,
    /// because a string that is left in the input is printed with no escapes.
    #[inline(always)]
    fn accepts_raw(&self, kind: u8) -> bool {
        kind < b' '
            && self.options.control_characters
            && !(kind == b'\n' && self.scanner.sees_lines())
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
