//! Equality, hashing and deep copies, in each of the layouts that a tree can have.

#[path = "../common/mod.rs"]
mod common;

use std::hash::{Hash, Hasher};

use bumpjson::build::{Borrowed, CopyOf, Reference};
use bumpjson::stream::{Format, SliceStream};
use bumpjson::{Document, Duplicates, Options, Printer, Value, json, parse};
use common::generate::{self, Shape, Style};
use common::{any_json, seeded};
use proptest::prelude::*;

/// Records each write, so that nothing collides, and a write that is cut elsewhere shows.
#[derive(Default, PartialEq, Debug)]
struct Writes(Vec<Vec<u8>>);

impl Hasher for Writes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.push(bytes.into());
    }

    fn finish(&self) -> u64 {
        unreachable!("a `Hash` only writes")
    }
}

fn writes(value: impl Hash) -> Writes {
    let mut writes = Writes::default();
    value.hash(&mut writes);
    writes
}

/// One value as parsed, indented, sorted, copied, copied into an edit, and edited.
fn layouts(text: &str) -> Vec<Document<'static>> {
    let parsed: Document<'static> = text.parse().unwrap();
    let printed = |printer: Printer| printer.to_string(parsed.root()).unwrap().parse().unwrap();
    let (mut edited, mut set) = (parsed.clone(), parse("[[]]").unwrap());
    edited.root_mut().sort_all_objects().unwrap();
    set.root_mut().set(&parsed).unwrap();
    let copies = [&parsed, &edited].map(|doc| Document::new(doc).unwrap());
    let printed = [Printer::indented(2), Printer::compact().sort_keys(true)].map(printed);
    [copies[0].clone(), parsed, edited, set].into_iter().chain(copies).chain(printed).collect()
}

#[track_caller]
fn check(a: &str, b: &str, equal: bool) {
    let others = layouts(b);
    for x in layouts(a) {
        for y in &others {
            assert_eq!((x == *y, *y == x), (equal, equal), "{x} and {y}");
            let (of_x, of_y) = (writes(&x), writes(y));
            assert!(!equal || of_x == of_y, "{x} and {y}");
            assert!(equal || !of_x.0.concat().starts_with(&of_y.0.concat()), "{x} and {y}");
        }
    }
}

/// The texts of each group are equal, and unequal to those of any other.
fn check_groups(groups: &[&[&str]]) {
    let all = || (0..).zip(groups).flat_map(|(n, group)| group.iter().map(move |text| (n, text)));
    all().for_each(|(m, a)| all().for_each(|(n, b)| check(a, b, m == n)));
}

#[test]
fn numbers_are_equal_and_hash_alike_by_exact_value() {
    check_groups(&[
        &["0", "-0.0", "0e99999999999999999999"],
        &["1", "1.000", "10e-1", "0.1E+1", "1.0000000000000000000000000000000000000"],
        &["-1"],
        &["10", "1e1"],
        &["1.5", "15e-1"],
        &["0.05", "5e-2"],
        &["1e126", "0.1e127"],
        &["1e127", "0.1e128"],
        &["1e-129", "0.1e-128"],
        &["1e2305843009213693951"],
        &["1e18446744073709551616"],
    ]);
    check(&format!("1{}", "0".repeat(200)), "1e200", true);
    check(&format!("1{}", "0".repeat(100)), "1e100", true);
}

#[test]
fn powers_that_carry_or_borrow_through_a_long_exponent_hash_alike() {
    for (digits, sign) in [17, 18, 19, 40].into_iter().flat_map(|n| [(n, ""), (n, "-")]) {
        let (nines, round) = ("9".repeat(digits), format!("1{}", "0".repeat(digits)));
        let (up, down) = if sign.is_empty() { ("10", "0.1") } else { ("0.1", "10") };
        check_groups(&[
            &[&format!("1e{sign}{round}"), &format!("{up}e{sign}{nines}")],
            &[&format!("1e{sign}{nines}"), &format!("{down}e{sign}{round}")],
            &[&format!("1e{sign}2{}", &round[1..])],
        ]);
    }
}

