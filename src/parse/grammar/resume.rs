//! Goes on with a document from where its text last ran out.
