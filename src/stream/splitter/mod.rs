//! Finds the documents in the part of a stream that has arrived. Every kind of stream drives this.

mod counter;
mod framing;
mod lines;
mod outline;
mod path;
mod report;
mod run;
mod sequence;
mod wrapper;

use alloc::boxed::Box;

use self::counter::LineCounter;
use self::outline::Outline;
use self::run::Run;
use self::wrapper::Wrapper;
use super::Format;
use crate::error::{ErrorKind, LineColumn, Result};
use crate::parse::{Options, Parser};
use crate::tree::Document;

const DEFAULT_MAX_SIZE: usize = 128 << 20;

/// The part of the stream that is at hand.
#[derive(Clone, Copy)]
pub(super) struct Window<'w> {
    pub(super) bytes: &'w [u8],
    /// The offset in the stream of `bytes`.
    pub(super) base: usize,
    /// Whether the stream ends with `bytes`.
    pub(super) last: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Line,
    /// The end of a line that had an error.
    LineEnd,
    FirstSeparator,
    Record,
    /// The next separator, after a good record.
    Separator,
    /// The next separator, after a record that had an error.
    RecordEnd,
    Document,
    /// More of the document that the array is in.
    Wrapper,
    /// That document has ended.
    WrapperEnd,
    Array,
    FirstElement,
    Element,
    CommaOrBracket,
    Nothing,
    /// An error has ended the stream.
    Failed,
}

/// What one look at the pending bytes came to.
enum Progress {
    Skip(usize),
    /// The parser holds a document of this many bytes.
    Document(usize),
    NeedMore,
    /// At this offset of the pending bytes.
    Fault(ErrorKind, usize),
    /// At the marked comma or key, whose bytes may be gone.
    MarkedFault(ErrorKind),
}

pub(super) struct Splitter {
    parser: Parser,
    expect: Expect,
    /// How much of the window is dealt with.
    pub(super) consumed: usize,
    /// Where in the window the last document starts.
    current: usize,
    /// How many pending bytes are known to hold no line feed, nor the end of a record.
    searched: usize,
    run: Run,
    outline: Outline,
    elements: usize,
    wrapper: Option<Box<Wrapper>>,
    /// The offset in the stream of the last token that may yet be blamed. The counter has it marked.
    marked: usize,
    counter: LineCounter,
}

impl Splitter {
    pub(super) fn new(format: Format, options: Options) -> Self {
        let options = options.max_size(options.max_size.unwrap_or(DEFAULT_MAX_SIZE));
        let parser = Parser::with_options(options);
        let expect = match format {
            Format::Lines => Expect::Line,
            Format::Concatenated => Expect::Document,
            Format::ArrayElements => Expect::Array,
            Format::Sequence => Expect::FirstSeparator,
        };
        Self {
            parser,
            expect,
            consumed: 0,
            current: 0,
            searched: 0,
            run: Run::default(),
            outline: Outline::default(),
            elements: 0,
            wrapper: None,
            marked: 0,
            counter: LineCounter::new(LineColumn::START),
        }
    }

    #[cfg(feature = "rayon")]
    pub(super) fn starting_at_line(self, line: usize) -> Self {
        Self { counter: LineCounter::new(LineColumn { line, column: 1 }), ..self }
    }

    pub(super) fn options(&self) -> &Options {
        &self.parser.options
    }

    pub(super) fn has_failed(&self) -> bool {
        self.expect == Expect::Failed
    }

    #[cfg(feature = "std")]
    pub(super) fn fail(&mut self) {
        self.run.end();
        self.expect = Expect::Failed;
    }

    /// The document that `advance` has just found. Its window must stay as it is for as long.
    #[inline]
    pub(super) fn document(&mut self) -> Document<'_> {
        let mut document = self.parser.document();
        document.store_mut().source.in_stream = true;
        document
    }

    /// Parses the next document. `None` if that needs more input, or there is none.
    #[inline(always)]
    pub(super) fn advance(&mut self, window: Window<'_>) -> Option<Result<()>> {
        if self.next_of_run(window).is_some() {
            Some(Ok(()))
        } else {
            self.advance_carefully(window)
        }
    }

    #[inline(never)]
    fn advance_carefully(&mut self, window: Window<'_>) -> Option<Result<()>> {
        loop {
            if self.start_run(window.bytes) && self.next_of_run(window).is_some() {
                return Some(Ok(()));
            }
            let (pending, start) = (&window.bytes[self.consumed..], self.consumed);
            let origin = window.base.saturating_add(start);
            let expect = self.expect;
            let (progress, line) = match expect {
                Expect::Line => self.line(window, origin)?,
                Expect::LineEnd => (self.skip_past(b'\n', Expect::Line, pending), None),
                Expect::FirstSeparator | Expect::Record | Expect::Separator => {
                    self.record(pending, origin, window.last)?
                }
                Expect::RecordEnd => {
                    (self.skip_past(sequence::SEPARATOR, Expect::Record, pending), None)
                }
                Expect::Wrapper => (self.around_array(window, origin)?, None),
                Expect::WrapperEnd => {
                    self.expect = Expect::Nothing;
                    return self.wrapper.as_ref()?.missed().map(Err);
                }
                Expect::Failed => return None,
                _ if !self.is_worth_a_try(pending, window.last) => return None,
                _ => (self.between(pending, origin, window.last), None),
            };
            match progress {
                Progress::Skip(len) => self.consume(len),
                Progress::Document(len) => {
                    self.current = start;
                    self.consume(len);
                    return Some(Ok(()));
                }
                Progress::NeedMore => {
                    self.outline.cut_short_at(pending.len());
                    return None;
                }
                Progress::Fault(kind, at) => return self.fault(window, line, kind, at).map(Err),
                Progress::MarkedFault(kind) => return Some(Err(self.marked_fault(window, kind))),
            }
        }
    }

    /// Drops the rest of a bad line or record, through the byte that ends it.
    fn skip_past(&mut self, end: u8, then: Expect, pending: &[u8]) -> Progress {
        match memchr::memchr(end, pending) {
            Some(at) => {
                self.expect = then;
                Progress::Skip(at + 1)
            }
            None if pending.is_empty() => Progress::NeedMore,
            None => Progress::Skip(pending.len()),
        }
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.consumed += len;
        (self.searched, self.outline) = (0, Outline::default());
    }

    /// Lets the consumed bytes go. The next window starts after them.
    pub(super) fn let_go(&mut self, window: &[u8]) {
        self.counter.let_go(window, self.consumed);
        self.run.end();
        (self.consumed, self.current) = (0, 0);
    }
}
