//! Finds a key by walking the members of an object. It reads a key's text only if its length is right.

#![allow(unsafe_code)]

use crate::tree::node::{Node, form};
use crate::tree::{Store, unlikely};

/// An object as parsed is walked so quickly that, up to this size, an index would not repay its cost.
const ALWAYS_WALKED: u32 = 128;

impl Store {
    /// The value of the first member of `object` that has this key.
    #[inline(always)]
    pub(crate) fn member(&self, object: &Node, key: &str) -> Option<&Node> {
        if object.count() > ALWAYS_WALKED || self.has_links() {
            return self.member_by_slot(object, key);
        }
        let nodes = self.nodes.as_ptr().cast_const();
        let mut next = nodes.wrapping_add(object.first() as usize);
        for _ in 0..object.count() {
            // SAFETY: by invariant 1 the chain has another key, and with no links its value follows it.
            let (found, value) = unsafe { (&*next, &*next.add(1)) };
            if length(found) == key.len() {
                // The hint leaves one jump for each member that is passed, where there would be two.
                unlikely();
                if self.spells(found, key) {
                    return Some(value);
                }
            }
            // The next key follows a scalar. A branch lets the CPU go on without waiting for the link.
            next = next.wrapping_add(2);
            if value.form() & form::ARRAY != 0 {
                unlikely();
                next = nodes.wrapping_add(value.next as usize);
            }
        }
        None
    }

    #[inline(never)]
    fn member_by_slot(&self, object: &Node, key: &str) -> Option<&Node> {
        Some(self.node(self.node(self.key(object, key)?).next))
    }

    /// The slot of the first key of `object` that equals `key`, and how many keys come before it.
    #[inline]
    pub(super) fn walk_to_key(&self, object: &Node, key: &str) -> (Option<u32>, u32) {
        let mut slot = object.first();
        for passed in 0..object.count() {
            // SAFETY: the count says that the chain has another key.
            let (found, value) = unsafe { self.linked_member(slot) };
            if self.key_is(found, key) {
                return (Some(slot), passed);
            }
            slot = value.next;
        }
        (None, object.count())
    }

    /// Whether `found`, a key of any form, has this text.
    #[inline(always)]
    pub(crate) fn key_is(&self, found: &Node, key: &str) -> bool {
        (length(found) == key.len() || found.form() == form::BORROWED)
            && same(self.key_text(found).as_bytes(), key.as_bytes())
    }

    /// Whether `found`, whose [`length`] is that of `key`, has its text.
    #[inline(always)]
    fn spells(&self, found: &Node, key: &str) -> bool {
        let table = if found.form() == form::STRING {
            self.input()
        } else {
            unlikely();
            self.text_table()
        };
        debug_assert!(found.form() != form::BORROWED && found.range().end <= table.len());
        // SAFETY: by invariant 2 the range lies in that table, and the caller has checked its length.
        let text = unsafe {
            core::slice::from_raw_parts(table.as_ptr().add(found.range().start), key.len())
        };
        same(text, key.as_bytes())
    }
}

/// The length of a key's text, unless that is borrowed. Only a document with links has such keys.
#[inline(always)]
fn length(key: &Node) -> usize {
    key.count().wrapping_sub(key.first()) as usize
}

/// `a == b`, with no call, which would cost the walk its registers.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    #[inline(always)]
    fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
        bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word))
    }
    let len = a.len();
    if len != b.len() {
        false
    } else if len >= 8 {
        ends::<8>(a, b) && (len <= 16 || words(a).zip(words(b)).all(|(a, b)| a == b))
    } else if len >= 4 {
        ends::<4>(a, b)
    } else {
        len == 0 || (ends::<1>(a, b) && a[len / 2] == b[len / 2])
    }
}
