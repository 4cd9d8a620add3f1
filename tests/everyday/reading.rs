//! Reading from a document, and keeping it.

use bumpjson::build::{Borrowed, CopyOf, Reference};
use bumpjson::bumpalo::Bump;
use bumpjson::{Document, ErrorKind, Options, Parser, Result, Value, json, parse};

const TEXT: &str = r#"{"a": ["x", {"b\n": 12.50}], "none": null, "a": 2}"#;

#[test]
fn a_document_reads_as_its_root_does() -> Result<()> {
    let doc = parse(TEXT)?;
    assert_eq!(doc.get("a").map(Value::len), Some(2));
    assert_eq!((doc.get(0), doc.pointer("/a/2")), (None, None));
    assert_eq!(doc.pointer("/a/0").and_then(Value::as_str), Some("x"));
    assert_eq!(doc.require("/a/1/b\n"), Ok(12.5));
    assert_eq!(doc.require::<u8>("/a/0").unwrap_err().pointer(), Some("/a/0"));
    assert!(doc.root().keys().eq(["a", "none", "a"]));
    assert_eq!(doc.at("a").keys().len(), 0);
    assert!(doc.root().contains_key("none") && !doc.at("a").contains_key("0"));
    Ok(())
}

#[test]
fn a_chain_of_lookups_gives_null_after_a_missing_step() -> Result<()> {
    let doc = parse(TEXT)?;
    assert!(doc.at("a").at(0) == "x" && doc.at("a").at(1).at("b\n") == 12.5);
    for missing in [doc.at("b"), doc.at(0), doc.at("a").at(2).at("c").at(0), doc.at("none").at("c")]
    {
        assert!(missing.is_null() && missing != "x" && missing == doc.at("none"));
    }
    Ok(())
}

#[test]
fn the_null_of_a_missing_step_belongs_to_no_document() -> Result<()> {
    let (mut doc, other) = (parse(TEXT)?, parse("{}")?);
    let missing = other.at("b");
    assert_eq!((missing.span(), missing.source(), missing.to_pointer()), (None, None, None));
    assert_eq!([missing.to_json(), format!("{missing:#}")], ["null", "null"]);
    assert_eq!(missing.require::<Option<u8>>("/c"), Ok(None));
    assert_eq!(missing.require::<u8>("").unwrap_err().kind(), ErrorKind::WrongType);
    assert_eq!(doc.node_mut(missing.id()).unwrap_err().kind(), ErrorKind::ForeignId);
    assert_eq!(json!([missing, Document::new(missing)])?.to_json(), "[null,null]");
    assert_eq!(missing.diff(other.root())?.root().len(), 1);
    doc.apply_merge_patch(missing)?;
    assert!(missing == doc);
    Ok(())
}

#[test]
fn the_tests_of_a_number_agree_with_serde_json() {
    let limits =
        "9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809";
    let others = r#"0 -1 1.0 1e3 18446744073709551615 18446744073709551616 "1" null [1]"#;
    for text in limits.split(' ').chain(others.split(' ')) {
        let (doc, theirs) = (parse(text).unwrap(), text.parse::<serde_json::Value>().unwrap());
        let ours = doc.root();
        assert_eq!(
            (ours.is_i64(), ours.is_u64(), ours.is_f64()),
            (theirs.is_i64(), theirs.is_u64(), theirs.is_f64()),
            "{text}"
        );
    }
}

