//! What a parse accepts, and its limits.

use crate::error::{Error, ErrorKind};
use crate::scan::Backend;

/// What to do when an object has the same key more than once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duplicates {
    /// Keep every member. A lookup finds the first, as in cJSON.
    #[default]
    Keep,
    /// Keep one member, in the place of the first and with the value of the last, as serde_json,
    /// JavaScript and Python do.
    LastWins,
    /// Fail with [`ErrorKind::DuplicateKey`].
    Refuse,
}

/// Limits and leniency for parsing. The default is strict RFC 8259.
///
/// Parse with them directly, or give them to a [`Parser`](crate::Parser).
///
/// ```
/// use bumpjson::Options;
///
/// let options = Options::new().comments(true).trailing_commas(true).max_size(1 << 20);
/// let doc = options.parse("[1, 2, /* more to come */]")?;
/// assert_eq!(doc.to_string(), "[1,2]");
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_size: Option<usize>,
    pub(crate) max_memory: usize,
    pub(crate) max_retained: usize,
    pub(crate) duplicates: Duplicates,
    pub(crate) comments: bool,
    pub(crate) trailing_commas: bool,
    pub(crate) non_finite: bool,
    pub(crate) replace_lone_surrogates: bool,
    pub(crate) control_characters: bool,
    pub(crate) replace_invalid_utf8: bool,
    pub(crate) backend: Option<Backend>,
}

impl Options {
    /// Strict parsing, with the default limits.
    #[inline]
    pub const fn new() -> Self {
        Self {
            max_depth: 1024,
            max_size: None,
            max_memory: usize::MAX,
            max_retained: 8 << 20,
            duplicates: Duplicates::Keep,
            comments: false,
            trailing_commas: false,
            non_finite: false,
            replace_lone_surrogates: false,
            control_characters: false,
            replace_invalid_utf8: false,
            backend: None,
        }
    }

    /// How deeply arrays and objects may nest. The default is 1,024. Any value is safe for this
    /// crate, which never recurses; the limit protects code of yours that does.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// How long one document may be. The default, and the most, is `u32::MAX` bytes; in a stream the
    /// default is 128 MiB.
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.max_size = Some(bytes);
        self
    }

    /// How much heap a document may hold at any moment, while it is parsed and as it is edited.
    /// There is no limit by default. A table that grows holds its old and its new block at once, so
    /// allow three times what a finished document needs.
    pub const fn max_memory(mut self, bytes: usize) -> Self {
        self.max_memory = bytes;
        self
    }

    /// How much memory a [`Parser`](crate::Parser) may keep without needing it. Above this, it gives
    /// everything back once 16 documents in a row have each used less than a quarter. The default is
    /// 8 MiB.
    pub const fn max_retained(mut self, bytes: usize) -> Self {
        self.max_retained = bytes;
        self
    }

    /// What to do with a key that an object has more than once.
    pub const fn duplicates(mut self, policy: Duplicates) -> Self {
        self.duplicates = policy;
        self
    }

    /// Accepts `//` and `/* */` comments wherever white space may stand. They are not in the tree;
    /// only [`Printer::preserving`](crate::Printer::preserving) prints them again.
    pub const fn comments(mut self, accept: bool) -> Self {
        self.comments = accept;
        self
    }

    /// Accepts a comma after the last element or member.
    pub const fn trailing_commas(mut self, accept: bool) -> Self {
        self.trailing_commas = accept;
        self
    }

    /// Accepts `NaN`, `Infinity` and `-Infinity` as numbers. To print them again, see
    /// [`NonFinite`](crate::NonFinite).
    pub const fn non_finite(mut self, accept: bool) -> Self {
        self.non_finite = accept;
        self
    }

    /// Reads a `\u` escape of a lone surrogate as U+FFFD.
    pub const fn replace_lone_surrogates(mut self, replace: bool) -> Self {
        self.replace_lone_surrogates = replace;
        self
    }

    /// Accepts raw characters below U+0020 in strings, as cJSON does. They print escaped. In JSON
    /// Lines a line feed still ends the line, and in a sequence a separator still ends the record.
    ///
    /// ```
    /// let doc = bumpjson::Options::new().control_characters(true).parse("\"x\ty\"")?;
    /// assert_eq!(doc.to_string(), r#""x\ty""#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub const fn control_characters(mut self, accept: bool) -> Self {
        self.control_characters = accept;
        self
    }

    /// Reads bytes that are not UTF-8 as U+FFFD, as `String::from_utf8_lossy` does, in the calls that
    /// take a reader or a path. Offsets, spans and the size limit count bytes of the repaired text.
    /// Calls that are given bytes never change them, and still refuse these.
    ///
    /// ```
    /// # #[cfg(feature = "std")] {
    /// let options = bumpjson::Options::new().replace_invalid_utf8(true);
    /// assert_eq!(options.parse_reader(&b"\"caf\xE9\""[..])?.root(), "caf\u{FFFD}");
    /// # }
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub const fn replace_invalid_utf8(mut self, replace: bool) -> Self {
        self.replace_invalid_utf8 = replace;
        self
    }

    /// Sets [`comments`](Self::comments), [`trailing_commas`](Self::trailing_commas),
    /// [`non_finite`](Self::non_finite) and
    /// [`replace_lone_surrogates`](Self::replace_lone_surrogates) together.
    pub const fn lenient(self, accept: bool) -> Self {
        self.comments(accept)
            .trailing_commas(accept)
            .non_finite(accept)
            .replace_lone_surrogates(accept)
    }

    /// Scans with this backend instead of the fastest.
    pub const fn backend(mut self, backend: Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    #[inline(always)]
    pub(crate) fn size_limit(&self) -> usize {
        self.max_size.unwrap_or(usize::MAX).min(u32::MAX as usize)
    }

    /// The error for a text that is over the size limit.
    pub(crate) fn too_long(&self) -> Error {
        Error::syntax(ErrorKind::SizeLimit, b"", self.size_limit(), 0)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
