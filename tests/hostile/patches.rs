//! Patches and diffs whose work is not in proportion to their count of operations or values.

use std::iter::{once, repeat_n};

use bumpjson::build::Reference;
use bumpjson::{Document, ErrorKind, Options, parse};

use crate::heap::peak_of;
use crate::{FAILS, MILLION, SCALES, apply, array, object, operation, refusal};

fn key(n: usize) -> String {
    format!("k{n}")
}

/// A document whose memory limit is what it holds, so that it has no room for an index.
fn starved(text: &str) -> Document<'_> {
    let mut doc = parse(text).unwrap();
    doc.set_max_memory(doc.memory_used());
    doc
}

confined!(testing_a_long_number_again_and_again_is_refused, SCALES, |scale| {
    let add = format!(r#"{{"op":"add","path":"/a","value":1.{}}}"#, "0".repeat(500_000 * scale));
    let test = r#"{"op":"test","path":"/a","value":1}"#;
    let patch = |tests| array(once(&*add).chain(repeat_n(test, tests)));
    let mut doc = parse("{}").unwrap();
    assert_eq!(refusal(apply(&mut doc, &patch(14_000 * scale))).0, ErrorKind::ExpansionLimit);
    assert_eq!(doc.to_string(), "{}");
    apply(&mut doc, &patch(10)).unwrap();
});

/// An object of this many members, one of whose keys is `len` bytes long.
fn with_long_key(members: usize, len: usize) -> String {
    object(0..members, key).replacen("k1", &"x".repeat(len), 1)
}

confined!(a_short_key_comes_and_goes_beside_a_long_one, SCALES, |scale| {
    let members = with_long_key(34, 5 * MILLION * scale);
    let add = format!(r#"{{"op":"add","path":"","value":{members}}}"#);
    let pair = format!(r#"{},{{"op":"remove","path":"/s"}}"#, operation("add", "/s"));
    let mut doc = parse("0").unwrap();
    apply(&mut doc, &array(once(&add).chain(repeat_n(&pair, 80_000 * scale)))).unwrap();
    assert!(doc.to_string() == members);
});

confined!(an_object_with_a_long_key_swells_and_shrinks_in_failed_patches, SCALES, |scale| {
    let text = with_long_key(34, 5 * MILLION * scale);
    let adds = (100..200).map(|n| operation("add", format_args!("/{n}")));
    let patch = array(adds.chain([FAILS.into()]));
    let (mut doc, patch) = (parse(&text).unwrap(), parse(&patch).unwrap());
    for _ in 0..1000 * scale {
        assert_eq!(refusal(doc.apply_patch(patch.root())).0, ErrorKind::TestFailed);
    }
    assert!(doc.to_string() == text);
});

confined!(numbers_whose_exponents_differ_by_a_prime_are_told_apart, SCALES, |scale| {
    let deep = |last: &str| {
        let core = array(repeat_n("0", MILLION / 2 * scale).chain([last]));
        ["[".repeat(999), core, "]".repeat(999)].concat()
    };
    let (old, new) = (deep("1"), deep("1e2305843009213693951"));
    let (mut old, new) = (parse(&old).unwrap(), parse(&new).unwrap());
    let patch = old.root().diff(new.root()).unwrap();
    assert_eq!(patch.root().len(), 1);
    old.apply_patch(patch.root()).unwrap();
    assert!(old == new);
});

confined!(wide_objects_are_diffed_with_no_room_for_an_index, SCALES, |scale| {
    let count = 40_000 * scale;
    let (old, new) = (object(0..count, key), object((1..=count).rev(), key));
    let (old, new) = (starved(&old), starved(&new));
    let held = old.memory_used() + new.memory_used();
    assert_eq!(old.root().diff(new.root()).unwrap().root().len(), 2);
    let merge = old.root().merge_diff(new.root()).unwrap();
    assert_eq!(merge.to_string(), format!(r#"{{"k0":null,"k{count}":{count}}}"#));
    assert_eq!(old.memory_used() + new.memory_used(), held);
});

confined!(wide_containers_are_patched_with_no_room_for_an_index, SCALES, |scale| {
    let count = 40_000 * scale;
    let text = array([object(0..count, key), array(repeat_n("0", count))]);
    let prepare = |text| {
        let mut doc = parse(text).unwrap();
        doc.reserve(0, 0).unwrap();
        doc.set_max_memory(doc.memory_used());
        doc
    };
    let removals = (0..count).rev().flat_map(|n| [format!("/0/k{n}"), format!("/1/{}", n / 2)]);
    let mut doc = prepare(&text);
    let held = doc.memory_used();
    apply(&mut doc, &array(removals.map(|path| operation("remove", path)))).unwrap();
    assert_eq!((doc.to_string(), doc.memory_used()), ("[{},[]]".into(), held));

    let text = object(0..count, key);
    let nulls = Vec::from_iter((0..count).rev().map(|n| format!(r#""k{n}":null"#))).join(",");
    let mut doc = prepare(&text);
    doc.apply_merge_patch(parse(&format!("{{{nulls}}}")).unwrap().root()).unwrap();
    assert_eq!(doc.to_string(), "{}");
});

/// How many patches, and how many members each adds: what a service might meet, then far more of each.
/// The cost is their product, so it stays the same. Raising both would only spend the cap on linear work.
const FILLINGS: [[usize; 2]; 3] = [[10_000, 100], [100_000, 10], [10, 100_000]];

confined!(failed_patches_that_fill_a_new_object_leave_memory_level, FILLINGS, |[
    patches,
    members,
]| {
    let members = (0..members).map(|n| operation("add", format_args!("/o/{n}")));
    let start = r#"{"op":"add","path":"/o","value":{}}"#.into();
    let patch = array(once(start).chain(members).chain([FAILS.into()]));
    let (mut doc, patch) = (parse(r#"{"version":1}"#).unwrap(), parse(&patch).unwrap());
    doc.reserve(0, 0).unwrap();
    let held = doc.memory_used();
    let mut fail = || {
        assert_eq!(refusal(doc.apply_patch(patch.root())).0, ErrorKind::TestFailed);
        assert_eq!(doc.memory_used(), held);
    };
    // The heap also shows a leak that the document does not count.
    let of_one = peak_of(&mut fail);
    assert!(peak_of(|| (1..patches).for_each(|_| fail())) < 2 * of_one);
    assert_eq!(doc.to_string(), r#"{"version":1}"#);
});

confined!(failed_patches_each_remove_a_duplicate_key, SCALES, |scale| {
    let count = 50_000 * scale;
    let text = object(0..count, |n| key(n / 2));
    let mut doc = parse(&text).unwrap();
    for n in (0..count / 2).rev() {
        let patch = array([&operation("remove", format_args!("/k{n}")), FAILS]);
        assert_eq!(refusal(apply(&mut doc, &patch)).0, ErrorKind::TestFailed);
        assert_eq!(doc.root().require(&format!("/k{n}")), Ok(2 * n));
    }
    assert!(doc.to_string() == text);
});

confined!(a_large_value_is_moved_again_and_again_inside_a_shared_one, SCALES, |scale| {
    let text = format!(r#"{{"t":{{"a":{}}}}}"#, array(repeat_n("0", 100_000 * scale)));
    let mut doc = Options::new().parse(&text).unwrap();
    let target = doc.root().get("t").unwrap().id();
    doc.root_mut().insert("r", Reference(target)).unwrap();
    let there_and_back =
        r#"{"op":"move","from":"/t/a","path":"/t/b"},{"op":"move","from":"/t/b","path":"/t/a"}"#;
    let patch = array(repeat_n(there_and_back, 10_000 * scale));
    assert_eq!(refusal(apply(&mut doc, &patch)).0, ErrorKind::ExpansionLimit);
    apply(&mut doc, &array([there_and_back])).unwrap();
});

confined!(equal_text_above_one_difference_is_not_compared_at_each_level, SCALES, |scale| {
    let depth = 100_000 * scale;
    let nest = |core: &str| ["[0,".repeat(depth), core.into(), "]".repeat(depth)].concat();
    let texts = ["1.0e0", "1.0e1", "10e-1"].map(nest);
    let [one, ten, same] =
        texts.each_ref().map(|t| Options::new().max_depth(depth).parse(t).unwrap());
    assert!(one != ten && one == same);
});
