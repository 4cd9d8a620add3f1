//! The causes of failure.

use core::fmt;

/// What went wrong, in a form that code can match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input holds no value: it is empty, or only white space.
    EmptyInput,
    /// The input stops inside a value. More bytes could make it valid.
    UnexpectedEnd,
    /// Something other than a JSON value stands where a value must.
    InvalidValue,
    /// A number breaks the grammar, as `01`, `1.` and `-x` do.
    InvalidNumber,
    /// A backslash is followed by a character that has no meaning there.
    InvalidEscape,
    /// A `\u` escape has something other than four hex digits.
    InvalidHexDigit,
    /// A `\u` escape is half of a surrogate pair, without the other half.
    LoneSurrogate,
    /// A string holds a raw character below U+0020.
    ControlCharacter,
    /// A string or comment holds bytes that are not UTF-8.
    InvalidUtf8,
    /// An object member does not start with a string.
    ExpectedKey,
    /// A key is not followed by `:`.
    ExpectedColon,
    /// An array element is not followed by `,` or `]`.
    ExpectedCommaOrBracket,
    /// An object member is not followed by `,` or `}`.
    ExpectedCommaOrBrace,
    /// A comma is followed by the end of its array or object.
    TrailingComma,
    /// Something other than white space follows the document.
    TrailingBytes,
    /// An object would hold one key twice, and that is not allowed here.
    DuplicateKey,
    /// The input is UTF-16 or UTF-32 where UTF-8 is needed, or is damaged UTF-16 or UTF-32.
    Encoding,
    /// Arrays and objects nest deeper than the limit.
    DepthLimit,
    /// The document is longer than [`Options::max_size`](crate::Options::max_size), or than
    /// 32-bit offsets can address.
    SizeLimit,
    /// The work needs more than [`Options::max_memory`](crate::Options::max_memory).
    MemoryLimit,
    /// References, or the copies in a patch, would multiply the document beyond the limit, or a
    /// patch's tests would read it too many times over.
    ExpansionLimit,
    /// The allocator refused a request.
    OutOfMemory,
    /// Reading or writing failed. See `Error::io_error_kind`.
    Io,
    /// A value is not of the type that the call needs, or is a number out of that type's range.
    WrongType,
    /// A key, index or pointer names nothing.
    NotFound,
    /// A JSON Pointer is malformed.
    InvalidPointer,
    /// NaN or an infinity, which JSON cannot hold.
    NonFinite,
    /// The node was removed from its document.
    Removed,
    /// The id belongs to another document, or dates from before a compaction.
    ForeignId,
    /// The node already has a place in the document.
    AlreadyAttached,
    /// The node is the root, or is detached, and the call needs one that has a parent.
    NoParent,
    /// The edit would make a value contain itself.
    Cycle,
    /// The edit would put a reference inside a value that is itself the target of one.
    NestedReference,
    /// A JSON Patch is malformed.
    InvalidPatch,
    /// A JSON Patch `test` operation found another value.
    TestFailed,
    /// A merge patch cannot express the change.
    NotMergeable,
    /// The output does not fit the caller's buffer.
    BufferTooSmall,
    /// Your own code refused the data, through [`Value::refuse`](crate::Value::refuse) or serde.
    Custom,
    /// A JSONPath query is malformed, or is too long or too deeply nested.
    InvalidQuery,
    /// The call would take more work than the size of its input justifies.
    WorkLimit,
    /// Keys, values and brackets were written in an order that does not make JSON.
    OutOfOrder,
}

/// The broad class of an error, from [`Error::classify`](crate::Error::classify).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Category {
    /// The text is not JSON, and no more of it could make it so.
    Syntax,
    /// The text is empty or cut short.
    Eof,
    /// The JSON is well formed, but is not what was asked for or allowed; or a pointer, query, patch
    /// or edit does not fit it. That takes in a program's own mistakes, such as a stale id or a
    /// [`Writer`](crate::Writer) called out of order; [`ErrorKind`] tells those apart.
    Data,
    /// A limit on size, depth, memory or work was met, or an allocation failed.
    Limit,
    /// Reading or writing failed.
    Io,
}

