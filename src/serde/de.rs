//! The `Deserializer` that walks a tree.

use core::cell::Cell;
use core::marker::PhantomData;

use serde::Deserializer;
use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Error as _, Unexpected, Visitor};

use super::borrow::Borrowable;
use super::error::{self, Failure, MAX_DEPTH, Result, claim};
use super::key_de::{KeyDeserializer, Text};
use super::marker::{self, OneMember};
use super::spanned;
use crate::error::{Error, ErrorKind};
use crate::print::{Printer, checked_json};
use crate::tree::node::Node;
use crate::tree::number::Number;
use crate::tree::{Elements, Entries, Kind, Store, Value};

/// What all the values of one call share.
pub(super) struct Context<'v, S> {
    store: &'v Store,
    source: S,
    /// The containers that are being read.
    depth: Cell<u8>,
    /// Whether the last [`Access`] to end had children left.
    left_some: Cell<bool>,
}

/// Two words, so that it is passed in registers.
#[derive(Clone, Copy)]
pub(super) struct De<'c, 'v, S> {
    context: &'c Context<'v, S>,
    node: &'v Node,
}

/// Lets `read` deserialize `value`, and gives its error a place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn read<'v, S, T>(
    value: Value<'v>,
    source: S,
    read: impl FnOnce(De<'_, 'v, S>) -> Result<T>,
) -> Result<T, Error> {
    let (depth, left_some) = Default::default();
    let context = &Context { store: value.store, source, depth, left_some };
    read(De { context, node: value.node }).map_err(|failure| claim(value, failure).into_error())
}

#[cold]
fn mismatch(value: Value<'_>, expected: &dyn de::Expected) -> Failure {
    Failure::invalid_type(Unexpected::Other(value.kind().described()), expected)
}

#[cold]
fn not_a_float(value: Value<'_>, expected: &dyn de::Expected) -> Failure {
    match error::quoted(value) {
        Some(number) => Error::new(ErrorKind::WrongType)
            .with_message(format_args!("number out of range: {number}"))
            .into(),
        None => mismatch(value, expected),
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> De<'_, 'v, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(self) -> Value<'v> {
        Value { store: self.context.store, node: self.node }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(self, value: Value<'v>) -> Self {
        Self { node: value.node, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self).map_err(|error| claim(self.value(), error))
    }

    /// Runs `read` one level down.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deeper<T>(self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let depth = self.context.depth.get();
        if depth == MAX_DEPTH {
            return Err(error::too_deep().into());
        }
        self.context.depth.set(depth + 1);
        let _restore = Restore(&self.context.depth, depth);
        read()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mismatch(self, expected: &dyn de::Expected) -> Failure {
        mismatch(self.value(), expected)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn float<V: Visitor<'de>>(self, visitor: &V) -> Result<f64> {
        self.value().as_f64().ok_or_else(|| not_a_float(self.value(), visitor))
    }

    #[inline]
    fn number<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().as_i64() {
            Some(integer) if self.value().is_negative_zero(integer) => visitor.visit_f64(-0.0),
            Some(integer) if integer < 0 => visitor.visit_i64(integer),
            Some(integer) => visitor.visit_u64(integer as u64),
            None => match self.value().as_u64() {
                Some(integer) => visitor.visit_u64(integer),
                None => self.float(&visitor).and_then(|float| visitor.visit_f64(float)),
            },
        }
    }

    #[inline]
    fn unsigned<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().as_short_unsigned() {
            Some(integer) => visitor.visit_u64(integer),
            None => self.other_unsigned(visitor),
        }
    }

    /// Out of line, so that the usual case saves no registers.
    #[inline(never)]
    fn other_unsigned<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().as_small_integer() {
            Some(integer) => visitor.visit_u64(integer.into()),
            None => self.number(visitor),
        }
    }

    #[inline]
    fn string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.context.source.string(self.value()) {
            Some(text) => visitor.visit_borrowed_str(text),
            None => match self.value().as_str() {
                Some(text) => visitor.visit_str(text),
                None => Err(self.mismatch(&visitor)),
            },
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn array<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let rest = self.value().elements();
        self.children("fewer elements", || visitor.visit_seq(Access { de: self, rest }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn object<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let rest = self.value().entries();
        self.children("fewer members", || visitor.visit_map(Access { de: self, rest }))
    }

    /// Runs `read`, which must use up an [`Access`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<T>(self, expected: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let result = self.deeper(read);
        if self.context.left_some.take() && result.is_ok() {
            return Err(Failure::invalid_length(self.value().len(), &expected));
        }
        result
    }

    /// Answers [`marker::SERDE_JSON_RAW`] with the value's own text, if it has one that is strict JSON,
    /// or else with the value as printed.
    fn raw<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (source, value) = (self.context.source, self.value());
        let key = BorrowedStrDeserializer::new(marker::SERDE_JSON_RAW);
        let is_json = |text: &&str| source.is_strict() || checked_json(text).is_ok();
        match source.json(value).filter(is_json) {
            Some(text) => {
                visitor.visit_map(OneMember::new(key, BorrowedStrDeserializer::new(text)))
            }
            None => match value.source().filter(is_json) {
                Some(text) => visitor.visit_map(OneMember::new(key, StrDeserializer::new(text))),
                None => {
                    let text = Printer::compact().to_string(value)?;
                    visitor.visit_map(OneMember::new(key, StrDeserializer::new(&text)))
                }
            },
        }
    }
}

