//! Finds an element by position or a member by key.
//!
//! A lookup walks the chain. In a large container each walk is charged to an account, and when the
//! walks have cost about as much as an index would, one is built. So a few lookups cost no memory,
//! and a loop of them is near-linear. Edits keep an index up to date, or else mark it stale.

mod block;
mod keys;
mod light;
mod memory;
mod pool;
mod positions;
mod walk;

use keys::Rank;
pub(crate) use keys::secret;
pub(super) use pool::Pool;

use super::node::{Node, form};
use super::{Store, Value};
use crate::error::ErrorKind;

/// Containers up to these sizes are always walked.
const SMALL_ARRAY: u32 = 16;
const SMALL_OBJECT: u32 = 32;

/// What an index costs for each child, in steps of a walk.
const ARRAY_PRICE: u64 = 2;
const OBJECT_PRICE: u64 = 8;

/// The same for a light index. The steps that it saves are the quickest kind, and the first index of a
/// document also has memory to set up.
const LIGHT_PRICE: u64 = 16;

/// For quick hashes of keys. An odd number with no pattern: 2⁶⁴ over the golden ratio.
pub(crate) const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Hashing this many bytes of keys counts as the work of one member.
const KEY_BYTES: usize = 128;

/// The index of an object, if it is of the kind that edits keep up to date.
fn editable(words: &mut [u32]) -> Option<&mut [u32]> {
    Some(words).filter(|words| !light::is_light(words))
}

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

    /// [`member`](Self::member), where the quick walk does not apply. It only chooses between two calls, so
    /// that neither pays for the registers of the other.
    #[inline(never)]
    fn member_by_index<'s>(&'s self, node: &'s Node, key: &str) -> Option<&'s Node> {
        let object = Value { store: self, node }.container(form::OBJECT)?;
        match self.light_index(object) {
            Some(words) => light::get(words, self, object, key),
            None => self.member_by_slot(object, key),
        }
    }

    #[inline(never)]
    fn member_by_slot<'s>(&'s self, object: &'s Node, key: &str) -> Option<&'s Node> {
        Some(self.node(self.node(self.key(object, key)?).next))
    }

    #[inline(always)]
    fn light_index(&self, object: &Node) -> Option<&[u32]> {
        (object.count() > SMALL_OBJECT).then_some(())?;
        self.index(self.head_of(object)).filter(|words| light::is_light(words))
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

    #[inline(never)]
    fn element_of_large(&self, array: &Node, position: u32) -> u32 {
        let head = self.head_of(array);
        if let Some(words) = self.index(head) {
            return positions::get(words, position);
        }
        if self.has_links() && position == array.count() - 1 {
            return self.link(head).previous;
        }
        self.charge_elements(array, position);
        self.walk_to(array, position)
    }

    /// The position of the element `slot` in `array`, in whatever order edits have left it.
    pub(super) fn position_of(&self, array: &Node, slot: u32) -> Option<usize> {
        let search = |homes: &mut positions::Homes<'_>, words: &[u32]| {
            positions::position(words, homes, slot)
        };
        self.read_homes(self.head_of(array), search).or_else(|| {
            let position = self.children(array).position(|child| child == slot)?;
            self.charge_elements(array, position as u32);
            Some(position)
        })
    }

    fn charge_elements(&self, array: &Node, passed: u32) {
        let (head, count, room) = (self.head_of(array), array.count(), self.has_links());
        if passed > SMALL_ARRAY && self.charge(head, passed, ARRAY_PRICE, count) {
            let _ = self.build_index(head, count, positions::words(count, room), |words| {
                positions::build(words, count, room, self.children(array));
            });
        }
    }

    /// The index of `object`, unless it is a light one. An object with that is small enough to walk.
    #[inline]
    fn key_index(&self, object: &Node) -> Option<&[u32]> {
        self.index(self.head_of(object)).filter(|words| !light::is_light(words))
    }

    #[inline(never)]
    fn key_of_large(&self, object: &Node, key: &str) -> Option<u32> {
        if let Some(words) = self.key_index(object) {
            return keys::get(words, self, key);
        }
        let (found, passed) = self.walk_to_key(object, key);
        self.charge_keys(object, passed);
        found
    }

    /// [`key`](Self::key), if an index shows that no other member has the key. Otherwise the caller
    /// must walk the whole object, and that walk is charged here.
    #[cfg(feature = "jsonpath")]
    pub(crate) fn only_key(&self, object: &Node, key: &str) -> Option<Option<u32>> {
        match self.index(self.head_of(object)) {
            Some(words) if light::is_light(words) => light::get_only(words, self, object, key),
            Some(words) => keys::get_only(words, self, key),
            None => {
                self.charge_keys(object, object.count());
                None
            }
        }
    }

    /// The last key of `object` that comes before `slot`. Only for a store with no links, whose
    /// slots are in document order.
    pub(super) fn key_before(&self, object: &Node, slot: u32) -> Option<u32> {
        if let Some(words) = self.key_index(object) {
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

    /// [`charge_keys`](Self::charge_keys) for a quick walk, which may be repaid by a light index.
    #[inline]
    fn charge_reader(&self, object: &Node, passed: u32) {
        let (head, count) = (self.head_of(object), object.count());
        if count > light::MOST_MEMBERS {
            self.charge_keys(object, passed);
        } else if self.charge(head, passed, LIGHT_PRICE, count) {
            let build = |words: &mut [u32]| light::build(words, self, object);
            let _ = self.build_index(head, count, light::words(count), build);
        }
    }

    /// Builds the index of an object now, unless it has one, so that lookups in it are sure to be quick.
    pub(crate) fn index_keys(&self, object: &Node) -> Result<(), ErrorKind> {
        let (head, count, room) = (self.head_of(object), object.count(), self.has_links());
        if count <= SMALL_OBJECT || self.has_index(head) {
            return Ok(());
        }
        let size = self.size_to_index(object);
        self.build_index(head, size, keys::words(size, room), |words| {
            keys::build(words, size, room, self, self.children(object));
        })
    }

    /// How many members to size an index for. Edits fill an index, and building the next hashes every
    /// key again. So long keys get more room, and as many more edits pay for their bytes.
    fn size_to_index(&self, object: &Node) -> u32 {
        if !self.has_links() {
            return object.count();
        }
        let len = |key| self.key_text(self.node(key)).len() as u64;
        let bytes: u64 = self.children(object).map(len).sum();
        object.count().max((bytes / KEY_BYTES as u64).min(u64::from(u32::MAX >> 7)) as u32)
    }

    /// The size of the index that a container may come to need, if it may.
    fn index_words(&self, container: &Node) -> Option<usize> {
        let (count, room) = (container.count(), self.has_links());
        if container.is_object() {
            (count > SMALL_OBJECT).then(|| keys::words(self.size_to_index(container), room))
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
                keys::insert(
                    editable(words)?,
                    store,
                    slot,
                    before.map_or(Rank::Last, |_| Rank::Unknown),
                )
            } else {
                positions::insert(words, homes, slot, before)
            }
        });
    }

    /// Records that the key `slot` went in before every other key with its text.
    pub(crate) fn note_inserted_first(&mut self, head: u32, slot: u32) {
        self.update_index(head, |store, _, words| {
            keys::insert(editable(words)?, store, slot, Rank::First)
        });
    }

    /// Records that the element or key `slot` was taken out. A key must be flagged as removed.
    #[inline]
    pub(crate) fn note_removed(&mut self, head: u32, object: bool, slot: u32) {
        self.update_index(head, |store, homes, words| {
            if object {
                keys::remove(editable(words)?, store, slot)
            } else {
                positions::remove(words, homes, slot)
            }
        });
    }

    /// Records that the key `slot`, which was just taken out, is about to leave the node table.
    pub(crate) fn note_unmade(&mut self, head: u32, slot: u32) {
        self.update_index(head, |store, _, words| keys::unmake(editable(words)?, store, slot));
    }
}
