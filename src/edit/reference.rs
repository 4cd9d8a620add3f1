//! References: one subtree shown in several places.
//!
//! No reference is ever added inside a value that is the target of one. So references form no
//! cycle, and what a reference brings with it can be weighed when it is made.

use super::transaction::{Change, Transaction};
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{DETACHED, NodeId, Store};

/// The most that the references of one document may add to it, in about the bytes that they print.
const MOST_SHOWN: u64 = 256 << 20;

impl Store {
    /// About how many bytes a node adds to printed text, without its children.
    pub(super) fn weight(&self, node: &Node) -> u64 {
        const PUNCTUATION: u64 = 4;
        PUNCTUATION
            + match node.form() {
                form::REFERENCE => node.count().into(),
                form::NUMBER | form::SCIENTIFIC | form::MADE_NUMBER => node.range().len() as u64,
                other if other & form::KIND == form::STRING => self.string(node).len() as u64,
                _ => 0,
            }
    }
}

impl Transaction<'_, '_> {
    pub(super) fn reference(&mut self, id: NodeId) -> Result<u32> {
        let target = self.store.resolve(self.store.slot_for(id)?);
        if self.around_destination().any(|slot| slot == target) {
            return Err(ErrorKind::Cycle.into());
        }
        if self.destination_is_shared() {
            return Err(ErrorKind::NestedReference.into());
        }
        let store = &*self.store;
        let weigh = |slot: u32| {
            let key = (slot != target).then(|| store.place_of(slot).key).flatten();
            store.weight(store.node(slot)) + key.map_or(0, |key| store.weight(store.node(key)))
        };
        let weight: u64 = store.subtree(target).map(weigh).sum();
        if store.shown + weight > MOST_SHOWN {
            return Err(ErrorKind::ExpansionLimit.into());
        }
        if !store.node(target).has(flag::SHARED) {
            self.log(Change::Shared(target))?;
            self.store.node_mut(target).tag |= flag::SHARED;
        }
        self.store.shown += weight;
        self.scalar(Node::new(form::REFERENCE, pair(target, weight as u32)))
    }

    /// Checks that moving the subtree at `top` to the destination puts no reference in a target.
    /// Returns how many nodes it visited.
    pub(super) fn check_references_in(&self, top: u32) -> Result<u64, ErrorKind> {
        if self.store.shown == 0 {
            return Ok(0);
        }
        let mut visited = self.around_destination().count() as u64;
        if self.destination_is_shared() {
            for slot in self.store.subtree(top) {
                if self.store.node(slot).form() == form::REFERENCE {
                    return Err(ErrorKind::NestedReference);
                }
                visited += 1;
            }
        }
        Ok(visited)
    }

    fn around_destination(&self) -> impl Iterator<Item = u32> {
        let destination = Some(self.destination).filter(|&slot| slot != DETACHED);
        destination.into_iter().flat_map(|slot| self.store.ancestry(slot))
    }

    fn destination_is_shared(&self) -> bool {
        self.around_destination().any(|slot| self.store.node(slot).has(flag::SHARED))
    }
}
