//! One subtree shown in several places.

use bumpjson::build::{CopyOf, Reference};
use bumpjson::{Document, ErrorKind, Result, ValueMut};

use crate::{apply, doc, id, refusal};

/// `{"a": target, "b": a reference to it}`.
fn shared(target: &str) -> Document<'static> {
    let mut doc = doc(&format!(r#"{{"a":{target}}}"#));
    let target = id(&doc, "/a");
    doc.root_mut().insert("b", Reference(target)).unwrap();
    doc
}

#[test]
fn a_reference_reads_like_its_target() {
    for text in ["null", "true", "-7", "1.50", r#""s""#, r#""\n""#, "[1,[]]", r#"{"k":1}"#] {
        let doc = shared(text);
        let [a, b] = ["a", "b"].map(|key| doc.root().get(key).unwrap());
        assert_eq!((b.to_json().as_str(), b.source()), (text, Some(text)));
        assert_eq!((a.kind(), a.len(), a.as_bool()), (b.kind(), b.len(), b.as_bool()));
        assert_eq!((a.as_str(), a.as_i64(), a.as_f64()), (b.as_str(), b.as_i64(), b.as_f64()));
        assert_eq!((a, a.get(0), a.get("k")), (b, b.get(0), b.get("k")));
        assert_eq!(b.to_pointer().as_deref(), Some("/b"));
    }
}

#[test]
fn edits_show_in_both_places_even_after_compaction() -> Result<()> {
    let mut doc = shared("[1]");
    doc.pointer_mut("/b")?.push(2)?;
    doc.compact()?;
    doc.pointer_mut("/a")?.push(3)?;
    assert_eq!(doc.to_string(), r#"{"a":[1,2,3],"b":[1,2,3]}"#);
    doc.pointer_mut("/a")?.set("new")?;
    assert_eq!(doc.to_string(), r#"{"a":"new","b":"new"}"#);
    doc.pointer_mut("/b")?.set(0)?;
    assert_eq!(doc.to_string(), r#"{"a":"new","b":0}"#);
    Ok(())
}

#[test]
fn a_removed_target_is_still_shown_but_cannot_be_edited() -> Result<()> {
    let mut doc = shared(r#"{"k":["v"]}"#);
    doc.root_mut().remove("a")?;
    for mut doc in [doc.clone(), doc] {
        assert_eq!(refusal(doc.pointer_mut("/b")?.insert("x", 1)), ErrorKind::Removed);
        assert_eq!(refusal(doc.pointer_mut("/b/k/0")?.set(1)), ErrorKind::Removed);
        let patch = r#"[{"op":"remove","path":"/b/k"}]"#;
        assert_eq!(refusal(apply(&mut doc, patch)), ErrorKind::Removed);
        assert_eq!(doc.to_string(), r#"{"b":{"k":["v"]}}"#);
    }
    Ok(())
}

#[test]
fn a_copy_of_a_reference_is_independent() -> Result<()> {
    let mut doc = shared("[1]");
    let reference = id(&doc, "/b");
    doc.node_mut(reference)?.set(CopyOf(reference))?;
    doc.pointer_mut("/b")?.push(2)?;
    assert_eq!(doc.to_string(), r#"{"a":[1],"b":[1,2]}"#);
    Ok(())
}

#[test]
fn no_edit_makes_a_cycle_of_references() -> Result<()> {
    use ErrorKind::{Cycle, NestedReference};
    let mut doc = shared("[[]]");
    let (root, a, b) = (doc.root().id(), id(&doc, "/a"), id(&doc, "/b"));
    for target in [root, a, b] {
        assert_eq!(refusal(doc.pointer_mut("/b/0")?.push(Reference(target))), Cycle);
    }
    let holder = doc.create([Reference(a)])?.id();
    assert_eq!(refusal(doc.node_mut(a)?.push(holder)), NestedReference);
    assert_eq!(refusal(doc.node_mut(a)?.set(Reference(holder))), NestedReference);
    let moves = |from, path| format!(r#"[{{"op":"move","from":"{from}","path":"{path}"}}]"#);
    assert_eq!(refusal(apply(&mut doc, &moves("/a", "/b/0"))), Cycle);
    assert_eq!(refusal(apply(&mut doc, &moves("/b", "/a/0"))), NestedReference);
    assert_eq!(doc.to_string(), r#"{"a":[[]],"b":[[]]}"#);
    Ok(())
}

#[test]
fn references_that_double_a_document_meet_the_limit() -> Result<()> {
    let mut doc = doc("[0]");
    let mut last = id(&doc, "/0");
    let error = (0..30).try_for_each(|_| {
        last = doc.root_mut().push([Reference(last); 2])?.id();
        Ok(())
    });
    assert_eq!(refusal(error), ErrorKind::ExpansionLimit);
    assert!(doc.root().len() > 20 && doc.memory_used() < 16 << 10);
    Ok(())
}

#[test]
fn removing_a_reference_makes_room_under_the_limit() -> Result<()> {
    let mut doc = Document::new(["x".repeat(1 << 20)])?;
    let target = id(&doc, "/0");
    let added = (0..300).take_while(|_| doc.root_mut().push(Reference(target)).is_ok()).count();
    assert_eq!(added, 255);
    doc.compact()?;
    let target = id(&doc, "/0");
    doc.root_mut().remove(1)?;
    assert_eq!(refusal(doc.root_mut().push([Reference(target); 2])), ErrorKind::ExpansionLimit);
    assert!(doc.root_mut().push(Reference(target)).is_ok());
    Ok(())
}

#[test]
fn a_pass_ends_with_an_error_if_its_next_value_is_taken_away() {
    for text in ["[0,1,2]", "[0,[[1],3],2]"] {
        for deep in [false, true] {
            let mut doc = doc(text);
            let mut root = Some(Reference(doc.root().id()));
            let change = |mut value: ValueMut<'_, '_>| {
                let Some(root) = root.take() else { return Ok(()) };
                value.pointer_mut("")?.detach()?;
                value.set(root)?;
                value.remove(0).map(drop)
            };
            let result = match deep {
                true => doc.root_mut().for_each_descendant(change),
                false => doc.root_mut().for_each_child(change),
            };
            assert_eq!((refusal(result), doc.to_json().as_str()), (ErrorKind::Removed, "[2]"));
        }
    }
}

#[test]
fn a_pass_over_children_ends_if_the_next_is_moved_out_or_the_container_is_deleted() {
    type Act = fn(&mut ValueMut<'_, '_>) -> Result<()>;
    fn move_out(root: &mut ValueMut<'_, '_>, pointer: &str) -> Result<()> {
        let moved = root.pointer_mut(pointer)?.detach()?;
        root.get_mut("other")?.insert(0, moved).map(drop)
    }
    let cases: [(&str, Act, &str); 3] = [
        ("[1,2]", |root| move_out(root, "/top/0"), r#"{"other":[2,3],"top":[]}"#),
        ("[1,[2]]", |root| move_out(root, "/top/0"), r#"{"other":[[2],3],"top":[]}"#),
        ("[1,2]", |root| root.remove("top").map(drop), r#"{"other":[3]}"#),
    ];
    for (top, act, expected) in cases {
        let mut doc = doc(&format!(r#"{{"other":[3],"top":{top}}}"#));
        let (root, mut calls) = (doc.root().id(), 0);
        let change = |mut value: ValueMut<'_, '_>| {
            calls += 1;
            value.pointer_mut("")?.detach()?;
            value.set(Reference(root))?;
            act(&mut value)?;
            value.delete()
        };
        let result = doc.pointer_mut("/top").unwrap().for_each_child(change);
        assert_eq!((refusal(result), calls), (ErrorKind::Removed, 1));
        assert_eq!(doc.to_json(), expected);
    }
}

#[test]
fn a_deep_pass_visits_the_rest_of_a_deleted_container_but_cannot_edit_it() -> Result<()> {
    let mut doc = doc(r#"{"top":[0,1,[2]]}"#);
    let (mut root, mut refused) = (Some(Reference(doc.root().id())), Vec::new());
    doc.pointer_mut("/top")?.for_each_descendant(|mut value| {
        let Some(root) = root.take() else {
            refused.push((value.as_value().to_string(), refusal(value.set(9))));
            return Ok(());
        };
        value.pointer_mut("")?.detach()?;
        value.set(root)?;
        value.remove("top").map(drop)
    })?;
    assert_eq!(refused, ["1", "2", "[2]"].map(|text| (text.into(), ErrorKind::Removed)));
    assert_eq!(doc.to_json(), "{}");
    Ok(())
}
