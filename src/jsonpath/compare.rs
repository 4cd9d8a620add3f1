//! The values of a filter's expressions, and how they compare.

use core::cmp::Ordering;

use super::syntax::Comparison;
use super::work::{Halt, Work};
use crate::tree::number::{Decimal, Number, Spelling};
use crate::tree::{Kind, Value};

/// A value from the document, the query or a function.
#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Nothing,
    Null,
    Bool(bool),
    /// With the nearest float, if there is one.
    Number(Number<'a>, Option<f64>),
    String(&'a str),
    Container(Value<'a>),
}

impl<'a> Item<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(value: Option<Value<'a>>, work: &mut Work) -> Result<Self, Halt> {
        let Some(value) = value.map(Value::resolved) else { return Ok(Self::Nothing) };
        Ok(match value.kind() {
            Kind::String => value.as_str().map_or(Self::Nothing, Self::String),
            Kind::Number => {
                let Some(number) = value.store.number(value.node) else { return Ok(Self::Nothing) };
                work.spend(reading(number))?;
                Self::Number(number, value.as_f64())
            }
            Kind::Null => Self::Null,
            Kind::Bool => Self::Bool(value.as_bool() == Some(true)),
            Kind::Array | Kind::Object => Self::Container(value),
        })
    }

    pub(super) fn count(count: usize) -> Self {
        Self::Number(Number::U64(count as u64), Some(count as f64))
    }
}

/// The steps that it takes to work out a number's value.
#[inline]
fn reading(number: Number<'_>) -> u64 {
    if let Number::Text(text) = number { text.len() as u64 / 2 } else { 0 }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn compare(
    left: &Item<'_>,
    comparison: Comparison,
    right: &Item<'_>,
    work: &mut Work,
) -> Result<bool, Halt> {
    use Comparison::*;
    let equal_if = |same: bool| same.then_some(Ordering::Equal);
    // Only numbers and strings have an order. Other values are equal, or they are unrelated.
    let order = match (*left, *right) {
        // Rounding keeps order, so floats that differ settle it.
        (Item::Number(_, Some(a)), Item::Number(_, Some(b))) if a != b && !a.is_nan() => {
            a.partial_cmp(&b)
        }
        (Item::Number(a, _), Item::Number(b, _)) => exact_order(a, b, work)?,
        (Item::String(a), Item::String(b)) => {
            work.read(a.len().min(b.len()))?;
            if matches!(comparison, Equal | NotEqual) { equal_if(a == b) } else { Some(a.cmp(b)) }
        }
        (Item::Container(a), Item::Container(b)) if !matches!(comparison, Less | Greater) => {
            equal_if(same_containers(a, b, work)?)
        }
        (Item::Bool(a), Item::Bool(b)) => equal_if(a == b),
        (Item::Nothing, Item::Nothing) | (Item::Null, Item::Null) => equal_if(true),
        _ => None,
    };
    Ok(match comparison {
        Equal => order == Some(Ordering::Equal),
        NotEqual => order != Some(Ordering::Equal),
        Less => order == Some(Ordering::Less),
        LessOrEqual => order.is_some_and(Ordering::is_le),
        Greater => order == Some(Ordering::Greater),
        GreaterOrEqual => order.is_some_and(Ordering::is_ge),
    })
}

/// NaN equals itself, as with `==` on values, and has no other relation.
fn exact_order(a: Number<'_>, b: Number<'_>, work: &mut Work) -> Result<Option<Ordering>, Halt> {
    work.spend(reading(a) + reading(b))?;
    let mut space = (Spelling::new(), Spelling::new());
    let texts = (a.spell(&mut space.0), b.spell(&mut space.1));
    Ok(if texts.0 == texts.1 {
        Some(Ordering::Equal)
    } else if a.is_finite() && b.is_finite() {
        Some(Decimal::new(texts.0).compare(&Decimal::new(texts.1)))
    } else {
        let beyond = |number| if let Number::F64(float) = number { float } else { 0.0 };
        beyond(a).partial_cmp(&beyond(b))
    })
}

fn same_containers(a: Value<'_>, b: Value<'_>, work: &mut Work) -> Result<bool, Halt> {
    let mut steps = 0;
    let same = a.eq_counting(b, &mut steps).map_err(|_| Halt::Memory)?;
    work.spend(steps).map(|()| same)
}
