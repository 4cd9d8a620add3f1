//! Finds the members of an object for a diff.
//!
//! A sorted list serves in place of the object's own index, which the document's memory limit may
//! have no room for.

use crate::error::ErrorKind;
use crate::tree::node::form;
use crate::tree::{SortedKey, SortedKeys, Store, Value};

pub(super) struct KeyList<'v> {
    store: &'v Store,
    keys: SortedKeys<'v>,
}

impl<'v> KeyList<'v> {
    /// A value that is not an object has no keys.
    pub(super) fn of(value: Value<'v>) -> Result<Self, ErrorKind> {
        let mut list = Self { store: value.store, keys: SortedKeys::new() };
        if let Some(object) = value.container(form::OBJECT) {
            list.store.sort_members((object.first(), object.count()), false, &mut list.keys)?;
        }
        Ok(list)
    }

    pub(super) fn has_duplicates(&self) -> bool {
        self.keys.windows(2).any(|pair| pair[0].text == pair[1].text)
    }

    /// The value of a member that has `key`.
    pub(super) fn get(&self, key: &str) -> Option<Value<'v>> {
        let key = SortedKey::new(key, false);
        let at = self.keys.binary_search_by(|other| other.compare(&key, false)).ok()?;
        Some(Value::new(self.store, self.store.node(self.keys[at].slot).next))
    }
}
