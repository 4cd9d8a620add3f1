//! The verbs that hand each value of a container to the caller's code: to change it, or to order it.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::ValueMut;
use crate::error::{ErrorKind, Result};
use crate::tree::node::flag;
use crate::tree::{Kind, Store, Value};

impl<'a> ValueMut<'_, 'a> {
    /// Calls `change` with each element of an array, or the value of each member of an object, in
    /// order. It may do anything with the value, and may [`delete`](Self::delete) it.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"[{"id": 1}, null, {"id": 2}]"#)?;
    /// doc.root_mut().for_each_child(|mut user| match user.kind() {
    ///     bumpjson::Kind::Null => user.delete(),
    ///     _ => user.insert("seen", true).map(drop),
    /// })?;
    /// assert_eq!(doc.to_string(), r#"[{"id":1,"seen":true},{"id":2,"seen":true}]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not a container, or the first error of `change`.
    /// [`Removed`](ErrorKind::Removed) if `change` takes away the next value, through a reference.
    /// An error ends the pass, and the edits that were made before it stay.
    #[doc(alias = "iter_mut", alias = "values_mut")]
    pub fn for_each_child(
        &mut self,
        mut change: impl FnMut(ValueMut<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let (store, container) = self.container(self.container_kind()?)?;
        let mut next = first_child(store, container);
        while let Some(child) = next {
            // `change` can have taken it away: by detaching its own value through a second handle, and
            // making that a reference to the container.
            let store = self.document.store();
            if store.parent(child) != Some(container) || store.node(child).has(flag::REMOVED) {
                return Err(ErrorKind::Removed.into());
            }
            next = next_sibling(store, child);
            change(self.handle(child))?;
        }
        Ok(())
    }

    /// Like [`for_each_child`](Self::for_each_child), for every value below this one, at any depth.
    ///
    /// A container comes after the values in it, so what `change` puts into the value that it is given
    /// is never visited. A reference below this value is visited, but not entered. A scalar has nothing
    /// below it. If `change` moves the next value, or a container around it, through a reference to an
    /// ancestor, the pass goes on from the new place. If it deletes a container that way, the values in it
    /// are still visited, and editing one fails with [`Removed`](ErrorKind::Removed).
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"pin": 1, "users": [{"pin": 2, "pin": 3}]}"#)?;
    /// doc.root_mut().for_each_descendant(|mut value| match value.key() {
    ///     Some("pin") => value.set("***"),
    ///     _ => Ok(()),
    /// })?;
    /// assert_eq!(doc.to_string(), r#"{"pin":"***","users":[{"pin":"***","pin":"***"}]}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `for_each_child`, but a scalar is no error.
    pub fn for_each_descendant(
        &mut self,
        mut change: impl FnMut(ValueMut<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let top = self.document.store().resolve(self.slot);
        let mut slot = first_leaf(self.editable(top)?, top);
        while slot != top {
            // As in `for_each_child`, `change` can have taken it away.
            let store = self.document.store();
            let parent = store.parent(slot).ok_or(ErrorKind::Removed)?;
            let sibling = next_sibling(store, slot);
            change(self.handle(slot))?;
            slot = sibling.map_or(parent, |sibling| first_leaf(self.document.store(), sibling));
        }
        Ok(())
    }

    /// Sorts the elements of an array. Those that compare as equal keep their order, and all keep their
    /// ids. For the members of an object, see [`sort_keys`](Self::sort_keys).
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"["pear", "fig", "plum"]"#)?;
    /// doc.root_mut().sort_by(|a, b| a.as_str().cmp(&b.as_str()))?;
    /// assert_eq!(doc.to_string(), r#"["fig","pear","plum"]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](ErrorKind::WrongType) if this is not an array.
    ///
    /// # Panics
    /// As with a slice, it may panic if `compare` is not a total order. The array is then unchanged.
    pub fn sort_by(
        &mut self,
        mut compare: impl FnMut(Value<'_>, Value<'_>) -> Ordering,
    ) -> Result<()> {
        let (store, array) = self.container(Kind::Array)?;
        // A stable sort would allocate, and could not report a failure. The rank stands in for it.
        let mut order = Vec::<(u32, u32)>::new();
        order.try_reserve_exact(store.node(array).count() as usize).map_err(ErrorKind::from)?;
        order.extend(store.children(store.node(array)).zip(0..));
        order.sort_unstable_by(|a, b| {
            compare(Value::new(store, a.0), Value::new(store, b.0)).then(a.1.cmp(&b.1))
        });
        let settled = order.iter().zip(0..).take_while(|((_, was), is)| was == is).count();
        for &(element, _) in &order[settled..] {
            let head = store.splice_out(element).head;
            store.splice_in(store.end_of(head, None), element);
        }
        store.mark_changed((settled != order.len()).then_some(array));
        Ok(())
    }
}

/// The value of the child of `container` that starts at `slot`, which in an object is a key.
#[inline]
fn value_at(store: &Store, container: u32, slot: u32) -> u32 {
    if store.node(container).is_object() { store.node(slot).next } else { slot }
}

#[inline]
fn first_child(store: &Store, slot: u32) -> Option<u32> {
    let node = store.node(slot);
    (node.is_container() && node.count() != 0).then(|| value_at(store, slot, node.first()))
}

/// `slot` must be attached.
#[inline]
fn next_sibling(store: &Store, slot: u32) -> Option<u32> {
    let head = store.link(store.link(slot).parent);
    (slot != head.previous).then(|| value_at(store, head.parent, store.node(slot).next))
}

/// Follows first children from `slot` to a value that has none.
#[inline]
fn first_leaf(store: &Store, mut slot: u32) -> u32 {
    while let Some(child) = first_child(store, slot) {
        slot = child;
    }
    slot
}
