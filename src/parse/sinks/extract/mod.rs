//! Validates a whole document, and builds only the values at a few pointers.
//!
//! One pass finds where each wanted value starts; then each is parsed from there.

// A module imports only from those above it.
mod search;

mod finder;

use core::iter::FusedIterator;

use smallvec::SmallVec;

use super::tree;
use crate::error::{ErrorKind, Result};
use crate::parse::grammar::{Extent, Fault, Scalar};
use crate::parse::options::{Duplicates, Options};
use crate::tree::node::{Node, form};
use crate::tree::{DETACHED, Store, Value, pointer};
use search::{FEW, Found, Search};

/// Where each value is, or `MISSING`. With `Option`s, moving the list would take calls of `memcpy`.
pub(crate) type Slots = SmallVec<[u32; FEW]>;

const MISSING: u32 = u32::MAX;

/// Up to this many bytes, a search costs more than building the whole tree.
const SHORT: usize = 32 << 10;

/// The value at each pointer, in the order of the pointers, or `None` where there is none.
/// See [`Parser::extract`](crate::Parser::extract).
#[derive(Clone)]
pub struct Extracted<'a> {
    store: &'a Store,
    slots: smallvec::IntoIter<[u32; FEW]>,
}

impl<'a> Extracted<'a> {
    /// The input of `store` must live for `'a`.
    #[inline]
    pub(crate) fn new(store: &'a Store, slots: Slots) -> Self {
        Self { store, slots: slots.into_iter() }
    }
}

impl<'a> Iterator for Extracted<'a> {
    type Item = Option<Value<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let slot = self.slots.next()?;
        Some((slot != MISSING).then(|| Value::new(self.store, slot)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for Extracted<'_> {}
impl FusedIterator for Extracted<'_> {}

impl core::fmt::Debug for Extracted<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// Builds the value at each pointer in `store`, and lists where each is in `slots`.
#[inline]
pub(crate) fn find(
    store: &mut Store,
    input: &[u8],
    pointers: &[impl AsRef<str>],
    slots: &mut Slots,
    options: &Options,
) -> Result<()> {
    // Such a pointer is well formed, and a lookup need not allocate to spell its steps.
    let is_plain = |pointer: &str| {
        pointer.starts_with('/') && memchr::memchr(b'~', pointer.as_bytes()).is_none()
    };
    slots.clear();
    if input.len() > SHORT
        || pointers.len() > FEW
        || (options.duplicates, options.max_memory) != (Duplicates::Keep, usize::MAX)
        || !pointers.iter().all(|pointer| is_plain(pointer.as_ref()))
    {
        return find_any(store, input, pointers, slots, options);
    }
    tree::document(store, input, 0, Extent::Whole, options)?;
    look_up(store, pointers, slots);
    Ok(())
}

/// Finds the values in a whole tree.
#[inline(always)]
fn look_up(store: &mut Store, pointers: &[impl AsRef<str>], slots: &mut Slots) {
    let root = Value::new(store, store.root);
    for pointer in pointers {
        slots.push(root.pointer(pointer.as_ref()).map_or(MISSING, Value::slot));
    }
    // A search gives its values no paths, and the result must not depend on the route.
    store.root = DETACHED;
}

fn find_any<P: AsRef<str>>(
    store: &mut Store,
    input: &[u8],
    pointers: &[P],
    slots: &mut Slots,
    options: &Options,
) -> Result<()> {
    slots.try_reserve(pointers.len()).map_err(|_| ErrorKind::OutOfMemory)?;
    if options.duplicates != Duplicates::Keep {
        // The caller's `as_ref` may panic, so it must not run during the edit below.
        let mut texts = SmallVec::<[&str; FEW]>::new();
        texts.try_reserve(pointers.len()).map_err(|_| ErrorKind::OutOfMemory)?;
        texts.extend(pointers.iter().map(P::as_ref));
        texts.iter().try_for_each(|text| pointer::check(text))?;
        // Both other policies need every key of an object.
        tree::document(store, input, 0, Extent::Whole, options)?;
        if pointers.len() > FEW {
            // So many lookups need indexes. An edit's are working lists, which no budget refuses.
            store.begin_edit();
        }
        look_up(store, &texts, slots);
        store.end_edit();
        return Ok(());
    }
    let mut search = Search::new(input);
    search.reserve(pointers.len())?;
    for pointer in pointers.iter().map(P::as_ref) {
        pointer::check(pointer)?;
        search.add(pointer);
        slots.push(MISSING);
    }
    store.reset(input, 0);
    finder::run(store, input, &mut search, options)
        .and_then(|()| build(store, input, search.found(), slots, options))
        .map_err(|fault| fault.report(input, 0).in_whole(input))?;
    // These values have no root in common, and so no paths.
    store.root = DETACHED;
    Ok(())
}

/// Builds what was found, in the order of the document. A value that is named twice, or lies inside
/// another that is named, is built only once.
fn build(
    store: &mut Store,
    input: &[u8],
    found: &[Found],
    slots: &mut [u32],
    options: &Options,
) -> Result<(), Fault> {
    // The value that was found last: its slot, and where it starts. And where what is built ends.
    let (mut slot, mut start, mut built) = (0, 0, 0);
    for &Found { value, pointer } in found {
        if value.start as usize >= built {
            slot = store.nodes.len() as u32;
            built = append(store, input, value, options)?;
        } else {
            while start < value.start {
                slot += 1 + u32::from(store.node(slot).is_container());
                start = store.span(store.node(slot)).map_or(start, |span| span.start as u32);
            }
        }
        start = value.start;
        slots[pointer] = slot;
    }
    Ok(())
}

/// Adds `value` to `store`, and returns where it ends in the input.
fn append(
    store: &mut Store,
    input: &[u8],
    value: Scalar,
    options: &Options,
) -> Result<usize, Fault> {
    if value.tag as u8 & form::NOT_VERBATIM != 0 || store.nodes.spare() == 0 {
        return tree::append(store, input, value.start as usize, Extent::Prefix, options);
    }
    // The finder has read all there is to know about it.
    let next = store.nodes.len() as u32 + 1;
    store.nodes.push(Node { tag: value.tag, next, payload: value.payload });
    Ok(value.end as usize)
}