#[test]
fn a_value_compares_with_a_document_a_usize_and_an_f32() -> Result<()> {
    let doc = Options::new().non_finite(true).parse(r#"[[1], 3.0, 0.1, -Infinity, "3"]"#)?;
    assert!(doc.at(0) == json!([1.0])? && doc.at(0) != doc);
    assert!(doc.at(1) == 3usize && doc.at(1) != 4usize && doc.at(4) != 3usize);
    assert!(doc.at(2) == 0.1f32 && doc.at(2) != 0.100_000_01f32 && doc.at(4) != 3f32);
    assert!(doc.at(3) == f32::NEG_INFINITY && doc.at(3) != f32::INFINITY);
    assert!(json!(0.3f32)?.root() == 0.3f32 && json!(usize::MAX)?.root() == usize::MAX);
    Ok(())
}

#[test]
fn an_owned_document_outlives_its_input_parser_and_arena_and_keeps_its_spans() -> Result<()> {
    let (mut input, mut parser, mut arena) = (TEXT.to_owned(), Parser::new(), Bump::new());
    let owned = [
        parse(&input)?.into_owned()?,
        parser.parse(&input)?.into_owned()?,
        parser.parse_in(&arena, &input)?.into_owned()?,
        bumpjson::parse_owned(input.clone())?.into_owned()?,
    ];
    input.replace_range(.., &"?".repeat(TEXT.len()));
    parser.parse("[0, 0, 0, 0, 0, 0, 0, 0]")?;
    arena.reset();
    arena.alloc_slice_fill_copy(1000, 0xFFu8);
    for mut doc in owned {
        assert_eq!(doc.root().source(), Some(TEXT));
        doc.set_pointer("/none", 1)?;
        assert_eq!(doc.to_json(), r#"{"a":["x",{"b\n":12.50}],"none":1,"a":2}"#);
    }
    Ok(())
}

#[test]
fn an_owned_document_has_its_own_copy_of_each_borrowed_string() -> Result<()> {
    let mut text = "lent".repeat(1000);
    let mut doc = json!({(Borrowed(&text)): [Borrowed(&text)]})?;
    let list = doc.at(&text).id();
    doc.root_mut().insert("view", Reference(list))?;
    doc.root_mut().insert("copies", [CopyOf(list); 100])?;
    let expected = doc.to_json();
    let mut owned = doc.into_owned()?;
    text.replace_range(.., &"?".repeat(4000));
    assert_eq!(owned.to_json(), expected);
    // The copies still share one string, and the reference still shows its target.
    assert!(owned.memory_used() < 20 * text.len());
    owned.pointer_mut("/view")?.push(1)?;
    assert_eq!(owned.at("lent".repeat(1000)).len(), 2);
    Ok(())
}

#[test]
fn an_owned_document_keeps_to_the_memory_limit() -> Result<()> {
    let text = "lent".repeat(10_000);
    let mut doc = json!([Borrowed(&text)])?;
    doc.set_max_memory(10_000);
    assert_eq!(doc.into_owned().unwrap_err().kind(), ErrorKind::MemoryLimit);
    Ok(())
}

#[test]
#[cfg(feature = "std")]
fn an_encoding_pads_as_its_name_does_and_is_utf8_by_default() -> bumpjson::Result<()> {
    assert_eq!(bumpjson::parse("1")?.encoding(), bumpjson::Encoding::default());
    let texts: [(&[u8], _); 5] = [
        (b"1", "    UTF-8"),
        (b"1\0", " UTF-16LE"),
        (b"\x001", " UTF-16BE"),
        (b"1\0\0\0", " UTF-32LE"),
        (b"\0\0\x001", " UTF-32BE"),
    ];
    for (text, name) in texts {
        assert_eq!(format!("{:>9}", bumpjson::parse_reader(text)?.encoding()), name);
    }
    Ok(())
}

#[test]
fn a_pointer_is_split_at_steps_and_escapes_wherever_they_fall() {
    for (len, rest) in (0..50).flat_map(|len| [0, 1, 5, 9, 20].map(|rest| (len, rest))) {
        let (a, b) = ("a".repeat(len), "b".repeat(rest));
        let text = format!(r#"{{"{a}": {{"{b}": 1}}, "{a}/{b}": 2, "{a}~{b}": 3}}"#);
        let doc = bumpjson::parse(&text).unwrap();
        let found = ["/", "~1", "~0", "~"].map(|mid| doc.pointer(&format!("/{a}{mid}{b}")));
        assert_eq!(found.map(|value| value?.as_u64()), [Some(1), Some(2), Some(3), None], "{text}");
        assert!(doc.pointer(&format!("/{a}")).unwrap().is_object());
    }
}

#[test]
fn a_number_reads_the_same_however_near_the_start_it_is() {
    let numbers = ["0", "-0", "7", "-12", "0.1", "-12.625", "123456789012345", "0.3333333333333"];
    for (number, spaces) in numbers.into_iter().flat_map(|n| (0..34).map(move |at| (n, at))) {
        let text = format!("{:spaces$}{number}", "");
        let doc = bumpjson::parse(&text).unwrap();
        assert_eq!(doc.root().as_i64(), number.parse().ok(), "{text:?}");
        assert_eq!(doc.root().as_f64().map(f64::to_bits), number.parse().ok().map(f64::to_bits));
    }
}
