//! Streams of documents: JSON Lines, concatenated JSON, RFC 7464 sequences, and the elements of one
//! huge array. For one document that is still arriving, see [`PartialDocument`].
//!
//! There is a type for each source, and each takes any [`Format`], or streams the
//! [array at a pointer](SliceStream::array_at):
//!
//! | Source | Type |
//! |---|---|
//! | bytes in memory | [`SliceStream`] |
//! | an `io::Read` | `ReadStream` |
//! | chunks that you supply, as from an async runtime | [`PushStream`] |
//!
//! ```
//! use bumpjson::stream::{Format, SliceStream};
//!
//! let mut stream = SliceStream::new("{\"n\": 1}\n{oops}\n\n{\"n\": 2}\r\n", Format::Lines);
//! let (mut total, mut bad_lines) = (0, Vec::new());
//! while let Some(result) = stream.next_document() {
//!     match result {
//!         Ok(doc) => total += doc.root().require::<u64>("/n")?,
//!         Err(error) => bad_lines.extend(error.line()),
//!     }
//! }
//! assert_eq!((total, bad_lines), (3, vec![2]));
//! # Ok::<(), bumpjson::Error>(())
//! ```
//!
//! Each document borrows its stream, which reuses one parser; to keep one, call
//! [`into_owned`](crate::Document::into_owned). Spans and errors count from the start of
//! the stream, errors come located, and neither depends on how the input was cut into chunks.
//!
//! Limits apply to each document. A stream that buffers holds about one document, up to
//! [`Options::max_size`](crate::Options::max_size), which here is 128 MiB by default. The
//! buffer counts against that limit, and not against the memory limit.

// A module imports only from those above it.
mod splitter;

#[cfg(feature = "rayon")]
mod parallel;
mod partial;
mod push;
mod slice;

#[cfg(feature = "std")]
mod read;

#[cfg(feature = "rayon")]
pub use parallel::par_map_lines;
pub use partial::{PartialDocument, parse_partial};
pub use push::PushStream;
#[cfg(feature = "std")]
pub use read::ReadStream;
pub use slice::SliceStream;

/// How the documents of a stream are set apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON Lines: one document on each line, which ends in LF or CRLF. Blank lines are skipped.
    /// After an error, the stream goes on with the next line.
    Lines,
    /// Documents one after another, with white space between them or, after a bracket or a quote,
    /// without. An error ends the stream, because nothing marks where the next document starts.
    Concatenated,
    /// The input is one array, and each element is a document. An error ends the stream.
    ///
    /// The pointer of a syntax error starts at the array. Paths within a document, as in the errors of
    /// [`require`](crate::Value::require), start at the element.
    ArrayElements,
    /// A JSON text sequence (RFC 7464, `application/json-seq`): each document follows the byte 0x1E,
    /// and ends with a line feed. After an error, the stream goes on with the next record.
    ///
    /// ```
    /// use bumpjson::stream::{Format, SliceStream};
    ///
    /// let mut stream = SliceStream::new("\x1E{\"cut\": \x1E[1,\n 2]\n", Format::Sequence);
    /// assert!(stream.next_document().unwrap().is_err());
    /// assert_eq!(stream.next_document().unwrap()?.to_string(), "[1,2]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    Sequence,
}
