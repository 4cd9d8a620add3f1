//! Parsing, reading and printing, through the public API.

#[path = "../common/mod.rs"]
mod common;

mod boundaries;
mod embedding;
#[cfg(feature = "std")]
mod encodings;
mod errors;
mod extract;
mod hints;
mod leniency;
mod limits;
mod numbers;
mod oracle;
mod printing;
mod reading;
mod strings;
mod suite;

use bumpjson::{Error, Options, Parser};

/// The compact text or the error, which every backend must agree on, with a tree and without.
#[track_caller]
fn outcome_with(options: Options, input: impl AsRef<[u8]>) -> Result<String, Error> {
    let input = input.as_ref();
    let print = |options: Options| options.parse(input).map(|doc| format!("{:?}", doc.root()));
    let expected = print(options);
    for backend in bumpjson::Backend::available() {
        let options = options.backend(backend);
        assert_eq!(print(options), expected, "{backend:?}: {}", shown(input));
        let checked = Parser::with_options(options).validate(input);
        assert_eq!(checked.as_ref().err(), expected.as_ref().err(), "{}", shown(input));
    }
    expected
}

#[track_caller]
fn outcome(input: impl AsRef<[u8]>) -> Result<String, Error> {
    outcome_with(Options::new(), input)
}

/// The located error for an input that must be refused.
#[track_caller]
fn refusal(input: impl AsRef<[u8]>) -> Error {
    let input = input.as_ref();
    outcome(input).expect_err(&shown(input)).locate(input)
}

/// The end of an input, for the message of a failed assertion.
fn shown(input: &[u8]) -> String {
    format!("{} ({} bytes)", input[input.len().saturating_sub(300)..].escape_ascii(), input.len())
}

/// `value` and everything in it, in document order.
fn descendants(value: bumpjson::Value<'_>) -> Vec<bumpjson::Value<'_>> {
    let children = value.elements().chain(value.members().map(|(_, child)| child));
    std::iter::once(value).chain(children.flat_map(descendants)).collect()
}
