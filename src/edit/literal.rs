//! The `json!` macro, and what it expands to. Nothing else here is public API.

use super::{IntoKey, IntoValue, Make, ValueMut};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{Document, Kind, Store};

/// Builds a [`Document`] from JSON syntax, and returns a `Result<Document>`.
///
/// A value is `null`, an array, an object, or any expression that is an [`IntoValue`]. A key is a
/// string literal, a variable, or an expression in parentheses. Expressions are taken by value, so
/// write `&name` to keep using `name`. Wrap a serde type of your own in `build::Serialized`.
///
/// ```
/// use bumpjson::json;
///
/// let (name, scores) = ("Ada", vec![98, 87]);
/// let doc = json!({"name": name, "scores": &scores, "best": scores[0], "next": null})?;
/// assert_eq!(doc.to_string(), r#"{"name":"Ada","scores":[98,87],"best":98,"next":null}"#);
/// assert!(json!([f64::NAN]).is_err());
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[macro_export]
macro_rules! json {
    (null) => { $crate::Document::new(()) };
    ([$($json:tt)*]) => { $crate::__json!(@root EmptyArray elements $($json)*) };
    ({$($json:tt)*}) => { $crate::__json!(@root EmptyObject members $($json)*) };
    ($value:expr) => {{
        // The temporaries of the expression end here, as they do inside an array or object.
        let document = $crate::Document::new($value);
        document
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __json {
    (@root $empty:ident $children:ident $($json:tt)*) => {{
        let room = const { $crate::__private::Room::for_source(::core::stringify!($($json)*)) };
        let mut literal = $crate::__private::Literal::new(room, $crate::build::$empty);
        $crate::__json!(literal @$children $($json)*);
        let document = literal.finish();
        document
    }};
    // When every value is one token tree, there is no need to recurse for each.
    ($to:ident @elements $($value:tt),* $(,)?) => { $($crate::__json!($to element() $value);)* };
    ($to:ident @elements $value:tt, $($rest:tt)*) => {
        $crate::__json!($to element() $value);
        $crate::__json!($to @elements $($rest)*);
    };
    ($to:ident @elements $value:expr $(, $($rest:tt)*)?) => {
        $to.element($value);
        $crate::__json!($to @elements $($($rest)*)?);
    };
    ($to:ident @members $($key:tt : $value:tt),* $(,)?) => {
        $($crate::__json!($to member($key) $value);)*
    };
    ($to:ident @members $key:tt : $value:tt, $($rest:tt)*) => {
        $crate::__json!($to member($key) $value);
        $crate::__json!($to @members $($rest)*);
    };
    ($to:ident @members $key:tt : $value:expr $(, $($rest:tt)*)?) => {
        $crate::__json!($to member($key) $value);
        $crate::__json!($to @members $($($rest)*)?);
    };
    ($to:ident $put:ident($($key:expr)?) null) => { $to.$put($($key,)? ()) };
    ($to:ident $put:ident($($key:expr)?) [$($elements:tt)*]) => {
        $to.$put($($key,)? $crate::build::EmptyArray);
        $to.enter();
        $crate::__json!($to @elements $($elements)*);
        $to.leave();
    };
    ($to:ident $put:ident($($key:expr)?) {$($members:tt)*}) => {
        $to.$put($($key,)? $crate::build::EmptyObject);
        $to.enter();
        $crate::__json!($to @members $($members)*);
        $to.leave();
    };
    ($to:ident $put:ident($($key:expr)?) $value:expr) => { $to.$put($($key,)? $value) };
}

/// What a literal is likely to need, so that its tables are allocated once.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    slots: usize,
    text: usize,
}

impl Room {
    /// Guesses from the macro's own input, at compile time.
    pub const fn for_source(source: &str) -> Self {
        // The compiler refuses a constant that takes too long. Past this, the tables grow as they fill.
        const MOST_READ: usize = 4096;
        let (source, mut at) = (source.as_bytes(), 0);
        let (mut slots, mut has_text) = (5, false);
        while at < source.len() && at < MOST_READ {
            match source[at] {
                b',' => slots += 1,
                b':' => (slots, has_text) = (slots + 1, true),
                b'[' | b'{' => slots += 2,
                _ => {}
            }
            at += 1;
        }
        Self { slots, text: if has_text { at } else { 0 } }
    }
}

/// A document that is being written from the top down. It keeps the first error. Its methods are hidden
/// but safe, so calls in an order that the macro never makes are an error too.
#[derive(Debug)]
pub struct Literal<'a> {
    /// `None` after an error. A `Result` of both would be copied through memory at each move.
    document: Option<Document<'a>>,
    error: Option<Error>,
    container: u32,
    /// The value that was last put in the container.
    last: Option<u32>,
}

#[allow(missing_docs, clippy::missing_errors_doc, reason = "only the macro calls these")]
impl<'a> Literal<'a> {
    #[inline(always)]
    pub fn new(room: Room, root: impl IntoValue<'a>) -> Self {
        let (document, error) = match Document::sized(room.slots, room.text, root) {
            Ok(document) if is_new(document.store(), 0) => (Some(document), None),
            Ok(_) => (None, Some(ErrorKind::OutOfOrder.into())),
            Err(error) => (None, Some(error)),
        };
        Self { document, error, container: 0, last: None }
    }

    #[inline]
    pub fn element(&mut self, value: impl IntoValue<'a>) {
        self.put(Kind::Array, None::<()>, value);
    }

    #[inline]
    pub fn member(&mut self, key: impl IntoKey<'a>, value: impl IntoValue<'a>) {
        self.put(Kind::Object, Some(key), value);
    }

    #[inline(always)]
    fn put<K: Make<'a>, V: Make<'a>>(&mut self, kind: Kind, key: Option<K>, value: V) {
        let Some(document) = &mut self.document else { return };
        let mut container = ValueMut { document, slot: self.container, last: self.last };
        // The container is the newest that is still open, and nothing has been looked up in it.
        let store = container.document.store();
        let fits = store.node(self.container).is_object() == (kind == Kind::Object);
        if K::APPENDS && V::APPENDS && !store.has_links() && fits {
            match container.append(key, value) {
                Ok(slot) => self.last = Some(slot),
                Err(kind) => self.fail(kind.into()),
            }
        } else {
            self.put_linked(kind, key, value);
        }
    }

    #[inline(never)]
    fn put_linked<K: Make<'a>, V: Make<'a>>(&mut self, kind: Kind, key: Option<K>, value: V) {
        let Some(document) = &mut self.document else { return };
        match ValueMut::new(document, self.container).add_linked(kind, None, key, value) {
            Ok(slot) => self.last = Some(slot),
            Err(error) => self.fail(error),
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, error: Error) {
        (self.document, self.error) = (None, Some(error));
    }

    /// Goes into the empty container that was last put. Until it has a sibling, its `next` is free to
    /// hold the container around it.
    #[inline(always)]
    pub fn enter(&mut self) {
        let Some(document) = &mut self.document else { return };
        let store = document.store_mut();
        match self.last.take().filter(|&slot| is_new(store, slot)) {
            Some(slot) => store.node_mut(slot).next = core::mem::replace(&mut self.container, slot),
            None => self.fail(ErrorKind::OutOfOrder.into()),
        }
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        let Some(document) = &self.document else { return };
        let (store, slot) = (document.store(), self.container);
        let outer = match store.has_links() {
            true => store.parent(slot),
            false => (slot != store.root).then(|| store.node(slot).next),
        };
        match outer {
            Some(outer) => (self.container, self.last) = (outer, Some(slot)),
            None => self.fail(ErrorKind::OutOfOrder.into()),
        }
    }

    /// By value, the whole literal would be copied first.
    #[inline(always)]
    pub fn finish(&mut self) -> Result<Document<'a>> {
        match self.document.take() {
            Some(document) => Ok(document),
            None => Err(self.error.take().unwrap_or_else(|| ErrorKind::EmptyInput.into())),
        }
    }
}

/// Whether `slot` is an empty container that nothing was written after.
#[inline(always)]
fn is_new(store: &Store, slot: u32) -> bool {
    let node = store.node(slot);
    node.is_container() && node.count() == 0 && slot as usize + 2 == store.nodes.len()
}
