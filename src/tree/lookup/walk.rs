//! Finds a key by walking the members of an object. It reads a key's text only if its length is right.

#![allow(unsafe_code)]

use super::SMALL_OBJECT;
use crate::tree::node::{Node, form};
use crate::tree::{Store, unlikely};

/// How a walk over some members ended.
enum Walk<'s> {
    /// The value, and how many members were left with it.
    Found(&'s Node, u32),
    /// None had the key. This is where the next key is, if there is one.
    Passed(*const Node),
    /// An escaped key has the right length.
    Unsure,
}

impl Store {
    /// The value of the first member that has this key, if `object` is an object or refers to one.
    #[inline(always)]
    pub(crate) fn member<'s>(&'s self, object: &'s Node, key: &str) -> Option<&'s Node> {
        let [first, mut stretch] = object.halves();
        if !object.is_object() || self.has_links() {
            unlikely();
            return self.member_by_index(object, key);
        }
        if stretch.wrapping_sub(1) >= SMALL_OBJECT {
            unlikely();
            if stretch == 0 || self.has_index(first - 1) {
                return self.member_by_index(object, key);
            }
            stretch = SMALL_OBJECT;
        }
        // The first key follows the head, so its address need not wait for a load.
        debug_assert_eq!(first, self.slot_of(object) + 2);
        let nodes = self.nodes.as_ptr().cast_const();
        let next = nodes.with_addr(core::ptr::from_ref(object).addr()).wrapping_add(2);
        // SAFETY: by invariant 1 that is the first key, and the object has at least so many members.
        match unsafe { self.walk(next, stretch, key) } {
            Walk::Found(value, _) => Some(value),
            // SAFETY: the walk has passed that many members, and the object has more.
            Walk::Passed(next) if object.count() > SMALL_OBJECT => unsafe {
                self.later_member(object, next, key)
            },
            Walk::Passed(_) => None,
            Walk::Unsure => self.member_by_index(object, key),
        }
    }

    /// Walks the rest of an object that has no index, and charges for the whole walk.
    ///
    /// # Safety
    /// The store must have no links, and `next` must be the key of `object` that follows its first
    /// `SMALL_OBJECT` members.
    #[inline(never)]
    unsafe fn later_member<'s>(
        &'s self,
        object: &'s Node,
        next: *const Node,
        key: &str,
    ) -> Option<&'s Node> {
        // SAFETY: the caller's promise.
        let (value, left) = match unsafe { self.walk(next, object.count() - SMALL_OBJECT, key) } {
            Walk::Found(value, left) => (Some(value), left),
            Walk::Passed(_) => (None, 0),
            Walk::Unsure => return self.member_by_index(object, key),
        };
        self.charge_reader(object, object.count() - left);
        value
    }

    /// # Safety
    /// The store must have no links, and `next` must be the first key of `left` members of one of its objects.
    /// `left` must not be zero.
    #[inline(always)]
    unsafe fn walk(&self, mut next: *const Node, mut left: u32, key: &str) -> Walk<'_> {
        let nodes = self.nodes.as_ptr().cast_const();
        macro_rules! pass_member {
            () => {
                // SAFETY: the chain has another key, and by invariant 1, with no links its value follows it.
                let (found, value) = unsafe { (&*next, &*next.add(1)) };
                if length(found) == key.len() {
                    unlikely();
                    if found.form() != form::STRING {
                        return Walk::Unsure;
                    }
                    let start = self.input().as_ptr().wrapping_add(found.halves()[0] as usize);
                    // SAFETY: by invariant 2 the range lies in the input, and it has this length.
                    if same(unsafe { core::slice::from_raw_parts(start, key.len()) }, key.as_bytes()) {
                        return Walk::Found(value, left);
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
                    return Walk::Passed(next);
                }
            };
        }
        // Jumps are what a walk costs. With the hints, this takes one for every two members that it passes.
        loop {
            pass_member!();
            pass_member!();
        }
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
        let word = |bytes: &[u8]| {
            let mut word = [0; 8];
            word[..N].copy_from_slice(&bytes[..N]);
            u64::from_ne_bytes(word)
        };
        let last = a.len() - N;
        (word(a) ^ word(b)) | (word(&a[last..]) ^ word(&b[last..])) == 0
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
