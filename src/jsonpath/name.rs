//! A name in a query, prepared for comparison with many keys.

use alloc::boxed::Box;

use crate::tree::node::form;
use crate::tree::{Key, unlikely};

const WORD: usize = size_of::<u64>();

pub(super) struct Name {
    pub(super) text: Box<str>,
    /// Its first eight bytes, and the mask of those that it has.
    start: u64,
    mask: u64,
}

impl Name {
    pub(super) fn new(text: &str) -> Self {
        let (mut start, mut mask) = ([0; WORD], [0; WORD]);
        let len = text.len().min(WORD);
        start[..len].copy_from_slice(&text.as_bytes()[..len]);
        mask[..len].fill(0xFF);
        Self { text: text.into(), start: u64::from_ne_bytes(start), mask: u64::from_ne_bytes(mask) }
    }

    /// Whether `key` is this name. The input is read only for a key of the right length.
    #[inline(always)]
    pub(super) fn is(&self, key: Key<'_>, input: &[u8]) -> bool {
        let node = key.0.node;
        if node.count().wrapping_sub(node.first()) != self.text.len() as u32
            && node.form() != form::BORROWED
        {
            return false;
        }
        unlikely();
        match input.get(node.first() as usize..).and_then(<[u8]>::first_chunk) {
            Some(&word) if node.form() == form::STRING => {
                u64::from_ne_bytes(word) & self.mask == self.start
                    && (self.text.len() <= WORD || self.is_spelled_as(key))
            }
            _ => self.is_spelled_as(key),
        }
    }

    #[inline(never)]
    fn is_spelled_as(&self, key: Key<'_>) -> bool {
        key.as_str() == &*self.text
    }
}
