//! Frames the records of an RFC 7464 sequence.
//!
//! A record's text ends at the first line feed outside its value, so that a live stream need not wait
//! for the next separator. What is left of the record after that must be blank.

use super::{Expect, Progress, Splitter};
use crate::error::ErrorKind;
use crate::parse::Extent;
use crate::text::BOM;

pub(super) const SEPARATOR: u8 = 0x1E;

impl Splitter {
    /// Also returns the length of the record's text.
    pub(super) fn record(
        &mut self,
        pending: &[u8],
        origin: usize,
        last: bool,
    ) -> Option<(Progress, Option<usize>)> {
        if *pending.first()? == SEPARATOR {
            self.expect = Expect::Record;
            return Some((Progress::Skip(1), None));
        }
        let limit = self.options().size_limit();
        // One byte beyond the limit may be the CR of a CRLF.
        let must_end = last || pending.len() - 1 > limit;
        // Most records are one line, which is found without following its outline.
        if self.expect == Expect::Record && !self.outline.has_started() {
            let searched = core::mem::replace(&mut self.searched, pending.len());
            match memchr::memchr2(b'\n', SEPARATOR, &pending[searched..]).map(|at| searched + at) {
                None if !must_end => return None,
                Some(end) if pending[end] == b'\n' => {
                    let line = without_return(&pending[..end]);
                    if self.parser.build(line, origin, Extent::Whole).is_ok() {
                        self.expect = Expect::Separator;
                        return Some((Progress::Document(end + 1), None));
                    }
                }
                _ => {}
            }
        }
        let found = self.outline.find(pending, |outline, byte| {
            byte == SEPARATOR || (byte == b'\n' && outline.is_outside())
        });
        let end = found.or(must_end.then_some(pending.len()))?;
        let len = end + usize::from(pending.get(end) == Some(&b'\n'));
        let text = without_return(&pending[..end]);
        let progress = match self.parser.build(text, origin, Extent::Whole) {
            Err(error) if error.kind() == ErrorKind::EmptyInput => Progress::Skip(len),
            Err(error) if self.expect == Expect::Record || error.kind() == ErrorKind::SizeLimit => {
                Progress::Fault(error.kind(), error.offset() - origin)
            }
            _ if self.expect != Expect::Record => {
                let stray =
                    text.len() - text.strip_prefix(BOM).unwrap_or(text).trim_ascii_start().len();
                let before_all = self.expect == Expect::FirstSeparator;
                let kind =
                    if before_all { ErrorKind::InvalidValue } else { ErrorKind::TrailingBytes };
                Progress::Fault(kind, stray)
            }
            // With no white space after it, a number or a word may have lost its end.
            Ok(used) if used == len && text[used - 1].is_ascii_alphanumeric() => {
                Progress::Fault(ErrorKind::UnexpectedEnd, used)
            }
            _ => {
                self.expect = Expect::Separator;
                Progress::Document(len)
            }
        };
        Some((progress, Some(text.len().min(limit))))
    }
}

fn without_return(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\r").unwrap_or(text)
}
