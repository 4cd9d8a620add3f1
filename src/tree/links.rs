//! The backward links that editing needs. They are a side table, built on the first edit that needs
//! them, so that parsing does not pay for them.

use super::Store;
use super::node::{Node, pair};
use crate::error::ErrorKind;

/// The `parent` of the root, and of a node that is not attached.
pub(crate) const DETACHED: u32 = u32::MAX;

/// Children point to their container's head, not to the container, so that a container's contents
/// can move to another slot without a visit to each child.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The sibling before, or the head for the first child. In a head: the last child, or the head
    /// itself if there is none.
    pub(crate) previous: u32,
    /// The head of the container. In a head: the container.
    pub(crate) parent: u32,
}

impl Link {
    pub(crate) const NONE: Self = Self { previous: DETACHED, parent: DETACHED };
}

impl Store {
    #[inline(always)]
    pub(crate) fn has_links(&self) -> bool {
        self.links.len() != 0
    }

    #[inline(always)]
    pub(crate) fn link(&self, slot: u32) -> Link {
        *self.links.get(slot)
    }

    #[inline(always)]
    pub(crate) fn link_mut(&mut self, slot: u32) -> &mut Link {
        &mut self.links.as_mut_slice()[slot as usize]
    }

    /// The container that holds `slot`. Needs links.
    #[inline]
    pub(crate) fn parent(&self, slot: u32) -> Option<u32> {
        let head = self.link(slot).parent;
        (head != DETACHED).then(|| self.link(head).parent)
    }

    /// As parsed, a head is the slot before the first child. Once there are links, the first child
    /// links to it, and an empty container names it in place of a first child.
    #[inline(always)]
    pub(crate) fn head_of(&self, container: &Node) -> u32 {
        match (self.has_links(), container.count()) {
            (false, _) => container.first() - 1,
            (true, 0) => container.first(),
            (true, _) => self.link(container.first()).parent,
        }
    }

    /// The first container at or after `slot`. Only for the layout that the parser leaves, where a
    /// container is followed by its head; `slot` must not be a head.
    pub(crate) fn next_parsed_container(&self, slot: u32) -> Option<u32> {
        (slot..self.nodes.len() as u32).find(|&slot| self.node(slot).is_container())
    }

    /// Builds the links if there are none. A failure changes nothing.
    #[inline(always)]
    pub(crate) fn ensure_links(&mut self) -> Result<(), ErrorKind> {
        if self.has_links() { Ok(()) } else { self.build_links() }
    }

    #[inline(never)]
    fn build_links(&mut self) -> Result<(), ErrorKind> {
        let len = self.nodes.len();
        if self.links.capacity() < len {
            self.links.reallocate(len, self.nodes.capacity(), self.allowance())?;
        }
        self.link_from(0);
        Ok(())
    }

    /// Links the nodes from `first` to the end of the table, which are whole values in the parser's
    /// layout. The links must end at `first`, and have room for the rest.
    pub(crate) fn link_from(&mut self, first: u32) {
        self.links.fill(self.nodes.len() - first as usize, Link::NONE);
        let nodes = self.nodes.as_mut_slice();
        let links = &mut self.links.as_mut_slice()[..nodes.len()];
        let mut slot = first as usize;
        while let Some(&node) = nodes.get(slot) {
            if node.is_container() {
                let head = slot as u32 + 1;
                let (mut previous, mut child) = (head, node.first());
                for _ in 0..node.chain_len() {
                    links[child as usize] = Link { previous, parent: head };
                    (previous, child) = (child, nodes[child as usize].next);
                }
                links[head as usize] = Link { previous, parent: slot as u32 };
                if node.count() == 0 {
                    nodes[slot].payload = pair(head, 0);
                }
                slot += 1;
            }
            slot += 1;
        }
    }
}
