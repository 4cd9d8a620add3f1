//! The tree: how nodes are laid out and stored, and everything that reads them.

mod alike;
mod chain;
mod compare;
mod document;
mod equal;
mod hash;
mod iter;
mod links;
mod lookup;
mod missing;
pub(crate) mod node;
pub(crate) mod number;
mod order;
pub(crate) mod pointer;
mod require;
mod room;
mod root;
mod source;
mod store;
mod table;
mod value;

pub(crate) use chain::Place;
pub use document::Document;
pub(crate) use document::{Owner, try_box};
pub use iter::{Elements, Entries, Key, Keys, Members};
pub(crate) use links::{DETACHED, Link};
pub(crate) use lookup::{MIXER, secret};
pub(crate) use order::{SortedKey, SortedKeys};
pub use require::FromValue;
pub(crate) use room::Checkpoint;
pub(crate) use source::Replaced;
pub(crate) use store::Store;
pub(crate) use value::Step;
pub use value::{Index, Kind, NodeId, Value};

pub(crate) use crate::unlikely;
