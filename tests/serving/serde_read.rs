//! Deserializing, beside serde_json.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::CString;
use std::fmt::Debug;

use bumpjson::{ErrorKind, Options, from_slice, from_str, parse};
use proptest::proptest;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::common::{any_json, on_small_stack, seeded};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Id(pub u32);

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Unit;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub enum External {
    A,
    B(i8),
    C(u8, u8),
    D { x: u8 },
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "t")]
pub enum Internal {
    A,
    D {
        x: u8,
    },
    M(BTreeMap<String, u8>),
    #[serde(other)]
    Other,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "t", content = "c")]
pub enum Adjacent {
    A,
    B(i128),
    C(u8, u8),
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum Untagged {
    Nothing,
    Whole(i64),
    Real(f64),
    Named(External),
    Point { x: u8 },
    List(Vec<Untagged>),
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Flat {
    x: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, Untagged>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "UPPERCASE")]
pub struct Strict {
    #[serde(alias = "x")]
    a: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    t: Option<String>,
}

/// Every type is tried on every one of these, so each meets what fits it and much that does not.
const INPUTS: &str = r#"null true 0 -0 -0.0 1 -1 1.0 1e2 1.5 0.1 127 128 -129 256 4294967296 1e38 1e39
1e999 16777217 1.00000005960464477539062500001 9223372036854775808 -9223372036854775808
-9223372036854775809 18446744073709551615 18446744073709551616
170141183460469231731687303715884105728 -170141183460469231731687303715884105728
340282366920938463463374607431768211455 340282366920938463463374607431768211456
"" "A" "B" "é" "\u0041" "a\n" "1" [] [1] [1,2] [1,2,3] [1,"a"] [null,[1.5]] ["A"] ["B",1] {}
{"A":null} {"A":1} {"B":-1} {"B":1,"A":null} {"C":[1,2]} {"C":[1]} {"D":{"x":1}} {"D":[1]} {"Z":1}
{"x":1} {"x":1,"x":2} {"x":1,"y":[2.5],"z":null} {"x":1,"t":"D"} {"t":"A"} {"t":"M","k":1} {"t":"?"}
{"t":"B","c":-170141183460469231731687303715884105728} {"c":[1,2],"t":"C"} {"A":1,"T":null}
{"1":1,"2":2} {"-1":1} {"-0":1} {"01":1} {"+1":1} {"1.0":1} {"1e1":1} {"256":1} {"":1} {"true":1}
{"340282366920938463463374607431768211455":1} {"1":1,"1":2}"#;

/// Reads every input as `T`, and writes back what was read.
fn assert_like_serde_json<T: DeserializeOwned + Serialize + Debug>() {
    let mut accepted = 0;
    for input in INPUTS.split_whitespace() {
        let expected = serde_json::from_str::<T>(input).ok();
        let case = format!("{input} as {}", std::any::type_name::<T>());
        for found in [from_str::<T>(input), T::deserialize(parse(input).unwrap().root())] {
            // As text, so that the sign of zero counts.
            assert_eq!(format!("{:?}", found.ok()), format!("{expected:?}"), "{case}");
        }
        if let Some(value) = expected {
            let written = bumpjson::to_string(&value).ok();
            assert_eq!(written, serde_json::to_string(&value).ok(), "{case}");
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}

macro_rules! like_serde_json {
    ($($test:ident: $($type:ty),+;)*) => {$(
        #[test]
        fn $test() {
            $(assert_like_serde_json::<$type>();)+
        }
    )*};
}

like_serde_json! {
    numbers_behave_as_with_serde_json: i8, u8, u32, i64, u64, i128, u128, f32, f64;
    other_scalars_behave_as_with_serde_json: (), Unit, bool, char, String, CString, Option<Id>;
    sequences_behave_as_with_serde_json: Vec<u8>, (u8, String), [u8; 2], Json;
    enums_behave_as_with_serde_json: External, Internal, Adjacent, Untagged;
    struct_attributes_behave_as_with_serde_json: Flat, Strict;
    map_keys_behave_as_with_serde_json: BTreeMap<u8, u8>, BTreeMap<i64, u8>, BTreeMap<u128, u8>,
        BTreeMap<i128, u8>, BTreeMap<bool, u8>, BTreeMap<char, u8>, BTreeMap<Id, u8>,
        BTreeMap<External, u8>, BTreeMap<Option<String>, u8>;
}

#[derive(Debug, Deserialize)]
struct Borrowing<'a> {
    plain: &'a str,
    #[serde(borrow)]
    either: Cow<'a, str>,
}

#[test]
fn strings_without_escapes_borrow_from_the_input() {
    let input = br#"{"plain": "ab", "either": "cd"}"#;
    let found: Borrowing = from_slice(input).unwrap();
    assert_eq!(found.plain.as_ptr(), input[11..].as_ptr());
    assert!(matches!(found.either, Cow::Borrowed("cd")));
    assert_eq!(from_str(r#"{"k": 1}"#), Ok(BTreeMap::from([("k", 1)])));
}

#[test]
fn an_escaped_string_can_be_borrowed_only_from_a_document() {
    let found: Borrowing = from_str(r#"{"plain": "", "either": "a\n"}"#).unwrap();
    assert!(matches!(found.either, Cow::Owned(text) if text == "a\n"));
    let input = r#"{"plain": "a\n", "either": ""}"#;
    assert_eq!(from_str::<Borrowing>(input).unwrap_err().pointer(), Some("/plain"));
    assert_eq!(Borrowing::deserialize(parse(input).unwrap().root()).unwrap().plain, "a\n");
}

#[test]
fn errors_have_a_kind_a_path_and_a_place() {
    use ErrorKind::*;
    type Request = BTreeMap<u8, Vec<External>>;
    let cases = [
        (r#"{"1": ["A", {"B": "x"}]}"#, WrongType, "/1/1/B", 18),
        (r#"{"1": [{"C": [1, 256]}]}"#, WrongType, "/1/0/C/1", 17),
        (r#"{"1": [{"D": {}}]}"#, NotFound, "/1/0/D", 13),
        (r#"{"1": [{"D": {"x": 1, "x": 2}}]}"#, DuplicateKey, "/1/0/D", 13),
        (r#"{"1": ["Z"]}"#, Custom, "/1/0", 7),
        (r#"{"a/b": []}"#, WrongType, "/a~1b", 8),
        (r#"{"1": [tru]}"#, InvalidValue, "/1/0", 7),
    ];
    for (input, kind, pointer, offset) in cases {
        let error = from_str::<Request>(input).unwrap_err();
        let found = (error.kind(), error.pointer(), error.offset(), error.column());
        assert_eq!(found, (kind, Some(pointer), offset, Some(offset + 1)), "{input}");
    }
    let error = from_str::<Vec<u8>>("[1,\n \"2\"]").unwrap_err();
    assert_eq!(error.to_string(), "/1: expected u8, found a string at line 2, column 2");
}

#[test]
fn an_inner_value_deserializes_with_its_path_from_the_root() {
    let doc = parse(r#"{"a": [{"x": -1}]}"#).unwrap();
    let error = Flat::deserialize(doc.root().pointer("/a/0").unwrap()).unwrap_err();
    assert_eq!(error.pointer(), Some("/a/0/x"));
}

#[test]
fn deep_input_is_an_error_and_not_an_overflow() {
    #[derive(Debug, Deserialize)]
    enum Chain {
        L(#[expect(dead_code)] Box<Chain>),
    }
    on_small_stack(|| {
        let nested = |open: &str, close: &str, n| format!("{}1{}", open.repeat(n), close.repeat(n));
        assert!(from_str::<Json>(&nested("[", "]", 128)).is_ok());
        let options = Options::new().max_depth(usize::MAX);
        let arrays = options.parse_owned(nested("[", "]", 100_000)).unwrap();
        let objects = options.parse_owned(nested("{\"L\":", "}", 100_000)).unwrap();
        let errors = [
            from_str::<Json>(&nested("[", "]", 129)).unwrap_err(),
            Json::deserialize(objects.root()).unwrap_err(),
            Chain::deserialize(objects.root()).unwrap_err(),
            Untagged::deserialize(arrays.root()).unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.kind()), [ErrorKind::DepthLimit; 4]);
        assert!(IgnoredAny::deserialize(arrays.root()).is_ok());
        assert!(serde_json::to_string(&arrays).unwrap_err().to_string().contains("depth limit"));
    });
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_value_converts_to_and_from_serde_json(json in any_json()) {
        let text = json.to_string();
        let (parsed, built) = (parse(&text).unwrap(), bumpjson::to_document(&json).unwrap());
        assert_eq!(built, parsed);
        assert_eq!(from_str::<Json>(&text).unwrap(), json);
        for doc in [&parsed, &built] {
            assert_eq!(Json::deserialize(doc.root()).unwrap(), json);
            assert_eq!(serde_json::to_value(doc).unwrap(), json);
        }
    }
}

#[test]
fn a_parser_deserializes_under_its_options_and_lends_only_the_input() {
    let input = String::from(r#"["a", /* b */ "c"]"#);
    let mut parser = bumpjson::Parser::with_options(Options::new().comments(true).max_depth(1));
    let words: Vec<&str> = parser.deserialize(&input).unwrap();
    let error = parser.deserialize::<Vec<Vec<u8>>>("\n[[1]]").unwrap_err();
    drop(parser);
    assert_eq!(words, ["a", "c"]);
    assert!(input.as_bytes().as_ptr_range().contains(&words[1].as_ptr()));
    assert_eq!((error.kind(), error.line()), (ErrorKind::DepthLimit, Some(2)));
}

#[test]
fn a_field_can_hold_free_form_json() {
    #[derive(Deserialize)]
    struct Call {
        params: bumpjson::Document<'static>,
    }
    let input = r#"{"params": {"b": [1, -2, 0.5, null, true], "a": "x\ny"}}"#;
    let expected = r#"{"b":[1,-2,0.5,null,true],"a":"x\ny"}"#;
    assert_eq!(from_str::<Call>(input).unwrap().params.to_string(), expected);
    assert_eq!(serde_json::from_str::<Call>(input).unwrap().params.to_string(), expected);
    let deep = "[".repeat(200) + &"]".repeat(200);
    assert_eq!(
        from_str::<bumpjson::Document<'_>>(&deep).unwrap_err().kind(),
        ErrorKind::DepthLimit
    );
}
