//! Applies a JSON Patch.

use crate::edit::Transaction;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::{flag, form};
use crate::tree::pointer::{self, Token};
use crate::tree::{Document, Kind, Value};

/// A patch may take one step for this many bytes of its limit.
const BYTES_PER_STEP: u64 = 4;

/// What is left for the work that the text of a patch does not pay for.
struct Allowance {
    /// For what copies add.
    bytes: u64,
    /// For comparing values, and for checking moves among references.
    steps: u64,
}

impl Allowance {
    fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| {
            let message = "the patch reads the same large values too many times";
            Error::new(ErrorKind::ExpansionLimit).with_message(message)
        })?;
        Ok(())
    }
}

impl Document<'_> {
    /// Applies a JSON Patch (RFC 6902): all of its operations, or none.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"tags": ["a"]}"#)?;
    /// let patch = bumpjson::parse(r#"[{"op": "add", "path": "/tags/-", "value": "b"}]"#)?;
    /// doc.apply_patch(patch.root())?;
    /// assert_eq!(doc.to_string(), r#"{"tags":["a","b"]}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// The first operation that is malformed or cannot be done; see [`Error::operation`]. The `copy`
    /// operations of one patch may add 64 MiB, plus twice the size of the document and the patch;
    /// beyond that is [`ErrorKind::ExpansionLimit`]. So is reading four times that much in `test`
    /// operations, which takes testing a very long number again and again.
    pub fn apply_patch(&mut self, patch: Value<'_>) -> Result<()> {
        if patch.kind() != Kind::Array {
            return Err(patch.error(invalid("it must be an array of operations")));
        }
        let limit = super::expansion_limit(self.store(), patch.store);
        let mut allowance = Allowance { bytes: limit, steps: limit / BYTES_PER_STEP };
        self.transaction(|edit| {
            patch.elements().enumerate().try_for_each(|(index, operation)| {
                apply(edit, operation, &mut allowance).map_err(|error| {
                    error.in_operation(index, operation.span().map(|span| span.start))
                })
            })
        })
    }
}

#[cold]
fn invalid(why: impl core::fmt::Display) -> Error {
    Error::new(ErrorKind::InvalidPatch).with_message(format_args!("invalid patch: {why}"))
}

fn field<'p>(operation: Value<'p>, name: &str) -> Result<Value<'p>> {
    let mut found = operation.members().filter(|(key, _)| *key == name);
    match (found.next(), found.next()) {
        (Some((_, value)), None) => Ok(value),
        (None, _) => Err(invalid(format_args!("\"{name}\" is missing"))),
        _ => Err(invalid(format_args!("\"{name}\" is given twice"))),
    }
}

fn text<'p>(operation: Value<'p>, name: &str) -> Result<&'p str> {
    field(operation, name)?
        .as_str()
        .ok_or_else(|| invalid(format_args!("\"{name}\" must be a string")))
}

fn apply(
    edit: &mut Transaction<'_, '_>,
    operation: Value<'_>,
    allowance: &mut Allowance,
) -> Result<()> {
    if operation.kind() != Kind::Object {
        return Err(invalid("an operation must be an object"));
    }
    let (name, path) = (text(operation, "op")?, text(operation, "path")?);
    match name {
        "add" => {
            let value = edit.import(field(operation, "value")?)?;
            add(edit, path, value, None)
        }
        "remove" if path.is_empty() => {
            Err(Error::new(ErrorKind::NoParent).with_message("the root cannot be removed"))
        }
        "remove" => edit.detach_found(editable(edit, path)?),
        "replace" => {
            let value = edit.import(field(operation, "value")?)?;
            edit.overwrite(editable(edit, path)?, value)
        }
        "copy" => {
            let from = find(edit, text(operation, "from")?)?.slot();
            let value = edit.copy_within(from, &mut allowance.bytes)?;
            add(edit, path, value, None)
        }
        "move" => {
            let from = text(operation, "from")?;
            let value = editable(edit, from)?;
            pointer::check(path)?;
            match path.strip_prefix(from) {
                Some("") => Ok(()),
                Some(below) if below.starts_with('/') => {
                    Err(Error::new(ErrorKind::Cycle).with_pointer(path))
                }
                _ => {
                    edit.detach_found(value).and_then(|()| add(edit, path, value, Some(allowance)))
                }
            }
        }
        "test" => {
            let mut steps = 0;
            if !field(operation, "value")?.eq_counting(find(edit, path)?, &mut steps)? {
                return Err(Error::new(ErrorKind::TestFailed).with_pointer(path));
            }
            allowance.spend(steps)
        }
        _ => Err(invalid(format_args!("\"{name}\" is not an operation"))),
    }
}

fn find<'s>(edit: &'s Transaction<'_, '_>, path: &str) -> Result<Value<'s>> {
    Value::new(edit.store, edit.store.root).require(path)
}

/// The slot of `value`, unless it is a removed value that only a reference still shows.
pub(super) fn live(value: Value<'_>) -> Result<u32, ErrorKind> {
    if value.node.has(flag::REMOVED) { Err(ErrorKind::Removed) } else { Ok(value.slot()) }
}

fn editable(edit: &Transaction<'_, '_>, path: &str) -> Result<u32> {
    Ok(live(find(edit, path)?)?)
}

/// Puts the detached `value` at `path`. A value that is being moved has an id to keep, and comes
/// with the allowance that pays for checking its new place.
fn add(
    edit: &mut Transaction<'_, '_>,
    path: &str,
    value: u32,
    moving: Option<&mut Allowance>,
) -> Result<()> {
    let moved = moving.is_some();
    let replace = |edit: &mut Transaction<'_, '_>, old| {
        if moved { edit.substitute(old, value) } else { edit.overwrite(old, value) }
    };
    pointer::check(path)?;
    let Some((parent, last)) = path.rsplit_once('/') else { return replace(edit, edit.store.root) };
    let (container, last) = (live(find(edit, parent)?.resolved())?, Token(last));
    if let Some(allowance) = moving {
        edit.destination = container;
        allowance.spend(edit.check_move(value)?)?;
    }
    let parent = Value::new(edit.store, container);
    let appends = last.0 == "-" || last.position() == Some(parent.len());
    let end = |edit: &Transaction<'_, '_>, key| {
        edit.store.end_of(edit.store.head_of(edit.store.node(container)), key)
    };
    let place = match (parent.kind(), parent.follow(last).map(Value::slot)) {
        (Kind::Object, Some(old)) => return replace(edit, old),
        (Kind::Object, None) => {
            let key = edit.text(form::MADE_STRING, &last.key()?)?;
            end(edit, Some(key))
        }
        (Kind::Array, Some(before)) => edit.store.place_of(before),
        (Kind::Array, None) if appends => end(edit, None),
        _ => return Err(parent.lacks_token(last)),
    };
    edit.attach(place, value)
}
