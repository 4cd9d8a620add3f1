//! What the grammar can hand a document to, and what is done with a tree once it is whole.

// A module imports only from those above it.
pub(crate) mod duplicates;

pub(crate) mod tree;

pub(crate) mod skip;

pub(crate) mod extract;
pub(crate) mod trail;
