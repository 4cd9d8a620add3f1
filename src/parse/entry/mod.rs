//! The calls that users make. Each chooses a sink and the memory that it works in.

// A module imports only from those above it.
mod batch;
mod locate;
mod one_shot;

mod parser;

mod minify;

pub(crate) use batch::Batch;
pub use minify::minify;
#[cfg(feature = "serde")]
pub(crate) use one_shot::Scratch;
pub use one_shot::{parse, parse_owned, parse_prefix, validate};
pub use parser::Parser;