/// Puts a depth back.
struct Restore<'c>(&'c Cell<u8>, u8);

impl Drop for Restore<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> Text<'de> for De<'_, 'v, S> {
    fn text(&self) -> &str {
        self.value().as_str().unwrap_or_default()
    }

    fn spanned<V: Visitor<'de>, D: Deserializer<'de, Error = Failure>>(
        self,
        contents: impl FnOnce(Self) -> D,
        visitor: V,
    ) -> Result<V::Value> {
        spanned::visit(self.value().span(), contents(self), visitor)
    }
}

/// Methods that take one kind of value.
macro_rules! only {
    ($($kind:ident by $visit:ident: $($method:ident($($type:ty),*))+;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value> {
            if self.value().kind() == Kind::$kind { self.$visit(visitor) } else { Err(self.mismatch(&visitor)) }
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

impl<'v, 'de, S: Borrowable<'v, 'de>> Deserializer<'de> for De<'_, 'v, S> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().kind() {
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
        number: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64();
        unsigned: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64();
        string: deserialize_char() deserialize_str() deserialize_string() deserialize_identifier();
        deserialize_bytes: deserialize_byte_buf();
        deserialize_unit: deserialize_unit_struct(&'static str);
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().as_bool() {
            Some(set) => visitor.visit_bool(set),
            None => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.float(&visitor).and_then(|float| visitor.visit_f64(float))
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value().as_i64().is_some() {
            return self.number(visitor);
        }
        match self.value().as_f32() {
            Some(float) => visitor.visit_f32(float),
            None => Err(Failure::invalid_value(Unexpected::Float(self.float(&visitor)?), &visitor)),
        }
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(self.value().require("")?)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value().require("")? {
            0 if self.value().is_negative_zero(0) => visitor.visit_f64(-0.0),
            integer => visitor.visit_u128(integer),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.context.source.string(self.value()), self.value().as_str()) {
            (Some(text), _) => visitor.visit_borrowed_bytes(text.as_bytes()),
            (None, Some(text)) => visitor.visit_bytes(text.as_bytes()),
            (None, None) => self.deserialize_seq(visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value().is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value().is_null() { visitor.visit_unit() } else { Err(self.mismatch(&visitor)) }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            marker::EXACT => match self.context.store.number(self.value().resolved().node) {
                Some(Number::Text(text)) => visitor.visit_bytes(text.as_bytes()),
                _ => self.deserialize_any(visitor),
            },
            marker::SERDE_JSON_RAW => self.raw(visitor),
            marker::SPANNED => self.spanned(|contents| contents, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if self.value().kind() == Kind::Object {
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
        match self.value().entries().next() {
            Some((name, content)) if self.value().len() == 1 => self.deeper(|| {
                visitor
                    .visit_enum(Variant { name: self.at(name.0), content: Some(self.at(content)) })
            }),
            _ if self.value().kind() == Kind::String => {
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

/// The children of a container. A visitor is given it by value, so that it can stay in registers.
struct Access<'c, 'v, S, I: ExactSizeIterator> {
    /// In an object, at the value of the last key.
    de: De<'c, 'v, S>,
    rest: I,
}

impl<S, I: ExactSizeIterator> Drop for Access<'_, '_, S, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.de.context.left_some.set(self.rest.len() != 0);
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> de::SeqAccess<'de> for Access<'_, 'v, S, Elements<'v>> {
    type Error = Failure;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        match self.rest.next() {
            Some(element) => self.de.at(element).seed(seed).map(Some),
            None => Ok(None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> de::MapAccess<'de> for Access<'_, 'v, S, Entries<'v>> {
    type Error = Failure;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.de.node = value.node;
        seed.deserialize(KeyDeserializer(self.de.at(key.0)))
            .map(Some)
            .map_err(|error| claim(value, error))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.de.seed(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

struct Variant<'c, 'v, S> {
    name: De<'c, 'v, S>,
    content: Option<De<'c, 'v, S>>,
}

impl<'c, 'v, 'de, S: Borrowable<'v, 'de>> Variant<'c, 'v, S> {
    fn content<T>(
        self,
        expected: &str,
        read: impl FnOnce(De<'c, 'v, S>) -> Result<T>,
    ) -> Result<T> {
        let content = self
            .content
            .ok_or_else(|| Failure::invalid_type(Unexpected::UnitVariant, &expected))?;
        read(content).map_err(|error| claim(content.value(), error))
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> de::EnumAccess<'de> for Variant<'_, 'v, S> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(KeyDeserializer(self.name))?, self))
    }
}

impl<'v, 'de, S: Borrowable<'v, 'de>> de::VariantAccess<'de> for Variant<'_, 'v, S> {
    type Error = Failure;

    fn unit_variant(self) -> Result<()> {
        self.content.map_or(Ok(()), |content| content.seed(PhantomData))
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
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
