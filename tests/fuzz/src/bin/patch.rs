//! A patch does what it does to the model, or nothing; a diff leads from one value to the other.

#![no_main]

use bumpjson::{ErrorKind, Options, Value};
use bumpjson_fuzz::{Choices, Model};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    // The text may hold a second document, to serve as a patch and as the other side of a diff.
    let used = bumpjson::parse_prefix(&input).map_or(0, |(_, used)| used);
    let old = Model::parse_or_invent(&input[..used], &mut choices);
    let second = Model::parse_or_invent(&input[used..], &mut choices).to_string();
    let old_text = old.to_string();
    let [old_doc, second] = [&old_text, &second].map(|text| bumpjson::parse(text).unwrap());

    let (mut new, mut operations, mut possible) = (old, Vec::new(), true);
    while possible && !choices.is_spent() && operations.len() < 24 && new.size() < 2000 {
        let operation;
        (operation, possible) = operate(&mut new, &mut choices);
        operations.push(operation);
    }
    let patch = format!("[{}]", operations.join(","));
    let mut doc = old_doc.clone();
    match doc.apply_patch(bumpjson::parse(&patch).unwrap().root()) {
        Ok(()) => assert!(possible && doc.to_string() == new.to_string(), "{patch} gave {doc}"),
        Err(error) => {
            assert!(!possible, "{patch}: {error}");
            assert_eq!(error.operation(), Some(operations.len() - 1));
            assert_eq!(doc.to_string(), old_text);
        }
    }
    check_diffs(old_doc.root(), doc.root());
    check_diffs(doc.root(), second.root());

    // Copies may grow a document by 64 MiB, which is too slow here.
    let mut doc = Options::new().max_memory(1 << 20).parse(&old_text).unwrap();
    if doc.apply_patch(second.root()).is_err() {
        assert_eq!(doc.to_string(), old_text);
    }
    let mut merged = Model::of(doc.root());
    merge(&mut merged, &Model::of(second.root()));
    doc.set_max_memory(usize::MAX);
    doc.apply_merge_patch(second.root()).unwrap();
    assert_eq!(doc.to_string(), merged.to_string());
});

/// Does one operation to the model. Returns it as JSON, and whether it is possible.
fn operate(model: &mut Model, choices: &mut Choices<'_>) -> (String, bool) {
    let (path, pointer) = model.choose(choices);
    let quoted = serde_json::Value::from(pointer.as_str());
    let name = choices.pick(&["add", "remove", "replace", "copy", "move", "test"]);
    let (fields, possible) = match name {
        "remove" => (format!(r#""path":{quoted}"#), model.take(&path).is_some()),
        "test" => (format!(r#""path":{quoted},"value":{}"#, model.at(&path)), true),
        "replace" => {
            *model.at_mut(&path) = Model::invent(choices);
            (format!(r#""path":{quoted},"value":{}"#, model.at(&path)), true)
        }
        "add" => {
            let value = Model::invent(choices);
            let (to, possible) = add(model, value.clone(), choices);
            (format!(r#""path":{},"value":{value}"#, serde_json::Value::from(to)), possible)
        }
        _ => {
            let value = model.at(&path).clone();
            let before = model.clone();
            if name == "move" {
                model.take(&path);
            }
            let (to, mut possible) = add(model, value, choices);
            if name == "move" && to == pointer {
                (*model, possible) = (before, true);
            } else if name == "move" && to.starts_with(&format!("{pointer}/")) {
                possible = false;
            }
            (format!(r#""from":{quoted},"path":{}"#, serde_json::Value::from(to)), possible)
        }
    };
    (format!(r#"{{"op":"{name}",{fields}}}"#), possible)
}

/// Adds `value` somewhere. Returns the pointer, and whether that is possible.
fn add(model: &mut Model, value: Model, choices: &mut Choices<'_>) -> (String, bool) {
    let (path, pointer) = model.choose(choices);
    let parent = model.at_mut(&path);
    let (key, position) = (Model::invent_key(choices), choices.below(parent.count() + 2));
    let token = match parent {
        Model::Array(elements) if position == elements.len() && choices.flag() => "-".into(),
        Model::Array(_) => position.to_string(),
        _ => Model::token(&key),
    };
    (format!("{pointer}/{token}"), parent.insert(position, &key, value))
}

/// RFC 7396. Of equal keys, the first is merged into, and `null` removes them all.
fn merge(target: &mut Model, patch: &Model) {
    let Model::Object(changes) = patch else { return *target = patch.clone() };
    if !matches!(target, Model::Object(_)) {
        *target = Model::Object(Vec::new());
    }
    let null = Model::Scalar("null".into());
    for (key, change) in changes {
        if *change == null {
            while let Some(at) = target.find(key) {
                target.take(&[at]);
            }
            continue;
        }
        if target.find(key).is_none() {
            target.insert(0, key, null.clone());
        }
        let at = target.find(key).unwrap();
        merge(target.at_mut(&[at]), change);
    }
}

fn check_diffs(old: Value<'_>, new: Value<'_>) {
    let patch = old.diff(new).unwrap();
    assert_eq!(patch.root().is_empty(), old == new, "{patch}");
    let mut doc = bumpjson::Document::new(old).unwrap();
    doc.apply_patch(patch.root()).unwrap();
    assert_eq!(doc.root(), new, "{patch}");

    match old.merge_diff(new) {
        Ok(patch) => {
            let mut doc = bumpjson::Document::new(old).unwrap();
            doc.apply_merge_patch(patch.root()).unwrap();
            assert_eq!(doc.root(), new, "{patch}");
        }
        Err(error) => assert_eq!(error.kind(), ErrorKind::NotMergeable),
    }
}
