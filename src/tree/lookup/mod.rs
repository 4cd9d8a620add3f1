//! Finds an element by position or a member by key.
//!
//! A lookup walks the chain. In a large container each walk is charged to an account, and when the
//! walks have cost about as much as an index would, one is built. So a few lookups cost no memory,
//! and a loop of them is near-linear. Edits keep an index up to date, or else mark it stale.

mod keys;
mod pool;
mod positions;

pub(crate) use keys::secret;
pub(super) use pool::Pool;

use super::Store;
use super::node::Node;
use crate::error::ErrorKind;

/// Containers up to these sizes are always walked.
const SMALL_ARRAY: u32 = 16;
const SMALL_OBJECT: u32 = 32;

/// What an index costs for each child, in steps of a walk.
const ARRAY_PRICE: u64 = 2;
const OBJECT_PRICE: u64 = 8;

impl Store {
    /// The slot of an element of `array`.
    #[inline]
    pub(crate) fn element(&self, array: &Node, position: usize) -> Option<u32> {
        let position = u32::try_from(position).ok().filter(|&at| at < array.count())?;
        Some(if array.count() <= SMALL_ARRAY {
            self.walk_to(array, position)
        } else {
            self.element_of_large(array, position)
        })
    }

    /// The slot of the first key of `object` that equals `key`.
    #[inline]
    pub(crate) fn key(&self, object: &Node, key: &str) -> Option<u32> {
        if object.count() <= SMALL_OBJECT {
            self.walk_to_key(object, key).0
        } else {
            self.key_of_large(object, key)
        }
    }

    /// The slots of the elements of an array, or of the keys of an object.
    #[inline]
    pub(crate) fn children(&self, container: &Node) -> impl ExactSizeIterator<Item = u32> {
        let (mut next, object) = (container.first(), container.is_object());
        (0..container.count()).map(move |_| {
            let slot = next;
            next = self.node(slot).next;
            if object {
                next = self.node(next).next;
            }
            slot
        })
    }

    #[inline]
    fn walk_to(&self, array: &Node, position: u32) -> u32 {
        (0..position).fold(array.first(), |slot, _| self.node(slot).next)
    }

    /// Also returns how many keys it passed.
    #[inline]
    fn walk_to_key(&self, object: &Node, key: &str) -> (Option<u32>, u32) {
        let mut slot = object.first();
        for passed in 0..object.count() {
            let node = self.node(slot);
            let (found, key) = (self.key_text(node).as_bytes(), key.as_bytes());
            if found.len() == key.len() && found.first() == key.first() && found == key {
                return (Some(slot), passed);
            }
            slot = self.node(node.next).next;
        }
        (None, object.count())
    }

    #[inline(never)]
    fn element_of_large(&self, array: &Node, position: u32) -> u32 {
        let head = self.head_of(array);
        if let Some(words) = self.index(head) {
            return positions::get(words, position);
        }
        if self.has_links() && position == array.count() - 1 {
            return self.link(head).previous;
        }
        if position > SMALL_ARRAY && self.charge(head, position, ARRAY_PRICE, array.count()) {
            let (count, room) = (array.count(), self.has_links());
            let _ = self.build_index(head, positions::words(count, room), |words| {
                positions::build(words, count, room, self.children(array));
            });
        }
        self.walk_to(array, position)
    }

    #[inline(never)]
    fn key_of_large(&self, object: &Node, key: &str) -> Option<u32> {
        let head = self.head_of(object);
        if let Some(words) = self.index(head) {
            return keys::get(words, self, key);
        }
        let (found, passed) = self.walk_to_key(object, key);
        self.charge_keys(object, passed);
        found
    }

    /// The last key of `object` that comes before `slot`. Only for a store with no links, whose
    /// slots are in document order.
    pub(super) fn key_before(&self, object: &Node, slot: u32) -> Option<u32> {
        if let Some(words) = self.index(self.head_of(object)) {
            return keys::before(words, slot);
        }
        let (key, passed) = self.children(object).take_while(|&key| key < slot).zip(0..).last()?;
        self.charge_keys(object, passed);
        Some(key)
    }

    fn charge_keys(&self, object: &Node, passed: u32) {
        let head = self.head_of(object);
        if passed > SMALL_OBJECT && self.charge(head, passed, OBJECT_PRICE, object.count()) {
            // Without memory for an index, lookups go on walking.
            let _ = self.index_keys(object);
        }
    }

    /// Builds the index of an object now, so that lookups in it are sure to be quick.
    pub(crate) fn index_keys(&self, object: &Node) -> Result<(), ErrorKind> {
        let (head, count, room) = (self.head_of(object), object.count(), self.has_links());
        if count <= SMALL_OBJECT {
            return Ok(());
        }
        self.build_index(head, keys::words(count, room), |words| {
            keys::build(words, count, room, self, self.children(object));
        })
    }

    /// The size of the index that a container may come to need, if it may.
    fn index_words(&self, container: &Node) -> Option<usize> {
        let (count, room) = (container.count(), self.has_links());
        if container.is_object() {
            (count > SMALL_OBJECT).then(|| keys::words(count, room))
        } else {
            (count > SMALL_ARRAY).then(|| positions::words(count, room))
        }
    }

    /// Records that the element or key `slot` went in before `before`, or at the end.
    #[inline(always)]
    pub(crate) fn note_inserted(
        &mut self,
        head: u32,
        object: bool,
        slot: u32,
        before: Option<u32>,
    ) {
        self.update_index(head, |store, homes, words| {
            if object {
                keys::insert(words, store, slot, before.is_none())
            } else {
                positions::insert(words, homes, slot, before)
            }
        });
    }

    /// Records that the element or key `slot` was taken out. A key must be flagged as removed.
    #[inline]
    pub(crate) fn note_removed(&mut self, head: u32, object: bool, slot: u32) {
        self.update_index(head, |store, homes, words| {
            if object {
                keys::remove(words, store, slot)
            } else {
                positions::remove(words, homes, slot)
            }
        });
    }

    /// Records that the key `slot`, which was just taken out, is about to leave the node table.
    pub(crate) fn note_unmade(&mut self, head: u32, slot: u32) {
        self.update_index(head, |store, _, words| keys::unmake(words, store, slot));
    }
}
