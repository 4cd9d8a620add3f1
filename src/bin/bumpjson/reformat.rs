//! The new text of a file under `fmt --in-place` and `fmt --check`, and whether it is the old one.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hasher, RandomState};
use std::io::{self, Write};

use bumpjson::{Parser, Printer, Result, Value};
use siphasher::sip128::{Hasher128, SipHasher13};

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
pub const RECORD_SEPARATOR: u8 = 0x1E;

/// A stream that shows no line end in this many bytes is given LF.
const LONGEST_WAIT: usize = 1 << 20;

/// Learns the byte-order mark and the line end of the old text that is written to it.
#[derive(Default)]
struct Habits {
    start: Vec<u8>,
    /// The first line break, and the byte after it.
    line_break: Vec<u8>,
}

impl Write for Habits {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.start.extend(text.iter().take(BYTE_ORDER_MARK.len() - self.start.len()));
        let from =
            if self.line_break.is_empty() { memchr::memchr2(b'\r', b'\n', text) } else { Some(0) };
        let rest = from.map_or(&[][..], |from| &text[from..]);
        self.line_break.extend(rest.iter().take(2 - self.line_break.len()));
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
    pub fn new(out: W, printer: Printer, is_sequence: bool) -> Self {
        let (habits, waiting) = (Habits::default(), Vec::new());
        Self { habits, out, printer, is_sequence, waiting, line_end: None }
    }

    pub fn add(&mut self, root: Value<'_>) -> Result<()> {
        if self.line_end.is_none() {
            Printer::preserving().to_writer(&mut self.habits, root)?;
        }
        if self.habits.line_break.len() == 2 || self.waiting.len() > LONGEST_WAIT {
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
        let line_end = *self.line_end.get_or_insert(match self.habits.line_break[..] {
            [b'\r', b'\n'] => b"\r\n",
            [b'\r', ..] => b"\r",
            _ => b"\n",
        });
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
        let Some(old) = value.source().filter(in_digits) else { continue };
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
