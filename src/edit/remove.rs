//! The verbs that take values out of their containers.

use super::ValueMut;
use crate::error::{ErrorKind, Result};
use crate::tree::{Document, Index, Kind, NodeId, Step, Value};

impl ValueMut<'_, '_> {
    /// Removes an element, or the first member that has a key. Returns whether there was one.
    ///
    /// Later members with that key stay. To be rid of a key, use [`remove_all`](Self::remove_all).
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not the container that the index is for.
    pub fn remove(&mut self, index: impl Index) -> Result<bool> {
        let step = index.step();
        self.container(if matches!(step, Step::Key(_)) { Kind::Object } else { Kind::Array })?;
        let found = self.as_value().child(step).map(Value::slot);
        found.map_or(Ok(false), |slot| self.handle(slot).delete().map(|()| true))
    }

    /// Removes every member that has a key, and returns how many there were.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"pin": 1, "user": "ada", "pin": 2}"#)?;
    /// assert_eq!(doc.root_mut().remove_all("pin")?, 2);
    /// assert_eq!(doc.to_string(), r#"{"user":"ada"}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn remove_all(&mut self, key: &str) -> Result<usize> {
        // Only the first removal can need memory, so only it can fail.
        let mut count = 0;
        while self.remove(key)? {
            count += 1;
        }
        Ok(count)
    }

    /// Removes the last element of an array, and returns a copy of it, which borrows nothing. `None` if
    /// the array is empty. [`remove`](Self::remove) and [`detach`](Self::detach) make no copy.
    ///
    /// ```
    /// let mut doc = bumpjson::parse("[1, [2]]")?;
    /// let last = doc.root_mut().pop()?.unwrap();
    /// assert_eq!([last.to_string(), doc.to_string()], ["[2]", "[1]"]);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an array.
    pub fn pop(&mut self) -> Result<Option<Document<'static>>> {
        let (store, array) = self.container(Kind::Array)?;
        let head = store.head_of(store.node(array));
        let last = store.link(head).previous;
        if last == head {
            return Ok(None);
        }
        let popped = Document::new(Value::new(store, last))?;
        self.handle(last).delete().map(|()| Some(popped))
    }

    /// Like [`remove`](Self::remove), ignoring ASCII case in the key. To remove every such member, use
    /// [`retain_members`](Self::retain_members).
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn remove_ignore_case(&mut self, key: &str) -> Result<bool> {
        self.container(Kind::Object)?;
        let found = self.as_value().get_ignore_case(key).map(Value::slot);
        found.map_or(Ok(false), |slot| self.handle(slot).delete().map(|()| true))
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

    /// Removes the elements for which `keep` is false.
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an array.
    #[doc(alias = "retain", alias = "filter")]
    pub fn retain_elements(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) -> Result<()> {
        self.retain(Kind::Array, &mut |_, value| keep(value))
    }

    /// Removes the members for which `keep` is false.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"_rev": 4, "id": 7, "note": null}"#)?;
    /// doc.root_mut().retain_members(|key, value| !key.starts_with('_') && !value.is_null())?;
    /// assert_eq!(doc.to_string(), r#"{"id":7}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    #[doc(alias = "retain", alias = "filter")]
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
