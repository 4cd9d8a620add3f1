//! Guesses the mistake behind a syntax error from the bytes near it.

use core::fmt;

use super::junk::Junk;
use super::{ErrorKind, Hint};
use crate::text::{BOM, Encoding};

/// How far from the fault a guess may look, so that an error costs the same in any input.
const REACH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guess {
    Encoding(Encoding),
    Junk(Junk),
    NulBytes,
    RecordSeparator,
    CodeFence,
    ColourCodes,
    CodePage,
    Comment,
    HashComment,
    SingleQuotes,
    CurlyQuotes,
    UnquotedKey,
    DecimalComma,
    NonFinite,
    /// A spelling that leniency does not accept either.
    OtherNonFinite,
    Python,
    Capitals,
    WindowsPath,
    Backslash,
    NoBreakSpace,
    Invisible,
    LineBreak,
    SeveralDocuments,
}

impl Guess {
    pub(super) fn at(kind: ErrorKind, input: &[u8], offset: usize) -> Option<Self> {
        use ErrorKind::*;
        let (before, rest) = input.split_at(offset.min(input.len()));
        let before = &before[before.len().saturating_sub(REACH)..];
        let rest = &rest[..rest.len().min(REACH)];
        if matches!(kind, DepthLimit | SizeLimit | MemoryLimit | OutOfMemory | DuplicateKey) {
            return None;
        }
        // Where a string may hold a NUL, the start of one can look like UTF-16, and still go on well.
        if kind != UnexpectedEnd {
            let encoding = crate::text::Encoding::of(input);
            if encoding.width != 1 {
                return Some(Self::Encoding(encoding));
            }
        }
        let first = before.strip_prefix(BOM).unwrap_or(before).trim_ascii().is_empty();
        let junk =
            Junk::starting(rest).filter(|_| first && matches!(kind, InvalidValue | WrongType));
        junk.map(Self::Junk).or_else(|| Self::between(kind, before, rest))
    }

    /// The guess from the bytes on either side of a fault, wherever in a document they are.
    pub(super) fn between(kind: ErrorKind, before: &[u8], rest: &[u8]) -> Option<Self> {
        use ErrorKind::*;
        match kind {
            InvalidUtf8 => Some(Self::CodePage),
            InvalidEscape | InvalidHexDigit if in_path(before, rest) => Some(Self::WindowsPath),
            InvalidEscape => (!rest.starts_with(br"\'")).then_some(Self::Backslash),
            ControlCharacter if matches!(rest, [b'\n' | b'\r', ..]) => {
                Self::missed_quote(before).or(Some(Self::LineBreak))
            }
            ControlCharacter | InvalidNumber | InvalidHexDigit if rest.starts_with(b"\0") => {
                Some(Self::NulBytes)
            }
            UnexpectedEnd => Self::missed_quote(before),
            InvalidNumber if before.ends_with(b"-") => match word(rest) {
                b"Infinity" => Some(Self::NonFinite),
                word => is_non_finite(word).then_some(Self::OtherNonFinite),
            },
            InvalidValue
            | ExpectedKey
            | ExpectedColon
            | ExpectedCommaOrBracket
            | ExpectedCommaOrBrace
            | TrailingBytes
            | WrongType => before
                .strip_suffix(b"\"")
                .and_then(Self::missed_quote)
                .or_else(|| Self::between_tokens(kind, before, rest)),
            _ => None,
        }
    }

    /// The public form, if a program can act on it.
    pub(super) fn hint(self) -> Option<Hint> {
        Some(match self {
            Self::Encoding(_) => Hint::WideEncoding,
            Self::Junk(junk) if junk.is_compressed() => Hint::Compressed,
            Self::NulBytes => Hint::NulBytes,
            Self::RecordSeparator => Hint::RecordSeparator,
            Self::CodePage => Hint::NotUtf8,
            Self::Comment => Hint::Comment,
            Self::NonFinite => Hint::NonFinite,
            Self::SeveralDocuments => Hint::SeveralDocuments,
            _ => return None,
        })
    }

