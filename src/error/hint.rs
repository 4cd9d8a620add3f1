//! The likely causes of a syntax error that a program can act on.

/// The likely cause of a syntax error, where a program can act on it.
///
/// It is for a program that gives advice in its own terms. The message names more causes than these.
///
/// ```
/// use bumpjson::Hint;
///
/// let error = bumpjson::parse("[1, /* two */ 2]").unwrap_err();
/// let advice = match error.hint() {
///     Some(Hint::Comment) => "; try --jsonc",
///     _ => "",
/// };
/// assert_eq!(
///     format!("{}{advice}", error.plain_message()),
///     "expected a value (standard JSON has no comments); try --jsonc"
/// );
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hint {
    /// A comment, which [`Options::comments`](crate::Options::comments) accepts.
    Comment,
    /// A spelling of NaN or Infinity that [`Options::non_finite`](crate::Options::non_finite) accepts.
    NonFinite,
    /// Bytes that are not UTF-8, as from a legacy code page.
    NotUtf8,
    /// UTF-16 or UTF-32, which the calls that take a reader or a path convert.
    WideEncoding,
    /// Compressed data, such as gzip.
    Compressed,
    /// NUL bytes, such as a crash leaves in a file.
    NulBytes,
    /// The record separator of [`Format::Sequence`](crate::stream::Format::Sequence).
    RecordSeparator,
    /// Another document follows the first.
    SeveralDocuments,
    /// In JSON Lines, the input stops in the middle of its last line.
    LastLineCutShort,
    /// In JSON Lines, a line opens an array that seems to go on in the next.
    MultilineArray,
    /// In JSON Lines, a line opens an object that seems to go on in the next.
    MultilineObject,
}

impl Hint {
    /// The words for a hint about the framing, which the message of a document cannot know.
    pub(super) fn about_framing(self) -> Option<&'static str> {
        Some(match self {
            Self::LastLineCutShort => "the last line is unfinished",
            Self::MultilineArray => "`Format::ArrayElements` reads an array that spans lines",
            Self::MultilineObject => "`Format::Concatenated` reads documents that span lines",
            _ => return None,
        })
    }
}
