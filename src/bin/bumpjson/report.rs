//! Errors as the command shows them.

use std::io::{self, Write};
use std::path::Path;

use bumpjson::{Error, ErrorKind};

pub const BAD_INPUT: u8 = 1;
pub const TROUBLE: u8 = 2;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes `FILE:LINE:COLUMN: cause` and the excerpt to standard error, and returns the exit status.
pub fn report(path: &Path, error: &Error) -> u8 {
    let name = if is_stdin(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let mut text = name.replace(char::is_control, "?");
    if let (Some(line), Some(column)) = (error.line(), error.column()) {
        text += &format!(":{line}:{column}");
    }
    text += &format!(": {}", error.message());
    if let Some(advice) = advice(error) {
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

/// The flag that would have helped.
fn advice(error: &Error) -> Option<&'static str> {
    let message = error.message().to_string();
    Some(match error.kind() {
        ErrorKind::TrailingBytes if message.contains("several documents") => {
            "if there is one on each line, use --lines"
        }
        ErrorKind::DepthLimit => "raise it with --max-depth",
        ErrorKind::SizeLimit => "see --max-size",
        ErrorKind::NonFinite => "see --non-finite",
        ErrorKind::TrailingComma | ErrorKind::LoneSurrogate => "--lenient accepts this",
        _ if message.contains("(standard JSON has no") => "see --lenient",
        _ => return None,
    })
}
