//! Iterators over the children of a container.

#![allow(unsafe_code)]

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::node::form;
use super::{Store, Value};

/// The rest of a container's chain.
#[derive(Clone)]
struct Chain<'v> {
    store: &'v Store,
    next: u32,
    /// Elements or members left.
    left: u32,
}

impl<'v> Chain<'v> {
    #[inline(always)]
    fn new(value: Value<'v>, form: u8) -> Self {
        let (next, left) =
            value.container(form).map_or((0, 0), |node| (node.first(), node.count()));
        Self { store: value.store, next, left }
    }

    #[inline(always)]
    fn element(&mut self) -> Option<Value<'v>> {
        self.left = self.left.checked_sub(1)?;
        // SAFETY: the count was not yet zero, so the chain has another link.
        let node = unsafe { self.store.linked_node(self.next) };
        self.next = node.next;
        Some(Value { store: self.store, node })
    }

    #[inline(always)]
    fn member(&mut self) -> Option<(Key<'v>, Value<'v>)> {
        self.left = self.left.checked_sub(1)?;
        // SAFETY: the count was not yet zero, so the chain has another key and its value.
        let (key, node) = unsafe { self.store.linked_member(self.next) };
        self.next = node.next;
        Some((Key(Value { store: self.store, node: key }), Value { store: self.store, node }))
    }
}

macro_rules! iterator {
    ($(#[$doc:meta])* $name:ident: $form:expr, $item:ty, |$chain:ident| $next:expr) => {
        $(#[$doc])*
        #[derive(Clone)]
        #[must_use = "iterators do nothing unless consumed"]
        pub struct $name<'v>(Chain<'v>);

        impl<'v> $name<'v> {
            #[inline(always)]
            pub(super) fn new(value: Value<'v>) -> Self {
                Self(Chain::new(value, $form))
            }
        }

        impl<'v> Iterator for $name<'v> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                let $chain = &mut self.0;
                $next
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.left as usize, Some(self.0.left as usize))
            }

            #[inline]
            fn count(self) -> usize {
                self.0.left as usize
            }
        }

        impl ExactSizeIterator for $name<'_> {}
        impl FusedIterator for $name<'_> {}

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("len", &self.0.left).finish()
            }
        }
    };
}

iterator! {
    /// The elements of an array. See [`Value::elements`].
    Elements: form::ARRAY, Value<'v>, |chain| chain.element()
}

iterator! {
    /// The members of an object. See [`Value::members`].
    Members: form::OBJECT, (&'v str, Value<'v>), |chain| chain.member().map(|(key, value)| (key.as_str(), value))
}

iterator! {
    /// The keys of an object. See [`Value::keys`].
    Keys: form::OBJECT, &'v str, |chain| chain.member().map(|(key, _)| key.as_str())
}

iterator! {
    /// The members of an object, with the place of each key. See [`Value::entries`].
    Entries: form::OBJECT, (Key<'v>, Value<'v>), |chain| chain.member()
}

/// The key of a member, and its place in the input.
#[derive(Clone, Copy)]
pub struct Key<'v>(pub(crate) Value<'v>);

impl<'v> Key<'v> {
    /// The key, with its escapes decoded.
    #[inline]
    pub fn as_str(self) -> &'v str {
        self.0.store.key_text(self.0.node)
    }

    /// The bytes of the input that the key was read from, quotes included. `None` if an edit made it.
    pub fn span(self) -> Option<Range<usize>> {
        self.0.span()
    }

    /// The text of the [`span`](Self::span), exactly as it was written.
    pub fn source(self) -> Option<&'v str> {
        self.0.source()
    }
}

impl fmt::Debug for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
