//! Loops that take a moment if they are near-linear, and meet their CPU cap if they are quadratic.

use bumpjson::build::{Array, EmptyArray, EmptyObject, Object};
use bumpjson::{Document, ErrorKind, NodeId, Value, json};

use crate::common::cpu::CpuCap;
use crate::{apply, doc, refusal, shuffled};

const N: usize = 200_000;

fn key(n: usize) -> String {
    format!("k{n}")
}

fn number(value: Option<Value<'_>>) -> usize {
    value.unwrap().as_u64().unwrap() as usize
}

fn array(items: impl IntoIterator<Item = usize>) -> Document<'static> {
    doc(&Document::new(Array(items)).unwrap().to_string())
}

fn object(items: impl IntoIterator<Item = usize>) -> Document<'static> {
    doc(&Document::new(Object(items.into_iter().map(|n| (key(n), n)))).unwrap().to_string())
}

fn ids(doc: &Document<'_>) -> Vec<NodeId> {
    doc.root()
        .elements()
        .chain(doc.root().members().map(|member| member.1))
        .map(Value::id)
        .collect()
}

#[test]
fn parsed_containers_are_read_in_any_order() {
    let _cap = CpuCap::start();
    let (array, object) = (array(0..N), object(0..N));
    for n in shuffled(0..N, 1) {
        assert_eq!((number(array.root().get(n)), number(object.root().get(key(n)))), (n, n));
    }
}

#[test]
fn containers_are_read_while_they_grow() {
    let _cap = CpuCap::start();
    let mut doc = json!([[], {}]).unwrap();
    for n in 0..N {
        doc.pointer_mut("/0").unwrap().push(n).unwrap();
        doc.pointer_mut("/1").unwrap().insert(key(n), n).unwrap();
        let (array, object) = (doc.root().get(0).unwrap(), doc.root().get(1).unwrap());
        assert_eq!((array.len(), object.len()), (n + 1, n + 1));
        assert_eq!((number(array.get(n / 2)), number(object.get(key(n / 2)))), (n / 2, n / 2));
    }
}

#[test]
fn elements_are_inserted_and_removed_in_the_middle() {
    let _cap = CpuCap::start();
    let mut doc = array(0..N);
    for n in 0..N {
        doc.root_mut().insert(2 * n, n).unwrap();
    }
    for n in (0..N).rev() {
        assert_eq!(doc.root_mut().remove(2 * n + 1), Ok(true));
    }
    assert!(doc == array(0..N));
}

#[test]
fn a_queue_is_read_in_the_middle() {
    let _cap = CpuCap::start();
    let mut doc = array(0..N);
    for n in 0..N {
        assert_eq!(number(doc.root().get(N / 2)), n + N / 2);
        doc.root_mut().remove(0).unwrap();
        doc.root_mut().push(N + n).unwrap();
    }
}

#[test]
fn known_nodes_are_detached_in_any_order() {
    let _cap = CpuCap::start();
    for mut doc in [array(0..N), object(0..N)] {
        for id in shuffled(ids(&doc), 2) {
            doc.node_mut(id).unwrap().detach().unwrap();
        }
        assert!(doc.root().is_empty());
    }
}

#[test]
fn known_elements_are_moved_between_lookups() {
    let _cap = CpuCap::start();
    let mut doc = array(0..N);
    let order = shuffled(ids(&doc), 3);
    for (n, &id) in order.iter().enumerate() {
        doc.node_mut(id).unwrap().detach().unwrap();
        doc.root_mut().push(id).unwrap();
        if n % 3 == 2 {
            assert_eq!(doc.root().get(N - 1 - n / 2).unwrap().id(), order[n - n / 2]);
        }
    }
}

#[test]
fn members_are_renamed_replaced_and_removed_in_any_order() {
    let _cap = CpuCap::start();
    let (mut doc, order) = (object(0..N), shuffled(0..N, 4));
    for &n in &order {
        doc.root_mut().get_mut(key(n)).unwrap().rename(key(N + n)).unwrap();
        doc.root_mut().insert(key(N + n), N + n).unwrap();
    }
    assert!(doc.to_string() == object(N..2 * N).to_string());
    assert!(order.iter().all(|n| doc.root_mut().remove(key(N + n)) == Ok(true)));
}

