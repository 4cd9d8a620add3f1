//! JSON Patch (RFC 6902) and JSON Merge Patch (RFC 7396): applying them, and finding them.

// A module imports only from those above it.
mod apply;

mod merge;

mod align;
mod fingerprint;
mod keys;

mod diff;
mod merge_diff;

use alloc::vec::Vec;

use crate::error::ErrorKind;
use crate::tree::Store;

/// How much a patch may add to a document by copying, and how long a diff's paths may be in all.
/// It grows with the documents, so only work that multiplies them meets it.
fn expansion_limit(a: &Store, b: &Store) -> u64 {
    let size = |store: &Store| store.input().len() as u64 + store.used() as u64;
    (64 << 20) + 2 * (size(a) + size(b))
}

fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<(), ErrorKind> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

fn try_collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, ErrorKind> {
    let mut collected = Vec::new();
    collected.try_reserve_exact(items.len())?;
    collected.extend(items);
    Ok(collected)
}
