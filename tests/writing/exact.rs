//! What passes through serde unchanged: digits, raw JSON, and places in the input.

use std::collections::BTreeMap;

use bumpjson::{
    Document, ErrorKind, Options, Parser, Printer, RawValue, Spanned, from_str, parse, to_document,
    to_string,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue as TheirRaw;

#[derive(Debug, Deserialize, Serialize)]
struct Holder<T> {
    p: T,
}

#[test]
fn a_document_field_keeps_every_digit() {
    let input = r#"{"p":[12.50,18446744073709551617,-0,1E+999,{"a":0.10}]}"#;
    let held: Holder<Option<Document<'static>>> = from_str(input).unwrap();
    assert_eq!(to_string(&held).unwrap(), input);
    assert_eq!(to_document(&held).unwrap().to_json(), input);
    let again = Holder::<Document<'static>>::deserialize(&to_document(&held).unwrap()).unwrap();
    assert_eq!(to_string(&again).unwrap(), input);
    let doc = parse(input).unwrap();
    for style in [Printer::indented(2), Printer::cjson(), Printer::compact().sort_keys(true)] {
        assert_eq!(style.serialize(&held), style.to_string(doc.root()));
    }
}

#[test]
fn a_document_in_one_of_serdes_buffers_is_still_read() {
    #[derive(Deserialize)]
    #[serde(tag = "t")]
    enum Tagged {
        A { p: Document<'static> },
    }
    let Tagged::A { p } = from_str(r#"{"t": "A", "p": [1, 2.50, {"a": null}]}"#).unwrap();
    assert_eq!(p.to_json(), r#"[1,2.5,{"a":null}]"#);
}

#[test]
fn input_that_uses_a_marker_as_a_key_stays_data() {
    #[derive(Deserialize, Serialize)]
    #[serde(untagged)]
    enum Buffered {
        Any(Document<'static>),
    }
    for marker in ["$serde_json::private::Number", "$serde_json::private::RawValue"] {
        let expected = format!(r#"{{"{marker}":"1"}}"#);
        for input in [expected.clone(), expected.replace('1', "\\u0031")] {
            assert_eq!(to_string(&from_str::<Document<'_>>(&input).unwrap()).unwrap(), expected);
            assert_eq!(to_string(&from_str::<Buffered>(&input).unwrap()).unwrap(), expected);
            assert_eq!(from_str::<&RawValue>(&input).unwrap().get(), input);
        }
        assert_eq!(serde_json::from_str::<Document<'_>>(&expected).unwrap().to_json(), expected);
    }
}

const UNTOUCHED: &str = r#"{"a": 2, "e": "\u00e9\/", "n": [1, 2.50]}"#;

#[test]
fn a_raw_field_is_read_and_written_byte_for_byte() {
    let input = format!(r#"{{"p":  {UNTOUCHED} }}"#);
    let expected = Ok(format!(r#"{{"p":{UNTOUCHED}}}"#));
    let (ours, theirs): (Holder<&RawValue>, Holder<&TheirRaw>) =
        (from_str(&input).unwrap(), from_str(&input).unwrap());
    assert_eq!([ours.p.get().as_ptr(), theirs.p.get().as_ptr()], [input[7..].as_ptr(); 2]);
    assert_eq!((to_string(&ours), to_string(&theirs)), (expected.clone(), expected.clone()));
    assert_eq!(to_string(&from_str::<Holder<Box<RawValue>>>(&input).unwrap()), expected);
    assert_eq!(to_string(&from_str::<Holder<Box<TheirRaw>>>(&input).unwrap()), expected);
    let doc = parse(&input).unwrap();
    assert_eq!(Holder::<&RawValue>::deserialize(&doc).unwrap().p.get(), UNTOUCHED);
    assert_eq!(Holder::<Box<RawValue>>::deserialize(doc).unwrap().p.get(), UNTOUCHED);
    let pretty = serde_json::to_string_pretty(&theirs).unwrap();
    assert_eq!(bumpjson::to_string_pretty(&ours).unwrap(), pretty);
}

#[test]
fn raw_scalars_and_keys_keep_their_text() {
    let all: Vec<&RawValue> = from_str(r#"[null, -0.0e1, "\u0041", true, []]"#).unwrap();
    assert_eq!(to_string(&all).unwrap(), r#"[null,-0.0e1,"\u0041",true,[]]"#);
    let keys: std::collections::HashMap<&RawValue, u8> = from_str(r#"{"\u0041": 1}"#).unwrap();
    assert_eq!(keys.keys().next().unwrap().get(), r#""\u0041""#);
    assert_eq!(to_string(&keys).unwrap(), r#"{"A":1}"#);
}

#[test]
fn a_raw_value_is_strict_json_even_from_lenient_or_edited_input() {
    let mut parser = Parser::with_options(Options::new().comments(true));
    let input = "[[1, /* one */ 2.50], [3, 4]]";
    let owned: Vec<Box<RawValue>> = parser.deserialize(input).unwrap();
    assert_eq!([owned[0].get(), owned[1].get()], ["[1,2.50]", "[3, 4]"]);
    assert_eq!(parser.deserialize::<Vec<&RawValue>>(input).unwrap_err().pointer(), Some("/0"));

    let mut doc = parse("[1, 2]").unwrap();
    doc.root_mut().push(3).unwrap();
    assert_eq!(Box::<RawValue>::deserialize(&doc).unwrap().get(), "[1,2,3]");
}

#[test]
fn a_raw_value_is_validated_and_trimmed() {
    assert_eq!(RawValue::from_string("\u{FEFF} [1] \n".into()).unwrap().get(), "[1]");
    assert_eq!(RawValue::new("[1] 2").unwrap_err().kind(), ErrorKind::TrailingBytes);
    let posing = [("$serde_json::private::RawValue", "[1")].into_iter();
    let posing = serde::de::value::MapDeserializer::<_, serde::de::value::Error>::new(posing);
    assert!(Box::<RawValue>::deserialize(posing).is_err());
}

#[test]
fn raw_text_obeys_the_styles_that_escape_or_sort() {
    let raw = RawValue::new(r#"{"b": "</é", "a": 1.0}"#).unwrap();
    let escaping = Printer::compact().html_safe(true).ascii_only(true);
    assert_eq!(escaping.serialize(raw).unwrap(), r#"{"b": "\u003c/\u00e9", "a": 1.0}"#);
    assert_eq!(Printer::canonical().serialize(raw).unwrap(), r#"{"a":1,"b":"</é"}"#);
}

#[test]
fn another_format_reads_and_writes_our_types() {
    let raw: Box<RawValue> = serde_json::from_str("[1, 2.50]").unwrap();
    assert_eq!((raw.get(), &*serde_json::to_string(&raw).unwrap()), ("[1, 2.50]", "[1,2.5]"));
    let spanned: Spanned<u8> = serde_json::from_str("7").unwrap();
    assert_eq!((*spanned, spanned.span()), (7, None));
}

#[test]
fn spanned_fields_elements_and_keys_know_their_place() {
    type Ports = Spanned<BTreeMap<Spanned<String>, Vec<Spanned<Option<u16>>>>>;
    let input = r#"{"p": {"h\u00e9": [80, null]}}"#;
    let ports = from_str::<Holder<Ports>>(input).unwrap().p;
    let text = |span: Option<std::ops::Range<usize>>| &input[span.unwrap()];
    assert_eq!(text(ports.span()), r#"{"h\u00e9": [80, null]}"#);
    assert_eq!(text(ports.keys().next().unwrap().span()), r#""h\u00e9""#);
    assert_eq!([text(ports["hé"][0].span()), text(ports["hé"][1].span())], ["80", "null"]);
    assert_eq!(ports["hé"][0].refuse("taken").locate(input).column(), Some(20));
    assert_eq!(to_string(&ports).unwrap(), r#"{"hé":[80,null]}"#);

    let numbered: BTreeMap<Spanned<u8>, Spanned<&str>> = from_str(r#"{"7": "a"}"#).unwrap();
    let (key, value) = numbered.into_iter().next().unwrap();
    assert_eq!((*key, key.span(), *value, value.span()), (7, Some(1..4), "a", Some(6..9)));
    let error = from_str::<Holder<Ports>>(r#"{"p": {"h": [true]}}"#).unwrap_err();
    assert_eq!(error.pointer(), Some("/p/h/0"));
}

#[test]
fn a_value_with_no_place_has_no_span() {
    #[derive(Deserialize)]
    struct Flat {
        #[serde(flatten)]
        inner: Holder<Spanned<u8>>,
    }
    let flat = from_str::<Flat>(r#"{"p": 1}"#).unwrap().inner.p;
    let made = Spanned::<u8>::deserialize(&Document::new(1).unwrap()).unwrap();
    assert_eq!([(*flat, flat.span()), (*made, made.span())], [(1, None), (1, None)]);
}

#[test]
fn errors_quote_a_number_as_it_was_written() {
    fn message<T: serde::de::DeserializeOwned + std::fmt::Debug>(input: &str) -> String {
        from_str::<T>(input).unwrap_err().message().to_string()
    }
    let cases = [
        (message::<u8>("1.50"), "expected u8, found floating point `1.50`"),
        (message::<u8>("1E2"), "expected u8, found floating point `1E2`"),
        (message::<u8>("256"), "expected u8, found integer `256`"),
        (message::<i8>("-0"), "expected i8, found floating point `-0`"),
        (
            message::<Vec<u64>>("[18446744073709551617]"),
            "/0: expected u64, found integer `18446744073709551617`",
        ),
        (message::<f32>("10e38"), "expected f32, found floating point `10e38`"),
        (message::<f64>("1e999"), "number out of range: `1e999`"),
    ];
    cases.iter().for_each(|(found, expected)| assert_eq!(found, expected));
    assert!(message::<i128>("1.50").contains("1.50"));
    assert!(message::<u8>(&"1".repeat(300)).len() < 100);
}

#[test]
fn a_deserializer_of_yours_that_shares_our_error_is_not_trusted() {
    use serde::de::value::{BytesDeserializer, MapDeserializer};
    let map = |key| MapDeserializer::<_, bumpjson::Error>::new([(key, "[1")].into_iter());
    assert!(Box::<RawValue>::deserialize(map("$serde_json::private::RawValue")).is_err());
    assert!(Document::deserialize(BytesDeserializer::<bumpjson::Error>::new(b"1")).is_err());
    assert_eq!(Document::deserialize(map("a")).unwrap().to_json(), r#"{"a":"[1"}"#);
}

#[test]
fn a_writer_takes_raw_values_and_both_types_give_up_their_text() {
    let (raw, mut text) = (RawValue::from_string("[1,  2]".into()).unwrap(), String::new());
    let mut writer = Printer::compact().string_writer(&mut text);
    writer.begin_array().and_then(|()| writer.value(&raw)).unwrap();
    for word in [RawValue::NULL, RawValue::TRUE, RawValue::FALSE] {
        writer.value(word).unwrap();
    }
    writer.end_array().and_then(|()| writer.finish()).unwrap();
    assert_eq!(text, "[[1,  2],null,true,false]");
    assert_eq!(&*Box::<str>::from(raw), "[1,  2]");
    assert_eq!(format!("{:>3}", Spanned::from(7)), "  7");
}
