//! A serde `Serializer` that makes nodes.

use alloc::string::String;

use serde::ser::{self, Serialize};

use super::key_ser::key_for;
use crate::edit::build::{Raw, Serialized};
use crate::edit::{Make, Transaction};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::node::form;
use crate::tree::{Step, Value, pointer};

/// serde_json passes JSON text as the one field of a struct with one of these names: a `RawValue`,
/// and every number once any crate of the program turns on its `arbitrary_precision` feature.
const JSON_TEXT: [&str; 2] = ["$serde_json::private::Number", "$serde_json::private::RawValue"];

impl<T: Serialize> Make<'_> for Serialized<T> {
    fn make(self, edit: &mut Transaction<'_, '_>) -> Result<u32> {
        Ok(self.0.serialize(Ser(edit))?.0)
    }
}

/// A new detached node. A `Serialize` is generic over it, and so can neither make one nor keep one for
/// another document.
struct Made(u32);

struct Ser<'e, 's, 'a>(&'e mut Transaction<'s, 'a>);

/// Puts `step` at the front of the error's path.
#[cold]
fn below(step: Step<'_>, error: Error) -> Error {
    if error.kind().is_memory() {
        return error;
    }
    let mut path = String::new();
    pointer::push(&mut path, step);
    path.push_str(error.pointer().unwrap_or_default());
    error.with_pointer(path)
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
            value.make(self.0).map(Made)
        }
    )*};
}

impl<'e, 's, 'a> ser::Serializer for Ser<'e, 's, 'a> {
    type Ok = Made;
    type Error = Error;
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
        ().make(self.0).map(Made)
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
        _: &'static str,
        value: &T,
    ) -> Result<Made> {
        value.serialize(self)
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
        Ok(Container { wraps_text: JSON_TEXT.contains(&name), ..self.open(form::OBJECT, None)? })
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
    /// Whether it is one of [`JSON_TEXT`].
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
    fn blame(&self, key: Option<u32>, error: Error) -> Error {
        let store = &*self.edit.store;
        let step = match key {
            Some(key) => Step::Key(store.string(store.node(key))),
            None => Step::Position(store.node(self.slot).count() as usize),
        };
        self.variant
            .map(Step::Key)
            .into_iter()
            .fold(below(step, error), |error, step| below(step, error))
    }

    #[inline]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let key = name.make(self.edit)?;
        self.child(Some(key), value)
    }

    /// The value that the text in the only member spells.
    fn unwrap_text(self) -> Result<Made> {
        let member = Value::new(self.edit.store, self.slot).members().next();
        let Some(text) = member.and_then(|(_, text)| text.as_str()) else {
            return Ok(Made(self.slot));
        };
        // The text is in a table that the new nodes may move.
        let mut copy = String::new();
        copy.try_reserve_exact(text.len()).map_err(ErrorKind::from)?;
        copy.push_str(text);
        Raw(&copy).make(self.edit).map(Made)
    }

    #[inline]
    fn finish(self) -> Result<Made> {
        if self.wraps_text {
            return self.unwrap_text();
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
            type Error = Error;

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
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let Made(key) = key.serialize(Ser(self.edit))?;
        self.key = Some(key_for(self.edit, key)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let key = self
            .key
            .take()
            .ok_or_else(|| <Error as ser::Error>::custom("a map value has no key"))?;
        self.child(Some(key), value)
    }

    fn end(self) -> Result<Made> {
        self.finish()
    }
}
