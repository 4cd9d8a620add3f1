//! Extraction gives what a full parse and a lookup give.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bumpjson::{Duplicates, ErrorKind, Options, Parser, Printer};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::cpu::CpuCap;
use crate::common::generate::{self, Rng, Shape, Style};
use crate::common::{any_json, corpus, files, seeded};
use crate::descendants;

/// The second has a memory limit, so it searches even a short text.
fn parsers(options: Options) -> [Parser; 2] {
    [options, options.max_memory(1 << 30)].map(Parser::with_options)
}

#[track_caller]
fn assert_as_parsed(options: Options, text: &str, pointers: &[impl AsRef<str> + std::fmt::Debug]) {
    let describe = |value: bumpjson::Value| {
        (format!("{value:?}"), value.span(), value.as_f64().map(f64::to_bits))
    };
    let doc = options.parse(text).unwrap();
    let expected: Vec<_> =
        pointers.iter().map(|at| doc.root().pointer(at.as_ref()).map(describe)).collect();
    for mut parser in parsers(options) {
        let found = parser.extract(text, pointers).unwrap().map(|value| value.map(describe));
        assert_eq!(Vec::from_iter(found), expected, "{pointers:?}");
    }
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
        for mut parser in parsers(options) {
            assert_eq!(
                parser.extract(text, &pointers).unwrap_err(),
                options.parse(text).unwrap_err()
            );
        }
    }
}

#[test]
fn the_whole_input_is_validated_whatever_is_asked_for() {
    for (name, bytes) in files(corpus("invalid")) {
        let bytes = [b"{\"a\": 1, \"b\": ", &bytes[..], b"}"].concat();
        let expected = bumpjson::parse(&bytes).expect_err(&name);
        for pointers in [&[][..], &["/a"], &["/b/0", "/c"]] {
            for mut parser in parsers(Options::new()) {
                assert_eq!(parser.extract(&bytes, pointers).unwrap_err(), expected, "{name}");
            }
        }
    }
}

