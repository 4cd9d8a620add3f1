//! One edit, from the nodes that it makes to the moment it takes effect or is undone.
//!
//! New nodes go at the end of the tables, so a rollback drops them by length. A change to an older
//! node is logged if anything after it can still fail.

use core::marker::PhantomData;

use smallvec::SmallVec;

use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{DETACHED, Link, NodeId, Place, Store};

#[derive(Clone, Copy)]
pub(super) enum Change {
    /// A detached node was taken to be part of a new value.
    Adopted(u32),
    /// A node became the target of a reference.
    Shared(u32),
    Attached(u32),
    Detached(Place, u32),
    /// The first node took the contents of the second.
    Swapped(u32, u32),
    /// The second node took the place of the first.
    Substituted(u32, u32),
}

/// `'a` is the lifetime of the document's borrows. The type is only public because sealed traits
/// name it.
pub struct Transaction<'s, 'a> {
    pub(crate) store: &'s mut Store,
    /// The node that the value being made will go into or replace, or `DETACHED`.
    pub(crate) destination: u32,
    /// The first slot that is new.
    new_from: u32,
    /// The length of the text table and the weight of the references, as they were.
    before: (usize, u64),
    /// Whether the edit succeeded. If not, a drop rolls it back, so a panic does too.
    kept: bool,
    log: SmallVec<[Change; 4]>,
    borrows: PhantomData<fn(&'a str)>,
}

impl core::fmt::Debug for Transaction<'_, '_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Transaction").finish_non_exhaustive()
    }
}

impl Drop for Transaction<'_, '_> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.kept {
            self.roll_back();
        }
    }
}

