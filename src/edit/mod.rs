//! Changes to a tree, in place. Each either happens whole or not at all.

mod add;
mod append;
// A file named `build.rs` would read as a build script.
#[path = "wrappers.rs"]
pub mod build;
mod collections;
mod compact;
mod copy;
mod document;
mod each;
mod into_value;
pub(crate) mod literal;
mod owned;
mod reference;
mod remove;
mod replace;
mod set_pointer;
mod sort;
mod transaction;
mod value_mut;

pub(crate) use into_value::sealed::IntoValue as Make;
pub use into_value::{IntoKey, IntoValue};
pub(crate) use transaction::Transaction;
pub use value_mut::ValueMut;
