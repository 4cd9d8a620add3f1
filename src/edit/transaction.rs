//! One edit, from the nodes that it makes to the moment it takes effect or is undone.
//!
//! New nodes go at the end of the tables, so a rollback drops them by length, and gives back the
//! memory that they took. A change to an older node is logged if anything after it can still fail.

use core::marker::PhantomData;

use smallvec::SmallVec;

use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{Checkpoint, DETACHED, Link, NodeId, Place, Store};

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
    /// The tables and the weight of the references, as they were.
    before: (Checkpoint, u64),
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
        self.store.end_edit();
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
        store.begin_edit();
        let mut this = Transaction {
            before: (store.checkpoint(), store.shown),
            store,
            destination,
            kept: false,
            log: SmallVec::new(),
            borrows: PhantomData,
        };
        let result = edit(&mut this)?;
        if !this.log.is_empty() {
            this.commit()?;
        }
        this.kept = true;
        Ok(result)
    }

    #[cold]
    #[inline(never)]
    fn roll_back(&mut self) {
        let (store, (checkpoint, shown)) = (&mut *self.store, self.before);
        store.drop_temporary_indexes();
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
                    store.splice_in_first(place, slot);
                    if let Some(key) = place.key {
                        store.node_mut(key).tag &= !flag::REMOVED;
                    }
                }
                Change::Swapped(old, new) => store.swap_contents(old, new),
                Change::Substituted(old, new) => store.substitute(new, old),
            }
        }
        store.return_to(checkpoint);
        store.shown = shown;
    }

    /// Does what cannot be undone: spans go, and what was left detached is removed. It can
    /// fail only before it starts on that.
    #[inline(never)]
    fn commit(&mut self) -> Result<(), ErrorKind> {
        let store = &mut *self.store;
        let loses_place = |store: &Store, old, new| store.loses_its_place(old, store.node(new));
        let replaced = self.log.iter().filter(
            |change| matches!(**change, Change::Swapped(old, new) if loses_place(store, old, new)),
        );
        store.reserve_replaced(replaced.count())?;
        for &change in &self.log {
            let (container, taken_out) = match change {
                Change::Adopted(_) | Change::Shared(_) => continue,
                Change::Attached(slot) => (store.parent(slot), None),
                Change::Detached(place, slot) => (Some(store.link(place.head).parent), Some(slot)),
                Change::Swapped(old, new) => {
                    if loses_place(store, old, new) {
                        store.record_replaced(old, &{ *store.node(new) });
                    }
                    (store.parent(old), Some(new))
                }
                Change::Substituted(old, new) => (store.parent(new), Some(old)),
            };
            store.mark_changed(container);
            if let Some(slot) = taken_out.filter(|&slot| store.is_detached(slot)) {
                store.discard(slot);
            }
        }
        Ok(())
    }

    /// Call it before the change.
    #[inline]
    pub(super) fn log(&mut self, change: Change) -> Result<(), ErrorKind> {
        self.log.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
        self.log.push(change);
        self.store.count_change();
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

    /// Checks that the detached `slot` may go to the destination. Returns how many nodes it visited
    /// on account of references.
    pub(crate) fn check_move(&self, slot: u32) -> Result<u64, ErrorKind> {
        if self.destination == DETACHED {
            return Ok(0);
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

    /// Takes the attached `value` out. Unless it is attached again, the commit removes it. A member
    /// must be the first with its key, as any is that a lookup finds.
    pub(crate) fn detach_found(&mut self, value: u32) -> Result<()> {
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
        slot as usize >= self.before.0.slots
    }
}

impl Store {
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
