//! The strict parser accepts what serde_json accepts, and reads the same values.

#![no_main]

use bumpjson::{Duplicates, Kind, Options, Value};
use serde_json::Value as Json;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options =
        Options::new().max_depth(127).duplicates(Duplicates::LastWins).backend(choices.backend());
    let unmarked = input.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&input);
    match (options.parse(&input), serde_json::from_slice::<Json>(unmarked)) {
        (Ok(doc), Ok(expected)) => compare(doc.root(), &expected),
        // serde_json refuses a number that no float can hold.
        (Ok(_), Err(error)) => {
            assert!(error.to_string().starts_with("number out of range"), "accepted: {error}");
            serde_json::from_slice::<serde::de::IgnoredAny>(unmarked).unwrap();
        }
        (Err(error), Ok(_)) => panic!("refused: {error}"),
        (Err(error), Err(_)) => {
            assert!(error.offset() <= input.len());
            let error = error.locate(&input);
            assert!(error.line().is_some());
            assert!(!error.to_string().chars().any(|c| c.is_control() && !"\n\t".contains(c)));
        }
    }
});

fn compare(value: Value<'_>, expected: &Json) {
    match expected {
        Json::Null => assert!(value.is_null()),
        Json::Bool(flag) => assert_eq!(value.as_bool(), Some(*flag)),
        Json::String(text) => assert_eq!(value.as_str(), Some(text.as_str())),
        Json::Number(number) => {
            let float = value.as_f64().unwrap();
            assert_eq!(Some(float), number.as_f64());
            assert_eq!(float.to_bits(), value.source().unwrap().parse::<f64>().unwrap().to_bits());
            if !number.is_f64() {
                assert_eq!((value.as_i64(), value.as_u64()), (number.as_i64(), number.as_u64()));
            }
            assert!(value.as_i64().is_none_or(|integer| integer as f64 == float));
            assert!(value.as_u64().is_none_or(|integer| integer as f64 == float));
        }
        Json::Array(elements) => {
            assert_eq!((value.kind(), value.len()), (Kind::Array, elements.len()));
            for (at, element) in elements.iter().enumerate() {
                compare(value.get(at).unwrap(), element);
            }
        }
        Json::Object(members) => {
            assert_eq!((value.kind(), value.len()), (Kind::Object, members.len()));
            for (key, member) in members {
                compare(value.get(key).unwrap(), member);
            }
        }
    }
}
