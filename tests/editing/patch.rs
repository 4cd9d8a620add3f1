//! Applying JSON Patch (RFC 6902) and JSON Merge Patch (RFC 7396).

use bumpjson::{Document, ErrorKind, Result};

use crate::{apply, common, doc, id, refusal};

#[test]
#[ignore = "needs the public suites"]
fn conformance_json_patch_tests() {
    let mut enabled = 0;
    for (_, bytes) in common::files(common::conformance("patch")) {
        let cases = bumpjson::parse(&bytes).unwrap();
        for case in cases.root().elements().filter(|case| case.get("disabled").is_none()) {
            let before = case.get("doc").unwrap().source().unwrap();
            let mut target = doc(before);
            let result = target.apply_patch(case.get("patch").unwrap());
            if case.get("error").is_some() {
                assert!(result.is_err(), "{case}");
                assert_eq!(target.to_string(), doc(before).to_string(), "{case}");
            } else {
                assert_eq!((result, Some(target.root())), (Ok(()), case.get("expected")), "{case}");
            }
            enabled += 1;
        }
    }
    assert_eq!(enabled, 108);
}

#[test]
fn each_operation_keeps_the_order_of_keys() {
    let cases = [
        (r#""op":"add","path":"/m","value":null"#, r#"{"z":[1,2],"a":3,"m":null}"#),
        (r#""op":"add","path":"/z","value":1.50"#, r#"{"z":1.50,"a":3}"#),
        (r#""op":"add","path":"/z/2","value":0"#, r#"{"z":[1,2,0],"a":3}"#),
        (r#""op":"add","path":"/-","value":0"#, r#"{"z":[1,2],"a":3,"-":0}"#),
        (r#""op":"add","path":"/~01","value":0"#, r#"{"z":[1,2],"a":3,"~1":0}"#),
        (r#""op":"remove","path":"/z/0","ignored":1"#, r#"{"z":[2],"a":3}"#),
        (r#""op":"replace","path":"","value":[]"#, "[]"),
        (r#""op":"move","from":"/z/0","path":"/z/1""#, r#"{"z":[2,1],"a":3}"#),
        (r#""op":"move","from":"/z/1","path":"/z""#, r#"{"z":2,"a":3}"#),
        (r#""op":"move","from":"/z","path":"/zz""#, r#"{"a":3,"zz":[1,2]}"#),
        (r#""op":"copy","from":"","path":"/z/-""#, r#"{"z":[1,2,{"z":[1,2],"a":3}],"a":3}"#),
        (r#""op":"test","path":"","value":{"a":3.0,"z":[1,2e0]}"#, r#"{"z":[1,2],"a":3}"#),
    ];
    for (operation, expected) in cases {
        let mut target = doc(r#"{"z":[1,2],"a":3}"#);
        apply(&mut target, &format!("[{{{operation}}}]")).unwrap();
        assert_eq!(target.to_string(), expected, "{operation}");
    }
}

#[test]
fn pointer_escapes_are_decoded() -> Result<()> {
    let mut target = doc(r#"{"in/out":0}"#);
    apply(&mut target, r#"[{"op":"replace","path":"/in~1out","value":9}]"#)?;
    assert_eq!(target.to_string(), r#"{"in/out":9}"#);
    Ok(())
}

#[test]
fn an_error_names_its_cause_and_its_operation() {
    use ErrorKind::*;
    let cases = [
        ("7", InvalidPatch),
        (r#"{"op":"Add","path":"/b","value":1}"#, InvalidPatch),
        (r#"{"op":"add","path":"/b"}"#, InvalidPatch),
        (r#"{"op":"add","op":"remove","path":"/a","value":1}"#, InvalidPatch),
        (r#"{"op":"copy","from":0,"path":"/b"}"#, InvalidPatch),
        (r#"{"op":"add","path":"b","value":1}"#, InvalidPointer),
        (r#"{"op":"move","from":"/a","path":"/~2"}"#, InvalidPointer),
        (r#"{"op":"add","path":"/a/2","value":1}"#, NotFound),
        (r#"{"op":"move","from":"/a/0","path":"/a/1"}"#, NotFound),
        (r#"{"op":"replace","path":"/A","value":1}"#, NotFound),
        (r#"{"op":"add","path":"/a/00","value":1}"#, WrongType),
        (r#"{"op":"add","path":"/a/+0","value":1}"#, WrongType),
        (r#"{"op":"add","path":"/a/0/x","value":1}"#, WrongType),
        (r#"{"op":"remove","path":"/a/-"}"#, WrongType),
        (r#"{"op":"remove","path":""}"#, NoParent),
        (r#"{"op":"move","from":"/a","path":"/a/0"}"#, Cycle),
        (r#"{"op":"test","path":"/a/0","value":9007199254740992}"#, TestFailed),
    ];
    for (operation, kind) in cases {
        let patch = format!(r#"[{{"op":"add","path":"/c","value":0}},{operation}]"#);
        let error = apply(&mut doc(r#"{"a":[9007199254740993]}"#), &patch).unwrap_err();
        assert_eq!((error.kind(), error.operation()), (kind, Some(1)), "{operation}");
        assert_eq!(error.offset(), patch.len() - operation.len() - 1);
        assert!(error.to_string().starts_with("patch operation 1: "), "{error}");
    }
    assert_eq!(refusal(apply(&mut doc("1"), "{}")), InvalidPatch);
}

#[test]
fn a_moved_or_replaced_value_keeps_its_id() -> Result<()> {
    let mut target = doc(r#"{"a":[1],"b":2,"c":3}"#);
    let [a, b, c] = ["/a", "/b", "/c"].map(|pointer| id(&target, pointer));
    let patch = r#"[{"op":"move","from":"/a","path":"/b"},{"op":"replace","path":"/c","value":4}]"#;
    apply(&mut target, patch)?;
    assert_eq!((id(&target, "/b"), id(&target, "/c")), (a, c));
    assert_eq!(refusal(target.node(b)), ErrorKind::Removed);
    Ok(())
}

#[test]
fn copies_that_double_a_document_meet_the_limit() {
    let patch = format!("[{}]", [r#"{"op":"copy","from":"","path":"/-"}"#; 100].join(","));
    for leaf in [String::new(), "x".repeat(1 << 20)] {
        let mut target = Document::new([&leaf]).unwrap();
        assert_eq!(refusal(apply(&mut target, &patch)), ErrorKind::ExpansionLimit);
        assert_eq!(target.root().len(), 1);
    }
}

#[test]
fn a_merge_patch_follows_rfc_7396() {
    let cases = [
        // Members are replaced in place, appended, or removed by null.
        (r#"{"x":1,"y":2}"#, r#"{"w":0,"x":3}"#, r#"{"x":3,"y":2,"w":0}"#),
        (r#"{"x":1,"y":null}"#, r#"{"x":null,"absent":null}"#, r#"{"y":null}"#),
        (r#"{"x":{"y":1,"z":2}}"#, r#"{"x":{"y":null,"w":3}}"#, r#"{"x":{"z":2,"w":3}}"#),
        (r#"{"x":1}"#, r#"{"X":2}"#, r#"{"x":1,"X":2}"#),
        (r#"{"x":{"y":1}}"#, r#"{"x":{}}"#, r#"{"x":{"y":1}}"#),
        // Anything but an object replaces its target whole, and the nulls in it are data.
        (r#"{"x":[1,2]}"#, r#"{"x":[null,{"y":null}]}"#, r#"{"x":[null,{"y":null}]}"#),
        (r#"{"x":1}"#, "null", "null"),
        (r#"{"x":1}"#, "[false]", "[false]"),
        // An object patches anything else as if that were empty.
        ("[7]", r#"{"0":1,"gone":null}"#, r#"{"0":1}"#),
        (r#"{"x":5}"#, r#"{"x":{"y":{"z":null}}}"#, r#"{"x":{"y":{}}}"#),
        ("true", "{}", "{}"),
        // The RFC leaves duplicate keys open.
        (r#"{"x":1,"y":2,"x":3}"#, r#"{"x":null}"#, r#"{"y":2}"#),
        (r#"{"x":1,"x":2}"#, r#"{"x":3,"x":4}"#, r#"{"x":4,"x":2}"#),
    ];
    for (target, patch, expected) in cases {
        let mut merged = doc(target);
        merged.apply_merge_patch(doc(patch).root()).unwrap();
        assert_eq!(merged.to_string(), expected, "{target} with {patch}");
    }
}
