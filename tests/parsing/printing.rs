//! Printing and minifying.

use bumpjson::{Backend, ErrorKind, Printer, minify, parse};
use proptest::prelude::*;

use crate::common::generate::{self, Shape, Style};
use crate::common::{any_json, seeded};

/// The text, which must be the same for every destination.
#[track_caller]
fn print(printer: Printer, value: bumpjson::Value<'_>) -> String {
    let text = printer.to_string(value).unwrap();
    let mut appended = b"kept".to_vec();
    printer.append(&mut appended, value).unwrap();
    assert!(appended.strip_prefix(b"kept") == Some(text.as_bytes()));

    let mut exact = vec![0; text.len()];
    assert_eq!(printer.to_slice(&mut exact, value), Ok(text.len()));
    assert!(exact == text.as_bytes());
    assert_eq!(
        printer.to_slice(&mut exact[1..], value).unwrap_err().kind(),
        ErrorKind::BufferTooSmall
    );

    #[cfg(feature = "std")]
    {
        let mut written = Vec::new();
        printer.to_writer(&mut written, value).unwrap();
        assert!(written == text.as_bytes());
    }
    text
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_layouts_are_those_of_serde_json(json in any_json()) {
        let (compact, pretty) = (format!("{json}"), format!("{json:#}"));
        let doc = parse(&pretty).unwrap();
        for backend in Backend::available() {
            prop_assert_eq!(&print(Printer::compact().backend(backend), doc.root()), &compact);
            prop_assert_eq!(&print(Printer::indented(2).backend(backend), doc.root()), &pretty);
        }
        prop_assert_eq!([doc.root().to_json(), format!("{doc}")], [&*compact; 2]);
        prop_assert_eq!([doc.root().to_json_pretty(), format!("{doc:#}")], [&*pretty; 2]);
    }

    #[test]
    fn extra_escaping_keeps_the_value(json in any_json()) {
        let text = json.to_string();
        let doc = parse(&text).unwrap();
        let escaped = print(Printer::compact().ascii_only(true).html_safe(true), doc.root());
        prop_assert!(escaped.is_ascii() && !escaped.contains(['<', '>', '&', '\'']));
        prop_assert_eq!(serde_json::from_str::<serde_json::Value>(&escaped).unwrap(), json);
        prop_assert_eq!(parse(&escaped).unwrap().to_string(), text);
    }
}

#[test]
fn each_special_character_is_escaped_at_every_position() {
    for special in (0..=0x20).map(char::from).chain(['"', '\\', '/', '\x7F', 'é', '\u{2028}']) {
        for before in 0..70 {
            for after in [0, 1, 70 - before] {
                let string = format!("{}{special}{}", "x".repeat(before), "\n".repeat(after));
                let text = serde_json::to_string(&string).unwrap();
                let doc = parse(&text).unwrap();
                for backend in Backend::available() {
                    assert_eq!(
                        Printer::compact().backend(backend).to_string(doc.root()).unwrap(),
                        text
                    );
                }
            }
        }
    }
}

#[test]
fn text_longer_than_any_buffer_reaches_every_destination_whole() {
    let strings = ["é€😀", "\u{1}", "😀\"x"].map(|piece| piece.repeat(9000));
    let text = serde_json::to_string(&strings).unwrap();
    let doc = parse(&text).unwrap();
    assert!(print(Printer::compact(), doc.root()) == text && doc.to_string() == text);

    for shape in Shape::ALL {
        let text = generate::document(shape, Style::Compact, 50_000, 1);
        let doc = parse(&text).unwrap();
        let compact = print(Printer::compact(), doc.root());
        let mut indented = print(Printer::indented(3), doc.root());
        assert!(parse(&indented).unwrap() == doc);
        minify(&mut indented).unwrap();
        assert!(indented == compact);
    }
}

#[test]
fn numbers_order_and_duplicates_are_kept_and_needless_escapes_are_not() {
    let doc = parse(r#"{"b": [12.50, 1E+2, -0], "a": "\u0041\/", "b": null}"#).unwrap();
    assert_eq!(doc.to_string(), r#"{"b":[12.50,1E+2,-0],"a":"A/","b":null}"#);
}

#[test]
fn any_indent_can_be_chosen() {
    let doc = parse(r#"{"a": [1, {}], "b": []}"#).unwrap();
    for width in [0, 1, 4, 100, 20_000] {
        let pad = " ".repeat(width);
        let expected =
            format!("{{\n{pad}\"a\": [\n{pad}{pad}1,\n{pad}{pad}{{}}\n{pad}],\n{pad}\"b\": []\n}}");
        assert!(print(Printer::indented(width), doc.root()) == expected);
    }
}

#[test]
fn debug_shows_the_json() {
    let doc = parse(r#"{"a": [1]}"#).unwrap();
    assert_eq!(format!("{doc:?} {:?}", doc.root().get("a")), r#"Document({"a":[1]}) Some([1])"#);
}

#[test]
fn a_failed_append_leaves_the_buffer_as_it_was() {
    let doc = bumpjson::Options::new().non_finite(true).parse("[1, NaN]").unwrap();
    let mut buffer = b"kept".to_vec();
    assert_eq!(
        Printer::compact().append(&mut buffer, doc.root()).unwrap_err().kind(),
        ErrorKind::NonFinite
    );
    assert_eq!(buffer, b"kept");
}

#[test]
#[cfg(feature = "std")]
fn the_error_of_a_writer_is_passed_on() {
    let error = Printer::compact().to_writer(&mut [0; 3][..], parse("[1, 2]").unwrap().root());
    assert_eq!(std::io::Error::from(error.unwrap_err()).kind(), std::io::ErrorKind::WriteZero);
}

#[test]
fn minify_touches_nothing_in_strings_or_numbers() {
    for (input, expected) in [
        (r#"[ "dir\\" , "x y" ]"#, r#"["dir\\","x y"]"#),
        (r#"[ "\" // a" , "/* \u0041 */" ]"#, r#"["\" // a","/* \u0041 */"]"#),
        ("\u{FEFF} [ 1.50/**/, true// é\r] //", "[1.50,true]"),
    ] {
        let mut text = String::from(input);
        minify(&mut text).unwrap();
        assert_eq!(text, expected);
    }
}

#[test]
fn minify_leaves_bad_text_as_it_was() {
    for (input, offset) in [("[3 /4]", 3), ("[ 1 2 ]", 4), ("[ 1 ] /* open", 13), ("[ 1, ]", 3)] {
        let mut text = String::from(input);
        assert_eq!(minify(&mut text).unwrap_err().offset(), offset);
        assert_eq!(text, input);
    }
}
