//! Copies what is still reachable to a new store. Slots keep their order, so a tree that was never
//! edited keeps the layout that the parser gave it.

mod input;

use alloc::vec::Vec;

use super::copy::SPARE_PER_SLOT;
use crate::error::{ErrorKind, Result, abort_for_memory};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{DETACHED, Document, Link, Replaced, Store};

/// The bytes before the text of a `form::UNESCAPED` string.
const PLACE: u32 = 4;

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
    /// Every [`NodeId`](crate::NodeId) of the document ends. Spans and references are kept, and the
    /// document never grows. While it runs, the old tree and the new exist together, each under the memory limit.
    ///
    /// # Errors
    /// A failed allocation, or the memory limit. The document is then unchanged.
    pub fn compact(&mut self) -> Result<()> {
        self.leave_arena()?;
        let old = self.store_mut();
        let mut new = Store::new(old.budget);
        copy_reachable(old, &mut new)?;
        new.owner = old.owner.take();
        *old = new;
        Ok(())
    }

    fn try_clone(&self) -> Result<Self, ErrorKind> {
        let (old, mut copy) = (self.store(), Self::unfilled(usize::MAX)?);
        copy_reachable(old, copy.store_mut())?;
        if old.owner.is_some() {
            copy.store_mut().own_input()?;
        }
        copy.store_mut().budget = old.budget;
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

/// Fills the empty store `new`, which then reads the input of `old`.
pub(super) fn copy_reachable(old: &Store, new: &mut Store) -> Result<(), ErrorKind> {
    new.reset(old.input(), old.origin);
    new.source = old.source;
    if old.has_links() { copy_edited(old, new) } else { copy_parsed(old, new) }?;
    copy_text(old, new)
}

/// Room for `len` items and a few edits, but for no more than the old table had.
fn capacity(len: usize, old_capacity: usize) -> usize {
    (len + len / 16).min(old_capacity)
}

/// Until a document has links, no edit takes out a node.
fn copy_parsed(old: &Store, new: &mut Store) -> Result<(), ErrorKind> {
    let len = old.nodes.len();
    new.nodes.resize_block(capacity(len, old.nodes.capacity()), new.allowance())?;
    while new.nodes.len() < len {
        let node = old.node(new.nodes.len() as u32);
        new.nodes.push(*node);
        if node.is_container() {
            new.nodes.push(Node::head(old.head_span(node)));
        }
    }
    new.root = old.root;
    copy_replaced(old, new, |slot| slot)
}

fn copy_edited(old: &Store, new: &mut Store) -> Result<(), ErrorKind> {
    let marks = mark(old)?;
    let reached = || (0..).zip(&marks).filter(|(_, mark)| **mark != Mark::Unreached);
    let mut moves = filled(marks.len(), DETACHED)?;
    let mut count = 0;
    for (slot, _) in reached() {
        moves[slot as usize] = count as u32;
        count += 1;
    }
    // The `next` of a last child means nothing, and may be past the end.
    let moved = |slot: u32| moves.get(slot as usize).copied().unwrap_or(slot);

    new.root = moved(old.root);
    new.nodes.resize_block(capacity(count, old.nodes.capacity()), new.allowance())?;
    new.links.resize_block(capacity(count, old.links.capacity()), new.allowance())?;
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
                _ => node.payload,
            };
            let shared = if mark == Mark::Target { flag::SHARED } else { 0 };
            Node { tag: node.tag & !flag::SHARED | shared, next: moved(node.next), payload }
        };
        new.nodes.push(node);
        // The parent of a target may be gone. It then moves to `DETACHED`.
        let Link { previous, parent } = old.link(slot);
        new.links.push(Link { previous: moved(previous), parent: moved(parent) });
    }
    copy_replaced(old, new, moved)
}

fn copy_replaced(
    old: &Store,
    new: &mut Store,
    moved: impl Fn(u32) -> u32,
) -> Result<(), ErrorKind> {
    let records = old.replaced.iter().map(|old| Replaced { slot: moved(old.slot), ..*old });
    let records = records.filter(|record| record.slot != DETACHED);
    let count = records.clone().count();
    new.replaced.try_reserve_exact(count).map_err(|_| ErrorKind::OutOfMemory)?;
    new.replaced.extend(records);
    new.replaced.sort_unstable_by_key(|record| record.slot);
    if new.held() > new.budget { Err(ErrorKind::MemoryLimit) } else { Ok(()) }
}

/// The start and end of what a node has in the text table.
fn text_of(node: &Node) -> Option<(u32, u32)> {
    match node.form() {
        form::UNESCAPED => Some((node.first() - PLACE, node.count())),
        form::MADE_STRING | form::MADE_NUMBER | form::BORROWED => {
            Some((node.first(), node.count()))
        }
        _ => None,
    }
}

/// Copies the text that the nodes of `new` name in `old`. Nodes that share a text go on sharing it.
fn copy_text(old: &Store, new: &mut Store) -> Result<(), ErrorKind> {
    if old.text.len() == 0 {
        return Ok(());
    }
    if !old.has_links() {
        // No text is shared then. If nearly all of it is in use, it can keep its place.
        let texts = new.nodes.as_mut_slice().iter().filter_map(text_of);
        let unused =
            old.text.len() - texts.map(|(start, end)| (end - start) as usize).sum::<usize>();
        if unused / SPARE_PER_SLOT <= new.nodes.len() {
            new.text
                .resize_block(capacity(old.text.len(), old.text.capacity()), new.allowance())?;
            new.text.extend(old.text_table());
            return Ok(());
        }
    }
    // The start and end of each text, and the slot that names it. Two are the same or do not overlap.
    let mut texts = Vec::new();
    for (node, slot) in new.nodes.as_mut_slice().iter().zip(0u32..) {
        if let Some((start, end)) = text_of(node) {
            texts.try_reserve(1)?;
            texts.push((start, end, slot));
        }
    }
    texts.sort_unstable();
    let distinct = || texts.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    let len = distinct().map(|sharers| (sharers[0].1 - sharers[0].0) as usize).sum();
    new.text.resize_block(capacity(len, old.text.capacity()), new.allowance())?;
    for sharers in distinct() {
        let (start, end, _) = sharers[0];
        let closer = start - new.text.len() as u32;
        new.text.extend(&old.text_table()[start as usize..end as usize]);
        sharers.iter().for_each(|sharer| new.node_mut(sharer.2).payload -= pair(closer, closer));
    }
    Ok(())
}
