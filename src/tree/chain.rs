//! Links nodes into and out of a container's chain. Nothing here can fail; all of it needs links.

use super::node::{Node, flag, pair};
use super::{DETACHED, Link, Store};

/// A place in a chain.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) head: u32,
    /// The value before, or the head.
    pub(crate) previous: u32,
    /// The key for the value that goes there, in an object.
    pub(crate) key: Option<u32>,
}

impl Store {
    /// The place after the last child of the container that owns `head`.
    #[inline(always)]
    pub(crate) fn end_of(&self, head: u32, key: Option<u32>) -> Place {
        Place { head, previous: self.link(head).previous, key }
    }

    /// Where the attached value `slot` is.
    #[inline]
    pub(crate) fn place_of(&self, slot: u32) -> Place {
        let Link { previous, parent: head } = self.link(slot);
        if self.node(self.link(head).parent).is_object() {
            Place { head, previous: self.link(previous).previous, key: Some(previous) }
        } else {
            Place { head, previous, key: None }
        }
    }

    /// Puts the detached `value`, and its key if it has one, at `place`.
    #[inline(always)]
    pub(crate) fn splice_in(&mut self, place: Place, value: u32) {
        let following = self.link_in(place, value);
        self.note_inserted(place.head, place.key.is_some(), place.key.unwrap_or(value), following);
    }

    /// [`splice_in`](Self::splice_in), where no member before `place` has its key.
    pub(crate) fn splice_in_first(&mut self, place: Place, value: u32) {
        let Some(key) = place.key else { return self.splice_in(place, value) };
        self.link_in(place, value);
        self.note_inserted_first(place.head, key);
    }

    /// Returns the element or key that now follows `value`.
    #[inline(always)]
    fn link_in(&mut self, Place { head, previous, key }: Place, value: u32) -> Option<u32> {
        let (nodes, links) = (self.nodes.as_mut_slice(), self.links.as_mut_slice());
        let Link { previous: last, parent: container } = links[head as usize];
        let start = key.unwrap_or(value);
        let container = &mut nodes[container as usize];
        let (first, count) = (container.first(), container.count() + 1);
        let following = if previous == head {
            container.payload = pair(start, count);
            first
        } else {
            container.payload = pair(first, count);
            core::mem::replace(&mut nodes[previous as usize].next, start)
        };
        let following = (previous != last).then_some(following);
        links[following.unwrap_or(head) as usize].previous = value;
        nodes[value as usize].next = following.unwrap_or(0);
        links[value as usize] = Link { previous: key.unwrap_or(previous), parent: head };
        if let Some(key) = key {
            nodes[key as usize].next = value;
            links[key as usize] = Link { previous, parent: head };
        }
        following
    }

    /// Makes a scalar, and its key if it has one, from their forms and payloads, at the end of
    /// `container`. There must be room for both slots.
    pub(crate) fn append(
        &mut self,
        container: u32,
        key: Option<(u8, u64)>,
        value: (u8, u64),
    ) -> u32 {
        let (node, start) = (*self.node(container), self.nodes.len() as u32);
        let (head, slot) = (self.head_of(&node), start + u32::from(key.is_some()));
        let last = core::mem::replace(&mut self.link_mut(head).previous, slot);
        let first = if last == head { start } else { node.first() };
        self.node_mut(container).payload = pair(first, node.count() + 1);
        if last != head {
            self.node_mut(last).next = start;
        }
        let mut previous = last;
        if let Some((form, payload)) = key {
            self.nodes.push(Node { next: slot, ..Node::new(form, payload) });
            self.links.push(Link { previous, parent: head });
            previous = start;
        }
        self.nodes.push(Node::new(value.0, value.1));
        self.links.push(Link { previous, parent: head });
        self.note_inserted(head, key.is_some(), start, None);
        if !node.has(flag::CHANGED) {
            self.mark_changed(Some(container));
        }
        slot
    }

    /// Detaches the attached `value`, and returns where it was. Its key is flagged as removed.
    pub(crate) fn splice_out(&mut self, value: u32) -> Place {
        let place @ Place { head, previous, key } = self.place_of(value);
        let Link { previous: last, parent: container } = self.link(head);
        let following = if value == last { head } else { self.node(value).next };
        self.link_mut(following).previous = previous;
        let node = *self.node(container);
        let first = if previous == head { following } else { node.first() };
        self.node_mut(container).payload = pair(first, node.count() - 1);
        if previous != head {
            self.node_mut(previous).next = following;
        }
        *self.link_mut(value) = Link::NONE;
        if let Some(key) = key {
            self.node_mut(key).tag |= flag::REMOVED;
        }
        self.note_removed(head, key.is_some(), key.unwrap_or(value));
        place
    }

    /// Puts the detached `new` where `old` is, which may be the root, and leaves `old` detached.
    pub(crate) fn substitute(&mut self, old: u32, new: u32) {
        let link = self.link(old);
        if link.parent == DETACHED {
            if self.root == old {
                self.root = new;
            }
            return;
        }
        let place = self.place_of(old);
        let Some(key) = place.key else {
            self.splice_in(place, new);
            self.splice_out(old);
            return;
        };
        // The key stays, so the object's index does too.
        let next = self.node(old).next;
        let following = if self.link(place.head).previous == old { place.head } else { next };
        self.link_mut(following).previous = new;
        self.node_mut(key).next = new;
        self.node_mut(new).next = next;
        *self.link_mut(new) = link;
        *self.link_mut(old) = Link::NONE;
    }

    /// Exchanges what two nodes hold. Each keeps its place, its id and the references to it.
    pub(crate) fn swap_contents(&mut self, a: u32, b: u32) {
        let (old_a, old_b) = (*self.node(a), *self.node(b));
        for (slot, old, new) in [(a, old_a, old_b), (b, old_b, old_a)] {
            let node = self.node_mut(slot);
            node.tag = new.tag & !flag::OF_SLOT | old.tag & flag::OF_SLOT;
            node.payload = new.payload;
            if new.is_container() {
                let head = self.head_of(&new);
                self.link_mut(head).parent = slot;
            }
        }
    }

    /// Takes away the span of `container` and of those around it. The ancestors of a changed
    /// container are always changed too, so over all edits this is constant time for each.
    #[inline(always)]
    pub(crate) fn mark_changed(&mut self, mut container: Option<u32>) {
        while let Some(slot) = container.filter(|&slot| !self.node(slot).has(flag::CHANGED)) {
            self.node_mut(slot).tag |= flag::CHANGED;
            container = self.parent(slot);
        }
    }

    /// The value after `slot` in a walk of the subtree of `top`, parents first. The walk needs no
    /// stack, and does not follow references.
    #[inline]
    pub(crate) fn next_below(&self, top: u32, mut slot: u32) -> Option<u32> {
        let value_at = |container: u32, slot: u32| {
            if self.node(container).is_object() { self.node(slot).next } else { slot }
        };
        let node = self.node(slot);
        if node.is_container() && node.count() != 0 {
            return Some(value_at(slot, node.first()));
        }
        while slot != top {
            let Link { previous: last, parent } = self.link(self.link(slot).parent);
            if slot != last {
                return Some(value_at(parent, self.node(slot).next));
            }
            slot = parent;
        }
        None
    }

    /// `top` and every value below it.
    pub(crate) fn subtree(&self, top: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(top), move |&slot| self.next_below(top, slot))
    }

    /// `slot`, its parent, and so on upward.
    pub(crate) fn ancestry(&self, slot: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(slot), |&slot| self.parent(slot))
    }
}
