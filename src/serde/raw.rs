//! JSON that passes through typed data untouched.

#![allow(unsafe_code)]

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Unexpected, Visitor};
use serde::ser::{self, Serialize, Serializer};

use super::marker;
use crate::error::Result;
use crate::parse::parse;
use crate::print::{Output, Stop, WriteTo, checked_json};

/// The text of one valid JSON value. As a field it is read and written byte for byte: `&RawValue`
/// borrows it from the input, and `Box<RawValue>` owns it.
///
/// It is called as serde_json's type of that name is, which works with this crate too. Like that, it
/// cannot be read where serde buffers the data itself: under `flatten`, and in untagged and most tagged
/// enums. To another format it is written as the data that it spells. To put one into a tree, pass its
/// text in a [`Raw`](crate::build::Raw). `==` and `Hash` go by the text, so `[1]` and `[ 1 ]` differ.
///
/// ```
/// use bumpjson::RawValue;
///
/// #[derive(serde::Deserialize, serde::Serialize)]
/// struct Signed<'a> { #[serde(borrow)] payload: &'a RawValue }
///
/// let signed: Signed = bumpjson::from_str(r#"{"payload": [1,  2.50]}"#)?;
/// assert_eq!(signed.payload.get(), "[1,  2.50]");
/// assert_eq!(bumpjson::to_string(&signed)?, r#"{"payload":[1,  2.50]}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct RawValue(str);

impl RawValue {
    /// `null`.
    pub const NULL: &'static Self = Self::borrowed("null");
    /// `true`.
    pub const TRUE: &'static Self = Self::borrowed("true");
    /// `false`.
    pub const FALSE: &'static Self = Self::borrowed("false");

    /// Validates `json`. White space around the value is left out.
    ///
    /// ```
    /// assert_eq!(bumpjson::RawValue::new(" [1, 2] ")?.get(), "[1, 2]");
    /// assert!(bumpjson::RawValue::new("[1, 2").is_err());
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// `json` is not one JSON value.
    pub fn new(json: &str) -> Result<&Self> {
        checked_json(json).map(Self::borrowed)
    }

    /// Like [`new`](Self::new), and keeps the text.
    ///
    /// ```
    /// let raw = bumpjson::RawValue::from_string(bumpjson::to_string(&[1, 2])?)?;
    /// assert_eq!(raw.get(), "[1,2]");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `new`.
    pub fn from_string(json: String) -> Result<Box<Self>> {
        match checked_json(&json)? {
            value if value.len() == json.len() => Ok(Self::owned(json.into())),
            value => Ok(Self::owned(value.into())),
        }
    }

    /// The text.
    pub fn get(&self) -> &str {
        &self.0
    }

    const fn borrowed(json: &str) -> &Self {
        // SAFETY: `RawValue` is a transparent wrapper of `str`.
        unsafe { &*(core::ptr::from_ref(json) as *const Self) }
    }

    fn owned(json: Box<str>) -> Box<Self> {
        // SAFETY: as above, so the block also has the layout that the new box frees.
        unsafe { Box::from_raw(Box::into_raw(json) as *mut Self) }
    }
}

impl ToOwned for RawValue {
    type Owned = Box<Self>;

    fn to_owned(&self) -> Box<Self> {
        Self::owned(self.0.into())
    }
}

impl Clone for Box<RawValue> {
    fn clone(&self) -> Self {
        (**self).to_owned()
    }
}

/// `null`.
impl Default for Box<RawValue> {
    fn default() -> Self {
        RawValue::owned("null".into())
    }
}

impl From<Box<RawValue>> for Box<str> {
    fn from(raw: Box<RawValue>) -> Self {
        // SAFETY: `RawValue` is a transparent wrapper of `str`, so the block has the same layout.
        unsafe { Self::from_raw(Box::into_raw(raw) as *mut str) }
    }
}

impl WriteTo for RawValue {
    fn write(&self, output: &mut Output<'_>) -> Result<(), Stop> {
        output.json(&self.0)
    }
}

impl WriteTo for Box<RawValue> {
    fn write(&self, output: &mut Output<'_>) -> Result<(), Stop> {
        output.json(&self.0)
    }
}

impl fmt::Display for RawValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Serialize for RawValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if marker::is_ours::<S::Error>() {
            serializer.serialize_newtype_struct(marker::JSON, &self.0)
        } else {
            parse(&self.0).map_err(ser::Error::custom)?.serialize(serializer)
        }
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for &'a RawValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.deserialize_newtype_struct(marker::SERDE_JSON_RAW, Answer)? {
            Cow::Borrowed(json) => Ok(RawValue::borrowed(json)),
            Cow::Owned(_) => Err(de::Error::invalid_type(
                Unexpected::Other("a value whose strict text is not there to borrow"),
                &"a borrowed RawValue",
            )),
        }
    }
}

impl<'de> Deserialize<'de> for Box<RawValue> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = deserializer.deserialize_newtype_struct(marker::SERDE_JSON_RAW, Answer)?;
        Ok(RawValue::owned(json.into()))
    }
}

/// Takes the answer to [`marker::SERDE_JSON_RAW`].
struct Answer;

impl<'de> Visitor<'de> for Answer {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON text, which serde's buffers and other formats do not keep")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut access: A) -> Result<Self::Value, A::Error> {
        let json = match access.next_entry_seed(Text, Text)? {
            Some((key, json)) if key == marker::SERDE_JSON_RAW => json,
            _ => return Err(de::Error::invalid_type(Unexpected::Map, &self)),
        };
        if !marker::is_ours::<A::Error>()
            && checked_json(&json).map_err(de::Error::custom)?.len() != json.len()
        {
            return Err(de::Error::invalid_value(Unexpected::Str(&json), &self));
        }
        Ok(json)
    }
}

/// Takes a string, borrowed if it can be.
struct Text;

impl<'de> DeserializeSeed<'de> for Text {
    type Value = Cow<'de, str>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for Text {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Cow::Borrowed(text))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Cow::Owned(text.into()))
    }
}
