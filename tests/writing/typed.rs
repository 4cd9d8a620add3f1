//! Typed data, written with no tree.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

use bumpjson::{ErrorKind, NonFinite, Printer, from_reader, from_value, parse, to_string};
use proptest::prelude::*;
use serde::ser::{self, SerializeMap, SerializeStruct};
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

/// Writes NaN in one kind of container, ignores the error, and goes on with some text.
struct Ignores<'t>(&'static str, &'t str);

impl Serialize for Ignores<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        macro_rules! go_on {
            ($open:expr, $trait:ident $add:ident($($first:literal)?; $($later:literal)?)) => {{
                let mut open = $open?;
                let _ = ser::$trait::$add(&mut open, $($first,)? &[f64::NAN]);
                for _ in 0..2 {
                    let _ = ser::$trait::$add(&mut open, $($later,)? &[self.1]);
                }
                ser::$trait::end(open)
            }};
        }
        match self.0 {
            "array" => go_on!(serializer.serialize_seq(None), SerializeSeq serialize_element(;)),
            "map" => go_on!(serializer.serialize_map(None), SerializeMap serialize_entry("a"; "b")),
            "struct" => {
                let open = serializer.serialize_struct("S", 3);
                go_on!(open, SerializeStruct serialize_field("a"; "b"))
            }
            "tuple variant" => {
                let open = serializer.serialize_tuple_variant("E", 0, "V", 3);
                go_on!(open, SerializeTupleVariant serialize_field(;))
            }
            "struct variant" => {
                let open = serializer.serialize_struct_variant("E", 0, "V", 3);
                go_on!(open, SerializeStructVariant serialize_field("a"; "b"))
            }
            _ => {
                let mut wrapper =
                    serializer.serialize_struct("$serde_json::private::RawValue", 1)?;
                let _ = wrapper.serialize_field("", "?");
                wrapper.end()
            }
        }
    }
}

#[test]
fn an_error_that_the_data_ignores_keeps_its_own_path_wherever_the_buffer_ends() {
    for (container, kind, pointer) in [
        ("array", ErrorKind::NonFinite, "/1/0/0/0"),
        ("map", ErrorKind::NonFinite, "/1/0/a/0"),
        ("struct", ErrorKind::NonFinite, "/1/0/a/0"),
        ("tuple variant", ErrorKind::NonFinite, "/1/0/V/0/0"),
        ("struct variant", ErrorKind::NonFinite, "/1/0/V/a/0"),
        ("raw", ErrorKind::InvalidValue, "/1/0"),
    ] {
        for text in [0, 100, 1000, 20_000].map(|len| "x".repeat(len)) {
            let data = (0, [Ignores(container, &text)], [&text]);
            for style in [Printer::compact(), Printer::tabs(), Printer::compact().sort_keys(true)] {
                let error = model::written(style, &data).unwrap_err();
                assert_eq!((error.kind(), error.pointer()), (kind, Some(pointer)), "{container}");
            }
        }
    }
}

#[test]
fn data_may_put_its_own_error_in_place_of_ours() {
    struct Rewords;
    impl Serialize for Rewords {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            map.serialize_entry("a", &f64::NAN).map_err(|_| ser::Error::custom("no reading"))?;
            map.end()
        }
    }
    let error = model::written(Printer::compact(), &[Rewords]).unwrap_err();
    assert_eq!(error.to_string(), "/0: no reading");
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
