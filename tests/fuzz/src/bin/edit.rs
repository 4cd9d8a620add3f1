//! Any sequence of edits does to a document what it does to the model, and lookups keep up.

#![no_main]

use bumpjson::build::{CopyOf, EmptyArray, EmptyObject, Raw, Reference};
use bumpjson::{Document, ErrorKind, NodeId, Parser, Result, Value, ValueMut};
use bumpjson_fuzz::{Choices, Model};

const MOST_EDITS: usize = 200;
const MOST_VALUES: usize = 2000;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let model = Model::parse_or_invent(&input, &mut choices);
    let (text, mut parser, arena) = (model.to_string(), Parser::new(), Default::default());
    let doc = match choices.below(5) {
        0 => bumpjson::parse(&text),
        1 => parser.parse(&text),
        2 => parser.parse_in(&arena, &text),
        3 => Document::new(Raw(&text)),
        _ => built(&model),
    };
    let mut pair = Pair { doc: doc.unwrap(), model, detached: Vec::new(), has_references: false };
    for _ in 0..MOST_EDITS {
        if choices.is_spent() || pair.model.size() > MOST_VALUES {
            break;
        }
        pair.step(&mut choices);
    }
    assert_eq!(pair.doc.to_string(), pair.model.to_string());
    check_lookups(pair.doc.root());
    for (id, model) in &pair.detached {
        assert!(pair.has_references || Model::of(pair.doc.node(*id).unwrap()) == *model);
    }
});

struct Pair<'a> {
    doc: Document<'a>,
    model: Model,
    detached: Vec<(NodeId, Model)>,
    /// The model has no sharing. From the first reference on it follows the document, and what is
    /// checked is that the document stays whole, and that a refused edit changes nothing.
    has_references: bool,
}

impl Pair<'_> {
    fn step(&mut self, choices: &mut Choices<'_>) {
        let (path, pointer) = self.model.choose(choices);
        // One edit in eight can have no more memory.
        let starved = choices.below(8) == 7;
        self.doc.set_max_memory(if starved { self.doc.memory_used() } else { usize::MAX });
        let mut edited = self.model.clone();
        let (possible, result) = self.edit(&mut edited, &path, &pointer, starved, choices);
        self.doc.set_max_memory(usize::MAX);
        match result {
            Ok(()) if self.has_references => self.model = Model::of(self.doc.root()),
            Ok(()) => {
                assert!(possible, "an impossible edit at {pointer} succeeded");
                self.model = edited;
            }
            Err(error) => {
                let excused =
                    self.has_references || starved && error.kind() == ErrorKind::MemoryLimit;
                assert!(!possible || excused, "{error}");
                assert_eq!(self.doc.to_string(), self.model.to_string(), "after {error}");
            }
        }
    }

    /// Tries one edit on both, and returns whether the model allows it and what the document says.
    fn edit(
        &mut self,
        model: &mut Model,
        path: &[usize],
        pointer: &str,
        starved: bool,
        choices: &mut Choices<'_>,
    ) -> (bool, Result<()>) {
        let (other_path, other_pointer) = model.choose(choices);
        let other = self.doc.root().pointer(&other_pointer).unwrap().id();
        let (key, position) =
            (Model::invent_key(choices), choices.below(model.at(path).count() + 2));
        let is_array = matches!(model.at(path), Model::Array(_));
        let mut target = self.doc.pointer_mut(pointer).unwrap();
        macro_rules! insert {
            ($value:expr) => {
                if is_array {
                    target.insert(position, $value).map(drop)
                } else {
                    target.insert(&key, $value).map(drop)
                }
            };
        }
        match (choices.below(26), model.at_mut(path)) {
            (0, here) => {
                *here = Model::invent(choices);
                (true, target.set(Raw(&here.to_string())))
            }
            (1, Model::Array(elements)) => {
                elements.push(Model::Scalar(position.to_string()));
                (true, target.push(position).map(drop))
            }
            (1, Model::Object(members)) => {
                members.push((key.clone(), Model::Scalar(position.to_string())));
                (true, target.push_member(&key, position).map(drop))
            }
            (2 | 3, here) => {
                let value = Model::invent(choices);
                let result = insert!(Raw(&value.to_string()));
                (here.insert(position, &key, value), result)
            }
            (4, _) => (model.take(path).is_some(), target.delete()),
            (5, _) => {
                let (taken, id) = (model.take(path), target.detach());
                let possible = taken.is_some();
                (possible, id.map(|id| self.detached.push((id, taken.unwrap()))))
            }
            (6, here) if !self.detached.is_empty() => {
                let (id, value) = self.detached.last().unwrap().clone();
                let (possible, result) = if choices.flag() {
                    *here = value;
                    (true, target.set(id))
                } else {
                    (here.insert(position, &key, value), insert!(id))
                };
                (possible, result.map(|()| drop(self.detached.pop())))
            }
            (7, _) => {
                let copy = model.at(&other_path).clone();
                (model.at_mut(path).insert(position, &key, copy), insert!(CopyOf(other)))
            }
            (8, _) => (rename(model, path, &key), target.rename(&key)),
            (9, Model::Object(members)) => {
                members.sort_by(|a, b| a.0.cmp(&b.0));
                (true, target.sort_keys())
            }
            (10, Model::Array(elements)) => {
                let (mut ours, mut theirs) = (all_but_every(position), all_but_every(position));
                elements.retain(|_| ours());
                (true, target.retain_elements(|_| theirs()))
            }
            (10, Model::Object(members)) => {
                let (mut ours, mut theirs) = (all_but_every(position), all_but_every(position));
                members.retain(|_| ours());
                (true, target.retain_members(|_, _| theirs()))
            }
            (11, _) if choices.flag() => (true, self.doc.compact().map(|()| self.detached.clear())),
            (11, _) => {
                // The copy keeps the memory limit, and owning its input takes more.
                let copy = self.doc.clone();
                let copy = if choices.flag() { Ok(copy) } else { copy.into_owned() };
                (true, copy.map(|copy| (self.doc, self.detached) = (copy, Vec::new())))
            }
            (12, _) if choices.below(4) == 3 => {
                self.has_references = true;
                (true, insert!(Reference(other)))
            }
            // A node that already has a place cannot be given another.
            (13, _) if !self.has_references => (false, insert!(other)),
            // A run that failed midway would leave its first pushes.
            (14, here @ (Model::Array(_) | Model::Object(_)))
                if !starved && !self.has_references =>
            {
                (true, push_run(&mut target, here, 2, choices))
            }
            (verb @ 16.., here) => everyday(verb - 16, target, here, &key, choices),
            _ => {
                check_lookups(target.as_value());
                (true, Ok(()))
            }
        }
    }
}

