//! Sets the value at a JSON Pointer, and makes the parents that are missing.

use super::{IntoValue, Make, Transaction, ValueMut};
use crate::error::Result;
use crate::tree::node::form;
use crate::tree::pointer::{self, Token};
use crate::tree::{Document, Kind};

impl<'a> Document<'a> {
    /// Sets the value at a JSON Pointer, and returns it. Parents that are missing or `null` become
    /// objects. See [`ValueMut::set_pointer`] for the rules.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"tags": ["a"]}"#)?;
    /// doc.set_pointer("/server/tls/port", 443)?;
    /// doc.set_pointer("/tags/-", "b")?;
    /// assert_eq!(doc.to_string(), r#"{"tags":["a","b"],"server":{"tls":{"port":443}}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`ValueMut::set_pointer`].
    pub fn set_pointer(
        &mut self,
        pointer: &str,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        let slot = self.root_mut().set_pointer(pointer, value)?.slot;
        Ok(ValueMut::new(self, slot))
    }
}

impl<'a> ValueMut<'_, 'a> {
    /// Sets the value at a JSON Pointer that starts from this one, and returns it.
    ///
    /// - A value that is there is [replaced](Self::set). Of members with one key, that is the first.
    /// - A key that an object lacks is appended. So is the step `-` in an array, or its length.
    /// - A parent that is missing or `null` becomes an object, even if the next step is a number.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"user": {"home": null}}"#)?;
    /// doc.pointer_mut("/user")?.set_pointer("/home/city", "Oslo")?;
    /// assert_eq!(doc.to_string(), r#"{"user":{"home":{"city":"Oslo"}}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pointer is malformed, leads through a string, number or boolean, or has a step in an array
    /// that is none of the above. No parent is made then.
    pub fn set_pointer(
        &mut self,
        pointer: &str,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        let mut steps = pointer::tokens(pointer).ok_or_else(|| pointer::malformed(pointer))?;
        let mut found = self.as_value();
        let missing = steps.find(|&step| found.follow(step).map(|child| found = child).is_none());
        let (kind, len, slot) = (found.kind(), found.len(), found.slot());
        let mut leaf = slot;
        let mut place = self.handle(slot);
        match (missing, kind) {
            (None, _) => {
                place.set(value)?;
                leaf = place.slot;
                if slot == self.slot {
                    self.slot = leaf;
                }
            }
            (Some(step), Kind::Null) => {
                let steps = core::iter::once(step).chain(steps);
                place.set(Nested { steps, value, leaf: &mut leaf })?;
            }
            (Some(step), Kind::Object) => {
                place.push_member(step.key()?, Nested { steps, value, leaf: &mut leaf })?;
            }
            (Some(step), Kind::Array) if step.0 == "-" || step.position() == Some(len) => {
                place.push(Nested { steps, value, leaf: &mut leaf })?;
            }
            (Some(step), _) => return Err(place.as_value().lacks_token(step)),
        }
        Ok(self.handle(leaf))
    }
}

/// A value inside one new object for each step.
struct Nested<'l, S, V> {
    steps: S,
    value: V,
    /// Is given the slot of the value itself.
    leaf: &'l mut u32,
}

impl<'a, 'p, S: Iterator<Item = Token<'p>>, V: Make<'a>> Make<'a> for Nested<'_, S, V> {
    fn make(self, edit: &mut Transaction<'_, 'a>) -> Result<u32> {
        let value = self.value.make(edit)?;
        *self.leaf = value;
        // The outermost object, and the innermost so far with the key that is to go into it.
        let (mut outermost, mut open) = (value, None);
        for step in self.steps {
            let object = edit.container(form::OBJECT)?;
            match open {
                Some((parent, key)) => edit.fill(parent, Some(key), object),
                None => outermost = object,
            }
            open = Some((object, edit.text(form::MADE_STRING, &step.key()?)?));
        }
        if let Some((parent, key)) = open {
            edit.fill(parent, Some(key), value);
        }
        Ok(outermost)
    }
}
