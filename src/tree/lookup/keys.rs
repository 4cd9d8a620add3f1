//! The index of an object: a hash table in a slice of words.
//!
//! The words are a header, then open-addressed buckets, then entries. There is an entry for each
//! member, and the entries of equal keys form a ring in document order; a bucket names the last, so
//! both ends are at hand. A removed key keeps its entry until it is the first of its ring.
//!
//! The hash is SipHash-1-3 with a fresh secret for each index, so keys cannot be chosen to collide.

use core::hash::Hasher;

use siphasher::sip::SipHasher13;

use crate::tree::Store;
use crate::tree::node::flag;

// The header. Its first word is never zero, which tells it from a light index.
const BUCKETS: usize = 0;
const SECRET: usize = 1;
const ENTRIES: usize = 5;
const ROOM: usize = 6;
const HEADER: usize = 7;

// An entry. Entries are named by their offset in the words, so zero is "none".
const SLOT: usize = 0;
const HASH: usize = 1;
const NEXT: usize = 2;
const ENTRY: usize = 3;

/// The slot of an entry whose key a rollback took out of the node table. It is alone in its ring.
const UNMADE: u32 = u32::MAX;

/// Where a key stands among the members that have the same text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rank {
    First,
    Last,
    Unknown,
}

/// How many buckets and how many entries.
fn shape(count: u32, room_to_grow: bool) -> (u64, u64) {
    let entries = u64::from(count) << u8::from(room_to_grow);
    ((entries + entries / 2 + 1).next_power_of_two(), entries)
}

pub(super) fn words(count: u32, room_to_grow: bool) -> usize {
    let (buckets, entries) = shape(count, room_to_grow);
    usize::try_from(HEADER as u64 + buckets + ENTRY as u64 * entries).unwrap_or(usize::MAX)
}

/// A fresh key for SipHash.
#[cfg(feature = "std")]
pub(crate) fn secret(_: &[u32]) -> [u64; 2] {
    use core::hash::BuildHasher;
    let random = std::hash::RandomState::new();
    [random.hash_one(0u8), random.hash_one(1u8)]
}

/// With no operating system to ask, the only entropy is where the heap, stack and code were put.
#[cfg(not(feature = "std"))]
pub(crate) fn secret(words: &[u32]) -> [u64; 2] {
    let code = (secret as fn(_) -> _) as usize as u64;
    [words.as_ptr().addr() as u64, (&raw const words).addr() as u64 ^ code.rotate_left(32)]
}

pub(super) fn build(
    words: &mut [u32],
    count: u32,
    room_to_grow: bool,
    store: &Store,
    keys: impl Iterator<Item = u32>,
) {
    let [a, b] = secret(words);
    words[SECRET..SECRET + 4].copy_from_slice(&[a, a >> 32, b, b >> 32].map(|half| half as u32));
    let (buckets, entries) = shape(count, room_to_grow);
    (words[BUCKETS], words[ROOM]) = (buckets as u32, entries as u32);
    for slot in keys {
        insert(words, store, slot, Rank::Last);
    }
}

fn key_of<'s>(words: &[u32], store: &'s Store, entry: usize) -> &'s str {
    store.string(store.node(words[entry + SLOT]))
}

fn is_removed(words: &[u32], store: &Store, entry: usize) -> bool {
    words[entry + SLOT] == UNMADE || store.node(words[entry + SLOT]).has(flag::REMOVED)
}

/// The offset of the bucket that holds `key`, or of the free one where it would go; and its hash.
fn probe(words: &[u32], store: &Store, key: &str) -> (usize, u32) {
    let secret = |at: usize| u64::from(words[at]) | u64::from(words[at + 1]) << 32;
    let mut hasher = SipHasher13::new_with_keys(secret(SECRET), secret(SECRET + 2));
    hasher.write(key.as_bytes());
    let hash = hasher.finish() as u32;
    let (mut bucket, mut free) = (hash as usize, None);
    loop {
        bucket &= words[BUCKETS] as usize - 1;
        let entry = words[HEADER + bucket] as usize;
        if entry == 0 {
            return (HEADER + free.unwrap_or(bucket), hash);
        }
        if words[entry + HASH] == hash {
            if words[entry + SLOT] == UNMADE {
                // Using it again keeps one key, added and rolled back often, from piling up.
                free = Some(bucket);
            } else if key_of(words, store, entry) == key {
                return (HEADER + bucket, hash);
            }
        }
        bucket += 1;
    }
}

pub(super) fn get(words: &[u32], store: &Store, key: &str) -> Option<u32> {
    let last = words[probe(words, store, key).0] as usize;
    if last == 0 {
        return None;
    }
    // `remove` leaves a removed key first only when it is alone in its ring.
    let first = words[last + NEXT] as usize;
    (!is_removed(words, store, first)).then(|| words[first + SLOT])
}

/// [`get`], unless the key may have twins.
#[cfg(feature = "jsonpath")]
pub(super) fn get_only(words: &[u32], store: &Store, key: &str) -> Option<Option<u32>> {
    match words[probe(words, store, key).0] as usize {
        0 => Some(None),
        last if words[last + NEXT] as usize != last => None,
        only => Some((!is_removed(words, store, only)).then(|| words[only + SLOT])),
    }
}

/// The last key before `slot`, in an index that no edit has touched.
pub(super) fn before(words: &[u32], slot: u32) -> Option<u32> {
    let (entries, _) = words[HEADER + words[BUCKETS] as usize..].as_chunks::<ENTRY>();
    let entries = &entries[..words[ENTRIES] as usize];
    Some(entries[..entries.partition_point(|entry| entry[SLOT] < slot)].last()?[SLOT])
}

/// Fails if the table is full, or if the key has twins and its order among them is not known.
#[inline(never)]
pub(super) fn insert(words: &mut [u32], store: &Store, slot: u32, rank: Rank) -> Option<()> {
    if words[ENTRIES] == words[ROOM] {
        return None;
    }
    let (bucket, hash) = probe(words, store, store.string(store.node(slot)));
    let entry = HEADER + words[BUCKETS] as usize + ENTRY * words[ENTRIES] as usize;
    let last = words[bucket] as usize;
    let alone = last == 0 || is_removed(words, store, words[last + NEXT] as usize);
    let next = match rank {
        _ if alone => entry as u32,
        // In a ring, the place after the last is the place before the first.
        Rank::First | Rank::Last => core::mem::replace(&mut words[last + NEXT], entry as u32),
        Rank::Unknown => return None,
    };
    words[entry..entry + ENTRY].copy_from_slice(&[slot, hash, next]);
    if alone || rank == Rank::Last {
        words[bucket] = entry as u32;
    }
    words[ENTRIES] += 1;
    Some(())
}

#[inline(never)]
pub(super) fn remove(words: &mut [u32], store: &Store, slot: u32) -> Option<()> {
    let last = words[probe(words, store, store.string(store.node(slot))).0] as usize;
    loop {
        let first = words[last + NEXT] as usize;
        if first == last || !is_removed(words, store, first) {
            return Some(());
        }
        words[last + NEXT] = words[first + NEXT];
    }
}

/// Stops naming the removed key `slot`. Fails if it has twins.
pub(super) fn unmake(words: &mut [u32], store: &Store, slot: u32) -> Option<()> {
    let last = words[probe(words, store, store.string(store.node(slot))).0] as usize;
    let alone = words[last + SLOT] == slot && words[last + NEXT] as usize == last;
    alone.then(|| words[last + SLOT] = UNMADE)
}
