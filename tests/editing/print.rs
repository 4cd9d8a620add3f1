//! The styles of output, fixed buffers, and minifying.

use bumpjson::{Document, ErrorKind, NonFinite, Options, Printer, minify};
use proptest::prelude::*;

use crate::common::{self, any_json, seeded};
use crate::{doc, refusal};

fn print(printer: Printer, text: &str) -> String {
    printer.to_string(doc(text).root()).unwrap()
}

fn minified(text: &str) -> String {
    let mut text = String::from(text);
    minify(&mut text).unwrap();
    text
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_cjson_print() {
    let (folder, mut compared) = (common::conformance("cjson-print"), 0);
    for (name, expected) in common::files(&folder) {
        let Some(input) = name.strip_suffix(".expected") else { continue };
        let input = std::fs::read_to_string(folder.join(input)).unwrap();
        assert_eq!(print(Printer::cjson(), &input), String::from_utf8(expected).unwrap(), "{name}");
        compared += 1;
    }
    assert_eq!(compared, 10);
}

#[test]
fn the_cjson_layout_breaks_lines_in_objects_only() {
    assert_eq!(
        print(Printer::cjson(), r#"{"a":[1,{"b":{}},[]],"c":"\u001f\/é"}"#),
        "{\n\t\"a\":\t[1, {\n\t\t\t\"b\":\t{\n\t\t\t}\n\t\t}, []],\n\t\"c\":\t\"\\u001f/é\"\n}"
    );
}

#[test]
fn the_cjson_layout_spells_numbers_as_c_does() {
    assert_eq!(
        print(Printer::cjson(), "[12.50,1.0,1E3,0.0001,0.00001,1e14,1e15,1e100,-0.0]"),
        "[12.5, 1, 1000, 0.0001, 1e-05, 100000000000000, 1e+15, 1e+100, -0]"
    );
    let set = Document::new([2.0, 1.0 / 3.0]).unwrap();
    assert_eq!(Printer::cjson().to_string(set.root()).unwrap(), "[2, 0.33333333333333331]");
}

#[test]
fn the_cjson_layout_keeps_a_number_that_cjson_would_change() {
    let text = "[9007199254740993, 4.000000000000001, 1e400, 1e-400, 1.7976931348623157e308]";
    assert_eq!(print(Printer::cjson(), text), text);
    assert_eq!(print(Printer::cjson(), "0.3333333333333333"), "0.3333333333333333");
    let set = Document::new(0.1 + 0.2).unwrap();
    assert_eq!(Printer::cjson().to_string(set.root()).unwrap(), "0.30000000000000004");
}

#[test]
fn sorted_output_is_stable_and_leaves_the_document_alone() {
    let text = r#"{"b":[{"z":1,"y":{}}],"a":2,"B":3,"a":1}"#;
    let doc = doc(text);
    let sorted = Printer::compact().sort_keys(true).to_string(doc.root()).unwrap();
    assert_eq!(sorted, r#"{"B":3,"a":2,"a":1,"b":[{"y":{},"z":1}]}"#);
    assert_eq!(doc.to_string(), text);
}

#[test]
fn the_escaping_styles_apply_to_keys_and_values() {
    let text = r#"{"é<":"😀\n&'>\u2028"}"#;
    let (ascii, html) = (Printer::compact().ascii_only(true), Printer::compact().html_safe(true));
    assert_eq!(print(ascii, text), r#"{"\u00e9<":"\ud83d\ude00\n&'>\u2028"}"#);
    assert_eq!(print(html, text), r#"{"é\u003c":"😀\n\u0026\u0027\u003e\u2028"}"#);
}

#[test]
fn non_finite_numbers_print_as_the_policy_says() {
    let doc = Options::new().non_finite(true).parse("[1,NaN,-Infinity]").unwrap();
    let with = |policy| Printer::cjson().non_finite(policy).to_string(doc.root());
    assert_eq!(with(NonFinite::Refuse).unwrap_err().pointer(), Some("/1"));
    assert_eq!(with(NonFinite::Null).unwrap(), "[1, null, null]");
    assert_eq!(with(NonFinite::Literal).unwrap(), "[1, NaN, -Infinity]");
}

#[test]
fn a_fixed_buffer_must_hold_the_whole_text_and_no_more() {
    for doc in [doc("0"), doc(r#"{"é":["\n",1.50]}"#), doc(&format!("{:?}", ["text"; 9000]))] {
        for printer in [Printer::compact(), Printer::indented(3), Printer::cjson()] {
            let text = printer.to_string(doc.root()).unwrap();
            let (len, mut buffer) = (text.len(), vec![b'#'; text.len() + 1]);
            for short in [0, len / 2, len - 1] {
                let result = printer.to_slice(&mut buffer[..short], doc.root());
                assert_eq!(refusal(result), ErrorKind::BufferTooSmall);
            }
            assert_eq!(printer.to_slice(&mut buffer[..len], doc.root()), Ok(len));
            assert_eq!(printer.to_slice(&mut buffer, doc.root()), Ok(len));
            assert_eq!(buffer, (text + "#").as_bytes());
        }
    }
}

#[test]
fn minify_drops_space_and_comments_outside_strings() {
    assert_eq!(minified(r#"[ "dir\\" , "x y" ]"#), r#"["dir\\","x y"]"#);
    assert_eq!(minified(r#"[ "\" /* a */ // b" , "\u0041" ]"#), r#"["\" /* a */ // b","\u0041"]"#);
    assert_eq!(minified("\u{feff}/*/ \" é **/{\"a\"/**/:1.50// \"\r\n}// end"), r#"{"a":1.50}"#);
}

#[test]
fn minify_leaves_bad_text_as_it_was() {
    for bad in ["[3 /4]", "[1 2]", "1/**/2", "[ 1 ] /* open", "[ \"open", "[ 1, ]", " /", " "] {
        let mut text = String::from(bad);
        assert!(minify(&mut text).is_err(), "{bad}");
        assert_eq!(text, bad);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_style_keeps_the_value(json in any_json(), [sort, ascii, html]: [bool; 3]) {
        let parsed = doc(&json.to_string());
        let copied = Document::new(&parsed).unwrap();
        for layout in [Printer::compact(), Printer::indented(3), Printer::cjson()] {
            let printer = layout.sort_keys(sort).ascii_only(ascii).html_safe(html);
            let text = printer.to_string(parsed.root()).unwrap();
            prop_assert_eq!(&doc(&text), &parsed);
            prop_assert_eq!(&printer.to_string(copied.root()).unwrap(), &text);
            prop_assert!(!ascii || text.is_ascii());
            prop_assert!(!html || !text.contains(['<', '>', '&', '\'']));
        }
    }

    #[test]
    fn minify_undoes_indentation(json in any_json()) {
        prop_assert_eq!(minified(&format!("{json:#}")), json.to_string());
    }
}
