//! The standard collections and tuples, as values for edits.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::append::Tail;
use super::build::{Array, Borrowed};
use super::{Make, Transaction};
use crate::error::{ErrorKind, Result};
use crate::tree::node::form;

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty, $item:ty;)*) => {$(
        impl<'a, $($generics)*> Make<'a> for $type where $item: Make<'a> {
            const APPENDS: bool = <$item>::APPENDS;

            #[inline]
            fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind> {
                tail.array(self)
            }

            #[inline]
            fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
                Array(self).make(edit)
            }
        }
    )*};
}

sequences! {
    [T] Vec<T>, T;
    [T] VecDeque<T>, T;
    [T] BTreeSet<T>, T;
    [T, const N: usize] [T; N], T;
    ['t, T] &'t [T], &'t T;
    ['t, T] &'t Vec<T>, &'t T;
    ['t, T] &'t VecDeque<T>, &'t T;
    ['t, T] &'t BTreeSet<T>, &'t T;
    ['t, T, const N: usize] &'t [T; N], &'t T;
}

#[cfg(feature = "std")]
sequences! {
    [T, S] HashSet<T, S>, T;
    ['t, T, S] &'t HashSet<T, S>, &'t T;
}

/// The key of a map. The trait is only public because the bounds of a sealed trait name it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the key of a member",
    note = "wrap the map in `bumpjson::build::Serialized`"
)]
pub trait MapKey<'a> {
    /// Returns the slot of a new string.
    fn make_key(&self, edit: &mut Transaction<'_, 'a>) -> Result<u32>;
}

macro_rules! map_keys {
    ($($($type:ty),+: |$key:ident| $text:expr;)*) => {$($(
        impl MapKey<'_> for $type {
            #[inline]
            fn make_key(&self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
                let $key = self;
                edit.text(form::MADE_STRING, $text)
            }
        }
    )+)*};
}

map_keys! {
    str, String, Box<str>, Cow<'_, str>: |text| text;
    char: |c| c.encode_utf8(&mut [0; 4]);
    i8, i16, i32, i64, i128, isize: |number| itoa::Buffer::new().format(*number);
    u8, u16, u32, u64, u128, usize: |number| itoa::Buffer::new().format(*number);
}

impl<'a, 't: 'a> MapKey<'a> for Borrowed<'t> {
    fn make_key(&self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        self.make(edit)
    }
}

impl<'a, K: MapKey<'a> + ?Sized> MapKey<'a> for &K {
    #[inline]
    fn make_key(&self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        (**self).make_key(edit)
    }
}

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty, $value:ty;)*) => {$(
        impl<'a, $($generics)*> Make<'a> for $type where K: MapKey<'a>, $value: Make<'a> {
            fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
                let object = edit.container(form::OBJECT)?;
                for (key, value) in self {
                    let (key, value) = (key.make_key(edit)?, value.make(edit)?);
                    edit.fill(object, Some(key), value);
                }
                Ok(object)
            }
        }
    )*};
}

maps! {
    [K, V] BTreeMap<K, V>, V;
    ['t, K, V] &'t BTreeMap<K, V>, &'t V;
}

#[cfg(feature = "std")]
maps! {
    [K, V, S] HashMap<K, V, S>, V;
    ['t, K, V, S] &'t HashMap<K, V, S>, &'t V;
}

/// A tuple and a reference to it, from the names of its types and their positions.
macro_rules! tuples {
    ($(($($name:ident $at:tt)+) $({ $($more:tt)* })?)*) => {$(
        impl<'a, $($name: Make<'a>),+> Make<'a> for ($($name,)+) {
            #[inline]
            fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
                let array = edit.container(form::ARRAY)?;
                $(
                    let element = self.$at.make(edit)?;
                    edit.fill(array, None, element);
                )+
                Ok(array)
            }

            $($($more)*)?
        }

        impl<'a, 't, $($name),+> Make<'a> for &'t ($($name,)+) where $(&'t $name: Make<'a>),+ {
            #[inline]
            fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
                ($(&self.$at,)+).make(edit)
            }

            #[inline]
            fn make_member(
                self,
                edit: &mut Transaction<'_, 'a>,
                with_key: impl FnOnce(&mut Transaction<'_, 'a>, u32),
            ) -> Result<Option<(u32, u32)>> {
                ($(&self.$at,)+).make_member(edit, with_key)
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0 B 1) {
        #[inline]
        fn make_member(
            self,
            edit: &mut Transaction<'_, 'a>,
            with_key: impl FnOnce(&mut Transaction<'_, 'a>, u32),
        ) -> Result<Option<(u32, u32)>> {
            let key = self.0.make(edit)?;
            // An older node has an id, and a key must have none.
            if !edit.is_new(key) || edit.store.node(key).form() & form::KIND != form::STRING {
                return Ok(None);
            }
            with_key(edit, key);
            Ok(Some((key, self.1.make(edit)?)))
        }
    }
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11)
}
