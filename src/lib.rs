//! A JSON tree on a bump arena.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![deny(unsafe_code)]
#![warn(missing_docs, clippy::missing_errors_doc)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// In the order that data flows. A module imports only from those above it.
mod error;

mod scan;

mod tree;

mod parse;

mod print;

/// The arena that [`Parser::parse_in`] takes.
pub use bumpalo;

pub use error::{Error, ErrorKind, Result};
pub use parse::{
    Duplicates, Extracted, Options, Parser, parse, parse_owned, parse_prefix, validate,
};
#[cfg(feature = "std")]
pub use parse::{from_path, from_reader};
pub use print::{NonFinite, Printer, minify};
pub use scan::Backend;
pub use tree::{Document, Elements, Entries, FromValue, Index, Key, Kind, Members, NodeId, Value};
