//! A value as a serde `Deserializer`.

use serde::de::{self, DeserializeSeed, Error as _, IntoDeserializer, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

use super::key_de::KeyDeserializer;
use super::{MAX_DEPTH, error};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::number::{Number, Spelling};
use crate::tree::{Document, Elements, Entries, Kind, Value};

/// Says which strings of a tree that lives for `'v` can be borrowed for `'de`.
pub(super) trait Lender<'v, 'de>: Copy {
    fn lend(self, string: Value<'v>) -> Option<&'de str>;
}

/// The tree outlives the result, so all can.
#[derive(Clone, Copy)]
struct Tree;

impl<'de> Lender<'de, 'de> for Tree {
    #[inline(always)]
    fn lend(self, string: Value<'de>) -> Option<&'de str> {
        string.as_str()
    }
}

/// Only the input outlives the result.
impl<'v, 'de> Lender<'v, 'de> for &&'de [u8] {
    #[inline(always)]
    fn lend(self, string: Value<'v>) -> Option<&'de str> {
        string.store.lend(string.node, self)
    }
}

/// `parsed` is the result of parsing `input`.
pub(super) fn from_input<'de, T: Deserialize<'de>>(
    parsed: Result<Document<'_>>,
    input: &'de [u8],
) -> Result<T> {
    parsed
        .and_then(|doc| {
            De { value: doc.root(), lender: &input, depth: 0 }.seed(core::marker::PhantomData)
        })
        .map_err(|error| error.locate(input))
}

#[derive(Clone, Copy)]
pub(super) struct De<'v, L> {
    pub(super) value: Value<'v>,
    lender: L,
    depth: u8,
}

/// Gives an error the place of `value`, unless it has that of a value inside.
#[cold]
fn claim(value: Value<'_>, error: Error) -> Error {
    if error.has_place() { error } else { value.error(error) }
}

/// Whether a number is `-0`, which serde_json takes as a float so as to keep the sign.
#[inline]
pub(super) fn is_negative_zero(integer: i64, value: Value<'_>) -> bool {
    integer == 0 && matches!(value.store.number(value.resolved().node), Some(Number::Text("-0")))
}

impl<'v, 'de, L: Lender<'v, 'de>> De<'v, L> {
    #[inline(always)]
    fn at(self, value: Value<'v>) -> Self {
        Self { value, ..self }
    }

    #[inline(always)]
    fn seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self).map_err(|error| claim(self.value, error))
    }

    #[inline(always)]
    fn deeper(self) -> Result<Self> {
        if self.depth == MAX_DEPTH {
            Err(error::too_deep())
        } else {
            Ok(Self { depth: self.depth + 1, ..self })
        }
    }

    #[cold]
    fn mismatch(self, expected: &dyn de::Expected) -> Error {
        Error::invalid_type(Unexpected::Other(self.value.kind().described()), expected)
    }

    #[inline]
    fn float<V: Visitor<'de>>(self, visitor: &V) -> Result<f64> {
        self.value.as_f64().ok_or_else(|| match self.value.kind() {
            Kind::Number => Error::new(ErrorKind::WrongType).with_message("number out of range"),
            _ => self.mismatch(visitor),
        })
    }

    #[inline]
    fn number<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_i64() {
            Some(integer) if is_negative_zero(integer, self.value) => visitor.visit_f64(-0.0),
            Some(integer) if integer < 0 => visitor.visit_i64(integer),
            Some(integer) => visitor.visit_u64(integer as u64),
            None => match self.value.as_u64() {
                Some(integer) => visitor.visit_u64(integer),
                None => self.float(&visitor).and_then(|float| visitor.visit_f64(float)),
            },
        }
    }

    #[inline]
    pub(super) fn string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.lender.lend(self.value) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => match self.value.as_str() {
                Some(text) => visitor.visit_str(text),
                None => Err(self.mismatch(&visitor)),
            },
        }
    }

    #[inline]
    fn array<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut access = SeqAccess { de: self.deeper()?, rest: self.value.elements() };
        let result = visitor.visit_seq(&mut access)?;
        match access.rest.len() {
            0 => Ok(result),
            _ => Err(Error::invalid_length(self.value.len(), &"fewer elements")),
        }
    }

    #[inline]
    fn object<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut access = MapAccess { de: self.deeper()?, rest: self.value.entries() };
        let result = visitor.visit_map(&mut access)?;
        match access.rest.len() {
            0 => Ok(result),
            _ => Err(Error::invalid_length(self.value.len(), &"fewer members")),
        }
    }
}

/// Methods that take one kind of value.
macro_rules! only {
    ($($kind:ident by $visit:ident: $($method:ident($($type:ty),*))+;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value> {
            if self.value.kind() == Kind::$kind { self.$visit(visitor) } else { Err(self.mismatch(&visitor)) }
        }
    )+)*};
}

macro_rules! forward {
    ($($to:ident: $($method:ident($($type:ty),*))+;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value> {
            self.$to(visitor)
        }
    )+)*};
}

