//! The styles of output, and the places it can go.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::output::{self, Output, Stop};
use super::walk::Walk;
use crate::error::{ErrorKind, Result, abort_for_memory};
use crate::scan::Backend;
use crate::tree::{Document, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Compact,
    Indented(usize),
    CJson,
}

/// How to print NaN and the infinities, which only a parse with
/// [`Options::non_finite`](crate::Options::non_finite) lets into a document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NonFinite {
    /// Fail with [`ErrorKind::NonFinite`].
    #[default]
    Refuse,
    /// Print `null`, as [`Value::to_json`] and `Display` do, since they cannot fail.
    Null,
    /// Print `NaN`, `Infinity` and `-Infinity`. The output is then not JSON.
    Literal,
}

/// Prints values in a chosen style, to a string, a buffer or a writer.
///
/// For the two usual styles there are [`Value::to_json`] and [`Value::to_json_pretty`]. Numbers
/// print as they were written; strings print with the fewest escapes. No line break ends the text.
///
/// ```
/// use bumpjson::Printer;
///
/// let doc = bumpjson::parse(r#"{"b": "é", "a": []}"#)?;
/// let text = Printer::indented(1).sort_keys(true).ascii_only(true).to_string(doc.root())?;
/// assert_eq!(text, "{\n \"a\": [],\n \"b\": \"\\u00e9\"\n}");
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Printer {
    pub(super) layout: Layout,
    pub(super) sort_keys: bool,
    pub(super) ascii_only: bool,
    pub(super) html_safe: bool,
    pub(super) non_finite: NonFinite,
    backend: Option<Backend>,
}

impl Printer {
    /// No white space at all. This is the default.
    pub const fn compact() -> Self {
        Self {
            layout: Layout::Compact,
            sort_keys: false,
            ascii_only: false,
            html_safe: false,
            non_finite: NonFinite::Refuse,
            backend: None,
        }
    }

    /// Each element and member on a line of its own, indented by this many spaces a level.
    pub const fn indented(spaces: usize) -> Self {
        Self { layout: Layout::Indented(spaces), ..Self::compact() }
    }

    /// The bytes that `cJSON_Print` gives, except that a number whose value cJSON would change
    /// keeps its own text.
    pub const fn cjson() -> Self {
        Self { layout: Layout::CJson, ..Self::compact() }
    }

    /// Prints members in the order of their keys' code points. The document does not change.
    pub const fn sort_keys(mut self, sort: bool) -> Self {
        self.sort_keys = sort;
        self
    }

    /// Escapes every character beyond ASCII.
    pub const fn ascii_only(mut self, escape: bool) -> Self {
        self.ascii_only = escape;
        self
    }

    /// Escapes `<`, `>`, `&`, `'`, U+2028 and U+2029, so that the text can stand in a `<script>`
    /// element.
    pub const fn html_safe(mut self, escape: bool) -> Self {
        self.html_safe = escape;
        self
    }

    /// What to do with NaN and the infinities.
    pub const fn non_finite(mut self, policy: NonFinite) -> Self {
        self.non_finite = policy;
        self
    }

    /// Escapes strings with this backend instead of the fastest.
    pub const fn backend(mut self, backend: Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    fn walk<'w>(&'w self, value: Value<'w>) -> impl FnMut(&mut Output<'_>) -> Result<(), Stop> {
        let walk =
            Walk { store: value.store, style: self, backend: self.backend.unwrap_or_default() };
        move |output| walk.print(value, output)
    }

    /// The text in a new string.
    ///
    /// # Errors
    /// A [non-finite](NonFinite) number, or a failed allocation.
    pub fn to_string(&self, value: Value<'_>) -> Result<String> {
        let mut text = String::new();
        // The text is seldom longer than its source. Without that much memory, it grows as it goes.
        let store = value.store;
        let guess = match store.span(value.node) {
            Some(span) => span.len(),
            None if value.slot() == store.root => store.input().len() + store.used() / 4,
            None => 0,
        };
        let _ = text.try_reserve_exact(guess + 64);
        output::to_string(&mut text, &mut self.walk(value))?;
        if text.capacity() / 4 > text.len().max(128) {
            text.shrink_to_fit();
        }
        Ok(text)
    }

    /// Appends the text to a buffer. One that is reused soon stops allocating.
    ///
    /// # Errors
    /// As for [`to_string`](Self::to_string). The buffer is then left as it was.
    pub fn append(&self, buffer: &mut Vec<u8>, value: Value<'_>) -> Result<()> {
        output::to_vec(buffer, &mut self.walk(value))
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
        output::in_chunks(&mut take, &mut self.walk(value))?;
        Ok(len)
    }

    /// Writes the text in chunks of several kilobytes, so the writer needs no buffer. It does not
    /// flush.
    ///
    /// # Errors
    /// The writer's, or as for [`to_string`](Self::to_string). Part of the text may have been
    /// written.
    #[cfg(feature = "std")]
    pub fn to_writer(&self, mut writer: impl std::io::Write, value: Value<'_>) -> Result<()> {
        output::in_chunks(
            &mut |chunk| Ok(writer.write_all(chunk.as_bytes())?),
            &mut self.walk(value),
        )
    }

    /// The style of the calls that cannot fail.
    const fn infallible(pretty: bool) -> Self {
        if pretty { Self::indented(2) } else { Self::compact() }.non_finite(NonFinite::Null)
    }

    #[inline(always)]
    fn to_string_or_abort(self, value: Value<'_>) -> String {
        self.to_string(value).unwrap_or_else(|_| abort_for_memory())
    }
}

impl Default for Printer {
    fn default() -> Self {
        Self::compact()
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
    output::in_chunks(&mut take, &mut printer.walk(value)).map_err(|_| fmt::Error)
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
