//! The verbs that add to an array or an object.

use super::into_value::sealed::Texts;
use super::replace::replace;
use super::{IntoKey, IntoValue, Make, Transaction, ValueMut};
use crate::error::Result;
use crate::tree::node::form;
use crate::tree::{Index, Kind, Step, Value};

impl<'a> ValueMut<'_, 'a> {
    /// Makes a value, and a key if there is one, and puts them before `before` or at the end.
    #[inline(always)]
    fn add<K: Make<'a>, V: Make<'a>>(
        &mut self,
        kind: Kind,
        before: Option<u32>,
        key: Option<K>,
        value: V,
    ) -> Result<ValueMut<'_, 'a>> {
        let form = if kind == Kind::Array { form::ARRAY } else { form::OBJECT };
        if K::APPENDS && V::APPENDS && before.is_none() && self.ends_the_table(form) {
            let slot = self.append(key, value)?;
            return Ok(ValueMut::new(self.document, slot));
        }
        let slot = self.add_linked(kind, before, key, value)?;
        Ok(ValueMut::new(self.document, slot))
    }

    /// [`add`](Self::add), for any place and any value. Returns the slot of the value.
    #[inline(always)]
    pub(super) fn add_linked<K: Make<'a>, V: Make<'a>>(
        &mut self,
        kind: Kind,
        before: Option<u32>,
        key: Option<K>,
        value: V,
    ) -> Result<u32> {
        let (store, container) = self.container(kind)?;
        if K::IS_SCALAR && V::IS_SCALAR && before.is_none() {
            let before = store.checkpoint();
            let parts = store.reserve_slots(2).and_then(|()| {
                let value = value.parts(Texts(store))?;
                Ok((key.map(|key| key.parts(Texts(store))).transpose()?, value))
            });
            let (key, value) = parts.inspect_err(|_| store.return_to(before))?;
            return Ok(store.append(container, key, value));
        }
        let (key, value) = Transaction::run(store, container, |edit| {
            Ok((key.map(|key| key.make(edit)).transpose()?, value.make(edit)?))
        })?;
        let place = match before {
            Some(before) => store.place_of(before),
            None => store.end_of(store.head_of(store.node(container)), key),
        };
        store.splice_in(place, value);
        store.mark_changed(Some(container));
        Ok(value)
    }

    /// Appends to an array, and returns the new element.
    ///
    /// # Errors
    /// [`WrongType`](crate::ErrorKind::WrongType) if this is not an array.
    #[inline]
    pub fn push(&mut self, value: impl IntoValue<'a>) -> Result<ValueMut<'_, 'a>> {
        self.add(Kind::Array, None, None::<()>, value)
    }

    /// Appends to an object without looking for the key, as `cJSON_AddItemToObject` does, and returns
    /// the new value. If the key may be there already, use [`insert`](Self::insert).
    ///
    /// # Errors
    /// [`WrongType`](crate::ErrorKind::WrongType) if this is not an object.
    #[inline]
    pub fn push_member(
        &mut self,
        key: impl IntoKey<'a>,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        self.add(Kind::Object, None, Some(key), value)
    }

    /// Puts a value at a position or a key, and returns the new value.
    ///
    /// With a position, the value goes into an array before that element, or at the end. With a key,
    /// it [replaces](Self::set) the value of the first member that has the key, or is appended.
    /// Later members with that key stay as they are: see [`replace_all`](Self::replace_all).
    ///
    /// # Errors
    /// [`WrongType`](crate::ErrorKind::WrongType), or [`NotFound`](crate::ErrorKind::NotFound) for a position past
    /// the end.
    #[inline]
    pub fn insert(
        &mut self,
        index: impl Index,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        let (this, step) = (self.as_value(), index.step());
        match (step, this.child(step).map(Value::slot)) {
            (Step::Key(key), None) => self.push_member(key, value),
            (Step::Key(_), Some(slot)) => {
                let mut member = self.handle(slot);
                member.set(value).map(|()| member)
            }
            (Step::Position(position), _) if position > this.len() => Err(this.lacks(step)),
            (Step::Position(_), before) => self.add(Kind::Array, before, None::<()>, value),
        }
    }

    /// The first member that has a key. If there is none, `value` is appended under that key first.
    ///
    /// ```
    /// use bumpjson::build::EmptyArray;
    ///
    /// let mut doc = bumpjson::parse("{}")?;
    /// for tag in ["a", "b"] {
    ///     doc.root_mut().get_or_insert("tags", EmptyArray)?.push(tag)?;
    /// }
    /// assert_eq!(doc.to_string(), r#"{"tags":["a","b"]}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](crate::ErrorKind::WrongType) if this is not an object.
    #[doc(alias = "entry", alias = "or_insert")]
    #[inline]
    pub fn get_or_insert(
        &mut self,
        key: impl IntoKey<'a>,
        value: impl IntoValue<'a>,
    ) -> Result<ValueMut<'_, 'a>> {
        match self.as_value().get(key.text()).map(Value::slot) {
            Some(slot) => Ok(self.handle(slot)),
            None => self.push_member(key, value),
        }
    }

    /// [Pushes](Self::push) each item to an array, or [inserts](Self::insert) each `(key, value)` pair
    /// into an object. If one fails, none is added.
    ///
    /// ```
    /// let defaults = bumpjson::parse(r#"{"port": 80, "hosts": ["a"]}"#)?;
    /// let mut doc = bumpjson::parse(r#"{"port": 0}"#)?;
    /// doc.root_mut().extend(defaults.root().members())?;
    /// doc.pointer_mut("/hosts")?.extend(["b", "c"])?;
    /// assert_eq!(doc.to_string(), r#"{"port":80,"hosts":["a","b","c"]}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`WrongType`](crate::ErrorKind::WrongType) if this is not a container, or if it is an object and
    /// an item is not a pair whose first part is a string.
    pub fn extend(&mut self, items: impl IntoIterator<Item: IntoValue<'a>>) -> Result<()> {
        let kind = self.container_kind()?;
        let (store, container) = self.container(kind)?;
        let head = store.head_of(store.node(container));
        Transaction::run(store, container, |edit| {
            items.into_iter().try_for_each(|item| {
                if kind == Kind::Array {
                    let element = item.make(edit)?;
                    return edit.attach(edit.store.end_of(head, None), element);
                }
                let mut old = None;
                let member = item.make_member(edit, |edit, key| {
                    let key = edit.store.string(edit.store.node(key));
                    old = Value::new(edit.store, container).get(key).map(Value::slot);
                    edit.destination = old.unwrap_or(container);
                })?;
                match (member, old) {
                    (Some((_, value)), Some(old)) => replace(edit, old, value).map(drop),
                    (Some((key, value)), None) => {
                        edit.attach(edit.store.end_of(head, Some(key)), value)
                    }
                    (None, _) => Err(Value::new(edit.store, container)
                        .wrong_type("an object is extended by pairs of a string and a value")),
                }
            })
        })
    }
}