impl<'a> Transaction<'_, 'a> {
    /// Keeps what `edit` does if it succeeds, and undoes it if not. The store must have links.
    #[inline(always)]
    pub(super) fn run<R>(
        store: &mut Store,
        destination: u32,
        edit: impl FnOnce(&mut Transaction<'_, 'a>) -> Result<R>,
    ) -> Result<R> {
        let mut this = Transaction {
            new_from: store.nodes.len() as u32,
            before: (store.text.len(), store.shown),
            store,
            destination,
            kept: false,
            log: SmallVec::new(),
            borrows: PhantomData,
        };
        let result = edit(&mut this);
        this.kept = result.is_ok();
        if this.kept && !this.log.is_empty() {
            this.commit();
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn roll_back(&mut self) {
        let (store, (text, shown)) = (&mut *self.store, self.before);
        for &change in self.log.iter().rev() {
            match change {
                Change::Adopted(slot) => *store.link_mut(slot) = Link::NONE,
                Change::Shared(slot) => store.node_mut(slot).tag &= !flag::SHARED,
                Change::Attached(slot) => {
                    if let Place { head, key: Some(key), .. } = store.splice_out(slot) {
                        store.note_unmade(head, key);
                    }
                }
                Change::Detached(place, slot) => {
                    // While the key is flagged, the index does not take its old entry for a twin.
                    store.splice_in(place, slot);
                    if let Some(key) = place.key {
                        store.node_mut(key).tag &= !flag::REMOVED;
                    }
                }
                Change::Swapped(old, new) => store.swap_contents(old, new),
                Change::Substituted(old, new) => store.substitute(new, old),
            }
        }
        store.nodes.truncate(self.new_from as usize);
        store.links.truncate(self.new_from as usize);
        store.text.truncate(text);
        store.shown = shown;
    }

    /// Does what cannot be undone: spans go, and what was left detached is removed.
    #[inline(never)]
    fn commit(&mut self) {
        let store = &mut *self.store;
        for &change in &self.log {
            let (container, taken_out) = match change {
                Change::Adopted(_) | Change::Shared(_) => continue,
                Change::Attached(slot) => (store.parent(slot), None),
                Change::Detached(place, slot) => (Some(store.link(place.head).parent), Some(slot)),
                Change::Swapped(old, new) => (store.parent(old), Some(new)),
                Change::Substituted(old, new) => (store.parent(new), Some(old)),
            };
            store.mark_changed(container);
            if let Some(slot) = taken_out.filter(|&slot| store.is_detached(slot)) {
                store.discard(slot);
            }
        }
    }

    /// Call it before the change.
    #[inline]
    pub(super) fn log(&mut self, change: Change) -> Result<(), ErrorKind> {
        self.log.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
        self.log.push(change);
        Ok(())
    }

    #[inline(always)]
    fn push_reserved(&mut self, node: Node, link: Link) -> u32 {
        let slot = self.store.nodes.len() as u32;
        self.store.nodes.push(node);
        self.store.links.push(link);
        slot
    }

    /// A new detached node, which is not a container.
    #[inline(always)]
    pub(crate) fn scalar(&mut self, node: Node) -> Result<u32> {
        self.store.reserve_slots(1)?;
        Ok(self.push_reserved(node, Link::NONE))
    }

    /// A new string, key or number, with a copy of `text`.
    #[inline(always)]
    pub(crate) fn text(&mut self, form: u8, text: &str) -> Result<u32> {
        let payload = self.store.push_text(text.as_bytes())?;
        self.scalar(Node::new(form, payload))
    }

    /// A new empty container. Its head is the next slot.
    #[inline(always)]
    pub(crate) fn container(&mut self, form: u8) -> Result<u32> {
        self.store.reserve_slots(2)?;
        let head = self.store.nodes.len() as u32 + 1;
        let node = Node { tag: u32::from(form) | flag::CHANGED, next: 0, payload: pair(head, 0) };
        let slot = self.push_reserved(node, Link::NONE);
        self.push_reserved(Node::head(0), Link { previous: head, parent: slot });
        Ok(slot)
    }

    /// Adds a child to a container that [`container`](Self::container) has just made.
    #[inline(always)]
    pub(crate) fn fill(&mut self, container: u32, key: Option<u32>, value: u32) {
        self.store.splice_in(self.store.end_of(container + 1, key), value);
    }

    /// Takes a detached node as the value being made, or as part of it.
    pub(super) fn adopt(&mut self, id: NodeId) -> Result<u32> {
        let slot = self.store.slot_for(id)?;
        if !self.store.is_detached(slot) {
            return Err(ErrorKind::AlreadyAttached.into());
        }
        self.check_move(slot)?;
        self.log(Change::Adopted(slot))?;
        Ok(slot)
    }

    /// Checks that the detached `slot` may go to the destination.
    pub(crate) fn check_move(&self, slot: u32) -> Result<(), ErrorKind> {
        if self.destination == DETACHED {
            return Ok(());
        }
        // A subtree is no deeper than it is large, so the shorter of the two walks decides.
        let mut ancestry = self.store.ancestry(self.destination).zip(self.store.subtree(slot));
        if ancestry.any(|(ancestor, _)| ancestor == slot) {
            return Err(ErrorKind::Cycle);
        }
        self.check_references_in(slot)
    }

    /// Puts the detached `value` at `place`, whose key, if it has one, is new.
    pub(crate) fn attach(&mut self, place: Place, value: u32) -> Result<()> {
        self.log(Change::Attached(value))?;
        self.store.splice_in(place, value);
        Ok(())
    }

    /// Takes the attached `value` out. Unless it is attached again, the commit removes it.
    pub(crate) fn detach(&mut self, value: u32) -> Result<()> {
        self.log(Change::Detached(self.store.place_of(value), value))?;
        self.store.splice_out(value);
        Ok(())
    }

    /// Makes `old` hold the value that was just made. It keeps its id and its references.
    pub(crate) fn overwrite(&mut self, old: u32, new: u32) -> Result<()> {
        self.log(Change::Swapped(old, new))?;
        self.store.swap_contents(old, new);
        Ok(())
    }

    /// Puts the detached `new` in the place of `old`, which the commit removes.
    pub(crate) fn substitute(&mut self, old: u32, new: u32) -> Result<()> {
        self.log(Change::Substituted(old, new))?;
        self.store.substitute(old, new);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn is_new(&self, slot: u32) -> bool {
        slot >= self.new_from
    }
}

#[cold]
#[inline(never)]
fn grow(store: &mut Store, slots: usize) -> Result<(), ErrorKind> {
    if store.nodes.spare() < slots {
        // A parsed document seldom grows much. One that is being built would spend its time on copies
        // and fresh pages if it only doubled.
        let len = store.nodes.len();
        let more = if store.input().is_empty() && len < 1 << 20 { 3 * len } else { len / 2 };
        store.nodes.reallocate(slots, len.saturating_add(more), store.allowance())?;
    }
    if store.links.spare() < slots {
        store.links.reallocate(slots, store.nodes.capacity(), store.allowance())?;
    }
    Ok(())
}

impl Store {
    #[inline(always)]
    pub(super) fn reserve_slots(&mut self, slots: usize) -> Result<(), ErrorKind> {
        let enough = self.nodes.spare() >= slots && self.links.spare() >= slots;
        if enough { Ok(()) } else { grow(self, slots) }
    }

    /// Whether `slot` has no place, and is not the root.
    #[inline]
    pub(super) fn is_detached(&self, slot: u32) -> bool {
        self.link(slot).parent == DETACHED && slot != self.root
    }

    /// Ends the ids of a detached subtree. The nodes stay readable for any references to them.
    pub(super) fn discard(&mut self, top: u32) {
        let mut next = Some(top).filter(|&top| !self.node(top).has(flag::REMOVED));
        while let Some(slot) = next {
            let node = self.node_mut(slot);
            node.tag |= flag::REMOVED;
            if node.form() == form::REFERENCE {
                self.shown -= u64::from(self.node(slot).count());
            }
            next = self.next_below(top, slot);
        }
    }
}
