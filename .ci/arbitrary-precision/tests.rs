//! Results that are the same whether or not serde_json's `arbitrary_precision` is on.

#![cfg(test)]

use std::collections::HashMap;

use bumpjson::{Document, Printer, from_str, parse, to_document, to_string};
use serde::Deserialize;
use serde_json::Value as Json;

const NUMBERS: &str = r#"{"p":[1,2.5,-3,12.50,1e2,18446744073709551617]}"#;
const ROUNDED: &str = r#"{"p":[1,2.5,-3,12.5,100.0,1.8446744073709552e+19]}"#;

#[derive(Deserialize)]
#[serde(untagged)]
enum Buffered {
    Any(Document<'static>),
}

/// Each way in which serde_json can make a document of the text.
fn documents(text: &str) -> [Document<'static>; 5] {
    let Buffered::Any(buffered) = serde_json::from_str(text).unwrap();
    let Buffered::Any(read) = serde_json::from_reader(text.as_bytes()).unwrap();
    [
        buffered,
        read,
        serde_json::from_str(text).unwrap(),
        serde_json::from_slice(text.as_bytes()).unwrap(),
        serde_json::from_reader(text.as_bytes()).unwrap(),
    ]
}

#[test]
fn the_feature_is_on_only_when_asked_for() {
    let printed = serde_json::from_str::<Json>("12.50").unwrap().to_string();
    let exact = printed == "12.50";
    assert_eq!(exact, cfg!(feature = "arbitrary_precision"));
}

#[test]
fn numbers_from_serde_json_are_numbers_in_a_document() {
    for doc in documents(NUMBERS) {
        assert_eq!(doc.to_json(), ROUNDED);
    }
    let json: Json = serde_json::from_str(r#"[1,2.5,12.50]"#).unwrap();
    assert_eq!(Document::deserialize(&json).unwrap().to_json(), "[1,2.5,12.5]");
    assert_eq!(Document::deserialize(json).unwrap().to_json(), "[1,2.5,12.5]");
    assert!(serde_json::from_str::<Document<'_>>("[1e999]").is_err());
}

#[test]
fn the_marker_as_a_key_of_the_input_stays_data() {
    let input = r#"{"$serde_json::private::Number":"2.5"}"#;
    let Buffered::Any(buffered) = from_str(input).unwrap();
    for doc in documents(input).into_iter().chain([buffered, from_str(input).unwrap()]) {
        assert_eq!(to_string(&doc).unwrap(), input);
    }
}

#[test]
fn the_values_of_serde_json_are_read_and_written_as_numbers() {
    let json: Json = from_str(NUMBERS).unwrap();
    assert_eq!(to_string(&json).unwrap(), ROUNDED);
    assert_eq!(to_document(&json).unwrap().to_json(), ROUNDED);
    assert_eq!(serde_json::to_string(&parse(NUMBERS).unwrap()).unwrap(), ROUNDED);
    assert_eq!(Printer::cjson().serialize(&json["p"][4]).unwrap(), "100");
    let keyed = HashMap::from([(serde_json::Number::from(7), true)]);
    assert_eq!(to_string(&keyed).unwrap(), r#"{"7":true}"#);
}
