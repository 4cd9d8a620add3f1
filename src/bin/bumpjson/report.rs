//! Errors as the command shows them.

use std::io::{self, Write};
use std::path::Path;

use bumpjson::{Error, ErrorKind};

pub const BAD_INPUT: u8 = 1;
pub const TROUBLE: u8 = 2;

/// How a message ends if `--lenient` would have accepted the input.
const LENIENT: [&str; 2] =
    ["(standard JSON has no comments)", "(standard JSON has no NaN or Infinity)"];

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes `FILE:LINE:COLUMN: cause` and the excerpt to standard error, and returns the exit status.
pub fn report(path: &Path, error: &Error, lines: bool) -> u8 {
    let name = if is_stdin(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let mut text = name.replace(char::is_control, "?");
    if let (Some(line), Some(column)) = (error.line(), error.column()) {
        text += &format!(":{line}:{column}");
    }
    text += &format!(": {}", error.message());
    if let Some(advice) = advice(error, lines) {
        text += &format!("; {advice}");
    }
    if let Some(excerpt) = error.excerpt() {
        text += &format!("\n{excerpt}");
    }
    say(&text);
    if error.kind() == ErrorKind::Io { TROUBLE } else { BAD_INPUT }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The flag that would have helped, or that is in the way. `lines` is whether `--lines` is set.
fn advice(error: &Error, lines: bool) -> Option<&'static str> {
    let message = error.message().to_string();
    Some(match error.kind() {
        ErrorKind::TrailingBytes if message.contains("several documents") => match lines {
            true => "--lines needs LF or CRLF after each",
            false => "if there is one on each line, use --lines",
        },
        ErrorKind::UnexpectedEnd if lines => "--lines needs each document on one line",
        ErrorKind::DepthLimit => "raise it with --max-depth",
        ErrorKind::SizeLimit => "see --max-size",
        ErrorKind::NonFinite => "see --non-finite",
        ErrorKind::TrailingComma | ErrorKind::LoneSurrogate => "--lenient accepts this",
        _ if LENIENT.iter().any(|hint| message.ends_with(hint)) => "see --lenient",
        _ => return None,
    })
}
