//! Deep and shallow copies, with no recursion. Those within a document share its text.

mod import;

use smallvec::SmallVec;

use super::Transaction;
use crate::error::{ErrorKind, Result};
use crate::tree::Store;
use crate::tree::node::{Node, flag};

/// What a copied node counts for against a limit, besides its text.
const NODE_COST: u64 = size_of::<Node>() as u64;

/// Text is copied in one piece if no more than this many of its bytes for each slot are not needed.
pub(super) const SPARE_PER_SLOT: usize = 4;

/// A container whose children are being copied.
struct Frame {
    copy: u32,
    next: u32,
    left: u32,
    object: bool,
}

impl Transaction<'_, '_> {
    /// A deep copy of `slot`. References become copies of their targets. About the size of the copy
    /// is taken from `allowance`.
    pub(crate) fn copy_within(&mut self, slot: u32, allowance: &mut u64) -> Result<u32> {
        let mut open = SmallVec::<[Frame; 16]>::new();
        let mut copy_next = |this: &mut Self, open: &mut SmallVec<_>, slot: u32| -> Result<u32> {
            let store = &*this.store;
            let node = *store.node(store.resolve(slot));
            let cost = NODE_COST + store.weight(&node);
            *allowance = allowance.checked_sub(cost).ok_or(ErrorKind::ExpansionLimit)?;
            let copy = this.copy_alone(None, node)?;
            if node.is_container() {
                open.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
                open.push(Frame {
                    copy,
                    next: node.first(),
                    left: node.count(),
                    object: node.is_object(),
                });
            }
            Ok(copy)
        };
        let top = copy_next(self, &mut open, slot)?;
        while let Some(frame) = open.last_mut() {
            let Some(left) = frame.left.checked_sub(1) else {
                open.pop();
                continue;
            };
            let store = &*self.store;
            let key = frame.object.then_some(frame.next);
            let value = key.map_or(frame.next, |key| store.node(key).next);
            (frame.next, frame.left) = (store.node(value).next, left);
            let parent = frame.copy;
            let key = key.map(|key| copy_next(self, &mut open, key)).transpose()?;
            let value = copy_next(self, &mut open, value)?;
            self.fill(parent, key, value);
        }
        Ok(top)
    }

    /// A copy of a scalar, or an empty container of the same kind. `node` is of `source`, or of this
    /// document, and is not a reference.
    pub(super) fn copy_alone(&mut self, source: Option<&Store>, node: Node) -> Result<u32> {
        if node.is_container() {
            return self.container(node.form());
        }
        if let Some(source) = source {
            return self.import_scalar(source, &node);
        }
        // Text never changes, so a copy in the same document can share it.
        self.scalar(Node {
            tag: node.tag & !(flag::REMOVED | flag::OF_SLOT) | flag::COPIED,
            ..node
        })
    }
}
