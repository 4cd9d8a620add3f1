//! Accessors that fail with a path.

use bumpjson::ErrorKind::{self, *};
use bumpjson::{Document, Elements, FromValue, Members, Value, parse};

use crate::common::cpu::CpuCap;

const TEXT: &str = r#"{"user": {"id": "7", "a/b~": [true, null, 300, -1, 1.5, 1e999]},
"big": 340282366920938463463374607431768211455}"#;

fn failure<'v, T: FromValue<'v>>(value: Value<'v>, pointer: &str) -> (ErrorKind, String) {
    let error = value.require::<T>(pointer).err().unwrap();
    (error.kind(), error.to_string())
}

#[test]
fn each_type_is_read() {
    let doc = parse(TEXT).unwrap();
    let (root, list) = (doc.root(), doc.root().require::<Value>("/user/a~1b~0").unwrap());
    assert_eq!(root.require("/user/id"), Ok("7"));
    assert_eq!(root.require("/user/id"), Ok(String::from("7")));
    assert_eq!(root.require("/big"), Ok(u128::MAX));
    assert_eq!((list.require("/0"), list.require("/2")), (Ok(true), Ok(300u16)));
    assert_eq!((list.require("/3"), list.require("/4")), (Ok(-1i8), Ok(1.5)));
    assert_eq!(list.require::<Elements>("").unwrap().len(), 6);
    assert_eq!(root.require::<Members>("/user").unwrap().len(), 2);
}

#[test]
fn a_wrong_type_names_the_path_from_the_root_and_both_types() {
    let doc = parse(TEXT).unwrap();
    let user = doc.root().get("user").unwrap();
    let cases = [
        (failure::<u64>(user, "/id"), "/user/id: expected a number, found a string"),
        (failure::<&str>(user, "/a~1b~0/1"), "/user/a~1b~0/1: expected a string, found null"),
        (failure::<Elements>(user, ""), "/user: expected an array, found an object"),
        (failure::<bool>(user, "/id/x"), "/user/id: expected an object, found a string"),
        (failure::<bool>(user, "/id/0"), "/user/id: expected an array, found a string"),
        (failure::<f64>(doc.root(), ""), "expected a number, found an object"),
    ];
    for (found, message) in cases {
        assert_eq!(found, (WrongType, message.into()));
    }
}

#[test]
fn a_number_that_does_not_fit_is_quoted_with_the_range() {
    let text = format!("[300, -1, 1.5, 1e999, {}]", "9".repeat(100));
    let doc = parse(&text).unwrap();
    for (index, found) in ["300", "-1", "1.5", "1e999", "a very long number"].iter().enumerate() {
        let message = format!("/{index}: expected an integer from 0 to 255, found {found}");
        assert_eq!(failure::<u8>(doc.root(), &format!("/{index}")), (WrongType, message));
    }
    let message = "/3: expected a number that fits a float, found 1e999";
    assert_eq!(failure::<f64>(doc.root(), "/3").1, message);
}

#[test]
fn a_missing_value_names_the_first_step_that_failed() {
    let doc = parse(TEXT).unwrap();
    assert_eq!(failure::<u8>(doc.root(), "/user/x/y"), (NotFound, "/user/x: not found".into()));
    assert_eq!(failure::<u8>(doc.root(), "/user/a~1b~0/6").1, "/user/a~1b~0/6: not found");
}

#[test]
fn an_option_forgives_absence_and_null_and_nothing_else() {
    let doc = parse(TEXT).unwrap();
    for pointer in ["/x", "/x/y", "/user/a~1b~0/1", "/user/a~1b~0/1/z", "/user/a~1b~0/9"] {
        assert_eq!(doc.root().require::<Option<u8>>(pointer), Ok(None), "{pointer}");
    }
    for pointer in ["/user/id", "/user/id/x", "/user/a~1b~0/x", "/user/a~1b~0/2"] {
        assert_eq!(failure::<Option<u8>>(doc.root(), pointer).0, WrongType, "{pointer}");
    }
    for pointer in ["user", "/x/~2"] {
        assert_eq!(failure::<Option<u8>>(doc.root(), pointer).0, InvalidPointer, "{pointer}");
    }
}

#[test]
fn an_error_can_be_located_at_its_value() {
    let error = parse(TEXT).unwrap().root().require::<bool>("/big").unwrap_err().locate(TEXT);
    assert_eq!((error.line(), error.column(), error.pointer()), (Some(2), Some(8), Some("/big")));
}

#[test]
fn a_built_value_has_a_path_and_no_place() {
    let doc = Document::new([[1, 2]]).unwrap();
    let error = doc.root().require::<&str>("/0/1").unwrap_err().locate("");
    assert_eq!(error.to_string(), "/0/1: expected a string, found a number");
}

