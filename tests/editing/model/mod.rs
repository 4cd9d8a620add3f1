//! Random edits, of which many fail, applied to a document and to a reference tree. After each one
//! the two must agree in outcome, contents, ids and spans.

mod patches;
mod tree;

use std::collections::HashSet;

use bumpjson::build::{CopyOf, Raw, Reference, ShallowCopyOf};
use bumpjson::{Document, ErrorKind, NodeId, Parser, Result, Value, bumpalo::Bump, json};

use crate::common::generate::Rng;
use crate::{doc, refusal};
use tree::{Data, Outcome, Tree};

/// The value that an edit is given.
#[derive(Clone)]
enum Source {
    Integer(usize),
    Raw(String),
    Imported(String),
    HalfMade,
    Node(usize),
    Pair(usize, usize),
    Copy(usize),
    ShallowCopy(usize),
    Reference(usize),
}

/// Evaluates `$edit` with `$value` bound to what the source stands for. Each has its own type.
macro_rules! with_value {
    ($run:ident, $source:expr, |$value:ident| $edit:expr) => {{
        macro_rules! given {
            ($made:expr) => {{
                let $value = $made;
                $edit
            }};
        }
        match $source {
            Source::Integer(number) => given!(number),
            Source::Raw(text) => given!(Raw(&text)),
            Source::Imported(text) => given!(doc(&text)),
            Source::HalfMade => given!([[1.0], [f64::NAN]]),
            Source::Node(node) => given!($run.id(node)),
            Source::Pair(a, b) => given!([$run.id(a), $run.id(b)]),
            Source::Copy(node) => given!(CopyOf($run.id(node))),
            Source::ShallowCopy(node) => given!(ShallowCopyOf($run.id(node))),
            Source::Reference(node) => given!(Reference($run.id(node))),
        }
    }};
}

// After the macro, which it uses.
mod verbs;

fn random_key(rng: &mut Rng) -> String {
    format!("{}{}", ["k", "k", "k", "K", "~/"][rng.below(5)], rng.below(40))
}

fn random_container(rng: &mut Rng, object: bool, len: usize, depth: usize) -> String {
    let child = |_| {
        let value = random_text(rng, depth);
        if object { format!("\"{}\": {value}", random_key(rng)) } else { value }
    };
    let children = (0..len).map(child).collect::<Vec<_>>().join(", ");
    if object { format!("{{{children}}}") } else { format!("[{children}]") }
}

