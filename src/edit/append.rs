//! Builds a document from the top down, in the layout that the parser leaves.
//!
//! A value that goes at the very end of the text also goes at the end of the node table, so it needs no
//! links and no transaction. The first edit of any other kind builds the links, as it does after a parse.

use super::{Make, ValueMut};
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{Checkpoint, Document, Store};

/// The end of the tables of a store that has no links. The type is only public because sealed traits
/// name it.
#[allow(missing_debug_implementations, reason = "no user can have one")]
pub struct Tail<'s>(pub(crate) &'s mut Store);

impl Tail<'_> {
    /// Writes a scalar from its form and payload, and returns its slot.
    #[inline(always)]
    pub(super) fn scalar(self, (form, payload): (u8, u64)) -> Result<u32, ErrorKind> {
        self.0.reserve_nodes(1)?;
        let slot = self.0.nodes.len() as u32;
        self.0.nodes.push(Node { tag: form.into(), next: slot + 1, payload });
        Ok(slot)
    }

    /// Writes an empty container and its head, and returns its slot.
    #[inline(always)]
    pub(super) fn container(self, form: u8) -> Result<u32, ErrorKind> {
        self.0.reserve_nodes(2)?;
        let (slot, tag) = (self.0.nodes.len() as u32, u32::from(form) | flag::CHANGED);
        self.0.nodes.extend(&[Node { tag, next: 0, payload: pair(slot + 2, 0) }, Node::head(0)]);
        Ok(slot)
    }

    /// Writes an array and its elements, and returns its slot.
    #[inline]
    pub(super) fn array<'a>(
        self,
        elements: impl IntoIterator<Item: Make<'a>>,
    ) -> Result<u32, ErrorKind> {
        let (array, mut last) = (Tail(self.0).container(form::ARRAY)?, None);
        for element in elements {
            let slot = element.append(Tail(self.0))?;
            add_child(self.0, array, last.replace(slot), slot);
        }
        Ok(array)
    }
}

/// Counts the element or key in `start` as the next child of `container`, after the value `last`.
#[inline(always)]
fn add_child(store: &mut Store, container: u32, last: Option<u32>, start: u32) {
    let nodes = store.nodes.as_mut_slice();
    let container = &mut nodes[container as usize];
    container.payload += pair(0, 1);
    container.tag |= flag::CHANGED;
    if let Some(last) = last {
        nodes[last as usize].next = start;
    }
}

impl Document<'_> {
    /// A document with no root yet, and room for this many slots and bytes of text.
    #[inline]
    pub(super) fn with_room(slots: usize, text: usize) -> Result<Self, ErrorKind> {
        let mut document = Self::unfilled(usize::MAX)?;
        let store = document.store_mut();
        if slots != 0 {
            store.nodes.grow(slots, slots, usize::MAX)?;
        }
        if text != 0 {
            store.text.grow(text, text, usize::MAX)?;
        }
        Ok(document)
    }
}

impl<'a> ValueMut<'_, 'a> {
    /// Whether this is a container of that form whose next child would go at the end of the node table.
    #[inline(always)]
    pub(super) fn ends_the_table(&mut self, form: u8) -> bool {
        let store = self.document.store();
        if store.has_links() {
            return false;
        }
        let (node, len) = (store.node(self.slot), store.nodes.len());
        // An index that was built without links has no room to grow.
        if node.form() != form || store.has_index(self.slot + 1) {
            return false;
        }
        if self.last.is_some() {
            return true;
        }
        // A container that is as it was parsed has a span to lose, and so have those around it.
        // Of those that were parsed, only the root grows without links, which printing relies on.
        if node.has(flag::CHANGED)
            && self.slot as usize + 2 + node.chain_len() as usize == len
            && (self.slot == store.root || store.head_span(node) == 0)
        {
            // All that follows its head is its own keys and scalars.
            self.last = (node.count() != 0).then_some(len as u32 - 1);
            return true;
        }
        end_of_parsed_root(self.document, self.slot).map(|last| self.last = last).is_some()
    }

    /// Adds a value, and its key if it has one, to a container that
    /// [ends the table](Self::ends_the_table). Returns the slot of the value.
    #[inline(always)]
    pub(super) fn append<K: Make<'a>, V: Make<'a>>(
        &mut self,
        key: Option<K>,
        value: V,
    ) -> Result<u32, ErrorKind> {
        let store = self.document.store_mut();
        let before = store.checkpoint();
        let mut undo = Undo { store, before: Some(before) };
        if let Some(key) = key {
            key.append(Tail(undo.store))?;
        }
        let slot = value.append(Tail(undo.store))?;
        undo.before = None;
        add_child(undo.store, self.slot, self.last.replace(slot), before.slots as u32);
        Ok(slot)
    }
}

/// Drops what was written since `before`, on an error and on a panic. Nodes that were left behind would
/// stand between siblings, which without links must be neighbours.
struct Undo<'s> {
    store: &'s mut Store,
    before: Option<Checkpoint>,
}

impl Drop for Undo<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(before) = self.before {
            self.store.return_to(before);
        }
    }
}

/// The last child, if any, of the container in `slot`, if that is a small root that nothing was appended
/// to yet. Stamping a request with one more member then needs no links. A second handle does not search
/// again, so that a loop of them stays linear.
#[inline(never)]
fn end_of_parsed_root(document: &mut Document<'_>, slot: u32) -> Option<Option<u32>> {
    const MOST_CHILDREN: u32 = 256;
    let store = document.store();
    let root = store.node(slot);
    if slot != store.root || root.count() > MOST_CHILDREN {
        return None;
    }
    let value = |child| if root.is_object() { store.node(child).next } else { child };
    let last = store.children(root).last().map(value);
    let end = last.map_or(slot + 2, |last| last + 1);
    let is_scalar_or_none = last.is_none_or(|last| !store.node(last).is_container());
    if is_scalar_or_none && end as usize != store.nodes.len() {
        return None;
    }
    store.span(store.node(last.unwrap_or(slot)))?;
    document.leave_arena().ok().map(|()| last)
}
