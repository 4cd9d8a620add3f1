//! What the model test leaves out of the verbs that make parents, or change many values at once.

use std::collections::BTreeMap;

use bumpjson::build::{Array, EmptyObject};
use bumpjson::{Document, ErrorKind, Result, json};

use crate::common::on_small_stack;
use crate::{doc, refusal};

#[test]
fn setting_a_pointer_makes_objects_for_the_parents_that_are_missing_or_null() {
    for (before, pointer, after) in [
        ("[1]", "", "0"),
        ("null", "/a/0", r#"{"a":{"0":0}}"#),
        ("{}", "/~0~1//-", r#"{"~/":{"":{"-":0}}}"#),
        (r#"{"a":null,"a":1}"#, "/a/b", r#"{"a":{"b":0},"a":1}"#),
        ("[1,2]", "/1", "[1,0]"),
        ("[1,2]", "/2", "[1,2,0]"),
        ("[[]]", "/0/-/a", r#"[[{"a":0}]]"#),
    ] {
        let mut doc = doc(before);
        assert!(doc.set_pointer(pointer, 0).unwrap().as_value() == 0);
        assert_eq!(doc.to_json(), after);
    }
}

#[test]
fn setting_a_pointer_that_cannot_be_made_names_the_step_and_makes_no_parent() {
    let text = r#"{"n":1,"list":[1]}"#;
    let mut doc = doc(text);
    for (pointer, kind, path) in [
        ("/n/a/b", ErrorKind::WrongType, "/n"),
        ("/list/2/a", ErrorKind::NotFound, "/list/2"),
        ("/a/b~", ErrorKind::InvalidPointer, "/a/b~"),
    ] {
        let error = doc.set_pointer(pointer, 0).unwrap_err();
        assert_eq!((error.kind(), error.pointer()), (kind, Some(path)));
    }
    assert!(doc.set_pointer("/list/01", 0).is_err());
    assert_eq!(refusal(doc.set_pointer("/a/b", f64::NAN)), ErrorKind::NonFinite);
    assert_eq!(doc.root().source(), Some(text));
}

#[test]
fn an_object_is_extended_by_maps_and_by_pairs_whose_first_part_is_a_string() -> Result<()> {
    let mut doc = doc(r#"{"a":0}"#);
    let free = doc.create("key")?.id();
    let mut root = doc.root_mut();
    root.extend(&BTreeMap::from([("b", 1), ("a", 2)]))?;
    root.extend(&[(String::from("c"), [3]), (String::from("c"), [4])])?;
    assert_eq!(refusal(root.extend([1])), ErrorKind::WrongType);
    assert_eq!(refusal(root.extend([(1, 1)])), ErrorKind::WrongType);
    assert_eq!(refusal(root.extend([(free, 1)])), ErrorKind::WrongType);
    assert_eq!(refusal(root.extend([("d", 1, 1)])), ErrorKind::WrongType);
    assert_eq!(
        refusal(root.extend([("a", 1.0), ("d", 1.0), ("e", f64::NAN)])),
        ErrorKind::NonFinite
    );
    root.pointer_mut("/c")?.extend([("k", free)])?;
    assert_eq!(doc.to_json(), r#"{"a":2,"b":1,"c":[4,["k","key"]]}"#);
    let error = doc.pointer_mut("/a")?.extend([1]).unwrap_err();
    assert_eq!(error.to_string(), "/a: expected an array or an object, found a number");
    Ok(())
}

#[test]
fn a_pass_does_not_visit_what_it_puts_in() -> Result<()> {
    let mut doc = doc("[1,[2]]");
    doc.root_mut().for_each_descendant(|mut value| {
        let old = value.take()?;
        value.set([old])
    })?;
    assert_eq!(doc.to_json(), "[[1],[[[2]]]]");
    Ok(())
}

#[test]
fn a_value_knows_its_key_before_and_after_the_first_edit() -> Result<()> {
    let mut doc = doc(r#"{"a\n": [{"b": 1}]}"#);
    for _ in 0..2 {
        let keys = ["", "/a\n", "/a\n/0", "/a\n/0/b"]
            .map(|pointer| doc.pointer_mut(pointer).unwrap().key().map(String::from));
        assert_eq!(keys.each_ref().map(Option::as_deref), [None, Some("a\n"), None, Some("b")]);
        assert_eq!(doc.create(1)?.key(), None);
    }
    Ok(())
}

#[test]
fn a_comparison_that_panics_leaves_the_array_as_it_was() {
    let mut doc = doc("[3, 2, 1]");
    let sort = std::panic::AssertUnwindSafe(|| doc.root_mut().sort_by(|_, _| panic!("on purpose")));
    assert!(std::panic::catch_unwind(sort).is_err());
    assert_eq!(doc.root().source(), Some("[3, 2, 1]"));
}

#[test]
fn each_verb_that_meets_the_memory_limit_changes_nothing() {
    let edits: [fn(&mut Document<'_>) -> Result<()>; 9] = [
        |doc| doc.set_pointer(&"/parent".repeat(50), Array(0..50)).map(drop),
        |doc| doc.root_mut().extend((0..100).map(|n| (["a", "k"][n % 2], [n]))),
        |doc| doc.pointer_mut("/list")?.extend(0..200),
        |doc| doc.root_mut().replace_all("a", Array(0..100)).map(drop),
        |doc| doc.root_mut().get_or_insert("k", "long".repeat(500)).map(drop),
        |doc| doc.root_mut().remove_all("a").map(drop),
        |doc| doc.pointer_mut("/list")?.take().map(drop),
        |doc| doc.pointer_mut("/list")?.pop().map(drop),
        |doc| doc.pointer_mut("/list")?.sort_by(|a, b| b.as_u64().cmp(&a.as_u64())),
    ];
    let text = r#"{"a": 1, "list": [1, 2], "a": 2}"#;
    for edit in edits {
        let (mut limited, mut free) = (doc(text), doc(text));
        let least = limited.memory_used();
        let mut limits = (least..).step_by(256);
        let enough = limits.find(|&limit| {
            limited.set_max_memory(limit);
            let Err(error) = edit(&mut limited) else { return true };
            assert_eq!(
                (error.kind(), limited.root().source()),
                (ErrorKind::MemoryLimit, Some(text))
            );
            assert_eq!(limited.to_json(), free.to_json());
            false
        });
        edit(&mut free).unwrap();
        assert!(enough > Some(least));
        assert_eq!(limited.to_json(), free.to_json());
    }
}

#[test]
fn pointers_and_passes_take_no_stack_for_depth() {
    on_small_stack(|| {
        const DEPTH: usize = 50_000;
        let (mut doc, mut visits) = (Document::default(), 0);
        doc.set_pointer(&"/a".repeat(DEPTH), 1).unwrap();
        let count = |_: bumpjson::ValueMut<'_, '_>| {
            visits += 1;
            Ok(())
        };
        doc.root_mut().for_each_descendant(count).unwrap();
        assert_eq!(visits, DEPTH);
        assert_eq!(doc.root_mut().take().unwrap().to_json().len(), 6 * DEPTH + 1);
    });
}

#[test]
fn the_error_for_a_missing_child_has_a_path_only_if_that_is_short() -> Result<()> {
    for (key, depth, has_path) in
        [("k", 1000, true), ("k", 5000, false), (&"k".repeat(5000), 1, false)]
    {
        let pointer = format!("/{key}").repeat(depth);
        let mut linked = json!(null)?;
        linked.set_pointer(&pointer, EmptyObject)?;
        let text = linked.to_json();
        for mut doc in [linked, bumpjson::Options::new().max_depth(usize::MAX).parse(&text)?] {
            let mut value = doc.pointer_mut(&pointer)?;
            let path = has_path.then(|| format!("{pointer}/x"));
            for error in
                [value.get_mut("x").unwrap_err(), value.get_mut_ignore_case("x").unwrap_err()]
            {
                assert_eq!((error.kind(), error.pointer()), (ErrorKind::NotFound, path.as_deref()));
                assert!(error.to_string().contains('x'));
            }
            assert_eq!(refusal(value.get_mut(0)), ErrorKind::WrongType);
        }
    }
    Ok(())
}

#[test]
fn missing_children_below_a_long_key_or_at_every_depth_take_linear_time() -> Result<()> {
    let _cap = crate::common::cpu::CpuCap::start();
    let key = "k".repeat(1 << 20);
    let mut doc = json!({(&key): Array((0..20_000).map(|_| EmptyObject))})?;
    doc.root_mut().into_child(&key)?.for_each_child(|mut object| {
        assert_eq!(refusal(object.get_mut("x")), ErrorKind::NotFound);
        Ok(())
    })?;

    doc.set_pointer(&"/a".repeat(500_000), EmptyObject)?;
    let mut deepest = doc.pointer_mut(&"/a".repeat(500_000))?;
    assert!((0..2000).all(|_| deepest.get_mut("x").is_err()));
    Ok(())
}

#[test]
fn many_members_with_one_key_are_replaced_and_removed_in_linear_time() -> Result<()> {
    let _cap = crate::common::cpu::CpuCap::start();
    const LEN: usize = 50_000;
    let members = (0..2 * LEN).map(|n| (if n < LEN { n.to_string() } else { "pin".into() }, n));
    let mut doc = Document::new(bumpjson::build::Object(members))?;
    let mut root = doc.root_mut();
    assert_eq!((root.replace_all("pin", 0)?, root.remove_all("pin")?), (LEN, LEN));
    Ok(())
}