#[test]
fn a_vec_reads_each_element_and_blames_the_first_that_is_wrong() {
    let doc = parse(r#"{"n": [1, null, 300], "s": [["a"], []], "none": null}"#).unwrap();
    let root = doc.root();
    assert_eq!(root.require("/n"), Ok(vec![Some(1u16), None, Some(300)]));
    assert_eq!(root.require("/s"), Ok(vec![vec!["a"], vec![]]));
    assert_eq!(
        (root.require("/none"), root.require("/x")),
        (Ok(None::<Vec<u8>>), Ok(None::<Vec<u8>>))
    );
    assert_eq!(failure::<Vec<u8>>(root, "/n").1, "/n/1: expected a number, found null");
    assert_eq!(failure::<Vec<u8>>(root, "").1, "expected an array, found an object");
}

#[test]
fn an_f32_is_rounded_once_and_must_fit() {
    // The second and third lie so near a midpoint of two `f32`s that an `f64` lands on it.
    let texts = [
        "0.1",
        "1.00000005960464477539062500001",
        "9007199791611905",
        "-0",
        "1e-46",
        "3.4028235e38",
    ];
    for text in texts {
        let found = parse(text).unwrap().root().require::<f32>("").map(f32::to_bits);
        assert_eq!(found, Ok(text.parse::<f32>().unwrap().to_bits()), "{text}");
    }
    let message = "expected a number that fits a 32-bit float, found 1e39";
    assert_eq!(failure::<f32>(parse("1e39").unwrap().root(), ""), (WrongType, message.into()));
}

/// What reading, editing and two patch operations say about `pointer`, which must be the same.
fn complaint(pointer: &str) -> (ErrorKind, String) {
    let mut doc = parse(r#"{"l":[1,2]}"#).unwrap();
    let (kind, message) = failure::<Value>(doc.root(), pointer);
    assert_eq!(doc.pointer_mut(pointer).unwrap_err().to_string(), message);
    for op in ["remove", "add"].into_iter().filter(|&op| (op, pointer) != ("add", "/l/-")) {
        let patch = bumpjson::json!([{"op": op, "path": pointer, "value": 0}]).unwrap();
        let error = doc.apply_patch(patch.root()).unwrap_err();
        assert_eq!(
            (error.kind(), error.to_string()),
            (kind, format!("patch operation 0: {message}"))
        );
    }
    (kind, message)
}

#[test]
fn a_step_that_is_no_index_of_an_array_says_why() {
    for (step, why) in [
        ("-", "it stands for the place after the last element"),
        ("-1", "indexes count up from 0"),
        ("01", "an index has no leading zero"),
        ("*", "a JSON Pointer has no wildcards"),
        ("name", "a key needs an object"),
    ] {
        let message = format!("/l: `{step}` is not an index of the array: {why}");
        assert_eq!(complaint(&format!("/l/{step}")), (WrongType, message));
    }
    let huge = format!("/l/{}", "9".repeat(30));
    assert_eq!(complaint(&huge), (NotFound, format!("{huge}: not found")));
}

#[test]
fn a_path_in_another_notation_is_answered_with_its_pointer() {
    for (path, pointer) in [
        (".version", "/version"),
        ("version", "/version"),
        ("$.a.b[0][1].c", "/a/b/0/1/c"),
        (".[2]", "/2"),
        ("a/b.c", "/a/b.c"),
        ("#/a", "/a"),
        ("/a~b/~1~", "/a~0b/~1~0"),
    ] {
        let message = format!("{path}: {InvalidPointer}; did you mean `{pointer}`?");
        assert_eq!(complaint(path), (InvalidPointer, message));
    }
    assert!(complaint(".").1.ends_with("the empty pointer names the whole value"));
    for path in ["$..a", ".a[]", ".a[-1]", ".a | length", "#/a%20b", "./a"] {
        assert_eq!(complaint(path).1, format!("{path}: {InvalidPointer}"));
    }
}

#[test]
fn lookups_tell_apart_keys_that_differ_in_any_one_byte() {
    for len in 0..40 {
        let key = |at: usize| {
            String::from_iter((0..len).map(|place| if place == at { 'b' } else { 'a' }))
        };
        let member = |at| format!(r#""{}":{}"#, key(at), ["0", "[[]]", r#"{"a":1}"#][at % 3]);
        let plain = format!("{{{}}}", Vec::from_iter((0..=len).map(member)).join(","));
        let escaped = plain.replace('b', "\\u0062");
        let mut edited = parse(&plain).unwrap();
        edited.root_mut().insert("edited", 0).unwrap();
        for doc in [parse(&plain).unwrap(), parse(&escaped).unwrap(), edited] {
            for (at, (_, value)) in (0..=len).zip(doc.root().members()) {
                assert_eq!(doc.root().get(key(at)).map(Value::id), Some(value.id()));
                assert_eq!(
                    doc.root().pointer(&format!("/{}", key(at))).map(Value::id),
                    Some(value.id())
                );
                assert_eq!(
                    doc.root().get(key(at).replace('b', "c") + &"c"[..usize::from(at == len)]),
                    None
                );
            }
        }
    }
}

#[test]
fn a_missing_option_builds_no_path() {
    let _cap = CpuCap::start();
    let text = format!(r#"{{"{}":{{}}}}"#, "k".repeat(1 << 20));
    let doc = parse(&text).unwrap();
    let (_, inner) = doc.root().members().next().unwrap();
    assert!((0..100_000).all(|_| inner.require::<Option<u8>>("/a/b") == Ok(None)));
}

#[test]
fn a_pointer_is_split_wherever_its_slashes_and_escapes_fall() {
    for (before, after) in (0..20).flat_map(|before| (0..20).map(move |after| (before, after))) {
        // These bytes differ from `/` and `~` by one bit.
        for filler in [".", "\u{7F}", "¯"] {
            let (a, b) = (filler.repeat(before), filler.repeat(after));
            let text = format!(r#"{{"{a}":{{"{b}":1}},"{a}/{b}":2,"{a}~{b}":3}}"#);
            let doc = parse(&text).unwrap();
            let read = |between| doc.root().require::<u8>(&format!("/{a}{between}{b}"));
            assert_eq!(["/", "~1", "~0"].map(read), [Ok(1), Ok(2), Ok(3)], "{text}");
            assert_eq!(read("~").unwrap_err().kind(), InvalidPointer, "{text}");
        }
    }
}
