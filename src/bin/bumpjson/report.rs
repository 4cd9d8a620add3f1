//! Errors as the command shows them, and the exit status that they lead to.

use std::io;
use std::path::Path;

use bumpjson::{Error, ErrorKind, Hint};
use clap::builder::styling::{AnsiColor, Style};

use crate::args::{Cli, Command, Framing};
use crate::target::Target;
use crate::terminal;

pub const BAD_INPUT: u8 = 1;
pub const TROUBLE: u8 = 2;

/// Why work on a file, or the whole command, has failed.
pub enum Stop {
    /// It has been reported, and this is the exit status.
    Reported(u8),
    Output(io::Error),
}

pub fn is_closed(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Runs every step, and ends with the worst status among those that were reported.
pub fn worst_of(steps: impl Iterator<Item = Result<(), Stop>>) -> Result<(), Stop> {
    let mut worst = 0;
    for step in steps {
        match step {
            Err(Stop::Reported(status)) => worst = worst.max(status),
            // A closed pipe is no failure, but it does not undo one.
            Err(Stop::Output(error)) if is_closed(&error) && worst != 0 => break,
            other => other?,
        }
    }
    if worst == 0 { Ok(()) } else { Err(Stop::Reported(worst)) }
}

/// What an error came from under `--each`, where it is shown with its pointer from the root.
#[derive(Clone, Copy)]
pub enum Within<'c> {
    /// Reading the file.
    Text,
    /// Working on the element at this position of the array at this pointer.
    Element(&'c str, u64),
}

impl Within<'_> {
    /// As much of that pointer as the error's own message lacks, to go before it.
    fn lead(self, error: &Error) -> String {
        let own = error.pointer().unwrap_or_default();
        match (self, error.kind()) {
            (_, ErrorKind::Io) => String::new(),
            (Self::Element(array, position), _) if own.is_empty() => {
                format!("{array}/{position}: ")
            }
            // The message starts with the rest of the pointer.
            (Self::Element(array, position), _) => format!("{array}/{position}"),
            // These are about the array as a value, so the message has all of it.
            (Self::Text, ErrorKind::WrongType | ErrorKind::NotFound) => String::new(),
            (Self::Text, _) if own.is_empty() => String::new(),
            (Self::Text, _) => format!("{own}: "),
        }
    }
}

/// Writes `FILE:LINE:COLUMN: cause` and the excerpt to standard error, and returns the exit status.
pub fn error(cli: &Cli, path: &Path, within: Option<Within<'_>>, error: &Error) -> u8 {
    let mut place = terminal::name_of(path);
    if let (Some(line), Some(column)) = (error.line(), error.column()) {
        place += &format!(":{line}:{column}");
    }
    let mut cause = error.plain_message().to_string();
    if error.hint() == Some(Hint::LastLineCutShort) {
        // This says all that the kind's own words do, and more.
        cause = cause.replacen(&error.kind().to_string(), "the last line is cut short", 1);
    } else if let Some(advice) = advice(cli, path, error) {
        cause += &format!("; {advice}");
    }
    if let Some(within) = within {
        cause.insert_str(0, &terminal::on_one_line(&within.lead(error)));
    }
    say(cli, &place, &cause, error.excerpt());
    if error.kind() == ErrorKind::Io { TROUBLE } else { BAD_INPUT }
}

pub fn say(cli: &Cli, place: &str, cause: &str, excerpt: Option<&str>) {
    let (bold, red) = match terminal::has_colour(io::stderr(), cli.color) {
        true => (Style::new().bold(), AnsiColor::Red.on_default().bold()),
        false => (Style::new(), Style::new()),
    };
    let mut text = format!("{bold}{place}:{bold:#} {red}{cause}{red:#}");
    if let Some(excerpt) = excerpt.and_then(|excerpt| excerpt.strip_suffix('^')) {
        text += &format!("\n{excerpt}{red}^{red:#}");
    }
    terminal::say(&text);
}

/// The flag that would have helped, or that is in the way.
fn advice(cli: &Cli, path: &Path, error: &Error) -> Option<&'static str> {
    // A patch, and each side of a diff, is one document whatever the flags.
    let may_be_stream = cli.files().iter().any(|file| file == path);
    let framing = cli.reading.framing();
    if may_be_stream && let Some(advice) = about_framing(framing, error) {
        return Some(advice);
    }
    Some(match (error.kind(), error.hint()) {
        (_, Some(Hint::Comment)) if cli.reformats() => {
            "fmt would lose them, so it leaves this file alone; set, delete, patch and merge keep them"
        }
        (ErrorKind::LoneSurrogate, _) if cli.reformats() => {
            "fmt would lose it, so it leaves this file alone"
        }
        (ErrorKind::TrailingComma | ErrorKind::LoneSurrogate, _) => "--lenient accepts this",
        (_, Some(Hint::Comment | Hint::NonFinite)) => "see --lenient",
        (ErrorKind::ControlCharacter, None) => "see --control-characters",
        (ErrorKind::InvalidUtf8, _) if !cli.in_place() => "see --replace-invalid-utf8",
        (ErrorKind::UnexpectedEnd, _) if may_be_stream && framing.is_none() && !cli.in_place() => {
            "--partial reads as much as there is"
        }
        (ErrorKind::DuplicateKey, _) => "see --duplicates",
        (ErrorKind::DepthLimit, _) => "raise it with --max-depth",
        (ErrorKind::SizeLimit, _) => "see --max-size",
        (ErrorKind::WorkLimit, _) if matches!(cli.target(), Some(Target::Query(_))) => {
            "see --max-work"
        }
        (ErrorKind::NonFinite, _) => "see --non-finite",
        (ErrorKind::NoParent, _) if matches!(cli.command, Command::Delete { .. }) => {
            "a whole document cannot be deleted"
        }
        _ => return None,
    })
}

fn about_framing(framing: Option<Framing<'_>>, error: &Error) -> Option<&'static str> {
    use Framing::*;
    Some(match (framing, error.hint()) {
        (Some(Sequence), _) => return None,
        (_, Some(Hint::RecordSeparator)) => "use --seq",
        (None, Some(Hint::SeveralDocuments)) => {
            "if there is one on each line, use --lines, and otherwise --concatenated"
        }
        (Some(Lines), Some(Hint::SeveralDocuments)) => {
            "--lines needs LF or CRLF after each, and --concatenated does not"
        }
        (Some(Lines), Some(Hint::MultilineArray)) => {
            "--lines needs each document on one line: leave it out, or read this array's elements \
             with --each ''"
        }
        (Some(Lines), Some(Hint::MultilineObject)) => {
            "--lines needs each document on one line: use --concatenated"
        }
        (Some(Lines), _) if error.kind() == ErrorKind::UnexpectedEnd => {
            "--lines needs each document on one line"
        }
        _ => return None,
    })
}
