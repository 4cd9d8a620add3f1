//! Runs of edits that could keep memory, or lose an index.

use std::hash::{BuildHasher, RandomState};
use std::iter::repeat_n;

use bumpjson::build::{Array, CopyOf};
use bumpjson::{ErrorKind, Options, Value, parse};

use crate::{FAILS, MILLION, SCALES, apply, array, object, operation, refusal};

confined!(a_push_that_meets_the_budget_gives_all_of_it_back, SCALES, |scale| {
    let mut doc = Options::new().max_memory(scale << 20).parse("[]").unwrap();
    assert_eq!(refusal(doc.root_mut().push(Array(0..MILLION * scale))).0, ErrorKind::MemoryLimit);
    assert!(doc.memory_used() < 4096);
    doc.root_mut().push("x".repeat(500_000 * scale)).unwrap();
    assert_eq!(doc.root().require::<&str>("/0").map(str::len), Ok(500_000 * scale));
});

confined!(small_failed_edits_do_not_each_move_a_full_table, SCALES, |scale| {
    let text = array(repeat_n("0", 100_000 * scale));
    let mut doc = parse(&text).unwrap();
    doc.reserve(0, 0).unwrap();
    let held = doc.memory_used();
    doc.set_max_memory(held);
    while doc.root_mut().push(0).is_ok() {}
    doc.set_max_memory(usize::MAX);
    let patch = array([&operation("add", "/-"), &operation("add", "/-"), FAILS]);
    for _ in 0..20_000 * scale {
        assert_eq!(refusal(apply(&mut doc, &patch)).0, ErrorKind::TestFailed);
    }
    assert!(doc.memory_used() < held + held / 64);
});

confined!(each_element_of_a_reversed_array_lacks_a_key, SCALES, |scale| {
    let count = 50_000 * scale;
    let text = array(repeat_n("{}", count));
    let mut doc = parse(&text).unwrap();
    let ids = Vec::from_iter(doc.root().elements().map(Value::id));
    for &id in ids.iter().rev() {
        doc.node_mut(id).unwrap().detach().unwrap();
        doc.root_mut().push(id).unwrap();
    }
    for (n, &id) in ids.iter().enumerate() {
        let error = doc.node_mut(id).unwrap().get_mut("missing").unwrap_err();
        assert_eq!(error.pointer(), Some(&*format!("/{}/missing", count - 1 - n)));
    }
});

confined!(each_element_below_a_long_key_lacks_a_key, SCALES, |scale| {
    let text = format!(
        r#"{{"{}":{}}}"#,
        "x".repeat(MILLION * scale),
        array(repeat_n("{}", 50_000 * scale))
    );
    let mut doc = parse(&text).unwrap();
    let (_, list) = doc.root().members().next().unwrap();
    for id in Vec::from_iter(list.elements().map(Value::id)) {
        assert_eq!(refusal(doc.node_mut(id).unwrap().get_mut("missing")).0, ErrorKind::NotFound);
    }
});

confined!(copies_of_one_string_share_it_after_compact_and_clone, SCALES, |scale| {
    let (text, copies) = (format!(r#"["\n{}"]"#, "x".repeat(10_000)), 10_000 * scale);
    let mut doc = Options::new().max_memory(scale << 21).parse(&text).unwrap();
    let original = doc.root().get(0).unwrap().id();
    (0..copies).for_each(|_| doc.root_mut().push(CopyOf(original)).map(drop).unwrap());
    let (held, clone) = (doc.memory_used(), doc.clone());
    doc.compact().unwrap();
    for doc in [doc, clone] {
        assert!(doc.memory_used() <= held && doc.root().len() == copies + 1);
        let last = doc.root().get(copies).unwrap();
        assert!(
            last.to_json() == text[1..text.len() - 1] && last.span() == Some(1..text.len() - 1)
        );
    }
});

confined!(deep_and_wide_values_are_hashed, || {
    let hasher = RandomState::new();
    let hash = |text: &str| hasher.hash_one(Options::new().max_depth(MILLION).parse(text).unwrap());
    let nest = |open: &str, core: &str, close: &str| {
        [&open.repeat(MILLION), core, &close.repeat(MILLION)].concat()
    };
    let sorted = hash(&nest(r#"{"a":"#, "1", r#","b":0}"#));
    assert_eq!(sorted, hash(&nest(r#"{"b":0,"a":"#, "1.0", "}")));
    assert_ne!(sorted, hash(&nest(r#"{"b":0,"a":"#, "2", "}")));
    let key = |n| format!("a common prefix {n}");
    assert_eq!(hash(&object(0..MILLION, key)), hash(&object((0..MILLION).rev(), key)));
});
