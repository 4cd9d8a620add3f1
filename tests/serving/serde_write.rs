//! Serializing. What `serde_read` reads, it also writes beside serde_json.

use std::collections::BTreeMap;

use bumpjson::build::Serialized;
use bumpjson::{ErrorKind, parse, to_document, to_string};
use serde::Serialize;
use serde::ser::{SerializeStruct, Serializer};

#[derive(Serialize)]
enum Reading {
    Samples { values: Vec<f64> },
}

#[test]
fn a_float_that_json_cannot_hold_is_an_error_with_its_path() {
    let readings = BTreeMap::from([("a/b", [Reading::Samples { values: vec![1.0, f64::NAN] }])]);
    let error = to_string(&readings).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NonFinite);
    assert_eq!(error.pointer(), Some("/a~1b/0/Samples/values/1"));
}

#[test]
fn a_key_that_cannot_be_a_string_is_an_error_with_its_path() {
    let error = to_string(&[BTreeMap::from([((1, 2), 3)])]).unwrap_err();
    assert_eq!(error.to_string(), "/0: a key must be a string, not an array");
}

#[test]
fn a_failure_leaves_the_document_as_it_was() {
    let mut doc = parse("[0]").unwrap();
    assert!(doc.root_mut().push(Serialized((1, "two", f32::INFINITY))).is_err());
    doc.root_mut().push(Serialized((1, "two"))).unwrap();
    assert_eq!(doc.to_string(), r#"[0,[1,"two"]]"#);
}

#[test]
fn a_value_keeps_its_order_and_duplicates_and_rounds_its_numbers() {
    let doc = parse(r#"{"b":12.50,"a":-0,"b":[18446744073709551615,-1,"\n"]}"#).unwrap();
    let expected = r#"{"b":12.5,"a":-0.0,"b":[18446744073709551615,-1,"\n"]}"#;
    assert_eq!(serde_json::to_string(&doc).unwrap(), expected);
    assert!(serde_json::to_string(&parse("1e999").unwrap()).is_err());
}

/// Serializes as serde_json's own types do under features that would change it as an oracle.
struct Private(&'static str, &'static str);

impl Serialize for Private {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut wrapper = serializer.serialize_struct(self.0, 1)?;
        wrapper.serialize_field(self.0, self.1)?;
        wrapper.end()
    }
}

#[test]
fn the_exact_numbers_and_raw_values_of_serde_json_become_what_they_spell() {
    let number = Private("$serde_json::private::Number", "12.50");
    let raw = Private("$serde_json::private::RawValue", r#"{"a": [1]}"#);
    assert_eq!(to_document(&[number, raw]).unwrap().to_string(), r#"[12.50,{"a":[1]}]"#);
}
