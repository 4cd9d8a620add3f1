//! Hashing that agrees with `==`.
//!
//! Equal values feed a hasher the same calls. Unequal ones feed it different bytes, and neither a
//! prefix of the other's, so only the hasher decides what collides.

use core::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::node::{Node, form};
use super::number::{Decimal, Spelling};
use super::order::SortedKeys;
use super::{Document, Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

/// The first byte of NaN and the infinities. Other values start with their kind.
const NON_FINITE: u8 = 0x10;

impl Store {
    /// Feeds `state` a key or scalar, or the kind and count of a container. `node` is not a reference.
    #[inline]
    pub(crate) fn hash_alone(&self, node: &Node, state: &mut impl Hasher) {
        match node.form() & form::KIND {
            form::STRING => {
                state.write_u8(form::STRING);
                self.string(node).hash(state);
            }
            form::NUMBER => {
                let Some(number) = self.number(node) else { return };
                let mut space = Spelling::new();
                if number.is_finite() {
                    state.write_u8(form::NUMBER);
                    Decimal::new(number.spell(&mut space)).hash(state);
                } else {
                    (NON_FINITE, number.spell(&mut space)).hash(state);
                }
            }
            form::ARRAY | form::OBJECT => (node.form(), node.count()).hash(state),
            _ => state.write_u8(node.form() & (form::KIND | form::VARIANT)),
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
        hash_tree(*self, state).unwrap_or_else(|_| abort_for_memory());
    }
}

/// Hashes the root.
impl Hash for Document<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.root().hash(state);
    }
}
