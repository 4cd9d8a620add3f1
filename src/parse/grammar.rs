//! The grammar: one loop, with no recursion, over the tokens of the vector pass.
//!
//! Each step first tries the usual pattern of tokens with one comparison. Whatever does not match
//! (an escape, an exponent, a comment, the end of a window, an error) goes to the `Reader`, which
//! looks at one token at a time.

use super::reader::Reader;
use super::string::Text;
use super::{Fault, Options, number};
use crate::error::{BOM, ErrorKind};
use crate::scan::{Cursor, END, Scanner, Tokens};
use crate::tree::node::{form, pair};

/// How much of the input the document must cover.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    /// It ends with its value, whatever follows.
    Prefix,
}

/// A string, number or literal, and the bytes that it was read from.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub(super) tag: u32,
    pub(super) payload: u64,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Scalar {
    /// One whose text is all of `start..end`.
    #[inline(always)]
    pub(super) fn bare(tag: u32, start: u32, end: u32) -> Self {
        Self { tag, payload: pair(start, end), start, end }
    }

    /// A string with no escapes, from the positions of its quotes.
    #[inline(always)]
    pub(super) fn plain_string(open: u32, close: u32) -> Self {
        Self {
            tag: form::STRING.into(),
            payload: pair(open, close) + 1,
            start: open,
            end: close + 1,
        }
    }
}

/// Receives a document in order. Its methods are inlined into the loop.
pub(super) trait Sink {
    /// Where decoded strings go.
    type Text: Text;

    fn text(&mut self) -> &mut Self::Text;

    fn key(&mut self, key: Scalar) -> Result<(), Fault>;

    fn scalar(&mut self, value: Scalar) -> Result<(), Fault>;

    /// `in_object` is for the sink to hand back at the matching `close`. `depth` counts the
    /// containers that are already open.
    fn open(&mut self, object: bool, in_object: bool, at: u32, depth: usize) -> Result<(), Fault>;

    /// `end` is after the bracket, and `depth` counts the containers that stay open.
    fn close(&mut self, end: u32, depth: usize) -> bool;
}

/// What stood where a value was due.
enum Found {
    /// A scalar that ends here.
    Scalar(u32),
    Array,
    Object,
    /// The closing bracket, which is still to be stepped over.
    Close,
}

/// The bracket that closes the container being read, or none at the root.
const ARRAY: u8 = b']';
const OBJECT: u8 = b'}';
const ROOT: u8 = END;

struct Machine<'m, 't, 'i, S> {
    cursor: Cursor<'t>,
    reader: &'m mut Reader<'i>,
    input: &'i [u8],
    sink: &'m mut S,
    depth: usize,
}

/// Where the text starts, after any byte-order mark.
#[inline(always)]
pub(super) fn after_mark(input: &[u8]) -> usize {
    if input.starts_with(BOM) { BOM.len() } else { 0 }
}

/// Reads the document at `from` into `sink`, and returns where its value ends.
#[inline(always)]
pub(super) fn run<S: Sink>(
    whole: &[u8],
    from: usize,
    extent: Extent,
    options: &Options,
    sink: &mut S,
) -> Result<usize, Fault> {
    let limit = options.size_limit();
    let too_long = || Err(Fault::new(ErrorKind::SizeLimit, limit));
    let mut input = whole;
    if whole.len() > limit {
        if extent == Extent::Whole {
            return too_long();
        }
        // Enough to see whether a number goes on past the limit, as far as offsets reach.
        input = &whole[..whole.len().min(limit.saturating_add(3)).min(u32::MAX as usize)];
    }
    let backend = options.backend.unwrap_or_default();
    let scanner = Scanner::new(input, from, extent == Extent::Whole, backend);
    let mut reader = Reader { scanner, options, extent };
    let mut tokens = Tokens::new();
    let mut cursor = Cursor::new(&mut tokens);
    reader.scanner.refill(&mut cursor);
    let result = Machine { cursor, reader: &mut reader, input, sink, depth: 0 }.document();
    if whole.len() > limit {
        let reached = result.unwrap_or_else(|fault| fault.at) as usize;
        if reached > limit || reached == input.len() {
            return too_long();
        }
    }
    result.map(|end| end as usize)
}

