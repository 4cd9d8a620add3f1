//! Parses a log whose lines have JSON in the middle, with errors that point into the log.
//!
//! ```text
//! TIME LEVEL {"event": "...", "ms": 12} free text to the end of the line
//! ```
//!
//! Run it with `cargo run --example log_format [FILE]`.

use std::process::ExitCode;

use bumpjson::Parser;

const SAMPLE: &str = r#"09:26:00 INFO {"event": "start"} listening on "port 8443
09:26:01 WARN {"event": "slow query", "ms": 1250, "args": [1,  2]} see {docs}
09:26:02 INFO {"event": "request", "ms": 35,} the comma is a mistake
09:26:03 INFO {"event": "request", "ms": "fast"} and so is the type
"#;

#[derive(Debug, PartialEq)]
struct Record<'log> {
    time: &'log str,
    level: &'log str,
    event: String,
    ms: Option<u32>,
    /// JSON that is passed on as it was written.
    args: Option<&'log str>,
    remark: &'log str,
}

/// Parses the line at `start`. `log` ends where that line does, so that a value that is cut short
/// cannot run into the next.
fn record<'log>(
    parser: &mut Parser,
    log: &'log str,
    start: usize,
) -> bumpjson::Result<Record<'log>> {
    let mut fields = log[start..].splitn(3, ' ');
    let [time, level, rest] = [(); 3].map(|()| fields.next().unwrap_or_default());

    // Only the parser can tell where the JSON ends. Its offsets all count from the start of `log`.
    let (doc, end) = parser.parse_at(log, log.len() - rest.len())?;
    let fields = doc.root();
    Ok(Record {
        time,
        level,
        event: fields.require("/event")?,
        ms: fields.require("/ms")?,
        args: fields.get("args").and_then(|args| log.get(args.span()?)),
        remark: log[end..].trim(),
    })
}

/// The record or the error of each line that is not blank.
fn records(log: &str) -> impl Iterator<Item = bumpjson::Result<Record<'_>>> {
    let (mut parser, mut next) = (Parser::new(), 0);
    log.split_inclusive('\n').filter_map(move |line| {
        let (start, len) = (next, line.trim_end().len());
        next += line.len();
        (len != 0).then(|| record(&mut parser, &log[..start + len], start))
    })
}

/// Locating counts the lines before the fault, so it is left until an error is shown.
fn describe(error: bumpjson::Error, log: &str) -> String {
    let error = error.locate(log);
    format!("{error}\n{}", error.excerpt().unwrap_or_default())
}

fn main() -> std::io::Result<ExitCode> {
    let log = std::env::args_os().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?;
    let mut status = ExitCode::SUCCESS;
    for result in records(&log) {
        match result {
            Ok(record) => println!("{record:?}"),
            Err(error) => {
                eprintln!("{}", describe(error, &log));
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_on_both_sides_of_the_json_is_kept() {
        let records: Vec<_> = records(SAMPLE).flatten().collect();
        assert_eq!(records[0].remark, "listening on \"port 8443");
        let expected = Record {
            time: "09:26:01",
            level: "WARN",
            event: "slow query".into(),
            ms: Some(1250),
            args: Some("[1,  2]"),
            remark: "see {docs}",
        };
        assert_eq!(records[1..], [expected]);
    }

    #[test]
    fn errors_of_syntax_and_of_type_point_into_the_log() {
        let errors: Vec<_> =
            records(SAMPLE).filter_map(Result::err).map(|e| describe(e, SAMPLE)).collect();
        let line = SAMPLE.lines().nth(2).unwrap();
        assert_eq!(errors[0], format!("trailing comma at line 3, column 44\n{line}\n{:>44}", "^"));
        assert!(
            errors[1].starts_with("/ms: expected a number, found a string at line 4, column 42")
        );
    }

    #[test]
    fn a_broken_line_does_not_spoil_the_next() {
        let log = "1 INFO {\"event\":\r\n\r\nno-json\r\n3 INFO {\"event\": \"end\"}";
        let lines: Vec<_> =
            records(log).map(|r| r.map(|r| r.time).map_err(|e| e.locate(log).line())).collect();
        assert_eq!(lines, [Err(Some(1)), Err(Some(3)), Ok("3")]);
    }
}
