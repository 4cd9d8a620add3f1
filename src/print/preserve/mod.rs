//! Prints a document in the layout of its source.

use super::output::{Output, Stop};
use super::walk;
use crate::tree::Value;

pub(super) fn print(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    match value.source() {
        Some(source) => output.json(source),
        None => walk::print(value, output),
    }
}
