//! Goes on with a document from where its text last ran out.
//!
//! Whole tokens go through the grammar's own loops. A string, number or comment that the text stops in
//! is read piece by piece, so that no byte is looked at more than a few times and none need be kept.

mod relay;
mod unfinished;

pub(crate) use relay::Listener;
pub(crate) use unfinished::decode_string;

use super::{Extent, Fault, Next, Reader, State, turn};
use crate::error::ErrorKind::*;
use crate::parse::options::Options;
use crate::scan::{Cursor, Scan, Scanner, Tokens};
use crate::text::BOM;
use relay::Relay;
use unfinished::{Unfinished, continues_number};

/// Stands for the offset of a token whose text is gone.
pub(crate) const GONE: u32 = u32::MAX;

/// What the grammar expects.
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    /// The root, or a byte-order mark.
    Start,
    Value,
    Key,
    Colon,
    /// A comma, or the closing bracket.
    Separator,
    Nothing,
}

/// A place in a document, from which reading can go on.
pub(crate) struct Bookmark {
    /// How much of the text is read. What is left is at most the start of a word, escape or character,
    /// unless the listener waits.
    pub(crate) at: usize,
    /// Where the comma that was just read is, or the token that is unfinished. A fault may yet be there.
    pub(crate) anchor: Option<u32>,
    /// Whether it stands at a value, because the listener waits.
    pub(crate) waiting: bool,
    expect: Expect,
    unfinished: Option<Unfinished>,
    depth: usize,
    in_object: bool,
}

impl Bookmark {
    pub(crate) const START: Self = Self {
        at: 0,
        anchor: None,
        waiting: false,
        expect: Expect::Start,
        unfinished: None,
        depth: 0,
        in_object: false,
    };

    /// Reads on in `text`, which is at most `u32::MAX` bytes long, until it runs out or the listener
    /// waits. The next text must start with this one, unless that is [forgotten](Self::forget_text).
    pub(crate) fn read(
        &mut self,
        text: &[u8],
        options: &Options,
        listener: &mut impl Listener,
    ) -> Result<(), Fault> {
        loop {
            let goes_on = match self.unfinished {
                Some(unfinished) => self.read_unfinished(unfinished, text, options, listener),
                None => self.read_between(text, options, listener),
            };
            // The listener heard its token before the grammar went on to any other fault.
            listener.fault().map_or(Ok(()), Err)?;
            if !goes_on? {
                return Ok(());
            }
        }
    }

    /// The next text starts at the first byte that is not read.
    pub(crate) fn forget_text(&mut self) {
        (self.at, self.anchor) = (0, self.anchor.and(Some(GONE)));
    }

    /// Passes over the value that the listener waits at, which someone else reads.
    pub(crate) fn pass_value(&mut self) {
        (self.anchor, self.waiting) = (None, false);
        self.expect = if self.depth == 0 { Expect::Nothing } else { Expect::Separator };
    }

    /// Whether the root has ended.
    pub(crate) fn is_after_root(&self) -> bool {
        self.expect == Expect::Nothing
    }

    /// Whether the last token was the end of a value.
    pub(crate) fn is_after_value(&self) -> bool {
        self.expect == Expect::Separator
    }

    /// Checks that the document may end with `text`, which has been read.
    pub(crate) fn finish(
        &mut self,
        text: &[u8],
        listener: &mut impl Listener,
    ) -> Result<(), Fault> {
        self.end_with_input(text, listener);
        match self.expect {
            Expect::Start if self.at < text.len() => Err(Fault::new(InvalidValue, self.at)),
            _ if self.at < text.len() || self.unfinished.is_some() => {
                Err(Fault::new(UnexpectedEnd, text.len()))
            }
            Expect::Nothing => Ok(()),
            _ if self.depth == 0 => Err(Fault::new(EmptyInput, text.len())),
            _ => Err(Fault::new(UnexpectedEnd, text.len())),
        }
    }

    /// Reads on from between two tokens. Returns whether there is more to do.
    fn read_between(
        &mut self,
        text: &[u8],
        options: &Options,
        listener: &mut impl Listener,
    ) -> Result<bool, Fault> {
        if self.expect == Expect::Start {
            if text.len() < BOM.len() && BOM.starts_with(text) {
                return Ok(false);
            }
            (self.at, self.expect) = (super::after_mark(text), Expect::Value);
        }
        self.at += text[self.at..].iter().take_while(|&&byte| is_space(byte)).count();
        match (self.expect, &text[self.at..]) {
            (_, []) => return Ok(false),
            (_, rest) if may_start_comment(rest, options) => return Ok(self.begin_comment(rest)),
            (Expect::Colon, [b':', ..]) => (self.at, self.expect) = (self.at + 1, Expect::Value),
            (Expect::Colon, _) => return Err(Fault::new(ExpectedColon, self.at)),
            (Expect::Nothing, _) => return Err(Fault::new(TrailingBytes, self.at)),
            _ => return self.read_tokens(text, options, listener),
        }
        Ok(true)
    }

