//! The Rust types that edits take as values and as keys.

use alloc::string::String;
use alloc::vec::Vec;

use super::Transaction;
use super::build::{Array, Borrowed};
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, form};
use crate::tree::{Document, NodeId, Value};

/// Anything that an edit can put into a [`Document<'a>`].
///
/// | Rust | JSON |
/// |---|---|
/// | `()`, `None` | `null` |
/// | `bool`, integers, `f32`, `f64` | themselves; NaN and the infinities are errors |
/// | `&str`, `String` | a string, copied |
/// | `[T; N]`, `&[T]`, `Vec<T>` | an array |
/// | [`Value`], [`Document`] | a deep copy from another document |
/// | [`NodeId`] | that detached node itself, with no copy |
/// | the types in [`build`](crate::build) | containers from iterators, borrowed strings, raw JSON, copies and references |
///
/// This trait is sealed. For types of your own, use the `serde` feature.
pub trait IntoValue<'a>: sealed::IntoValue<'a> {}

impl<'a, T: sealed::IntoValue<'a>> IntoValue<'a> for T {}

/// The key of a new member: a `&str` or `String`, which is copied, or a [`Borrowed`], which is not.
///
/// This trait is sealed.
pub trait IntoKey<'a>: sealed::IntoKey<'a> {}

impl<'a, T: sealed::IntoKey<'a>> IntoKey<'a> for T {}

pub(super) mod sealed {
    use super::{Result, Transaction};

    pub trait IntoValue<'a> {
        /// Returns the slot of a detached node.
        fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32>;
    }

    /// `make` must give a new string.
    pub trait IntoKey<'a>: IntoValue<'a> {
        fn text(&self) -> &str;
    }
}

use sealed::IntoValue as Make;

macro_rules! makes {
    ($($($type:ty),+: |$this:ident, $edit:ident| $make:expr;)*) => {$($(
        impl Make<'_> for $type {
            #[inline]
            fn make(self, $edit: &mut Transaction<'_, '_>) -> Result<u32> {
                let $this = self;
                $make
            }
        }
    )+)*};
}

makes! {
    (): |_unit, edit| edit.scalar(Node::new(form::MADE_NULL, 0));
    bool: |set, edit| edit.scalar(Node::new(if set { form::MADE_TRUE } else { form::MADE_FALSE }, 0));
    i8, i16, i32, i64, isize: |number, edit| edit.scalar(Node::new(form::I64, number as i64 as u64));
    u8, u16, u32, usize: |number, edit| (number as u64).make(edit);
    u64: |number, edit| edit.scalar(Node::new(form::U64, number));
    i128, u128: |number, edit| edit.text(form::MADE_NUMBER, itoa::Buffer::new().format(number));
    f64: |float, edit| edit.scalar(Node::new(form::F64, finite(float)?.to_bits()));
    // As an `f64`, 0.1 would print as 0.10000000149011612.
    f32: |float, edit| edit.text(form::MADE_NUMBER, zmij::Buffer::new().format_finite(finite(float)?));
    &str: |text, edit| edit.text(form::MADE_STRING, text);
    String, &String: |text, edit| text.as_str().make(edit);
    Value<'_>: |value, edit| edit.import(value);
    Document<'_>, &Document<'_>: |document, edit| edit.import(document.root());
    NodeId: |id, edit| edit.adopt(id);
    &bool, &i8, &i16, &i32, &i64, &i128, &isize, &u8, &u16, &u32, &u64, &u128, &usize, &f32, &f64,
    &&str, &Value<'_>, &NodeId: |value, edit| (*value).make(edit);
}

#[inline]
fn finite<F: Copy + Into<f64>>(float: F) -> Result<F, ErrorKind> {
    if float.into().is_finite() { Ok(float) } else { Err(ErrorKind::NonFinite) }
}

macro_rules! keys {
    ($($type:ty),+) => {$(
        impl sealed::IntoKey<'_> for $type {
            fn text(&self) -> &str {
                self
            }
        }
    )+};
}

keys!(&str, &&str, String, &String);

impl<'a, 't: 'a> sealed::IntoKey<'a> for Borrowed<'t> {
    fn text(&self) -> &str {
        self.0
    }
}

impl<'a, T: Make<'a>> Make<'a> for Option<T> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        match self {
            Some(value) => value.make(edit),
            None => ().make(edit),
        }
    }
}

impl<'a, 't, T> Make<'a> for &'t Option<T>
where
    &'t T: Make<'a>,
{
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        self.as_ref().make(edit)
    }
}

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty, $item:ty;)*) => {$(
        impl<'a, $($generics)*> Make<'a> for $type where $item: Make<'a> {
            #[inline]
            fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
                Array(self).make(edit)
            }
        }
    )*};
}

sequences! {
    [T] Vec<T>, T;
    [T, const N: usize] [T; N], T;
    ['t, T] &'t [T], &'t T;
    ['t, T] &'t Vec<T>, &'t T;
    ['t, T, const N: usize] &'t [T; N], &'t T;
}
