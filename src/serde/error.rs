//! Our error as serde's, and how it learns where it happened.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display};

use serde::de::{Expected, Unexpected};

use crate::error::{Error, ErrorKind};
use crate::tree::number::Spelling;
use crate::tree::{Kind, Step, Value, pointer};

/// serde recurses, so this is as deep as it is allowed to go. serde_json stops one level sooner.
pub(super) const MAX_DEPTH: u8 = 128;

/// An [`Error`] on its way up through generated code, where one word is far cheaper to return. `None`
/// is a failed allocation, which cannot be given a box.
pub(super) struct Failure(Option<Box<Error>>);

pub(super) type Result<T, E = Failure> = core::result::Result<T, E>;

impl Failure {
    #[cold]
    pub(super) fn into_error(self) -> Error {
        self.0.map_or_else(|| ErrorKind::OutOfMemory.into(), |error| *error)
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Self((error.kind() != ErrorKind::OutOfMemory).then(|| Box::new(error)))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self.0.as_deref().unwrap_or(&ErrorKind::OutOfMemory.into()), f)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0.as_deref().unwrap_or(&ErrorKind::OutOfMemory.into()), f)
    }
}

impl core::error::Error for Failure {}

impl serde::ser::Error for Failure {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        <Error as serde::ser::Error>::custom(message).into()
    }
}

macro_rules! as_for_error {
    ($($method:ident($($name:ident: $type:ty),*))*) => {$(
        #[cold]
        fn $method($($name: $type),*) -> Self {
            <Error as serde::de::Error>::$method($($name),*).into()
        }
    )*};
}

impl serde::de::Error for Failure {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        <Error as serde::de::Error>::custom(message).into()
    }

    as_for_error! {
        invalid_type(found: Unexpected<'_>, expected: &dyn Expected)
        invalid_value(found: Unexpected<'_>, expected: &dyn Expected)
        missing_field(field: &'static str)
        duplicate_field(field: &'static str)
    }
}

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
    let message = format_args!("nesting exceeds serde's depth limit of {MAX_DEPTH}");
    Error::new(ErrorKind::DepthLimit).with_message(message)
}

#[cold]
pub(super) fn bad_key(kind: Kind) -> Error {
    let message = format_args!("a key must be a string, not {}", kind.described());
    Error::new(ErrorKind::WrongType).with_message(message)
}

#[cold]
pub(super) fn no_key() -> Error {
    Error::new(ErrorKind::Custom).with_message("a map value has no key")
}

/// Puts `step` at the front of the error's path.
#[cold]
pub(super) fn below(step: Step<'_>, error: Error) -> Error {
    if error.kind().is_memory() {
        return error;
    }
    let mut path = String::new();
    pointer::push(&mut path, step);
    path.push_str(error.pointer().unwrap_or_default());
    error.with_pointer(path)
}

/// Gives an error the place of `value`, unless it has that of a value inside.
#[cold]
#[inline(never)]
pub(super) fn claim(value: Value<'_>, failure: Failure) -> Failure {
    match failure.0 {
        Some(error) if !error.has_place() => value.error(requote(value, *error)).into(),
        other => Failure(other),
    }
}

/// A number as it was written, in backticks. Of a long one, the start.
pub(super) fn quoted(number: Value<'_>) -> Option<String> {
    let mut space = Spelling::new();
    let text = number.store.number(number.resolved().node)?.spell(&mut space);
    Some(match text.split_at_checked(48) {
        Some((start, rest)) if !rest.is_empty() => format!("`{start}...`"),
        _ => format!("`{text}`"),
    })
}

/// A visitor that refuses a float only knows it as rounded. This puts in the number's own text.
fn requote(value: Value<'_>, error: Error) -> Error {
    let (Some(quoted), Some(float)) = (quoted(value), value.as_f64()) else { return error };
    let message = error.message().to_string();
    let is_integer = quoted.trim_matches(['`', '-', '.']).bytes().all(|byte| byte.is_ascii_digit());
    // `-0` is refused because it counts as a float, which keeps its sign.
    let noun = if is_integer && float != 0.0 { "integer" } else { "floating point" };
    let seen = [float, f64::from(float as f32)].map(|float| Unexpected::Float(float).to_string());
    match seen.iter().find(|seen| message.contains(*seen)) {
        Some(seen) => error.with_message(message.replacen(seen, &format!("{noun} {quoted}"), 1)),
        None => error,
    }
}
