//! Tokens to values. There is one grammar; each entry point gives it a different sink.

// A module imports only from those above it.
mod options;

pub(crate) mod grammar;

pub(crate) mod sinks;

mod entry;

#[cfg(feature = "std")]
pub(crate) mod load;

pub(crate) use entry::Batch;
#[cfg(feature = "serde")]
pub(crate) use entry::Scratch;
pub use entry::{Parser, minify, parse, parse_owned, parse_prefix, validate};
pub(crate) use grammar::{Extent, comment_len};
#[cfg(feature = "std")]
pub use load::{parse_path, parse_reader};
pub use options::{Duplicates, Options};
pub use sinks::extract::Extracted;