#[test]
fn a_malformed_pointer_is_named_and_a_found_value_has_no_pointer() {
    for mut parser in parsers(Options::new()) {
        let error = parser.extract("{}", &["/a", "b"]).unwrap_err();
        assert_eq!((error.kind(), error.pointer()), (ErrorKind::InvalidPointer, Some("b")));
        let found = parser.extract(r#"{"a": [1]}"#, &["/a"]).unwrap().next().flatten();
        assert_eq!(found.unwrap().to_pointer(), None);
    }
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

/// A value whose keys are few, so that they repeat and pointers meet them often.
fn crowded(rng: &mut Rng, depth: usize) -> String {
    let long = "x".repeat(65);
    let keys = ["a", "b", r"\u0061", "", "0", "10", "~", "/", r"\/", "a/", "é", &long];
    let count = rng.below(13);
    match rng.below(if depth == 0 { 1 } else { 4 }) {
        0 => ["1", "-2.5e3", "null", r#""s""#, r#""\n""#, "{}", "[]"][rng.below(7)].into(),
        1 => format!("[{}]", Vec::from_iter((0..count).map(|_| crowded(rng, depth - 1))).join(",")),
        _ => {
            let member =
                |_| format!("\"{}\":{}", keys[rng.below(keys.len())], crowded(rng, depth - 1));
            format!("{{{}}}", Vec::from_iter((0..count).map(member)).join(","))
        }
    }
}

#[test]
fn pointers_that_share_steps_give_what_lookups_give() {
    let long = format!("/{}", "x".repeat(65));
    let steps =
        ["/a", "/b", "/", "/0", "/2", "/10", "/01", "/-", "/~0", "/~1", "/a~1", "/é", &long];
    let mut rng = Rng::new(2);
    for _ in 0..400 {
        let (text, count) = (crowded(&mut rng, 3), [1, 3, 16, 17, 80][rng.below(5)]);
        let pointers = Vec::from_iter((0..count).map(|_| {
            // The root is rare, since all else would lie inside it.
            let len = rng.below(4) + usize::from(rng.below(200) != 0);
            String::from_iter((0..len).map(|_| steps[rng.below(steps.len())]))
        }));
        assert_as_parsed(Options::new(), &text, &pointers);
        assert_as_parsed(Options::new().duplicates(Duplicates::LastWins), &text, &pointers);
    }
}

fn numbered_object(members: usize) -> String {
    format!("{{{}}}", Vec::from_iter((0..members).map(|n| format!("\"k{n:06}\":{n}"))).join(","))
}

#[test]
fn very_many_pointers_take_near_linear_time_under_any_policy_and_budget() {
    const COUNT: usize = 100_000;
    let _cap = CpuCap::start();
    let array = format!("{:?}", Vec::from_iter(0..COUNT));
    let keys = Vec::from_iter((0..COUNT).rev().map(|n| format!("/k{n:06}")));
    let positions = Vec::from_iter((0..COUNT).rev().map(|n| format!("/{n}")));
    let expect = |parser: &mut Parser, text: &str, pointers: &[String]| {
        let found = parser.extract(text, pointers).unwrap().map(|value| value?.as_u64());
        assert!(found.eq((0..COUNT as u64).rev().map(Some)));
    };
    expect(&mut Parser::new(), &numbered_object(COUNT), &keys);
    expect(&mut Parser::new(), &array, &positions);

    // The least budget that fits the tree leaves no room for an index.
    let refusing = |budget| Options::new().duplicates(Duplicates::Refuse).max_memory(budget);
    let fits = |&budget: &usize| refusing(budget).parse(&array).is_ok();
    let budget = (16 * COUNT..).step_by(COUNT).find(fits).unwrap();
    expect(&mut Parser::with_options(refusing(budget)), &array, &positions);
}

#[test]
fn a_large_value_is_built_once_however_many_pointers_name_it_or_what_is_around_it() {
    let _cap = CpuCap::start();
    let text = format!("{}{}{}", "[".repeat(500), numbered_object(20_000), "]".repeat(500));
    let mut pointers = Vec::from_iter((0..2_000).map(|n| "/0".repeat(500 - n % 501)));
    pointers.extend((0..20_000).step_by(100).map(|n| format!("{}/k{n:06}", "/0".repeat(500))));
    let mut parser = Parser::new();
    let found: Vec<_> = parser.extract(&text, &pointers).unwrap().flatten().collect();
    let mut starts = found[..2_000].iter().map(|value| value.span().unwrap().start).enumerate();
    assert!(starts.all(|(n, start)| start == 500 - n % 501));
    assert!(
        found[2_000..].iter().map(|value| value.as_u64().unwrap()).eq((0..20_000).step_by(100))
    );
    assert!(parser.memory_used() < 4 * bumpjson::parse(&text).unwrap().memory_used());
}

#[test]
fn a_long_pointer_is_not_read_again_for_each_value() {
    let _cap = CpuCap::start();
    let text = numbered_object(100_000);
    // Its length agrees with that of every key, modulo any small power of two.
    let long = format!("/{}", "k".repeat((1 << 20) + 7));
    let mut parser = Parser::new();
    let found = parser.extract(&text, &[&long, "/k099999"]).unwrap();
    assert!(found.map(|value| value?.as_u64()).eq([None, Some(99_999)]));
}

#[test]
fn a_pointer_that_panics_leaves_the_parser_usable() {
    struct Pointer<'c>(&'c Cell<u32>);
    impl AsRef<str> for Pointer<'_> {
        fn as_ref(&self) -> &str {
            assert!(self.0.replace(self.0.get().wrapping_sub(1)) != 0, "on purpose");
            "/a/90"
        }
    }
    let array = format!("[{}7]", "7,".repeat(99));
    let text = format!(r#"{{"p":{array},"a":{array}}}"#);
    let mut parser = Parser::with_options(Options::new().duplicates(Duplicates::Refuse));
    for calls in [0, 99, 198] {
        let calls = Cell::new(calls);
        let pointers: Vec<_> = (0..100).map(|_| Pointer(&calls)).collect();
        let _ = catch_unwind(AssertUnwindSafe(|| drop(parser.extract(&text, &pointers))));
        let doc = parser.parse(&array).unwrap();
        assert!((0..100).all(|_| doc.at(90) == 7));
    }
}

#[test]
fn an_extracted_value_has_no_pointer_under_any_policy() {
    use bumpjson::Duplicates::{Keep, LastWins, Refuse};
    for (policy, input) in
        [(Keep, r#"{"a":[1]}"#), (Refuse, r#"{"a":[1]}"#), (LastWins, r#"{"a":0,"a":[1]}"#)]
    {
        let mut parser = Parser::with_options(bumpjson::Options::new().duplicates(policy));
        let found = parser.extract(input, &["/a"]).unwrap().next().flatten().unwrap();
        assert_eq!((found.to_pointer(), found.to_json()), (None, "[1]".into()));
        assert_eq!(found.require::<bool>("/0").unwrap_err().kind(), bumpjson::ErrorKind::WrongType);
    }
}
