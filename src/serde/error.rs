//! Our error as serde's.

use core::fmt::Display;

use serde::de::{Expected, Unexpected};

use crate::error::{Error, ErrorKind};

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom).with_message(message)
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Custom).with_message(message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => Unexpected::Other("null"),
            Unexpected::Seq => Unexpected::Other("an array"),
            Unexpected::Map => Unexpected::Other("an object"),
            other => other,
        };
        Self::new(ErrorKind::WrongType)
            .with_message(format_args!("expected {expected}, found {found}"))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    #[cold]
    fn missing_field(field: &'static str) -> Self {
        Self::new(ErrorKind::NotFound).with_message(format_args!("missing field `{field}`"))
    }

    #[cold]
    fn duplicate_field(field: &'static str) -> Self {
        Self::new(ErrorKind::DuplicateKey).with_message(format_args!("duplicate field `{field}`"))
    }
}

#[cold]
pub(super) fn too_deep() -> Error {
    let message = format_args!("nesting exceeds serde's depth limit of {}", super::MAX_DEPTH);
    Error::new(ErrorKind::DepthLimit).with_message(message)
}