impl<'v, 'de, L: Lender<'v, 'de>> Deserializer<'de> for De<'v, L> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.kind() {
            Kind::Null => visitor.visit_unit(),
            Kind::Bool => self.deserialize_bool(visitor),
            Kind::Number => self.number(visitor),
            Kind::String => self.string(visitor),
            Kind::Array => self.array(visitor),
            Kind::Object => self.object(visitor),
        }
    }

    only! {
        Array by array: deserialize_seq() deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize);
        Object by object: deserialize_map();
    }

    forward! {
        number: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64();
        string: deserialize_char() deserialize_str() deserialize_string() deserialize_identifier();
        deserialize_bytes: deserialize_byte_buf();
        deserialize_unit: deserialize_unit_struct(&'static str);
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_bool() {
            Some(set) => visitor.visit_bool(set),
            None => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.float(&visitor).and_then(|float| visitor.visit_f64(float))
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.as_i64().is_some() {
            return self.number(visitor);
        }
        let float = self.float(&visitor)?;
        // Rounding twice goes wrong only where the first lands on a midpoint of the second.
        let doubtful = float.to_bits() & 0x0FFF_FFFF == 0 && f64::from(float as f32) != float;
        let narrow = match self.value.store.number(self.value.resolved().node) {
            Some(number) if doubtful => {
                number.spell(&mut Spelling::new()).parse().unwrap_or(float as f32)
            }
            _ => float as f32,
        };
        if narrow.is_finite() || !float.is_finite() {
            visitor.visit_f32(narrow)
        } else {
            Err(Error::invalid_value(Unexpected::Float(float), &visitor))
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(self.value.require("")?)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.require("")? {
            0 if is_negative_zero(0, self.value) => visitor.visit_f64(-0.0),
            integer => visitor.visit_u128(integer),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.lender.lend(self.value), self.value.as_str()) {
            (Some(text), _) => visitor.visit_borrowed_bytes(text.as_bytes()),
            (None, Some(text)) => visitor.visit_bytes(text.as_bytes()),
            (None, None) => self.deserialize_seq(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_null() { visitor.visit_unit() } else { Err(self.mismatch(&visitor)) }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.value.kind() == Kind::Object {
            self.object(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.value.entries().next() {
            Some((name, content)) if self.value.len() == 1 => visitor.visit_enum(Variant {
                name: self.at(name.0),
                content: Some(self.deeper()?.at(content)),
            }),
            _ if self.value.kind() == Kind::String => {
                visitor.visit_enum(Variant { name: self, content: None })
            }
            _ => Err(self.mismatch(&"a string, or an object with one member")),
        }
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

struct SeqAccess<'v, L> {
    de: De<'v, L>,
    rest: Elements<'v>,
}

impl<'v, 'de, L: Lender<'v, 'de>> de::SeqAccess<'de> for SeqAccess<'v, L> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.rest.next() {
            Some(element) => self.de.at(element).seed(seed).map(Some),
            None => Ok(None),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

struct MapAccess<'v, L> {
    /// At the value of the last key.
    de: De<'v, L>,
    rest: Entries<'v>,
}

impl<'v, 'de, L: Lender<'v, 'de>> de::MapAccess<'de> for MapAccess<'v, L> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.de.value = value;
        seed.deserialize(KeyDeserializer(self.de.at(key.0)))
            .map(Some)
            .map_err(|error| claim(value, error))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.de.seed(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

struct Variant<'v, L> {
    name: De<'v, L>,
    content: Option<De<'v, L>>,
}

impl<'v, 'de, L: Lender<'v, 'de>> Variant<'v, L> {
    fn content<T>(self, expected: &str, read: impl FnOnce(De<'v, L>) -> Result<T>) -> Result<T> {
        let content =
            self.content.ok_or_else(|| Error::invalid_type(Unexpected::UnitVariant, &expected))?;
        read(content).map_err(|error| claim(content.value, error))
    }
}

impl<'v, 'de, L: Lender<'v, 'de>> de::EnumAccess<'de> for Variant<'v, L> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(KeyDeserializer(self.name))?, self))
    }
}

impl<'v, 'de, L: Lender<'v, 'de>> de::VariantAccess<'de> for Variant<'v, L> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.content.map_or(Ok(()), |content| content.seed(core::marker::PhantomData))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.content("a newtype variant", |content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.content("a tuple variant", |content| content.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.content("a struct variant", |content| content.deserialize_struct("", fields, visitor))
    }
}

macro_rules! delegate {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value> {
            let de = De { value: self, lender: Tree, depth: 0 };
            de.$method($($name,)* visitor).map_err(|error| claim(self, error))
        }
    )*};
}

/// Every string can be borrowed from the document, escaped or not. Errors have the path.
impl<'de> Deserializer<'de> for Value<'de> {
    type Error = Error;

    delegate! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}

impl<'de> IntoDeserializer<'de, Error> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
