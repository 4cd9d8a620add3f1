//! A serde `Serializer` that writes text, and builds no tree.
//!
//! Nearly all of it is inlined into the derived code, where the names of fields, and whether each is the
//! first, are constants.

use core::fmt::Display;
use core::marker::PhantomData;

use serde::ser::{self, Serialize, Serializer};

use super::error::{Failure, Result, below, no_key};
use super::key_ser::{HeldKey, display_failed, with_text};
use super::marker;
use crate::error::{Error, ErrorKind};
use crate::print::{Mode, Output, Stop, checked_json};
use crate::tree::Step;
use crate::tree::number::Number;

type Name = &'static str;

/// Writes `value` in a mode that fits the output's style.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write<M: Mode, T: Serialize + ?Sized>(
    value: &T,
    output: &mut Output<'_>,
) -> Result<(), Stop> {
    match value.serialize(Ser::<M>(output, PhantomData)) {
        Err(failure) => Err(output.fail(failure.into_error())),
        // It went on after the destination had failed.
        Ok(()) if output.has_failed() => Err(Stop),
        Ok(()) => Ok(()),
    }
}

struct Ser<'o, 'd, M>(&'o mut Output<'d>, PhantomData<M>);

/// Gives the result of a write the output's error.
macro_rules! put {
    ($output:expr, $($call:tt)+) => {
        match $output.$($call)+ {
            Ok(value) => Ok(value),
            Err(Stop) => Err(stopped($output)),
        }
    };
}

#[cold]
#[inline(never)]
fn stopped(output: &Output<'_>) -> Failure {
    output.error().into()
}

/// Adds `step` to the path of a failure below it.
#[cold]
#[inline(never)]
fn placed(step: Option<Step<'_>>, failure: Failure) -> Error {
    match (step, failure.into_error()) {
        (Some(step), error) if error.kind() != ErrorKind::Io => below(step, error),
        (_, error) => error,
    }
}

/// [`placed`], for a container to return. If the data ignores the error, the container's next write
/// gives it again, so it still gets the rest of its path and never that of a later value.
#[cold]
#[inline(never)]
fn blame(output: &mut Output<'_>, step: Option<Step<'_>>, failure: Failure) -> Failure {
    let error = placed(step, failure);
    output.abandon(error.clone());
    error.into()
}

#[cold]
#[inline(never)]
fn blame_field(output: &mut Output<'_>, name: &str, failure: Failure) -> Failure {
    blame(output, Some(Step::Key(name)), failure)
}

/// Writes the JSON in the string `json`, after validating it unless it is `known` to be valid.
#[inline]
fn spelled<M: Mode, T: Serialize + ?Sized>(
    output: &mut Output<'_>,
    json: &T,
    known: bool,
) -> Result<()> {
    with_text(json, |json| {
        if !(known && M::USUAL) && marker::is_number(json) {
            return put!(output, number(Number::Text(json)));
        }
        let json = if known { json } else { checked_json(json)? };
        put!(output, json(json))
    })
}

impl<'o, 'd, M: Mode> Ser<'o, 'd, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open<const OPENER: u8>(self) -> Container<'o, 'd, M, OPENER> {
        self.0.open::<M>();
        Container { output: self.0, count: 0, mode: PhantomData }
    }

    /// Opens the object around a variant's content, and then the content.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant<const OPENER: u8>(self, name: Name) -> Result<Variant<'o, 'd, M, OPENER>> {
        self.0.open::<M>();
        put!(self.0, constant_key::<M>(b'{', name))?;
        Ok(Variant { content: self.open(), name })
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) $write:ident$(::<$($generic:ty),+>)?;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[allow(clippy::useless_conversion, reason = "the narrow integers need it")]
        fn $method(self, value: $type) -> Result<()> {
            put!(self.0, $write$(::<$($generic),+>)?(value.into()))
        }
    )*};
}

impl<'o, 'd, M: Mode> Serializer for Ser<'o, 'd, M> {
    type Ok = ();
    type Error = Failure;
    type SerializeSeq = Container<'o, 'd, M, b'['>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Variant<'o, 'd, M, b'['>;
    type SerializeMap = Map<'o, 'd, M>;
    type SerializeStruct = Struct<'o, 'd, M>;
    type SerializeStructVariant = Variant<'o, 'd, M, b'{'>;

    scalars! {
        serialize_bool(bool) bool;
        serialize_str(&str) string::<M>;
        serialize_u8(u8) unsigned::<M>;
        serialize_u16(u16) unsigned::<M>;
        serialize_u32(u32) unsigned::<M>;
        serialize_u64(u64) unsigned::<M>;
        serialize_i8(i8) signed::<M>;
        serialize_i16(i16) signed::<M>;
        serialize_i32(i32) signed::<M>;
        serialize_i64(i64) signed::<M>;
        serialize_u128(u128) wide::<u128>;
        serialize_i128(i128) wide::<i128>;
        serialize_f32(f32) float::<M, f32>;
        serialize_f64(f64) float::<M, f64>;
    }

