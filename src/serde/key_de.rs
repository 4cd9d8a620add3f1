//! A key as a serde `Deserializer`. Maps may have keys that are numbers or booleans, in quotes.

use serde::de::{Error as _, Unexpected, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::de::{De, Lender};
use crate::error::{Error, Result};
use crate::parse::validate;

pub(super) struct KeyDeserializer<'v, L>(pub(super) De<'v, L>);

impl<'v, L> KeyDeserializer<'v, L> {
    fn text(&self) -> &'v str {
        self.0.value.as_str().unwrap_or_default()
    }

    /// The key as a `T`, if it is exactly one JSON value and `fits`.
    fn parsed<'de, T: core::str::FromStr>(
        &self,
        visitor: &impl Visitor<'de>,
        fits: impl FnOnce(&T, &str) -> bool,
    ) -> Result<T> {
        let text = self.text();
        let parsed = text.parse().ok().filter(|key| fits(key, text) && validate(text).is_ok());
        parsed.ok_or_else(|| Error::invalid_value(Unexpected::Str(text), visitor))
    }
}

macro_rules! parsed {
    ($($fits:expr => $($method:ident $visit:ident),+;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.parsed(&visitor, $fits).and_then(|key| visitor.$visit(key))
        }
    )+)*};
}

impl<'v, 'de, L: Lender<'v, 'de>> Deserializer<'de> for KeyDeserializer<'v, L> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.string(visitor)
    }

    parsed! {
        |_, _| true => deserialize_bool visit_bool, deserialize_i128 visit_i128,
            deserialize_u8 visit_u8, deserialize_u16 visit_u16, deserialize_u32 visit_u32,
            deserialize_u64 visit_u64, deserialize_u128 visit_u128;
        // To serde_json, `-0` is a float for all but the widest integers.
        |_, text| text != "-0" => deserialize_i8 visit_i8, deserialize_i16 visit_i16,
            deserialize_i32 visit_i32, deserialize_i64 visit_i64;
        |float: &f32, _| float.is_finite() => deserialize_f32 visit_f32;
        |float: &f64, _| float.is_finite() => deserialize_f64 visit_f64;
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.0.deserialize_enum(name, variants, visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.deserialize_bytes(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.deserialize_bytes(visitor)
    }

    forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
