//! The members of an object in the order of their keys.

use alloc::vec::Vec;
use core::cmp::Ordering;

use smallvec::SmallVec;

use super::Store;
use super::node::Node;
use crate::error::ErrorKind;

#[derive(Clone, Copy)]
pub(crate) struct SortedKey<'v> {
    /// The first eight bytes, which decide most comparisons.
    prefix: u64,
    pub(crate) text: &'v str,
    /// A stable sort would allocate, and could not report a failure. This stands in for it.
    rank: u32,
    pub(crate) slot: u32,
}

pub(crate) type SortedKeys<'v> = SmallVec<[SortedKey<'v>; 32]>;

impl<'v> SortedKey<'v> {
    #[inline]
    pub(crate) fn new(text: &'v str, ignore_case: bool) -> Self {
        let mut prefix = match text.as_bytes().first_chunk() {
            Some(bytes) => u64::from_be_bytes(*bytes),
            None => text.bytes().zip(1..).fold(0, |all, (b, n)| all | u64::from(b) << (64 - 8 * n)),
        };
        if ignore_case {
            prefix = u64::from_be_bytes(prefix.to_be_bytes().map(|byte| byte.to_ascii_lowercase()));
        }
        Self { prefix, text, rank: 0, slot: 0 }
    }

    /// How keys are ordered, and so which of them are the same.
    #[inline]
    pub(crate) fn compare(&self, other: &Self, ignore_case: bool) -> Ordering {
        self.prefix.cmp(&other.prefix).then_with(|| {
            let lower = |text: &'v str| text.bytes().map(|byte| byte.to_ascii_lowercase());
            if ignore_case {
                lower(self.text).cmp(lower(other.text))
            } else {
                self.text.cmp(other.text)
            }
        })
    }
}

impl Store {
    /// Fills `keys` with the keys of `count` members from the key `first` on, in the order of their
    /// text. Equal keys keep the order that they have.
    pub(crate) fn sort_members<'v>(
        &'v self,
        (first, count): (u32, u32),
        ignore_case: bool,
        keys: &mut SortedKeys<'v>,
    ) -> Result<(), ErrorKind> {
        keys.clear();
        keys.try_reserve_exact(count as usize).map_err(|_| ErrorKind::OutOfMemory)?;
        let mut next = first;
        keys.extend((0..count).map(|rank| {
            let (slot, key) = (next, self.node(next));
            next = self.node(key.next).next;
            SortedKey { rank, slot, ..SortedKey::new(self.key_text(key), ignore_case) }
        }));
        keys.sort_unstable_by(|a, b| a.compare(b, ignore_case).then(a.rank.cmp(&b.rank)));
        Ok(())
    }

    /// Appends the slots of the keys of `object`, as [`sort_members`](Self::sort_members) orders them.
    pub(crate) fn sort_keys_into(
        &self,
        object: &Node,
        ignore_case: bool,
        slots: &mut Vec<u32>,
    ) -> Result<(), ErrorKind> {
        let mut keys = SortedKeys::new();
        self.sort_members((object.first(), object.count()), ignore_case, &mut keys)?;
        slots.try_reserve(keys.len())?;
        slots.extend(keys.iter().map(|key| key.slot));
        Ok(())
    }
}
