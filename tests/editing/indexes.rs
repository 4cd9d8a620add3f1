//! Long runs of edits to one large container, beside a `Vec`. The mix of edits and the rate of
//! lookups change from phase to phase, so that indexes are built, split, filled up and dropped.

use bumpjson::build::{Array, Object};
use bumpjson::{Document, NodeId, Value};

use crate::common::generate::Rng;
use crate::{apply, doc};

const FAILS: &str = r#"{"op":"test","path":"","value":0}"#;

#[test]
fn positions_stay_right_through_edits_of_a_large_array() {
    let mut rng = Rng::new(1);
    let mut doc = doc(&Document::new(Array(0..200)).unwrap().to_string());
    let mut model: Vec<NodeId> = doc.root().elements().map(Value::id).collect();
    for _ in 0..150 {
        let (edits, rarity) = ([(); 3].map(|()| rng.below(8)), [1, 3, 30, 2000][rng.below(4)]);
        for _ in 0..rng.below(1200) {
            let (len, at, to) = (model.len(), rng.below(model.len()), rng.below(model.len()));
            match edits[rng.below(3)] {
                _ if len < 2 => model.push(doc.root_mut().push(0).unwrap().id()),
                0 if len < 3000 => model.push(doc.root_mut().push(0).unwrap().id()),
                1 if len < 3000 => model.insert(at, doc.root_mut().insert(at, 0).unwrap().id()),
                2 if len < 3000 => model.insert(1, doc.root_mut().insert(1, 0).unwrap().id()),
                3 => {
                    let id = doc.node_mut(model.remove(at)).unwrap().detach().unwrap();
                    model.push(doc.root_mut().push(id).unwrap().id());
                }
                4 => {
                    let new = doc.create(0).unwrap().id();
                    doc.node_mut(std::mem::replace(&mut model[at], new)).unwrap().set(new).unwrap();
                }
                5 => {
                    let patch = format!(
                        r#"[{{"op":"move","from":"/{at}","path":"/{to}"}},
                            {{"op":"add","path":"/{at}","value":0}}, {FAILS}]"#
                    );
                    assert_eq!(apply(&mut doc, &patch).unwrap_err().operation(), Some(2));
                }
                6 => doc.node_mut(model.remove(0)).unwrap().delete().unwrap(),
                _ => doc.node_mut(model.remove(at)).unwrap().delete().unwrap(),
            }
            if rng.below(rarity) == 0 {
                let at = rng.below(model.len());
                assert_eq!(doc.root().get(at).unwrap().id(), model[at]);
                assert_eq!(doc.node(model[at]).unwrap().to_pointer(), Some(format!("/{at}")));
            }
        }
        assert!(doc.root().elements().map(Value::id).eq(model.iter().copied()));
        assert!((0..model.len()).all(|at| doc.root().get(at).unwrap().id() == model[at]));
    }
}

