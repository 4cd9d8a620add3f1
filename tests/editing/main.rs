//! Building, editing, patching and printing documents.

#[path = "../common/mod.rs"]
mod common;

mod build;
mod cjson;
mod cost;
mod depth;
mod diff;
mod edits;
mod failures;
mod indexes;
mod model;
mod patch;
mod print;
mod references;
mod top_down;
mod verbs;

use std::fmt::Debug;

use bumpjson::{Document, ErrorKind, NodeId, Result};

#[track_caller]
fn doc(text: &str) -> Document<'static> {
    text.parse().unwrap()
}

#[track_caller]
fn id(doc: &Document<'_>, pointer: &str) -> NodeId {
    doc.root().pointer(pointer).unwrap().id()
}

/// The kind of error that a call failed with.
#[track_caller]
fn refusal<T: Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

fn apply(target: &mut Document<'_>, patch: &str) -> Result<()> {
    target.apply_patch(doc(patch).root())
}

fn shuffled<T>(items: impl IntoIterator<Item = T>, seed: u64) -> Vec<T> {
    let (mut items, mut rng) = (Vec::from_iter(items), common::generate::Rng::new(seed));
    for last in 1..items.len() {
        items.swap(last, rng.below(last + 1));
    }
    items
}
