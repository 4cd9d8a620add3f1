//! Comparison: the order of keys, and equality as JSON values.

use alloc::vec::{self, Vec};
use core::cmp::Ordering;

use smallvec::SmallVec;

use super::node::Node;
use super::{Elements, Kind, Members, Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

/// The children of two containers that are still to be compared.
enum Pairs<'a, 'b> {
    Elements(Elements<'a>, Elements<'b>),
    /// While their keys come in the same order, which is the usual case.
    Members(Members<'a>, Members<'b>),
    Sorted(Sorted<'a>, Sorted<'b>),
}

/// Members, each with its place before the sort.
type Sorted<'v> = vec::IntoIter<(&'v str, Value<'v>, u32)>;

/// How keys are ordered, and so which of them are the same.
fn key_order(a: &str, b: &str, ignore_case: bool) -> Ordering {
    if ignore_case {
        a.bytes()
            .map(|byte| byte.to_ascii_lowercase())
            .cmp(b.bytes().map(|b| b.to_ascii_lowercase()))
    } else {
        a.cmp(b)
    }
}

impl Store {
    /// Appends the slots of the keys of `object`, in the order of their text. Equal keys keep the
    /// order that they have.
    pub(crate) fn sort_keys_into(
        &self,
        object: &Node,
        ignore_case: bool,
        slots: &mut Vec<u32>,
    ) -> Result<(), ErrorKind> {
        // A stable sort would allocate, and could not report a failure. The rank stands in for it.
        let mut keys = SmallVec::<[(&str, u32, u32); 32]>::new();
        keys.try_reserve_exact(object.count() as usize).map_err(|_| ErrorKind::OutOfMemory)?;
        slots.try_reserve(object.count() as usize)?;
        let ranked = self.children(object).zip(0..);
        keys.extend(ranked.map(|(slot, rank)| (self.string(self.node(slot)), rank, slot)));
        keys.sort_unstable_by(|a, b| key_order(a.0, b.0, ignore_case).then(a.1.cmp(&b.1)));
        slots.extend(keys.iter().map(|key| key.2));
        Ok(())
    }
}

/// The sort is stable, so members with the same key are paired in their order.
fn sorted<'v>(
    first: (&'v str, Value<'v>),
    rest: &mut Members<'v>,
    ignore_case: bool,
) -> Result<Sorted<'v>, ErrorKind> {
    let mut members = Vec::new();
    members.try_reserve_exact(1 + rest.len())?;
    let ranked = core::iter::once(first).chain(rest).zip(0..);
    members.extend(ranked.map(|((key, value), rank)| (key, value, rank)));
    members.sort_unstable_by(|a, b| key_order(a.0, b.0, ignore_case).then(a.2.cmp(&b.2)));
    Ok(members.into_iter())
}

fn equal<'a, 'b>(mut a: Value<'a>, mut b: Value<'b>, ignore_case: bool) -> Result<bool, ErrorKind> {
    let same_key = |a: &str, b: &str| a == b || (ignore_case && a.eq_ignore_ascii_case(b));
    let mut open = SmallVec::<[Pairs<'a, 'b>; 16]>::new();
    loop {
        (a, b) = (a.resolved(), b.resolved());
        if a.kind() != b.kind() || a.len() != b.len() {
            return Ok(false);
        }
        open.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
        match a.kind() {
            _ if core::ptr::eq(a.node, b.node) => {}
            Kind::Array => open.push(Pairs::Elements(a.elements(), b.elements())),
            Kind::Object => open.push(Pairs::Members(a.members(), b.members())),
            Kind::Bool if a.as_bool() != b.as_bool() => return Ok(false),
            Kind::String if a.as_str() != b.as_str() => return Ok(false),
            Kind::Number if a.store.number(a.node) != b.store.number(b.node) => return Ok(false),
            _ => {}
        }
        (a, b) = loop {
            let Some(pairs) = open.last_mut() else { return Ok(true) };
            let next = match pairs {
                Pairs::Elements(left, right) => left.next().zip(right.next()),
                Pairs::Members(left, right) => match left.next().zip(right.next()) {
                    Some((x, y)) if !same_key(x.0, y.0) => {
                        let rest = (sorted(x, left, ignore_case)?, sorted(y, right, ignore_case)?);
                        *pairs = Pairs::Sorted(rest.0, rest.1);
                        continue;
                    }
                    next => next.map(|(x, y)| (x.1, y.1)),
                },
                Pairs::Sorted(left, right) => match left.next().zip(right.next()) {
                    Some((x, y)) if !same_key(x.0, y.0) => return Ok(false),
                    next => next.map(|(x, y)| (x.1, y.1)),
                },
            };
            match next {
                Some(pair) => break pair,
                None => open.pop(),
            };
        };
    }
}

impl Value<'_> {
    /// Like `==`, ignoring ASCII case in keys. Strings that are values must still match exactly.
    pub fn eq_ignore_case(self, other: Value<'_>) -> bool {
        equal(self, other, true).unwrap_or_else(|_| abort_for_memory())
    }

    /// `==`, for callers that can report a failed allocation.
    pub(crate) fn try_eq(self, other: Value<'_>) -> Result<bool, ErrorKind> {
        equal(self, other, false)
    }
}

impl<'b> PartialEq<Value<'b>> for Value<'_> {
    fn eq(&self, other: &Value<'b>) -> bool {
        self.try_eq(*other).unwrap_or_else(|_| abort_for_memory())
    }
}

impl Eq for Value<'_> {}
