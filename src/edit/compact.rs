//! Copies what is still reachable to a new store. Slots keep their order, so a tree that was never
//! edited keeps the layout that the parser gave it.

use alloc::vec::Vec;

use crate::error::{ErrorKind, Result, abort_for_memory};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{DETACHED, Document, Link, Owner, Store};

/// The bytes before the text of a `form::UNESCAPED` string.
const PLACE: usize = size_of::<u32>();

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unreached,
    Value,
    Target,
    /// The head of this container.
    Head(u32),
}

impl Document<'_> {
    /// Frees the memory of removed, replaced and detached values. A document that is edited for a
    /// long time should call this now and then, as when [`memory_used`](Self::memory_used) has
    /// doubled.
    ///
    /// Every [`NodeId`](crate::NodeId) of the document ends. Spans and references are kept. While
    /// it runs, the old tree and the new exist together, each under the memory limit.
    ///
    /// # Errors
    /// A failed allocation, or the memory limit. The document is then unchanged.
    pub fn compact(&mut self) -> Result<()> {
        self.leave_arena()?;
        let old = self.store_mut();
        let mut new = Store::new(old.budget);
        copy_reachable(old, old.input(), &mut new)?;
        new.owner = old.owner.take();
        *old = new;
        Ok(())
    }

    fn try_clone(&self) -> Result<Self, ErrorKind> {
        let (old, mut copy) = (self.store(), Self::unfilled(usize::MAX)?);
        let owner = old.owner.as_ref().map(|_| Owner::new(try_to_vec(old.input())?)).transpose()?;
        copy_reachable(old, owner.as_ref().map_or(old.input(), Owner::bytes), copy.store_mut())?;
        (copy.store_mut().owner, copy.store_mut().budget) = (owner, old.budget);
        Ok(copy)
    }
}

/// A [compact](Document::compact) copy with ids of its own. An owned input is copied too. Like any
/// `Clone`, it aborts if memory runs out.
impl Clone for Document<'_> {
    fn clone(&self) -> Self {
        self.try_clone().unwrap_or_else(|_| abort_for_memory())
    }
}

pub(super) fn try_to_vec(bytes: &[u8]) -> Result<Vec<u8>, ErrorKind> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

fn filled<T: Copy>(len: usize, item: T) -> Result<Vec<T>, ErrorKind> {
    let mut items = Vec::new();
    items.try_reserve_exact(len)?;
    items.resize(len, item);
    Ok(items)
}

fn mark(store: &Store) -> Result<Vec<Mark>, ErrorKind> {
    let mut marks = filled(store.nodes.len(), Mark::Unreached)?;
    let mut pending = filled(1, (store.root, Mark::Value))?;
    while let Some((slot, mark)) = pending.pop() {
        let seen = marks[slot as usize] != Mark::Unreached;
        if !seen || mark == Mark::Target {
            marks[slot as usize] = mark;
        }
        let node = store.node(slot);
        if seen {
            continue;
        } else if node.form() == form::REFERENCE {
            pending.try_reserve(1)?;
            pending.push((node.first(), Mark::Target));
        } else if node.is_container() {
            marks[store.head_of(node) as usize] = Mark::Head(slot);
            pending.try_reserve(node.count() as usize)?;
            for mut child in store.children(node) {
                if node.is_object() {
                    marks[child as usize] = Mark::Value;
                    child = store.node(child).next;
                }
                pending.push((child, Mark::Value));
            }
        }
    }
    Ok(marks)
}

/// Fills the empty store `new`, whose `input` has the same bytes as that of `old`.
fn copy_reachable(old: &Store, input: &[u8], new: &mut Store) -> Result<(), ErrorKind> {
    let marks = mark(old)?;
    let reached = || (0..).zip(&marks).filter(|(_, mark)| **mark != Mark::Unreached);
    let mut moves = filled(marks.len(), DETACHED)?;
    let mut count = 0;
    for (slot, _) in reached() {
        moves[slot as usize] = count as u32;
        count += 1;
    }
    // An unedited empty container names the slot after its head, which may be past the end.
    let moved = |slot: u32| moves.get(slot as usize).copied().unwrap_or(slot);

    new.reset(input, old.origin);
    new.root = moved(old.root);
    new.nodes.reallocate(count, 0, new.allowance())?;
    if old.has_links() {
        new.links.reallocate(count, 0, new.allowance())?;
    }
    for (slot, &mark) in reached() {
        let node = if let Mark::Head(container) = mark {
            Node::head(old.head_span(old.node(container)))
        } else {
            let node = old.node(slot);
            let payload = match node.form() {
                form::ARRAY | form::OBJECT => pair(moved(node.first()), node.count()),
                form::REFERENCE => {
                    new.shown += if node.has(flag::REMOVED) { 0 } else { node.count().into() };
                    pair(moved(node.first()), node.count())
                }
                form::UNESCAPED => {
                    let range = node.range();
                    new.push_text(&old.text_table()[range.start - PLACE..range.end])? + PLACE as u64
                }
                form::MADE_STRING | form::MADE_NUMBER | form::BORROWED => {
                    new.push_text(&old.text_table()[node.range()])?
                }
                _ => node.payload,
            };
            let shared = if mark == Mark::Target { flag::SHARED } else { 0 };
            Node { tag: node.tag & !flag::SHARED | shared, next: moved(node.next), payload }
        };
        new.nodes.push(node);
        if old.has_links() {
            // The parent of a target may be gone. It then moves to `DETACHED`.
            let Link { previous, parent } = old.link(slot);
            new.links.push(Link { previous: moved(previous), parent: moved(parent) });
        }
    }
    Ok(())
}
