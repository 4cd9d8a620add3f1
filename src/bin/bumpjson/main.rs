//! The `bumpjson` command: a thin user of the public API.

#![forbid(unsafe_code)]
#![allow(missing_debug_implementations, reason = "a program exports no types")]

// A module imports only from those above it.
mod terminal;

mod target;

mod args;

mod in_place;
mod output;
mod progress;
mod reformat;
mod report;
mod usage;

mod edited;
mod input;

mod run;

use std::process::ExitCode;

use report::{Stop, TROUBLE, is_closed};

fn main() -> ExitCode {
    let (cli, value) = usage::parse();
    let out = output::Output::new(cli.color);
    let result = run::run(&cli, value, &out);
    // Output that was lost matters more than input that was bad.
    let result = match out.finish() {
        Err(error) if !is_closed(&error) => Err(Stop::Output(error)),
        _ => result,
    };
    ExitCode::from(match result {
        Ok(()) => 0,
        Err(Stop::Reported(status)) => status,
        // Whoever was reading has all that they want.
        Err(Stop::Output(error)) if is_closed(&error) => 0,
        Err(Stop::Output(error)) => {
            report::say(&cli, "<stdout>", &error.to_string(), None);
            TROUBLE
        }
    })
}
