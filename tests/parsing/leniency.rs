//! What each lenient option lets in, and what it does not.

use bumpjson::ErrorKind::*;
use bumpjson::{NonFinite, Options, Printer};
use proptest::prelude::*;

use crate::common::{any_json, corpus, seeded};
use crate::outcome_with;

const LENIENT: Options = Options::new().lenient(true);

#[test]
fn each_option_accepts_its_own_extension_and_no_other() {
    type Switch = fn(Options, bool) -> Options;
    let parts: [(Switch, &str, &str); 4] = [
        (Options::comments, "/**/[1/* \" */,// ]\r2]//", "[1,2]"),
        (Options::trailing_commas, "[{\"a\":1,},[2 , ],]", "[{\"a\":1},[2]]"),
        (Options::non_finite, "[NaN,Infinity,-Infinity]", "[NaN,Infinity,-Infinity]"),
        (Options::replace_lone_surrogates, r#""k\ud9abz""#, "\"k\u{FFFD}z\""),
    ];
    for (switch, input, read) in parts {
        assert_eq!(outcome_with(switch(Options::new(), true), input).unwrap(), read);
        assert_eq!(outcome_with(LENIENT, input).unwrap(), read);
        assert_eq!(
            outcome_with(switch(LENIENT, false), input).unwrap_err(),
            bumpjson::validate(input).unwrap_err()
        );
    }
}

#[test]
fn leniency_lets_nothing_else_in() {
    for (input, kind) in [
        (&b"[,]"[..], InvalidValue),
        (b"[1,,]", InvalidValue),
        (b"{,}", ExpectedKey),
        (b"{\"a\":,}", InvalidValue),
        (b"1,", TrailingBytes),
        (b"[1/**/2]", ExpectedCommaOrBracket),
        (b"[tr/**/ue]", InvalidValue),
        (b"[3 /4]", ExpectedCommaOrBracket),
        (b"1 /*/", UnexpectedEnd),
        (b"/* /* */ */ 1", InvalidValue),
        (b"// only this", EmptyInput),
        (b"1 // \xFF\n", InvalidUtf8),
        (b"[nan]", InvalidValue),
        (b"[-NaN]", InvalidNumber),
        (b"[+Infinity]", InvalidValue),
        (b"[Infinit", UnexpectedEnd),
        (b"['a']", InvalidValue),
        (b"\"\xED\xA0\x80\"", InvalidUtf8),
    ] {
        assert_eq!(
            outcome_with(LENIENT, input).unwrap_err().kind(),
            kind,
            "{}",
            input.escape_ascii()
        );
    }
}

#[test]
fn a_comment_does_not_hide_a_trailing_comma() {
    for input in ["[1, /* a */ ]", "{\"a\":1, // b\n // c\n}"] {
        let error = outcome_with(Options::new().comments(true), input).unwrap_err();
        assert_eq!((error.kind(), Some(error.offset())), (TrailingComma, input.find(',')));
    }
}

#[test]
fn each_lone_surrogate_becomes_one_replacement_character() {
    let input = r#"{"\ude00": "\ud83d\ud83d\ude00\ud83d\n\ud83d\u0041\ud83d"}"#;
    assert_eq!(outcome_with(LENIENT, input).unwrap(), "{\"�\":\"�😀�\\n�A�\"}");
}

#[test]
fn a_tsconfig_parses_with_any_line_ending() {
    let text = std::fs::read_to_string(corpus("lenient/tsconfig.jsonc")).unwrap();
    let doc = LENIENT.parse(&text).unwrap();
    assert_eq!(doc.root().require("/compilerOptions/paths/@app~1*/0"), Ok("./src/*"));
    assert_eq!(doc.root().get("exclude").unwrap().to_json(), r#"["node_modules","dist"]"#);
    for ending in ["\n", "\r\n", "\r"] {
        assert_eq!(outcome_with(LENIENT, text.replace('\n', ending)), Ok(doc.to_string()));
    }
}

#[test]
fn non_finite_numbers_read_as_floats_and_print_only_on_request() {
    let doc = LENIENT.parse("[NaN, Infinity, -Infinity]").unwrap();
    let root = doc.root();
    let floats: Vec<_> = root.elements().map(|value| value.as_f64().unwrap()).collect();
    assert!(floats[0].is_nan() && floats[1..] == [f64::INFINITY, f64::NEG_INFINITY]);
    assert!(root.elements().all(|value| value.as_i64().is_none()));

    let print = |policy| Printer::compact().non_finite(policy).to_string(root);
    assert_eq!(print(NonFinite::Literal).unwrap(), "[NaN,Infinity,-Infinity]");
    for text in [print(NonFinite::Null).unwrap(), root.to_json(), root.to_string()] {
        assert_eq!(text, "[null,null,null]");
    }
    for printer in [Printer::compact(), Printer::indented(2), Printer::cjson()] {
        let error = printer.to_string(root).unwrap_err();
        assert_eq!((error.kind(), error.pointer()), (bumpjson::ErrorKind::NonFinite, Some("/0")));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn comments_change_no_value(json in any_json(), remark in "[a-c\"\\\\/{\\[,é\t]{0,70}") {
        let comments = format!("/*{remark} *///{remark}\n");
        let text = format!("\n{json:#}\n").replace('\n', &comments);
        prop_assert_eq!(outcome_with(LENIENT, &text), Ok(json.to_string()));
        let mut minified = text;
        bumpjson::minify(&mut minified).unwrap();
        prop_assert_eq!(minified, json.to_string());
    }
}
