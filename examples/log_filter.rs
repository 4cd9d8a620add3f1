//! Prints the lines of a JSON Lines log that have a given value at a JSON Pointer.
//!
//! ```text
//! cargo run --example log_filter -- /status 404 < corpus/lines/log.jsonl
//! cargo run --example log_filter -- /request/method '"GET"' < corpus/lines/log.jsonl
//! ```
//!
//! It holds one line at a time, so the log may be any length.

use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use bumpjson::stream::{Format, ReadStream};
use bumpjson::{Error, ErrorKind, Value};

/// Copies the matching lines to `out`, and gives each bad line to `skipped`.
fn filter(
    log: impl Read,
    pointer: &str,
    wanted: Value<'_>,
    mut out: impl Write,
    mut skipped: impl FnMut(Error),
) -> io::Result<()> {
    let mut lines = ReadStream::new(log, Format::Lines);
    while let Some(line) = lines.next_document() {
        match line {
            Ok(doc) if doc.root().pointer(pointer) == Some(wanted) => {
                out.write_all(doc.root().source().unwrap_or_default().as_bytes())?;
                out.write_all(b"\n")?;
            }
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::Io => return Err(error.into()),
            Err(error) => skipped(error),
        }
    }
    out.flush()
}

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let [pointer, wanted] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: log_filter POINTER JSON < LOG".into());
    };
    let wanted = bumpjson::parse(wanted)?;
    let (log, out) = (io::stdin().lock(), BufWriter::new(io::stdout().lock()));
    match filter(log, pointer, wanted.root(), out, |error| eprintln!("skipped: {error}")) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

#[test]
fn matching_lines_are_copied_and_bad_lines_are_named() {
    let log = "{\"status\": 404}\r\n{\"status\": 200}\n{oops}\n\n[]\n{\"status\":4.04e2}";
    let (wanted, mut out, mut bad) = (bumpjson::parse("404").unwrap(), Vec::new(), Vec::new());
    filter(log.as_bytes(), "/status", wanted.root(), &mut out, |e| bad.push(e.line())).unwrap();
    assert_eq!(out, b"{\"status\": 404}\n{\"status\":4.04e2}\n");
    assert_eq!(bad, [Some(3)]);
}
