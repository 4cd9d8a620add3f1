//! Values for edits, beyond what plain Rust types can say. Each is an [`IntoValue`].
//!
//! ```
//! use bumpjson::Document;
//! use bumpjson::build::{Array, Borrowed, EmptyObject, Object, Raw};
//!
//! let mut doc = Document::new(EmptyObject)?;
//! let mut root = doc.root_mut();
//! root.insert("squares", Array((1..4).map(|n| n * n)))?;
//! root.insert("size", Object([("w", 640), ("h", 480)]))?;
//! root.insert("price", Raw("12.50"))?;
//! root.push_member(Borrowed("note"), Borrowed("not copied"))?;
//! assert_eq!(
//!     doc.to_string(),
//!     r#"{"squares":[1,4,9],"size":{"w":640,"h":480},"price":12.50,"note":"not copied"}"#
//! );
//! # Ok::<(), bumpjson::Error>(())
//! ```

use super::append::Tail;
use super::{IntoKey, IntoValue, Make, Transaction};
use crate::error::{ErrorKind, Result};
use crate::parse::Options;
use crate::tree::NodeId;
use crate::tree::node::form;

/// `[]`.
#[derive(Clone, Copy, Debug)]
pub struct EmptyArray;

/// `{}`.
#[derive(Clone, Copy, Debug)]
pub struct EmptyObject;

/// An array of the values that an iterator gives.
#[derive(Clone, Copy, Debug)]
pub struct Array<I>(pub I);

/// An object of the key and value pairs that an iterator or a map gives, in that order. Keys are
/// not checked for duplicates.
#[derive(Clone, Copy, Debug)]
pub struct Object<I>(pub I);

/// A string or key that is not copied. It must outlive the document.
#[derive(Clone, Copy, Debug)]
pub struct Borrowed<'t>(pub &'t str);

/// JSON text, which is validated and becomes ordinary nodes. Numbers keep their spelling.
#[derive(Clone, Copy, Debug)]
pub struct Raw<'t>(pub &'t str);

/// A deep copy of a value in the same document. To copy from another, pass its
/// [`Value`](crate::Value).
#[derive(Clone, Copy, Debug)]
pub struct CopyOf(pub NodeId);

/// A copy without children, as from `cJSON_Duplicate(item, false)`: a scalar is copied, and a
/// container gives an empty one. It takes a [`NodeId`] of the same document, or a
/// [`Value`](crate::Value) of another.
#[derive(Clone, Copy, Debug)]
pub struct ShallowCopyOf<T>(pub T);

/// Shows a value of the same document in a second place, with no copy.
///
/// - **Edits show in both places.** That holds for edits below the target, through either path, and
///   for [`set`](crate::ValueMut::set) on the target. `set` on the reference replaces only the
///   reference.
/// - **Removing the target leaves the reference whole.** It goes on showing the value, which can no
///   longer be edited. To put a detached or moved node in the target's place is to remove it.
/// - **References are made from the inside out.** A target may hold references, but none can be
///   added to it once it is a target. That is [`NestedReference`](crate::ErrorKind::NestedReference),
///   or [`Cycle`](crate::ErrorKind::Cycle) if the value would contain itself.
/// - **They may add about 256 MiB of printed text** to one document, each weighed when it is made,
///   which takes a walk over its target. Beyond that is
///   [`ExpansionLimit`](crate::ErrorKind::ExpansionLimit). What is added to a target later is not
///   weighed.
///
/// ```
/// use bumpjson::build::Reference;
///
/// let mut doc = bumpjson::parse(r#"{"home": {"city": "Oslo"}}"#)?;
/// let home = doc.pointer_mut("/home")?.id();
/// doc.root_mut().insert("work", Reference(home))?;
/// doc.pointer_mut("/home/city")?.set("Bergen")?;
/// assert_eq!(doc.to_string(), r#"{"home":{"city":"Bergen"},"work":{"city":"Bergen"}}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Reference(pub NodeId);

/// A value of any type that implements `Serialize`, as [`to_document`](crate::to_document) makes it.
///
/// ```
/// use bumpjson::build::Serialized;
///
/// #[derive(serde::Serialize)]
/// struct User { id: u32 }
///
/// let mut doc = bumpjson::json!({"users": []})?;
/// doc.pointer_mut("/users")?.push(Serialized(&User { id: 7 }))?;
/// assert_eq!(doc.to_string(), r#"{"users":[{"id":7}]}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[cfg(feature = "serde")]
#[derive(Clone, Copy, Debug)]
pub struct Serialized<T>(pub T);

impl Make<'_> for EmptyArray {
    const APPENDS: bool = true;

    #[inline(always)]
    fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind> {
        tail.container(form::ARRAY)
    }

    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.container(form::ARRAY)
    }
}

impl Make<'_> for EmptyObject {
    const APPENDS: bool = true;

    #[inline(always)]
    fn append(self, tail: Tail<'_>) -> Result<u32, ErrorKind> {
        tail.container(form::OBJECT)
    }

    #[inline]
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.container(form::OBJECT)
    }
}

impl<'a, I: IntoIterator<Item: IntoValue<'a>>> Make<'a> for Array<I> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        let array = edit.container(form::ARRAY)?;
        for element in self.0 {
            let element = element.make(edit)?;
            edit.fill(array, None, element);
        }
        Ok(array)
    }
}

impl<'a, K: IntoKey<'a>, V: IntoValue<'a>, I: IntoIterator<Item = (K, V)>> Make<'a> for Object<I> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        let object = edit.container(form::OBJECT)?;
        for (key, value) in self.0 {
            let (key, value) = (key.make(edit)?, value.make(edit)?);
            edit.fill(object, Some(key), value);
        }
        Ok(object)
    }
}

impl<'a, 't: 'a> Make<'a> for Borrowed<'t> {
    #[inline]
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        let node = edit.store.borrow_text(self.0)?;
        edit.scalar(node)
    }
}

impl Make<'_> for Raw<'_> {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        let options = Options::new().max_depth(usize::MAX).max_memory(edit.store.allowance());
        let fragment = options.parse(self.0).map_err(|error| error.locate(self.0))?;
        // The fragment counts against the budget while both trees exist.
        let budget = edit.store.budget;
        edit.store.budget = budget.saturating_sub(fragment.memory_used());
        let made = edit.import(fragment.root());
        edit.store.budget = budget;
        made
    }
}

impl Make<'_> for CopyOf {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        let slot = edit.store.slot_for(self.0)?;
        edit.copy_within(slot, &mut { u64::MAX })
    }
}

impl Make<'_> for ShallowCopyOf<NodeId> {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        let slot = edit.store.resolve(edit.store.slot_for(self.0)?);
        edit.copy_alone(None, *edit.store.node(slot))
    }
}

impl Make<'_> for ShallowCopyOf<crate::Value<'_>> {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.copy_alone(Some(self.0.store), *self.0.resolved().node)
    }
}

impl Make<'_> for Reference {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        edit.reference(self.0)
    }
}
