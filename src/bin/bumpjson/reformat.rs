//! The new text of a file under `fmt --in-place` and `fmt --check`, and whether it is the old one.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hasher, RandomState};
use std::io::{self, Write};

use bumpjson::{Parser, Printer, Result, Value};
use siphasher::sip128::{Hasher128, SipHasher13};

use crate::args::Framing;

pub const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
pub const RECORD_SEPARATOR: u8 = 0x1E;

/// A stream that shows no line end in this many bytes is given LF.
const LONGEST_WAIT: usize = 1 << 20;

/// Learns the byte-order mark and the line end of the old text that is written to it.
#[derive(Default)]
struct Habits {
    start: Vec<u8>,
    /// Whether the framing ends its documents with LF, so that a CR alone is only white space.
    needs_line_feed: bool,
    /// That of the first line.
    line_end: Option<&'static [u8]>,
    ends_in_return: bool,
}

impl Habits {
    /// The first line end that `text` settles.
    fn first_line_end(&self, text: &[u8]) -> Option<&'static [u8]> {
        let feed = memchr::memchr(b'\n', text);
        let line = &text[..feed.unwrap_or(text.len())];
        let (last, inner) = match line.split_last() {
            Some((&last, rest)) => (last == b'\r', self.ends_in_return || rest.contains(&b'\r')),
            None => (self.ends_in_return, false),
        };
        match feed {
            _ if inner && !self.needs_line_feed => Some(b"\r"),
            Some(_) => Some(if last { b"\r\n" } else { b"\n" }),
            None => None,
        }
    }

    /// The line end for new text, if the old shows no more.
    fn settled(&self) -> &'static [u8] {
        let is_line_end = self.ends_in_return && !self.needs_line_feed;
        self.line_end.unwrap_or(if is_line_end { b"\r" } else { b"\n" })
    }
}

impl Write for Habits {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.start.extend(text.iter().take(BYTE_ORDER_MARK.len() - self.start.len()));
        self.line_end = self.line_end.or_else(|| self.first_line_end(text));
        self.ends_in_return = text.last().map_or(self.ends_in_return, |&last| last == b'\r');
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints each document with the habits of the old text. As a writer, it is shown the text between them.
pub struct Reformatter<W> {
    habits: Habits,
    out: W,
    printer: Printer,
    is_sequence: bool,
    /// New text with LF for its line ends, which waits until the old text has shown its own.
    waiting: Vec<u8>,
    /// Settled by the first write.
    line_end: Option<&'static [u8]>,
}

impl<W: Write> Reformatter<W> {
    pub fn new(out: W, printer: Printer, framing: Option<Framing<'_>>) -> Self {
        let is_sequence = framing == Some(Framing::Sequence);
        let needs_line_feed = is_sequence || framing == Some(Framing::Lines);
        let habits = Habits { needs_line_feed, ..Habits::default() };
        Self { habits, out, printer, is_sequence, waiting: Vec::new(), line_end: None }
    }

    pub fn add(&mut self, root: Value<'_>) -> Result<()> {
        if self.line_end.is_none() {
            Printer::preserving().to_writer(&mut self.habits, root)?;
        }
        if self.habits.line_end.is_some() || self.waiting.len() > LONGEST_WAIT {
            self.write_waiting()?;
        }
        self.waiting.extend(self.is_sequence.then_some(RECORD_SEPARATOR));
        self.printer.append(&mut self.waiting, root)?;
        self.waiting.push(b'\n');
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_waiting().and_then(|()| self.out.flush())
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        if self.line_end.is_none() && self.habits.start == BYTE_ORDER_MARK {
            self.out.write_all(BYTE_ORDER_MARK)?;
        }
        let line_end = *self.line_end.get_or_insert(self.habits.settled());
        // The printer escapes every line break that is not its own.
        let mut start = 0;
        if line_end != b"\n" {
            for end in memchr::memchr_iter(b'\n', &self.waiting) {
                self.out.write_all(&self.waiting[start..end])?;
                self.out.write_all(line_end)?;
                start = end + 1;
            }
        }
        self.out.write_all(&self.waiting[start..])?;
        self.waiting.clear();
        Ok(())
    }
}

impl<W> Write for Reformatter<W> {
    fn write(&mut self, between: &[u8]) -> io::Result<usize> {
        self.habits.write(between)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails at the first number that the canonical `printer` would give another value.
pub fn refuse_rounding(root: Value<'_>, printer: Printer) -> Result<()> {
    let (mut parser, mut printed) = (Parser::new(), Vec::new());
    let mut pending = vec![root];
    while let Some(value) = pending.pop() {
        let first_child = pending.len();
        pending.extend(value.elements().chain(value.members().map(|(_, member)| member)));
        pending[first_child..].reverse();
        // NaN and the infinities are for `--non-finite` to judge.
        let in_digits = |text: &&str| text.ends_with(|last: char| last.is_ascii_digit());
        // The source of each container would be the whole text again at every level.
        let source = value.is_number().then(|| value.source()).flatten();
        let Some(old) = source.filter(in_digits) else { continue };
        printed.clear();
        printer.append(&mut printed, value)?;
        if printed != old.as_bytes() && !parser.parse(&printed).is_ok_and(|new| new.root() == value)
        {
            let new = String::from_utf8_lossy(&printed);
            return Err(value.refuse(format_args!(
                "--canonical would change this number to {new}, so fmt leaves this file alone"
            )));
        }
    }
    Ok(())
}

/// A keyed 128-bit hash of the bytes that are written to it. Two of them compare a stream with its
/// new text in no memory, even if it can be read only once.
#[derive(Clone)]
pub struct Digest(RefCell<SipHasher13>);

impl Digest {
    pub fn pair() -> (Self, Self) {
        let random = RandomState::new();
        let digest =
            Self(SipHasher13::new_with_keys(random.hash_one(0), random.hash_one(1)).into());
        (digest.clone(), digest)
    }

    pub fn add(&self, bytes: &[u8]) {
        self.0.borrow_mut().write(bytes);
    }

    pub fn value(&self) -> u128 {
        self.0.borrow().finish128().as_u128()
    }
}

impl Write for &Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
