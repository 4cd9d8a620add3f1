//! RFC 8785.

use bumpjson::{Document, ErrorKind, Options, Printer, parse};
use proptest::prelude::*;

use crate::common::{conformance, files, seeded};

fn canonical(input: &str) -> bumpjson::Result<String> {
    Printer::canonical().to_string(parse(input).unwrap().root())
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_canonical_pairs() {
    let suite = conformance("canonical");
    let (inputs, outputs) = (files(suite.join("input")), files(suite.join("output")));
    assert_eq!((inputs.len(), outputs.len()), (6, 6));
    for ((name, input), (_, output)) in inputs.iter().zip(&outputs) {
        assert_eq!(canonical(str::from_utf8(input).unwrap()).unwrap().as_bytes(), output, "{name}");
    }
}

#[test]
fn numbers_are_spelled_as_javascript_spells_them() {
    let cases = "-0 0  0.0 0  1.0 1  -12.50 -12.5  1e20 100000000000000000000  1e21 1e+21
        123456789012345678901 123456789012345680000  9007199254740993 9007199254740992
        -1.5e16 -15000000000000000  1e-6 0.000001  -1.25e-6 -0.00000125  1e-7 1e-7  1.5e-7 1.5e-7
        1e-5 0.00001  5e-324 5e-324  1e-999 0  -1.7976931348623157e308 -1.7976931348623157e+308";
    for pair in cases.split_whitespace().collect::<Vec<_>>().chunks(2) {
        assert_eq!(canonical(pair[0]).unwrap(), pair[1]);
    }
}

#[test]
fn a_duplicate_key_or_too_large_a_number_is_an_error_with_its_place() {
    let error = canonical(r#"[{"a": 1, "b": 2, "\u0061": 3}]"#).unwrap_err();
    assert_eq!(
        (error.kind(), error.pointer(), error.offset()),
        (ErrorKind::DuplicateKey, Some("/0/a"), 28)
    );
    let error = canonical(r#"{"a": [1e999]}"#).unwrap_err();
    assert_eq!((error.kind(), error.pointer()), (ErrorKind::WrongType, Some("/a/0")));
    let nan = Options::new().non_finite(true).parse("[NaN]").unwrap();
    assert_eq!(
        Printer::canonical().to_string(nan.root()).unwrap_err().kind(),
        ErrorKind::NonFinite
    );
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn keys_are_in_the_order_of_their_utf16_units(
        keys in prop::collection::btree_set("[aé\u{D7FF}\u{E000}\u{FFFF}\u{10000}😀]{0,3}", 0..12),
    ) {
        let doc = Document::new(bumpjson::build::Object(keys.iter().map(|key| (key.as_str(), 0))));
        let printed = Printer::canonical().to_string(doc.unwrap().root()).unwrap();
        let mut expected: Vec<_> = keys.iter().map(String::as_str).collect();
        expected.sort_by_key(|key| key.encode_utf16().collect::<Vec<_>>());
        assert!(parse(&printed).unwrap().root().members().map(|(key, _)| key).eq(expected));
    }

    #[test]
    fn a_float_has_its_shortest_digits_and_an_exponent_only_at_the_extremes(
        digits in 1..10u64.pow(15), dropped in 0..15u32, exponent in -30..25,
    ) {
        let float: f64 = format!("{}e{exponent}", digits.div_ceil(10u64.pow(dropped))).parse().unwrap();
        let expected = match float {
            1e-6..1e21 => format!("{float}"),
            1e21.. => format!("{float:e}").replace('e', "e+"),
            _ => format!("{float:e}"),
        };
        assert_eq!(canonical(&format!("{float:e}")).unwrap(), expected);
    }
}
