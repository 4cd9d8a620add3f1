//! The ways into editing a document.

use super::append::Tail;
use super::{IntoValue, Make, Transaction, ValueMut};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{DETACHED, Document, NodeId, Store};

impl<'a> Document<'a> {
    /// A document whose root is `value`. See also [`json!`](crate::json).
    ///
    /// Given a [`Value`](crate::Value), this makes a deep copy that borrows nothing.
    ///
    /// ```
    /// let doc = bumpjson::Document::new([1.5, 2.0])?;
    /// assert_eq!(doc.to_string(), "[1.5,2.0]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value cannot be made, as NaN cannot, or an allocation fails.
    pub fn new(value: impl IntoValue<'a>) -> Result<Self> {
        Self::sized(0, 0, value)
    }

    /// [`new`](Self::new), with room for this many slots and bytes of text.
    #[inline(always)]
    pub(super) fn sized<V: Make<'a>>(slots: usize, text: usize, value: V) -> Result<Self> {
        if !V::APPENDS {
            return Self::made_by(|edit| value.make(edit));
        }
        let mut document = Self::with_room(slots, text)?;
        document.store_mut().root = value.append(Tail(document.store_mut()))?;
        Ok(document)
    }

    /// A document whose root is the slot that `make` returns.
    pub(crate) fn made_by(
        make: impl FnOnce(&mut Transaction<'_, 'a>) -> Result<u32>,
    ) -> Result<Self> {
        let mut document = Self::unfilled(usize::MAX)?;
        document.store_mut().root = Transaction::run(document.store_mut(), DETACHED, make)?;
        Ok(document)
    }

    /// The outermost value, for editing.
    #[inline]
    pub fn root_mut(&mut self) -> ValueMut<'_, 'a> {
        let slot = self.store().root;
        ValueMut::new(self, slot)
    }

    /// The value at a JSON Pointer, for editing.
    ///
    /// # Errors
    /// If the pointer is malformed or names nothing. The error has the step that failed.
    pub fn pointer_mut(&mut self, pointer: &str) -> Result<ValueMut<'_, 'a>> {
        let slot = self.root().require::<crate::Value<'_>>(pointer)?.slot();
        Ok(ValueMut::new(self, slot))
    }

    /// The value with this id, for editing.
    ///
    /// # Errors
    /// [`Removed`](ErrorKind::Removed) or [`ForeignId`](ErrorKind::ForeignId).
    #[inline]
    pub fn node_mut(&mut self, id: NodeId) -> Result<ValueMut<'_, 'a>> {
        let slot = self.store().slot_for(id)?;
        Ok(ValueMut::new(self, slot))
    }

    /// Makes a value that has no place yet. Pass its [`id`](ValueMut::id) as the value of a later
    /// edit to attach it.
    ///
    /// ```
    /// let mut doc = bumpjson::parse("[]")?;
    /// let mut point = doc.create(bumpjson::build::EmptyObject)?;
    /// point.insert("x", 1)?;
    /// let point = point.id();
    /// doc.root_mut().push(point)?;
    /// assert_eq!(doc.to_string(), r#"[{"x":1}]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value cannot be made, or there is no memory for it.
    #[inline]
    pub fn create(&mut self, value: impl IntoValue<'a>) -> Result<ValueMut<'_, 'a>> {
        let slot = self.transaction(|edit| value.make(edit))?;
        Ok(ValueMut::new(self, slot))
    }

    /// Makes room for edits that add this many keys and values, counting each container twice, and this
    /// many bytes of strings and keys. The tables then need not move as they grow.
    ///
    /// # Errors
    /// The memory limit, or a failed allocation.
    pub fn reserve(&mut self, nodes: usize, text_bytes: usize) -> Result<()> {
        // A document that is being built may never need its links, but gets room for them too.
        let is_built = self.store().input().is_empty();
        let store = if is_built { self.store_mut() } else { self.editable()? };
        let before = store.checkpoint();
        let reserved = store.reserve_slots(nodes).and_then(|()| store.reserve_text(text_bytes));
        Ok(reserved.inspect_err(|_| store.return_to(before))?)
    }

    /// Limits the heap that the document may hold from now on, as
    /// [`Options::max_memory`](crate::Options::max_memory) does. An edit that needs more fails.
    pub fn set_max_memory(&mut self, bytes: usize) {
        self.store_mut().budget = bytes;
    }

    /// The store, ready for changes.
    #[inline(always)]
    pub(super) fn editable(&mut self) -> Result<&mut Store, ErrorKind> {
        self.leave_arena()?;
        let store = self.store_mut();
        store.ensure_links()?;
        Ok(store)
    }

    #[inline(always)]
    pub(crate) fn transaction<R>(
        &mut self,
        edit: impl FnOnce(&mut Transaction<'_, 'a>) -> Result<R>,
    ) -> Result<R> {
        Transaction::run(self.editable()?, DETACHED, edit)
    }
}

/// The document `null`. Like any `Default`, it aborts if memory runs out.
impl Default for Document<'_> {
    fn default() -> Self {
        Self::new(()).unwrap_or_else(|_| crate::error::abort_for_memory())
    }
}

/// Parses a copy of the text, so that the document borrows nothing.
impl core::str::FromStr for Document<'static> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::parse::parse_owned(super::compact::try_to_vec(text.as_bytes())?)
    }
}
