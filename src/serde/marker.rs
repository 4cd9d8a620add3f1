//! What serde's data model cannot say: exact numbers, untouched JSON and places in the input. A type asks
//! for those, or offers them, by giving serde one of these names as its own.

use core::any::type_name;

use serde::de::{self, DeserializeSeed, Deserializer};

use super::error::Failure;
use crate::error::Error;

/// serde_json's `RawValue`: a struct whose one field is JSON text. It is asked for as a newtype, and
/// the answer is a map from this name to the text.
pub(super) const SERDE_JSON_RAW: &str = "$serde_json::private::RawValue";

/// Every number of serde_json, once any crate of the program turns on `arbitrary_precision`: a struct
/// whose one field is the digits, or a map from this name to them.
pub(super) const SERDE_JSON_NUMBER: &str = "$serde_json::private::Number";

/// A newtype around JSON text that is known to be valid.
pub(super) const JSON: &str = "$bumpjson::private::Json";

/// Asked for as a newtype. The answer is any value, with a number as the bytes of its text.
pub(super) const EXACT: &str = "$bumpjson::private::Exact";

/// Asked for as a newtype. The answer is a map from the span to the value.
pub(super) const SPANNED: &str = "$bumpjson::private::Spanned";

/// Whether a struct of this name stands for the JSON text in its one field.
#[inline(always)]
pub(super) fn wraps_text(name: &str) -> bool {
    name == SERDE_JSON_RAW || name == SERDE_JSON_NUMBER
}

/// Whether a serializer or deserializer with this error is one of ours, or wraps one. No other format
/// is ever shown our own names, which some would write out or look for in their input.
#[inline(always)]
pub(super) fn is_ours<E>() -> bool {
    type_name::<E>() == type_name::<Failure>()
}

/// Like [`is_ours`], for the outermost deserializer, which has the public error. So may someone else's,
/// so this only decides what to ask for, and never what to trust.
#[inline(always)]
pub(super) fn may_be_ours<E>() -> bool {
    is_ours::<E>() || type_name::<E>() == type_name::<Error>()
}

/// Whether `text` is one JSON number. Anyone can use a marker, so what comes under one is checked before
/// it becomes a node; for a few bytes, this is several times cheaper than starting the parser.
pub(super) fn is_number(text: &str) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count != 0).then(|| &text[count..])
    }
    let rest = match text.strip_prefix('-').unwrap_or(text).as_bytes() {
        [b'0', rest @ ..] => Some(rest),
        rest => after_digits(rest),
    };
    let rest = match rest {
        Some([b'.', rest @ ..]) => after_digits(rest),
        rest => rest,
    };
    match rest {
        Some([b'e' | b'E', b'+' | b'-', rest @ ..] | [b'e' | b'E', rest @ ..]) => {
            after_digits(rest)
        }
        rest => rest,
    }
    .is_some_and(<[u8]>::is_empty)
}

/// A map of one key and one value, each given by a deserializer.
pub(super) struct OneMember<K, V>(Option<K>, Option<V>);

impl<K, V> OneMember<K, V> {
    pub(super) fn new(key: K, value: V) -> Self {
        Self(Some(key), Some(value))
    }
}

impl<'de, K, V> de::MapAccess<'de> for OneMember<K, V>
where
    K: Deserializer<'de, Error = Failure>,
    V: Deserializer<'de, Error = Failure>,
{
    type Error = Failure;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        self.0.take().map(|key| seed.deserialize(key)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        seed.deserialize(self.1.take().ok_or_else(super::error::no_key)?)
    }
}
