#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![deny(unsafe_code)]
#![warn(missing_docs, clippy::missing_errors_doc)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// In the order that data flows. A module imports only from those above it.
mod text;

mod error;

mod scan;

mod tree;

mod parse;

mod print;

mod edit;

mod patch;

#[cfg(feature = "jsonpath")]
mod jsonpath;

pub mod stream;

#[cfg(feature = "serde")]
mod serde;

#[cfg(doctest)]
mod compile_fail;

/// The arena that [`Parser::parse_in`] takes.
pub use bumpalo;

#[cfg(feature = "serde")]
pub use self::serde::{
    RawValue, Spanned, from_slice, from_str, from_value, to_document, to_string, to_string_pretty,
    to_vec, to_vec_pretty,
};
#[cfg(all(feature = "serde", feature = "std"))]
pub use self::serde::{from_reader, to_writer, to_writer_pretty};
pub use edit::{IntoKey, IntoValue, ValueMut, build};
pub use error::{Category, Error, ErrorKind, Hint, Result};
#[cfg(feature = "jsonpath")]
pub use jsonpath::JsonPath;
pub use parse::{
    Duplicates, Extracted, Options, Parser, minify, parse, parse_owned, parse_prefix, validate,
};
#[cfg(feature = "std")]
pub use parse::{parse_path, parse_reader};
pub use print::{NonFinite, Printer, Writable, Writer};
pub use scan::Backend;
#[cfg(feature = "std")]
pub use text::Encoding;
pub use tree::{
    Document, Elements, Entries, FromValue, Index, Key, Keys, Kind, Members, NodeId, Value,
};

/// Marks the path that calls it as rare.
#[cold]
#[inline(always)]
fn unlikely() {}

/// What the `json!` macro expands to. It is not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::edit::literal::{Literal, Room};
}

/// The examples of the manual run as tests.
#[cfg(all(doctest, feature = "std", feature = "serde"))]
mod manual {
    #[doc = include_str!("../docs/parsing.md")]
    struct Parsing;
    #[doc = include_str!("../docs/editing.md")]
    struct Editing;
    #[doc = include_str!("../docs/services.md")]
    struct Services;
    #[doc = include_str!("../docs/embedding.md")]
    struct Embedding;
    #[doc = include_str!("../docs/from-cjson.md")]
    struct FromCjson;
    #[doc = include_str!("../docs/from-serde-json.md")]
    struct FromSerdeJson;
    #[doc = include_str!("../docs/writing.md")]
    struct Writing;
    #[doc = include_str!("../docs/serde.md")]
    struct Serde;
    #[doc = include_str!("../docs/keeping-layout.md")]
    struct KeepingLayout;
    #[doc = include_str!("../docs/streams.md")]
    struct Streams;
    #[cfg(feature = "jsonpath")]
    #[doc = include_str!("../docs/jsonpath.md")]
    struct JsonPath;
}
