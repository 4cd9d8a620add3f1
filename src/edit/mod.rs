//! Changes to a tree, in place. Each either happens whole or not at all.

pub mod build;
mod compact;
mod copy;
mod document;
mod into_value;
pub(crate) mod literal;
mod reference;
mod sort;
mod transaction;
mod value_mut;

pub(crate) use into_value::sealed::IntoValue as Make;
pub use into_value::{IntoKey, IntoValue};
pub(crate) use transaction::Transaction;
pub use value_mut::ValueMut;
