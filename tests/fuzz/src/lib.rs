//! What the fuzz targets share.

mod input;
mod model;

use bumpjson::{NonFinite, Printer, Value};
pub use input::{Choices, split};
pub use model::Model;

/// Compact text that tells apart whatever a document can hold.
pub fn text(value: Value<'_>) -> String {
    Printer::compact().non_finite(NonFinite::Literal).to_string(value).unwrap()
}
