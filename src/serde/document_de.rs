//! A document as serde's `Deserialize`, for free-form JSON inside typed data.

use core::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::error::{self, MAX_DEPTH};
use super::marker;
use crate::edit::{Make, Transaction};
use crate::error::{Error, ErrorKind};
use crate::tree::node::form;
use crate::tree::number::Spelling;
use crate::tree::{Document, Value};

/// Takes any data, to 128 levels. From this crate's deserializers, numbers keep every digit. From any
/// other, and where serde buffers the data itself, one that is not an integer becomes the nearest `f64`.
impl<'de> Deserialize<'de> for Document<'static> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut failure = None;
        let document = Document::made_by(|edit| {
            let made = Seed { edit, depth: 0 }.deserialize(deserializer);
            made.map(|made| made.slot).map_err(|error| {
                failure = Some(error);
                Error::new(ErrorKind::Custom)
            })
        });
        document.map_err(|error| failure.unwrap_or_else(|| de::Error::custom(error)))
    }
}

/// A new detached node. A `Deserializer` is generic over it, and so can neither make one nor keep one
/// for another document.
struct Made {
    slot: u32,
    /// Whether it came as a borrowed string.
    borrowed: bool,
}

impl Made {
    fn new(slot: u32) -> Self {
        Self { slot, borrowed: false }
    }
}

struct Seed<'e, 's> {
    edit: &'e mut Transaction<'s, 'static>,
    depth: u8,
}

impl<'s> Seed<'_, 's> {
    fn make<E: de::Error>(self, value: impl Make<'static>) -> Result<Made, E> {
        value.make(self.edit).map(Made::new).map_err(E::custom)
    }

    fn open<E: de::Error>(&mut self, form: u8) -> Result<u32, E> {
        let room = if self.depth == MAX_DEPTH { Err(error::too_deep()) } else { Ok(()) };
        room.and_then(|()| self.edit.container(form)).map_err(E::custom)
    }

    fn child(&mut self) -> Seed<'_, 's> {
        Seed { edit: self.edit, depth: self.depth + 1 }
    }

    /// The key for a new value: itself if it is a string, or else its text.
    fn key(&mut self, slot: u32) -> Result<u32, Error> {
        let value = Value::new(self.edit.store, slot);
        match (value.node.form(), value.as_bool()) {
            (form::MADE_STRING, _) => Ok(slot),
            (form::MADE_NUMBER, _) => {
                self.edit.store.node_mut(slot).tag = form::MADE_STRING.into();
                Ok(slot)
            }
            (_, Some(set)) => (if set { "true" } else { "false" }).make(self.edit),
            _ => {
                match self.edit.store.number(value.node).and_then(|number| number.without_text()) {
                    Some(number) => number.spell(&mut Spelling::new()).make(self.edit),
                    None => Err(error::bad_key(value.kind())),
                }
            }
        }
    }

    /// The number that a member stands for, if it is how serde_json hands one over under
    /// `arbitrary_precision`: its marker, borrowed from the program, and digits that are not borrowed.
    /// A member of its input has both borrowed, or neither.
    fn marked_number(&self, key: &Made, value: &Made) -> Option<f64> {
        let text = |made: &Made| Value::new(self.edit.store, made.slot).as_str();
        let marked =
            key.borrowed && !value.borrowed && text(key) == Some(marker::SERDE_JSON_NUMBER);
        marked.then(|| text(value).filter(|text| marker::is_number(text))?.parse().ok())?
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_, '_> {
    type Value = Made;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Made, D::Error> {
        if marker::may_be_ours::<D::Error>() {
            deserializer.deserialize_newtype_struct(marker::EXACT, self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty,)*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Made, E> {
            self.make(value)
        }
    )*};
}

impl<'de> Visitor<'de> for Seed<'_, '_> {
    type Value = Made;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }

    scalars! {
        visit_bool bool, visit_i64 i64, visit_u64 u64, visit_i128 i128, visit_u128 u128,
        visit_f32 f32, visit_f64 f64, visit_str &str,
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Made, E> {
        self.make(text).map(|made| Made { borrowed: true, ..made })
    }

    /// The answer to [`marker::EXACT`] for a number.
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Made, E> {
        match core::str::from_utf8(bytes) {
            Ok(text) if marker::is_ours::<E>() && marker::is_number(text) => {
                self.edit.text(form::MADE_NUMBER, text).map(Made::new).map_err(E::custom)
            }
            _ => Err(E::invalid_type(de::Unexpected::Bytes(bytes), &self)),
        }
    }

    /// The answer to [`marker::EXACT`] from one of serde's own buffers.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Made, D::Error> {
        if marker::may_be_ours::<D::Error>() {
            inner.deserialize_any(self)
        } else {
            Err(de::Error::invalid_type(de::Unexpected::NewtypeStruct, &self))
        }
    }

    fn visit_unit<E: de::Error>(self) -> Result<Made, E> {
        self.make(())
    }

    fn visit_none<E: de::Error>(self) -> Result<Made, E> {
        self.make(())
    }

    /// Some formats can nest these without end, so each counts as a level.
    fn visit_some<D: Deserializer<'de>>(mut self, deserializer: D) -> Result<Made, D::Error> {
        if self.depth == MAX_DEPTH {
            return Err(de::Error::custom(error::too_deep()));
        }
        deserializer.deserialize_any(self.child())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut access: A) -> Result<Made, A::Error> {
        let array = self.open(form::ARRAY)?;
        while let Some(element) = access.next_element_seed(self.child())? {
            self.edit.fill(array, None, element.slot);
        }
        Ok(Made::new(array))
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut access: A) -> Result<Made, A::Error> {
        let object = self.open(form::OBJECT)?;
        let (mut may_be_number, mut number) = (!marker::may_be_ours::<A::Error>(), None);
        while let Some(key) = access.next_key_seed(self.child())? {
            let key = Made { slot: self.key(key.slot).map_err(de::Error::custom)?, ..key };
            let value = access.next_value_seed(self.child())?;
            number = core::mem::take(&mut may_be_number).then(|| self.marked_number(&key, &value));
            self.edit.fill(object, Some(key.slot), value.slot);
        }
        match number.flatten() {
            // Rounded, as it would have come without that feature.
            Some(float) if float.is_finite() => self.make(float),
            Some(_) => Err(de::Error::custom("number out of range")),
            None => Ok(Made::new(object)),
        }
    }
}
