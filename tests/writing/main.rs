//! Writing: the `Writer`, the canonical style, and typed data on its way out and in.

#[path = "../common/mod.rs"]
mod common;

mod canonical;
#[cfg(feature = "serde")]
mod exact;
#[cfg(all(feature = "serde", feature = "std"))]
mod memory;
#[cfg(all(feature = "serde", feature = "std"))]
mod model;
mod scalars;
#[cfg(all(feature = "serde", feature = "std"))]
mod typed;
mod writer;
