//! What a document remembers about its text, so that it can be printed in the same layout.

use core::ops::Range;

use smallvec::SmallVec;

use super::Store;
use super::node::{Node, flag};
use crate::error::ErrorKind;
use crate::text::Encoding;

/// How the text was read. Copies of the document keep it.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    /// Whether it may hold comments.
    pub(crate) comments: bool,
    /// Whether it is one document of a stream.
    pub(crate) in_stream: bool,
    /// What it was converted from.
    pub(crate) encoding: Encoding,
}

impl Source {
    pub(crate) const PLAIN: Self =
        Self { comments: false, in_stream: false, encoding: Encoding::UTF8 };
}

/// The bytes of the input where the value in `slot` stood, before an edit gave it other contents.
#[derive(Clone, Copy)]
pub(crate) struct Replaced {
    pub(crate) slot: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// They lie in runs that are each sorted by slot: one for each bit of their count, the longest first. So
/// neither an edit nor printing a small part has to sort them all. A few need no allocation.
pub(crate) type Replacements = SmallVec<[Replaced; 4]>;

impl Store {
    /// The bytes of heap that the list of replaced values holds.
    #[inline]
    pub(super) fn held_by_replaced(&self) -> usize {
        if self.replaced.spilled() { self.replaced.capacity() * size_of::<Replaced>() } else { 0 }
    }

    /// Whether the place of `slot` must be recorded, now that it is to lose `contents`.
    #[inline]
    pub(crate) fn loses_its_place(&self, slot: u32, contents: &Node) -> bool {
        !self.node(slot).has(flag::REPLACED)
            && !contents.has(flag::COPIED)
            && if contents.is_container() {
                self.head_span(contents) != 0
            } else {
                contents.has_span()
            }
    }

    #[inline]
    pub(crate) fn reserve_replaced(&mut self, more: usize) -> Result<(), ErrorKind> {
        let needed = self.replaced.len() + more;
        if needed <= self.replaced.capacity() { Ok(()) } else { self.grow_replaced(needed) }
    }

    #[cold]
    fn grow_replaced(&mut self, needed: usize) -> Result<(), ErrorKind> {
        let least = needed + needed / 16;
        let room = self.clear_room(least * size_of::<Replaced>()) / size_of::<Replaced>();
        if room < least {
            return Err(ErrorKind::MemoryLimit);
        }
        let wanted = (2 * self.replaced.capacity()).max(32).min(room / 2).max(least);
        self.replaced.try_grow(wanted).map_err(|_| ErrorKind::OutOfMemory)
    }

    /// Records where `slot` stood while it held `contents`. There must be room for the record.
    #[inline]
    pub(crate) fn record_replaced(&mut self, slot: u32, contents: &Node) {
        let place = if contents.is_container() {
            Node::head(self.head_span(contents)).range()
        } else {
            self.span(contents).unwrap_or_default()
        };
        self.replaced.push(Replaced { slot, start: place.start as u32, end: place.end as u32 });
        self.node_mut(slot).tag |= flag::REPLACED;
        let len = self.replaced.len();
        self.replaced[len & (len - 1)..].sort_unstable_by_key(|record| record.slot);
    }

    /// The runs of the [`Replacements`].
    #[inline]
    pub(crate) fn replaced_runs(&self) -> impl Iterator<Item = &[Replaced]> {
        let mut rest = &self.replaced[..];
        core::iter::from_fn(move || rest.split_off(..1 << rest.len().checked_ilog2()?))
    }

    /// Where the value that was in `slot` stood, if it was replaced.
    pub(crate) fn replaced_place(&self, slot: u32) -> Option<Range<usize>> {
        let mut runs = self.replaced_runs().filter(|run| slot <= run[run.len() - 1].slot);
        let record = runs
            .find_map(|run| run.get(run.binary_search_by_key(&slot, |record| record.slot).ok()?))?;
        Some(record.start as usize..record.end as usize)
    }

    /// Call it just before `slot` gets other contents, outside a transaction. A failure changes nothing.
    #[inline]
    pub(crate) fn note_replaced(&mut self, slot: u32) -> Result<(), ErrorKind> {
        let contents = *self.node(slot);
        if self.loses_its_place(slot, &contents) {
            self.reserve_replaced(1)?;
            self.record_replaced(slot, &contents);
        }
        Ok(())
    }
}
