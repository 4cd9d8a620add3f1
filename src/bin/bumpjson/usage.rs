//! Reads the command line, and refuses what cannot work, with status 2.

use std::ffi::OsString;
use std::io::{stderr, stdout};

use bumpjson::{Document, Options};
use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, FromArgMatches, ValueEnum};

use crate::args::{Cli, Command, Framing, Style};
use crate::terminal::{self, is_stdin};

/// The command line, and the value that `set` is to write.
pub fn parse() -> (Cli, Option<Document<'static>>) {
    let args: Vec<OsString> = std::env::args_os().collect();
    let asked = color_asked_for(&args);
    let mut command = Cli::command().color(asked);
    let parsed = command.try_get_matches_from_mut(&args).and_then(|matches| {
        let cli = Cli::from_arg_matches(&matches)?;
        let value = check(&cli).and_then(|()| new_value(&cli)).map_err(|message| {
            let name = matches.subcommand_name().unwrap_or_default();
            let mut usage = command.find_subcommand(name).unwrap_or(&command).clone();
            usage.error(ErrorKind::ArgumentConflict, message)
        })?;
        Ok((cli, value))
    });
    parsed.unwrap_or_else(|error| {
        // clap quotes arguments as they are, and a file's name can hold anything.
        let hostile = args.iter().any(|arg| arg.to_string_lossy().contains(char::is_control));
        if !(hostile && error.use_stderr()) {
            // Left to itself, clap also follows `CI` and `CLICOLOR`, which nothing else here does.
            let coloured = match error.use_stderr() {
                true => terminal::has_colour(stderr(), asked),
                false => terminal::has_colour(stdout(), asked),
            };
            let choice = if coloured { ColorChoice::Always } else { ColorChoice::Never };
            let command = command.color(choice);
            error.with_cmd(&command).exit();
        }
        terminal::say(&terminal::escaped(error.render().to_string().trim_end()));
        std::process::exit(error.exit_code());
    })
}

/// clap needs this before it parses, to colour its own messages.
fn color_asked_for(args: &[OsString]) -> ColorChoice {
    let asked = args.iter().enumerate().rev().find_map(|(at, arg)| {
        let when = match arg.to_str()?.strip_prefix("--color")? {
            "" => args.get(at + 1)?.to_str()?,
            rest => rest.strip_prefix('=')?,
        };
        ColorChoice::from_str(when, false).ok()
    });
    asked.unwrap_or_default()
}

fn check(cli: &Cli) -> Result<(), String> {
    let (reading, files) = (&cli.reading, cli.files());
    let mut framings = reading.framings();
    if let Some((framing, flag)) = framings.next() {
        if let Some(other) = framings.next().map(|f| f.1).or(reading.partial.then_some("--partial"))
        {
            return Err(format!("{flag} cannot be used with {other}"));
        } else if matches!(cli.command, Command::Diff { .. }) {
            return Err(format!("{flag} works with every command but diff"));
        } else if matches!(framing, Framing::Each(_)) && cli.reformats() {
            return Err("fmt --each prints only the elements, so it cannot be used with \
                        --in-place or --check"
                .into());
        } else if framing == Framing::Lines
            && let Some(layout) = cli.new_style().and_then(Style::multiline_flag)
        {
            return Err(format!(
                "{layout} spreads a document over several lines, which --lines could not read \
                 again, so together they cannot be used with --in-place or --check"
            ));
        }
    }
    if cli.keeps_layout() && reading.hides_duplicates() {
        return Err(
            "--duplicates last cannot be used where the layout is kept, since the members \
                    that it hides would stay in the text, unedited; use keep or refuse"
                .into(),
        );
    }
    if cli.in_place() {
        let lossy = [
            (reading.partial, "--partial"),
            (reading.replace_invalid_utf8, "--replace-invalid-utf8"),
        ];
        if let Some((_, flag)) = lossy.iter().find(|(given, _)| *given) {
            return Err(format!("{flag} cannot be used with --in-place, since it loses data"));
        } else if files.iter().any(|file| is_stdin(file)) {
            return Err("--in-place needs a FILE: it cannot change standard input".into());
        }
    }
    let (flags, from_stdin) = match &cli.command {
        Command::Fmt { check: false, .. } => ("--in-place or --check", false),
        Command::Patch { patch_file, .. } | Command::Merge { patch_file, .. } => {
            ("--in-place", is_stdin(patch_file) && is_stdin(&files[0]))
        }
        Command::Diff { old, new, .. } => ("", is_stdin(old) && is_stdin(new)),
        _ => return Ok(()),
    };
    match files {
        [_, second, ..] if !cli.in_place() => {
            Err(format!("unexpected argument '{}': several files need {flags}", second.display()))
        }
        _ if from_stdin => Err("only one of the two files can be standard input".into()),
        _ => Ok(()),
    }
}

fn new_value(cli: &Cli) -> Result<Option<Document<'static>>, String> {
    let Command::Set { json, .. } = &cli.command else { return Ok(None) };
    let options = Options::new().lenient(cli.reading.lenient).max_depth(cli.reading.max_depth);
    options.parse_owned(json.clone()).map(Some).map_err(|error| {
        let string = Document::new(json.as_str()).map(|string| string.to_string());
        format!(
            "the value is not JSON: {}; to set a string, quote it twice: '{}'",
            error.plain_message(),
            string.unwrap_or_default().replace('\'', r"'\''"),
        )
    })
}