fn random_text(rng: &mut Rng, depth: usize) -> String {
    match (rng.below(10), rng.below(4)) {
        (kind @ 0..2, len) if depth > 0 => random_container(rng, kind == 0, len, depth - 1),
        (2, which) => ["null", "true", "-1.50", "1e400"][which].into(),
        (3, which) => [r#""""#, r#""plain""#, r#""a\nb""#, "null"][which].into(),
        _ => rng.below(1000).to_string(),
    }
}

struct Run<'a> {
    doc: Document<'a>,
    tree: Tree,
    rng: Rng,
    /// The nodes that have an id, removed ones too.
    known: Vec<usize>,
    outcomes: HashSet<(&'static str, Outcome)>,
}

impl Run<'_> {
    fn id(&self, node: usize) -> NodeId {
        self.tree.nodes[node].id.unwrap()
    }

    /// A node that passes `test`, unless those are rare.
    fn pick(&mut self, test: impl Fn(&Tree, usize) -> bool) -> usize {
        let draws = (0..300).map(|_| self.known[self.rng.below(self.known.len())]);
        draws.into_iter().find(|&node| test(&self.tree, node)).unwrap_or(self.tree.root)
    }

    /// Mostly a live node.
    fn any(&mut self) -> usize {
        let careless = self.rng.below(20) == 0;
        self.pick(|tree, node| careless || !tree.nodes[node].removed)
    }

    /// Mostly a container of that kind, and often one large enough to have an index.
    fn container(&mut self, data: Data) -> usize {
        let least = match self.rng.below(20) {
            0 => return self.any(),
            1..8 => 0,
            _ => 30,
        };
        self.pick(|tree, node| {
            tree.is(node, data.clone())
                && tree.children(node).len() >= least
                && !tree.nodes[node].removed
        })
    }

    fn source(&mut self) -> Source {
        let (detached, small) = (Tree::is_free, Tree::is_small);
        match self.rng.below(16) {
            0..3 => Source::Raw(random_text(&mut self.rng, 2)),
            3..5 => Source::Imported(random_container(&mut self.rng, true, 2, 1)),
            5 => Source::HalfMade,
            6..9 => Source::Node(self.pick(detached)),
            9 => Source::Pair(self.pick(detached), self.pick(detached)),
            10 => Source::Copy(self.pick(small)),
            11 => Source::ShallowCopy(self.any()),
            12 => Source::Reference(self.pick(small)),
            _ => Source::Integer(self.rng.below(1000)),
        }
    }

    /// The reference tree's node for `source`. A failure changes nothing.
    fn make(&mut self, source: &Source, destination: Option<usize>) -> Outcome<usize> {
        let tree = &mut self.tree;
        let adopt = |tree: &Tree, node| {
            if !tree.is_detached(tree.live(node)?) {
                return Err(ErrorKind::AlreadyAttached);
            }
            tree.may_move(node, destination).map(|()| node)
        };
        Ok(match *source {
            Source::Integer(number) => tree.create(Data::Scalar(number.to_string())),
            Source::Raw(ref text) | Source::Imported(ref text) => {
                tree.import(doc(text).root(), false)
            }
            Source::HalfMade => return Err(ErrorKind::NonFinite),
            Source::Node(node) => adopt(tree, node)?,
            Source::Pair(a, b) => {
                if adopt(tree, a)? == adopt(tree, b)? {
                    return Err(ErrorKind::AlreadyAttached);
                }
                let pair = tree.create(Data::Array);
                [a, b].into_iter().for_each(|node| tree.append(pair, "", node));
                pair
            }
            Source::Copy(node) => tree.copy(tree.live(node)?, true),
            Source::ShallowCopy(node) => tree.copy(tree.live(node)?, false),
            Source::Reference(node) => {
                let target = tree.resolve(tree.live(node)?);
                if tree.ancestry(destination).contains(&target) {
                    return Err(ErrorKind::Cycle);
                } else if tree.is_in_target(destination) {
                    return Err(ErrorKind::NestedReference);
                }
                tree.nodes[target].shared = true;
                tree.create(Data::Reference(target))
            }
        })
    }

    /// The container that an edit of `node` changes.
    fn open(&self, node: usize, data: Data) -> Outcome<usize> {
        if !self.tree.is(self.tree.live(node)?, data) {
            return Err(ErrorKind::WrongType);
        }
        self.tree.live(self.tree.resolve(node))
    }

    fn set(&mut self, node: usize, source: &Source) -> Outcome {
        let new = self.make(source, Some(self.tree.live(node)?))?;
        self.replace(node, new, source);
        Ok(())
    }

    /// Returns the node that is then in the place of `old`.
    fn replace(&mut self, old: usize, new: usize, source: &Source) -> usize {
        if let Source::Node(_) = source {
            self.tree.substitute(old, new);
            return new;
        }
        self.tree.overwrite(old, new);
        old
    }

    fn add(&mut self, container: usize, at: usize, key: &str, source: &Source) -> Outcome {
        let new = self.make(source, Some(container))?;
        self.tree.insert(container, at, key, new);
        Ok(())
    }

    #[track_caller]
    fn agree(
        &mut self,
        verb: &'static str,
        actual: Result<()>,
        expected: impl FnOnce(&mut Self) -> Outcome,
    ) {
        let expected = expected(self);
        assert_eq!(actual.map_err(|error| error.kind()), expected, "{verb}");
        self.outcomes.insert((verb, expected));
    }

    fn edit_array(&mut self) {
        let (node, source) = (self.container(Data::Array), self.source());
        let (id, len) = (self.id(node), self.tree.children(node).len());
        let at = self.rng.below(len + 2);
        match self.rng.below(40) {
            0 => {
                let keep = |value: Value<'_>| value.as_u64().is_none_or(|n| n % 8 != 0);
                let actual = self.doc.node_mut(id).and_then(|mut to| to.retain_elements(keep));
                self.agree("retain_elements", actual, |run| {
                    for (_, child) in run.tree.children(run.open(node, Data::Array)?).to_vec() {
                        if let Data::Scalar(text) = &run.tree.nodes[run.tree.resolve(child)].data
                            && text.parse().is_ok_and(|n: u64| n.is_multiple_of(8))
                        {
                            run.tree.delete(child);
                        }
                    }
                    Ok(())
                });
            }
            1..10 => {
                let actual = self.doc.node_mut(id).and_then(|mut to| to.remove(at));
                self.agree("remove", actual.map(|found| assert_eq!(found, at < len)), |run| {
                    let array = run.open(node, Data::Array)?;
                    if at < len {
                        run.tree.delete(run.tree.children(array)[at].1);
                    }
                    Ok(())
                });
            }
            10..20 => {
                let actual = with_value!(self, source.clone(), |value| {
                    self.doc.node_mut(id).and_then(|mut to| to.push(value).map(drop))
                });
                self.agree("push", actual, |run| {
                    run.add(run.open(node, Data::Array)?, len, "", &source)
                });
            }
            _ => {
                let actual = with_value!(self, source.clone(), |value| {
                    self.doc.node_mut(id).and_then(|mut to| to.insert(at, value).map(drop))
                });
                self.agree("insert", actual, |run| {
                    if at > len && run.tree.is(run.tree.live(node)?, Data::Array) {
                        return Err(ErrorKind::NotFound);
                    }
                    run.add(run.open(node, Data::Array)?, at, "", &source)
                });
            }
        }
    }

    fn edit_object(&mut self) {
        let (node, source) = (self.container(Data::Object), self.source());
        let (id, len) = (self.id(node), self.tree.children(node).len());
        let key = random_key(&mut self.rng);
        let member = self.tree.member(node, &key);
        match self.rng.below(40) {
            0 => {
                let actual = self.doc.node_mut(id).and_then(|mut to| to.sort_keys());
                self.agree("sort_keys", actual, |run| {
                    run.open(node, Data::Object).map(|node| run.tree.sort(node, str::to_owned))
                });
            }
            1 => {
                let actual = self.doc.node_mut(id).and_then(|mut to| to.sort_keys_ignore_case());
                self.agree("sort_keys", actual, |run| {
                    run.open(node, Data::Object).map(|node| run.tree.sort(node, str::to_lowercase))
                });
            }
            2..4 => {
                let keep = |found: &str, _: Value<'_>| found != key;
                let actual = self.doc.node_mut(id).and_then(|mut to| to.retain_members(keep));
                self.agree("retain_members", actual, |run| {
                    let object = run.open(node, Data::Object)?;
                    while let Some(member) = run.tree.member(object, &key) {
                        run.tree.delete(member);
                    }
                    Ok(())
                });
            }
            4..16 => {
                let actual = self.doc.node_mut(id).and_then(|mut to| to.remove(&key));
                self.agree(
                    "remove",
                    actual.map(|found| assert_eq!(found, member.is_some())),
                    |run| {
                        run.open(node, Data::Object)?;
                        member.into_iter().for_each(|member| run.tree.delete(member));
                        Ok(())
                    },
                );
            }
            16..28 => {
                let actual = with_value!(self, source.clone(), |value| {
                    self.doc.node_mut(id).and_then(|mut to| to.push_member(&key, value).map(drop))
                });
                self.agree("push_member", actual, |run| {
                    run.add(run.open(node, Data::Object)?, len, &key, &source)
                });
            }
            _ => {
                let actual = with_value!(self, source.clone(), |value| {
                    self.doc.node_mut(id).and_then(|mut to| to.insert(&key, value).map(drop))
                });
                self.agree("insert", actual, |run| match (run.open(node, Data::Object)?, member) {
                    (_, Some(member)) => run.set(member, &source),
                    (object, None) => run.add(object, len, &key, &source),
                });
            }
        }
    }

    fn edit_node(&mut self) {
        let (node, source, key) = (self.any(), self.source(), random_key(&mut self.rng));
        let id = self.id(node);
        let movable = |run: &Self| match run.tree.live(node)? == run.tree.root {
            true => Err(ErrorKind::NoParent),
            false => Ok(()),
        };
        match self.rng.below(9) {
            0..2 => {
                let actual = self.doc.node_mut(id).and_then(|node| node.detach().map(drop));
                self.agree("detach", actual, |run| movable(run).map(|()| run.tree.detach(node)));
            }
            2 => {
                let actual = self.doc.node_mut(id).and_then(|node| node.delete());
                self.agree("delete", actual, |run| movable(run).map(|()| run.tree.delete(node)));
            }
            3..6 => {
                let actual = self.doc.node_mut(id).and_then(|mut node| node.rename(&key));
                self.agree("rename", actual, |run| {
                    let place = run.tree.place(run.tree.live(node)?);
                    let (parent, at) = place.ok_or(ErrorKind::NoParent)?;
                    if run.tree.children(run.open(parent, Data::Object)?)[at].0 == key {
                        return Ok(());
                    } else if run.tree.member(parent, &key).is_some() {
                        return Err(ErrorKind::DuplicateKey);
                    }
                    run.tree.detach(node);
                    run.tree.insert(parent, at, &key, node);
                    Ok(())
                });
            }
            6 => {
                let made = with_value!(self, source.clone(), |value| {
                    self.doc.create(value).map(|made| made.id())
                });
                let id = made.as_ref().ok().copied();
                self.agree("create", made.map(drop), |run| {
                    run.make(&source, None).map(|made| run.tree.nodes[made].id = id)
                });
            }
            _ => {
                let actual = with_value!(self, source.clone(), |value| {
                    self.doc.node_mut(id).and_then(|mut node| node.set(value))
                });
                self.agree("set", actual, |run| run.set(node, &source));
            }
        }
    }

    /// A pointer that names a value or, if `new`, may name a place for one.
    fn pointer(&mut self, new: bool) -> String {
        let (mut node, mut path) = (self.tree.root, String::new());
        while !self.tree.children(node).is_empty() && (path.is_empty() || self.rng.below(40) != 0) {
            let at = self.rng.below(self.tree.children(node).len());
            if new && !path.is_empty() && self.rng.below(3) == 0 {
                return format!("{path}/{}", ["-", &format!("k{at}")][self.rng.below(2)]);
            }
            path += &self.tree.step(node, at);
            node = self.tree.children(node)[at].1;
        }
        path
    }

    fn patch(&mut self) {
        let (before, mut patch, mut failed) = (self.tree.clone(), doc("[]"), None);
        for index in 0..self.rng.below(8) {
            let name = ["add", "add", "remove", "replace", "move", "move", "copy", "fail"];
            let name = name[self.rng.below(name.len())];
            let path = self.pointer(!name.starts_with("re"));
            let (from, value) = (self.pointer(false), doc(&random_text(&mut self.rng, 2)));
            let operation = json!({"op": name, "path": &path, "from": &from, "value": &value});
            patch.root_mut().push(operation.unwrap()).unwrap();
            if self.tree.operate(name, &path, &from, value.root()).is_none() {
                (self.tree, failed) = (before, Some(index));
                break;
            }
        }
        let error = self.doc.apply_patch(patch.root()).err();
        assert_eq!(error.map(|error| error.operation().unwrap()), failed, "{patch}");
    }

    fn merge(&mut self) {
        let (before, changes) = (self.tree.clone(), random_container(&mut self.rng, true, 6, 2));
        let patch = doc(&format!(r#"{{"{}": {changes}}}"#, ["a", "b"][self.rng.below(2)]));
        let done = self.tree.merge(self.tree.root, patch.root()).is_some();
        assert_eq!(self.doc.apply_merge_patch(patch.root()).is_ok(), done, "{patch}");
        if !done {
            self.tree = before;
        }
    }

    fn step(&mut self) {
        match self.rng.below(280) {
            choice @ 0..3 => {
                let old = self.doc.root().id();
                match choice {
                    0 => self.doc.compact().unwrap(),
                    1 => self.doc = self.doc.clone(),
                    _ => self.doc = std::mem::take(&mut self.doc).into_owned().unwrap(),
                }
                assert_eq!(refusal(self.doc.node(old)), ErrorKind::ForeignId);
                self.tree.compact();
            }
            3..6 => self.merge(),
            6..30 => self.patch(),
            30..85 => self.edit_array(),
            85..140 => self.edit_object(),
            140..200 => self.edit_node(),
            _ => self.edit_many(),
        }
        self.tree.finish_edit();
    }

    fn check(&mut self) {
        self.tree.check(self.tree.root, self.doc.root());
        for node in 0..self.tree.nodes.len() {
            let Some(id) = self.tree.nodes[node].id else { continue };
            if self.tree.nodes[node].removed {
                assert_eq!(refusal(self.doc.node(id)), ErrorKind::Removed);
            } else if self.tree.is_detached(node) {
                self.tree.check(node, self.doc.node(id).unwrap());
            }
        }
        let has_id = |&node: &usize| self.tree.nodes[node].id.is_some();
        self.known = (0..self.tree.nodes.len()).filter(has_id).collect();

        let (node, array) = (self.any(), self.container(Data::Array));
        let (object, lookups) = (self.container(Data::Object), self.rng.below(6));
        if let Ok(value) = self.doc.node(self.id(node)) {
            assert_eq!(value.to_pointer(), self.tree.path(node));
            assert!(value.source().is_none_or(|source| doc(source).root() == value));
        }
        for node in [array, object].repeat(lookups) {
            let Ok(value) = self.doc.node(self.id(node)) else { continue };
            let (at, key) = (self.rng.below(value.len() + 1), random_key(&mut self.rng));
            assert_eq!(value.get(at).map(Value::id), value.elements().nth(at).map(Value::id));
            let member = self.tree.member(node, &key).map(|member| self.id(member));
            assert_eq!(value.get(&key).map(Value::id), member);
        }
    }
}

#[test]
fn random_edits_agree_with_a_reference_tree() {
    let mut outcomes = HashSet::new();
    for seed in 0..48 {
        let mut rng = Rng::new(seed);
        // Small documents make cycles, and edits of the root and of targets, likely.
        let len = [3, 14, 34, 60][seed as usize % 4];
        let [a, b, c] = [true, true, false].map(|kind| random_container(&mut rng, kind, len, 2));
        let text = format!(r#"{{"a": {a}, "b": {b}, "c": {c}}}"#);
        let (mut parser, arena) = (Parser::new(), Bump::new());
        let doc = match seed / 4 % 4 {
            0 => doc(&text),
            1 => parser.parse(&text).unwrap(),
            2 => parser.parse_in(&arena, &text).unwrap(),
            _ => crate::top_down::rebuilt(doc(&text).root()),
        };
        let mut tree = Tree::default();
        tree.root = tree.import(doc.root(), true);
        let mut run = Run { doc, tree, rng, known: Vec::new(), outcomes };
        run.check();
        for _ in 0..300 {
            run.step();
            run.check();
        }
        outcomes = run.outcomes;
    }
    // Each verb has both succeeded and failed, and between them they have failed in all eleven ways.
    let verbs = |ok: bool| -> HashSet<_> {
        outcomes.iter().filter(|seen| seen.1.is_ok() == ok).map(|seen| seen.0).collect()
    };
    assert_eq!((verbs(true).len(), verbs(false)), (22, verbs(true)));
    let failures: HashSet<_> = outcomes.iter().filter_map(|seen| seen.1.err()).collect();
    assert_eq!(failures.len(), 11, "{failures:?}");
}
