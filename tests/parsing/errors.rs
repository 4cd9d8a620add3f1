//! The kind, the place and the excerpt of a syntax error.

use bumpjson::ErrorKind::{self, *};

use crate::common::{corpus, files};
use crate::refusal;

#[test]
fn each_fault_has_its_kind_and_offset() {
    let cases: &[(&[u8], ErrorKind, usize)] = &[
        (b"", EmptyInput, 0),
        (b" \r\n\t", EmptyInput, 4),
        (b"\xEF\xBB\xBF", EmptyInput, 3),
        (b"[7.", UnexpectedEnd, 3),
        (b"[fal", UnexpectedEnd, 4),
        (b"-", UnexpectedEnd, 1),
        (b"1e+", UnexpectedEnd, 3),
        (b"\"\\ud83d", UnexpectedEnd, 7),
        (b"\"\xE2\x82", UnexpectedEnd, 3),
        (b"[fax]", InvalidValue, 1),
        (b"[1,,2]", InvalidValue, 3),
        (b"[,1]", InvalidValue, 1),
        (b"{\"a\":}", InvalidValue, 5),
        (b"{\"a\":]", InvalidValue, 5),
        (b"[+1]", InvalidValue, 1),
        (b"[\x0C1]", InvalidValue, 1),
        (b"\xEF\xBB\xBF\xEF\xBB\xBF1", InvalidValue, 3),
        (b"[012]", InvalidNumber, 2),
        (b"[1.]", InvalidNumber, 3),
        (b"[-]", InvalidNumber, 2),
        (b"[1e+]", InvalidNumber, 4),
        (b"1.2.3", InvalidNumber, 3),
        (br#""a\x""#, InvalidEscape, 2),
        (br#""a\u12G4b""#, InvalidHexDigit, 6),
        (br#""\u12""#, InvalidHexDigit, 5),
        (br#""k\ud9abz""#, LoneSurrogate, 2),
        (br#""\ude00\ud83d""#, LoneSurrogate, 1),
        (b"\"a\tb\"", ControlCharacter, 2),
        (b"{\"a\0\":1}", ControlCharacter, 3),
        (b"[\"ab\xFFcdefgh\"]", InvalidUtf8, 4),
        (b"\"\xC0\xAF\"", InvalidUtf8, 1),
        (b"\"\xF4\x90\x80\x80\"", InvalidUtf8, 1),
        (b"{1:2}", ExpectedKey, 1),
        (b"{\"a\":1,,}", ExpectedKey, 7),
        (b"{\"a\" 1}", ExpectedColon, 5),
        (b"[1 2]", ExpectedCommaOrBracket, 3),
        (b"[1}", ExpectedCommaOrBracket, 2),
        (b"{\"a\":1 \"b\":2}", ExpectedCommaOrBrace, 7),
        (b"[1, ]", TrailingComma, 2),
        (b"{\"a\":1,\n}", TrailingComma, 6),
        (b"[] x", TrailingBytes, 3),
        (b"[1]\0", TrailingBytes, 3),
        (b"[\x001\0]\0", Encoding, 0),
    ];
    for &(input, kind, offset) in cases {
        let error = refusal(input);
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{}", input.escape_ascii());
    }
}

#[test]
fn the_first_of_two_faults_is_the_one_reported() {
    assert_eq!(refusal(b"[1 2, \"\xFF\"]").kind(), ExpectedCommaOrBracket);
    assert_eq!(refusal(b"[\"\xFF\" 2]").kind(), InvalidUtf8);
    assert_eq!(refusal(b"[\"\\q\xFF\n").kind(), InvalidEscape);
    assert_eq!(refusal(b"[\"\n\\q\xFF").kind(), ControlCharacter);
}

#[test]
fn lines_count_each_line_ending_and_columns_count_characters() {
    for (input, offset, line, column) in [
        ("[\"żółć\",?]", 12, 1, 9),
        ("[\n1,\n  ?]", 7, 3, 3),
        ("[\r\n1,\r\n  ?]", 9, 3, 3),
        ("[\r1,\r  ?]", 7, 3, 3),
        ("[\n\r\t?]", 4, 3, 2),
        ("\u{FEFF}[?]", 4, 1, 2),
        ("[\"😀\"\n", 8, 2, 1),
    ] {
        let error = refusal(input);
        assert_eq!(
            (error.offset(), error.line(), error.column()),
            (offset, Some(line), Some(column))
        );
    }
}

#[test]
fn the_pointer_names_the_value_at_fault() {
    for (input, pointer) in [
        ("?", ""),
        ("[0, [1, ?]]", "/1/1"),
        (r#"{"a": {"b": [{}, [], 01]}}"#, "/a/b/2"),
        (r#"{"a/b": {"\u007e": "\q"}}"#, "/a~1b/~0"),
        (r#"{"a": {"b": 1, ?}}"#, "/a"),
        (r#"{"a": {"b\q": 1}}"#, "/a"),
        (r#"{"a": {"b" 1}}"#, "/a/b"),
        (r#"{"a": {"b": 1 "c"}}"#, "/a"),
        (r#"{"a": [1 2]}"#, "/a"),
        (r#"{"a": [1 [2]]}"#, "/a"),
        (r#"{"a": [1,]}"#, "/a"),
        (r#"{"a": [NaN]}"#, "/a/0"),
        (r#"{"a": ["\ud800"]}"#, "/a/0"),
        (r#"{"a": [1, "b"#, "/a/1"),
        (r#"{"a": [1, "#, "/a/1"),
        (r#"{"a": [1, 2"#, "/a"),
        (r#"{"a": [1, [] "#, "/a"),
        (r#"{"a": {"b": 1"#, "/a"),
        (r#"{"a": 1} ?"#, ""),
    ] {
        assert_eq!(refusal(input).pointer(), Some(pointer), "{input}");
    }
}

#[test]
fn display_gives_the_byte_of_a_prefix_until_the_error_is_located() {
    let error = bumpjson::parse_prefix("[\n1 2]").unwrap_err();
    assert_eq!(
        (error.line(), error.column(), error.pointer(), error.excerpt()),
        (None, None, None, None)
    );
    assert_eq!(error.to_string(), "expected `,` or `]` at byte 4");
    let error = error.locate("[\n1 2]");
    assert_eq!(error.to_string(), "expected `,` or `]` at line 2, column 3");
    assert_eq!(error.message().to_string(), "expected `,` or `]`");
    assert_eq!(error.clone().locate("another input"), error);
}

#[test]
fn a_whole_document_displays_its_line_and_column_before_it_is_located() {
    for input in
        ["[\n1 2]", "\u{FEFF}[\"é\",\r\n\r \"😀\" ?", "", &format!("[\"{}\" 1", "é".repeat(20_000))]
    {
        let error = bumpjson::parse(input).unwrap_err();
        assert_eq!(error.to_string(), error.clone().locate(input).to_string());
        assert_eq!(bumpjson::validate(input).unwrap_err().to_string(), error.to_string());
        assert_eq!((error.line(), error.column()), (None, None));
        assert_eq!(error, bumpjson::parse_prefix(input).unwrap_err());
        assert_ne!(error, error.clone().locate(input));
    }
    let error = bumpjson::parse(&format!("[\n\"{}\" 1", "é".repeat(20_000))).unwrap_err();
    assert_eq!(error.to_string(), "expected `,` or `]` at line 2, column 20004");
}

#[test]
fn locating_with_the_wrong_input_keeps_the_kind_and_offset() {
    let inputs = files(corpus("invalid"));
    for (_, input) in &inputs {
        let error = bumpjson::parse(input).unwrap_err();
        for (_, other) in &inputs {
            let located = error.clone().locate(other);
            assert_eq!((located.kind(), located.offset()), (error.kind(), error.offset()));
        }
    }
}

#[track_caller]
fn assert_excerpt(input: impl AsRef<[u8]>, line: &str, caret: usize) {
    assert_eq!(refusal(input).excerpt().unwrap(), format!("{line}\n{}^", " ".repeat(caret)));
}

#[test]
fn the_excerpt_is_the_line_of_the_fault() {
    assert_excerpt("[\r\n  1, ?, 2\r\n]", "  1, ?, 2", 5);
    assert_excerpt("\u{FEFF}[?]", "[?]", 1);
    assert_excerpt("[1,", "[1,", 3);
}

#[test]
fn the_caret_lines_up_under_tabs_and_wide_and_combining_characters() {
    assert_excerpt("[\t1,\t?]", "[    1,    ?]", 11);
    assert_excerpt("[\"日本😀\",?]", "[\"日本😀\",?]", 10);
    assert_excerpt("[\"e\u{301}\",?]", "[\"e\u{301}\",?]", 5);
}

#[test]
fn the_excerpt_of_a_long_line_is_short_and_cut_between_characters() {
    for shift in 0..3 {
        let side = format!("\"{}{}\"", "€".repeat(100_000), "x".repeat(shift));
        let error = refusal(format!("[{side},?{},{side}]", " ".repeat(shift)));
        let (line, caret) = error.excerpt().unwrap().split_once('\n').unwrap();
        assert!(line.len() < 120 && line.starts_with("...€") && line.ends_with("€..."), "{line}");
        assert_eq!(line.chars().nth(caret.len() - 1), Some('?'));
    }
}

#[test]
fn nothing_that_steers_a_terminal_is_shown_raw() {
    assert_excerpt(b"[\x1B[2J\x07\x7F\x9B]", r"[\x1B[2J\x07\x7F\x9B]", 1);
    assert_excerpt("[\"\u{9B}\u{202E}\",?]", r#"["\u009B\u202E",?]"#, 16);
    let doc = bumpjson::parse(r#"{"\u001b[2J\n": 1}"#).unwrap();
    let error = doc.root().require::<bool>("/\x1B[2J\n").unwrap_err();
    assert_eq!(error.to_string(), r"/\x1B[2J\x0A: expected a boolean, found a number");
}

#[test]
fn a_huge_key_is_cut_in_a_message() {
    let pointer = format!("/{}", "é".repeat(10_000));
    let error = bumpjson::parse("{}").unwrap().root().require::<bool>(&pointer).unwrap_err();
    assert!(error.to_string().len() < 450 && error.to_string().ends_with("é: not found"));
    assert_eq!(error.pointer(), Some(&*pointer));
}

#[test]
#[cfg(feature = "std")]
fn an_error_converts_to_the_nearest_io_error() {
    use std::io;
    assert_eq!(io::Error::from(refusal("[1")).kind(), io::ErrorKind::UnexpectedEof);
    assert_eq!(io::Error::from(refusal("[?")).kind(), io::ErrorKind::InvalidData);
    let missing = bumpjson::parse_path(corpus("no such file")).unwrap_err();
    assert!(missing.kind() == Io && missing.io_error_kind() == Some(std::io::ErrorKind::NotFound));
    assert_eq!(io::Error::from(missing).kind(), io::ErrorKind::NotFound);
}
