//! The handle through which a value is edited.

use core::fmt;

use smallvec::SmallVec;

use super::into_value::sealed::Texts;
use super::{IntoKey, IntoValue, Make, Transaction};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::{Node, flag, form};
use crate::tree::{Document, Index, Kind, NodeId, Place, Step, Store, Value};

/// A value in a [`Document`], for editing. Get one from [`root_mut`](Document::root_mut),
/// [`pointer_mut`](Document::pointer_mut) or [`node_mut`](Document::node_mut).
///
/// An edit that fails changes nothing. Besides the errors that each method names, any may meet the
/// memory limit, a failed allocation, or a value that [cannot be made](IntoValue).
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

    #[inline(always)]
    fn at(&mut self, slot: u32) -> ValueMut<'_, 'a> {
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

    /// An element or member, for editing.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) or [`WrongType`](ErrorKind::WrongType), with the path.
    pub fn get_mut(&mut self, index: impl Index) -> Result<ValueMut<'_, 'a>> {
        let (value, step) = (self.as_value(), index.step());
        let slot = value.child(step).ok_or_else(|| value.lacks(step))?.slot();
        Ok(self.at(slot))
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
        Ok(self.at(slot))
    }

    /// Replaces this value with another, of any kind. What it held is removed.
    ///
    /// The node keeps its id, unless `value` is the id of a detached node: that node then takes this
    /// one's place, and the handle moves to it.
    ///
    /// # Errors
    /// Those of any edit.
    pub fn set(&mut self, value: impl IntoValue<'a>) -> Result<()> {
        let old = self.slot;
        if self.set_without_links(&value)? {
            return Ok(());
        }
        let store = self.editable(old)?;
        let len = store.nodes.len();
        self.slot = Transaction::run(store, old, |edit| {
            let new = value.make(edit)?;
            if edit.is_new(new) {
                edit.overwrite(old, new).map(|()| old)
            } else {
                edit.substitute(old, new).map(|()| new)
            }
        })?;
        // A lone new slot now holds the old contents, and nothing points to it.
        let store = self.document.store_mut();
        if store.nodes.len() == len + 1 && !store.node(len as u32).is_container() {
            store.nodes.truncate(len);
            store.links.truncate(len);
        }
        Ok(())
    }

    /// One scalar can take the place of another without the pass that builds the links, unless it is so
    /// deep that finding its ancestors from the root would add up.
    #[inline]
    fn set_without_links<V: Make<'a>>(&mut self, value: &V) -> Result<bool, ErrorKind> {
        let (store, slot) = (self.document.store(), self.slot);
        if !V::IS_SCALAR || store.has_links() || store.node(slot).is_container() {
            return Ok(false);
        }
        let mut ancestors = SmallVec::<[u32; 32]>::new();
        for (ancestor, _) in store.descent(slot) {
            if ancestors.len() == ancestors.inline_size() {
                return Ok(false);
            }
            ancestors.push(ancestor);
        }
        self.document.leave_arena()?;
        let store = self.document.store_mut();
        let (form, payload) = value.parts(Texts(store))?;
        *store.node_mut(slot) = Node { tag: form.into(), payload, ..*store.node(slot) };
        ancestors.iter().for_each(|&ancestor| store.node_mut(ancestor).tag |= flag::CHANGED);
        Ok(true)
    }

    /// Makes a value, and a key if there is one, and links them in before `before` or at the end.
    #[inline(always)]
    fn add<K: Make<'a>, V: Make<'a>>(
        &mut self,
        kind: Kind,
        before: Option<u32>,
        key: Option<K>,
        value: V,
    ) -> Result<ValueMut<'_, 'a>> {
        let (store, container) = self.container(kind)?;
        if K::IS_SCALAR && V::IS_SCALAR && before.is_none() {
            store.reserve_slots(2)?;
            let text = store.text.len();
            let value = value.parts(Texts(store))?;
            let key = key.map(|key| key.parts(Texts(store))).transpose();
            let key = key.inspect_err(|_| store.text.truncate(text))?;
            let slot = store.append(container, key, value);
            return Ok(self.at(slot));
        }
        let (key, value) = Transaction::run(store, container, |edit| {
            Ok((key.map(|key| key.make(edit)).transpose()?, value.make(edit)?))
        })?;
        let place = match before {
            Some(before) => store.place_of(before),
            None => store.end_of(store.head_of(store.node(container)), key),
        };
        store.splice_in(place, value);
        store.mark_changed(Some(container));
        Ok(self.at(value))
    }

    /// Appends to an array, and returns the new element.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an array.
    #[inline]
    pub fn push(&mut self, value: impl IntoValue<'a>) -> Result<ValueMut<'_, 'a>> {
        self.add(Kind::Array, None, None::<()>, value)
    }

    /// Appends to an object without looking for the key, as `cJSON_AddItemToObject` does, and returns
    /// the new value. If the key may be there already, use [`insert`](Self::insert).
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    #[inline]
    pub fn push_member(
        &mut self,
        key: impl IntoKey<'a>,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        self.add(Kind::Object, None, Some(key), value)
    }

    /// Puts a value at a position or a key, and returns the new value.
    ///
    /// With a position, the value goes into an array before that element, or at the end. With a key,
    /// it [replaces](Self::set) the value of the first member that has the key, or is appended.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType), or [`NotFound`](ErrorKind::NotFound) for a position past
    /// the end.
    #[inline]
    pub fn insert(
        &mut self,
        index: impl Index,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        let (this, step) = (self.as_value(), index.step());
        match (step, this.child(step).map(Value::slot)) {
            (Step::Key(key), None) => self.push_member(key, value),
            (Step::Key(_), Some(slot)) => {
                let mut member = self.at(slot);
                member.set(value).map(|()| member)
            }
            (Step::Position(position), _) if position > this.len() => Err(this.lacks(step)),
            (Step::Position(_), before) => self.add(Kind::Array, before, None::<()>, value),
        }
    }

    /// Removes an element, or the first member that has a key. Returns whether there was one.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not the container that the index is for.
    pub fn remove(&mut self, index: impl Index) -> Result<bool> {
        let step = index.step();
        self.container(if matches!(step, Step::Key(_)) { Kind::Object } else { Kind::Array })?;
        let found = self.as_value().child(step).map(Value::slot);
        found.map_or(Ok(false), |slot| self.at(slot).delete().map(|()| true))
    }

    /// Like [`remove`](Self::remove), ignoring ASCII case in the key.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn remove_ignore_case(&mut self, key: &str) -> Result<bool> {
        self.container(Kind::Object)?;
        let found = self.as_value().get_ignore_case(key).map(Value::slot);
        found.map_or(Ok(false), |slot| self.at(slot).delete().map(|()| true))
    }

    /// Takes this value out of its container, and its key with it. Pass the id as the value of a
    /// later edit to attach it elsewhere. A value that is already detached stays so.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"todo": ["a", "b"], "done": []}"#)?;
    /// let task = doc.pointer_mut("/todo/0")?.detach()?;
    /// doc.pointer_mut("/done")?.push(task)?;
    /// assert_eq!(doc.to_string(), r#"{"todo":["b"],"done":["a"]}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoParent`](ErrorKind::NoParent) for the root.
    pub fn detach(mut self) -> Result<NodeId> {
        self.take_out()?;
        Ok(self.id())
    }

    /// Removes this value, attached or not, and ends its id and those below it.
    ///
    /// # Errors
    /// [`NoParent`](ErrorKind::NoParent) for the root.
    pub fn delete(mut self) -> Result<()> {
        self.take_out()?;
        self.document.store_mut().discard(self.slot);
        Ok(())
    }

    fn take_out(&mut self) -> Result<(), ErrorKind> {
        let slot = self.slot;
        let store = self.editable(slot)?;
        if slot == store.root {
            return Err(ErrorKind::NoParent);
        }
        if let container @ Some(_) = store.parent(slot) {
            store.splice_out(slot);
            store.mark_changed(container);
        }
        Ok(())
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

    /// Removes the elements for which `keep` is false.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an array.
    pub fn retain_elements(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) -> Result<()> {
        self.retain(Kind::Array, &mut |_, value| keep(value))
    }

    /// Removes the members for which `keep` is false.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn retain_members(&mut self, mut keep: impl FnMut(&str, Value<'_>) -> bool) -> Result<()> {
        self.retain(Kind::Object, &mut keep)
    }

    fn retain(&mut self, kind: Kind, keep: &mut dyn FnMut(&str, Value<'_>) -> bool) -> Result<()> {
        let (store, container) = self.container(kind)?;
        let node = *store.node(container);
        let mut next = node.first();
        for _ in 0..node.count() {
            let (key, value) = match store.node(next) {
                key if kind == Kind::Object => (store.string(key), key.next),
                _ => ("", next),
            };
            next = store.node(value).next;
            if !keep(key, Value::new(store, value)) {
                store.splice_out(value);
                store.discard(value);
                store.mark_changed(Some(container));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for ValueMut<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_value(), f)
    }
}
