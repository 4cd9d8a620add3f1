//! Finds a key by walking the members of an object. It reads a key's text only if its length is right.

#![allow(unsafe_code)]

use crate::tree::node::{Node, form};
use crate::tree::{Store, unlikely};

/// An object as parsed is walked so quickly that, up to this size, an index would not repay its cost.
const ALWAYS_WALKED: u32 = 128;

impl Store {
    /// The value of the first member that has this key, if `object` is an object or refers to one.
    #[inline(always)]
    pub(crate) fn member<'s>(&'s self, object: &'s Node, key: &str) -> Option<&'s Node> {
        let [_, mut left] = object.halves();
        if !object.is_object() || left.wrapping_sub(1) >= ALWAYS_WALKED || self.has_links() {
            unlikely();
            return self.member_by_slot(object, key);
        }
        let nodes = self.nodes.as_ptr().cast_const();
        // The first key follows the head, so its address need not wait for a load.
        debug_assert_eq!(object.first(), self.slot_of(object) + 2);
        let mut next = nodes.with_addr(core::ptr::from_ref(object).addr()).wrapping_add(2);
        macro_rules! pass_member {
            () => {
                // SAFETY: by invariant 1 the chain has another key, and with no links its value follows it.
                let (found, value) = unsafe { (&*next, &*next.add(1)) };
                if length(found) == key.len() {
                    unlikely();
                    if found.form() != form::STRING {
                        return self.member_by_slot(object, key);
                    }
                    let start = self.input().as_ptr().wrapping_add(found.halves()[0] as usize);
                    // SAFETY: by invariant 2 the range lies in the input, and it has this length.
                    if same(unsafe { core::slice::from_raw_parts(start, key.len()) }, key.as_bytes()) {
                        return Some(value);
                    }
                }
                // The next key follows a scalar. A branch lets the CPU go on without waiting for the link.
                next = next.wrapping_add(2);
                if value.form() & form::ARRAY != 0 {
                    unlikely();
                    next = nodes.wrapping_add(value.next as usize);
                }
                left -= 1;
                if left == 0 {
                    unlikely();
                    return None;
                }
            };
        }
        // Jumps are what a walk costs. With the hints, this takes one for every two members that it passes.
        loop {
            pass_member!();
            pass_member!();
        }
    }

    #[inline(never)]
    fn member_by_slot<'s>(&'s self, node: &'s Node, key: &str) -> Option<&'s Node> {
        let target = if node.form() == form::REFERENCE { self.node(node.first()) } else { node };
        let key = self.key(target.is_object().then_some(target)?, key)?;
        Some(self.node(self.node(key).next))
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
}

/// The length of a key's text, unless that is borrowed. Only a document with links has such keys.
#[inline(always)]
fn length(key: &Node) -> usize {
    let [start, end] = key.halves();
    end.wrapping_sub(start) as usize
}

/// `a == b`, with no call, which would cost the walk its registers.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        let word = |chunk: Option<&[u8; N]>| {
            let mut word = [0; 8];
            word[..N].copy_from_slice(chunk.unwrap_or(&[0; N]));
            u64::from_ne_bytes(word)
        };
        (word(a.first_chunk()) ^ word(b.first_chunk()))
            | (word(a.last_chunk()) ^ word(b.last_chunk()))
            == 0
    }
    let len = a.len();
    if len != b.len() {
        false
    } else if (4..=8).contains(&len) {
        ends::<4>(a, b)
    } else if len > 8 {
        let word = |bytes: &[u8], at: usize| bytes[at..].first_chunk::<8>().copied();
        let (mut at, mut equal) = (8, ends::<8>(a, b));
        while equal && at + 8 < len {
            (equal, at) = (word(a, at) == word(b, at), at + 8);
        }
        equal
    } else if len >= 2 {
        ends::<2>(a, b)
    } else {
        a.first() == b.first()
    }
}
