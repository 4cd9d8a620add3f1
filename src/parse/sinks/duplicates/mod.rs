//! Applies a duplicate-key policy to a freshly parsed tree, so that the default pays nothing.
//!
//! A quick pass clears nearly every object. The rest are looked up key by key.

mod sieve;

use crate::error::ErrorKind;
use crate::parse::grammar::Fault;
use crate::parse::options::Duplicates;
use crate::tree::Store;
use sieve::SUSPECT;

#[inline(never)]
pub(crate) fn resolve(store: &mut Store, policy: Duplicates) -> Result<(), Fault> {
    match sieve::mark_suspects(store) {
        None => Ok(()),
        Some(first) => resolve_suspects(store, first, policy),
    }
}

#[inline(never)]
fn resolve_suspects(store: &mut Store, mut from: u32, policy: Duplicates) -> Result<(), Fault> {
    let start_of = |store: &Store, slot| store.span(store.node(slot)).map_or(0, |span| span.start);
    let mut earliest: Option<u32> = None;
    while let Some(object) = store.next_parsed_container(from) {
        from = object + 2;
        if earliest.is_some_and(|earliest| earliest < object) {
            break;
        } else if !store.node(object).has(SUSPECT) {
            continue;
        }
        store.node_mut(object).tag &= !SUSPECT;
        let node = *store.node(object);
        store.index_keys(&node).map_err(|kind| Fault::new(kind, start_of(store, object)))?;
        let mut next = node.first();
        for _ in 0..node.count() {
            let (key, value) = (next, store.node(next).next);
            next = store.node(value).next;
            let first = store.key(store.node(object), store.string(store.node(key)));
            let Some(first) = first.filter(|&first| first != key) else { continue };
            if policy == Duplicates::Refuse {
                earliest = Some(earliest.map_or(key, |earliest| earliest.min(key)));
                break;
            }
            store.ensure_links().map_err(|kind| Fault::new(kind, start_of(store, key)))?;
            store.splice_out(value);
            store.substitute(store.node(first).next, value);
        }
    }
    earliest.map_or(Ok(()), |key| Err(Fault::new(ErrorKind::DuplicateKey, start_of(store, key))))
}
