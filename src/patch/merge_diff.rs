//! Finds a JSON Merge Patch that turns one value into another.

use alloc::vec::Vec;

use super::fingerprint::Fingerprints;
use super::keys::KeyList;
use super::try_push;
use crate::edit::Make;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::form;
use crate::tree::{Document, Kind, Value};

impl Value<'_> {
    /// A JSON Merge Patch (RFC 7396) that turns this value into one equal to `new`.
    ///
    /// ```
    /// let old = bumpjson::parse(r#"{"a": 1, "b": 2}"#)?;
    /// let new = bumpjson::parse(r#"{"b": 2, "c": 3}"#)?;
    /// assert_eq!(old.root().merge_diff(new.root())?.to_string(), r#"{"a":null,"c":3}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::NotMergeable`], with the path, if a member must become `null`, or a changed object
    /// has duplicate keys. [`diff`](Self::diff) can express both.
    pub fn merge_diff(self, new: Value<'_>) -> Result<Document<'static>> {
        if new.kind() != Kind::Object {
            return Document::new(new);
        }
        let fingerprints = Fingerprints::new(self, new)?;
        Document::made_by(|edit| {
            let root = edit.container(form::OBJECT)?;
            let mut pending = Vec::new();
            if !fingerprints.equal(self, new)? {
                try_push(&mut pending, (Some(self), new, root))?;
            }
            // An old value that is not an object has no members, just as a merge sees it.
            while let Some((old, new, patch)) = pending.pop() {
                let (olds, news) = (old.map(KeyList::of).transpose()?, KeyList::of(new)?);
                if olds.as_ref().is_some_and(KeyList::has_duplicates) || news.has_duplicates() {
                    return Err(refuse(new, "a merge patch cannot tell duplicate keys apart"));
                }
                for (key, _) in old.into_iter().flat_map(Value::members) {
                    if news.get(key).is_none() {
                        let (key, null) = (key.make(edit)?, ().make(edit)?);
                        edit.fill(patch, Some(key), null);
                    }
                }
                for (key, value) in new.members() {
                    let before = olds.as_ref().and_then(|olds| olds.get(key));
                    if let Some(before) = before
                        && fingerprints.equal(before, value)?
                    {
                        continue;
                    }
                    let key = key.make(edit)?;
                    let change = match value.kind() {
                        Kind::Null => {
                            return Err(refuse(value, "a merge patch cannot set a member to null"));
                        }
                        Kind::Object => {
                            let change = edit.container(form::OBJECT)?;
                            try_push(&mut pending, (before, value, change))?;
                            change
                        }
                        _ => edit.import(value)?,
                    };
                    edit.fill(patch, Some(key), change);
                }
            }
            Ok(root)
        })
    }
}

#[cold]
fn refuse(value: Value<'_>, why: &str) -> Error {
    value.error(Error::new(ErrorKind::NotMergeable).with_message(why))
}
