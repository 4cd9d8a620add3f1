//! Accessors whose errors say which value was wrong, and how.

use alloc::string::String;
use core::fmt;

use super::number::Spelling;
use super::pointer::{self, Token};
use super::{Elements, Kind, Members, Step, Value};
use crate::error::{Error, ErrorKind, Result};

/// A type that [`Value::require`] can return.
///
/// These are `bool`, the integer types, `f64`, `&str`, `String`, [`Value`], [`Elements`] and
/// [`Members`], and an `Option` of any of them. This trait is sealed, and has no public methods.
pub trait FromValue<'v>: sealed::FromValue<'v> {}

impl<'v, T: sealed::FromValue<'v>> FromValue<'v> for T {}

mod sealed {
    #[diagnostic::on_unimplemented(
        message = "`require` cannot return `{Self}`",
        note = "see `bumpjson::FromValue`; for your own types, use serde"
    )]
    pub trait FromValue<'v>: Sized {
        #[doc(hidden)]
        fn from_value(value: super::Value<'v>) -> super::Result<Self>;

        /// What stands for a value that is not there, if anything does.
        #[doc(hidden)]
        fn missing() -> Option<Self> {
            None
        }
    }
}

impl<'v> Value<'v> {
    /// The value at a JSON Pointer as a `T`, or an error that has its path from the root.
    ///
    /// The pointer `""` is this value. An `Option` is `None` for a value that is missing or `null`.
    /// Working out the path takes a search, so to probe for a type, use the `as_` methods.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"user": {"name": "Ada", "id": "7"}}"#)?;
    /// let user: bumpjson::Value = doc.root().require("/user")?;
    /// let name: &str = user.require("/name")?;
    /// let age: Option<u8> = user.require("/age")?;
    /// assert_eq!((name, age), ("Ada", None));
    ///
    /// let error = user.require::<u64>("/id").unwrap_err();
    /// assert_eq!(error.to_string(), "/user/id: expected a number, found a string");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound), [`WrongType`](ErrorKind::WrongType), which includes a number
    /// out of range, or [`InvalidPointer`](ErrorKind::InvalidPointer).
    pub fn require<T: FromValue<'v>>(self, pointer: &str) -> Result<T> {
        let mut value = self;
        for token in pointer::tokens(pointer).ok_or_else(|| pointer::malformed(pointer))? {
            value = match (value.follow(token), T::missing()) {
                (Some(child), _) => child,
                (None, Some(missing)) if value.is_null() || value.could_hold(token) => {
                    return Ok(missing);
                }
                (None, _) => return Err(value.lacks_token(token)),
            };
        }
        T::from_value(value)
    }

    /// An error of your own about this value, with its path and offset, like those of `require`.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"port": 80}"#)?;
    /// let error = doc.root().get("port").unwrap().refuse("must be above 1024");
    /// assert_eq!(doc.locate(error).to_string(), "/port: must be above 1024 at line 1, column 10");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[must_use]
    pub fn refuse(self, message: impl fmt::Display) -> Error {
        self.error(Error::new(ErrorKind::Custom).with_message(message))
    }

    fn could_hold(self, token: Token<'_>) -> bool {
        self.kind() == Kind::Object || (self.kind() == Kind::Array && token.position().is_some())
    }

    #[cold]
    pub(crate) fn lacks_token(self, token: Token<'_>) -> Error {
        match token.position().filter(|_| self.kind() != Kind::Object) {
            Some(position) => self.lacks(Step::Position(position)),
            None => token.key().map_or_else(Error::from, |key| self.lacks(Step::Key(&key))),
        }
    }

    /// The error for a child that is not there.
    #[cold]
    pub(crate) fn lacks(self, step: Step<'_>) -> Error {
        let needed = if matches!(step, Step::Key(_)) { Kind::Object } else { Kind::Array };
        if self.kind() != needed {
            return self.is_not(needed);
        }
        let error = self.error(Error::new(ErrorKind::NotFound));
        let mut path = String::from(error.pointer().unwrap_or_default());
        pointer::push(&mut path, step);
        error.with_pointer(path)
    }

    #[cold]
    pub(crate) fn is_not(self, expected: Kind) -> Error {
        self.mismatch(expected.described(), self.kind().described())
    }

    fn mismatch(self, expected: impl fmt::Display, found: &str) -> Error {
        let message = format_args!("expected {expected}, found {found}");
        self.error(Error::new(ErrorKind::WrongType).with_message(message))
    }

    /// The error for a value that is not a number, or not one that `expected` describes.
    #[cold]
    fn is_not_number(self, expected: impl fmt::Display) -> Error {
        match self.store.number(self.resolved().node) {
            None => self.is_not(Kind::Number),
            Some(number) => match number.spell(&mut Spelling::new()) {
                text if text.len() <= 48 => self.mismatch(expected, text),
                _ => self.mismatch(expected, "a very long number"),
            },
        }
    }

    /// Gives `error` the path and the offset of this value.
    pub(crate) fn error(self, mut error: Error) -> Error {
        if let Some(span) = self.span() {
            error = error.at_value(span.start);
        }
        match self.to_pointer() {
            Some(path) => error.with_pointer(path),
            None => error,
        }
    }
}

macro_rules! from_value {
    ($($type:ty: |$value:ident| $convert:expr;)*) => {$(
        impl<'v> sealed::FromValue<'v> for $type {
            #[inline]
            fn from_value($value: Value<'v>) -> Result<Self> {
                $convert
            }
        }
    )*};
}

from_value! {
    Value<'v>: |value| Ok(value);
    bool: |value| value.as_bool().ok_or_else(|| value.is_not(Kind::Bool));
    &'v str: |value| value.as_str().ok_or_else(|| value.is_not(Kind::String));
    String: |value| <&str>::from_value(value).map(String::from);
    f64: |value| value.as_f64().ok_or_else(|| value.is_not_number("a number that fits a float"));
    Elements<'v>: |value| match value.kind() {
        Kind::Array => Ok(value.elements()),
        _ => Err(value.is_not(Kind::Array)),
    };
    Members<'v>: |value| match value.kind() {
        Kind::Object => Ok(value.members()),
        _ => Err(value.is_not(Kind::Object)),
    };
    u128: |value| value.as_u128().ok_or_else(|| value.is_not_in(u128::MIN, u128::MAX));
}

macro_rules! integers {
    ($($type:ty)*) => {
        from_value! {$(
            $type: |value| value.as_integer().ok_or_else(|| value.is_not_in(Self::MIN, Self::MAX));
        )*}
    };
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 usize);

impl Value<'_> {
    fn is_not_in<T: fmt::Display>(self, min: T, max: T) -> Error {
        self.is_not_number(format_args!("an integer from {min} to {max}"))
    }

    pub(crate) fn as_u128(self) -> Option<u128> {
        self.as_integer().or_else(|| {
            self.store.number(self.resolved().node)?.spell(&mut Spelling::new()).parse().ok()
        })
    }
}

impl<'v, T: sealed::FromValue<'v>> sealed::FromValue<'v> for Option<T> {
    #[inline]
    fn from_value(value: Value<'v>) -> Result<Self> {
        if value.is_null() { Ok(None) } else { T::from_value(value).map(Some) }
    }

    fn missing() -> Option<Self> {
        Some(None)
    }
}
