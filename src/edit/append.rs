//! Builds a document from the top down, in the layout that the parser leaves.
//!
//! A value that goes at the very end of the text also goes at the end of the node table, so it needs no
//! links and no transaction. The first edit of any other kind builds the links, as it does after a parse.

use super::{Make, ValueMut};
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{Document, Store};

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
    nodes[container as usize].payload += pair(0, 1);
    if let Some(last) = last {
        nodes[last as usize].next = start;
    }
}

impl Document<'_> {
    /// A document with no root yet, and room for this many slots and bytes of text.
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
    pub(super) fn ends_the_table(&self, form: u8) -> bool {
        let store = self.document.store();
        if store.has_links() {
            return false;
        }
        let node = store.node(self.slot);
        node.form() == form
            && match self.last {
                // A container that is as it was parsed has a span to lose, and so have those around it.
                None => node.has(flag::CHANGED) && self.slot as usize + 2 == store.nodes.len(),
                // An index that was built without links has no room to grow.
                Some(_) => !store.has_index(self.slot + 1),
            }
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
        let key = key.map_or(Ok(0), |key| key.append(Tail(store)));
        let slot = key.and_then(|_| value.append(Tail(store)));
        let slot = slot.inspect_err(|_| store.return_to(before))?;
        add_child(store, self.slot, self.last.replace(slot), before.slots as u32);
        Ok(slot)
    }
}
