//! Applies a JSON Merge Patch.

use smallvec::SmallVec;

use super::apply::live;
use crate::edit::Transaction;
use crate::error::{ErrorKind, Result};
use crate::tree::node::form;
use crate::tree::{Document, Kind, Members, Value};

impl Document<'_> {
    /// Applies a JSON Merge Patch (RFC 7396), all or nothing. A `null` in the patch removes every
    /// member that has its key.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"a": 1, "b": {"c": 2}}"#)?;
    /// doc.apply_merge_patch(bumpjson::parse(r#"{"a": null, "b": {"d": 3}}"#)?.root())?;
    /// assert_eq!(doc.to_string(), r#"{"b":{"c":2,"d":3}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// The memory limit, or a failed allocation. Every value is a valid merge patch.
    pub fn apply_merge_patch(&mut self, patch: Value<'_>) -> Result<()> {
        self.transaction(|edit| {
            let mut open = Open::new();
            merge(edit, edit.store.root, patch, &mut open)?;
            while let Some((object, changes)) = open.last_mut() {
                let (object, Some((key, change))) = (*object, changes.next()) else {
                    open.pop();
                    continue;
                };
                let member = |edit: &Transaction<'_, '_>| {
                    Value::new(edit.store, object).get(key).map(Value::slot)
                };
                if change.is_null() {
                    while let Some(slot) = member(edit) {
                        edit.detach_found(slot)?;
                    }
                } else if let Some(slot) = member(edit) {
                    merge(edit, slot, change, &mut open)?;
                } else {
                    let key = Some(edit.text(form::MADE_STRING, key)?);
                    let value = fresh(edit, change)?;
                    let head = edit.store.head_of(edit.store.node(object));
                    edit.attach(edit.store.end_of(head, key), value)?;
                    descend(value, change, &mut open)?;
                }
            }
            Ok(())
        })
    }
}

/// The objects that are being patched, each with the changes that are left for it.
type Open<'p> = SmallVec<[(u32, Members<'p>); 16]>;

fn merge<'p>(
    edit: &mut Transaction<'_, '_>,
    slot: u32,
    change: Value<'p>,
    open: &mut Open<'p>,
) -> Result<()> {
    let target = Value::new(edit.store, slot).resolved();
    if target.kind() == Kind::Object && change.kind() == Kind::Object {
        return descend(live(target)?, change, open);
    }
    let value = fresh(edit, change)?;
    edit.overwrite(slot, value)?;
    descend(slot, change, open)
}

/// What `change` makes of nothing, before its members are applied.
fn fresh(edit: &mut Transaction<'_, '_>, change: Value<'_>) -> Result<u32> {
    if change.kind() == Kind::Object { edit.container(form::OBJECT) } else { edit.import(change) }
}

fn descend<'p>(object: u32, change: Value<'p>, open: &mut Open<'p>) -> Result<()> {
    open.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
    open.push((object, change.members()));
    Ok(())
}
