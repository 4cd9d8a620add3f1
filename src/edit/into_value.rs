//! The Rust types that edits take as values and as keys.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;

use super::Transaction;
use super::append::Tail;
use super::build::Borrowed;
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, form};
use crate::tree::{Document, NodeId, Store, Value};

/// Anything that an edit can put into a [`Document<'a>`].
///
/// | Rust | JSON |
/// |---|---|
/// | `()` | `null` |
/// | `Option<T>` | the value, or `null` |
/// | `bool`, integers, `f32`, `f64` | themselves; NaN and the infinities are errors |
/// | `&str`, `String`, `Box<str>`, `Cow<str>`, `char` | a string, copied |
/// | `[T; N]`, `&[T]`, `Vec<T>`, `VecDeque<T>`, `BTreeSet<T>`, `HashSet<T>`, tuples of up to 12 | an array |
/// | `BTreeMap<K, V>`, `HashMap<K, V>` | an object, in the map's own order; a key is a string, a `char` or an integer |
/// | [`Value`], [`Document`] | a deep copy from another document |
/// | `Result<Document>`, as from [`json!`](crate::json) | the same, or else that error |
/// | [`NodeId`] | that detached node itself, with no copy |
/// | the types in [`build`](crate::build) | containers from iterators, borrowed strings, raw JSON, copies and references |
///
/// This trait is sealed, and has no public methods. For types of your own, turn on the `serde` feature
/// and pass `build::Serialized(&value)`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be put into a document",
    note = "wrap a serde type in `bumpjson::build::Serialized`, or an iterator in `build::Array` or `build::Object`"
)]
pub trait IntoValue<'a>: sealed::IntoValue<'a> {}

impl<'a, T: sealed::IntoValue<'a>> IntoValue<'a> for T {}

/// The key of a new member: a `&str` or `String`, which is copied, or a [`Borrowed`], which is not.
///
/// This trait is sealed, and has no public methods.
pub trait IntoKey<'a>: sealed::IntoKey<'a> {}

impl<'a, T: sealed::IntoKey<'a>> IntoKey<'a> for T {}

pub(super) mod sealed {
    use super::{ErrorKind, Result, Store, Tail, Transaction};

    #[diagnostic::on_unimplemented(
        message = "`{Self}` cannot be put into a document",
        note = "wrap a serde type in `bumpjson::build::Serialized`, or an iterator in `build::Array` or `build::Object`"
    )]
    pub trait IntoValue<'a> {
        /// To make a value is to write its nodes into the store. Returns the slot of the outermost, which
        /// is detached.
        #[doc(hidden)]
        fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32>;

        /// For a pair whose first part is a string, the slots of a new key and of a detached value.
        /// `with_key` runs between the making of the two.
        #[doc(hidden)]
        fn make_member(
            self,
            _: &mut Transaction<'_, 'a>,
            _with_key: impl FnOnce(&mut Transaction<'_, 'a>, u32),
        ) -> Result<Option<(u32, u32)>>
        where
            Self: Sized,
        {
            Ok(None)
        }

        /// Whether the type is always one node, which `parts` gives. Such a value needs no transaction.
        #[doc(hidden)]
        const IS_SCALAR: bool = false;

        /// Whether `append` serves for the type. It does not if making a value could change a node
        /// that is already there, or need links.
        #[doc(hidden)]
        const APPENDS: bool = Self::IS_SCALAR;

        /// `make`, for a store with no links: each container is followed by its head and its children.
        /// After a failure, the caller drops what was written.
        #[doc(hidden)]
        #[inline(always)]
        fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind>
        where
            Self: Sized,
        {
            let parts = self.parts(Texts(tail.0))?;
            tail.scalar(parts)
        }

        /// The form and payload. Only the text table may change.
        #[doc(hidden)]
        fn parts(&self, _: Texts<'_>) -> Result<(u8, u64), ErrorKind> {
            Err(ErrorKind::WrongType)
        }
    }

    /// A store, for a scalar to put its text in.
    #[allow(missing_debug_implementations, reason = "no user can have one")]
    pub struct Texts<'s>(pub(crate) &'s mut Store);

    /// `make` must give a new string.
    #[diagnostic::on_unimplemented(message = "`{Self}` cannot be a key", note = "pass a `&str`")]
    pub trait IntoKey<'a>: IntoValue<'a> {
        #[doc(hidden)]
        fn text(&self) -> &str;
    }
}