/// Builds `model` from the top down, which needs no links until a scalar has to go in as raw text.
fn built(model: &Model) -> Result<Document<'static>> {
    fn add(to: &mut ValueMut<'_, '_>, key: Option<&str>, model: &Model) -> Result<()> {
        macro_rules! add {
            ($value:expr) => {
                match key {
                    Some(key) => to.push_member(key, $value)?,
                    None => to.push($value)?,
                }
            };
        }
        let mut added = match model {
            Model::Array(_) => add!(EmptyArray),
            Model::Object(_) => add!(EmptyObject),
            Model::Scalar(text) => match text.parse::<u64>() {
                Ok(number) => add!(number),
                Err(_) => add!(Raw(text)),
            },
        };
        fill(&mut added, model)
    }
    fn fill(to: &mut ValueMut<'_, '_>, model: &Model) -> Result<()> {
        (0..model.count()).try_for_each(|at| add(to, model.key(at), model.at(&[at])))
    }
    let mut doc = match model {
        Model::Array(_) => Document::new(EmptyArray)?,
        Model::Object(_) => Document::new(EmptyObject)?,
        Model::Scalar(text) => Document::new(Raw(text))?,
    };
    fill(&mut doc.root_mut(), model).map(|()| doc)
}

/// Pushes several values through one handle to a container, and through handles that come from it.
fn push_run(
    to: &mut ValueMut<'_, '_>,
    here: &mut Model,
    levels: usize,
    choices: &mut Choices<'_>,
) -> Result<()> {
    for _ in 0..choices.below(5) {
        let (way, key) =
            (choices.below(if levels == 0 { 1 } else { 3 }), Model::invent_key(choices));
        if way == 1 {
            push_run(&mut to.pointer_mut("")?, here, levels - 1, choices)?;
            continue;
        }
        let (mut added, mut model) = match here {
            Model::Array(_) => (to.push(EmptyArray)?, Model::Array(Vec::new())),
            _ => (to.push_member(&key, EmptyObject)?, Model::Object(Vec::new())),
        };
        if way == 2 {
            push_run(&mut added, &mut model, levels - 1, choices)?;
        }
        match here {
            Model::Array(elements) => elements.push(model),
            Model::Object(members) => members.push((key, model)),
            Model::Scalar(_) => unreachable!(),
        }
    }
    Ok(())
}