impl<S: Sink> Machine<'_, '_, '_, S> {
    #[inline(always)]
    fn document(&mut self) -> Result<u32, Fault> {
        let end = match self.value::<ROOT>()? {
            Found::Scalar(end) => end,
            found => self.containers(matches!(found, Found::Object))?,
        };
        if self.reader.extent == Extent::Whole
            && (self.cursor.kind() != END || !self.reader.scanner.is_done())
        {
            self.cursor.detour(|cursor| self.reader.finish(cursor))?;
        }
        Ok(end)
    }

    /// Reads from just inside the root's bracket to its end.
    #[inline(always)]
    fn containers(&mut self, mut in_object: bool) -> Result<u32, Fault> {
        loop {
            // After an opening bracket or a comma.
            match if in_object { self.members()? } else { self.elements()? } {
                Found::Array => in_object = false,
                Found::Object => in_object = true,
                // After a value, or at a closing bracket.
                Found::Scalar(_) | Found::Close => loop {
                    let close = if in_object { OBJECT } else { ARRAY };
                    if let Some([at]) = self.cursor.eat(&[close]) {
                        self.depth -= 1;
                        in_object = self.sink.close(at + 1, self.depth);
                        if self.depth == 0 {
                            return Ok(at + 1);
                        }
                    } else if self.cursor.eat(b",").is_some() {
                        break;
                    } else if self.cursor.eat(b"\n").is_none() {
                        self.cursor.detour(|cursor| self.reader.find_comma_or(close, cursor))?;
                    }
                },
            }
        }
    }

    /// Reads elements for as long as they are scalars with commas between them.
    #[inline(always)]
    fn elements(&mut self) -> Result<Found, Fault> {
        loop {
            let found = self.value::<ARRAY>()?;
            if !matches!(found, Found::Scalar(_)) || self.cursor.eat(b",").is_none() {
                return Ok(found);
            }
        }
    }

    /// Reads members for as long as their values are scalars with commas between them.
    #[inline(always)]
    fn members(&mut self) -> Result<Found, Fault> {
        if let Some([open, close, _]) = self.cursor.eat(b"\"\":") {
            self.sink.key(Scalar::plain_string(open, close))?;
        } else if self.at_empty(b'{') {
            return Ok(Found::Close);
        } else {
            match self.cursor.detour(|cursor| self.reader.key(cursor, self.sink.text()))? {
                Some(key) => self.sink.key(key)?,
                None => return Ok(Found::Close),
            }
            self.cursor.detour(|cursor| self.reader.colon(cursor))?;
        }
        loop {
            let found = self.value::<OBJECT>()?;
            if !matches!(found, Found::Scalar(_)) {
                return Ok(found);
            }
            match self.cursor.eat(b",\"\":") {
                Some([_, open, close, _]) => self.sink.key(Scalar::plain_string(open, close))?,
                None => return Ok(found),
            }
        }
    }

    /// Whether the cursor is between `bracket` and the one that closes it.
    #[inline(always)]
    fn at_empty(&self, bracket: u8) -> bool {
        self.cursor.kind() == bracket + 2 && self.cursor.previous().is_some_and(|t| t.0 == bracket)
    }

    #[inline(always)]
    fn value<const WITHIN: u8>(&mut self) -> Result<Found, Fault> {
        macro_rules! emit {
            ($scalar:expr) => {
                if let Some(scalar) = $scalar {
                    self.sink.scalar(scalar)?;
                    return Ok(Found::Scalar(scalar.end));
                }
            };
        }
        loop {
            emit!(self.cursor.eat(b"\"\"").map(|[open, close]| Scalar::plain_string(open, close)));
            let kind = self.cursor.kind();
            if kind.wrapping_sub(b'-') <= b'9' - b'-' {
                emit!(number::simple(&mut self.cursor, self.input));
            } else if let Some([at]) = self.cursor.eat(b"{") {
                return self.open(true, WITHIN == OBJECT, at).map(|()| Found::Object);
            } else if let Some([at]) = self.cursor.eat(b"[") {
                return self.open(false, WITHIN == OBJECT, at).map(|()| Found::Array);
            } else if kind == b'"' {
                let text = self.sink.text();
                emit!(Some(self.cursor.detour(|cursor| self.reader.string(cursor, text))?));
            } else if WITHIN == ARRAY && self.at_empty(b'[') {
                return Ok(Found::Close);
            } else {
                emit!(self.literal(b"null", form::NULL));
                emit!(self.literal(b"true", form::TRUE));
                emit!(self.literal(b"false", form::FALSE));
            }
            let text = self.sink.text();
            emit!(self.cursor.detour(|cursor| self.reader.value(WITHIN == ARRAY, cursor, text))?);
            if self.cursor.kind() == ARRAY {
                return Ok(Found::Close);
            }
        }
    }

    #[inline(always)]
    fn literal<const N: usize>(&mut self, word: &[u8; N], form: u8) -> Option<Scalar> {
        self.cursor.eat_word(word).map(|at| Scalar::bare(form.into(), at, at + N as u32))
    }

    #[inline(always)]
    fn open(&mut self, object: bool, in_object: bool, at: u32) -> Result<(), Fault> {
        if self.depth >= self.reader.options.max_depth {
            return Err(Fault::new(ErrorKind::DepthLimit, at as usize));
        }
        self.sink.open(object, in_object, at, self.depth)?;
        self.depth += 1;
        Ok(())
    }
}
