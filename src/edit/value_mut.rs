//! The handle through which a value is edited, and the ways from one handle to another.

use core::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::{flag, form};
use crate::tree::{Document, Index, Kind, NodeId, Step, Store, Value};

/// A value in a [`Document`], for editing. Get one from [`root_mut`](Document::root_mut),
/// [`pointer_mut`](Document::pointer_mut) or [`node_mut`](Document::node_mut).
///
/// An edit that fails changes nothing. Besides the errors that each method names, any may meet the
/// memory limit, a failed allocation, or a value that [cannot be made](crate::IntoValue).
///
/// A handle that a method returns borrows the one that it came from. To keep it, keep that one in a
/// variable too, as `root` is below, or use [`into_child`](Self::into_child); otherwise the compiler
/// reports a temporary that is dropped while borrowed (E0716).
///
/// ```
/// let mut doc = bumpjson::parse(r#"{"name": "demo", "tags": ["a"], "draft": true}"#)?;
/// let mut root = doc.root_mut();
/// root.insert("name", "final")?;
/// root.get_mut("tags")?.push("b")?;
/// root.remove("draft")?;
/// assert_eq!(doc.to_string(), r#"{"name":"final","tags":["a","b"]}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
pub struct ValueMut<'d, 'a> {
    pub(super) document: &'d mut Document<'a>,
    pub(super) slot: u32,
}

impl<'a> ValueMut<'_, 'a> {
    /// This value, for reading.
    #[inline]
    pub fn as_value(&self) -> Value<'_> {
        Value::new(self.document.store(), self.slot)
    }

    /// The id by which this value can be found again.
    #[inline]
    pub fn id(&self) -> NodeId {
        self.as_value().id()
    }

    /// Which of JSON's six types this is.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.as_value().kind()
    }

    /// The key of this value, if it is a member of an object. See
    /// [`for_each_descendant`](Self::for_each_descendant) for an example.
    #[inline]
    pub fn key(&self) -> Option<&str> {
        let store = self.document.store();
        if !store.has_links() {
            return match store.descent(self.slot).last()?.1 {
                Step::Key(key) => Some(key),
                Step::Position(_) => None,
            };
        }
        store.parent(self.slot)?;
        Some(store.key_text(store.node(store.place_of(self.slot).key?)))
    }

    /// A handle to another value of the document.
    #[inline(always)]
    pub(super) fn handle(&mut self, slot: u32) -> ValueMut<'_, 'a> {
        ValueMut { document: self.document, slot }
    }

    /// The store, ready for a change to `slot`.
    #[inline(always)]
    pub(super) fn editable(&mut self, slot: u32) -> Result<&mut Store, ErrorKind> {
        // Only a reference can lead here: to a target that has since been removed.
        if self.document.store().node(slot).has(flag::REMOVED) {
            return Err(ErrorKind::Removed);
        }
        self.document.editable()
    }

    /// The store, and the slot of the container that this is or refers to.
    #[inline(always)]
    pub(super) fn container(&mut self, kind: Kind) -> Result<(&mut Store, u32)> {
        let store = self.document.store();
        let slot = store.resolve(self.slot);
        if store.node(slot).form() != if kind == Kind::Array { form::ARRAY } else { form::OBJECT } {
            return Err(self.as_value().is_not(kind));
        }
        Ok((self.editable(slot)?, slot))
    }

    /// Which kind of container this is, for the verbs that take either.
    pub(super) fn container_kind(&self) -> Result<Kind> {
        match self.kind() {
            kind @ (Kind::Array | Kind::Object) => Ok(kind),
            found => Err(self.as_value().wrong_type(format_args!(
                "expected an array or an object, found {}",
                found.described()
            ))),
        }
    }

    /// The value at a JSON Pointer that starts from this one, for editing.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"user": {"tags": ["a"]}}"#)?;
    /// let mut user = doc.pointer_mut("/user")?;
    /// user.pointer_mut("/tags/0")?.set("b")?;
    /// assert_eq!(doc.to_string(), r#"{"user":{"tags":["b"]}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pointer is malformed or names nothing. The error has the step that failed.
    pub fn pointer_mut(&mut self, pointer: &str) -> Result<ValueMut<'_, 'a>> {
        let slot = self.as_value().require::<Value<'_>>(pointer)?.slot();
        Ok(self.handle(slot))
    }

    /// An element or member, for editing.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) or [`WrongType`](ErrorKind::WrongType), with the path.
    pub fn get_mut(&mut self, index: impl Index) -> Result<ValueMut<'_, 'a>> {
        let (value, step) = (self.as_value(), index.step());
        let slot = value.child(step).ok_or_else(|| value.lacks(step))?.slot();
        Ok(self.handle(slot))
    }

    /// Like [`get_mut`](Self::get_mut), but gives up this handle, so that the result can outlive it.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"a": {"b": []}}"#)?;
    /// let mut value = doc.root_mut();
    /// for key in ["a", "b"] {
    ///     value = value.into_child(key)?;
    /// }
    /// value.push(1)?;
    /// assert_eq!(doc.to_string(), r#"{"a":{"b":[1]}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `get_mut`.
    pub fn into_child(mut self, index: impl Index) -> Result<Self> {
        self.slot = self.get_mut(index)?.slot;
        Ok(self)
    }

    /// The first member whose key equals `key` when ASCII case is ignored, for editing.
    ///
    /// # Errors
    /// As for [`get_mut`](Self::get_mut).
    pub fn get_mut_ignore_case(&mut self, key: &str) -> Result<ValueMut<'_, 'a>> {
        let value = self.as_value();
        let slot = value.get_ignore_case(key).ok_or_else(|| value.lacks(Step::Key(key)))?.slot();
        Ok(self.handle(slot))
    }
}

impl Value<'_> {
    #[cold]
    pub(super) fn wrong_type(self, message: impl fmt::Display) -> Error {
        self.error(Error::new(ErrorKind::WrongType).with_message(message))
    }
}

impl fmt::Debug for ValueMut<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_value(), f)
    }
}
