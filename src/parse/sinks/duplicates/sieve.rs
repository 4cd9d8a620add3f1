//! Proves quickly that an object repeats no key.
//!
//! Each key goes in a hash table, by its length and its last eight bytes. Keys can be chosen to collide
//! there, so each gets only a few tries; then its object is left to the exact check.
//!
//! A bucket holds the slot of a key. Objects are taken in the order of their slots, so the keys of an
//! earlier one never lie inside a later one, and the table needs no clearing between them.

#![allow(unsafe_code)]

use core::ops::Range;

use crate::tree::node::{Node, flag, form};
use crate::tree::{Link, MIXER, Store};

/// Marks an object that may repeat a key. No parsed container has this flag otherwise.
pub(super) const SUSPECT: u32 = flag::CHANGED;

/// How many more buckets a key may try, if its first is taken.
const TRIES: usize = 32;

/// Marks each object that may repeat a key, and returns the first. The store is as the parser left it.
#[inline(always)]
pub(super) fn mark_suspects(store: &mut Store) -> Option<u32> {
    assert!(!store.has_links());
    // Zeroing the table is part of the cost of a small document.
    match store.nodes.len() {
        ..6 => None,
        6..64 => mark_with::<128>(store),
        _ => mark_with::<2048>(store),
    }
}

#[inline(never)]
fn mark_with<const BUCKETS: usize>(store: &mut Store) -> Option<u32> {
    let mut table = [0; BUCKETS];
    let (mut from, mut first) = (0, None);
    // A head is never reached, since each search starts after one.
    while let Some(slot) = next_container(store.nodes.as_mut_slice(), from) {
        let node = store.nodes.as_mut_slice()[slot];
        // As parsed, the sibling of a container is the slot after all that it holds.
        let (inside, count) = (node.first()..node.next, node.count() as usize);
        // If its children take one slot each, there is no container among them.
        let flat = inside.len() == count << u8::from(node.is_object());
        from = if flat { inside.end } else { inside.start } as usize;
        if !node.is_object() || count < 2 {
            continue;
        }
        let clear = match count <= BUCKETS / 2 {
            true => keys_differ(store, inside, count, &mut table),
            false => many_keys_differ(store, inside, count),
        };
        if !clear {
            store.node_mut(slot as u32).tag |= SUSPECT;
            first = first.or(Some(slot as u32));
        }
    }
    first
}

#[inline(always)]
fn next_container(nodes: &[Node], mut from: usize) -> Option<usize> {
    // The parser makes no references, so this bit tells a container.
    let any = |nodes: &[Node]| {
        nodes.iter().fold(0, |tags, node| tags | node.tag) as u8 & form::ARRAY != 0
    };
    if any(nodes.get(from..from + 1)?) {
        return Some(from);
    }
    while nodes.get(from..from + 4).is_some_and(|four| !any(four)) {
        from += 4;
    }
    Some(from + nodes[from..].iter().position(|node| node.form() & form::ARRAY != 0)?)
}

/// [`keys_differ`] for an object too large for a table on the stack. It borrows the room of the links,
/// which dropping a member or any later edit would need anyway.
#[inline(never)]
fn many_keys_differ(store: &mut Store, inside: Range<u32>, count: usize) -> bool {
    let pairs = count.next_power_of_two();
    if store.links.capacity() < pairs
        && store.links.reallocate(pairs, 0, store.allowance()).is_err()
    {
        return false;
    }
    const { assert!(size_of::<Link>() == 8 && align_of::<Link>() == 4) };
    let room = store.links.spare_mut()[..pairs].as_mut_ptr().cast::<u32>();
    // SAFETY: the room fits two buckets for each link, and they are zeroed first. It is past the length
    // of the table, so nothing that reads the store touches it.
    let table = unsafe {
        room.write_bytes(0, 2 * pairs);
        core::slice::from_raw_parts_mut(room, 2 * pairs)
    };
    keys_differ(store, inside, count, table)
}

/// Whether the `count` keys of the object that holds the slots `inside` are sure to differ. The size of `table`
/// is a power of two.
#[inline(always)]
fn keys_differ(store: &Store, inside: Range<u32>, count: usize, table: &mut [u32]) -> bool {
    let (input, shift) = (store.input(), 64 - table.len().ilog2());
    let mut slot = inside.start;
    for _ in 0..count {
        // SAFETY: by invariant 1 the chain has another key, and with no links its value follows it.
        let (key, value) = unsafe { (store.linked_node(slot), store.linked_node(slot + 1)) };
        let Range { start, end } = key.range();
        let hash = if key.form() == form::STRING && end >= 8 {
            // SAFETY: by invariant 2 the input reaches `end`.
            let last = unsafe { input.as_ptr().add(end - 8).cast::<[u8; 8]>().read() };
            hash(u64::from_be_bytes(last), end - start)
        } else {
            hash_slowly(store, key)
        };
        let bucket = (hash >> shift) as usize;
        if table[bucket].wrapping_sub(inside.start) >= inside.end - inside.start {
            table[bucket] = slot;
        } else if !insert_elsewhere(store, inside.clone(), table, bucket, slot) {
            return false;
        }
        slot = value.next;
    }
    true
}

/// A mask of so many of the lowest bytes of a word. With 256 of them, a length needs no clamping.
static LOW_BYTES: [u64; 256] = {
    let (mut masks, mut len) = ([u64::MAX; 256], 0);
    while len < 8 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// `last` ends with the last bytes of a key, the very last in its lowest bits. Only the highest bits of
/// the result are well mixed.
#[inline(always)]
fn hash(last: u64, len: usize) -> u64 {
    (last & LOW_BYTES[len % 256]).wrapping_add(len as u64).wrapping_mul(MIXER)
}

/// For a key that has escapes, or is near the start of the input.
#[cold]
#[inline(never)]
fn hash_slowly(store: &Store, key: &Node) -> u64 {
    let key = store.string(key).as_bytes();
    let last = &key[key.len().saturating_sub(8)..];
    hash(last.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), key.len())
}

/// Adds the key `slot`, whose own `bucket` is taken. Fails if it has a twin, or finds no room.
#[cold]
#[inline(never)]
fn insert_elsewhere(
    store: &Store,
    inside: Range<u32>,
    table: &mut [u32],
    mut bucket: usize,
    slot: u32,
) -> bool {
    let key = store.key_text(store.node(slot)).as_bytes();
    // The stride takes in the rest of the key, since many real keys end alike. A test has a copy of `stir`.
    let stir = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(MIXER);
    let words = key.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
    let stride = (stir(words.fold(0, stir), bucket as u64) >> 33) as usize | 1;
    for _ in 0..=TRIES {
        if !inside.contains(&table[bucket]) {
            table[bucket] = slot;
            return true;
        } else if store.key_text(store.node(table[bucket])).as_bytes() == key {
            return false;
        }
        bucket = bucket.wrapping_add(stride) & (table.len() - 1);
    }
    false
}
