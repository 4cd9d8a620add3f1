//! Map keys. serde lets a key be any value; those that JSON can spell as a string become one.

use crate::edit::Transaction;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::Value;
use crate::tree::node::form;
use crate::tree::number::Spelling;

/// The key for the new value in `slot`: itself if it is a string, or else its text.
pub(super) fn key_for(edit: &mut Transaction<'_, '_>, slot: u32) -> Result<u32> {
    let value = Value::new(edit.store, slot);
    match (value.node.form(), value.as_bool()) {
        (form::MADE_STRING, _) => Ok(slot),
        (form::MADE_NUMBER, _) => {
            edit.store.node_mut(slot).tag = form::MADE_STRING.into();
            Ok(slot)
        }
        (_, Some(set)) => edit.text(form::MADE_STRING, if set { "true" } else { "false" }),
        _ => match edit.store.number(value.node).and_then(|number| number.without_text()) {
            Some(number) => edit.text(form::MADE_STRING, number.spell(&mut Spelling::new())),
            None => {
                let message =
                    format_args!("a key must be a string, not {}", value.kind().described());
                Err(Error::new(ErrorKind::WrongType).with_message(message))
            }
        },
    }
}
