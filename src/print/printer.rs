//! The calls that print a tree.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::output::{Output, Size, Stop};
use super::style::{Layout, NonFinite, Printer};
use super::{hot, preserve, walk};
use crate::error::{ErrorKind, Result, abort_for_memory};
use crate::tree::node::{Node, flag};
use crate::tree::{Document, Value};

#[inline(always)]
fn print(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    match output.style.layout {
        Layout::Preserving => preserve::print(value, output),
        _ => walk::print(value, output),
    }
}

impl Printer {
    /// The text in a new string.
    ///
    /// # Errors
    /// A [non-finite](NonFinite) number, or a failed allocation. In the [canonical](Self::canonical)
    /// style, also a duplicate key or a number too large for a float.
    pub fn to_string(&self, value: Value<'_>) -> Result<String> {
        self.new_string(value)
    }

    /// Inlined where the style is a constant, it spares a small document the tests of that.
    #[inline(always)]
    fn new_string(&self, value: Value<'_>) -> Result<String> {
        hot::prefetch(value);
        Output::new_string(self, self.size_of(value), |output| print(value, output))
    }

    /// The text is seldom longer than its source, but an edit may have left little of that.
    #[inline(always)]
    fn size_of(&self, value: Value<'_>) -> Size {
        let (store, node) = (value.store, value.resolved().node);
        let spread = if self.width == 0 { 1 } else { 2 };
        // Escaping a string or indenting a line takes more room for a moment than it fills.
        let slack = if store.text.len() == 0 { 64 * spread * spread } else { 448 };
        let around = |len: usize| len.saturating_mul(spread).saturating_add(slack);
        let is_root = || value.slot() == store.root;
        if self.layout == Layout::Preserving && is_root() && !store.source.in_stream {
            // What stands around the root is printed too, and the whole source is read anyway.
            return Size::about(around(store.input().len() / 64 * 65 + 384));
        }
        if node.is_container() {
            let source = Node::head(store.head_span(node)).range().len();
            if !node.has(flag::CHANGED) {
                return Size::about(around(source));
            }
            let added = if is_root() { store.text.len() + 4 * store.nodes.len() } else { 0 };
            return Size::up_to(around(source.saturating_add(added)));
        }
        match store.span(node) {
            Some(span) => Size::about(around(span.len())),
            None => Size::about(value.as_str().map_or(64, |text| text.len().saturating_add(448))),
        }
    }

    /// Appends the text to a buffer. One that is reused soon stops allocating.
    ///
    /// # Errors
    /// As for [`to_string`](Self::to_string). The buffer is then left as it was.
    pub fn append(&self, buffer: &mut Vec<u8>, value: Value<'_>) -> Result<()> {
        Output::appending(self, buffer).run(|output| print(value, output))
    }

    /// Writes the text to the start of a fixed buffer, and returns its length. A buffer of exactly
    /// that length is enough.
    ///
    /// # Errors
    /// [`ErrorKind::BufferTooSmall`], or as for [`to_string`](Self::to_string). The buffer may then
    /// hold part of the text.
    pub fn to_slice(&self, buffer: &mut [u8], value: Value<'_>) -> Result<usize> {
        let mut len = 0;
        let mut take = |chunk: &str| {
            let room = buffer.get_mut(len..len + chunk.len()).ok_or(ErrorKind::BufferTooSmall)?;
            room.copy_from_slice(chunk.as_bytes());
            len += chunk.len();
            Ok(())
        };
        Output::in_chunks(self, &mut take, |output| print(value, output))?;
        Ok(len)
    }

    /// Writes the text in chunks of several kilobytes, so the writer needs no buffer. It does not
    /// flush.
    ///
    /// # Errors
    /// The writer's, or as for [`to_string`](Self::to_string). Part of the text may have been
    /// written.
    #[cfg(feature = "std")]
    pub fn to_writer(&self, writer: impl std::io::Write, value: Value<'_>) -> Result<()> {
        Output::to_writer(self, writer, |output| print(value, output))
    }

    /// The style of the calls that cannot fail.
    const fn infallible(pretty: bool) -> Self {
        if pretty { Self::indented(2) } else { Self::compact() }.non_finite(NonFinite::Null)
    }

    #[inline(always)]
    fn to_string_or_abort(self, value: Value<'_>) -> String {
        self.new_string(value).unwrap_or_else(|_| abort_for_memory())
    }
}

impl Value<'_> {
    /// The value as compact JSON.
    ///
    /// It cannot fail: a [NaN or an infinity](NonFinite) prints as `null`, and like any `String` it
    /// aborts if memory runs out. A [`Printer`] returns an error for both.
    #[must_use]
    pub fn to_json(self) -> String {
        Printer::infallible(false).to_string_or_abort(self)
    }

    /// The value as JSON indented by two spaces, in the layout of serde_json.
    #[must_use]
    pub fn to_json_pretty(self) -> String {
        Printer::infallible(true).to_string_or_abort(self)
    }
}

impl Document<'_> {
    /// The root as [compact JSON](Value::to_json).
    ///
    /// ```
    /// assert_eq!(bumpjson::parse("[1, 2.50]")?.to_json(), "[1,2.50]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[must_use]
    pub fn to_json(&self) -> String {
        self.root().to_json()
    }

    /// The root as [indented JSON](Value::to_json_pretty).
    ///
    /// ```
    /// assert_eq!(bumpjson::parse("[1]")?.to_json_pretty(), "[\n  1\n]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[must_use]
    pub fn to_json_pretty(&self) -> String {
        self.root().to_json_pretty()
    }
}

/// Compact JSON, or indented JSON with `{:#}`.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format(Printer::infallible(f.alternate()), *self, f)
    }
}

/// Like `Display`, but NaN and the infinities show as themselves.
impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format(Printer::infallible(f.alternate()).non_finite(NonFinite::Literal), *self, f)
    }
}

fn format(printer: Printer, value: Value<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut take = |chunk: &str| f.write_str(chunk).map_err(|_| ErrorKind::Io.into());
    Output::in_chunks(&printer, &mut take, |output| print(value, output)).map_err(|_| fmt::Error)
}

/// Shows the root.
impl fmt::Display for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&self.root()).finish()
    }
}