    fn serialize_char(self, c: char) -> Result<()> {
        self.serialize_str(c.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.collect_seq(bytes)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        if put!(self.0, display(&value))? { Ok(()) } else { Err(display_failed()) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit(self) -> Result<()> {
        put!(self.0, null())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_none(self) -> Result<()> {
        self.serialize_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<()> {
        self.serialize_str(variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<()> {
        if name == marker::JSON {
            spelled::<M, _>(self.0, value, true)
        } else {
            value.serialize(self)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Result<()> {
        let mut object = self.open();
        object.field(variant, value)?;
        object.close()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq> {
        Ok(self.open())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeSeq> {
        Ok(self.open())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Self::SerializeSeq> {
        Ok(self.open())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.variant(variant)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        Ok(Map { object: self.open(), key: None })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: Name, _: usize) -> Result<Self::SerializeStruct> {
        if marker::wraps_text(name) {
            let object = Container { output: self.0, count: 0, mode: PhantomData };
            return Ok(Struct { object, wraps_text: true });
        }
        Ok(Struct { object: self.open(), wraps_text: false })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.variant(variant)
    }

    /// As serde's own, in a loop that does not ask each element whether it is the first.
    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        let mut array = self.open();
        let mut separator = b'[';
        for element in elements {
            array.element_after(separator, &element)?;
            separator = b',';
        }
        array.close()
    }

    /// As serde's own, with no room for a key that waits.
    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        members: I,
    ) -> Result<()> {
        let mut object = self.open();
        for (key, value) in members {
            object.member(&key, &value)?;
        }
        object.close()
    }
}

/// An open array or object, as `OPENER` says.
struct Container<'o, 'd, M, const OPENER: u8> {
    output: &'o mut Output<'d>,
    /// The values so far.
    count: usize,
    mode: PhantomData<M>,
}

impl<M: Mode, const OPENER: u8> Container<'_, '_, M, OPENER> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn separator(&self) -> u8 {
        if self.count == 0 { OPENER } else { b',' }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.count += 1;
        value.serialize(Ser::<M>(self.output, PhantomData))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self) -> Result<()> {
        put!(self.output, close::<M>(OPENER, self.count == 0))
    }
}

impl<M: Mode> Container<'_, '_, M, b'['> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.element_after(self.separator(), value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element_after<T: Serialize + ?Sized>(&mut self, separator: u8, value: &T) -> Result<()> {
        put!(self.output, separate::<M>(separator, b'['))?;
        match self.value(value) {
            Ok(()) => Ok(()),
            Err(failure) => Err(blame(self.output, Some(Step::Position(self.count - 1)), failure)),
        }
    }
}

impl<M: Mode> Container<'_, '_, M, b'{'> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        let separator = self.separator();
        put!(self.output, constant_key::<M>(separator, name))?;
        match self.value(value) {
            Ok(()) => Ok(()),
            Err(failure) => Err(blame_field(self.output, name, failure)),
        }
    }

    /// The value is written while the key's text is still at hand, for the path of an error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn member<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        let written = with_text(key, |key| self.named(key, value));
        written.map_err(|failure| blame(self.output, None, failure))
    }

    #[inline]
    fn named<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<()> {
        let separator = self.separator();
        put!(self.output, key::<M>(separator, key))?;
        self.value(value).map_err(|failure| blame_field(self.output, key, failure))
    }
}

/// A struct: an object, unless it only [wraps text](marker::wraps_text).
struct Struct<'o, 'd, M> {
    object: Container<'o, 'd, M, b'{'>,
    wraps_text: bool,
}

impl<M: Mode> ser::SerializeStruct for Struct<'_, '_, M> {
    type Ok = ();
    type Error = Failure;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        if !self.wraps_text {
            return self.object.field(name, value);
        }
        self.object.count += 1;
        let output = &mut *self.object.output;
        spelled::<M, _>(output, value, false).map_err(|failure| blame(output, None, failure))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        match (self.wraps_text, self.object.count) {
            (false, _) => self.object.close(),
            (true, _) if self.object.output.has_failed() => Err(stopped(self.object.output)),
            (true, 1) => Ok(()),
            (true, _) => Err(Error::new(ErrorKind::OutOfOrder).into()),
        }
    }
}

struct Map<'o, 'd, M> {
    object: Container<'o, 'd, M, b'{'>,
    /// A key that waits for its value. It is only written with that, so no order of calls makes bad JSON.
    key: Option<HeldKey>,
}

impl<M: Mode> ser::SerializeMap for Map<'_, '_, M> {
    type Ok = ();
    type Error = Failure;

    #[inline]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.key = None;
        self.object.member(key, value)
    }

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let held = self.key.insert(HeldKey::default());
        with_text(key, |key| held.push(key)).inspect_err(|_| self.key = None)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let written = self.object.named(self.key.as_ref().ok_or_else(no_key)?.as_str(), value);
        self.key = None;
        written
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.object.close()
    }
}

/// The content of an enum's variant, inside the object that names it.
struct Variant<'o, 'd, M, const OPENER: u8> {
    content: Container<'o, 'd, M, OPENER>,
    name: Name,
}

/// The output keeps the error without this step, or each call after an ignored one would add it again.
#[cold]
#[inline(never)]
fn in_variant(name: Name, failure: Failure) -> Failure {
    placed(Some(Step::Key(name)), failure).into()
}

macro_rules! arrays {
    ($($trait:ident $method:ident,)*) => {$(
        impl<M: Mode> ser::$trait for Container<'_, '_, M, b'['> {
            type Ok = ();
            type Error = Failure;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(mut self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

arrays! {
    SerializeSeq serialize_element, SerializeTuple serialize_element, SerializeTupleStruct serialize_field,
}

macro_rules! variants {
    ($($trait:ident $opener:literal $add:ident($($name:ident)?),)*) => {$(
        impl<M: Mode> ser::$trait for Variant<'_, '_, M, $opener> {
            type Ok = ();
            type Error = Failure;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, $($name: Name,)? value: &T) -> Result<()> {
                let written = self.content.$add($($name,)? value);
                written.map_err(|failure| in_variant(self.name, failure))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(mut self) -> Result<()> {
                self.content.close().map_err(|failure| in_variant(self.name, failure))?;
                put!(self.content.output, close::<M>(b'{', false))
            }
        }
    )*};
}

variants! { SerializeTupleVariant b'[' element(), SerializeStructVariant b'{' field(name), }
