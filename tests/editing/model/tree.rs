//! The reference tree: vectors and linear searches, with the documented rules for ids, spans and
//! references. A node is named by its position in `nodes`, and is never freed.

use std::ops::Range;

use bumpjson::{ErrorKind, Kind, NodeId, Value};

pub type Outcome<T = ()> = Result<T, ErrorKind>;

#[derive(Clone, PartialEq)]
pub enum Data {
    Scalar(String),
    Array,
    Object,
    Reference(usize),
}

#[derive(Clone)]
pub struct Node {
    pub data: Data,
    /// The keys of an array's elements are empty.
    pub children: Vec<(String, usize)>,
    pub parent: Option<usize>,
    /// Learnt when the node is first seen in the document.
    pub id: Option<NodeId>,
    pub span: Option<Range<usize>>,
    pub removed: bool,
    pub shared: bool,
}

#[derive(Clone, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub root: usize,
    /// What the current edit has taken out. It is removed at the end, unless it has a new place.
    taken_out: Vec<usize>,
}

impl Tree {
    pub fn create(&mut self, data: Data) -> usize {
        let (parent, id, span) = (None, None, None);
        let children = Vec::new();
        self.nodes.push(Node { data, children, parent, id, span, removed: false, shared: false });
        self.nodes.len() - 1
    }

    pub fn import(&mut self, value: Value<'_>, spans: bool) -> usize {
        let node = self.create(match value.kind() {
            Kind::Array => Data::Array,
            Kind::Object => Data::Object,
            _ => Data::Scalar(value.to_json()),
        });
        for (key, child) in value.elements().map(|child| ("", child)).chain(value.members()) {
            let child = self.import(child, spans);
            self.append(node, key, child);
        }
        self.nodes[node].span = value.span().filter(|_| spans);
        node
    }

    pub fn copy(&mut self, node: usize, deep: bool) -> usize {
        let original = self.nodes[self.resolve(node)].clone();
        let copy = self.create(original.data.clone());
        if let Data::Scalar(_) = original.data {
            self.nodes[copy].span = original.span;
        }
        for (key, child) in original.children.into_iter().filter(|_| deep) {
            let child = self.copy(child, true);
            self.append(copy, &key, child);
        }
        copy
    }

    pub fn resolve(&self, node: usize) -> usize {
        if let Data::Reference(target) = self.nodes[node].data { target } else { node }
    }

    pub fn children(&self, node: usize) -> &[(String, usize)] {
        &self.nodes[self.resolve(node)].children
    }

    pub fn is(&self, node: usize, data: Data) -> bool {
        self.nodes[self.resolve(node)].data == data
    }

    pub fn member(&self, object: usize, key: &str) -> Option<usize> {
        let found = self.children(object).iter().find(|child| child.0 == key);
        found.filter(|_| self.is(object, Data::Object)).map(|child| child.1)
    }

    /// How many values it prints as.
    pub fn size(&self, node: usize) -> usize {
        1 + self.children(node).iter().map(|child| self.size(child.1)).sum::<usize>()
    }

    /// Whether it is a container that is cheap to copy.
    pub fn is_small(&self, node: usize) -> bool {
        (2..12).contains(&self.size(node))
    }

    /// Whether it can be given a place.
    pub fn is_free(&self, node: usize) -> bool {
        self.is_detached(node) && !self.nodes[node].removed
    }

    /// Compact JSON. No key needs an escape.
    pub fn text(&self, node: usize) -> String {
        let children = self.children(node).iter().map(|(key, child)| (key, self.text(*child)));
        match &self.nodes[self.resolve(node)].data {
            Data::Scalar(text) => text.clone(),
            Data::Array => format!("[{}]", Vec::from_iter(children.map(|child| child.1)).join(",")),
            _ => {
                let members = children.map(|(key, text)| format!("\"{key}\":{text}"));
                format!("{{{}}}", Vec::from_iter(members).join(","))
            }
        }
    }

    pub fn ancestry(&self, node: Option<usize>) -> Vec<usize> {
        std::iter::successors(node, |&node| self.nodes[node].parent).collect()
    }

    pub fn subtree(&self, node: usize) -> Vec<usize> {
        let below = self.nodes[node].children.iter().flat_map(|child| self.subtree(child.1));
        below.chain([node]).collect()
    }

    /// The parent, and the position in it.
    pub fn place(&self, node: usize) -> Option<(usize, usize)> {
        let parent = self.nodes[node].parent?;
        Some((parent, self.children(parent).iter().position(|child| child.1 == node).unwrap()))
    }

    pub fn step(&self, container: usize, at: usize) -> String {
        if self.is(container, Data::Array) {
            return format!("/{at}");
        }
        format!("/{}", self.children(container)[at].0.replace('~', "~0").replace('/', "~1"))
    }

    pub fn path(&self, node: usize) -> Option<String> {
        if node == self.root {
            return Some(String::new());
        }
        let (parent, at) = self.place(node)?;
        Some(self.path(parent)? + &self.step(parent, at))
    }