#[test]
fn equal_keys_are_removed_from_behind_many_others() {
    let _cap = CpuCap::start();
    let mut doc = object(0..N);
    for n in 0..N {
        doc.root_mut().push_member("twin", n).unwrap();
    }
    for n in 0..N {
        assert_eq!(number(doc.root().get("twin")), n);
        doc.root_mut().remove("twin").unwrap();
    }
}

#[test]
fn an_indexed_array_is_filtered() {
    let _cap = CpuCap::start();
    let mut doc = array(0..3 * N);
    assert!((0..3 * N).all(|n| number(doc.root().get(n)) == n));
    doc.root_mut().retain_elements(|value| number(Some(value)).is_multiple_of(3)).unwrap();
    assert!((0..N).all(|n| number(doc.root().get(n)) == 3 * n));
}

#[test]
fn objects_in_opposite_order_are_compared_and_sorted() {
    let _cap = CpuCap::start();
    let (mut forward, mut backward) = (object(0..100_000), object((0..100_000).rev()));
    assert!(forward == backward && forward.root().eq_ignore_case(backward.root()));
    assert!(forward != object((1..=100_000).rev()));
    forward.root_mut().sort_keys().unwrap();
    backward.root_mut().sort_all_objects().unwrap();
    assert!(forward.root().members().map(|member| member.0).is_sorted());
    assert!(forward.to_string() == backward.to_string());
}

#[test]
fn every_child_of_a_parsed_container_gives_its_path() {
    let _cap = CpuCap::start();
    let (array, object) = (array(0..N), object(0..N));
    for (n, (element, member)) in array.root().elements().zip(object.root().members()).enumerate() {
        assert_eq!(element.to_pointer(), Some(format!("/{n}")));
        assert_eq!(member.1.to_pointer(), Some(format!("/k{n}")));
    }
}

#[test]
fn containers_that_differ_throughout_are_diffed_and_patched() {
    let _cap = CpuCap::start();
    let n = N / 4;
    let pairs = [
        (array(0..n), array(shuffled(0..n, 5))),
        (array((0..n).map(|n| n % 2)), array((0..n).map(|n| n % 3 / 2))),
        (object(0..n), object((n / 2..n + n / 2).rev())),
    ];
    for (mut old, new) in pairs {
        let mut merged = old.clone();
        merged.apply_merge_patch(old.root().merge_diff(new.root()).unwrap().root()).unwrap();
        old.apply_patch(old.root().diff(new.root()).unwrap().root()).unwrap();
        assert!(old == new && merged == new);
    }
}

#[test]
fn each_small_part_of_a_large_edited_document_is_diffed() {
    let _cap = CpuCap::start();
    let mut doc = Document::new(Array((0..N / 2).map(|_| EmptyObject))).unwrap();
    doc.create(Array(0..4 * N)).unwrap();
    for id in ids(&doc) {
        doc.node_mut(id).unwrap().insert("tags", EmptyArray).unwrap();
    }
    let first = doc.root().get(0).unwrap();
    assert!(doc.root().elements().all(|row| first.diff(row).unwrap().root().is_empty()));
}

#[test]
fn many_patches_are_rolled_back_in_large_containers() {
    let _cap = CpuCap::start();
    let mut target = json!({"array": array(0..N), "object": object(0..N)}).unwrap();
    for n in N / 2..N / 2 + N / 5 {
        let patch = format!(
            r#"[{{"op":"move","from":"/object/k{n}","path":"/object/new"}},
                {{"op":"move","from":"/array/{n}","path":"/array/{}"}},
                {{"op":"test","path":"/object/new","value":null}}]"#,
            n / 2
        );
        assert_eq!(refusal(apply(&mut target, &patch)), ErrorKind::TestFailed);
    }
    assert!(target == json!({"array": array(0..N), "object": object(0..N)}).unwrap());
}
