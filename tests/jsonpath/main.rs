//! JSONPath: what a query selects, what is refused, and the limits.

#![cfg(feature = "jsonpath")]

#[path = "../common/mod.rs"]
mod common;

mod laws;
mod limits;
mod patterns;
mod random;
mod selecting;
mod suite;

use bumpjson::{JsonPath, Result};

/// The selected values as compact JSON, with a space between each two.
fn try_select(query: &str, json: &str) -> Result<String> {
    let doc = bumpjson::Options::new().non_finite(true).max_depth(usize::MAX).parse(json)?;
    let values = JsonPath::parse(query)?.select(doc.root())?;
    Ok(values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn select(query: &str, json: &str) -> String {
    try_select(query, json).unwrap()
}
