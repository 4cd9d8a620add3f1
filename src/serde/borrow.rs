//! What typed data may borrow from, and for how long.

use crate::tree::Value;
use crate::tree::number::Number;

/// Says which text of a tree that lives for `'v` can be borrowed for `'de`.
pub(super) trait Borrowable<'v, 'de>: Copy {
    /// The contents of a string.
    fn string(self, value: Value<'v>) -> Option<&'de str>;

    /// The text that a value was parsed from.
    fn json(self, value: Value<'v>) -> Option<&'de str>;

    /// Whether the text is known to be strict JSON, with no comments or the like.
    fn is_strict(self) -> bool;
}

/// The tree outlives the result, so all can be borrowed.
#[derive(Clone, Copy)]
pub(super) struct Tree;

impl<'de> Borrowable<'de, 'de> for Tree {
    #[inline(always)]
    fn string(self, value: Value<'de>) -> Option<&'de str> {
        value.as_str()
    }

    fn json(self, value: Value<'de>) -> Option<&'de str> {
        value.source()
    }

    fn is_strict(self) -> bool {
        false
    }
}

/// Only these bytes outlive the result. Unless they are what the tree was parsed from, nothing can be
/// borrowed.
#[derive(Clone, Copy)]
pub(super) struct Input<'de> {
    pub(super) bytes: &'de [u8],
    pub(super) strict: bool,
}

impl<'v, 'de, 'i: 'de> Borrowable<'v, 'de> for Input<'i> {
    #[inline(always)]
    fn string(self, value: Value<'v>) -> Option<&'de str> {
        value.store.lend(value.node, self.bytes)
    }

    fn json(self, value: Value<'v>) -> Option<&'de str> {
        core::ptr::eq(self.bytes, value.store.input()).then_some(())?;
        simdutf8::basic::from_utf8(self.bytes.get(value.store.span(value.node)?)?).ok()
    }

    fn is_strict(self) -> bool {
        self.strict
    }
}

impl Value<'_> {
    /// Whether a number that reads as `integer` is `-0`, which serde_json takes as a float so as to
    /// keep the sign.
    #[inline(always)]
    pub(super) fn is_negative_zero(self, integer: i64) -> bool {
        integer == 0 && self.is_spelled_minus_zero()
    }

    #[inline(never)]
    fn is_spelled_minus_zero(self) -> bool {
        matches!(self.store.number(self.resolved().node), Some(Number::Text("-0")))
    }
}
