//! A value as serde's `Serialize`.

use serde::ser::{Error as _, Serialize, Serializer};

use super::de::is_negative_zero;
use super::{MAX_DEPTH, error};
use crate::tree::{Document, Kind, Value};

/// serde's data model has no exact numbers: one that is not a 64-bit integer goes as the nearest
/// `f64`, as it would from serde_json, and is an error if there is none. So is nesting beyond 128
/// levels. To keep every digit, print the value instead.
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
        match value.kind() {
            Kind::Null => serializer.serialize_unit(),
            Kind::Bool => serializer.serialize_bool(value.as_bool() == Some(true)),
            Kind::String => serializer.serialize_str(value.as_str().unwrap_or_default()),
            Kind::Number => match (value.as_i64(), value.as_u64()) {
                (Some(integer), _) if is_negative_zero(integer, value) => {
                    serializer.serialize_f64(-0.0)
                }
                (_, Some(integer)) => serializer.serialize_u64(integer),
                (Some(integer), _) => serializer.serialize_i64(integer),
                _ => serializer.serialize_f64(value.require("").map_err(S::Error::custom)?),
            },
            _ if depth == MAX_DEPTH => Err(S::Error::custom(error::too_deep())),
            Kind::Array => {
                serializer.collect_seq(value.elements().map(|element| Nested(element, depth + 1)))
            }
            Kind::Object => serializer
                .collect_map(value.members().map(|(key, member)| (key, Nested(member, depth + 1)))),
        }
    }
}
