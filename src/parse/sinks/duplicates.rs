//! Applies a duplicate-key policy to a freshly parsed tree, so that the default pays nothing.

use crate::error::ErrorKind;
use crate::parse::grammar::Fault;
use crate::parse::options::Duplicates;
use crate::tree::Store;

#[inline(never)]
pub(crate) fn resolve(store: &mut Store, policy: Duplicates) -> Result<(), Fault> {
    let start_of = |store: &Store, slot| store.span(store.node(slot)).map_or(0, |span| span.start);
    let mut earliest: Option<u32> = None;
    let mut from = 0;
    while let Some(object) = store.next_parsed_container(from) {
        from = object + 2;
        let node = *store.node(object);
        if !node.is_object() {
            continue;
        }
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
