//! Guesses the mistake behind a syntax error from the bytes near it.

use core::fmt;

use super::{BOM, Encoding, ErrorKind};

/// How far from the fault a guess may look, so that an error costs the same in any input.
const REACH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hint {
    Encoding(Encoding),
    Gzip,
    Markup,
    CodePage,
    Comment,
    SingleQuotes,
    CurlyQuotes,
    UnquotedKey,
    NonFinite,
    Python,
    WindowsPath,
    NoBreakSpace,
    Invisible,
    LineBreak,
    SeveralDocuments,
}

impl Hint {
    pub(super) fn guess(kind: ErrorKind, input: &[u8], offset: usize) -> Option<Self> {
        use ErrorKind::*;
        let (before, rest) = input.split_at(offset.min(input.len()));
        let before = &before[before.len().saturating_sub(REACH)..];
        let rest = &rest[..rest.len().min(REACH)];
        if matches!(kind, DepthLimit | SizeLimit | MemoryLimit | OutOfMemory | DuplicateKey) {
            return None;
        }
        if let Some(encoding) = super::Encoding::detect(input) {
            return Some(Self::Encoding(encoding));
        }
        match kind {
            InvalidUtf8 => Some(Self::CodePage),
            InvalidEscape | InvalidHexDigit => in_path(before, rest).then_some(Self::WindowsPath),
            ControlCharacter => matches!(rest, [b'\n' | b'\r', ..]).then_some(Self::LineBreak),
            InvalidNumber => rest.starts_with(b"Infinity").then_some(Self::NonFinite),
            InvalidValue
            | ExpectedKey
            | ExpectedColon
            | ExpectedCommaOrBracket
            | ExpectedCommaOrBrace
            | TrailingBytes => Self::between_tokens(kind, before, rest),
            _ => None,
        }
    }

    fn between_tokens(kind: ErrorKind, before: &[u8], rest: &[u8]) -> Option<Self> {
        let first = before.strip_prefix(BOM).unwrap_or(before).trim_ascii().is_empty();
        let letters = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let word = &rest[..letters];
        let Some(next) = rest.utf8_chunks().next()?.valid().chars().next() else {
            return Some(Self::CodePage);
        };
        Some(match (next, kind) {
            ('\x1F', _) if first && rest.starts_with(b"\x1F\x8B") => Self::Gzip,
            ('<', _) if first => Self::Markup,
            ('/', _) if matches!(rest.get(1), Some(b'/' | b'*')) => Self::Comment,
            ('#', _) => Self::Comment,
            ('\'', _) => Self::SingleQuotes,
            ('\u{2018}'..='\u{201F}', _) => Self::CurlyQuotes,
            ('\u{A0}' | '\u{2007}' | '\u{202F}', _) => Self::NoBreakSpace,
            ('\u{2000}'..='\u{200F}' | '\u{2060}' | '\u{3000}' | '\u{FEFF}', _) => Self::Invisible,
            (_, ErrorKind::ExpectedKey) if next.is_alphanumeric() || matches!(next, '_' | '$') => {
                Self::UnquotedKey
            }
            (_, ErrorKind::InvalidValue) => match word {
                b"True" | b"False" | b"None" => Self::Python,
                b"NaN" | b"nan" | b"Infinity" | b"inf" => Self::NonFinite,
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

/// Whether the string around a bad escape looks like `C:\dir`, `\\host\share` or `dir\File`.
fn in_path(before: &[u8], rest: &[u8]) -> bool {
    let string = before.rsplit(|&byte| byte == b'"').next().unwrap_or(before);
    let drive = |start: &[u8]| matches!(start, [letter, b':'] if letter.is_ascii_alphabetic());
    string.split(|&byte| byte == b'\\').next().is_some_and(drive)
        || string.starts_with(br"\\")
        || matches!((string.last(), rest), (Some(last), [b'\\', a, b, ..])
            if !last.is_ascii_whitespace() && a.is_ascii_alphabetic() && b.is_ascii_alphabetic())
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Encoding(encoding) => {
                return write!(f, "it is {encoding}, which `from_reader` and `from_path` convert");
            }
            Self::Gzip => "this is gzip data: decompress it first",
            Self::Markup => "this looks like an HTML page or XML, not JSON",
            Self::CodePage => {
                "the text may be in a legacy code page such as Windows-1252: save it as UTF-8"
            }
            Self::Comment => "standard JSON has no comments",
            Self::SingleQuotes => "JSON strings take double quotes, not single quotes",
            Self::CurlyQuotes => "these are curly quotes: JSON needs straight double quotes",
            Self::UnquotedKey => "this key is unquoted",
            Self::NonFinite => "standard JSON has no NaN or Infinity",
            Self::Python => "Python's True, False and None are true, false and null in JSON",
            Self::WindowsPath => "in a Windows path, write each backslash twice",
            Self::NoBreakSpace => "this is a no-break space: replace it with a plain space",
            Self::Invisible => "this is an invisible Unicode character: delete it",
            Self::LineBreak => "a closing quote is missing, or the line break should be \\n",
            Self::SeveralDocuments => "the input seems to hold several documents",
        })
    }
}
