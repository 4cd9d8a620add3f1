//! Proves quickly, and with no heap, that an object repeats no key.
//!
//! Each key goes in a hash table on the stack, by its length and its first and last eight bytes. Keys can
//! be chosen to collide there, so each gets only a few tries; then its object is left to the exact check.
//!
//! A bucket holds the slot of a key. Objects are taken in the order of their slots, so the keys of an
//! earlier one never lie inside a later one, and the table needs no clearing between them.

use crate::tree::Store;
use crate::tree::node::{Node, flag, form};

/// Marks an object that may repeat a key. No parsed container has this flag otherwise.
pub(super) const SUSPECT: u32 = flag::CHANGED;

/// How many more buckets a key may try, if its first is taken.
const TRIES: usize = 16;

/// An odd number with no pattern: 2⁶⁴ over the golden ratio.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Marks each object that may repeat a key, and returns the first.
#[inline(always)]
pub(super) fn mark_suspects(store: &mut Store) -> Option<u32> {
    // Zeroing the table is part of the cost of a small document.
    match store.nodes.len() {
        ..6 => None,
        6..64 => mark_with::<256>(store),
        _ => mark_with::<2048>(store),
    }
}

#[inline(never)]
fn mark_with<const BUCKETS: usize>(store: &mut Store) -> Option<u32> {
    let mut table = [0; BUCKETS];
    let (mut from, mut first) = (0, None);
    while let Some(slot) = store.next_parsed_container(from) {
        let node = *store.node(slot);
        // If its children are one slot each, it has no container to look for.
        let flat = node.next - node.first() == node.count() << u8::from(node.is_object());
        from = if flat { node.next } else { node.first() };
        if node.is_object() && node.count() > 1 && !is_clear(store, &node, &mut table) {
            store.node_mut(slot).tag |= SUSPECT;
            first = first.or(Some(slot));
        }
    }
    first
}

/// Whether the keys of `object` are sure to differ.
#[inline(always)]
fn is_clear<const BUCKETS: usize>(
    store: &Store,
    object: &Node,
    table: &mut [u32; BUCKETS],
) -> bool {
    if object.count() as usize > BUCKETS / 2 {
        return false;
    }
    let (input, first, end) = (store.input(), object.first(), object.next);
    let mut slot = first;
    while slot < end {
        let key = store.node(slot);
        let range = key.range();
        let ends = match input.get(range.start..range.end.wrapping_add(8)) {
            Some(padded) if key.form() == form::STRING && padded.len() >= 8 => ends(padded),
            _ => ends_of_unusual(store.string(key).as_bytes()),
        };
        let bucket = (ends >> (64 - BUCKETS.ilog2())) as usize;
        if table[bucket].wrapping_sub(first) >= end - first {
            table[bucket] = slot;
        } else if !insert_elsewhere(store, object, table, bucket, slot) {
            return false;
        }
        slot = store.node(slot + 1).next;
    }
    true
}

/// A hash of the length and the ends of a key, which is all but the last eight bytes of `padded`.
#[inline(always)]
fn ends(padded: &[u8]) -> u64 {
    const MASKS: [u64; 9] = {
        let (mut masks, mut len) = ([u64::MAX; 9], 0);
        while len < 8 {
            masks[len] = (1 << (8 * len)) - 1;
            len += 1;
        }
        masks
    };
    let word = |at: usize| padded[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    let len = padded.len() - 8;
    let part = len.min(8);
    mix(word(0) & MASKS[part], word(len - part) & MASKS[part], len)
}

/// [`ends`] for a key that has escapes, or is near the end of the input.
#[cold]
#[inline(never)]
fn ends_of_unusual(key: &[u8]) -> u64 {
    let part = key.len().min(8);
    mix(word(&key[..part]), word(&key[key.len() - part..]), key.len())
}

#[inline(always)]
fn mix(head: u64, tail: u64, len: usize) -> u64 {
    (head ^ tail.rotate_left(29)).wrapping_add(len as u64).wrapping_mul(MIXER)
}

/// Up to eight bytes, the first in the lowest bits.
fn word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Adds the key `slot`, whose own `bucket` is taken. Fails if it has a twin, or finds no room.
#[cold]
#[inline(never)]
fn insert_elsewhere(
    store: &Store,
    object: &Node,
    table: &mut [u32],
    mut bucket: usize,
    slot: u32,
) -> bool {
    let key = store.key_text(store.node(slot)).as_bytes();
    // The stride takes in the middle of the key, since many real keys differ only there.
    let stir = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(MIXER);
    let words = key.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
    let stride = (words.fold(key.len() as u64, stir) >> 48) as usize | 1;
    for _ in 0..=TRIES {
        if !(object.first()..object.next).contains(&table[bucket]) {
            table[bucket] = slot;
            return true;
        } else if store.key_text(store.node(table[bucket])).as_bytes() == key {
            return false;
        }
        bucket = (bucket + stride) & (table.len() - 1);
    }
    false
}
