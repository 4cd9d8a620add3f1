//! Errors name the likely cause of a common mistake.

use crate::refusal;

#[track_caller]
fn assert_says<I: AsRef<[u8]>>(words: &str, inputs: impl IntoIterator<Item = I>) {
    for input in inputs {
        let message = refusal(&input).message().to_string();
        assert!(message.contains(words), "{}: {message}", input.as_ref().escape_ascii());
    }
}

#[test]
fn a_legacy_code_page_is_named() {
    assert_says("legacy code page", [&b"[\"caf\xE9\"]"[..], b"[\x93a\x94]", b"[\"\x95\x5C\"]"]);
}

#[test]
fn a_comment_is_named() {
    let inputs =
        ["// a\n1", "[1 /* a */]", "{/* a */}", "{\"a\" /**/: 1}", "{\"a\": 1 // b\n}", "1 // a"];
    assert_says("standard JSON has no comments", inputs);
    assert_says("no `#` comments", ["# a\n1", "[1, # a\n2]"]);
}

#[test]
fn a_trailing_comma_is_named() {
    assert_says("trailing comma", ["[1,]", "{\"a\": 1,\r\n}"]);
}

#[test]
fn single_quotes_are_named() {
    assert_says("not single quotes", ["'a'", "{'a': 1}", "{\"a\": 'b'}"]);
}

#[test]
fn curly_quotes_are_named_even_if_only_the_closing_one_is_curly() {
    assert_says("curly quotes", ["{“a”: 1}", "[‘a’]", "[„a“]"]);
    assert_says("curly quotes", ["[\"a”]", "{\"a”: \"b\"}", "[\n\"a”,\n\"b\"]"]);
}

#[test]
fn an_unquoted_key_is_named() {
    assert_says("unquoted", ["{a: 1}", "{\"a\": 1, $b: 2}", "{é: 1}", "{\"a\":1,2:3}"]);
}

#[test]
fn a_decimal_comma_is_named() {
    assert_says("decimal point", ["{\"price\": 12,50}"]);
}

#[test]
fn nan_and_infinity_are_named_in_any_spelling() {
    assert_says("standard JSON has no NaN or Infinity", ["NaN", "[Infinity]", "[-Infinity]"]);
    assert_says(
        "write null or a string",
        ["[nan]", "[-nan]", "[inf]", "[-inf]", "[-NaN]", "[INF]"],
    );
}

#[test]
fn literals_from_other_languages_are_named() {
    assert_says("Python", ["True", "[False]", "{\"a\": None}"]);
    assert_says("lower case", ["TRUE", "[FALSE]", "{\"a\": NULL}"]);
}

#[test]
fn a_windows_path_is_named() {
    let inputs = [r#""C:\Users""#, r#""c:\users""#, r#""C:\temp\x""#, r#""\\host\share""#];
    assert_says("Windows path", inputs);
    assert_says("Windows path", [r#""..\x""#, r#""docs\Guide""#, r#""home\users""#]);
}

#[test]
fn a_windows_path_that_swallows_its_closing_quote_is_named() {
    assert_says("Windows path", [r#"["C:\"]"#, r#"{"a": "C:\temp\", "b": 1}"#, "[\n\"D:\\\"\n]"]);
}

#[test]
fn another_bare_backslash_is_named() {
    assert_says("to mean a backslash, write it twice", [r#""^\d+$""#]);
}

#[test]
fn spaces_that_cannot_be_seen_are_named() {
    assert_says("no-break space", ["[1,\u{A0}2]", "{\u{A0}}", "{\"a\"\u{202F}: 1}", "1\u{A0}"]);
    assert_says("invisible", ["[\u{200B}1]", "[1,\u{FEFF}2]", "[\u{3000}]"]);
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_says("HTML", ["<!DOCTYPE html>", "\u{FEFF}\r\n <html>", "<?xml version=\"1.0\"?>"]);
    assert_says("gzip", [b"\x1F\x8B\x08\0\0\0\0\0"]);
    assert_says("Markdown", ["```json\n{}\n```", "{}\n```"]);
    assert_says("colour", ["\x1B[1;39m{\x1B[0m}"]);
    assert_says("empty", ["", "\r\n"]);
}

#[test]
fn several_documents_are_named() {
    assert_says("several documents", ["{}\n{}", "[][]", "1 2", "\"a\"\n\"b\"", "null\nnull"]);
}

#[test]
fn a_line_break_in_a_string_is_named() {
    assert_says("closing quote is missing", ["[\"a,\n\"b\"]", "\"a\r\nb\""]);
}

#[test]
fn a_fault_with_no_likely_cause_gets_no_guess() {
    for input in [
        "[Nonesuch]",
        "[information]",
        "[1 < 2]",
        "[3 /4]",
        "{} x",
        r#""\u12G4""#,
        r#""it\'s""#,
        r#"["C:\\" 1]"#,
        r#"["C:\\", "#,
        "[\"she said “yes”, and",
    ] {
        let error = refusal(input);
        assert_eq!(error.message().to_string(), error.kind().to_string(), "{input}");
    }
}
