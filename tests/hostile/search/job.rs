//! Spells out a plan at one size, and runs it.

use std::collections::VecDeque;
use std::iter::repeat_n;

use bumpjson::build::CopyOf;
use bumpjson::{Document, ErrorKind, Options, Result, parse};

use super::plan::{Mode, Place, Plan, Spot, Verb};
use crate::common::generate::Rng;
use crate::{FAILS, apply, array};

/// The failed patches of a job are this many, over and over.
const DISTINCT_PATCHES: usize = 4;

/// Past about this many bytes of paths, a diff replaces the whole value.
const MOST_PATHS: usize = 64 << 20;

struct Operation {
    verb: Verb,
    from: String,
    path: String,
}

impl Operation {
    fn to_json(&self) -> String {
        let (name, Self { from, path, .. }) = (format!("{:?}", self.verb).to_lowercase(), self);
        match self.verb {
            Verb::Remove => format!(r#"{{"op":"{name}","path":"{path}"}}"#),
            Verb::Move | Verb::Copy => {
                format!(r#"{{"op":"{name}","from":"{from}","path":"{path}"}}"#)
            }
            _ => format!(r#"{{"op":"{name}","path":"{path}","value":0}}"#),
        }
    }

    /// Does it with the edit verbs. A test asks for a child that is not there, which builds a path.
    fn call(&self, doc: &mut Document<'_>) -> Result<()> {
        fn put<'a>(
            doc: &mut Document<'a>,
            path: &str,
            value: impl bumpjson::IntoValue<'a>,
        ) -> Result<()> {
            let mut parent = doc.pointer_mut(&path[..2])?;
            match path[3..].parse::<usize>() {
                Ok(position) => parent.insert(position, value).map(drop),
                Err(_) => parent.insert(&path[3..], value).map(drop),
            }
        }
        match self.verb {
            Verb::Add => put(doc, &self.path, 0),
            Verb::Remove => doc.pointer_mut(&self.path)?.delete(),
            Verb::Replace => doc.pointer_mut(&self.path)?.set(0),
            Verb::Move => {
                doc.pointer_mut(&self.from)?.detach().and_then(|id| put(doc, &self.path, id))
            }
            Verb::Copy => {
                let id = doc.pointer_mut(&self.from)?.id();
                put(doc, &self.path, CopyOf(id))
            }
            Verb::Test => {
                let error = doc.pointer_mut(&self.path)?.get_mut(0).unwrap_err();
                assert_eq!(error.pointer(), Some(&*self.path));
                Ok(())
            }
        }
    }
}

/// What the containers hold, so that every operation can be made a possible one.
#[derive(Clone)]
struct Contents {
    /// Roughly in their order.
    keys: VecDeque<usize>,
    next_key: usize,
    elements: usize,
}

impl Contents {
    fn len(&self, place: Place) -> usize {
        if place.in_object { self.keys.len() } else { self.elements }
    }

    fn position(place: Place, choices: usize, rng: &mut Rng) -> usize {
        match place.spot {
            Spot::First => 0,
            Spot::Middle => choices / 2,
            Spot::Last => choices - 1,
            Spot::Anywhere => rng.below(choices),
        }
    }

    /// The path of a value that is there.
    fn find(&mut self, place: Place, take: bool, rng: &mut Rng) -> String {
        let at = Self::position(place, self.len(place), rng);
        if !place.in_object {
            self.elements -= usize::from(take);
            return format!("/a/{at}");
        }
        let key = match at {
            _ if !take => Some(self.keys[at]),
            0 => self.keys.pop_front(),
            _ => self.keys.swap_remove_back(at),
        };
        format!("/o/k{}", key.unwrap())
    }

    /// The path for one more value.
    fn add(&mut self, place: Place, rng: &mut Rng) -> String {
        if place.in_object {
            self.next_key += 1;
            self.keys.push_back(self.next_key);
            return format!("/o/k{}", self.next_key);
        }
        self.elements += 1;
        format!("/a/{}", Self::position(place, self.elements, rng))
    }

    /// One turn of the plan's loop.
    fn turn(&mut self, plan: &Plan, size: usize, rng: &mut Rng) -> Vec<Operation> {
        let steps = plan.steps.iter().flat_map(|step| repeat_n(step, step.times.of(size)));
        let operations = steps.map(|step| {
            let verb = if self.len(step.from) == 0 { Verb::Add } else { step.verb };
            let from = match verb {
                Verb::Add => String::new(),
                _ => self.find(step.from, matches!(verb, Verb::Remove | Verb::Move), rng),
            };
            let adds = matches!(verb, Verb::Add | Verb::Move | Verb::Copy);
            Operation { verb, path: if adds { self.add(step.to, rng) } else { from.clone() }, from }
        });
        operations.collect()
    }
}

pub struct Job {
    mode: Mode,
    text: String,
    operations: Vec<Operation>,
    /// Each is applied `repeats` times. For a diff, this is the new value.
    patches: Vec<String>,
    repeats: usize,
    /// About how long the paths in the result of a diff are.
    paths: usize,
    /// The members and elements that there are at the end.
    lens: [usize; 2],
}

impl Job {
    pub fn new(plan: &Plan, size: usize) -> Self {
        let (members, elements) = (plan.members.of(size), plan.elements.of(size));
        let keys = VecDeque::from_iter((0..members).map(|n| n >> u8::from(plan.twins)));
        let long = plan.long_key.then(|| format!(r#""{}":0"#, "x".repeat(40 * size)));
        let object = Vec::from_iter(keys.iter().map(|n| format!(r#""k{n}":0"#)).chain(long));
        let mut text =
            format!(r#"{{"o":{{{}}},"a":{}}}"#, object.join(","), array(repeat_n("0", elements)));

        let (mut contents, mut rng) = (Contents { keys, next_key: members, elements }, Rng::new(1));
        let (mut operations, mut patches, mut repeats) = (Vec::new(), Vec::new(), 1);
        if plan.mode == Mode::FailedPatches {
            for _ in 0..DISTINCT_PATCHES {
                let turn = contents.clone().turn(plan, size, &mut rng);
                repeats = size.div_ceil(DISTINCT_PATCHES * (turn.len() + 1));
                patches.push(array(turn.iter().map(Operation::to_json).chain([FAILS.into()])));
            }
        } else {
            while operations.len() < size {
                operations.extend(contents.turn(plan, size, &mut rng));
            }
            patches.push(array(operations.iter().map(Operation::to_json)));
        }
        if plan.mode == Mode::Diff {
            let mut new = parse(&text).unwrap();
            apply(&mut new, &patches[0]).unwrap();
            let nest =
                |core: &str| [&"[".repeat(plan.depth), core, &"]".repeat(plan.depth)].concat();
            (patches[0], text) = (nest(&new.to_string()), nest(&text));
        }
        let lens = [contents.keys.len() + usize::from(plan.long_key), contents.elements];
        let depth = if plan.mode == Mode::Diff { plan.depth } else { 0 };
        let paths = (2 * depth * operations.len()).min(MOST_PATHS);
        Self { mode: plan.mode, text, operations, patches, repeats, paths, lens }
    }

    /// The input, and a share for the paths that a diff has to write.
    pub fn bytes(&self) -> usize {
        self.text.len()
            + self.paths / 4
            + self.repeats * self.patches.iter().map(String::len).sum::<usize>()
    }

    pub fn run(&self) {
        let mut doc = Options::new().parse(&self.text).unwrap();
        match self.mode {
            Mode::Patch => apply(&mut doc, &self.patches[0]).unwrap(),
            Mode::StarvedPatch => {
                // Room for what each operation adds, and for a record of each value that it replaces.
                let count = self.operations.len();
                doc.reserve(2 * count, 10 * count).unwrap();
                let replaces =
                    self.operations.iter().any(|operation| operation.verb == Verb::Replace);
                doc.set_max_memory(doc.memory_used() + if replaces { 13 * count } else { 0 });
                apply(&mut doc, &self.patches[0]).unwrap();
            }
            Mode::FailedPatches => {
                for patch in repeat_n(&self.patches, self.repeats).flatten() {
                    assert_eq!(apply(&mut doc, patch).unwrap_err().kind(), ErrorKind::TestFailed);
                }
            }
            Mode::Edits => self.operations.iter().for_each(|edit| edit.call(&mut doc).unwrap()),
            Mode::Diff => {
                let mut new = parse(&self.patches[0]).unwrap();
                doc.set_max_memory(0);
                new.set_max_memory(0);
                let patch = doc.root().diff(new.root()).unwrap();
                let merge = doc.root().merge_diff(new.root());
                assert!(merge.err().is_none_or(|error| error.kind() == ErrorKind::NotMergeable));
                doc.set_max_memory(usize::MAX);
                doc.apply_patch(patch.root()).unwrap();
                return assert!(doc == new);
            }
        }
        assert_eq!(["o", "a"].map(|key| doc.root().get(key).unwrap().len()), self.lens);
    }
}
