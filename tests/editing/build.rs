//! Making values of every kind.

use std::collections::BTreeMap;

use bumpjson::build::{Array, Borrowed, CopyOf, Object, Raw, ShallowCopyOf};
use bumpjson::{Document, ErrorKind, IntoValue, Options, Result, json};

use crate::common::generate::Rng;
use crate::{doc, id, refusal};

fn text<'a>(value: impl IntoValue<'a>) -> String {
    Document::new(value).unwrap().to_string()
}

#[test]
fn scalars_print_exactly() {
    assert_eq!([text(()), text(None::<u8>), text(Some(true))], ["null", "null", "true"]);
    assert_eq!(text(i64::MIN), "-9223372036854775808");
    assert_eq!(text(u64::MAX), "18446744073709551615");
    assert_eq!([text(i128::MIN), text(u128::MAX)], [i128::MIN.to_string(), u128::MAX.to_string()]);
    assert_eq!([text(0.1f32), text(0.1), text(-0.0), text(3.0)], ["0.1", "0.1", "-0.0", "3.0"]);
    assert_eq!(text("\"\\\0\né"), r#""\"\\\u0000\né""#);
    assert_eq!(Document::default().to_string(), "null");
}

#[test]
fn made_numbers_read_and_compare_like_parsed_ones() -> Result<()> {
    let made = json!([-1, u64::MAX, 7i128, 2.0, 0.5f32])?;
    assert_eq!(made, doc("[-1.0, 18446744073709551615, 7, 2, 5e-1]"));
    let signed: Vec<_> = made.root().elements().map(|n| n.as_i64()).collect();
    assert_eq!(signed, [Some(-1), None, Some(7), None, None]);
    let unsigned: Vec<_> = made.root().elements().map(|n| n.as_u64()).collect();
    assert_eq!(unsigned, [None, Some(u64::MAX), Some(7), None, None]);
    Ok(())
}

#[test]
fn a_float_that_is_set_reads_back_as_the_same_bits() {
    let mut rng = Rng::new(1);
    let random = (0..20_000).map(|_| f64::from_bits(rng.next_u64())).filter(|n| n.is_finite());
    for float in random.chain([4.000000000000001, f64::MAX, 5e-324, -0.0]) {
        assert_eq!(doc(&text(float)).root().as_f64().map(f64::to_bits), Some(float.to_bits()));
    }
}

#[test]
fn nan_and_the_infinities_are_refused() {
    for float in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(refusal(Document::new(float)), ErrorKind::NonFinite);
        assert_eq!(refusal(doc("1").root_mut().set(float as f32)), ErrorKind::NonFinite);
        assert_eq!(refusal(json!({"a": [float, 1], "b": {}})), ErrorKind::NonFinite);
    }
}

#[test]
fn slices_iterators_and_maps_become_containers() {
    let rows = vec![vec![Some(1), None], vec![]];
    assert_eq!([text(&rows), text(&rows[..1]), text(rows)][1..], ["[[1,null]]", "[[1,null],[]]"]);
    assert_eq!(text(&["a", "b"][..]), r#"["a","b"]"#);
    assert_eq!(text(Array("x y".split(' '))), r#"["x","y"]"#);
    let map = BTreeMap::from([(String::from("b"), [1]), (String::from("a"), [2])]);
    assert_eq!(text(Object(&map)), r#"{"a":[2],"b":[1]}"#);
    assert_eq!(text(Object([("k", 1), ("k", 2)])), r#"{"k":1,"k":2}"#);
}

#[test]
fn borrowed_strings_and_keys_are_not_copied_even_by_compaction() -> Result<()> {
    let long = "\"é".repeat(10_000);
    let mut doc = Document::new(Object([(Borrowed(&long), Borrowed(&long))]))?;
    doc.compact()?;
    let (key, value) = doc.root().members().next().unwrap();
    assert!(std::ptr::eq(key, &*long) && std::ptr::eq(value.as_str().unwrap(), &*long));
    assert!(doc.memory_used() < long.len());
    assert_eq!(doc.to_string(), text(Object([(&long, &long)])));
    Ok(())
}

#[test]
fn raw_text_is_validated_and_keeps_its_numbers() -> Result<()> {
    let doc = json!([Raw(r#" {"n": [12.50, 1E400]} "#)])?;
    assert_eq!(doc.to_string(), r#"[{"n":[12.50,1E400]}]"#);
    assert_eq!(doc.root().require("/0/n/0"), Ok(12.5));
    assert_eq!(refusal(json!(Raw(""))), ErrorKind::EmptyInput);
    assert_eq!(refusal(json!([Raw("1],[2")])), ErrorKind::TrailingBytes);
    assert_eq!(json!([0, Raw("[1,\n?]")]).unwrap_err().line(), Some(2));
    Ok(())
}

#[test]
fn a_copy_from_another_document_outlives_it() -> Result<()> {
    let original = r#"{"a\n":[null,true,false,-1.50,1e2,"x","\t",NaN],"a\n":{}}"#;
    let mut input = String::from(original);
    let copy = Document::new(Options::new().non_finite(true).parse(&input)?.root())?;
    input.clear();
    assert_eq!(format!("{:?}", copy.root()), original);
    Ok(())
}

#[test]
fn a_copy_in_the_same_document_is_independent() -> Result<()> {
    let mut doc = doc("[[1]]");
    let root = doc.root().id();
    doc.pointer_mut("/0")?.push(CopyOf(root))?;
    doc.pointer_mut("/0/0")?.set(2)?;
    assert_eq!(doc.to_string(), "[[2,[[1]]]]");
    Ok(())
}

#[test]
fn a_shallow_copy_leaves_out_the_children() -> Result<()> {
    let mut doc = doc(r#"[[1],{"a":1},"s"]"#);
    assert_eq!(text(Array(doc.root().elements().map(ShallowCopyOf))), r#"[[],{},"s"]"#);
    let copies = ["/0", "/1", "/2"].map(|pointer| ShallowCopyOf(id(&doc, pointer)));
    doc.root_mut().set(copies)?;
    assert_eq!(doc.to_string(), r#"[[],{},"s"]"#);
    Ok(())
}

#[test]
fn the_macro_takes_json_syntax() -> Result<()> {
    let scalars = [json!(null)?, json!(-1)?, json!([])?, json!({})?];
    assert_eq!(text(scalars), "[null,-1,[],{}]");
    let made =
        json!({"a": [-1, null, [[], {}], -2.5, {"b": null,},], "c": -3, "a": {"d": [true]}})?;
    assert_eq!(
        made.to_string(),
        r#"{"a":[-1,null,[[],{}],-2.5,{"b":null}],"c":-3,"a":{"d":[true]}}"#
    );
    Ok(())
}

#[test]
fn the_macro_evaluates_expressions_once_and_in_order() -> Result<()> {
    let (literal, mut count) = ("key", 0);
    let mut next = || {
        count += 1;
        count
    };
    let made = json!({
        literal: next(),
        (format!("k{}", next())): [next() * 10, if next() > 0 { "yes" } else { "no" }, [0; 1].len()],
        (Borrowed("inner")): json!([next()])?,
    })?;
    assert_eq!(made.to_string(), r#"{"key":1,"k2":[30,"yes",1],"inner":[5]}"#);
    Ok(())
}