#[test]
fn the_first_of_equal_keys_is_found_through_edits_of_a_large_object() {
    const KEYS: usize = 150;
    let mut rng = Rng::new(2);
    let members = Object((0..200).map(|n| ((n % KEYS).to_string(), n)));
    let mut doc = doc(&Document::new(members).unwrap().to_string());
    let members = |doc: &Document<'_>| -> Vec<(usize, NodeId)> {
        doc.root().members().map(|(key, value)| (key.parse().unwrap(), value.id())).collect()
    };
    let mut model = members(&doc);
    for _ in 0..200 {
        let edits = [(); 3].map(|()| rng.below(6));
        for _ in 0..rng.below(400) {
            let (key, other, at) = (rng.below(KEYS), rng.below(KEYS), rng.below(model.len()));
            let (name, first) = (key.to_string(), model.iter().position(|member| member.0 == key));
            assert_eq!(doc.root().get(&name).map(Value::id), first.map(|at| model[at].1));
            match if model.len() < 30 { 0 } else { edits[rng.below(3)] } {
                0 | 1 if model.len() < 400 => {
                    model.push((key, doc.root_mut().push_member(name, 0).unwrap().id()));
                }
                2 => {
                    assert_eq!(doc.root_mut().remove(name), Ok(first.is_some()));
                    first.map(|at| model.remove(at));
                }
                3 => {
                    let free = first.is_none() || model[at].0 == key;
                    assert_eq!(doc.node_mut(model[at].1).unwrap().rename(name).is_ok(), free);
                    model[at].0 = if free { key } else { model[at].0 };
                }
                4 => {
                    let operation = |_| {
                        let (name, key) = (["add", "remove"][rng.below(2)], rng.below(3));
                        let key = [model[at].0, other, KEYS][key];
                        format!(r#"{{"op":"{name}","path":"/{key}","value":0}},"#)
                    };
                    let operations: String = (0..6).map(operation).collect();
                    assert!(apply(&mut doc, &format!("[{operations}{FAILS}]")).is_err());
                    assert_eq!(doc.root().get(KEYS.to_string()), None);
                }
                _ => doc.node_mut(model.remove(at).1).unwrap().delete().unwrap(),
            }
        }
        assert_eq!(members(&doc), model);
        if rng.below(10) == 0 {
            doc.root_mut().sort_keys().unwrap();
            model.sort_by_key(|member| member.0.to_string());
        }
    }
}

