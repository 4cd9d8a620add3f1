//! What the grammar can hand a document to, and what is done with a tree once it is whole.

// A module imports only from those above it.
pub(super) mod duplicates;

pub(super) mod tree;

pub(super) mod skip;

pub(super) mod extract;
pub(super) mod trail;
