//! Accessors, lookup, pointers and equality.

use bumpjson::{Kind, parse};
use proptest::prelude::*;

use crate::common::{any_json, backends, seeded};
use crate::descendants;

#[test]
fn each_accessor_answers_only_for_its_own_kind() {
    use Kind::*;
    let doc = parse(r#"[null, false, 1, "1", [1], {"0": 1}]"#).unwrap();
    let kinds: Vec<_> = doc.root().elements().map(|value| value.kind()).collect();
    assert_eq!(kinds, [Null, Bool, Number, String, Array, Object]);
    for (value, kind) in doc.root().elements().zip(kinds) {
        assert_eq!(value.is_null(), kind == Null);
        assert_eq!(value.as_bool(), (kind == Bool).then_some(false));
        assert_eq!(value.as_i64(), (kind == Number).then_some(1));
        assert_eq!(value.as_u64(), (kind == Number).then_some(1));
        assert_eq!(value.as_f64(), (kind == Number).then_some(1.0));
        assert_eq!(value.as_str(), (kind == String).then_some("1"));
        assert_eq!(
            (value.get(0).is_some(), value.get("0").is_some()),
            (kind == Array, kind == Object)
        );
        assert_eq!(value.elements().count(), usize::from(kind == Array));
        assert_eq!(value.members().count(), usize::from(kind == Object));
        assert_eq!(value.len(), usize::from(kind == Array || kind == Object));
    }
}

#[test]
fn plain_strings_and_keys_point_into_the_input_and_escaped_ones_do_not() {
    let long = "é".repeat(20_000);
    let input = format!(r#"{{"plain": "{long}", "": "", "e\u0073caped": "a\nb", "after": "x"}}"#);
    let inside = |text: &str| input.as_bytes().as_ptr_range().contains(&text.as_ptr());
    for options in backends() {
        let doc = options.parse(&input).unwrap();
        assert_eq!(doc.root().len(), 4);
        for (key, value) in doc.root().members() {
            let plain = key != "escaped";
            assert_eq!((inside(key), inside(value.as_str().unwrap())), (plain, plain), "{key}");
        }
    }
}

#[test]
fn every_character_decodes_from_its_escape() {
    let all: String = ('\0'..='\u{FFFF}').chain(('\u{10000}'..=char::MAX).step_by(61)).collect();
    let escapes: String = all.encode_utf16().map(|unit| format!("\\u{unit:04X}")).collect();
    for escapes in [escapes.to_lowercase(), escapes] {
        assert!(parse(&format!("\"{escapes}\"")).unwrap().root().as_str() == Some(&all));
    }
    let doc = parse(r#""\"\\\/\b\f\n\r\t""#).unwrap();
    assert_eq!(doc.root().as_str(), Some("\"\\/\x08\x0C\n\r\t"));
}

#[test]
fn lookup_takes_the_first_member_whose_whole_key_matches() {
    for filler in [0, 500] {
        let others: String = (0..filler).map(|n| format!("\"k{n}\":0,")).collect();
        let text = format!(r#"{{{others}"idx":1,"id":2,"ID":3,"id":4,"id\u0000":5,"\u00e9":6}}"#);
        let doc = parse(&text).unwrap();
        // A large object gains an index after some lookups, and must go on giving the same answers.
        for _ in 0..50 {
            let found =
                ["id", "ID", "id\0", "é", "i", "Id"].map(|key| doc.root().get(key)?.as_u64());
            assert_eq!(found, [Some(2), Some(3), Some(5), Some(6), None, None]);
        }
        assert_eq!(doc.root().get_ignore_case("Id").unwrap().as_u64(), Some(2));
        assert_eq!((doc.root().get_ignore_case("É"), doc.root().len()), (None, filler + 6));
    }
}

#[test]
fn pointers_follow_rfc_6901() {
    let doc = parse(r#"{"": {"": 1}, "a/b": 2, "~": 3, "~1": 4, "01": 5, "v": [6, 7]}"#).unwrap();
    let at = |pointer| doc.root().pointer(pointer);
    assert_eq!(at(""), Some(doc.root()));
    let found = ["//", "/a~1b", "/~0", "/~01", "/01", "/v/0", "/v/1"].map(|p| at(p)?.as_u64());
    assert_eq!(found, [1, 2, 3, 4, 5, 6, 7].map(Some));
    for missing in [
        "v",
        "/~",
        "/~2",
        "/a/b",
        "/v/",
        "/v/2",
        "/v/-",
        "/v/01",
        "/v/+1",
        "/v/-0",
        "/v/1e0",
        "/v/0/0",
        "/v/4294967296",
        "/v/18446744073709551616",
    ] {
        assert_eq!(at(missing), None, "{missing}");
    }
}

#[track_caller]
fn assert_equality(expected: bool, pairs: &[(&str, &str)]) {
    for (a, b) in pairs {
        let (a, b) = (parse(a).unwrap(), parse(b).unwrap());
        assert_eq!((a.root() == b.root(), b.root() == a.root()), (expected, expected), "{a} {b}");
    }
}

#[test]
fn equality_ignores_spelling_and_member_order() {
    assert_equality(
        true,
        &[
            ("1.0", "1"),
            ("-0", "0e5"),
            ("12.50", "0.125E+2"),
            ("1e400", "10e399"),
            ("1e99999999999999999999", "10e99999999999999999998"),
            (r#""\u00e9\/""#, r#""é/""#),
            (r#"{"a":1,"b":{"c":2,"d":3}}"#, r#"{"b":{"d":3,"c":2},"\u0061":1}"#),
            (r#"{"k":true,"k":null}"#, r#"{"k":true,"k":null}"#),
            (r#"{"k":1,"j":0,"k":2}"#, r#"{"j":0,"k":1,"k":2}"#),
        ],
    );
}

#[test]
fn equality_tells_apart_whatever_differs_in_value() {
    assert_equality(
        false,
        &[
            ("9007199254740993", "9007199254740992"),
            ("0.1", "0.10000000000000000001"),
            ("1e400", "1e401"),
            ("1e-400", "0"),
            ("1", "-1"),
            ("1", "\"1\""),
            ("true", "false"),
            ("null", "false"),
            ("[]", "{}"),
            ("[1,2]", "[2,1]"),
            ("[[1],2]", "[[1,2]]"),
            (r#"{"a":1}"#, r#"{"A":1}"#),
            (r#"{"a":1}"#, r#"{"a":1,"b":null}"#),
            (r#"{"a":1,"a":1}"#, r#"{"a":1,"b":1}"#),
            (r#"{"k":1,"k":2}"#, r#"{"k":2,"k":1}"#),
        ],
    );
}

#[test]
fn large_objects_in_opposite_order_compare_and_look_up_in_near_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let mut members: Vec<_> = (0..100_000).map(|n| format!("\"k{n}\":{n}")).collect();
    let forward = format!("{{{}}}", members.join(","));
    members.reverse();
    let backward = format!("{{{}}}", members.join(","));
    let (a, b) = (parse(&forward).unwrap(), parse(&backward).unwrap());
    assert!(a == b && a != parse(&backward.replace(":777,", ":0,")).unwrap());
    assert!(a.root().members().all(|(key, value)| b.root().get(key) == Some(value)));
}

#[test]
fn a_large_array_is_indexed_backwards_in_near_linear_time() {
    let _cap = crate::common::cpu::CpuCap::start();
    let text = serde_json::to_string(&(0..200_000).map(|n| [n]).collect::<Vec<_>>()).unwrap();
    let doc = parse(&text).unwrap();
    let at = |n| doc.root().get(n)?.get(0)?.as_u64();
    assert!((0..200_000).rev().all(|n| at(n) == Some(n as u64)) && at(200_000).is_none());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_path_of_each_value_leads_to_it_here_and_in_serde_json(json in any_json()) {
        let text = json.to_string();
        let doc = parse(&text).unwrap();
        for value in descendants(doc.root()) {
            let path = value.to_pointer().unwrap();
            prop_assert_eq!(doc.root().pointer(&path).unwrap().id(), value.id());
            prop_assert_eq!(json.pointer(&path).unwrap().to_string(), value.to_json());
        }
    }
}

#[test]
fn a_value_compares_with_rust_scalars() {
    let doc = parse(r#"{"yes": ["a\n", true, 1.0, -3, 18446744073709551615, 0.1, "1"]}"#).unwrap();
    let (key, array) = doc.root().entries().next().unwrap();
    let at = |position: usize| array.get(position).unwrap();
    assert!(key == "yes" && key != "no");
    assert!(at(0) == "a\n" && at(0) != "a" && at(1) == true && at(1) != 1);
    assert!(at(2) == 1 && at(3) == -3i64 && at(4) == u64::MAX && at(4) != u64::MAX - 1);
    assert!(at(5) == 0.1 && at(5) != 0.2 && at(6) != 1 && at(2) != "1.0");
    assert!(doc.root().is_object() && array.is_array() && !array.is_object());
    assert!(at(0).is_string() && at(1).is_boolean() && at(2).is_number() && !at(6).is_number());
}

#[test]
fn a_document_locates_errors_only_if_it_has_the_text_before_it() {
    let (host, mut parser) = ("\n\n[1,\n2]", bumpjson::Parser::new());
    let refuse = |doc: &bumpjson::Document<'_>| doc.locate(doc.root().get(1).unwrap().refuse("no"));
    assert_eq!(refuse(&parse(host).unwrap()).to_string(), "/1: no at line 4, column 1");
    let error = refuse(&parser.parse_at(host, 2).unwrap().0);
    assert_eq!((error.line(), error.locate(host).line()), (None, Some(4)));
}
