//! Extraction gives what a full parse and a lookup give.

use bumpjson::{Duplicates, ErrorKind, Options, Parser, Printer};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::generate::{self, Rng, Shape, Style};
use crate::common::{any_json, corpus, files, seeded};
use crate::descendants;

#[track_caller]
fn assert_as_parsed(options: Options, text: &str, pointers: &[impl AsRef<str> + std::fmt::Debug]) {
    let describe = |value: bumpjson::Value| {
        (format!("{value:?}"), value.span(), value.as_f64().map(f64::to_bits))
    };
    let doc = options.parse(text).unwrap();
    let expected: Vec<_> =
        pointers.iter().map(|at| doc.root().pointer(at.as_ref()).map(describe)).collect();
    let mut parser = Parser::with_options(options);
    let found: Vec<_> = parser.extract(text, pointers).unwrap().map(|v| v.map(describe)).collect();
    assert_eq!(found, expected, "{pointers:?}");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_pointers_give_what_a_lookup_gives(
        json in any_json(),
        picks in prop::collection::vec((any::<Index>(), "(/[ab0-3-]{0,2}){0,2}", any::<bool>()), 0..20),
    ) {
        let plain = format!("{json:#}");
        let doc = bumpjson::parse(&plain).unwrap();
        let values = descendants(doc.root());
        let pointer = |(pick, more, stray): &(Index, String, bool)| {
            pick.get(&values).to_pointer().unwrap() + if *stray { more } else { "" }
        };
        let pointers: Vec<_> = picks.iter().map(pointer).collect();
        let escaped = Printer::compact().ascii_only(true).to_string(doc.root()).unwrap();
        let duplicated = plain.replace("\"b\":", "\"a\":");
        for text in [&plain, &escaped, &duplicated] {
            assert_as_parsed(Options::new(), text, &pointers);
        }
    }
}

#[test]
fn values_far_into_large_documents_are_found() {
    let mut rng = Rng::new(1);
    for shape in Shape::ALL {
        let text = generate::document(shape, Style::Pretty, 60_000, 1);
        let doc = bumpjson::parse(&text).unwrap();
        let values = descendants(doc.root());
        for _ in 0..5 {
            let pointers = [(); 4].map(|()| values[rng.below(values.len())].to_pointer().unwrap());
            assert_as_parsed(Options::new(), &text, &pointers);
        }
    }
}

#[test]
fn the_options_of_the_parser_apply() {
    let text = r#"{"a": {"x": 1}, /* "b": 0, */ "a": {"y": 2,}, "\ud800": NaN, "b": [3/**/,],}"#;
    let pointers = ["/a/x", "/a/y", "/\u{FFFD}", "/b", "/b/0", "/b/1"];
    let lenient = Options::new().lenient(true);
    assert_as_parsed(lenient, text, &pointers);
    assert_as_parsed(lenient.duplicates(Duplicates::LastWins), text, &pointers);
    for options in
        [lenient.duplicates(Duplicates::Refuse), lenient.max_depth(1), lenient.max_size(9)]
    {
        let error = Parser::with_options(options).extract(text, &pointers).unwrap_err();
        assert_eq!(error, options.parse(text).unwrap_err());
    }
}

#[test]
fn the_whole_input_is_validated_whatever_is_asked_for() {
    let mut parser = Parser::new();
    for (name, bytes) in files(corpus("invalid")) {
        let bytes = [b"{\"a\": 1, \"b\": ", &bytes[..], b"}"].concat();
        let expected = bumpjson::parse(&bytes).expect_err(&name);
        for pointers in [&[][..], &["/a"], &["/b/0", "/c"]] {
            assert_eq!(parser.extract(&bytes, pointers).unwrap_err(), expected, "{name}");
        }
    }
}

#[test]
fn a_malformed_pointer_is_an_error_that_names_it() {
    let error = Parser::new().extract("{}", &["/a", "b"]).unwrap_err();
    assert_eq!((error.kind(), error.pointer()), (ErrorKind::InvalidPointer, Some("b")));
}

#[test]
fn nothing_else_is_built() {
    let text = format!(r#"{{"skipped": [{}0], "wanted": [1, 2]}}"#, "\"\\n\",".repeat(100_000));
    let mut parser = Parser::with_options(Options::new().max_memory(4096));
    let wanted = parser.extract(&text, &["/wanted"]).unwrap().next().unwrap().unwrap();
    assert_eq!((wanted.require("/1"), wanted.to_pointer()), (Ok(2), None));
}

#[test]
fn large_extracted_values_can_be_looked_into() {
    let members: Vec<_> = (0..500).map(|n| format!("\"{n}\":[{n}]")).collect();
    let text = format!("[{{{0}}},{{{0}}}]", members.join(","));
    let mut parser = Parser::new();
    let found: Vec<_> = parser.extract(&text, &["/1", "/0", ""]).unwrap().flatten().collect();
    assert!(found[0] == found[1] && found[2].get(1) == Some(found[0]));
    assert!((0..500).all(|n| found[0].require(&format!("/{n}/0")) == Ok(n)));
}
