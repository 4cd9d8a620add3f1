//! What a service relies on: ownership, duplicate keys, errors with paths, streams and serde.

#[path = "../common/mod.rs"]
mod common;

mod chunking;
mod drive;
mod duplicates;
mod long_lines;
mod owned;
#[cfg(feature = "rayon")]
mod parallel;
mod require;
#[cfg(feature = "serde")]
mod serde_read;
#[cfg(feature = "serde")]
mod serde_write;
mod streams;
