//! Documents that are built from the top down, which have no links until some other edit.

use bumpjson::build::{EmptyArray, EmptyObject};
use bumpjson::{Document, ErrorKind, Kind, Printer, Result, Value, ValueMut, json};
use proptest::prelude::*;

use crate::common::{any_json, seeded};
use crate::{doc, refusal};

/// A copy of a container, made only of pushes of scalars and of empty containers. A number that is not
/// a `u64` becomes the nearest float, or 0.
pub fn rebuilt(container: Value<'_>) -> Document<'static> {
    let mut doc = if container.is_array() { json!([]) } else { json!({}) }.unwrap();
    fill(&mut doc.root_mut(), container).unwrap();
    doc
}

fn fill(to: &mut ValueMut<'_, '_>, from: Value<'_>) -> Result<()> {
    let members = from.members().map(|(key, value)| (Some(key), value));
    for (key, value) in from.elements().map(|value| (None, value)).chain(members) {
        macro_rules! add {
            ($value:expr) => {
                match key {
                    Some(key) => to.push_member(key, $value)?,
                    None => to.push($value)?,
                }
            };
        }
        let mut added = match value.kind() {
            Kind::Array => add!(EmptyArray),
            Kind::Object => add!(EmptyObject),
            Kind::Number if value.is_u64() => add!(value.as_u64()),
            Kind::Number => add!(value.as_f64().unwrap_or(0.0)),
            Kind::String => add!(value.as_str()),
            Kind::Null | Kind::Bool => add!(value.as_bool()),
        };
        assert_eq!(added.key(), key);
        fill(&mut added, value)?;
    }
    Ok(())
}

fn check_places(root: Value<'_>, value: Value<'_>) {
    assert_eq!(root.pointer(&value.to_pointer().unwrap()).map(Value::id), Some(value.id()));
    assert_eq!(value.span(), None);
    let children = value.elements().chain(value.members().map(|member| member.1));
    children.for_each(|child| check_places(root, child));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_built_document_reads_prints_copies_and_edits_like_any_other(json in any_json()) {
        let mut built = rebuilt(doc(&format!("[{json}]")).root());
        let text = built.to_json();
        let parsed = doc(&text);
        let mut linked = parsed.clone();
        linked.root_mut().set(rebuilt(parsed.root()))?;
        prop_assert_eq!(&built, &parsed);
        prop_assert_eq!(built.root().len(), 1);
        prop_assert_eq!(built.at(0).len(), doc(&json.to_string()).root().len());
        check_places(built.root(), built.root());
        let sorted = Printer::indented(1).sort_keys(true);
        prop_assert_eq!(sorted.to_string(built.root()), sorted.to_string(parsed.root()));
        for copy in [linked, built.clone(), Document::new(&built)?, built.clone().into_owned()?] {
            prop_assert_eq!(&copy.to_json(), &text);
        }
        built.root_mut().insert(0, 1)?;
        prop_assert_eq!(built.to_json(), format!("[1,{}", &text[1..]));
    }
}

#[test]
fn building_from_the_top_down_takes_no_memory_for_links() -> Result<()> {
    let mut built = Document::new(EmptyArray)?;
    let mut rows = built.root_mut();
    for n in 0..200 {
        rows.push(EmptyObject)?.push_member("n", [n])?;
    }
    let before = built.memory_used();
    built.root_mut().remove(0)?;
    assert!(built.memory_used() >= before + 8 * 1000);
    Ok(())
}

#[test]
fn a_push_to_an_earlier_container_goes_to_that_container() -> Result<()> {
    let mut doc = Document::new(EmptyArray)?;
    let mut root = doc.root_mut();
    root.push(EmptyArray)?;
    root.push(EmptyArray)?;
    root.get_mut(1)?.push(1)?;
    root.push(2)?.set("two")?;
    root.push(EmptyObject)?;
    root.get_mut(0)?.push(3)?;
    root.push(4)?;
    assert_eq!(doc.to_json(), r#"[[3],[1],"two",{},4]"#);

    let mut doc = Document::new(EmptyArray)?;
    let mut root = doc.root_mut();
    root.push(EmptyArray)?.push(1)?;
    root.push(2)?;
    root.into_child(0)?.push(3)?;
    assert_eq!(doc.to_json(), "[[1,3],2]");
    Ok(())
}

#[test]
fn a_push_to_the_last_empty_container_of_a_parsed_document_ends_the_spans_around_it() -> Result<()>
{
    let mut doc = doc("[1, []]");
    doc.pointer_mut("/1")?.push(2)?;
    assert_eq!((doc.root().span(), doc.at(1).span(), doc.at(0).span()), (None, None, Some(1..2)));
    Ok(())
}

#[test]
fn lookups_between_pushes_find_what_was_pushed() -> Result<()> {
    let mut doc = Document::new(EmptyObject)?;
    let mut root = doc.root_mut();
    for n in 0..500usize {
        root.push_member(n.to_string(), n)?;
        assert!((n / 2..=n).step_by(50).chain([n]).all(|n| root.as_value().at(n.to_string()) == n));
    }
    Ok(())
}

#[test]
fn a_push_that_fails_leaves_room_for_the_next() -> Result<()> {
    let mut doc = Document::new(EmptyObject)?;
    doc.set_max_memory(2048);
    let mut root = doc.root_mut();
    root.push_member("a", 1)?;
    assert_eq!(refusal(root.push_member("b", f64::NAN)), ErrorKind::NonFinite);
    assert_eq!(refusal(root.push_member("b", "long".repeat(1000))), ErrorKind::MemoryLimit);
    assert_eq!(refusal(root.push(1)), ErrorKind::WrongType);
    root.push_member("c", 2)?;
    assert_eq!(doc.to_json(), r#"{"a":1,"c":2}"#);
    Ok(())
}

#[test]
fn the_root_of_a_parsed_document_takes_more_children_with_no_links() -> Result<()> {
    for (text, after) in [
        ("[]", "[1,[2]]"),
        (r#"[[0], "\n"]"#, r#"[[0],"\n",1,[2]]"#),
        ("[0, [[0]]]", "[0,[[0]],1,[2]]"),
    ] {
        let arena = bumpjson::bumpalo::Bump::new();
        for mut doc in [doc(text), bumpjson::Parser::new().parse_in(&arena, text)?] {
            let mut root = doc.root_mut();
            assert_eq!(refusal(root.push([f64::NAN])), ErrorKind::NonFinite);
            assert_eq!(root.as_value().source(), Some(text));
            root.push(1)?;
            root.push(EmptyArray)?.push(2)?;
            assert_eq!((doc.to_json().as_str(), doc.root().span()), (after, None));
            let before = doc.memory_used();
            assert!(doc.root_mut().remove(0)? && doc.memory_used() > before);
        }
    }
    Ok(())
}

#[test]
fn values_of_other_documents_and_vectors_go_in_from_the_top_down() -> Result<()> {
    let from = doc(r#"{"id": "\t", "list": [1.50, {"a": []}], "none": {}}"#);
    let (list, rows) = (from.at("list"), vec![vec![from.get("none"), None], vec![]]);
    let mut doc = json!({"id": from.get("id"), "list": [list, 1, list], "rows": &rows, "end": 0})?;
    check_places(doc.root(), doc.root());
    doc.pointer_mut("/list")?.remove(0)?;
    assert_eq!(
        doc.to_json(),
        r#"{"id":"\t","list":[1,[1.50,{"a":[]}]],"rows":[[{},null],[]],"end":0}"#
    );
    Ok(())
}

#[test]
fn pushes_with_lookups_between_them_or_with_a_new_handle_for_each_take_linear_time() -> Result<()> {
    let _cap = crate::common::cpu::CpuCap::start();
    const LEN: usize = 100_000;
    let (mut object, mut array) = (json!({})?, doc("[0]"));
    let mut root = object.root_mut();
    for n in 1..=LEN {
        root.get_or_insert(n.to_string(), n)?;
        array.root_mut().push(n)?;
    }
    assert!(object.root().len() == LEN && array.at(LEN) == LEN);
    Ok(())
}

#[test]
fn a_handle_sees_what_was_pushed_through_another_to_the_same_container() -> Result<()> {
    for mut doc in [json!([])?, doc("[]")] {
        let mut root = doc.root_mut();
        root.push(1)?;
        root.pointer_mut("")?.push(2)?;
        root.push(3)?;
        assert!(doc.root().elements().map(|value| value.as_u64()).eq([1, 2, 3].map(Some)));
    }
    for mut doc in [json!({})?, doc("{}")] {
        let mut root = doc.root_mut();
        root.insert("a", 1)?;
        root.pointer_mut("")?.insert("b", 2)?;
        root.insert("c", 3)?;
        root.set_pointer("/d", 4)?;
        root.insert("e", 5)?;
        assert!(doc.root().members().map(|member| member.0).eq(["a", "b", "c", "d", "e"]));
    }
    Ok(())
}
