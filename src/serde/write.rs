//! The calls that write typed data.

use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;

use super::text_ser;
use crate::edit::build::Serialized;
use crate::error::Result;
use crate::print::{
    AnyStyle, Compact, Indented, Mode, Output, Printer, Size, Stop, Writer, print_sorted,
};
use crate::tree::Document;

const COMPACT: &Printer = &Printer::compact();
const PRETTY: &Printer = &Printer::indented(2);

/// Builds a document from a type of yours, or from a `serde_json::Value`.
///
/// To put one into an existing document, use [`Serialized`].
///
/// # Errors
/// If `value` fails to serialize, holds NaN or an infinity, or has a map key that cannot be a string.
/// The error has the path.
#[doc(alias = "to_value")]
pub fn to_document<T: Serialize + ?Sized>(value: &T) -> Result<Document<'static>> {
    Document::new(Serialized(value))
}

/// A type of yours as compact JSON. For another style, see [`Printer::serialize`].
///
/// ```
/// assert_eq!(bumpjson::to_string(&(1, "two", [3.5]))?, r#"[1,"two",[3.5]]"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`to_document`].
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    new_string::<Compact, _>(COMPACT, value)
}

/// [`to_string`], indented by two spaces.
///
/// ```
/// assert_eq!(bumpjson::to_string_pretty(&[1])?, "[\n  1\n]");
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`to_document`].
pub fn to_string_pretty<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    new_string::<Indented, _>(PRETTY, value)
}

/// [`to_string`] as bytes. To reuse a buffer, see [`Printer::serialize_into`].
///
/// ```
/// assert_eq!(bumpjson::to_vec(&[1, 2])?, b"[1,2]");
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`to_document`].
#[inline]
pub fn to_vec<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    new_string::<Compact, _>(COMPACT, value).map(String::into_bytes)
}

/// [`to_string_pretty`] as bytes.
///
/// # Errors
/// As for [`to_document`].
#[inline]
pub fn to_vec_pretty<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    new_string::<Indented, _>(PRETTY, value).map(String::into_bytes)
}

/// Writes [`to_string`]'s text in chunks of several kilobytes, so any length takes constant memory and
/// the writer needs no buffer. It does not flush.
///
/// ```
/// bumpjson::to_writer(std::io::stdout(), &["a", "b"])?;
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// The writer's, or as for [`to_document`]. Part of the text may have been written.
#[cfg(feature = "std")]
pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    Output::to_writer(COMPACT, writer, |output| text_ser::write::<Compact, _>(value, output))
}

/// [`to_writer`], indented by two spaces.
///
/// # Errors
/// As for [`to_writer`].
#[cfg(feature = "std")]
pub fn to_writer_pretty<W: std::io::Write, T: Serialize + ?Sized>(
    writer: W,
    value: &T,
) -> Result<()> {
    Output::to_writer(PRETTY, writer, |output| text_ser::write::<Indented, _>(value, output))
}

#[inline(always)]
fn new_string<M: Mode, T: Serialize + ?Sized>(style: &Printer, value: &T) -> Result<String> {
    Output::new_string(style, Size::unknown(style), |output| text_ser::write::<M, _>(value, output))
}

/// Writes `value` in whatever style the output has.
#[inline]
fn write<T: Serialize + ?Sized>(value: &T, output: &mut Output<'_>) -> Result<(), Stop> {
    if output.style.is_compact() {
        text_ser::write::<Compact, _>(value, output)
    } else if output.style.sorts() {
        print_sorted(output.style.before_sorting().serialize(value), output)
    } else {
        text_ser::write::<AnyStyle, _>(value, output)
    }
}

impl Printer {
    /// A type of yours in this style. One that sorts keys holds the whole value in memory first.
    ///
    /// ```
    /// let value = std::collections::HashMap::from([("b", 1.0), ("a", 1e21)]);
    /// assert_eq!(bumpjson::Printer::canonical().serialize(&value)?, r#"{"a":1e+21,"b":1}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`to_document`], with NaN and the infinities as [`non_finite`](Self::non_finite) says.
    pub fn serialize<T: Serialize + ?Sized>(&self, value: &T) -> Result<String> {
        Output::new_string(self, Size::unknown(self), |output| write(value, output))
    }

    /// Appends a type of yours to a buffer. One that is reused soon stops allocating.
    ///
    /// ```
    /// let mut buffer = Vec::new();
    /// for n in 0..3 {
    ///     bumpjson::Printer::compact().serialize_into(&mut buffer, &[n])?;
    ///     buffer.push(b'\n');
    /// }
    /// assert_eq!(buffer, b"[0]\n[1]\n[2]\n");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`serialize`](Self::serialize). The buffer is then left as it was.
    #[inline]
    pub fn serialize_into<T: Serialize + ?Sized>(
        &self,
        buffer: &mut Vec<u8>,
        value: &T,
    ) -> Result<()> {
        Output::appending(self, buffer).run(|output| write(value, output))
    }

    /// [`to_writer`] in this style.
    ///
    /// ```
    /// bumpjson::Printer::tabs().serialize_to_writer(std::io::stdout(), &[1, 2])?;
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// The writer's, or as for [`serialize`](Self::serialize). Part of the text may have been written.
    #[cfg(feature = "std")]
    pub fn serialize_to_writer<T: Serialize + ?Sized>(
        &self,
        writer: impl std::io::Write,
        value: &T,
    ) -> Result<()> {
        Output::to_writer(self, writer, |output| write(value, output))
    }
}

impl Writer<'_> {
    /// Writes a type of yours as the next value.
    ///
    /// ```
    /// let mut text = String::new();
    /// let mut writer = bumpjson::Printer::compact().string_writer(&mut text);
    /// writer.begin_array()?;
    /// writer.serialize(&(1, "one"))?;
    /// writer.end_array()?;
    /// writer.finish()?;
    /// assert_eq!(text, r#"[[1,"one"]]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`value`](Self::value) and [`Printer::serialize`].
    pub fn serialize<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.value_by(|output| write(value, output))
    }
}
