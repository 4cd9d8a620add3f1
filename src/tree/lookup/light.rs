//! The light index of an object that is read and not edited: a zero, then a hash table of the slots of its
//! keys. Adding, removing or renaming a member makes it stale. Sorting does not, because equal keys keep
//! their order.
//!
//! Keys can be chosen to collide in it. That only makes a lookup the walk that it replaced, because the
//! object is small. Keys go in in document order, so a search meets the first of equal keys first.

use super::MIXER;
use crate::tree::Store;
use crate::tree::node::Node;

/// A larger object needs the index in `keys`.
pub(super) const MOST_MEMBERS: u32 = 128;

/// The first word of any other index of an object is not zero.
#[inline(always)]
pub(super) fn is_light(words: &[u32]) -> bool {
    words.first() == Some(&0)
}

/// At least half of them stay empty.
#[inline(always)]
fn buckets(count: u32) -> usize {
    if count <= MOST_MEMBERS / 2 { MOST_MEMBERS as usize } else { 2 * MOST_MEMBERS as usize }
}

pub(super) fn words(count: u32) -> usize {
    1 + buckets(count)
}

/// From the length of a key, and up to four bytes at each end.
#[inline(always)]
fn hash(key: &[u8]) -> usize {
    let ends = match (key.first_chunk(), key.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_be_bytes(last))
        }
        _ => key.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    ((ends ^ (key.len() as u64) << 27).wrapping_mul(MIXER) >> 56) as usize
}

/// `words` are zeros, as many as [`words`] asks for.
pub(super) fn build(words: &mut [u32], store: &Store, object: &Node) {
    let (table, mask) = (&mut words[1..], buckets(object.count()) - 1);
    for slot in store.children(object) {
        let mut bucket = hash(store.key_text(store.node(slot)).as_bytes());
        while table[bucket & mask] != 0 {
            bucket += 1;
        }
        table[bucket & mask] = slot;
    }
}

/// The slots of the keys that may have this text, equal keys in their order.
#[inline(always)]
fn candidates(words: &[u32], object: &Node, key: &str) -> impl Iterator<Item = u32> + Clone {
    let mask = buckets(object.count()) - 1;
    // No key is in slot 0, since its object comes before it.
    (hash(key.as_bytes())..)
        .map(move |bucket| words[1 + (bucket & mask)])
        .take_while(|&slot| slot != 0)
}

/// The value of the first member of `object` that has this key.
#[inline(never)]
pub(super) fn get<'s>(
    words: &[u32],
    store: &'s Store,
    object: &Node,
    key: &str,
) -> Option<&'s Node> {
    for found in candidates(words, object, key).map(|slot| store.node(slot)) {
        if store.key_is(found, key) {
            return Some(store.node(found.next));
        }
    }
    None
}

/// The slot of the key, unless it has twins, or so many keys collide with it that the caller should pay
/// for a walk.
#[cfg(feature = "jsonpath")]
pub(super) fn get_only(
    words: &[u32],
    store: &Store,
    object: &Node,
    key: &str,
) -> Option<Option<u32>> {
    let candidates = candidates(words, object, key);
    (candidates.clone().count() <= super::SMALL_OBJECT as usize).then_some(())?;
    let mut equal = candidates.filter(|&slot| store.key_is(store.node(slot), key));
    let first = equal.next();
    (first.is_none() || equal.next().is_none()).then_some(first)
}
