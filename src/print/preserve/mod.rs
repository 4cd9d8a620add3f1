//! Prints a tree as its own source text wherever that still holds, for `Printer::preserving`.
//!
//! The parser records nothing for this. A value that has not changed has its span, and is copied. For
//! a container that has, the walk reads the text between the spans of its children.

// A module imports only from those above it.
mod gap;

mod source;

mod plan;

mod style;

mod frames;
mod splice;

mod joint;

mod walk;

#[cfg(feature = "std")]
mod encode;

use self::splice::Failure;
use self::walk::Walk;
use super::output::{Output, Stop};
use crate::tree::Value;

pub(super) fn print(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    let store = value.store;
    if store.input().is_empty() {
        return super::walk::print(value, output);
    }
    let mut walk = Walk::new(value, output);
    let written = match value.slot() {
        slot if slot != store.root => walk.value_alone(slot),
        _ if store.source.in_stream => walk.root_alone(),
        _ => walk.document(),
    };
    drop(walk);
    written.map_err(|Failure(kind)| kind.map_or(Stop, |kind| output.fail(kind.into())))
}
