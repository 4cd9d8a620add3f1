//! Nothing recurses over the tree: each test works at depth 1,000,000 on a small stack.

use bumpjson::build::{CopyOf, EmptyArray, Raw, Reference};
use bumpjson::{Document, ErrorKind, Options, Printer};

use crate::common::on_small_stack;
use crate::refusal;

const DEPTH: usize = 1_000_000;

fn nested(open: &str, core: &str, close: &str) -> String {
    open.repeat(DEPTH) + core + &close.repeat(DEPTH)
}

fn deep(text: String) -> Document<'static> {
    Options::new().max_depth(usize::MAX).parse_owned(text).unwrap()
}

#[test]
fn deep_objects_are_compared_sorted_and_printed() {
    on_small_stack(|| {
        let sorted = nested(r#"{"a":"#, "1", r#","b":0}"#);
        let mut doc = deep(nested(r#"{"b":0,"a":"#, "1", "}"));
        assert!(doc == deep(sorted.clone()));
        assert!(Printer::compact().sort_keys(true).to_string(doc.root()).unwrap() == sorted);
        doc.root_mut().sort_all_objects().unwrap();
        assert!(doc.to_string() == sorted);
    });
}

#[test]
fn deep_arrays_are_copied_referred_to_removed_and_compacted() {
    on_small_stack(|| {
        let mut text = nested("[ ", "1", "]");
        let mut doc = Document::new([Raw(&text)]).unwrap();
        let original = crate::id(&doc, "/0");
        doc.root_mut().push(CopyOf(original)).unwrap();
        doc.root_mut().push(Reference(original)).unwrap();
        doc.root_mut().remove(0).unwrap();
        doc.compact().unwrap();
        bumpjson::minify(&mut text).unwrap();
        assert!(Printer::cjson().to_string(doc.root()).unwrap() == format!("[{text}, {text}]"));
    });
}

#[test]
fn deep_arrays_are_built_from_either_end() {
    on_small_stack(|| {
        let mut doc = Document::new(EmptyArray).unwrap();
        let (mut lowest, mut highest) = (doc.root().id(), doc.create(1).unwrap().id());
        for _ in 1..DEPTH / 2 {
            let child = doc.create(EmptyArray).unwrap().id();
            lowest = doc.node_mut(lowest).unwrap().push(child).unwrap().id();
        }
        for _ in 0..DEPTH / 2 {
            let mut parent = doc.create(EmptyArray).unwrap();
            parent.push(highest).unwrap();
            highest = parent.id();
        }
        doc.node_mut(lowest).unwrap().push(highest).unwrap();
        assert!(doc.to_string() == nested("[", "1", "]"));

        let path = "/0".repeat(DEPTH - 1);
        let innermost = doc.root().pointer(&path).unwrap();
        assert!(innermost.to_pointer() == Some(path));
        let innermost = innermost.id();
        let top = doc.pointer_mut("/0").unwrap().detach().unwrap();
        assert_eq!(refusal(doc.node_mut(innermost).unwrap().push(top)), ErrorKind::Cycle);
    });
}

#[test]
fn a_change_at_the_bottom_is_diffed_and_patched() {
    on_small_stack(|| {
        let (mut old, new) = (deep(nested("[", "1", "]")), deep(nested("[", "2", "]")));
        let patch = old.root().diff(new.root()).unwrap();
        assert_eq!(patch.root().require::<&str>("/0/path").map(str::len), Ok(2 * DEPTH));
        assert!(old != new);
        old.apply_patch(patch.root()).unwrap();
        assert!(old == new);
    });
}

#[test]
fn a_change_at_the_bottom_is_diffed_and_merged() {
    on_small_stack(|| {
        let [mut old, new] = ["1", "2"].map(|core| deep(nested(r#"{"a":"#, core, "}")));
        old.apply_merge_patch(old.root().merge_diff(new.root()).unwrap().root()).unwrap();
        assert!(old == new);
    });
}

#[test]
fn a_change_at_every_level_gives_a_patch_of_linear_size() {
    let levels = |open: &str| deep(open.repeat(30_000) + "0" + &"]".repeat(30_000));
    let (mut old, new) = (levels("[1,"), levels("[2,"));
    let patch = old.root().diff(new.root()).unwrap();
    assert_eq!(patch.root().len(), 1);
    old.apply_patch(patch.root()).unwrap();
    assert!(old == new);
}
