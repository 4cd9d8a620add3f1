//! Input that is huge, unfinished, damaged or oddly framed, and the errors that it gives.

#[path = "../common/mod.rs"]
mod common;

mod array_at;
mod causes;
mod checks;
mod growth;
mod inputs;
#[cfg(feature = "std")]
mod loading;
mod partial;
mod sequence;
mod switches;
