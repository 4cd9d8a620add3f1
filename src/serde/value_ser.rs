//! A value as serde's `Serialize`.

use serde::ser::{Error as _, Serialize, Serializer};

use super::error::{self, MAX_DEPTH};
use super::marker;
use crate::tree::number::Number;
use crate::tree::{Document, Kind, Value};

/// This crate's serializers get every digit of a number. For any other, one that is not a 64-bit
/// integer goes as the nearest `f64`, as it would from serde_json, and is an error if there is none.
/// Nesting beyond 128 levels is an error for all.
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested(*self, 0).serialize(serializer)
    }
}

/// Serializes the root.
impl Serialize for Document<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.root().serialize(serializer)
    }
}

/// A value, and how many containers are around it.
struct Nested<'v>(Value<'v>, u8);

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value, depth) = *self;
        if !value.resolved().node.is_container() {
            scalar(value, serializer)
        } else if depth == MAX_DEPTH {
            Err(S::Error::custom(error::too_deep()))
        } else if value.is_array() {
            serializer.collect_seq(value.elements().map(|element| Nested(element, depth + 1)))
        } else {
            let members = value.members().map(|(key, member)| (key, Nested(member, depth + 1)));
            serializer.collect_map(members)
        }
    }
}

/// Apart from the recursion, so that each level takes little stack.
fn scalar<S: Serializer>(value: Value<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if marker::is_ours::<S::Error>()
        && let Some(Number::Text(text)) = value.store.number(value.resolved().node)
    {
        return serializer.serialize_newtype_struct(marker::JSON, text);
    }
    match value.kind() {
        Kind::Bool => serializer.serialize_bool(value.as_bool() == Some(true)),
        Kind::String => serializer.serialize_str(value.as_str().unwrap_or_default()),
        Kind::Number => match (value.as_i64(), value.as_u64()) {
            (Some(integer), _) if value.is_negative_zero(integer) => serializer.serialize_f64(-0.0),
            (_, Some(integer)) => serializer.serialize_u64(integer),
            (Some(integer), _) => serializer.serialize_i64(integer),
            _ => serializer.serialize_f64(value.require("").map_err(S::Error::custom)?),
        },
        _ => serializer.serialize_unit(),
    }
}
