//! A document as serde's `Deserialize`, for free-form JSON inside typed data.

use core::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};

use super::{MAX_DEPTH, error};
use crate::edit::{Make, Transaction};
use crate::error::{Error, ErrorKind};
use crate::tree::Document;
use crate::tree::node::form;

/// Takes any data, to 128 levels. Numbers pass through serde's data model, so one that is not an
/// integer becomes the nearest `f64`.
impl<'de> Deserialize<'de> for Document<'static> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut failure = None;
        let document = Document::made_by(|edit| {
            let made = Seed { edit, depth: 0 }.deserialize(deserializer);
            made.map(|Made(slot)| slot).map_err(|error| {
                failure = Some(error);
                Error::new(ErrorKind::Custom)
            })
        });
        document.map_err(|error| failure.unwrap_or_else(|| de::Error::custom(error)))
    }
}

/// A new detached node. A `Deserializer` is generic over it, and so can neither make one nor keep one
/// for another document.
struct Made(u32);

struct Seed<'e, 's> {
    edit: &'e mut Transaction<'s, 'static>,
    depth: u8,
}

impl<'s> Seed<'_, 's> {
    fn make<E: de::Error>(self, value: impl Make<'static>) -> Result<Made, E> {
        value.make(self.edit).map(Made).map_err(E::custom)
    }

    fn open<E: de::Error>(&mut self, form: u8) -> Result<u32, E> {
        let room = if self.depth == MAX_DEPTH { Err(error::too_deep()) } else { Ok(()) };
        room.and_then(|()| self.edit.container(form)).map_err(E::custom)
    }

    fn child(&mut self) -> Seed<'_, 's> {
        Seed { edit: self.edit, depth: self.depth + 1 }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_, '_> {
    type Value = Made;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Made, D::Error> {
        deserializer.deserialize_any(self)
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
        while let Some(Made(element)) = access.next_element_seed(self.child())? {
            self.edit.fill(array, None, element);
        }
        Ok(Made(array))
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut access: A) -> Result<Made, A::Error> {
        let object = self.open(form::OBJECT)?;
        while let Some(Made(key)) = access.next_key_seed(self.child())? {
            let key = super::key_ser::key_for(self.edit, key).map_err(de::Error::custom)?;
            let Made(value) = access.next_value_seed(self.child())?;
            self.edit.fill(object, Some(key), value);
        }
        Ok(Made(object))
    }
}
