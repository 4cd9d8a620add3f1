//! Sorts the members of objects by key.

use alloc::vec::Vec;

use super::ValueMut;
use crate::error::{ErrorKind, Result};
use crate::tree::node::pair;
use crate::tree::{Kind, Store};

impl ValueMut<'_, '_> {
    /// Sorts the members of this object by the code points of their keys. Members with the same key
    /// keep their order. To sort only the output, see [`Printer::sort_keys`](crate::Printer::sort_keys).
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an object.
    pub fn sort_keys(&mut self) -> Result<()> {
        let (store, object) = self.container(Kind::Object)?;
        Ok(sort(store, &[object], false)?)
    }

    /// Like [`sort_keys`](Self::sort_keys), ignoring ASCII case.
    ///
    /// # Errors
    /// As for `sort_keys`.
    pub fn sort_keys_ignore_case(&mut self) -> Result<()> {
        let (store, object) = self.container(Kind::Object)?;
        Ok(sort(store, &[object], true)?)
    }

    /// [`sort_keys`](Self::sort_keys) on every object in this value, at any depth. It does not follow
    /// references below this value.
    ///
    /// # Errors
    /// Those of any edit.
    pub fn sort_all_objects(&mut self) -> Result<()> {
        let top = self.document.store().resolve(self.slot);
        let store = self.editable(top)?;
        let mut objects = Vec::new();
        for object in store.subtree(top).filter(|&slot| store.node(slot).is_object()) {
            objects.try_reserve(1).map_err(ErrorKind::from)?;
            objects.push(object);
        }
        Ok(sort(store, &objects, false)?)
    }
}

/// Works out every order before it changes any, so that a failure changes nothing.
fn sort(store: &mut Store, objects: &[u32], ignore_case: bool) -> Result<(), ErrorKind> {
    let mut keys = Vec::new();
    for &object in objects {
        store.sort_keys_into(store.node(object), ignore_case, &mut keys)?;
    }
    let mut rest = &keys[..];
    for &object in objects {
        let order;
        (order, rest) = rest.split_at(store.node(object).count() as usize);
        if !store.children(store.node(object)).eq(order.iter().copied()) {
            reorder(store, object, order);
        }
    }
    Ok(())
}

/// The index of the object stays right, because it does not depend on the order of different keys.
fn reorder(store: &mut Store, object: u32, keys: &[u32]) {
    let head = store.head_of(store.node(object));
    let mut previous = head;
    for &key in keys {
        if previous != head {
            store.node_mut(previous).next = key;
        }
        store.link_mut(key).previous = previous;
        previous = store.node(key).next;
    }
    store.link_mut(head).previous = previous;
    store.node_mut(object).payload = pair(keys[0], keys.len() as u32);
    store.mark_changed(Some(object));
}
