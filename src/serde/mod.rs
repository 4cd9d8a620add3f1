//! serde. Typed data is read by walking a parsed tree, and written straight to text or into a tree.
//!
//! serde recurses, and without optimisation an inlined call keeps all its stack. So on the recursive
//! paths, inlining is only forced in builds without debug assertions.

// A module imports only from those above it.
mod borrow;
mod error;
mod marker;

mod document_de;
mod key_de;
mod key_ser;
mod raw;
mod spanned;
mod value_ser;

mod de;
mod text_ser;
mod tree_ser;

mod read;
mod write;

pub use raw::RawValue;
#[cfg(feature = "std")]
pub use read::from_reader;
pub use read::{from_slice, from_str, from_value};
pub use spanned::Spanned;
pub use write::{to_document, to_string, to_string_pretty, to_vec, to_vec_pretty};
#[cfg(feature = "std")]
pub use write::{to_writer, to_writer_pretty};
