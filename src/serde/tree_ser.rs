//! A serde `Serializer` that makes nodes.

use serde::ser::{self, Serialize};

use super::error::{Failure, Result, below, no_key};
use super::key_ser::with_text;
use super::marker;
use crate::edit::build::{Raw, Serialized};
use crate::edit::{Make, Transaction};
use crate::error::{Error, ErrorKind};
use crate::tree::Step;
use crate::tree::node::form;

impl<T: Serialize> Make<'_> for Serialized<T> {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32, Error> {
        self.0.serialize(Ser(edit)).map(|Made(slot)| slot).map_err(Failure::into_error)
    }
}

/// A new detached node. A `Serialize` is generic over it, and so can neither make one nor keep one for
/// another document.
struct Made(u32);

struct Ser<'e, 's, 'a>(&'e mut Transaction<'s, 'a>);

/// The value that the string `json` spells.
fn spelled<T: Serialize + ?Sized>(edit: &mut Transaction<'_, '_>, json: &T) -> Result<u32> {
    let make = |json: &str| match marker::is_number(json) {
        true => Ok(edit.text(form::MADE_NUMBER, json)?),
        false => Ok(Raw(json).make(edit)?),
    };
    with_text(json, make)
}

impl<'e, 's, 'a> Ser<'e, 's, 'a> {
    #[inline]
    fn open(self, form: u8, variant: Option<&'static str>) -> Result<Container<'e, 's, 'a>> {
        Ok(Container {
            slot: self.0.container(form)?,
            edit: self.0,
            key: None,
            variant,
            wraps_text: false,
        })
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty,)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<Made> {
            Ok(Made(value.make(self.0)?))
        }
    )*};
}

impl<'e, 's, 'a> ser::Serializer for Ser<'e, 's, 'a> {
    type Ok = Made;
    type Error = Failure;
    type SerializeSeq = Container<'e, 's, 'a>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;

    scalars! {
        serialize_bool bool, serialize_f32 f32, serialize_f64 f64, serialize_str &str, serialize_bytes &[u8],
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
    }

    fn serialize_char(self, value: char) -> Result<Made> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_unit(self) -> Result<Made> {
        Ok(Made(().make(self.0)?))
    }

    fn serialize_none(self) -> Result<Made> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Made> {
        value.serialize(self)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Made> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Made> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<Made> {
        if name == marker::JSON { spelled(self.0, value).map(Made) } else { value.serialize(self) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Made> {
        let mut object = self.open(form::OBJECT, None)?;
        object.field(variant, value)?;
        object.finish()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq> {
        self.open(form::ARRAY, None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeSeq> {
        self.open(form::ARRAY, None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeSeq> {
        self.open(form::ARRAY, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeSeq> {
        self.open(form::ARRAY, Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeSeq> {
        self.open(form::OBJECT, None)
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Self::SerializeSeq> {
        if marker::wraps_text(name) {
            let (edit, slot, key, variant) = (self.0, 0, None, None);
            return Ok(Container { edit, slot, key, variant, wraps_text: true });
        }
        self.open(form::OBJECT, None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeSeq> {
        self.open(form::OBJECT, Some(variant))
    }
}

/// An array or object that is being filled. serde's traits decide which methods reach it, so an array
/// only ever gets elements, and an object members.
struct Container<'e, 's, 'a> {
    edit: &'e mut Transaction<'s, 'a>,
    slot: u32,
    /// A key that waits for its value.
    key: Option<u32>,
    /// The enum variant that it is the content of.
    variant: Option<&'static str>,
    /// Whether it only [wraps text](marker::wraps_text). It then has no slot, and `key` is the value.
    wraps_text: bool,
}

impl Container<'_, '_, '_> {
    #[inline]
    fn child<T: Serialize + ?Sized>(&mut self, key: Option<u32>, value: &T) -> Result<()> {
        let Made(value) =
            value.serialize(Ser(self.edit)).map_err(|error| self.blame(key, error))?;
        self.edit.fill(self.slot, key, value);
        Ok(())
    }

    #[cold]
    fn blame(&self, key: Option<u32>, failure: Failure) -> Failure {
        let store = &*self.edit.store;
        let step = match key {
            Some(key) => Step::Key(store.string(store.node(key))),
            None => Step::Position(store.node(self.slot).count() as usize),
        };
        self.variant
            .map(Step::Key)
            .into_iter()
            .fold(below(step, failure.into_error()), |error, step| below(step, error))
            .into()
    }

    #[inline]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        if self.wraps_text {
            return spelled(self.edit, value).map(|slot| self.key = Some(slot));
        }
        let key = name.make(self.edit)?;
        self.child(Some(key), value)
    }

    #[inline]
    fn finish(self) -> Result<Made> {
        if self.wraps_text {
            return self.key.map(Made).ok_or_else(|| Error::new(ErrorKind::OutOfOrder).into());
        }
        let Some(variant) = self.variant else { return Ok(Made(self.slot)) };
        let (object, key) = (self.edit.container(form::OBJECT)?, variant.make(self.edit)?);
        self.edit.fill(object, Some(key), self.slot);
        Ok(Made(object))
    }
}

macro_rules! containers {
    ($($trait:ident $method:ident($($name:ident)?) => |$this:ident, $value:ident| $add:expr;)*) => {$(
        impl ser::$trait for Container<'_, '_, '_> {
            type Ok = Made;
            type Error = Failure;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? $value: &T) -> Result<()> {
                let $this = self;
                $add
            }

            #[inline]
            fn end(self) -> Result<Made> {
                self.finish()
            }
        }
    )*};
}

containers! {
    SerializeSeq serialize_element() => |array, value| array.child(None, value);
    SerializeTuple serialize_element() => |array, value| array.child(None, value);
    SerializeTupleStruct serialize_field() => |array, value| array.child(None, value);
    SerializeTupleVariant serialize_field() => |array, value| array.child(None, value);
    SerializeStruct serialize_field(name) => |object, value| object.field(name, value);
    SerializeStructVariant serialize_field(name) => |object, value| object.field(name, value);
}

impl ser::SerializeMap for Container<'_, '_, '_> {
    type Ok = Made;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = None;
        self.key = Some(with_text(key, |key| Ok(key.make(self.edit)?))?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let key = self.key.take().ok_or_else(no_key)?;
        self.child(Some(key), value)
    }

    fn end(self) -> Result<Made> {
        self.finish()
    }
}
