//! Inputs that are made to exhaust time, stack or memory get the right result or a clear refusal.
//!
//! Run them with `cargo test --release --test hostile -- --ignored`.

#![cfg(all(target_os = "linux", target_pointer_width = "64", feature = "std"))]

#[path = "../common/mod.rs"]
mod common;
#[macro_use]
mod confine;

mod edits;
mod heap;
mod inputs;
mod parts;
mod patches;
mod search;

use bumpjson::{Document, ErrorKind, Result};

const MILLION: usize = 1_000_000;

/// Each case of cost runs at a size that a service might meet, and at ten times that.
const SCALES: [usize; 2] = [1, 10];

/// Unlike `unwrap_err`, it does not print a huge document.
fn refusal<T>(result: Result<T>) -> (ErrorKind, usize) {
    result.err().map(|error| (error.kind(), error.offset())).expect("it was accepted")
}

/// An object whose members have these values, and the keys that `key` gives for them.
fn object(values: impl Iterator<Item = usize>, key: fn(usize) -> String) -> String {
    format!("{{{}}}", Vec::from_iter(values.map(|n| format!("\"{}\":{n}", key(n)))).join(","))
}

/// An array of these texts.
fn array(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::from("[");
    for (at, item) in items.into_iter().enumerate() {
        text.extend([if at == 0 { "" } else { "," }, item.as_ref()]);
    }
    text + "]"
}

/// An operation of a JSON Patch. Those that need a value have 0.
fn operation(name: &str, path: impl std::fmt::Display) -> String {
    format!(r#"{{"op":"{name}","path":"{path}","value":0}}"#)
}

/// An operation that fails on any container.
const FAILS: &str = r#"{"op":"test","path":"","value":0}"#;

fn apply(doc: &mut Document<'_>, patch: &str) -> Result<()> {
    doc.apply_patch(bumpjson::parse(patch).unwrap().root())
}
