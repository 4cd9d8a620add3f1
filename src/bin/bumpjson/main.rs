//! The `bumpjson` command: a thin user of the public API.

#![forbid(unsafe_code)]

mod args;
mod report;

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Read, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

use args::{Cli, Command};
use bumpjson::stream::{Format, ReadStream};
use bumpjson::{Document, Error, ErrorKind, Value};
use clap::{CommandFactory, Parser};
use report::{TROUBLE, is_stdin, report};

/// Why the command cannot go on.
enum Stop {
    /// It has been reported, and this is the exit status.
    Reported(u8),
    Output(io::Error),
}

struct Invocation {
    cli: Cli,
    out: RefCell<BufWriter<StdoutLock<'static>>>,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    if let Some(conflict) = conflict(&cli) {
        Cli::command().error(clap::error::ErrorKind::ArgumentConflict, conflict).exit();
    }
    let invocation =
        Invocation { cli, out: BufWriter::with_capacity(64 << 10, io::stdout().lock()).into() };
    let result = invocation.run();
    // Output that was lost matters more than input that was bad.
    let result = match invocation.flush() {
        Err(error) if !is_closed(&error) => Err(Stop::Output(error)),
        _ => result,
    };
    ExitCode::from(match result {
        Ok(()) => 0,
        Err(Stop::Reported(status)) => status,
        // Whoever was reading has all that they want.
        Err(Stop::Output(error)) if is_closed(&error) => 0,
        Err(Stop::Output(error)) => {
            report::say(&format!("<stdout>: {error}"));
            TROUBLE
        }
    })
}

fn conflict(cli: &Cli) -> Option<&'static str> {
    let (first, second) = match &cli.command {
        Command::Patch { patch_file, input } | Command::Merge { patch_file, input } => {
            (patch_file, &input.file)
        }
        Command::Diff { old, new, .. } => (old, new),
        _ => return None,
    };
    if cli.lines {
        return Some("--lines works with check, fmt and get only");
    }
    (is_stdin(first) && is_stdin(second))
        .then_some("only one of the two files can be standard input")
}

fn is_closed(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Runs every step, and ends with the worst status among those that were reported.
fn each(steps: impl Iterator<Item = Result<(), Stop>>) -> Result<(), Stop> {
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

impl Invocation {
    fn run(&self) -> Result<(), Stop> {
        match &self.cli.command {
            Command::Check { files } => each(files.iter().map(|file| self.show(file, None))),
            Command::Fmt { input, .. } => self.show(&input.file, Some("")),
            Command::Get { pointer, input } => self.show(&input.file, Some(pointer)),
            Command::Patch { patch_file, input } => {
                self.apply(patch_file, &input.file, Document::apply_patch)
            }
            Command::Merge { patch_file, input } => {
                self.apply(patch_file, &input.file, Document::apply_merge_patch)
            }
            Command::Diff { merge, old, new } => {
                let (before, after) = (self.load(old)?, self.load(new)?);
                let (from, to) = (before.root(), after.root());
                let patch = if *merge { from.merge_diff(to) } else { from.diff(to) };
                let patch = patch.map_err(|error| self.stop(new, &after.locate(error)))?;
                self.print(patch.root())?.map_err(|error| self.stop(new, &error))
            }
        }
    }

    /// Reports an error after the output so far, so that the two stay in order on a terminal.
    fn stop(&self, path: &Path, error: &Error) -> Stop {
        match self.flush() {
            Ok(()) => Stop::Reported(report(path, error, self.cli.lines)),
            Err(error) => Stop::Output(error),
        }
    }

    fn flush(&self) -> io::Result<()> {
        self.out.borrow_mut().flush()
    }

    fn load(&self, path: &Path) -> Result<Document<'static>, Stop> {
        let options = self.cli.options();
        let loaded = if is_stdin(path) {
            options.parse_reader(io::stdin())
        } else {
            options.parse_path(path)
        };
        loaded.map_err(|error| self.stop(path, &error))
    }

    fn apply(
        &self,
        patch_path: &Path,
        path: &Path,
        apply: fn(&mut Document<'static>, Value<'_>) -> bumpjson::Result<()>,
    ) -> Result<(), Stop> {
        let (patch, mut document) = (self.load(patch_path)?, self.load(path)?);
        apply(&mut document, patch.root())
            .map_err(|error| self.stop(patch_path, &patch.locate(error)))?;
        self.print(document.root())?.map_err(|error| self.stop(path, &document.locate(error)))
    }

    /// Reads each document of a file, and prints its value at `pointer`, if there is a pointer.
    fn show(&self, path: &Path, pointer: Option<&str>) -> Result<(), Stop> {
        let show = |document: &Document<'_>| match pointer
            .map(|pointer| document.root().require(pointer))
        {
            Some(Ok(value)) => self.print(value),
            Some(Err(error)) => Ok(Err(error)),
            None => Ok(Ok(())),
        };
        if !self.cli.lines {
            let document = self.load(path)?;
            return show(&document)?.map_err(|error| self.stop(path, &document.locate(error)));
        }
        let input: Box<dyn Read> = if is_stdin(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(|error| self.stop(path, &error.into()))?)
        };
        let mut stream =
            ReadStream::with_options(Flushing(input, self), Format::Lines, self.cli.options());
        let mut ended = false;
        each(std::iter::from_fn(|| {
            let shown = match (!ended).then(|| stream.next_document())?? {
                Ok(document) => show(&document),
                Err(error) => {
                    // A line that is too long may never end.
                    ended = matches!(error.kind(), ErrorKind::SizeLimit | ErrorKind::Io);
                    Ok(Err(error))
                }
            };
            Some(
                shown.and_then(|shown| {
                    shown.map_err(|error| self.stop(path, &stream.locate(error)))
                }),
            )
        }))
    }

    /// Writes a value and a newline. The inner error is about the value.
    fn print(&self, value: Value<'_>) -> Result<bumpjson::Result<()>, Stop> {
        let (printer, out) = (self.cli.printer(), &mut *self.out.borrow_mut());
        // A NaN must be refused before any of its document is written.
        let rehearsal =
            if self.cli.lenient { printer.to_writer(io::sink(), value) } else { Ok(()) };
        match rehearsal.and_then(|()| printer.to_writer(&mut *out, value)) {
            Ok(()) => out.write_all(b"\n").map(Ok).map_err(Stop::Output),
            Err(error) if error.kind() == ErrorKind::Io => Err(Stop::Output(error.into())),
            Err(error) => Ok(Err(error)),
        }
    }
}

/// Flushes the output before each read, which may block, so that a live log shows at once.
struct Flushing<'s>(Box<dyn Read>, &'s Invocation);

impl Read for Flushing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What cannot be written stays in the buffer, so `stop` meets the same failure.
        self.1.flush()?;
        self.0.read(buffer)
    }
}
