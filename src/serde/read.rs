//! The calls that read typed data.

use serde::de::{IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer};

use super::borrow::{Input, Tree};
use super::de;
use crate::error::{Error, Result};
use crate::parse::{Parser, Scratch};
use crate::tree::{Document, Value};

/// Parses JSON into a type of yours, which behaves as it does with serde_json.
///
/// A `&str` field borrows from `input`, so it needs a string without escapes; `Cow<str>` takes both.
/// For limits, or to reuse memory, see [`Parser::deserialize`]. Any [`Value`] is also a
/// `Deserializer`, and lends every string.
///
/// ```
/// #[derive(Debug, serde::Deserialize)]
/// struct User<'a> { name: &'a str, ids: Vec<u32> }
///
/// let user: User = bumpjson::from_str(r#"{"name": "Ada", "ids": [1, 2]}"#)?;
/// assert_eq!((user.name, user.ids), ("Ada", vec![1, 2]));
///
/// let error = bumpjson::from_str::<User>(r#"{"name": "Ada", "ids": [1, "2"]}"#).unwrap_err();
/// assert_eq!(error.pointer(), Some("/ids/1"));
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// Bad JSON, data that does not fit `T`, or more than 128 levels of nesting that `T` does not ignore.
/// The error comes [located](crate::Error::locate).
pub fn from_str<'de, T: Deserialize<'de>>(input: &'de str) -> Result<T> {
    from_slice(input.as_bytes())
}

/// [`from_str`] for bytes.
///
/// # Errors
/// As for [`from_str`].
pub fn from_slice<'de, T: Deserialize<'de>>(input: &'de [u8]) -> Result<T> {
    from_input(Scratch::new().parse(input), Input { bytes: input, strict: true })
}

impl Parser {
    /// [`from_str`] with this parser's options and memory. The result borrows only from `input`.
    ///
    /// # Errors
    /// As for [`from_str`].
    pub fn deserialize<'de, T: Deserialize<'de>>(
        &mut self,
        input: &'de (impl AsRef<[u8]> + ?Sized),
    ) -> Result<T> {
        let bytes = input.as_ref();
        from_input(self.parse(bytes), Input { bytes, strict: false })
    }
}

#[inline(always)]
fn from_input<'de, T: Deserialize<'de>>(
    parsed: Result<Document<'_>>,
    input: Input<'de>,
) -> Result<T> {
    let read = |doc: Document<'_>| de::read(doc.root(), input, |de| T::deserialize(de));
    parsed.and_then(read).map_err(|error| error.locate(input.bytes))
}

/// [`from_str`] for all that `reader` holds, which is read into memory first. The reader needs no
/// buffer. For limits, give the document from [`Options::parse_reader`](crate::Options::parse_reader) to
/// [`from_value`].
///
/// ```
/// let sizes: Vec<u32> = bumpjson::from_reader(&b"[640, 480]"[..])?;
/// assert_eq!(sizes, [640, 480]);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`parse_reader`](crate::parse_reader) and [`from_str`].
#[cfg(feature = "std")]
pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(reader: R) -> Result<T> {
    let doc = crate::parse::parse_reader(reader)?;
    let input = Input { bytes: doc.store().input(), strict: true };
    de::read(doc.root(), input, |de| T::deserialize(de)).map_err(|error| doc.locate(error))
}

/// Reads a type of yours from a [`Value`], a `&Document` or a [`Document`]. The first two lend it
/// every string.
///
/// ```
/// let doc = bumpjson::parse(r#"{"tags": ["a", "b"]}"#)?;
/// let tags: Vec<&str> = bumpjson::from_value(doc.root().require::<bumpjson::Value>("/tags")?)?;
/// assert_eq!(tags, ["a", "b"]);
/// assert_eq!(bumpjson::from_value::<(u8, String)>(bumpjson::json!([1, "a"])?)?, (1, "a".into()));
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// Data that does not fit `T`, or more than 128 levels of nesting that `T` does not ignore. The error
/// has the path.
pub fn from_value<'de, T: Deserialize<'de>>(
    value: impl Deserializer<'de, Error = Error>,
) -> Result<T> {
    T::deserialize(value)
}

macro_rules! delegate {
    ($read:ident: $($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value> {
            let (value, source) = $read(&self);
            de::read(value, source, |de| de.$method($($name,)* visitor))
        }
    )*};
}

macro_rules! deserializer {
    ($(#[$doc:meta])* $type:ty: $read:ident) => {
        $(#[$doc])*
        impl<'de> Deserializer<'de> for $type {
            type Error = Error;

            delegate! { $read:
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
    };
}

fn of_value<'v>(value: &Value<'v>) -> (Value<'v>, Tree) {
    (*value, Tree)
}

fn of_borrowed<'v>(document: &&'v Document<'_>) -> (Value<'v>, Tree) {
    (document.root(), Tree)
}

fn of_owned<'v>(document: &'v Document<'_>) -> (Value<'v>, Input<'static>) {
    (document.root(), Input { bytes: &[], strict: false })
}

deserializer! {
    /// Every string can be borrowed from the document, escaped or not. Errors have the path.
    Value<'de>: of_value
}

deserializer! {
    /// As for its root.
    &'de Document<'_>: of_borrowed
}

deserializer! {
    /// As for its root, but nothing can be borrowed.
    Document<'_>: of_owned
}

impl<'de> IntoDeserializer<'de, Error> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