    pub fn live(&self, node: usize) -> Outcome<usize> {
        if self.nodes[node].removed { Err(ErrorKind::Removed) } else { Ok(node) }
    }

    pub fn is_detached(&self, node: usize) -> bool {
        self.nodes[node].parent.is_none() && node != self.root
    }

    pub fn is_in_target(&self, node: Option<usize>) -> bool {
        self.ancestry(node).iter().any(|&node| self.nodes[node].shared)
    }

    pub fn may_move(&self, node: usize, destination: Option<usize>) -> Outcome {
        let holds_reference = self.subtree(node).iter().any(|&node| self.resolve(node) != node);
        if self.ancestry(destination).contains(&node) {
            Err(ErrorKind::Cycle)
        } else if holds_reference && self.is_in_target(destination) {
            Err(ErrorKind::NestedReference)
        } else {
            Ok(())
        }
    }

    pub fn touch(&mut self, container: Option<usize>) {
        self.ancestry(container).into_iter().for_each(|node| self.nodes[node].span = None);
    }

    pub fn insert(&mut self, container: usize, at: usize, key: &str, node: usize) {
        self.nodes[container].children.insert(at, (key.into(), node));
        self.nodes[node].parent = Some(container);
        self.touch(Some(container));
    }

    pub fn append(&mut self, container: usize, key: &str, node: usize) {
        self.insert(container, self.children(container).len(), key, node);
    }

    pub fn detach(&mut self, node: usize) {
        if let Some((parent, at)) = self.place(node) {
            self.nodes[parent].children.remove(at);
            self.nodes[node].parent = None;
            self.touch(Some(parent));
        }
    }

    pub fn delete(&mut self, node: usize) {
        self.detach(node);
        self.taken_out.push(node);
    }

    /// `old` keeps its identity, and takes the contents of `new`.
    pub fn overwrite(&mut self, old: usize, new: usize) {
        let Node { data, children, span, .. } = self.nodes[new].clone();
        self.children_of(old).into_iter().for_each(|child| self.delete_quietly(child));
        children.iter().for_each(|child| self.nodes[child.1].parent = Some(old));
        let node = &mut self.nodes[old];
        (node.data, node.children, node.span) = (data, children, span);
        self.touch(self.nodes[old].parent);
    }

    /// `new` takes the place of `old`.
    pub fn substitute(&mut self, old: usize, new: usize) {
        if let Some((parent, at)) = self.place(old) {
            let key = self.children(parent)[at].0.clone();
            self.insert(parent, at, &key, new);
        } else if self.root == old {
            self.root = new;
        }
        self.delete(old);
    }

    fn children_of(&self, node: usize) -> Vec<usize> {
        self.nodes[node].children.iter().map(|child| child.1).collect()
    }

    fn delete_quietly(&mut self, node: usize) {
        self.nodes[node].parent = None;
        self.taken_out.push(node);
    }

    pub fn sort(&mut self, object: usize, key: impl Fn(&str) -> String) {
        let before = self.children_of(object);
        self.nodes[object].children.sort_by_cached_key(|child| key(&child.0));
        if before != self.children_of(object) {
            self.touch(Some(object));
        }
    }

    pub fn finish_edit(&mut self) {
        for top in std::mem::take(&mut self.taken_out) {
            if self.is_detached(top) {
                self.subtree(top).into_iter().for_each(|node| self.nodes[node].removed = true);
            }
        }
    }

    pub fn compact(&mut self) {
        self.nodes.iter_mut().for_each(|node| (node.id, node.shared) = (None, false));
        let (mut kept, mut pending) = (vec![false; self.nodes.len()], vec![self.root]);
        while let Some(node) = pending.pop() {
            kept[node] = true;
            pending.extend(self.children_of(node));
            if let Data::Reference(target) = self.nodes[node].data {
                self.nodes[target].shared = true;
                pending.push(target);
            }
        }
        self.nodes.iter_mut().for_each(|node| node.parent = node.parent.filter(|&up| kept[up]));
    }

    /// Asserts that `value` has the contents, ids and spans of `node`.
    pub fn check(&mut self, node: usize, value: Value<'_>) {
        assert_eq!(*self.nodes[node].id.get_or_insert(value.id()), value.id());
        let node = self.resolve(node);
        assert_eq!(value.span(), self.nodes[node].span);
        assert_eq!(value.len(), self.children(node).len());
        match &self.nodes[node].data {
            Data::Scalar(text) => match value.as_u64() {
                Some(number) => assert_eq!(text.parse(), Ok(number)),
                None => assert_eq!(value.to_json(), *text),
            },
            Data::Array => assert_eq!(value.kind(), Kind::Array),
            _ => assert_eq!(value.kind(), Kind::Object),
        }
        let children = value.elements().map(|child| ("", child)).chain(value.members());
        for (at, (key, child)) in children.enumerate() {
            assert_eq!(key, self.children(node)[at].0);
            self.check(self.children(node)[at].1, child);
        }
    }
}
