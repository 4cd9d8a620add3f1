//! Map keys. serde lets a key be any value; those that JSON can spell as a string become one.

use core::fmt::{self, Display, Write};

use serde::ser::{self, Error as _, Impossible, Serialize, Serializer};
use smallvec::SmallVec;

use super::error::{Failure, Result, bad_key};
use super::marker;
use crate::error::{Error, ErrorKind};
use crate::parse::parse;
use crate::tree::Kind;

/// Shows `take` the text of a string, number or boolean. Any other value is an error.
#[inline(always)]
pub(super) fn with_text<T: Serialize + ?Sized, R>(
    key: &T,
    take: impl FnOnce(&str) -> Result<R>,
) -> Result<R> {
    key.serialize(AsText(take))
}

/// The text of a key, which is on the heap only if it is very long.
#[derive(Default)]
pub(super) struct HeldKey(SmallVec<[u8; 128]>);

impl HeldKey {
    pub(super) fn push(&mut self, text: &str) -> Result<()> {
        self.0.try_reserve(text.len()).map_err(|_| Error::new(ErrorKind::OutOfMemory))?;
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }

    pub(super) fn as_str(&self) -> &str {
        core::str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl Write for HeldKey {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text).map_err(|_| fmt::Error)
    }
}

#[cold]
pub(super) fn display_failed() -> Failure {
    Failure::custom("a `Display` implementation returned an error")
}

/// The key that the string `json` spells.
fn spelled<T: Serialize + ?Sized, R>(json: &T, take: impl FnOnce(&str) -> Result<R>) -> Result<R> {
    let mut text = HeldKey::default();
    // A `dyn` here ends the chain of types that would otherwise nest without limit.
    let hold: &mut dyn FnMut(&str) -> Result<()> = &mut |json| text.push(json);
    with_text(json, hold)?;
    let json = text.as_str();
    if marker::is_number(json) {
        return take(json);
    }
    let doc = parse(json).map_err(|error| error.locate(json))?;
    match doc.root().kind() {
        Kind::String => take(doc.root().as_str().unwrap_or_default()),
        Kind::Bool | Kind::Number => take(doc.root().source().unwrap_or_default()),
        kind => Err(bad_key(kind).into()),
    }
}

struct AsText<F>(F);

macro_rules! integers {
    ($($method:ident $type:ty,)*) => {$(
        #[inline]
        fn $method(self, n: $type) -> Result<R> {
            self.0(itoa::Buffer::new().format(n))
        }
    )*};
}

macro_rules! floats {
    ($($method:ident $type:ty,)*) => {$(
        fn $method(self, float: $type) -> Result<R> {
            if !float.is_finite() {
                return Err(Error::new(ErrorKind::NonFinite).into());
            }
            self.0(zmij::Buffer::new().format_finite(float))
        }
    )*};
}

macro_rules! refused {
    ($($kind:ident: $($method:ident($($type:ty),*) -> $result:ty),+;)*) => {$($(
        fn $method(self, $(_: $type),*) -> Result<$result> {
            Err(bad_key(Kind::$kind).into())
        }
    )+)*};
}

type Name = &'static str;

impl<R, F: FnOnce(&str) -> Result<R>> Serializer for AsText<F> {
    type Ok = R;
    type Error = Failure;
    type SerializeSeq = Impossible<R, Failure>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Spelled<F, R>;
    type SerializeStructVariant = Self::SerializeSeq;

    integers! {
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128,
    }

    floats! { serialize_f32 f32, serialize_f64 f64, }

    refused! {
        Null: serialize_unit() -> R, serialize_none() -> R, serialize_unit_struct(Name) -> R;
        Array: serialize_bytes(&[u8]) -> R, serialize_seq(Option<usize>) -> Self::SerializeSeq,
            serialize_tuple(usize) -> Self::SerializeSeq,
            serialize_tuple_struct(Name, usize) -> Self::SerializeSeq;
        Object: serialize_map(Option<usize>) -> Self::SerializeSeq,
            serialize_tuple_variant(Name, u32, Name, usize) -> Self::SerializeSeq,
            serialize_struct_variant(Name, u32, Name, usize) -> Self::SerializeSeq;
    }

    #[inline(always)]
    fn serialize_str(self, text: &str) -> Result<R> {
        self.0(text)
    }

    fn serialize_bool(self, set: bool) -> Result<R> {
        self.0(if set { "true" } else { "false" })
    }

    fn serialize_char(self, c: char) -> Result<R> {
        self.0(c.encode_utf8(&mut [0; 4]))
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<R> {
        let mut text = HeldKey::default();
        write!(text, "{value}").map_err(|_| display_failed())?;
        self.0(text.as_str())
    }

    #[inline]
    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<R> {
        self.0(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<R> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<R> {
        if name != marker::JSON {
            return value.serialize(self);
        }
        let mut wrapper = Spelled { take: Some(self.0), result: None };
        ser::SerializeStruct::serialize_field(&mut wrapper, name, value)?;
        ser::SerializeStruct::end(wrapper)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        _: &T,
    ) -> Result<R> {
        Err(bad_key(Kind::Object).into())
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Spelled<F, R>> {
        if !marker::wraps_text(name) {
            return Err(bad_key(Kind::Object).into());
        }
        Ok(Spelled { take: Some(self.0), result: None })
    }
}

/// A struct that only [wraps text](marker::wraps_text).
struct Spelled<F, R> {
    take: Option<F>,
    result: Option<R>,
}

impl<R, F: FnOnce(&str) -> Result<R>> ser::SerializeStruct for Spelled<F, R> {
    type Ok = R;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, _: Name, json: &T) -> Result<()> {
        let take = self.take.take().ok_or_else(|| Error::new(ErrorKind::OutOfOrder))?;
        self.result = Some(spelled(json, take)?);
        Ok(())
    }

    fn end(self) -> Result<R> {
        Ok(self.result.ok_or_else(|| Error::new(ErrorKind::OutOfOrder))?)
    }
}
