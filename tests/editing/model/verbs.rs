//! The verbs that change many values at once, or make more than they are given.

use bumpjson::build::{CopyOf, Raw, Reference, ShallowCopyOf};
use bumpjson::{ErrorKind, NodeId, Value, ValueMut};

use super::patches::unescape;
use super::tree::{Data, Outcome, Tree};
use super::{Run, Source, random_key, random_text};
use crate::doc;

/// What a pass does with each value, by the number of values before it.
#[derive(Clone, Copy)]
struct Pass {
    deep: bool,
    shift: usize,
    fails_at: usize,
}

/// The id and key of each value that a pass was given.
type Visits = Vec<(Option<NodeId>, Option<String>)>;

impl Run<'_> {
    pub fn edit_many(&mut self) {
        match self.rng.below(12) {
            0 => self.take(),
            1 => self.pop(),
            2 => self.sort_by(),
            3 => self.get_or_insert(),
            4 => self.remove_all(),
            5 => self.replace_all(),
            6..8 => self.extend(),
            8..11 => self.set_pointer(),
            _ => self.pass(),
        }
    }

    /// Runs `edit` on the reference tree, and undoes it if it fails.
    fn whole(&mut self, edit: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let before = self.tree.clone();
        edit(self).inspect_err(|_| self.tree = before)
    }

    fn either_container(&mut self) -> usize {
        let data = [Data::Array, Data::Object][self.rng.below(2)].clone();
        self.container(data)
    }

    fn open_either(&self, node: usize) -> Outcome<usize> {
        self.open(node, if self.tree.is(node, Data::Array) { Data::Array } else { Data::Object })
    }

    /// Mostly a key that `node` has.
    fn key_of(&mut self, node: usize) -> String {
        let at = self.rng.below(self.tree.children(node).len() * 5 / 4 + 1);
        let child = self.tree.children(node).get(at);
        child.map_or_else(|| random_key(&mut self.rng), |child| child.0.clone())
    }

    fn members(&self, object: usize, key: &str) -> Vec<usize> {
        let members = self.tree.children(object).iter().filter(|child| child.0 == key);
        members.map(|child| child.1).collect()
    }

    fn take(&mut self) {
        let node = self.any();
        let (id, text) = (self.id(node), self.tree.text(node));
        let actual = self.doc.node_mut(id).and_then(|mut from| from.take());
        self.agree("take", actual.map(|taken| assert_eq!(taken.to_string(), text)), |run| {
            let null = run.tree.create(Data::Scalar("null".into()));
            run.tree.live(node).map(|node| run.tree.overwrite(node, null))
        });
    }

    fn pop(&mut self) {
        let node = self.container(Data::Array);
        let last = self.tree.children(node).last().map(|child| child.1);
        let (id, text) = (self.id(node), last.map(|last| self.tree.text(last)));
        let actual = self.doc.node_mut(id).and_then(|mut from| from.pop());
        let actual = actual.map(|popped| assert_eq!(popped.map(|doc| doc.to_string()), text));
        self.agree("pop", actual, |run| {
            run.open(node, Data::Array)?;
            last.into_iter().for_each(|last| run.tree.delete(last));
            Ok(())
        });
    }

    fn sort_by(&mut self) {
        let node = self.container(Data::Array);
        let (id, rank) = (self.id(node), |value: Value<'_>| value.to_json().len() % 5);
        let actual =
            self.doc.node_mut(id).and_then(|mut to| to.sort_by(|a, b| rank(a).cmp(&rank(b))));
        self.agree("sort_by", actual, |run| {
            let array = run.open(node, Data::Array)?;
            let mut order = run.tree.children(array).to_vec();
            order.sort_by_cached_key(|child| run.tree.text(child.1).len() % 5);
            if order != run.tree.children(array) {
                run.tree.nodes[array].children = order;
                run.tree.touch(Some(array));
            }
            Ok(())
        });
    }

    fn get_or_insert(&mut self) {
        let (node, source) = (self.container(Data::Object), self.source());
        let (id, key) = (self.id(node), random_key(&mut self.rng));
        let actual = with_value!(self, source.clone(), |value| {
            self.doc.node_mut(id).and_then(|mut to| Ok(to.get_or_insert(&key, value)?.id()))
        });
        let actual =
            actual.map(|found| assert_eq!(found, self.doc.node(id).unwrap().at(&key).id()));
        self.agree("get_or_insert", actual, |run| {
            match run.tree.member(run.tree.live(node)?, &key) {
                Some(_) => Ok(()),
                None => {
                    let len = run.tree.children(node).len();
                    run.add(run.open(node, Data::Object)?, len, &key, &source)
                }
            }
        });
    }

    fn remove_all(&mut self) {
        let node = self.container(Data::Object);
        let (id, key) = (self.id(node), self.key_of(node));
        let members = self.members(node, &key);
        let actual = self.doc.node_mut(id).and_then(|mut from| from.remove_all(&key));
        self.agree("remove_all", actual.map(|count| assert_eq!(count, members.len())), |run| {
            run.open(node, Data::Object)?;
            members.iter().for_each(|&member| run.tree.delete(member));
            Ok(())
        });
    }

    fn replace_all(&mut self) {
        let (node, source) = (self.container(Data::Object), self.source());
        let (id, key) = (self.id(node), self.key_of(node));
        let members = self.members(node, &key);
        let actual = with_value!(self, source.clone(), |value| {
            self.doc.node_mut(id).and_then(|mut to| to.replace_all(&key, value))
        });
        self.agree("replace_all", actual.map(|count| assert_eq!(count, members.len())), |run| {
            run.open(node, Data::Object)?;
            let Some((&first, others)) = members.split_first() else { return Ok(()) };
            let new = run.make(&source, Some(first))?;
            for &other in others {
                let copy = run.tree.copy(new, true);
                run.tree.overwrite(other, copy);
            }
            run.replace(first, new, &source);
            Ok(())
        });
    }

    fn extend(&mut self) {
        let (node, which) = (self.either_container(), self.rng.below(4));
        // The items of one call have one type. Any of them may fail.
        let mut items = Vec::new();
        for _ in 0..self.rng.below(4) {
            let source = match which {
                0 => Source::Raw(random_text(&mut self.rng, 1)),
                1 => Source::Node(self.pick(Tree::is_free)),
                2 => Source::Copy(self.pick(Tree::is_small)),
                _ => Source::Reference(self.pick(Tree::is_small)),
            };
            items.push((self.key_of(node), source));
        }
        let pairs = self.tree.is(node, Data::Object) && self.rng.below(10) != 0;
        let id = self.id(node);
        macro_rules! extend {
            ($pattern:pat => $value:expr) => {{
                let values = items.iter().map(|(key, source)| match source {
                    $pattern => (key, $value),
                    _ => unreachable!(),
                });
                let values: Vec<_> = values.collect();
                self.doc.node_mut(id).and_then(|mut to| match pairs {
                    true => to.extend(values),
                    false => to.extend(values.into_iter().map(|pair| pair.1)),
                })
            }};
        }
        let actual = match which {
            0 => extend!(Source::Raw(text) => Raw(text)),
            1 => extend!(Source::Node(node) => self.id(*node)),
            2 => extend!(Source::Copy(node) => CopyOf(self.id(*node))),
            _ => extend!(Source::Reference(node) => Reference(self.id(*node))),
        };
        let edit = |run: &mut Self| {
            let container = run.open_either(node)?;
            items.iter().try_for_each(|(key, source)| {
                let len = run.tree.children(container).len();
                match run.tree.member(container, key) {
                    _ if run.tree.is(container, Data::Array) => run.add(container, len, "", source),
                    _ if !pairs => Err(ErrorKind::WrongType),
                    Some(member) => run.set(member, source),
                    None => run.add(container, len, key, source),
                }
            })
        };
        self.agree("extend", actual, |run| run.whole(edit));
    }

    fn set_pointer(&mut self) {
        let (start, source) = (self.either_container(), self.source());
        let (mut found, mut pointer) = (start, String::new());
        while !self.tree.children(found).is_empty() && self.rng.below(3) != 0 {
            let at = self.rng.below(self.tree.children(found).len());
            let (key, child) = self.tree.children(found)[at].clone();
            pointer += &self.tree.step(found, at);
            found = self.tree.member(found, &key).unwrap_or(child);
        }
        let id = self.id(start);
        if let Ok(mut start) = self.doc.node_mut(id) {
            assert_eq!(Some(start.pointer_mut(&pointer).unwrap().id()), self.tree.nodes[found].id);
        }

        // No container has any of these steps.
        let len = self.tree.children(found).len();
        let (end, beyond) = (len.to_string(), (len + 1).to_string());
        let fresh = format!("n~1{}", self.rng.next_u64());
        let mut steps: Vec<&str> = Vec::new();
        for _ in 0..self.rng.below(4) {
            let step = ["-", &end, &beyond, &fresh, &fresh][self.rng.below(5)];
            let is_taken = steps.is_empty() && self.tree.member(found, step).is_some();
            steps.push(if is_taken { &fresh } else { step });
        }
        let malformed = self.rng.below(30) == 0;
        pointer.extend(steps.iter().map(|step| format!("/{step}")));
        pointer += if malformed { "~" } else { "" };
        let actual = with_value!(self, source.clone(), |value| {
            self.doc.node_mut(id).and_then(|mut to| Ok(to.set_pointer(&pointer, value)?.id()))
        });

        let leaf = actual.as_ref().ok().copied();
        self.agree("set_pointer", actual.map(drop), |run| {
            run.tree.live(start)?;
            if malformed {
                return Err(ErrorKind::InvalidPointer);
            }
            let Some((&first, rest)) = steps.split_first() else {
                let new = run.make(&source, Some(run.tree.live(found)?))?;
                let now = run.replace(found, new, &source);
                assert_eq!(run.tree.nodes[now].id, leaf);
                return Ok(());
            };
            let is_null = run.tree.is(found, Data::Scalar("null".into()));
            let is_array = run.tree.is(found, Data::Array);
            let destination = match first {
                _ if is_null => run.tree.live(found)?,
                _ if is_array && (first == "-" || first == end) => run.open(found, Data::Array)?,
                _ if run.tree.is(found, Data::Object) => run.open(found, Data::Object)?,
                // Reading the pointer fails in the same way.
                _ => {
                    let from = run.doc.node(id).unwrap();
                    return Err(from.require::<Value<'_>>(&pointer).unwrap_err().kind());
                }
            };
            let mut new = run.make(&source, Some(destination))?;
            run.tree.nodes[new].id = leaf;
            for step in if is_null { &steps } else { rest }.iter().rev() {
                let object = run.tree.create(Data::Object);
                run.tree.append(object, &unescape(step), new);
                new = object;
            }
            match (is_null, is_array) {
                (true, _) => run.tree.overwrite(destination, new),
                (_, true) => run.tree.append(destination, "", new),
                _ => run.tree.append(destination, &unescape(first), new),
            }
            Ok(())
        });
    }

    fn pass(&mut self) {
        let (node, deep) = (self.either_container(), self.rng.below(2) == 0);
        let pass = Pass { deep, shift: self.rng.below(24), fails_at: self.rng.below(100) };
        let mut visits = Visits::new();
        let change = |mut value: ValueMut<'_, '_>| {
            let turn = visits.len();
            visits.push((Some(value.id()), value.key().map(String::from)));
            match (turn + pass.shift) % 24 {
                _ if turn == pass.fails_at => Err(value.as_value().refuse("on purpose")),
                0 => value.delete(),
                1 => value.set(turn),
                2..8 if value.kind() == bumpjson::Kind::Array => value.push(turn).map(drop),
                _ => Ok(()),
            }
        };
        let id = self.id(node);
        let actual = self.doc.node_mut(id).and_then(|mut top| match deep {
            true => top.for_each_descendant(change),
            false => top.for_each_child(change),
        });
        let mut expected = Visits::new();
        self.agree(if deep { "for_each_descendant" } else { "for_each_child" }, actual, |run| {
            let top = match deep {
                true => run.tree.live(run.tree.resolve(run.tree.live(node)?))?,
                false => run.open_either(node)?,
            };
            run.pass_below(top, pass, &mut expected)
        });
        assert_eq!(visits.len(), expected.len());
        for ((id, key), (known_id, expected_key)) in visits.into_iter().zip(expected) {
            assert_eq!((id, key), (known_id.or(id), expected_key));
        }
    }

    fn pass_below(&mut self, node: usize, pass: Pass, visits: &mut Visits) -> Outcome {
        for (key, child) in self.tree.nodes[node].children.clone() {
            if pass.deep {
                self.pass_below(child, pass, visits)?;
            }
            let (turn, key) = (visits.len(), self.tree.is(node, Data::Object).then_some(key));
            visits.push((self.tree.nodes[child].id, key));
            match (turn + pass.shift) % 24 {
                _ if turn == pass.fails_at => return Err(ErrorKind::Custom),
                0 => self.tree.delete(child),
                1 => self.set(child, &Source::Integer(turn))?,
                2..8 if self.tree.is(child, Data::Array) => {
                    let len = self.tree.children(child).len();
                    self.add(self.open(child, Data::Array)?, len, "", &Source::Integer(turn))?;
                }
                _ => {}
            }
            self.tree.finish_edit();
        }
        Ok(())
    }
}
