//! Accessors whose errors say which value was wrong, and how.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::number::Spelling;
use super::pointer::{self, Token};
use super::{Elements, Kind, Members, Step, Value};
use crate::error::{Error, ErrorKind, Result};

/// A type that [`Value::require`] can return.
///
/// These are `bool`, the integer types, `f32`, `f64`, `&str`, `String`, [`Value`], [`Elements`] and
/// [`Members`], and an `Option` or a `Vec` of any of them. This trait is sealed, and has no public methods.
///
/// ```
/// let doc = bumpjson::parse(r#"{"rows": [[0.5, 2], [null]]}"#)?;
/// let rows: Vec<Vec<Option<f32>>> = doc.root().require("/rows")?;
/// assert_eq!(rows, [vec![Some(0.5), Some(2.0)], vec![None]]);
///
/// let error = doc.root().require::<Vec<Vec<f32>>>("/rows").unwrap_err();
/// assert_eq!(error.to_string(), "/rows/1/0: expected a number, found null");
/// # Ok::<(), bumpjson::Error>(())
/// ```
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
    #[inline]
    pub fn require<T: FromValue<'v>>(self, pointer: &str) -> Result<T> {
        let (node, left) = self.descend(pointer);
        let value = Self { node, ..self };
        match (left, T::missing()) {
            (0, _) => T::from_value(value),
            (_, Some(missing)) if value.may_lack(&pointer[pointer.len() - left..]) => Ok(missing),
            _ => Err(value.ends(pointer, left)),
        }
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

    /// Whether the steps in `rest`, which lead nowhere from here, are well formed and fit this value.
    fn may_lack(self, rest: &str) -> bool {
        pointer::split(rest).is_some_and(|(token, _, rest)| {
            pointer::is_well_formed(rest)
                && match self.kind() {
                    Kind::Null | Kind::Object => true,
                    Kind::Array => token.position().is_some(),
                    _ => false,
                }
        })
    }

    /// The error for a `pointer` that leads as far as this value, with `left` bytes to go.
    #[cold]
    fn ends(self, pointer: &str, left: usize) -> Error {
        match pointer::split(&pointer[pointer.len() - left..]) {
            Some((token, _, rest)) if pointer::is_well_formed(rest) => self.lacks_token(token),
            _ => pointer::malformed(pointer),
        }
    }

    /// The error for a step of a pointer that leads nowhere from here.
    #[cold]
    pub(crate) fn lacks_token(self, token: Token<'_>) -> Error {
        match (self.kind(), token.position()) {
            (Kind::Object, _) | (Kind::Array, Some(_)) => {
                self.not_found(|path| path.extend(["/", token.0]))
            }
            (Kind::Array, None) => self.has_no_index(token),
            (_, Some(_)) => self.is_not(Kind::Array),
            (_, None) => self.is_not(Kind::Object),
        }
    }

    /// The error for a child that is not there.
    #[cold]
    pub(crate) fn lacks(self, step: Step<'_>) -> Error {
        let needed = if matches!(step, Step::Key(_)) { Kind::Object } else { Kind::Array };
        if self.kind() != needed {
            return self.is_not(needed);
        }
        self.not_found(|path| pointer::push(path, step))
    }

    fn not_found(self, add_step: impl FnOnce(&mut String)) -> Error {
        let mut path = self.to_pointer().unwrap_or_default();
        add_step(&mut path);
        self.place(Error::new(ErrorKind::NotFound)).with_pointer(path)
    }

    /// The error for a step into this array that is not a position.
    fn has_no_index(self, Token(step): Token<'_>) -> Error {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let why = match step {
            "-" => "it stands for the place after the last element",
            "*" => "a JSON Pointer has no wildcards",
            _ if is_digits(step) => "an index has no leading zero",
            _ if step.strip_prefix('-').is_some_and(is_digits) => "indexes count up from 0",
            _ => "a key needs an object",
        };
        let message = format_args!("`{step}` is not an index of the array: {why}");
        self.error(Error::new(ErrorKind::WrongType).with_message(message))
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
    pub(crate) fn error(self, error: Error) -> Error {
        match self.to_pointer() {
            Some(path) => self.place(error).with_pointer(path),
            None => self.place(error),
        }
    }

    /// Gives `error` the offset of this value.
    fn place(self, error: Error) -> Error {
        match self.span() {
            Some(span) => error.at_value(span.start),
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
    f32: |value| value.as_f32().ok_or_else(|| value.is_not_number("a number that fits a 32-bit float"));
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

    /// The nearest `f32` to a number. `None` if the number is too large for one.
    #[inline]
    pub(crate) fn as_f32(self) -> Option<f32> {
        let wide = self.as_f64()?;
        let mut narrow = wide as f32;
        // Rounding twice goes wrong only where the first lands on a midpoint of the second.
        if wide.to_bits() & 0x0FFF_FFFF == 0 && f64::from(narrow) != wide {
            let number = self.store.number(self.resolved().node)?;
            narrow = number.spell(&mut Spelling::new()).parse().unwrap_or(narrow);
        }
        (narrow.is_finite() || !wide.is_finite()).then_some(narrow)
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

impl<'v, T: sealed::FromValue<'v>> sealed::FromValue<'v> for Vec<T> {
    fn from_value(value: Value<'v>) -> Result<Self> {
        let (elements, mut items) = (Elements::from_value(value)?, Self::new());
        items.try_reserve_exact(elements.len()).map_err(ErrorKind::from)?;
        for element in elements {
            items.push(T::from_value(element)?);
        }
        Ok(items)
    }
}