    /// Runs the grammar from the token at the bookmark, for as long as tokens are whole.
    fn read_tokens<L: Listener>(
        &mut self,
        text: &[u8],
        options: &Options,
        listener: &mut L,
    ) -> Result<bool, Fault> {
        let mut scan = Scan::new(self.at, false);
        let scanner = Scanner::new(text, &mut scan, options.backend.unwrap_or_default());
        let reader = &mut Reader { scanner, options, extent: Extent::Whole };
        let mut tokens = Tokens::new();
        let cursor = &mut Cursor::new(&mut tokens);
        let state = &mut State {
            sink: Relay::to(listener),
            input: text,
            depth: self.depth,
            max_depth: options.max_depth,
            in_object: self.in_object,
            blank: b'\n',
        };
        let context = &mut (text, listener);
        loop {
            let Some(at) = next_token(cursor, &mut reader.scanner) else {
                self.at = text.len();
                return Ok(false);
            };
            self.at = at;
            if let Some(goes_on) = self.stop_before(&text[at..], options, context.1)? {
                return Ok(goes_on);
            }
            let next = match self.expect {
                Expect::Key => Next::Key,
                Expect::Separator => Next::Separator,
                _ => Next::Value,
            };
            let next = match turn(next, cursor, state, reader, context) {
                // A word is short, and is read again when there is more of it.
                Err(fault) if fault.kind == UnexpectedEnd => {
                    return Ok(text[at] == b'"' && self.begin_string(text, context.1));
                }
                result => result?,
            };
            (self.depth, self.in_object) = (state.depth, state.in_object);
            self.anchor = cursor.previous().filter(|&(kind, _)| kind == b',').map(|(_, at)| at);
            self.expect = match next {
                Next::Value => Expect::Value,
                Next::Key => Expect::Key,
                Next::Separator => Expect::Separator,
                Next::Nothing(end) => {
                    (self.at, self.expect) = (end as usize, Expect::Nothing);
                    return Ok(true);
                }
            };
        }
    }

    /// If the grammar must not take the token that starts `rest`, returns whether there is more to do.
    /// It would need text that may be gone, or would take the end of the text for that of the input.
    #[inline]
    fn stop_before(
        &mut self,
        rest: &[u8],
        options: &Options,
        listener: &impl Listener,
    ) -> Result<Option<bool>, Fault> {
        let closes = match (self.expect, rest[0]) {
            (Expect::Value, b']') => !self.in_object,
            (expect, byte) => expect == Expect::Key && byte == b'}',
        };
        Ok(match (self.expect, self.anchor) {
            _ if listener.fault().is_some() || may_start_comment(rest, options) => Some(true),
            (_, Some(comma)) if closes && !options.trailing_commas => {
                return Err(Fault { kind: TrailingComma, at: comma });
            }
            (Expect::Value, _) if listener.waits() && starts_value(rest[0], options) => {
                self.waiting = true;
                Some(false)
            }
            // A lone `-` may begin `-Infinity`.
            (Expect::Value, _)
                if matches!(rest, [b'-', _, ..] | [b'0'..=b'9', ..])
                    && rest.iter().all(|&byte| continues_number(byte)) =>
            {
                Some(self.begin_number())
            }
            _ => None,
        })
    }
}

/// Moves to the next token that is not white space, and returns its offset.
#[inline]
fn next_token(cursor: &mut Cursor<'_>, scanner: &mut Scanner<'_>) -> Option<usize> {
    loop {
        match cursor.position() {
            Some(_) if is_space(cursor.kind()) => cursor.advance(),
            Some(at) => return Some(at as usize),
            None => scanner.refill(cursor).then_some(())?,
        }
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

fn starts_value(byte: u8, options: &Options) -> bool {
    b"[{\"-0123456789tfn".contains(&byte) || (options.non_finite && b"NI".contains(&byte))
}

fn may_start_comment(text: &[u8], options: &Options) -> bool {
    options.comments && matches!(text, [b'/'] | [b'/', b'/' | b'*', ..])
}
