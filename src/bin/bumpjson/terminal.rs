//! What is safe and pleasant on a terminal: escapes for control characters, colour, and a status line.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use clap::ColorChoice;
use clap::builder::styling::{AnsiColor, Style};

const KEY: Style = AnsiColor::Blue.on_default().bold();
const STRING: Style = AnsiColor::Green.on_default();
/// Numbers, `true`, `false` and `null`.
const WORD: Style = AnsiColor::Cyan.on_default();
const COMMENT: Style = Style::new().dimmed();
const PLAIN: Style = Style::new();

const ERASE_LINE: &str = "\r\x1B[K";

/// Whether standard error ends in a status line. Its lock keeps two writers apart.
static STATUS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Whether `stream` is a terminal that understands escape codes.
pub fn is_capable(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn has_colour(stream: impl IsTerminal, choice: ColorChoice) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            is_capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty())
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, this does not panic if that is closed.
pub fn say(text: &str) {
    replace_status(&format!("{text}\n"), false);
}

/// Shows a line on standard error until something else is written there. An empty one erases it.
pub fn show_status(text: &str) {
    replace_status(text, !text.is_empty());
}

fn replace_status(text: &str, is_status: bool) {
    let mut shown = STATUS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let erase = if std::mem::replace(&mut *shown, is_status) { ERASE_LINE } else { "" };
    let _ = io::stderr().write_all([erase, text].concat().as_bytes());
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// A file's name as messages give it.
pub fn name_of(path: &Path) -> String {
    let name = if is_stdin(path) { "<stdin>".into() } else { path.to_string_lossy() };
    name.replace(char::is_control, "?")
}

/// Text with its control characters spelled out.
pub fn escaped(text: &str) -> String {
    let mut screen = Screen::new(false);
    [screen.render(text.as_bytes(), false), screen.finish()].concat()
}

/// The same, with its line ends spelled out too.
pub fn on_one_line(text: &str) -> String {
    escaped(&text.replace('\n', r"\u000a").replace('\r', r"\u000d"))
}

/// Where in JSON the next character is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Between,
    String(Style),
    Escape(Style),
    Slash,
    LineComment,
    BlockComment,
    BlockCommentStar,
}

/// Turns output, in pieces that may end anywhere, into what a terminal is given.
pub struct Screen {
    colour: bool,
    /// The end of the last piece, if what it means depends on the next.
    held: Vec<u8>,
    place: Place,
    /// For each open container, whether it is an object.
    open: Vec<bool>,
    key_is_next: bool,
}

impl Screen {
    pub fn new(colour: bool) -> Self {
        let place = Place::Between;
        Self { colour, held: Vec::new(), place, open: Vec::new(), key_is_next: false }
    }

    /// Every control character but tabs and line ends becomes a `\u` escape, which in a string
    /// means the same. No colour outlasts the piece.
    pub fn render(&mut self, piece: &[u8], is_json: bool) -> String {
        let mut bytes = std::mem::take(&mut self.held);
        bytes.extend(piece);
        let unsettled = match bytes.utf8_chunks().last() {
            Some(chunk) if chunk.invalid().is_empty() => usize::from(chunk.valid().ends_with('\r')),
            Some(chunk) => chunk.invalid().len(),
            None => 0,
        };
        self.held = bytes.split_off(bytes.len() - unsettled);
        self.paint(&String::from_utf8_lossy(&bytes), is_json)
    }

    /// What was held back.
    pub fn finish(&mut self) -> String {
        let held = std::mem::take(&mut self.held);
        self.paint(&String::from_utf8_lossy(&held), false)
    }

    fn paint(&mut self, text: &str, is_json: bool) -> String {
        let (mut shown, mut current) = (String::with_capacity(2 * text.len()), PLAIN);
        // Writing to a `String` cannot fail.
        for (at, c) in text.char_indices() {
            let style = if self.colour && is_json { self.style_of(c) } else { PLAIN };
            if style != current {
                let _ = write!(shown, "{current:#}{style}");
                current = style;
            }
            if !c.is_control() || c == '\t' || c == '\n' || text[at..].starts_with("\r\n") {
                shown.push(c);
            } else {
                let _ = write!(shown, "\\u{:04x}", u32::from(c));
            }
        }
        let _ = write!(shown, "{current:#}");
        shown
    }

    /// It checks nothing, and starts afresh after a line that is not JSON.
    fn style_of(&mut self, c: char) -> Style {
        use Place::*;
        let style;
        (self.place, style) = match (self.place, c) {
            (BlockCommentStar, '/') => (Between, COMMENT),
            (BlockComment | BlockCommentStar, '*') => (BlockCommentStar, COMMENT),
            (BlockComment | BlockCommentStar, _) | (Slash, '*') => (BlockComment, COMMENT),
            (_, '\n' | '\r') => (Between, PLAIN),
            (Slash | LineComment, _) => (LineComment, COMMENT),
            (String(style), '"') => (Between, style),
            (String(style), '\\') => (Escape(style), style),
            (String(style) | Escape(style), _) => (String(style), style),
            (Between, '/') => (Slash, COMMENT),
            (Between, '"') if std::mem::take(&mut self.key_is_next) => (String(KEY), KEY),
            (Between, '"') => (String(STRING), STRING),
            (Between, '{' | '[' | ',' | ']' | '}') => {
                match c {
                    '{' | '[' => self.open.push(c == '{'),
                    '}' | ']' => drop(self.open.pop()),
                    _ => {}
                }
                self.key_is_next = matches!(c, '{' | ',') && self.open.last() == Some(&true);
                (Between, PLAIN)
            }
            (Between, '-' | '+' | '.' | '0'..='9' | 'a'..='z' | 'A'..='Z') => (Between, WORD),
            (Between, _) => (Between, PLAIN),
        };
        style
    }
}
