//! The verbs that replace a value or a key.

use smallvec::SmallVec;

use super::into_value::sealed::Texts;
use super::{IntoKey, IntoValue, Make, Transaction, ValueMut};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::{flag, form};
use crate::tree::{Document, Kind, Place, Value};

impl<'a> ValueMut<'_, 'a> {
    /// Replaces this value with another, of any kind. What it held is removed.
    ///
    /// The node keeps its id, unless `value` is the id of a detached node: that node then takes this
    /// one's place, and the handle moves to it.
    ///
    /// # Errors
    /// Those of any edit.
    pub fn set(&mut self, value: impl IntoValue<'a>) -> Result<()> {
        let old = self.slot;
        if self.set_scalar(&value)? {
            return Ok(());
        }
        let store = self.editable(old)?;
        let len = store.nodes.len();
        self.slot = Transaction::run(store, old, |edit| {
            let new = value.make(edit)?;
            replace(edit, old, new)
        })?;
        // A lone new slot now holds the old contents, and nothing points to it.
        let store = self.document.store_mut();
        if store.nodes.len() == len + 1 && !store.node(len as u32).is_container() {
            store.nodes.truncate(len);
            store.links.truncate(len);
        }
        Ok(())
    }

    /// One scalar can take the place of another with no transaction. Nor does it need the pass that builds
    /// the links, unless it is so deep that finding its ancestors from the root would add up.
    #[inline]
    fn set_scalar<V: Make<'a>>(&mut self, value: &V) -> Result<bool, ErrorKind> {
        let (store, slot) = (self.document.store(), self.slot);
        let old = store.node(slot);
        if !V::IS_SCALAR
            || old.is_container()
            || old.form() == form::REFERENCE
            || old.has(flag::REMOVED)
        {
            return Ok(false);
        }
        let mut ancestors = SmallVec::<[u32; 32]>::new();
        if !store.has_links() {
            for (ancestor, _) in store.descent(slot) {
                if ancestors.len() == ancestors.inline_size() {
                    return Ok(false);
                }
                ancestors.push(ancestor);
            }
        }
        self.document.leave_arena()?;
        let store = self.document.store_mut();
        let before = store.checkpoint();
        let parts = value.parts(Texts(store));
        let parts = parts.and_then(|parts| store.note_replaced(slot).map(|()| parts));
        let (form, payload) = parts.inspect_err(|_| store.return_to(before))?;
        let node = store.node_mut(slot);
        (node.tag, node.payload) = (u32::from(form) | node.tag & flag::OF_SLOT, payload);
        if store.has_links() {
            store.mark_changed(store.parent(slot));
        }
        ancestors.iter().for_each(|&ancestor| store.node_mut(ancestor).tag |= flag::CHANGED);
        Ok(true)
    }

    /// Replaces this value with `null`, and returns a copy of what it was, which borrows nothing. To
    /// move a value within its document with no copy, use [`detach`](Self::detach).
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"id": [7]}"#)?;
    /// let id = doc.pointer_mut("/id")?.take()?;
    /// assert_eq!([id.to_string(), doc.to_string()], ["[7]", r#"{"id":null}"#]);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of any edit.
    pub fn take(&mut self) -> Result<Document<'static>> {
        let taken = Document::new(self.as_value())?;
        self.set(()).map(|()| taken)
    }

    /// [Replaces](Self::set) the value of every member that has a key, and returns how many there
    /// were. The first takes `value`, and each of the others a copy of it. If there is none, nothing
    /// is added and `value` is not looked at.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"pin": 1, "user": "ada", "pin": 2}"#)?;
    /// assert_eq!(doc.root_mut().replace_all("pin", "***")?, 2);
    /// assert_eq!(doc.to_string(), r#"{"pin":"***","user":"ada","pin":"***"}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn replace_all(&mut self, key: &str, value: impl IntoValue<'a>) -> Result<usize> {
        let (store, object) = self.container(Kind::Object)?;
        let Some(first) = Value::new(store, object).get(key).map(Value::slot) else { return Ok(0) };
        let last = store.link(store.link(first).parent).previous;
        Transaction::run(store, first, |edit| {
            let new = value.make(edit)?;
            let (mut member, mut count) = (first, 1);
            while member != last {
                let name = edit.store.node(edit.store.node(member).next);
                member = name.next;
                if edit.store.key_text(name) == key {
                    let copy = edit.copy_within(new, &mut { u64::MAX })?;
                    edit.overwrite(member, copy)?;
                    count += 1;
                }
            }
            replace(edit, first, new).map(|_| count)
        })
    }

    /// Gives this member another key. It keeps its place.
    ///
    /// # Errors
    /// [`DuplicateKey`](ErrorKind::DuplicateKey) if another member has the key,
    /// [`WrongType`](ErrorKind::WrongType) if the parent is an array, or
    /// [`NoParent`](ErrorKind::NoParent).
    pub fn rename(&mut self, key: impl IntoKey<'a>) -> Result<()> {
        let slot = self.slot;
        let store = self.editable(slot)?;
        let object = Value::new(store, store.parent(slot).ok_or(ErrorKind::NoParent)?);
        let Some(old) = store.place_of(slot).key else { return Err(object.is_not(Kind::Object)) };
        if store.string(store.node(old)) == key.text() {
            return Ok(());
        }
        if let Some(twin) = object.get(key.text()) {
            return Err(twin.error(Error::new(ErrorKind::DuplicateKey)));
        }
        let object = object.slot();
        let key = Some(Transaction::run(store, object, |edit| key.make(edit))?);
        let place = store.splice_out(slot);
        store.splice_in(Place { key, ..place }, slot);
        store.mark_changed(Some(object));
        Ok(())
    }
}

/// Puts `new` where `old` is, and returns the slot that is there now. A value that the edit made moves
/// into the old node, which so keeps its id; a detached node keeps its own.
#[inline]
pub(super) fn replace(edit: &mut Transaction<'_, '_>, old: u32, new: u32) -> Result<u32> {
    if edit.is_new(new) {
        edit.overwrite(old, new).map(|()| old)
    } else {
        edit.substitute(old, new).map(|()| new)
    }
}
