//! serde, through the tree: text is parsed and then walked, or built and then printed.

mod de;
mod document_de;
mod error;
mod key_de;
mod key_ser;
mod ser;
mod value_ser;

use alloc::string::String;

use serde::{Deserialize, Serialize};

use crate::edit::build::Serialized;
use crate::error::Result;
use crate::parse::{Parser, parse};
use crate::print::Printer;
use crate::tree::Document;

/// serde recurses, so this is as deep as it is allowed to go. serde_json stops one level sooner.
const MAX_DEPTH: u8 = 128;

/// Parses JSON into a type of yours, which behaves as it does with serde_json.
///
/// A `&str` field borrows from `input`, so it needs a string without escapes; `Cow<str>` takes both.
/// For limits, or to reuse memory, see [`Parser::deserialize`]. Any [`Value`](crate::Value) is also a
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
    de::from_input(parse(input), input)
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
        let input = input.as_ref();
        de::from_input(self.parse(input), input)
    }
}

/// Builds a document from a type of yours, or from a `serde_json::Value`.
///
/// To put one into an existing document, use [`Serialized`]. A [`Value`](crate::Value) or a `Document`
/// that goes through serde has its numbers rounded to 64 bits; [`Document::new`] copies it exactly.
///
/// # Errors
/// If `value` fails to serialize, holds NaN or an infinity, or has a map key that cannot be a string.
/// The error has the path.
pub fn to_document<T: Serialize + ?Sized>(value: &T) -> Result<Document<'static>> {
    Document::new(Serialized(value))
}

/// A type of yours as compact JSON. For another style, give [`to_document`] to a [`Printer`].
///
/// To print a `Document`, call its own `to_string`, which keeps every digit.
///
/// ```
/// assert_eq!(bumpjson::to_string(&(1, "two", [3.5]))?, r#"[1,"two",[3.5]]"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`to_document`].
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    Printer::compact().to_string(to_document(value)?.root())
}
