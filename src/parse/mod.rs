//! Tokens to values. There is one grammar; each entry point gives it a different sink.

mod batch;
mod build;
mod duplicates;
mod extract;
mod grammar;
#[cfg(feature = "std")]
mod load;
mod locate;
mod minify;
mod number;
mod one_shot;
mod options;
mod parser;
mod reader;
mod sink;
mod skip;
mod sprint;
mod string;
#[cfg(feature = "std")]
pub(crate) mod transcode;

pub(crate) use batch::Batch;
pub use extract::Extracted;
pub(crate) use grammar::Extent;
#[cfg(feature = "std")]
pub use load::{parse_path, parse_reader};
pub use minify::minify;
pub use one_shot::{parse, parse_owned, parse_prefix, validate};
pub use options::{Duplicates, Options};
pub use parser::Parser;
pub(crate) use reader::comment_len;

use crate::error::{Error, ErrorKind};

/// A syntax error or a limit, before it is an `Error`: small enough for registers.
#[derive(Clone, Copy)]
struct Fault {
    kind: ErrorKind,
    at: u32,
}

impl Fault {
    #[cold]
    fn new(kind: ErrorKind, at: usize) -> Self {
        Self { kind, at: at as u32 }
    }

    /// The error for `input`, which starts at `origin` of the caller's buffer.
    #[cold]
    fn report(self, input: &[u8], origin: usize) -> Error {
        Error::syntax(self.kind, input, self.at as usize, origin)
    }
}
