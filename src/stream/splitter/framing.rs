//! What the pending bytes start with, where documents are not lines.

use super::{Expect, Progress, Splitter};
use crate::error::ErrorKind;
use crate::parse::{Extent, comment_len, validate};
use crate::text::{BOM, Encoding};

impl Splitter {
    /// Takes one step in a stream whose documents are not lines.
    pub(super) fn between(&mut self, pending: &[u8], origin: usize, last: bool) -> Progress {
        use Expect::*;
        let spaces =
            pending.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).count();
        let marked = self.expect == Document || origin == 0;
        let (expect, progress) = match (self.expect, pending) {
            _ if spaces != 0 => return Progress::Skip(spaces),
            (Array, []) if last => return Progress::Fault(ErrorKind::EmptyInput, 0),
            (FirstElement | Element | CommaOrBracket, []) if last => {
                return Progress::Fault(ErrorKind::UnexpectedEnd, 0);
            }
            (_, []) => return Progress::NeedMore,
            _ if marked && pending.starts_with(BOM) => return Progress::Skip(BOM.len()),
            _ if !last && BOM.starts_with(pending) => return Progress::NeedMore,
            (_, [b'/'] | [b'/', b'/' | b'*', ..]) if self.options().comments => {
                return self.comment(pending, last);
            }
            (Array, [b'[', ..]) => (FirstElement, Progress::Skip(1)),
            (Array, _) => return Progress::Fault(ErrorKind::WrongType, 0),
            (CommaOrBracket, [b',', ..]) => {
                self.marked = origin;
                self.counter.mark(self.consumed);
                (Element, Progress::Skip(1))
            }
            (Element, [b']', ..]) if !self.options().trailing_commas => {
                return Progress::MarkedFault(ErrorKind::TrailingComma);
            }
            (FirstElement | Element | CommaOrBracket, [b']', ..]) => {
                let wrapped = self.wrapper.as_mut().map(|wrapper| wrapper.pass_array()).is_some();
                (if wrapped { Wrapper } else { Nothing }, Progress::Skip(1))
            }
            (CommaOrBracket, _) => return Progress::Fault(ErrorKind::ExpectedCommaOrBracket, 0),
            (Nothing, _) => return Progress::Fault(ErrorKind::TrailingBytes, 0),
            // The parser would skip a byte-order mark here.
            (_, [0xEF, ..]) => return Progress::Fault(ErrorKind::InvalidValue, 0),
            (Document, _) => return self.value(pending, origin, last),
            _ => match self.value(pending, origin, last) {
                element @ Progress::Document(_) => {
                    self.elements = self.elements.saturating_add(1);
                    (CommaOrBracket, element)
                }
                other => return other,
            },
        };
        self.expect = expect;
        progress
    }

    /// Whether to look at the same pending text again, now that there may be more of it.
    pub(super) fn is_worth_a_try(&mut self, pending: &[u8], last: bool) -> bool {
        last || pending.len() > self.options().size_limit()
            || self.outline.is_worth_parsing(pending)
    }

    #[cold]
    fn comment(&mut self, pending: &[u8], last: bool) -> Progress {
        let limit = self.options().size_limit();
        // A line comment that reaches the end of the window may go on.
        let len =
            comment_len(pending).filter(|&len| last || len < pending.len() || pending[1] == b'*');
        let text = &pending[..len.unwrap_or(pending.len())];
        if text.len() > limit {
            return Progress::Fault(ErrorKind::SizeLimit, limit);
        }
        if len.is_none() && !last {
            return Progress::NeedMore;
        }
        match (core::str::from_utf8(text), len) {
            (Ok(_), Some(len)) => Progress::Skip(len),
            (Err(error), _) if error.error_len().is_some() || text.len() < pending.len() => {
                Progress::Fault(ErrorKind::InvalidUtf8, error.valid_up_to())
            }
            _ => Progress::Fault(ErrorKind::UnexpectedEnd, pending.len()),
        }
    }

    fn value(&mut self, pending: &[u8], origin: usize, last: bool) -> Progress {
        match self.parser.build(pending, origin, Extent::Prefix) {
            Ok(len) if matches!(pending[0], b'[' | b'{' | b'"') => Progress::Document(len),
            Ok(len) => self.bare_value(pending, len, last),
            Err(error) => match (error.kind(), error.offset() - origin) {
                (ErrorKind::UnexpectedEnd, _) if !last => Progress::NeedMore,
                // The parser looks three bytes past the limit, to see where a number ends.
                (ErrorKind::SizeLimit, at) if !last && pending.len() < at.saturating_add(3) => {
                    Progress::NeedMore
                }
                // UTF-16 or UTF-32 would change the kind of the error.
                _ if Encoding::detect(pending, last).is_none() => Progress::NeedMore,
                (kind, at) => Progress::Fault(kind, at),
            },
        }
    }

    /// Judges a number or a word of `len` bytes by what follows, since nothing closes it.
    fn bare_value(&self, pending: &[u8], len: usize, last: bool) -> Progress {
        let (number, element) =
            (pending[len - 1].is_ascii_digit(), self.expect != Expect::Document);
        match pending.get(len) {
            None if !last => Progress::NeedMore,
            // The array was cut short, so the number may have been too.
            None if number && element => Progress::Fault(ErrorKind::UnexpectedEnd, len),
            None => Progress::Document(len),
            Some(b'.' | b'e' | b'E' | b'+' | b'-') if number => {
                // Read as a whole document, it shows which byte is wrong.
                let error = validate(&pending[..pending.len().min(len + 3)]).err();
                Progress::Fault(ErrorKind::InvalidNumber, error.map_or(len, |error| error.offset()))
            }
            Some(next) if element || b" \t\n\r[]{}\",:/".contains(next) => Progress::Document(len),
            // `12px` and `truefalse` are mistakes, not two documents.
            Some(_) if number => Progress::Fault(ErrorKind::InvalidNumber, len),
            Some(_) => Progress::Fault(ErrorKind::InvalidValue, 0),
        }
    }
}
