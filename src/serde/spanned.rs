//! A field with its place in the input.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Range};

use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, Visitor};
use serde::ser::{Serialize, Serializer};

use super::error::Failure;
use super::marker::{self, OneMember};
use crate::error::{Error, ErrorKind};

/// A value or a map key, and the bytes of the input that it was read from.
///
/// It serializes, displays, compares and hashes as the value alone. For a field that may be missing, write
/// `Option<Spanned<T>>`: a missing `Spanned<Option<T>>` is an error.
///
/// ```
/// use bumpjson::Spanned;
///
/// #[derive(serde::Deserialize)]
/// struct Config { port: Spanned<u16> }
///
/// let input = "{\n  \"port\": 80\n}";
/// let config: Config = bumpjson::from_str(input)?;
/// assert_eq!((*config.port, config.port.span()), (80, Some(12..14)));
///
/// let error = config.port.refuse("must be above 1024").locate(input);
/// assert_eq!(error.to_string(), "must be above 1024 at line 2, column 11");
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Spanned<T> {
    value: T,
    span: Option<Range<usize>>,
}

impl<T> Spanned<T> {
    /// The bytes of the input, quotes and brackets included.
    ///
    /// There are none for a default, for a value that an edit made or changed, in another format, and
    /// where serde buffers the data itself: under `flatten`, and in untagged and most tagged enums.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// The value alone.
    pub fn into_inner(self) -> T {
        self.value
    }

    /// An error of your own about this value. [`Error::locate`] adds its line, column and excerpt.
    #[must_use]
    pub fn refuse(&self, message: impl fmt::Display) -> Error {
        let error = Error::new(ErrorKind::Custom).with_message(message);
        match &self.span {
            Some(span) => error.at_value(span.start),
            None => error,
        }
    }
}

/// A value with no span.
impl<T> From<T> for Spanned<T> {
    fn from(value: T) -> Self {
        Self { value, span: None }
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Spanned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// So that a map with such keys can be asked for a `&str`.
impl Borrow<str> for Spanned<alloc::string::String> {
    fn borrow(&self) -> &str {
        &self.value
    }
}

impl<T: fmt::Display> fmt::Display for Spanned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Spanned<T> {}

impl<T: PartialOrd> PartialOrd for Spanned<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord> Ord for Spanned<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Spanned<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if marker::may_be_ours::<D::Error>() {
            deserializer.deserialize_newtype_struct(marker::SPANNED, Answer(PhantomData))
        } else {
            T::deserialize(deserializer).map(Self::from)
        }
    }
}

/// Answers [`marker::SPANNED`]. The key is the two ends of the span in one integer, or zero.
pub(super) fn visit<'de, V: Visitor<'de>>(
    span: Option<Range<usize>>,
    value: impl Deserializer<'de, Error = Failure>,
    visitor: V,
) -> Result<V::Value, Failure> {
    let ends = span.map_or(0, |span| (span.start as u128) << 64 | span.end as u128);
    visitor.visit_map(OneMember::new(ends.into_deserializer(), value))
}

struct Answer<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Answer<T> {
    type Value = Spanned<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value with its place in the input")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut access: A) -> Result<Spanned<T>, A::Error> {
        let entry: Option<(u128, T)> = access.next_entry()?;
        let (ends, value) = entry.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let span = (ends != 0).then_some((ends >> 64) as usize..ends as u64 as usize);
        Ok(Spanned { value, span })
    }

    /// serde's own buffers answer so.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Spanned<T>, D::Error> {
        T::deserialize(inner).map(Spanned::from)
    }
}
