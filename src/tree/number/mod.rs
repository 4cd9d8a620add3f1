//! Numbers keep their text, and are converted when they are read.

mod decimal;
mod digits;
mod quick;
mod scale;

pub(crate) use decimal::Decimal;
#[cfg(feature = "serde")]
pub(super) use quick::short_unsigned;
pub(super) use quick::{short_float, short_integer, small_integer};

use super::Store;
use super::node::{Node, form};

/// A number as it is stored.
#[derive(Clone, Copy)]
pub(crate) enum Number<'t> {
    /// Valid JSON.
    Text(&'t str),
    I64(i64),
    U64(u64),
    /// May be NaN or infinite, if the parser was told to accept those.
    F64(f64),
}

/// Space to spell a number that is not stored as text.
pub(crate) struct Spelling(itoa::Buffer, zmij::Buffer);

impl Spelling {
    #[inline]
    pub(crate) fn new() -> Self {
        Self(itoa::Buffer::new(), zmij::Buffer::new())
    }
}

impl Store {
    #[inline]
    pub(crate) fn number(&self, node: &Node) -> Option<Number<'_>> {
        Some(match node.form() {
            form::NUMBER | form::SCIENTIFIC | form::MADE_NUMBER => {
                Number::Text(self.ranged_text(node))
            }
            form::I64 => Number::I64(node.payload as i64),
            form::U64 => Number::U64(node.payload),
            form::F64 => Number::F64(f64::from_bits(node.payload)),
            form::NON_FINITE => Number::F64(match self.ranged_text(node) {
                "Infinity" => f64::INFINITY,
                "-Infinity" => f64::NEG_INFINITY,
                _ => f64::NAN,
            }),
            _ => return None,
        })
    }

    /// Any number as a float: what `short_float` leaves.
    #[inline(never)]
    pub(super) fn float(&self, node: &Node) -> Option<f64> {
        if node.form() == form::NUMBER
            && let Some(input) = self.input().get(..node.range().end)
            && let float @ Some(_) = quick::long_float(input, node)
        {
            return float;
        }
        self.other_float(node)
    }

    #[inline(never)]
    fn other_float(&self, node: &Node) -> Option<f64> {
        let quick = match node.form() {
            form::NUMBER => quick::early_float(self.input_through(node), node),
            form::SCIENTIFIC => quick::scientific(self.input_through(node), node),
            _ => None,
        };
        quick.or_else(|| self.any_float(node))
    }

    #[inline(never)]
    fn any_float(&self, node: &Node) -> Option<f64> {
        self.number(self.node(self.resolve(self.slot_of(node))))?.to_f64()
    }

    /// Any number as an integer: what `short_integer` leaves.
    #[inline(never)]
    pub(super) fn integer(&self, node: &Node) -> Option<i128> {
        if node.is_integer_text()
            && let input = self.input_through(node)
            && let Some(integer) =
                quick::early_integer(input, node).or_else(|| quick::long_integer(input, node))
        {
            return Some(integer);
        }
        self.number(node)?.to_i128()
    }
}

impl<'t> Number<'t> {
    /// Correctly rounded. `None` if the text is beyond the range of a float.
    pub(crate) fn to_f64(self) -> Option<f64> {
        match self {
            Self::Text(text) => decimal::to_f64(text).filter(|float| float.is_finite()),
            Self::I64(integer) => Some(integer as f64),
            Self::U64(integer) => Some(integer as f64),
            Self::F64(float) => Some(float),
        }
    }

    /// The value, if it is written as an integer and fits.
    pub(crate) fn to_i128(self) -> Option<i128> {
        match self {
            Self::Text(text) => text.parse().ok(),
            Self::I64(integer) => Some(integer.into()),
            Self::U64(integer) => Some(integer.into()),
            Self::F64(_) => None,
        }
    }

    /// The same number, if it borrows nothing.
    #[cfg(feature = "serde")]
    pub(crate) fn without_text(self) -> Option<Number<'static>> {
        match self {
            Self::Text(_) => None,
            Self::I64(integer) => Some(Number::I64(integer)),
            Self::U64(integer) => Some(Number::U64(integer)),
            Self::F64(float) => Some(Number::F64(float)),
        }
    }

    pub(crate) fn is_finite(self) -> bool {
        !matches!(self, Self::F64(float) if !float.is_finite())
    }

    /// The text that it prints as. A float takes the shortest that reads back the same.
    #[inline]
    pub(crate) fn spell<'s>(self, space: &'s mut Spelling) -> &'s str
    where
        't: 's,
    {
        match self {
            Self::Text(text) => text,
            Self::I64(integer) => space.0.format(integer),
            Self::U64(integer) => space.0.format(integer),
            Self::F64(float) if float.is_finite() => space.1.format_finite(float),
            Self::F64(float) if float.is_nan() => "NaN",
            Self::F64(float) if float > 0.0 => "Infinity",
            Self::F64(_) => "-Infinity",
        }
    }
}

/// By the exact value of the text that each prints as. NaN equals itself.
impl PartialEq for Number<'_> {
    fn eq(&self, other: &Self) -> bool {
        let mut space = (Spelling::new(), Spelling::new());
        let (a, b) = (self.spell(&mut space.0), other.spell(&mut space.1));
        a == b || (self.is_finite() && other.is_finite() && Decimal::new(a) == Decimal::new(b))
    }
}
