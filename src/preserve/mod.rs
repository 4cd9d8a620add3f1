//! Prints a document as its source, wherever that is unchanged.