use sealed::{IntoValue as Make, Texts};

/// Each type, and a reference to it, from its form and payload.
macro_rules! scalars {
    ($($($type:ty),+: |$this:ident, $store:ident| $parts:expr;)*) => {$($(
        scalars!(@one $type, $type, $this, $store, $parts);
        scalars!(@one &$type, $type, $this, $store, $parts);
    )+)*};
    (@one $for:ty, $type:ty, $this:ident, $store:ident, $parts:expr) => {
        impl Make<'_> for $for {
            const IS_SCALAR: bool = true;

            #[inline(always)]
            fn parts(&self, Texts($store): Texts<'_>) -> Result<(u8, u64), ErrorKind> {
                let $this: &$type = self;
                Ok($parts)
            }

            #[inline(always)]
            fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
                let (form, payload) = Make::parts(&self, Texts(edit.store))?;
                edit.scalar(Node::new(form, payload))
            }
        }
    };
}

scalars! {
    (): |_unit, _store| (form::MADE_NULL, 0);
    bool: |set, _store| (if *set { form::MADE_TRUE } else { form::MADE_FALSE }, 0);
    i8, i16, i32, i64, isize: |number, _store| (form::I64, *number as u64);
    u8, u16, u32, usize: |number, _store| (form::U64, *number as u64);
    u64: |number, _store| (form::U64, *number);
    i128, u128: |number, store| (form::MADE_NUMBER, store.push_text(itoa::Buffer::new().format(*number).as_bytes())?);
    f64: |float, _store| (form::F64, finite(*float)?.to_bits());
    // As an `f64`, 0.1 would print as 0.10000000149011612.
    f32: |float, store| (form::MADE_NUMBER, store.push_text(zmij::Buffer::new().format_finite(finite(*float)?).as_bytes())?);
    &str, String, Box<str>, Cow<'_, str>: |text, store| (form::MADE_STRING, store.push_text(text.as_bytes())?);
    char: |c, store| (form::MADE_STRING, store.push_text(c.encode_utf8(&mut [0; 4]).as_bytes())?);
}

/// Each type that is copied from another document, and a reference to it, from the value that it holds.
macro_rules! copies {
    ($($type:ty: |$this:ident| $value:expr;)*) => {$(
        copies!(@one $type, $type, $this, $value);
        copies!(@one &$type, $type, $this, $value);
    )*};
    (@one $for:ty, $type:ty, $this:ident, $value:expr) => {
        impl Make<'_> for $for {
            const APPENDS: bool = true;

            #[inline]
            fn append(self, Tail(store): Tail<'_>) -> Result<u32, ErrorKind> {
                let $this: &$type = &self;
                store.import_unlinked($value)
            }

            #[inline]
            fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
                let $this: &$type = &self;
                edit.import($value)
            }
        }
    };
}

copies! {
    Value<'_>: |value| *value;
    Document<'_>: |document| document.root();
}

impl Make<'_> for Result<Document<'_>> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        self?.make(edit)
    }
}

impl Make<'_> for &Result<Document<'_>> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        self.as_ref().map_err(Clone::clone)?.make(edit)
    }
}

impl Make<'_> for NodeId {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.adopt(self)
    }
}

impl Make<'_> for &NodeId {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.adopt(*self)
    }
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

keys!(&str, &&str, String, &String, Box<str>, &Box<str>, Cow<'_, str>, &Cow<'_, str>);

impl<'a, 't: 'a> sealed::IntoKey<'a> for Borrowed<'t> {
    fn text(&self) -> &str {
        self.0
    }
}

impl<'a, T: Make<'a>> Make<'a> for Option<T> {
    const IS_SCALAR: bool = T::IS_SCALAR;
    const APPENDS: bool = T::APPENDS;

    #[inline(always)]
    fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind> {
        match self {
            Some(value) => value.append(tail),
            None => ().append(tail),
        }
    }

    #[inline(always)]
    fn parts(&self, texts: Texts<'_>) -> Result<(u8, u64), ErrorKind> {
        self.as_ref().map_or(Ok((form::MADE_NULL, 0)), |value| value.parts(texts))
    }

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
    const APPENDS: bool = <&'t T>::APPENDS;

    #[inline(always)]
    fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind> {
        self.as_ref().append(tail)
    }

    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        self.as_ref().make(edit)
    }
}
