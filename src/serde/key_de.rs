//! A key as a serde `Deserializer`. Maps may have keys that are numbers or booleans, in quotes.

use serde::de::{Error as _, Unexpected, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::error::{Failure, Result};
use super::marker;
use crate::parse::validate;

/// A `Deserializer` of a string, whose text can be looked at first.
pub(super) trait Text<'de>: Deserializer<'de, Error = Failure> {
    fn text(&self) -> &str;

    /// Answers [`marker::SPANNED`] with this string's place, and `contents` as the value.
    fn spanned<V: Visitor<'de>, D: Deserializer<'de, Error = Failure>>(
        self,
        contents: impl FnOnce(Self) -> D,
        visitor: V,
    ) -> Result<V::Value>;
}

pub(super) struct KeyDeserializer<D>(pub(super) D);

impl<'de, D: Text<'de>> KeyDeserializer<D> {
    /// The key as a `T`, if it is exactly one JSON value and `fits`.
    fn parsed<T: core::str::FromStr>(
        &self,
        visitor: &impl Visitor<'de>,
        fits: impl FnOnce(&T, &str) -> bool,
    ) -> Result<T> {
        let text = self.0.text();
        let parsed = text.parse().ok().filter(|key| fits(key, text) && validate(text).is_ok());
        parsed.ok_or_else(|| Failure::invalid_value(Unexpected::Str(text), visitor))
    }
}

macro_rules! parsed {
    ($($fits:expr => $($method:ident $visit:ident),+;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.parsed(&visitor, $fits).and_then(|key| visitor.$visit(key))
        }
    )+)*};
}

impl<'de, D: Text<'de>> Deserializer<'de> for KeyDeserializer<D> {
    type Error = Failure;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.deserialize_str(visitor)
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
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            marker::SPANNED => self.0.spanned(Self, visitor),
            marker::SERDE_JSON_RAW => self.0.deserialize_newtype_struct(name, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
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
