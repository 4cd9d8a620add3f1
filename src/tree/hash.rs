//! Hashing that agrees with `==`.
//!
//! Equal values feed a hasher the same calls. Unequal ones feed it different bytes, and neither a
//! prefix of the other's, so only the hasher decides what collides.

use core::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::node::{NO_FRACTION, Node, form};
use super::number::{Decimal, Spelling};
use super::order::SortedKeys;
use super::{Document, Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

const BLOCK: usize = 512;

/// Ends a string.
const NOT_UTF8: u8 = 0xFF;

/// Hands a hasher its bytes in full blocks, so that it sees the same calls however they were cut, and
/// few of them.
struct Blocks<'h, H> {
    state: &'h mut H,
    bytes: [u8; BLOCK],
    len: usize,
}

impl<H: Hasher> Blocks<'_, H> {
    #[inline(never)]
    fn overflow(&mut self, bytes: &[u8]) {
        let (first, bytes) = bytes.split_at(BLOCK - self.len);
        self.bytes[self.len..].copy_from_slice(first);
        self.state.write(&self.bytes);
        // The last block waits even if it is full, as it would have after shorter writes.
        let (blocks, rest) = bytes.split_at((bytes.len() - 1) / BLOCK * BLOCK);
        blocks.chunks(BLOCK).for_each(|block| self.state.write(block));
        self.bytes[..rest.len()].copy_from_slice(rest);
        self.len = rest.len();
    }
}

impl<H: Hasher> Hasher for Blocks<'_, H> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let Some(room) = self.bytes.get_mut(self.len..self.len + bytes.len()) else {
            return self.overflow(bytes);
        };
        // A call would cost more than the copy of a short number or key.
        match *bytes {
            [] => {}
            [first, ..] if bytes.len() < 4 => {
                let (middle, last) = (bytes.len() / 2, bytes.len() - 1);
                (room[0], room[middle], room[last]) = (first, bytes[middle], bytes[last]);
            }
            _ => room.copy_from_slice(bytes),
        }
        self.len += bytes.len();
    }

    #[inline(always)]
    fn write_u8(&mut self, byte: u8) {
        self.write(&[byte]);
    }

    fn finish(&self) -> u64 {
        self.state.finish()
    }
}

impl Store {
    /// Feeds `state` a key or scalar, or the kind and count of a container. `node` is not a reference.
    /// `state` must take no notice of where a write ends.
    #[inline(always)]
    pub(crate) fn hash_alone(&self, node: &Node, state: &mut impl Hasher) {
        match node.form() & form::KIND {
            form::STRING => {
                state.write_u8(form::STRING);
                state.write(self.string(node).as_bytes());
                state.write_u8(NOT_UTF8);
            }
            form::NUMBER if node.form() == form::NUMBER => {
                let text = self.ranged_text(node);
                let (whole, fraction) = match node.fraction() {
                    NO_FRACTION => (text, ""),
                    len => {
                        (&text[..text.len() - len as usize - 1], &text[text.len() - len as usize..])
                    }
                };
                state.write_u8(form::NUMBER);
                Decimal::of_parts(whole, fraction, "").hash(state);
            }
            form::NUMBER => self.hash_number(node, state),
            form::ARRAY | form::OBJECT => {
                state.write_u8(node.form());
                state.write_u32(node.count());
            }
            _ => state.write_u8(node.form() & (form::KIND | form::VARIANT)),
        }
    }

    #[inline(never)]
    fn hash_number(&self, node: &Node, state: &mut impl Hasher) {
        let (Some(number), mut space) = (self.number(node), Spelling::new()) else { return };
        if number.is_finite() {
            state.write_u8(form::NUMBER);
            Decimal::new(number.spell(&mut space)).hash(state);
        } else {
            // The first letters of `NaN`, `Infinity` and `-Infinity` are no kind's number.
            state.write_u8(number.spell(&mut space).as_bytes()[0]);
        }
    }
}

fn hash_tree(top: Value<'_>, state: &mut impl Hasher) -> Result<(), ErrorKind> {
    let (store, mut keys) = (top.store, SortedKeys::new());
    // Runs of nodes that are still to come, the next one last: its first slot, and its length.
    let mut pending = SmallVec::<[(u32, u32); 64]>::new();
    pending.push((top.slot(), 1));
    while let Some((mut slot, mut left)) = pending.pop() {
        while left != 0 {
            let node = Value::new(store, slot).resolved().node;
            store.hash_alone(node, state);
            (slot, left) = (store.node(slot).next, left - 1);
            if !node.is_container() {
                continue;
            }
            let members = if node.is_object() { node.count() as usize } else { 0 };
            pending.try_reserve(1 + members).map_err(|_| ErrorKind::OutOfMemory)?;
            pending.push((slot, left));
            (slot, left) = (node.first(), node.count());
            if node.is_object() {
                store.sort_members((slot, left), false, &mut keys)?;
                pending.extend(keys.iter().rev().map(|key| (key.slot, 2)));
                break;
            }
        }
    }
    Ok(())
}

/// Values that are [equal](Value#equality) hash alike, whatever the order of their members or the
/// spelling of their numbers. It takes near-linear time and no recursion. Like `==`, it aborts if
/// memory runs out. What it feeds the hasher may change between releases.
///
/// ```
/// use std::collections::HashSet;
///
/// let doc = bumpjson::parse(r#"[{"a": 1, "b": 2}, {"b": 2.0, "a": 1}, {"a": 1}]"#)?;
/// let distinct: HashSet<_> = doc.root().elements().collect();
/// assert_eq!(distinct.len(), 2);
/// # Ok::<(), bumpjson::Error>(())
/// ```
impl Hash for Value<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut blocks = Blocks { state, bytes: [0; BLOCK], len: 0 };
        hash_tree(*self, &mut blocks).unwrap_or_else(|_| abort_for_memory());
        blocks.state.write(&blocks.bytes[..blocks.len]);
    }
}

/// Hashes the root.
impl Hash for Document<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.root().hash(state);
    }
}