/// Tries one of the verbs that need nothing but the value that they are called on.
fn everyday(
    verb: usize,
    mut target: ValueMut<'_, '_>,
    here: &mut Model,
    key: &str,
    choices: &mut Choices<'_>,
) -> (bool, Result<()>) {
    let value = Model::invent(choices);
    // One value in eight cannot be made.
    let valid = choices.below(8) != 7;
    let text = if valid { value.to_string() } else { format!("[{value},") };
    let (is_array, is_object) = (matches!(here, Model::Array(_)), matches!(here, Model::Object(_)));
    let mut twins = (0..here.count()).filter(|&at| here.key(at) == Some(key)).collect::<Vec<_>>();
    let count = twins.len();
    match verb {
        0 => {
            let was = std::mem::replace(here, Model::Scalar("null".into()));
            (true, target.take().map(|taken| assert_eq!(Model::of(taken.root()), was)))
        }
        1 => {
            let last = here.count().checked_sub(1).and_then(|at| here.take(&[at]));
            let popped = target.pop().map(|popped| popped.map(|doc| Model::of(doc.root())));
            (is_array, popped.map(|popped| assert_eq!(popped, last)))
        }
        2 => {
            if let Model::Array(elements) = here {
                elements.sort_by_cached_key(|element| element.to_string().len() % 3);
            }
            let rank = |value: Value<'_>| value.to_json().len() % 3;
            (is_array, target.sort_by(|a, b| rank(a).cmp(&rank(b))))
        }
        3 => {
            let possible = count != 0 || valid && is_object && here.insert(0, key, value);
            let found = target.get_or_insert(key, Raw(&text));
            (possible, found.map(|found| assert_eq!(found.key(), Some(key))))
        }
        4 => {
            twins.reverse();
            twins.iter().for_each(|&at| drop(here.take(&[at])));
            (is_object, target.remove_all(key).map(|removed| assert_eq!(removed, count)))
        }
        5 => {
            twins.iter().for_each(|&at| *here.at_mut(&[at]) = value.clone());
            let replaced = target.replace_all(key, Raw(&text));
            (is_object && (valid || count == 0), replaced.map(|done| assert_eq!(done, count)))
        }
        6 => {
            let other = Model::invent_key(choices);
            let added = here.insert(here.count(), &other, Model::Scalar("0".into()))
                && here.insert(here.count(), key, value);
            let result = match is_object {
                true => target.extend([(&*other, Raw("0")), (key, Raw(&text))]),
                false => target.extend([Raw("0"), Raw(&text)]),
            };
            (added && valid, result)
        }
        7 => {
            let steps: Vec<_> = (0..choices.below(4)).map(|_| Model::invent_key(choices)).collect();
            let pointer: String =
                steps.iter().map(|key| format!("/{}", Model::token(key))).collect();
            let set = target.set_pointer(&pointer, Raw(&text));
            let set = set.map(|set| assert_eq!(Model::of(set.as_value()), value));
            (here.set_at(&steps, value) && valid, set)
        }
        _ => {
            // Deleting takes no memory, so the pass fails at its start or not at all.
            let (deep, gap) = (verb == 8, 1 + choices.below(8));
            let (mut ours, mut theirs) = (all_but_every(gap), all_but_every(gap));
            here.retain(deep, &mut ours);
            let change = |value: ValueMut<'_, '_>| if theirs() { Ok(()) } else { value.delete() };
            match deep {
                true => (true, target.for_each_descendant(change)),
                false => (is_array || is_object, target.for_each_child(change)),
            }
        }
    }
}

fn rename(model: &mut Model, path: &[usize], key: &str) -> bool {
    let Some((&at, parent)) = path.split_last() else { return false };
    let free = model.at(parent).find(key).is_none_or(|found| found == at);
    let Model::Object(members) = model.at_mut(parent) else { return false };
    members[at].0 = key.into();
    free
}

fn all_but_every(gap: usize) -> impl FnMut() -> bool {
    let mut turns = (0..=gap).cycle();
    move || turns.next() != Some(0)
}

/// Looks up every child, which is enough to build the index of a large container.
fn check_lookups(value: Value<'_>) {
    for (at, element) in value.elements().enumerate() {
        assert_eq!(value.get(at).map(Value::id), Some(element.id()));
        check_lookups(element);
    }
    let mut first = std::collections::BTreeMap::new();
    for (key, member) in value.members() {
        assert_eq!(value.get(key).map(Value::id), Some(*first.entry(key).or_insert(member.id())));
        check_lookups(member);
    }
    assert_eq!(value.get(value.len()), None);
    if !first.is_empty() {
        // Keys that have been removed must be gone from the index too.
        for key in ["k0", "k1", "k7", "k40", "k100", ""] {
            assert_eq!(value.get(key).is_some(), first.contains_key(key));
        }
    }
}
