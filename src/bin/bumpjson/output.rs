//! Standard output, which the printer, the reader and the error reports all use in turn.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use clap::ColorChoice;

use crate::terminal::{self, Screen};

pub struct Output(RefCell<State>);

struct State {
    buffer: BufWriter<StdoutLock<'static>>,
    /// `None` if the bytes go out as they are.
    screen: Option<Screen>,
    /// The first failure. Every flush repeats it, so whoever met it need not know whose it was.
    failure: Option<io::Error>,
    /// The last byte that was written, or a line feed before the first.
    last: u8,
}

impl Output {
    pub fn new(choice: ColorChoice) -> Self {
        let colour = terminal::has_colour(io::stdout(), choice);
        let screen = (colour || io::stdout().is_terminal()).then(|| Screen::new(colour));
        let buffer = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        Self(State { buffer, screen, failure: None, last: b'\n' }.into())
    }

    /// Writes a line that is not JSON, and so has no colour.
    pub fn plain_line(&self, text: &str) -> io::Result<()> {
        self.put(text.as_bytes(), false).and_then(|()| self.put(b"\n", false))
    }

    /// Writes a line break, unless the output so far is empty or ends in one.
    pub fn end_line(&self) -> io::Result<()> {
        let ended = self.0.borrow().last == b'\n';
        if ended { Ok(()) } else { self.put(b"\n", true) }
    }

    pub fn finish(mut self: &Self) -> io::Result<()> {
        let held = self.0.borrow_mut().screen.take().map(|mut screen| screen.finish());
        self.write_all(held.unwrap_or_default().as_bytes()).and_then(|()| self.flush())
    }

    #[inline]
    fn put(&self, bytes: &[u8], is_json: bool) -> io::Result<()> {
        self.attempt(|state| {
            state.last = bytes.last().copied().unwrap_or(state.last);
            match &mut state.screen {
                None => state.buffer.write_all(bytes),
                Some(screen) => state.buffer.write_all(screen.render(bytes, is_json).as_bytes()),
            }
        })
    }

    #[inline]
    fn attempt(&self, write: impl FnOnce(&mut State) -> io::Result<()>) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        if state.failure.is_none() {
            state.failure = write(state).err();
        }
        let copy = |failure: &io::Error| io::Error::new(failure.kind(), failure.to_string());
        state.failure.as_ref().map(copy).map_or(Ok(()), Err)
    }
}

impl Write for &Output {
    #[inline]
    fn write(&mut self, json: &[u8]) -> io::Result<usize> {
        self.put(json, true).map(|()| json.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|state| state.buffer.flush())
    }
}
