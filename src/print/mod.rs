//! Values to text. An `Output` knows how to write each piece of JSON in each style; the walk over a
//! tree, the `Writer` and serde's serializer only tell it which piece comes next.

// A module imports only from those above it.
mod style;

mod output;

mod cjson;
mod digits;
mod float;

mod layout;
mod number;
mod string;

mod canonical;
mod hot;

mod walk;

mod preserve;
mod text;

mod printer;
mod writer;

pub use style::{NonFinite, Printer};
pub use writer::{Writable, Writer};
#[cfg(feature = "serde")]
pub(crate) use {
    output::{Output, Size, Stop},
    style::{AnyStyle, Compact, Indented, Mode},
    text::{checked_json, print_sorted},
    writer::sealed::Writable as WriteTo,
};
