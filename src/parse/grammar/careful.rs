//! The careful side of the grammar: one token at a time, across windows and comments, with an
//! error for whatever is wrong.

use super::fault::{Extent, Fault, bad_utf8, cut_short};
use super::number;
use super::sink::{Scalar, Text};
use super::string::Strings;
use crate::error::ErrorKind::*;
use crate::parse::options::Options;
use crate::scan::{Cursor, Scanner};
use crate::tree::node::form;

pub(crate) struct Reader<'i> {
    pub(crate) scanner: Scanner<'i>,
    pub(crate) options: &'i Options,
    pub(crate) extent: Extent,
}

/// The length of the comment that `text` starts with, if it has a whole one. The line break that
/// ends a comment is not part of it.
pub(crate) fn comment_len(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'/', ..] => Some(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())),
        [b'/', b'*', rest @ ..] => memchr::memmem::find(rest, b"*/").map(|len| len + 4),
        _ => None,
    }
}

impl Reader<'_> {
    /// Moves to the next token that matters, and returns its kind and position, if there is one.
    #[inline]
    fn settle(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<(u8, usize)>, Fault> {
        loop {
            match (cursor.kind(), cursor.position()) {
                (_, None) if self.scanner.refill(cursor) => {}
                (_, None) => return Ok(None),
                (b' ' | b'\t' | b'\r', _) => cursor.advance(),
                (b'\n', _) if !self.scanner.sees_lines() => cursor.advance(),
                (b'/', Some(at)) if self.options.comments => match self.comment(at as usize)? {
                    // The vector pass knows nothing of comments, and a quote in one misleads it.
                    Some(end) => self.scanner.restart(end, cursor),
                    None => return Ok(Some((b'/', at as usize))),
                },
                (kind, Some(at)) => return Ok(Some((kind, at as usize))),
            }
        }
    }

    fn expect(&mut self, cursor: &mut Cursor<'_>) -> Result<(u8, usize), Fault> {
        self.settle(cursor)?.ok_or_else(|| cut_short(self.scanner.input()))
    }

    /// Where the comment at `at` ends, if it is one.
    #[cold]
    fn comment(&self, at: usize) -> Result<Option<usize>, Fault> {
        let input = self.scanner.input();
        if !matches!(input.get(at + 1), Some(b'/' | b'*') | None) {
            return Ok(None);
        }
        let end = comment_len(&input[at..]).map(|len| at + len);
        match core::str::from_utf8(&input[at..end.unwrap_or(input.len())]) {
            Ok(_) => end.map(Some).ok_or_else(|| cut_short(input)),
            Err(error) => Err(bad_utf8(input, at + error.valid_up_to())),
        }
    }

    /// Checks the closing bracket that stands in place of an item. `before` is the token before.
    fn early_close(&self, before: Option<(u8, u32)>) -> Result<(), Fault> {
        match before {
            Some((b',', at)) if !self.options.trailing_commas => {
                Err(Fault::new(TrailingComma, at as usize))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn string(&mut self, cursor: &mut Cursor<'_>, text: impl Text) -> Result<Scalar, Fault> {
        Strings { scanner: &mut self.scanner, options: self.options }.read(cursor, text)
    }

    /// Reads a scalar, or stops with `None` at an opening bracket or at the `]` that ends an array.
    #[inline(never)]
    pub(super) fn value(
        &mut self,
        in_array: bool,
        cursor: &mut Cursor<'_>,
        text: impl Text,
    ) -> Result<Option<Scalar>, Fault> {
        let (input, before) = (self.scanner.input(), cursor.previous());
        let Some((kind, at)) = self.settle(cursor)? else {
            return Err(before.map_or(Fault::new(EmptyInput, input.len()), |_| cut_short(input)));
        };
        let non_finite = self.options.non_finite;
        let scalar = match kind {
            b'{' | b'[' => return Ok(None),
            b']' if in_array => return self.early_close(before).map(|()| None),
            b'"' => return self.string(cursor, text).map(Some),
            b't' => word(input, at, "true", form::TRUE)?,
            b'f' => word(input, at, "false", form::FALSE)?,
            b'n' => word(input, at, "null", form::NULL)?,
            b'N' if non_finite => word(input, at, "NaN", form::NON_FINITE)?,
            b'I' if non_finite => word(input, at, "Infinity", form::NON_FINITE)?,
            b'-' if non_finite && input.get(at + 1) == Some(&b'I') => {
                word(input, at, "-Infinity", form::NON_FINITE)?
            }
            b'-' | b'0'..=b'9' => {
                number::any(input, at, before.is_none() && self.extent == Extent::Prefix)?
            }
            _ => return Err(Fault::new(InvalidValue, at)),
        };
        self.scanner.seek(scalar.end as usize, cursor);
        Ok(Some(scalar))
    }

    /// Reads a key, or stops with `None` at the `}` that ends the object.
    #[inline(never)]
    pub(super) fn key(
        &mut self,
        cursor: &mut Cursor<'_>,
        text: impl Text,
    ) -> Result<Option<Scalar>, Fault> {
        let before = cursor.previous();
        match self.expect(cursor)? {
            (b'"', _) => self.string(cursor, text).map(Some),
            (b'}', _) => self.early_close(before).map(|()| None),
            (_, at) => Err(Fault::new(ExpectedKey, at)),
        }
    }

    #[inline(never)]
    pub(super) fn colon(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        let (_, at) = self.expect(cursor)?;
        cursor.eat(b":").map(drop).ok_or_else(|| Fault::new(ExpectedColon, at))
    }

    /// Stops at a comma or at the bracket `close`.
    #[inline(never)]
    pub(super) fn find_comma_or(
        &mut self,
        close: u8,
        cursor: &mut Cursor<'_>,
    ) -> Result<(), Fault> {
        match self.expect(cursor)? {
            (kind, _) if kind == b',' || kind == close => Ok(()),
            (_, at) if close == b']' => Err(Fault::new(ExpectedCommaOrBracket, at)),
            (_, at) => Err(Fault::new(ExpectedCommaOrBrace, at)),
        }
    }

    /// Checks that nothing follows the document.
    #[inline(never)]
    pub(super) fn finish(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Fault> {
        self.settle(cursor)?.map_or(Ok(()), |(_, at)| Err(Fault::new(TrailingBytes, at)))
    }
}

fn word(input: &[u8], at: usize, word: &str, form: u8) -> Result<Scalar, Fault> {
    if input[at..].starts_with(word.as_bytes()) {
        Ok(Scalar::bare(form.into(), at as u32, (at + word.len()) as u32))
    } else if word.as_bytes().starts_with(&input[at..]) {
        Err(cut_short(input))
    } else {
        Err(Fault::new(InvalidValue, at))
    }
}
