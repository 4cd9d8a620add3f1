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
pub use read::*;
pub use spanned::Spanned;
pub use write::*;
