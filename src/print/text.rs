//! JSON that is text already: checking it, and printing it again with its keys sorted.

use alloc::string::String;

use super::output::{Output, Stop};
use super::style::{Layout, NonFinite, Printer};
use super::{canonical, walk};
use crate::error::{ErrorKind, Result};
use crate::parse::{Options, Parser};

/// The one JSON value in `text`, without the white space or byte-order mark around it.
pub(crate) fn checked_json(text: &str) -> Result<&str> {
    let mut parser = Parser::with_options(Options::new().max_depth(usize::MAX));
    parser.validate(text).map_err(|error| error.locate(text))?;
    Ok(text.strip_prefix('\u{FEFF}').unwrap_or(text).trim_ascii())
}

impl Printer {
    /// No member of a sorted object can be printed before the last is known. So what is not a tree is
    /// first written in this style, and then given to [`print_sorted`].
    pub(crate) fn before_sorting(&self) -> Self {
        let first = if self.layout == Layout::CJson { Self::cjson() } else { Self::compact() };
        Self { non_finite: self.non_finite, backend: self.backend, ..first }
    }
}

/// Prints what was written [`before_sorting`](Printer::before_sorting).
pub(crate) fn print_sorted(json: Result<String>, output: &mut Output<'_>) -> Result<(), Stop> {
    let literal = output.style.non_finite == NonFinite::Literal;
    let options = Options::new().max_depth(usize::MAX).non_finite(literal);
    let json = json.map_err(|error| output.fail(error))?;
    let document = options.parse(&json).map_err(|error| output.fail(error))?;
    walk::print(document.root(), output).map_err(|stop| {
        let error = output.error();
        match (error.kind(), error.pointer()) {
            // The offset is in a text that the caller never sees.
            (kind @ (ErrorKind::DuplicateKey | ErrorKind::WrongType), Some(pointer)) => {
                output.fail(canonical::refusal(kind).with_pointer(pointer))
            }
            _ => stop,
        }
    })
}