/// An object whose keys are short, empty, escaped, repeated, or alike in their length and at both ends.
fn mid_sized_object(members: usize) -> String {
    let key = |n: usize| match n % 8 {
        0 => "ab"[..n % 3].into(),
        1 => format!("\\u006b{}", n - 7 * (n % 5).min(n / 7)),
        2 => format!("k{}", n / 2),
        _ => format!("same{:03}ends", n % 100),
    };
    let members = Vec::from_iter((0..members).map(|n| format!(r#""{}":[{n}]"#, key(n))));
    format!(r#"{{{},"last":0}}"#, members.join(","))
}

/// Often enough to pay for an index.
fn check_each_key(object: Value<'_>) {
    for key in object.keys().chain(["", "none", "same999ends", "last"]).cycle().take(600) {
        let first = object.members().find(|member| member.0 == key).map(|member| member.1.id());
        assert_eq!(object.get(key).map(Value::id), first, "{key}");
    }
}

#[test]
fn a_mid_sized_object_gets_an_index_only_from_many_lookups() {
    for members in [39, 63, 64, 127, 128] {
        let doc = doc(&mid_sized_object(members));
        let before = doc.memory_used();
        assert!((0..7).all(|_| doc.get("none").is_none()));
        assert_eq!(doc.memory_used(), before, "{members}");
        assert!((0..40).all(|_| doc.get("none").is_none()));
        assert!(doc.memory_used() > before, "{members}");
        check_each_key(doc.root());
    }
}

#[test]
fn the_index_of_a_mid_sized_object_outlives_no_edit_of_its_members() {
    let edits: [fn(&mut Document<'_>); 9] = [
        |doc| assert!(doc.root_mut().push_member("none", 1).is_ok()),
        |doc| assert!(doc.root_mut().remove("").unwrap()),
        |doc| assert!(doc.root_mut().remove("last").unwrap()),
        |doc| doc.pointer_mut("/last").unwrap().rename("none").unwrap(),
        |doc| doc.pointer_mut("/last").unwrap().set(1).unwrap(),
        |doc| {
            let new = doc.create([1]).unwrap().id();
            doc.pointer_mut("/last").unwrap().set(new).unwrap();
        },
        |doc| doc.root_mut().set(Object((0..70).map(|n| (n.to_string(), n)))).unwrap(),
        |doc| doc.root_mut().sort_keys().unwrap(),
        |doc| assert!(apply(doc, &format!(r#"[{{"op":"remove","path":"/"}},{FAILS}]"#)).is_err()),
    ];
    for (edit, members) in edits.iter().flat_map(|edit| [(edit, 63), (edit, 127)]) {
        let mut doc = doc(&mid_sized_object(members));
        assert!((0..40).all(|_| doc.get("none").is_none()));
        edit(&mut doc);
        check_each_key(doc.root());
        let last = doc.root().members().last().unwrap();
        assert_eq!(last.1.to_pointer(), Some(format!("/{}", last.0)));
    }
}

#[test]
fn threads_that_race_to_build_indexes_all_read_the_right_values() {
    let rows = Array((0..40).map(|_| Object((0..100).map(|n| (n.to_string(), Array(n..n + 40))))));
    let doc = Document::new(rows).unwrap();
    let read = || {
        for (row, n) in (0..40).flat_map(|row| (0..100).map(move |n| (row, n))) {
            for at in 30..40 {
                assert_eq!(doc.root().require(&format!("/{row}/{n}/{at}")), Ok(n + at));
            }
        }
    };
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(read))));
}

#[test]
fn lookups_and_edits_go_on_without_memory_for_an_index() {
    for indexed in [false, true] {
        let mut doc = Document::new(Array(0..1000)).unwrap();
        let ids: Vec<_> = doc.root().elements().map(Value::id).collect();
        assert!(!indexed || (0..1000).all(|at| doc.root().get(at).is_some()));
        let held = doc.memory_used();
        doc.set_max_memory(held);
        doc.node_mut(ids[500]).unwrap().delete().unwrap();
        for at in 0..999 {
            assert_eq!(doc.root().get(at).unwrap().id(), ids[at + usize::from(at >= 500)]);
        }
        assert_eq!(doc.memory_used(), held);
    }
}

#[test]
fn indexes_stay_right_through_long_patches_that_fail_or_have_no_room() {
    let mut rng = Rng::new(3);
    let members = Object((0..300).map(|n| ((n % 200).to_string(), n)));
    let text = bumpjson::json!([Array(0..300), members]).unwrap().to_string();
    let (mut doc, original) = (doc(&text), doc(&text));
    for round in 0..120 {
        let operations: String = (0..[2, 20, 200][rng.below(3)])
            .map(|n| match rng.below(3) {
                0 => format!(r#"{{"op":"remove","path":"/1/{}"}},"#, (n + round) % 200),
                1 => format!(r#"{{"op":"add","path":"/1/new{}","value":0}},"#, rng.below(500)),
                _ => format!(
                    r#"{{"op":"move","from":"/0/{}","path":"/0/{}"}},"#,
                    rng.below(300),
                    rng.below(300)
                ),
            })
            .collect();
        doc.set_max_memory([usize::MAX, doc.memory_used(), doc.memory_used() + 9000][rng.below(3)]);
        assert!(apply(&mut doc, &format!("[{operations}{FAILS}]")).is_err());
        for _ in 0..[1, 50][rng.below(2)] {
            let path = [format!("/0/{}", rng.below(300)), format!("/1/{}", rng.below(200))];
            assert!(
                path.iter().all(|path| doc.root().pointer(path) == original.root().pointer(path))
            );
        }
        if rng.below(10) == 0 {
            doc.set_max_memory(usize::MAX);
            doc.compact().unwrap();
        }
    }
    assert_eq!(doc.to_string(), text);
}

#[test]
fn threads_that_share_a_reordered_array_all_find_the_right_positions() {
    let mut doc = Document::new(Array(0..2000)).unwrap();
    let ids = crate::shuffled(doc.root().elements().map(Value::id), 4);
    for &id in &ids {
        doc.node_mut(id).unwrap().detach().unwrap();
        doc.root_mut().push(id).unwrap();
    }
    let read = || {
        for (at, &id) in ids.iter().enumerate() {
            assert_eq!(doc.node(id).unwrap().to_pointer(), Some(format!("/{at}")));
        }
    };
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(read))));
}
