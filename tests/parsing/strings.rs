//! Strings of every mix of escapes and characters, at every place in a block, on every backend.

use bumpjson::{Backend, ErrorKind, Options, Parser, Printer};

use crate::common::generate::Rng;

/// Pieces of a string as they are written, and what each stands for.
const PIECES: &[(&str, &str)] = &[
    (r#"\""#, "\""),
    (r"\\", "\\"),
    (r"\/", "/"),
    (r"\b\f\n\r\t", "\x08\x0C\n\r\t"),
    (r"\n", "\n"),
    (r"\u0000", "\0"),
    (r"\u000B", "\x0B"),
    (r"\u005c", "\\"),
    (r"\u007F\u0080", "\x7F\u{80}"),
    (r"\u07ff\u0800", "\u{7FF}\u{800}"),
    (r"\uD7FF\ue000\uFFff", "\u{D7FF}\u{E000}\u{FFFF}"),
    (r"\ud800\udc00", "\u{10000}"),
    (r"\uDBFF\uDFFF", "\u{10FFFF}"),
    (r"\ud83d\ude00", "😀"),
    ("u", "u"),
    ("d83d", "d83d"),
    ("é€😀", "é€😀"),
    (" ", " "),
];

/// Wrong pieces, with the kind of each one's error and its offset in the piece.
const FAULTS: &[(&[u8], ErrorKind, usize)] = &[
    (br"\x", ErrorKind::InvalidEscape, 0),
    (br"\U0041", ErrorKind::InvalidEscape, 0),
    (b"\\\n", ErrorKind::InvalidEscape, 0),
    (br"\u\u0041", ErrorKind::InvalidHexDigit, 2),
    (br"\u0g00", ErrorKind::InvalidHexDigit, 3),
    (br"\u00:0", ErrorKind::InvalidHexDigit, 4),
    (b"\\u004\x11", ErrorKind::InvalidHexDigit, 5),
    (br"\ud83d\ude0`", ErrorKind::InvalidHexDigit, 11),
    (br"\ud83d.", ErrorKind::LoneSurrogate, 0),
    (br"\ud83d\ud83d\ude00", ErrorKind::LoneSurrogate, 0),
    (br"\ude00", ErrorKind::LoneSurrogate, 0),
    (b"\x1F", ErrorKind::ControlCharacter, 0),
    (b"\xFF", ErrorKind::InvalidUtf8, 0),
    (b"\xE2\x82.", ErrorKind::InvalidUtf8, 0),
];

fn parsers() -> Vec<Parser> {
    Backend::available().map(|each| Parser::with_options(Options::new().backend(each))).collect()
}

/// A few kinds of piece at a time, so that some strings are dense in each kind.
fn contents(rng: &mut Rng) -> (String, String) {
    let kinds = [(); 3].map(|()| PIECES[rng.below(PIECES.len())]);
    let (mut written, mut read) = (String::new(), String::new());
    for _ in 0..rng.below(40) {
        let plain = "x".repeat(if rng.below(12) == 0 { rng.below(200) } else { 0 });
        let (as_written, as_read) = kinds[rng.below(3)];
        written.extend([&*plain, as_written]);
        read.extend([&*plain, as_read]);
    }
    (written, read)
}

#[test]
fn any_mix_of_escapes_is_read_and_printed_exactly() {
    let (mut rng, mut parsers) = (Rng::new(1), parsers());
    for _ in 0..3000 {
        let (written, read) = contents(&mut rng);
        let text = format!("{}[\"{written}\",\"{written}\"]", " ".repeat(rng.below(64)));
        let printed = serde_json::to_string(&[&read, &read]).unwrap();
        for (parser, backend) in parsers.iter_mut().zip(Backend::available()) {
            assert_eq!(parser.validate(&text), Ok(()), "{backend}: {text}");
            let doc = parser.parse(&text).unwrap();
            assert!(doc.root().elements().all(|string| string == read), "{backend}: {text}");
            let ours = Printer::compact().backend(backend).to_string(doc.root()).unwrap();
            assert_eq!(ours, printed, "{backend}");
        }
    }
}

#[test]
fn the_first_fault_in_a_string_is_the_one_reported() {
    let (mut rng, mut parsers) = (Rng::new(2), parsers());
    for _ in 0..3000 {
        let before = format!("{}\"{}", " ".repeat(rng.below(64)), contents(&mut rng).0);
        let (fault, kind, offset) = FAULTS[rng.below(FAULTS.len())];
        let later = [b"\"", FAULTS[rng.below(FAULTS.len())].0][rng.below(2)];
        let text = [before.as_bytes(), fault, contents(&mut rng).0.as_bytes(), later].concat();
        for parser in &mut parsers {
            for error in [parser.parse(&text).unwrap_err(), parser.validate(&text).unwrap_err()] {
                let expected = (kind, before.len() + offset);
                assert_eq!((error.kind(), error.offset()), expected, "{}", text.escape_ascii());
            }
        }
    }
}

#[test]
fn every_code_unit_and_every_plane_is_decoded() {
    let read: String =
        (0..0x1_0000).chain((0..0x11_0000).step_by(61)).filter_map(char::from_u32).collect();
    let lower: String = read.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
    for written in [lower.to_uppercase().replace('U', "u"), lower] {
        for parser in &mut parsers() {
            assert!(parser.parse(&format!("\"{written}\"")).unwrap().root() == read);
        }
    }
}

#[test]
fn only_the_nine_letters_and_the_hex_digits_make_an_escape() {
    for parser in &mut parsers() {
        for byte in 0..=u8::MAX {
            let letter = parser.validate([b"\"\\", &[byte][..], b"0000\""].concat());
            assert_eq!(letter.is_ok(), b"\"\\/bfnrtu".contains(&byte), "{byte}");
            for place in 3..7 {
                let mut text = *br#""\u0000""#;
                text[place] = byte;
                assert_eq!(parser.validate(text).is_ok(), byte.is_ascii_hexdigit(), "{byte}");
            }
        }
    }
}

/// The bytes at which a rule of UTF-8 changes, in sequences that straddle the first block's end, a
/// later one's, and that of a prefix's first window.
#[test]
fn bytes_are_utf8_exactly_when_the_standard_library_says_so() {
    const FIRST: &[u8] =
        b"a\x80\xBF\xC0\xC1\xC2\xDF\xE0\xE1\xEC\xED\xEE\xEF\xF0\xF1\xF3\xF4\xF5\xFE\xFF";
    const NEXT: &[u8] = b"a\x80\x8F\x90\x9F\xA0\xBF\xC2\xF0";
    let mut parsers = parsers();
    for (&first, &second) in FIRST.iter().flat_map(|a| NEXT.iter().map(move |b| (a, b))) {
        for rest in [b"aaa", b"\x80aa", b"\xBF\x80a", b"\x80\x80\x80"] {
            for at in [5].into_iter().chain(61..65).chain(125..129).chain(253..257) {
                let mut text = [&b"\""[..], &[b'x'; 330], b"\""].concat();
                text[at..at + 5].copy_from_slice(&[first, second, rest[0], rest[1], rest[2]]);
                let fault = std::str::from_utf8(&text).err();
                let expected = fault.map(|error| (ErrorKind::InvalidUtf8, error.valid_up_to()));
                for parser in &mut parsers {
                    for error in [parser.validate(&text).err(), parser.skip(&text, 0).err()] {
                        let found = error.map(|error| (error.kind(), error.offset()));
                        assert_eq!(found, expected, "{}", text.escape_ascii());
                    }
                }
            }
        }
    }
}

/// The scanner marks the end of its tokens with a byte that UTF-8 never holds.
#[test]
fn a_last_byte_that_is_never_utf8_is_not_taken_for_the_end() {
    for parser in &mut parsers() {
        for (len, last) in (0..200).chain(16_380..16_386).flat_map(|len| [(len, 0xFE), (len, 0xFF)])
        {
            let text = [b"[]", &b" ".repeat(len)[..], &[last]].concat();
            let error = parser.parse(&text).unwrap_err();
            assert_eq!((error.kind(), error.offset()), (ErrorKind::TrailingBytes, len + 2));
        }
    }
}