#[test]
fn structure_counts_and_the_order_of_distinct_keys_does_not() {
    check_groups(&[
        &["null"],
        &["true"],
        &["false"],
        &["\"\""],
        &["\"1\"", r#""\u0031""#],
        &["1"],
        &["[]"],
        &["{}"],
        &["[[],[]]"],
        &["[[[]]]"],
        &[r#"["a",1]"#],
        &[r#"{"a":1}"#],
        &[r#"{"a":1,"b":[2]}"#, r#"{"b":[2.0],"\u0061":1}"#],
        &[r#"{"a":1,"b":0,"a":2}"#, r#"{"b":0,"a":1,"a":2}"#],
        &[r#"{"a":2,"b":0,"a":1}"#],
        &[r#"{"a":1,"a\u0000":2}"#, r#"{"a\u0000":2,"a":1}"#],
    ]);
}

#[test]
fn one_byte_that_differs_is_seen_at_any_place_and_length() {
    for len in (1..=34).chain([63, 64, 65, 66, 511, 1025]) {
        let text = |key: &str, value: &str| format!(r#"[{{"{key}":"{value}"}},"after the value"]"#);
        let plain = "a".repeat(len);
        let same = [text(&plain, &plain), text(&plain, &plain).replace(':', ": ")];
        let [original, spaced] = same.each_ref().map(|text| parse(text).unwrap());
        assert!(original == spaced && writes(&original) == writes(&spaced));
        for at in 0..len {
            let other = [&plain[..at], "b", &plain[at + 1..]].concat();
            for other in [text(&other, &plain), text(&plain, &other)] {
                let other = parse(&other).unwrap();
                assert!(original != other && Document::new(&spaced).unwrap() != other);
            }
        }
    }
}

#[test]
fn the_same_text_is_unequal_once_it_is_edited_or_has_lost_a_duplicate() {
    let text = r#"[{"k":1,"k":2},[3]]"#;
    let (kept, mut set, mut pushed) =
        (parse(text).unwrap(), parse(text).unwrap(), parse(text).unwrap());
    set.pointer_mut("/1/0").unwrap().set(4).unwrap();
    pushed.pointer_mut("/1").unwrap().push(4).unwrap();
    let merged = Options::new().duplicates(Duplicates::LastWins).parse(text).unwrap();
    assert!(kept != set && kept != pushed && kept != merged);
    assert_ne!(merged, kept);
    assert!(merged != kept);
}

#[test]
fn references_borrowed_strings_and_rust_numbers_hash_and_copy_as_what_they_show() {
    let mut doc = json!([{"b": Borrowed("text"), "a": [1.5, -2, 3u64, 4u128, true, ()]}]).unwrap();
    let target = doc.root().get(0).unwrap().id();
    doc.root_mut().push(Reference(target)).unwrap();
    let one = r#"{"a":[1.5,-2,3,4,true,null],"b":"text"}"#;
    let text = format!("[{one},{one}]");
    let (parsed, copy) = (parse(&text).unwrap(), Document::new(&doc).unwrap());
    assert!(doc == parsed && copy == parsed && copy.to_string() == doc.to_string());
    assert!(writes(&doc) == writes(&parsed) && writes(&copy) == writes(parsed.root()));
}

#[test]
fn values_that_are_not_finite_equal_only_themselves() {
    let doc = Options::new().non_finite(true).parse("[NaN,Infinity,-Infinity,0,null]").unwrap();
    let copy = Document::new(&doc).unwrap();
    for (m, a) in doc.root().elements().enumerate() {
        for (n, b) in copy.root().elements().enumerate() {
            assert_eq!((a == b, writes(a) == writes(b)), (m == n, m == n));
        }
    }
}

fn has_no_span(value: Value<'_>) -> bool {
    value.span().is_none()
        && value.elements().all(has_no_span)
        && value.entries().all(|(key, value)| key.span().is_none() && has_no_span(value))
}

#[test]
fn a_copy_prints_alike_has_no_spans_and_can_be_edited_and_compacted() {
    for (shape, style) in Shape::ALL.into_iter().flat_map(|shape| Style::ALL.map(|s| (shape, s))) {
        let text = format!("[0,[{},\"\\n\"]]", generate::document(shape, style, 2000, 1));
        let doc = parse(&text).unwrap();
        let part = doc.root().get(1).unwrap();
        let mut copy = json!(["first", part, part]).unwrap();
        let expected = format!(r#"["first",{0},{0}]"#, part.to_json());
        assert!(copy.to_string() == expected && copy.clone().to_string() == expected);
        assert!(has_no_span(copy.root()));
        copy.root_mut().remove(1).unwrap();
        copy.pointer_mut("/1").unwrap().remove(1).unwrap();
        copy.compact().unwrap();
        assert_eq!(copy.to_string(), format!(r#"["first",[{}]]"#, part.get(0).unwrap().to_json()));
    }
}

#[test]
fn a_copy_takes_no_room_for_white_space() {
    let text = format!("[1,{}2]", " ".repeat(100_000));
    assert!(Document::new(parse(&text).unwrap()).unwrap().memory_used() < 2048);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_tree_equals_itself_in_every_layout_and_not_one_that_ends_otherwise(json in any_json()) {
        let [text, other] = [1, 2].map(|last| format!(r#"{{"b":{json},"a":[{json},{last}]}}"#));
        check(&text, &text, true);
        check(&text, &other, false);
    }
}

#[test]
fn an_owned_line_keeps_its_spans_and_layout_without_the_lines_before_it() {
    let line = r#"{"a\n": [1, "\t", "b"],  "c": 2, "d": {}}"#;
    let text = format!("{}  {line}\n{line}\n", "{\"id\":\"é\"}\n".repeat(100));
    for edit in 0..3 {
        let mut stream = SliceStream::new(&text, Format::Lines);
        (0..100).for_each(|_| drop(stream.next_document()));
        let mut doc = stream.next_document().unwrap().unwrap();
        if edit > 0 {
            doc.pointer_mut("/c").unwrap().set("new").unwrap();
        }
        if edit > 1 {
            let escaped = doc.pointer("/a\n/1").unwrap().id();
            doc.pointer_mut("/d").unwrap().insert("e", [CopyOf(escaped); 2]).unwrap();
        }
        let facts = |doc: &Document<'_>| {
            let places = ["", "/a\n", "/a\n/0", "/a\n/1", "/a\n/2", "/c", "/d", "/d/e/1"]
                .map(|path| doc.pointer(path).map(|v| (v.span(), v.source().map(String::from))));
            (places, doc.to_string(), Printer::preserving().to_string(doc.root()).unwrap())
        };
        let before = facts(&doc);
        let owned = doc.into_owned().unwrap();
        assert_eq!((facts(&owned), facts(&owned.clone())), (before.clone(), before));
    }
}
