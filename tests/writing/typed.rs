//! Typed data, written with no tree.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

use bumpjson::{ErrorKind, NonFinite, Printer, from_reader, from_value, parse, to_string};
use proptest::prelude::*;
use serde::ser::{SerializeSeq, SerializeStruct};
use serde::{Deserialize, Serialize, Serializer};

use crate::common::seeded;
use crate::model;

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_shape_prints_the_same_directly_through_a_tree_and_by_serde_json(bytes: [u8; 400]) {
        model::check_well_behaved(&bytes);
    }

    #[test]
    fn data_that_misbehaves_gives_an_error_or_the_text_of_its_tree(bytes: [u8; 400]) {
        model::check_hostile(&bytes);
    }
}

#[test]
fn each_call_gives_the_bytes_of_its_namesake_in_serde_json() {
    let value = BTreeMap::from([("a", vec![Some(1.5), None]), ("b\n", vec![])]);
    let (compact, pretty) =
        (serde_json::to_vec(&value).unwrap(), serde_json::to_vec_pretty(&value).unwrap());
    assert_eq!(bumpjson::to_vec(&value).unwrap(), compact);
    assert_eq!(bumpjson::to_vec_pretty(&value).unwrap(), pretty);
    let mut written = Vec::new();
    bumpjson::to_writer(&mut written, &value).unwrap();
    bumpjson::to_writer_pretty(&mut written, &value).unwrap();
    assert_eq!(written, [compact, pretty].concat());
}

struct Panics;

impl Serialize for Panics {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        panic!("it panics")
    }
}

#[test]
fn a_panic_leaves_the_buffer_as_it_was_and_the_writer_refusing() {
    let value = ("é".repeat(5000), Panics);
    let mut buffer = b"kept".to_vec();
    let append = AssertUnwindSafe(|| Printer::compact().serialize_into(&mut buffer, &value));
    assert!(catch_unwind(append).is_err());
    assert_eq!(buffer, b"kept");

    let mut text = String::from("kept");
    let mut writer = Printer::compact().string_writer(&mut text);
    assert!(catch_unwind(AssertUnwindSafe(|| writer.serialize(&value))).is_err());
    assert_eq!(writer.value(1).unwrap_err().kind(), ErrorKind::OutOfOrder);
    assert!(writer.finish().is_err());
    assert_eq!(text, "kept");
}

#[test]
fn an_error_that_the_data_ignores_is_still_reported() {
    struct Ignores;
    impl Serialize for Ignores {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut seq = serializer.serialize_seq(None)?;
            let _ = seq.serialize_element(&[f64::NAN]);
            seq.end()
        }
    }
    assert_eq!(to_string(&Ignores).unwrap_err().kind(), ErrorKind::NonFinite);
}

#[test]
fn a_display_that_fails_is_an_error() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Broken;
    impl fmt::Display for Broken {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("half").and(Err(fmt::Error))
        }
    }
    impl Serialize for Broken {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(self)
        }
    }
    assert_eq!(to_string(&[Broken]).unwrap_err().pointer(), Some("/0"));
    assert_eq!(to_string(&BTreeMap::from([(Broken, 1)])).unwrap_err().kind(), ErrorKind::Custom);
}

#[test]
fn what_poses_as_raw_json_must_be_one_valid_value() {
    struct Poses(&'static [&'static str]);
    impl Serialize for Poses {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut wrapper = serializer.serialize_struct("$serde_json::private::RawValue", 1)?;
            self.0.iter().try_for_each(|text| wrapper.serialize_field("", text))?;
            wrapper.end()
        }
    }
    for texts in [&[][..], &["1", "2"], &["1,2"], &["01"], &["1."], &["-"], &["1e"], &["["], &[""]]
    {
        assert!(to_string(&[Poses(texts)]).is_err(), "{texts:?}");
    }
    assert_eq!(to_string(&[Poses(&["-0.5E+3"])]).unwrap(), "[-0.5E+3]");
}

#[test]
fn non_finite_floats_follow_the_policy() {
    let floats = (f64::NAN, f32::NEG_INFINITY);
    for sort in [false, true] {
        let with =
            |policy| Printer::compact().sort_keys(sort).non_finite(policy).serialize(&floats);
        assert_eq!(with(NonFinite::Null).unwrap(), "[null,null]");
        assert_eq!(with(NonFinite::Literal).unwrap(), "[NaN,-Infinity]");
        assert_eq!(with(NonFinite::Refuse).unwrap_err().pointer(), Some("/0"));
    }
}

#[test]
fn a_writer_that_fails_ends_even_endless_data() {
    struct Endless;
    impl Serialize for Endless {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(std::iter::repeat("text"))
        }
    }
    let error = bumpjson::to_writer(&mut [0; 40_000][..], &Endless).unwrap_err();
    assert_eq!((error.io_error_kind(), error.pointer()), (Some(io::ErrorKind::WriteZero), None));
}

#[derive(Debug, PartialEq, Deserialize)]
struct Point {
    x: u8,
}

#[test]
fn a_reader_gives_typed_data_and_located_errors() {
    assert_eq!(from_reader::<_, Point>(&br#"{"x": 1}"#[..]), Ok(Point { x: 1 }));
    let error = from_reader::<_, Point>(&b"{\n\"x\": -1}"[..]).unwrap_err();
    assert_eq!((error.pointer(), error.line(), error.column()), (Some("/x"), Some(2), Some(6)));
    assert_eq!(from_reader::<_, Point>(&b"{"[..]).unwrap_err().kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn a_document_is_a_deserializer_by_reference_and_by_value() {
    let doc = parse(r#"["a\n", {"x": 1}]"#).unwrap();
    assert_eq!(<(&str, Point)>::deserialize(&doc), Ok(("a\n", Point { x: 1 })));
    assert_eq!(from_value::<Point>(doc.root().get(1).unwrap()), Ok(Point { x: 1 }));
    assert_eq!(from_value::<(String, u8)>(&doc).unwrap_err().pointer(), Some("/1"));
    assert_eq!(from_value(doc), Ok((String::from("a\n"), Point { x: 1 })));
}
