//! The styles of output.

use crate::scan::Backend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Compact,
    Indented,
    CJson,
    Canonical,
    Preserving,
}

/// How to print NaN and the infinities, which come from typed data, from a
/// [`Writer`](crate::Writer), or from a parse with [`Options::non_finite`](crate::Options::non_finite).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NonFinite {
    /// Fail with [`ErrorKind::NonFinite`](crate::ErrorKind::NonFinite).
    #[default]
    Refuse,
    /// Print `null`, as [`Value::to_json`](crate::Value::to_json) and `Display` do, since they
    /// cannot fail.
    Null,
    /// Print `NaN`, `Infinity` and `-Infinity`. The output is then not JSON.
    Literal,
}

/// Prints values in a chosen style, to a string, a buffer or a writer.
///
/// For the two usual styles there are [`Value::to_json`](crate::Value::to_json) and
/// [`Value::to_json_pretty`](crate::Value::to_json_pretty). Numbers print as they were written;
/// strings print with the fewest escapes. No line break ends the text, except as [`preserving`](Self::preserving)
/// finds one in the source.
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
    /// An indented line starts with `width` of this ASCII character for each level.
    pub(super) indent: u8,
    pub(super) width: usize,
    pub(super) sort_keys: bool,
    pub(super) ascii_only: bool,
    pub(super) html_safe: bool,
    pub(super) non_finite: NonFinite,
    pub(super) backend: Option<Backend>,
}

impl Printer {
    /// No white space at all. This is the default.
    pub const fn compact() -> Self {
        Self {
            layout: Layout::Compact,
            indent: b' ',
            width: 0,
            sort_keys: false,
            ascii_only: false,
            html_safe: false,
            non_finite: NonFinite::Refuse,
            backend: None,
        }
    }

    /// Each element and member on a line of its own, indented by this many spaces a level.
    pub const fn indented(spaces: usize) -> Self {
        Self { layout: Layout::Indented, width: spaces, ..Self::compact() }
    }

    /// Like [`indented`](Self::indented), with one tab a level.
    ///
    /// ```
    /// let doc = bumpjson::parse("[1]")?;
    /// assert_eq!(bumpjson::Printer::tabs().to_string(doc.root())?, "[\n\t1\n]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub const fn tabs() -> Self {
        Self { indent: b'\t', ..Self::indented(1) }
    }

    /// The bytes that `cJSON_Print` gives, except that a number whose value cJSON would change
    /// keeps its own text.
    pub const fn cjson() -> Self {
        Self { layout: Layout::CJson, ..Self::tabs() }
    }

    /// The canonical form of RFC 8785, for hashing and signing: no white space, keys in the order of
    /// their UTF-16 code units, and numbers as JavaScript prints them.
    ///
    /// **The RFC rounds every number to a 64-bit float**, so `9007199254740993` prints as
    /// `9007199254740992`. Send such numbers as strings. A number too large for a float is
    /// [`WrongType`](crate::ErrorKind::WrongType), and a key that an object has twice is
    /// [`DuplicateKey`](crate::ErrorKind::DuplicateKey).
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"b": 12.50, "a": 1E3}"#)?;
    /// assert_eq!(bumpjson::Printer::canonical().to_string(doc.root())?, r#"{"a":1000,"b":12.5}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub const fn canonical() -> Self {
        Self { layout: Layout::Canonical, ..Self::compact() }
    }

    /// The source's own text wherever the document is unchanged, comments and white space included.
    /// What has no source, such as typed data, prints compactly.
    ///
    /// ```
    /// let mut doc = bumpjson::Options::new().comments(true).parse("[ 1.50, 2 ] // sizes\n")?;
    /// doc.root_mut().push(3)?;
    /// assert_eq!(bumpjson::Printer::preserving().to_string(doc.root())?, "[ 1.50, 2, 3 ] // sizes\n");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// The output is only as strict as the source. It also has the members that
    /// [`LastWins`](crate::Duplicates::LastWins) hid, so **do not redact under that policy**.
    /// `docs/keeping-layout.md` has the rules for what an edit changes.
    pub const fn preserving() -> Self {
        Self { layout: Layout::Preserving, ..Self::compact() }.non_finite(NonFinite::Literal)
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

    /// Whether the style escapes a character that JSON does not need it to.
    #[inline]
    pub(super) fn escapes(&self, c: char) -> bool {
        let markup = matches!(c, '<' | '>' | '&' | '\'' | '\u{2028}' | '\u{2029}');
        (self.ascii_only && !c.is_ascii()) || (self.html_safe && markup)
    }

    #[inline(always)]
    pub(super) fn escapes_more(&self) -> bool {
        self.ascii_only | self.html_safe
    }

    /// Whether members come out in another order than they are given.
    #[inline(always)]
    pub(crate) fn sorts(&self) -> bool {
        self.sort_keys || self.layout == Layout::Canonical
    }

    /// Whether the style fits the mode [`Compact`].
    #[inline(always)]
    pub(crate) fn is_compact(&self) -> bool {
        matches!(self.layout, Layout::Compact | Layout::Preserving)
            && !(self.sort_keys | self.escapes_more())
    }

    /// Whether the style fits the mode [`Indented`].
    #[inline(always)]
    pub(crate) fn is_indented(&self) -> bool {
        self.layout == Layout::Indented && !(self.sort_keys | self.escapes_more())
    }
}

impl Default for Printer {
    fn default() -> Self {
        Self::compact()
    }
}

/// What is known about the style at compile time. Code that is generic over it is written once, and
/// tests no option in the two usual styles.
pub(crate) trait Mode {
    const COMPACT: bool = false;
    const INDENTED: bool = false;
    /// Keys keep their order, and scalars are spelled in the usual way.
    const USUAL: bool = Self::COMPACT || Self::INDENTED;
}

pub(crate) enum Compact {}
pub(crate) enum Indented {}
/// Fits every style.
pub(crate) enum AnyStyle {}

impl Mode for Compact {
    const COMPACT: bool = true;
}

impl Mode for Indented {
    const INDENTED: bool = true;
}

impl Mode for AnyStyle {}