impl ErrorKind {
    pub(super) fn category(self) -> Category {
        use ErrorKind::*;
        match self {
            EmptyInput | UnexpectedEnd => Category::Eof,
            InvalidValue | InvalidNumber | InvalidEscape | InvalidHexDigit | LoneSurrogate
            | ControlCharacter | InvalidUtf8 | ExpectedKey | ExpectedColon | TrailingComma
            | TrailingBytes | Encoding => Category::Syntax,
            ExpectedCommaOrBracket | ExpectedCommaOrBrace => Category::Syntax,
            DepthLimit | SizeLimit | MemoryLimit | ExpansionLimit | WorkLimit | OutOfMemory
            | BufferTooSmall => Category::Limit,
            Io => Category::Io,
            DuplicateKey | WrongType | NotFound | InvalidPointer | NonFinite | Removed
            | ForeignId | AlreadyAttached | NoParent | Cycle | NestedReference | InvalidPatch
            | TestFailed | NotMergeable | Custom | InvalidQuery | OutOfOrder => Category::Data,
        }
    }

    /// Whether more memory, and nothing else, would have let the call go on.
    pub(crate) fn is_memory(self) -> bool {
        matches!(self, Self::MemoryLimit | Self::OutOfMemory)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EmptyInput => "the input is empty",
            Self::UnexpectedEnd => "the input is cut short",
            Self::InvalidValue => "expected a value",
            Self::InvalidNumber => "invalid number",
            Self::InvalidEscape => "invalid escape",
            Self::InvalidHexDigit => "invalid hex digit in a \\u escape",
            Self::LoneSurrogate => "lone surrogate in a \\u escape",
            Self::ControlCharacter => "unescaped control character in a string",
            Self::InvalidUtf8 => "invalid UTF-8",
            Self::ExpectedKey => "expected a key in double quotes",
            Self::ExpectedColon => "expected `:` after the key",
            Self::ExpectedCommaOrBracket => "expected `,` or `]`",
            Self::ExpectedCommaOrBrace => "expected `,` or `}`",
            Self::TrailingComma => "trailing comma",
            Self::TrailingBytes => "trailing bytes after the document",
            Self::DuplicateKey => "duplicate key",
            Self::Encoding => "the input is not UTF-8",
            Self::DepthLimit => "nesting exceeds the depth limit",
            Self::SizeLimit => "the document exceeds the size limit",
            Self::MemoryLimit => "the document exceeds the memory limit",
            Self::ExpansionLimit => "copies or references exceed the expansion limit",
            Self::OutOfMemory => "out of memory: an allocation failed",
            Self::Io => "I/O error",
            Self::WrongType => "wrong type",
            Self::NotFound => "not found",
            Self::InvalidPointer => {
                "invalid JSON Pointer: it must be empty or start with `/`, \
                 and `~` must be followed by `0` or `1`"
            }
            Self::NonFinite => "JSON cannot hold NaN or Infinity",
            Self::Removed => "the node was removed",
            Self::ForeignId => "the id is from another document, or from before a compaction",
            Self::AlreadyAttached => "the node is already attached: detach or copy it",
            Self::NoParent => "the node has no parent",
            Self::Cycle => "a value cannot contain itself",
            Self::NestedReference => "a reference cannot be added inside the target of another",
            Self::InvalidPatch => "invalid patch",
            Self::TestFailed => "test failed: the value differs",
            Self::NotMergeable => "a merge patch cannot express this change",
            Self::BufferTooSmall => "the buffer is too small",
            Self::Custom => "invalid data",
            Self::InvalidQuery => "invalid JSONPath",
            Self::WorkLimit => "the work exceeds its limit",
            Self::OutOfOrder => "keys, values and brackets were written out of order",
        })
    }
}
