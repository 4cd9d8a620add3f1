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
    /// The last child, once this handle has [appended](Self::append) or found it. While the document has no links, that
    /// is still the last child, and nothing follows it in the node table: any other handle that was used
    /// since came from this one, and [was to a value below it](Self::handle).
    pub(super) last: Option<u32>,
}

impl<'d, 'a> ValueMut<'d, 'a> {
    #[inline(always)]
    pub(super) fn new(document: &'d mut Document<'a>, slot: u32) -> Self {
        Self { document, slot, last: None }
    }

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
        match store.has_links() {
            true => key_of(store, self.slot),
            false => store.descent(self.slot).last()?.1.key(),
        }
    }

    /// A handle to this value or to one below it. A second handle to this value may append to it, so this
    /// one forgets its last child.
    #[inline(always)]
    pub(super) fn handle(&mut self, slot: u32) -> ValueMut<'_, 'a> {
        if slot == self.slot {
            self.last = None;
        }
        ValueMut::new(self.document, slot)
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
    /// [`NotFound`](ErrorKind::NotFound) or [`WrongType`](ErrorKind::WrongType), with the path unless that
    /// is longer than about 4 KiB. To only ask whether a key is there, use
    /// [`contains_key`](Value::contains_key), which builds no error.
    pub fn get_mut(&mut self, index: impl Index) -> Result<ValueMut<'_, 'a>> {
        let (value, step) = (self.as_value(), index.step());
        let slot = value.child(step).ok_or_else(|| value.lacks_child(step))?.slot();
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
        let slot = self.get_mut(index)?.slot;
        Ok(Self::new(self.document, slot))
    }

    /// The first member whose key equals `key` when ASCII case is ignored, for editing.
    ///
    /// # Errors
    /// As for [`get_mut`](Self::get_mut).
    pub fn get_mut_ignore_case(&mut self, key: &str) -> Result<ValueMut<'_, 'a>> {
        let value = self.as_value();
        let slot =
            value.get_ignore_case(key).ok_or_else(|| value.lacks_child(Step::Key(key)))?.slot();
        Ok(self.handle(slot))
    }
}

/// The key of `slot`, if it is a member. Needs links.
#[inline]
fn key_of(store: &Store, slot: u32) -> Option<&str> {
    store.parent(slot)?;
    Some(store.key_text(store.node(store.place_of(slot).key?)))
}

impl Value<'_> {
    /// The error for a child that is not there. Callers often drop it, and a loop of them must not cost
    /// more because the input is deep or has a long key.
    #[cold]
    fn lacks_child(self, step: Step<'_>) -> Error {
        if self.has_short_path() {
            return self.lacks(step);
        }
        let error = match (step, self.kind()) {
            (Step::Key(key), Kind::Object) => {
                Error::new(ErrorKind::NotFound).with_message(format_args!("{key}: not found"))
            }
            (Step::Position(_), Kind::Array) => Error::new(ErrorKind::NotFound),
            _ => Error::new(ErrorKind::WrongType),
        };
        // The span of a string can take a search, and only a container's is worth having.
        match (error.kind() == ErrorKind::NotFound).then(|| self.span()).flatten() {
            Some(span) => error.at_value(span.start),
            None => error,
        }
    }

    fn has_short_path(self) -> bool {
        let (store, mut left) = (self.store, 4096usize);
        let mut fits = |key: Option<&str>| {
            left = left.saturating_sub(1 + key.map_or(1, str::len));
            left != 0
        };
        if store.has_links() {
            store.ancestry(self.slot()).all(|slot| fits(key_of(store, slot)))
        } else {
            store.descent(self.slot()).all(|(_, step)| fits(step.key()))
        }
    }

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