    /// What a Rust programmer can do about it, to follow its own words.
    pub(super) fn advice(self) -> &'static str {
        match self {
            Self::Encoding(_) => ", which `parse_reader` and `parse_path` convert",
            Self::RecordSeparator => ", which `Format::Sequence` reads",
            _ => "",
        }
    }

    /// Why the string that `before` stops in did not end where its author meant it to.
    fn missed_quote(before: &[u8]) -> Option<Self> {
        let ends_string =
            |after: &[u8]| matches!(after.trim_ascii(), [] | [b',' | b':' | b'}' | b']', ..]);
        let mut pieces = before.rsplit(|&byte| byte == b'"');
        let (tail, earlier) = (pieces.next()?, pieces.next()?);
        if starts_path(earlier) && earlier.ends_with(br"\") && !earlier.ends_with(br"\\") {
            return ends_string(tail).then_some(Self::WindowsPath);
        }
        let curly = tail.windows(3).position(|bytes| matches!(bytes, [0xE2, 0x80, 0x9C..=0x9E]))?;
        ends_string(&tail[curly + 3..]).then_some(Self::CurlyQuotes)
    }

    fn between_tokens(kind: ErrorKind, before: &[u8], rest: &[u8]) -> Option<Self> {
        let word = word(rest);
        let Some(next) = rest.utf8_chunks().next()?.valid().chars().next() else {
            return Some(Self::CodePage);
        };
        Some(match (next, kind) {
            ('\0', _) => Self::NulBytes,
            ('\x1E', _) => Self::RecordSeparator,
            ('`', _) if rest.starts_with(b"```") => Self::CodeFence,
            ('\x1B', _) => Self::ColourCodes,
            ('/', _) if matches!(rest.get(1), Some(b'/' | b'*')) => Self::Comment,
            ('#', _) => Self::HashComment,
            ('\'', _) => Self::SingleQuotes,
            ('\u{2018}'..='\u{201F}', _) => Self::CurlyQuotes,
            ('\u{A0}' | '\u{2007}' | '\u{202F}', _) => Self::NoBreakSpace,
            ('\u{2000}'..='\u{200F}' | '\u{2060}' | '\u{3000}' | '\u{FEFF}', _) => Self::Invisible,
            ('0'..='9', ErrorKind::ExpectedKey)
                if matches!(before, [.., b'0'..=b'9', b','])
                    && rest.iter().find(|byte| !byte.is_ascii_digit()) != Some(&b':') =>
            {
                Self::DecimalComma
            }
            (_, ErrorKind::ExpectedKey) if next.is_alphanumeric() || matches!(next, '_' | '$') => {
                Self::UnquotedKey
            }
            (_, ErrorKind::InvalidValue) => match word {
                b"True" | b"False" | b"None" => Self::Python,
                b"NaN" | b"Infinity" => Self::NonFinite,
                b"TRUE" | b"FALSE" | b"NULL" | b"Null" => Self::Capitals,
                _ if is_non_finite(word) => Self::OtherNonFinite,
                _ if rest.get(word.len()) == Some(&0) => Self::NulBytes,
                _ => return None,
            },
            ('{' | '[' | '"' | '-' | '0'..='9', ErrorKind::TrailingBytes) => Self::SeveralDocuments,
            (_, ErrorKind::TrailingBytes) if matches!(word, b"true" | b"false" | b"null") => {
                Self::SeveralDocuments
            }
            _ => return None,
        })
    }
}

/// The letters that `text` starts with.
fn word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()]
}

fn is_non_finite(word: &[u8]) -> bool {
    ["nan", "inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name.as_bytes()))
}

/// Whether `text` starts as `C:\dir`, `\\host\share`, `.\dir` or `..\dir` does.
fn starts_path(text: &[u8]) -> bool {
    match text.split(|&byte| byte == b'\\').next() {
        Some([drive, b':']) => drive.is_ascii_alphabetic(),
        Some(b"." | b"..") => true,
        _ => text.starts_with(br"\\"),
    }
}

/// Whether the string around a bad escape starts as a path does, or looks like `dir\File`.
fn in_path(before: &[u8], rest: &[u8]) -> bool {
    let string = before.rsplit(|&byte| byte == b'"').next().unwrap_or(before);
    starts_path(string)
        || match (string, rest) {
            ([.., last, b'\\', b'u'], name) | ([.., last], [b'\\', name @ ..]) => {
                last.is_ascii_alphanumeric() && word(name).len() >= 2
            }
            _ => false,
        }
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Encoding(encoding) => return write!(f, "it is {encoding}"),
            Self::Junk(junk) => junk.described(),
            Self::NulBytes => "there are NUL bytes here, as a crash or a C string's end leaves",
            Self::RecordSeparator => "this is the record separator of an RFC 7464 sequence",
            Self::CodeFence => "this is a Markdown code fence: delete the lines with backticks",
            Self::ColourCodes => "this is a terminal colour code: save the text with colour off",
            Self::CodePage => {
                "the text may be in a legacy code page such as Windows-1252: save it as UTF-8"
            }
            Self::Comment => "standard JSON has no comments",
            Self::HashComment => "JSON has no `#` comments",
            Self::SingleQuotes => "JSON strings take double quotes, not single quotes",
            Self::CurlyQuotes => "these are curly quotes: JSON needs straight double quotes",
            Self::UnquotedKey => "this key is unquoted",
            Self::DecimalComma => "a number takes a decimal point, and no commas",
            Self::NonFinite => "standard JSON has no NaN or Infinity",
            Self::OtherNonFinite => "JSON has no NaN or Infinity: write null or a string",
            Self::Python => "Python's True, False and None are true, false and null in JSON",
            Self::Capitals => "true, false and null are written in lower case",
            Self::WindowsPath => "in a Windows path, write each backslash twice",
            Self::Backslash => "to mean a backslash, write it twice",
            Self::NoBreakSpace => "this is a no-break space: replace it with a plain space",
            Self::Invisible => "this is an invisible Unicode character: delete it",
            Self::LineBreak => "a closing quote is missing, or the line break should be \\n",
            Self::SeveralDocuments => "the input seems to hold several documents",
        })
    }
}
