//! An edit that fails names its cause, and changes nothing.

use std::ops::Range;

use bumpjson::build::{Array, CopyOf, Raw, Reference};
use bumpjson::{Document, ErrorKind, NodeId, Result, Value, json};

use crate::{apply, doc, id, refusal};

const TEXT: &str = r#"{"list": [1, [2], "\n"], "map": {"a": 1, "b": {}}}"#;

type State = Vec<(NodeId, Option<Range<usize>>, String)>;

/// The id, span and text of every value, and the span and text of every key.
fn state(value: Value<'_>) -> State {
    let mut all = vec![(value.id(), value.span(), value.to_json())];
    all.extend(value.elements().flat_map(state));
    for (key, member) in value.entries() {
        all.push((member.id(), key.span(), key.as_str().into()));
        all.extend(state(member));
    }
    all
}

#[track_caller]
fn refused(
    doc: &mut Document<'_>,
    edit: impl FnOnce(&mut Document<'_>) -> Result<()>,
) -> ErrorKind {
    let before = state(doc.root());
    let kind = refusal(edit(doc));
    assert_eq!(state(doc.root()), before);
    assert!(before.iter().all(|value| doc.node(value.0).is_ok()));
    kind
}

#[test]
fn an_edit_of_the_wrong_place_is_refused() {
    use ErrorKind::{DuplicateKey, InvalidPointer, NoParent, NotFound, WrongType};
    let doc = &mut doc(TEXT);
    assert_eq!(refused(doc, |doc| doc.root_mut().push(1).map(drop)), WrongType);
    assert_eq!(refused(doc, |doc| doc.root_mut().insert(0, 1).map(drop)), WrongType);
    assert_eq!(refused(doc, |doc| doc.root_mut().remove(0).map(drop)), WrongType);
    assert_eq!(refused(doc, |doc| doc.pointer_mut("/list")?.sort_keys()), WrongType);
    assert_eq!(refused(doc, |doc| doc.pointer_mut("/list/0")?.rename("k")), WrongType);
    assert_eq!(refused(doc, |doc| doc.pointer_mut("/list")?.insert(4, 1).map(drop)), NotFound);
    assert_eq!(refused(doc, |doc| doc.pointer_mut("list")?.delete()), InvalidPointer);
    assert_eq!(refused(doc, |doc| doc.pointer_mut("/map/a")?.rename("b")), DuplicateKey);
    assert_eq!(refused(doc, |doc| doc.root_mut().delete()), NoParent);
    assert_eq!(doc.pointer_mut("/map/c/d").unwrap_err().pointer(), Some("/map/c"));
}

#[test]
fn a_bad_id_is_refused() -> Result<()> {
    use ErrorKind::{AlreadyAttached, Cycle, ForeignId, Removed};
    let (other, doc) = (doc(TEXT), &mut doc(TEXT));
    let (root, list) = (doc.root().id(), id(doc, "/list"));
    let (free, gone) = (doc.create([[0]])?.id(), doc.create(0)?.id());
    doc.node_mut(gone)?.delete()?;
    let foreign = id(&other, "/list");
    for (bad, kind) in
        [(root, AlreadyAttached), (list, AlreadyAttached), (gone, Removed), (foreign, ForeignId)]
    {
        assert_eq!(refused(doc, |doc| doc.pointer_mut("/map/a")?.set([free, bad])), kind);
    }
    assert_eq!(refused(doc, |doc| doc.root_mut().set([free, free])), AlreadyAttached);
    assert_eq!(refused(doc, |doc| doc.root_mut().set(CopyOf(gone))), Removed);
    assert_eq!(refused(doc, |doc| doc.root_mut().set(Reference(foreign))), ForeignId);
    assert_eq!(refused(doc, |doc| doc.node_mut(free)?.get_mut(0)?.push(free).map(drop)), Cycle);
    assert_eq!(refused(doc, |doc| doc.node_mut(free)?.set(free)), Cycle);
    doc.root_mut().set(free)?;
    assert_eq!(doc.to_string(), "[[0]]");
    Ok(())
}

#[test]
fn a_patch_that_fails_last_undoes_every_kind_of_operation() {
    let patch = r#"[
        {"op": "add", "path": "/list/1", "value": {"x": [1]}},
        {"op": "remove", "path": "/map/a"},
        {"op": "replace", "path": "/list/2", "value": "text"},
        {"op": "copy", "from": "/list", "path": "/map/b/c"},
        {"op": "move", "from": "/list/0", "path": "/map/b"},
        {"op": "move", "from": "/map", "path": ""},
        {"op": "add", "path": "", "value": 0},
        {"op": "test", "path": "", "value": 1}
    ]"#;
    assert_eq!(refused(&mut doc(TEXT), |doc| apply(doc, patch)), ErrorKind::TestFailed);
}

