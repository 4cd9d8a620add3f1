//! Accessors that fail with a path.

use bumpjson::ErrorKind::{self, *};
use bumpjson::{Document, Elements, FromValue, Members, Value, parse};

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
