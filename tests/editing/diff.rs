//! Finding patches: they must lead to the new value, and be small.

use bumpjson::build::{Array, Reference};
use bumpjson::{Document, ErrorKind};
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use crate::common::generate::Rng;
use crate::common::{any_json, seeded};
use crate::{doc, id, refusal};

/// Checks the patch from `old` to `new`, by way of its text, and returns its length.
#[track_caller]
fn operations(old: &str, new: &str) -> usize {
    let (mut old, new) = (doc(old), doc(new));
    let patch = doc(&old.root().diff(new.root()).unwrap().to_string());
    assert_eq!(patch.root().is_empty(), old == new);
    old.apply_patch(patch.root()).unwrap();
    assert_eq!(old, new, "{patch}");
    patch.root().len()
}

fn array_operations(old: &[usize], new: &[usize]) -> usize {
    operations(&format!("{old:?}"), &format!("{new:?}"))
}

/// Whether a merge would have to set a member to null.
fn needs_null(old: Option<&Json>, new: &Json) -> bool {
    new.as_object().into_iter().flatten().any(|(key, value)| {
        let before = old.and_then(|old| old.get(key));
        if value.is_null() { before != Some(value) } else { needs_null(before, value) }
    })
}

#[track_caller]
fn check_merge(old: &Json, new: &Json) {
    let (mut merged, goal) = (doc(&old.to_string()), doc(&new.to_string()));
    let patch = merged.root().merge_diff(goal.root());
    if needs_null(Some(old), new) {
        assert_eq!(refusal(patch), ErrorKind::NotMergeable);
    } else {
        merged.apply_merge_patch(patch.unwrap().root()).unwrap();
        assert_eq!(merged, goal);
    }
}

/// Adds, removes or replaces one value.
fn mutate(value: &mut Json, rng: &mut Rng) {
    let new = [json!(null), json!("new"), json!({"k": [1]})][rng.below(3)].clone();
    match (value, rng.below(6)) {
        (Json::Array(items), 0) => items.insert(rng.below(items.len() + 1), new),
        (Json::Object(members), 0) => drop(members.insert("new/~".into(), new)),
        (Json::Array(items), choice) if !items.is_empty() => match rng.below(items.len()) {
            at if choice == 1 => drop(items.remove(at)),
            at => mutate(&mut items[at], rng),
        },
        (Json::Object(members), choice) if !members.is_empty() => {
            match members.keys().nth(rng.below(members.len())).unwrap().clone() {
                key if choice == 1 => drop(members.remove(&key)),
                key => mutate(&mut members[&key], rng),
            }
        }
        (value, _) => *value = new,
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn patches_lead_from_any_value_to_any_other(old in any_json(), new in any_json()) {
        operations(&old.to_string(), &new.to_string());
        check_merge(&old, &new);
    }

    #[test]
    fn one_change_is_one_operation_and_a_few_round_trip(old in any_json(), seed: u64) {
        let (mut new, mut rng) = (old.clone(), Rng::new(seed));
        for changes in 1..=4 {
            mutate(&mut new, &mut rng);
            let count = operations(&old.to_string(), &new.to_string());
            prop_assert!(changes > 1 || count <= 1, "{count} operations from {old} to {new}");
            check_merge(&old, &new);
        }
    }
}

#[test]
fn an_element_inserted_at_the_front_of_a_long_array_is_one_operation() {
    let [old, new] = [1, 0].map(|first| Document::new(Array(first..100_000)).unwrap());
    let patch = old.root().diff(new.root()).unwrap();
    assert_eq!(patch.to_string(), r#"[{"op":"add","path":"/0","value":0}]"#);
}

#[test]
fn scattered_insertions_and_removals_cost_one_operation_each() {
    let mut rng = Rng::new(1);
    for round in 0..1500 {
        // Few distinct values give the alignment many wrong matches to choose from.
        let values = [2, 5, 1000][round % 3];
        let (len, changes) = if round < 6 { (20_000, 200) } else { (rng.below(30), rng.below(8)) };
        let old: Vec<_> = (0..len).map(|_| rng.below(values)).collect();
        let mut new = old.clone();
        for _ in 0..changes {
            match rng.below(2 * new.len() + 1) {
                at if at < new.len() => drop(new.remove(at)),
                at => new.insert(at - new.len(), rng.below(values)),
            }
        }
        assert!(array_operations(&old, &new) <= changes, "{old:?} to {new:?}");
    }
}

#[test]
fn a_sliding_window_costs_what_left_and_what_came() {
    for shift in [1, 100, 5000] {
        let [old, new] = [0, shift].map(|first| Vec::from_iter(first..first + 50_000));
        assert_eq!(array_operations(&old, &new), 2 * shift);
    }
}

#[test]
fn spelling_and_member_order_are_not_changes() {
    let (old, new) =
        (r#"{"a":[1.0,"\u0041",-0],"b":{"x":1,"y":2}}"#, r#"{"b":{"y":2,"x":1e0},"a":[1,"A",0]}"#);
    assert_eq!(operations(old, new), 0);
    assert_eq!(doc(old).root().merge_diff(doc(new).root()).unwrap().to_string(), "{}");
    assert_eq!(operations("[9007199254740992]", "[9007199254740993]"), 1);
}

#[test]
fn a_merge_patch_holds_only_what_changed() {
    let old = doc(r#"{"same":{"n":null},"a":{"keep":1,"drop":2,"list":[1]}}"#);
    let new = doc(r#"{"same":{"n":null},"a":{"keep":1,"list":[1,null]}}"#);
    let patch = old.root().merge_diff(new.root()).unwrap();
    assert_eq!(patch.to_string(), r#"{"a":{"drop":null,"list":[1,null]}}"#);
}

#[test]
fn what_a_merge_patch_cannot_express_is_an_error_with_its_path() {
    let cases = [
        (r#"{"a":{"b":1}}"#, r#"{"a":{"b":null}}"#, "/a/b"),
        ("{}", r#"{"a":{"b":null}}"#, "/a/b"),
        (r#"{"a":{"k":1,"k":2}}"#, r#"{"a":{"k":1,"k":3}}"#, "/a"),
        (r#"{"a":{"k":1,"k":2}}"#, r#"{"a":{"k":1}}"#, "/a"),
    ];
    for (old, new, path) in cases {
        let error = doc(old).root().merge_diff(doc(new).root()).unwrap_err();
        assert_eq!((error.kind(), error.pointer()), (ErrorKind::NotMergeable, Some(path)));
        assert_eq!(operations(old, new), 1);
    }
}

#[test]
fn a_diff_sees_through_references() {
    let mut new = doc("[[[1]]]");
    let target = id(&new, "/0");
    new.root_mut().push([Reference(target); 2]).unwrap();
    let patch = doc("[[[1]],[[[1]],[[2]]]]").root().diff(new.root()).unwrap();
    assert_eq!(patch.to_string(), r#"[{"op":"replace","path":"/1/1/0/0","value":1}]"#);
}