#[test]
fn an_edit_that_meets_the_memory_limit_at_any_point_changes_nothing() {
    let edits: [fn(&mut Document<'_>) -> Result<()>; 5] = [
        |doc| doc.pointer_mut("/list")?.set(Array((0..100).map(|n| [n.to_string()]))),
        |doc| doc.pointer_mut("/map")?.insert("k", Raw(&format!("{:?}", [[0; 9]; 9]))).map(drop),
        |doc| doc.pointer_mut("/map/a")?.rename("long".repeat(500)),
        |doc| doc.apply_merge_patch(json!({"list": null, "map": {"a": Array(0..200)}})?.root()),
        |doc| {
            let copy = r#"{"op":"copy","from":"/list","path":"/list/0"},"#.repeat(5);
            apply(doc, &format!(r#"[{copy}{{"op":"remove","path":"/map"}}]"#))
        },
    ];
    for edit in edits {
        let (mut limited, mut free) = (doc(TEXT), doc(TEXT));
        let before = state(limited.root());
        let mut limit = limited.memory_used();
        limited.set_max_memory(limit);
        assert_eq!(refused(&mut limited, edit), ErrorKind::MemoryLimit);
        while let Err(error) = edit(&mut limited) {
            assert_eq!(error.kind(), ErrorKind::MemoryLimit);
            assert_eq!(state(limited.root()), before);
            assert!(limited.memory_used() <= limit);
            limit += 256;
            limited.set_max_memory(limit);
        }
        edit(&mut free).unwrap();
        assert_eq!(limited.to_string(), free.to_string());
    }
}

#[test]
fn a_compaction_that_fails_keeps_the_ids() {
    let mut doc = doc(TEXT);
    doc.set_max_memory(0);
    assert_eq!(refused(&mut doc, |doc| doc.compact()), ErrorKind::MemoryLimit);
}

#[test]
fn an_iterator_that_panics_leaves_the_document_and_its_detached_nodes_whole() -> Result<()> {
    let mut doc = doc("[]");
    let free = doc.create([1])?.id();
    let items = [free].into_iter().chain(std::iter::from_fn(|| panic!("on purpose")));
    let edit = std::panic::AssertUnwindSafe(|| doc.root_mut().push(Array(items)).map(drop));
    assert!(std::panic::catch_unwind(edit).is_err());
    doc.root_mut().push(free)?;
    assert_eq!(doc.to_string(), "[[1]]");
    Ok(())
}

/// The longest string that can be pushed to `/list`, to within a few bytes.
fn longest_push<'a>(fresh: impl Fn() -> Document<'a>) -> usize {
    let fits = |len: &usize| fresh().pointer_mut("/list").unwrap().push("x".repeat(*len)).is_ok();
    let lens = Vec::from_iter((0..200_000).step_by(16));
    lens[lens.partition_point(fits) - 1]
}

#[test]
fn after_a_failed_edit_a_document_has_all_the_room_that_it_had() {
    let edits: [fn(&mut Document<'_>) -> Result<()>; 7] = [
        |doc| doc.pointer_mut("/list")?.push(Array(0..100_000)).map(drop),
        |doc| doc.pointer_mut("/list")?.push(Array((0..9999).map(|_| "x".repeat(40)))).map(drop),
        |doc| {
            doc.pointer_mut("/list")?
                .push(Array((0..999).map(f64::from).chain([f64::NAN])))
                .map(drop)
        },
        |doc| doc.pointer_mut("/map")?.push_member("k".repeat(200_000), "v".repeat(9999)).map(drop),
        |doc| doc.reserve(500, 1 << 20),
        |doc| doc.pointer_mut("/map")?.extend((0..9999).map(|n| (n.to_string(), n))),
        |doc| {
            let add = |n| {
                format!(
                    r#"{{"op":"add","path":"/map/{n}","value":0}},{{"op":"add","path":"/list/{}","value":0}},"#,
                    n / 2
                )
            };
            apply(doc, &format!("[{}0]", String::from_iter((0..300).map(add))))
        },
    ];
    for budget in [30_000, 70_000, 150_000] {
        let fresh = || {
            let mut doc = doc(TEXT);
            doc.reserve(0, 0).unwrap();
            doc.set_max_memory(budget);
            doc
        };
        let longest = "x".repeat(longest_push(fresh));
        for (case, edit) in edits.iter().enumerate() {
            let mut doc = fresh();
            let held = doc.memory_used();
            refused(&mut doc, edit);
            assert_eq!(doc.memory_used(), held, "{budget}: {case}");
            doc.pointer_mut("/list").unwrap().push(&longest).unwrap();
        }
    }
}

#[test]
fn an_index_that_a_failed_patch_built_gives_way_to_a_later_edit() {
    let members = Vec::from_iter((0..500).map(|n| format!(r#""{n}":0"#))).join(",");
    let fresh = || {
        let mut doc = doc(&format!(r#"{{"list":[],{members}}}"#));
        doc.reserve(0, 0).unwrap();
        doc.set_max_memory(150_000);
        doc
    };
    let (longest, mut doc) = ("x".repeat(longest_push(fresh)), fresh());
    let held = doc.memory_used();
    let tests = r#"{"op":"test","path":"/499","value":0},"#.repeat(20);
    assert_eq!(refusal(apply(&mut doc, &format!("[{tests}0]"))), ErrorKind::InvalidPatch);
    assert!(doc.memory_used() > held, "no index was built");
    doc.pointer_mut("/list").unwrap().push(&longest).unwrap();
    assert!((0..500).all(|n| doc.root().get(n.to_string()).is_some()));
}

#[test]
fn compaction_and_cloning_never_grow_a_document() {
    for len in (0..3000).step_by(97) {
        let text = format!(r#"["{}\n"{}]"#, "x".repeat(7 * len), ",0".repeat(len));
        for edited in [false, true] {
            let mut doc = doc(&text);
            if edited {
                let string = id(&doc, "/0");
                doc.root_mut().insert(0, CopyOf(string)).unwrap();
            }
            let (held, printed, clone) = (doc.memory_used(), doc.to_string(), doc.clone());
            doc.set_max_memory(held);
            doc.compact().unwrap();
            assert!(
                [doc, clone]
                    .iter()
                    .all(|doc| doc.memory_used() <= held && doc.to_string() == printed)
            );
        }
    }
}
