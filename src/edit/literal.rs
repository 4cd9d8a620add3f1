//! The `json!` macro, and what it expands to. Nothing else here is public API.

use super::{IntoKey, IntoValue, ValueMut};
use crate::error::{ErrorKind, Result};
use crate::tree::Document;

/// Builds a [`Document`] from JSON syntax, and returns a `Result<Document>`.
///
/// A value is `null`, an array, an object, or any expression that is an [`IntoValue`]. A key is a
/// string literal, a variable, or an expression in parentheses. Expressions are taken by value, so
/// write `&name` to keep using `name`.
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
    ($($json:tt)+) => {{
        let mut literal = $crate::__private::Literal::default();
        $crate::__json!(literal root() $($json)+);
        literal.finish()
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __json {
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

/// A document that is being written from the top down. It keeps the first error.
#[derive(Debug)]
pub struct Literal<'a> {
    document: Result<Document<'a>>,
    container: u32,
    /// The value that was last put.
    last: u32,
}

impl Default for Literal<'_> {
    fn default() -> Self {
        Self { document: Err(ErrorKind::EmptyInput.into()), container: 0, last: 0 }
    }
}

#[allow(missing_docs, clippy::missing_errors_doc, reason = "only the macro calls these")]
impl<'a> Literal<'a> {
    pub fn root(&mut self, value: impl IntoValue<'a>) {
        self.document = Document::new(value);
        self.last = self.document.as_ref().map_or(0, |document| document.store().root);
        self.container = self.last;
    }

    pub fn element(&mut self, value: impl IntoValue<'a>) {
        self.put(|array| Ok(array.push(value)?.slot));
    }

    pub fn member(&mut self, key: impl IntoKey<'a>, value: impl IntoValue<'a>) {
        self.put(|object| Ok(object.push_member(key, value)?.slot));
    }

    fn put(&mut self, add: impl FnOnce(&mut ValueMut<'_, 'a>) -> Result<u32>) {
        let Ok(document) = &mut self.document else { return };
        match add(&mut ValueMut { document, slot: self.container }) {
            Ok(slot) => self.last = slot,
            Err(error) => self.document = Err(error),
        }
    }

    pub fn enter(&mut self) {
        self.container = self.last;
    }

    pub fn leave(&mut self) {
        if let Ok(document) = &self.document {
            self.container = document.store().parent(self.container).unwrap_or(self.container);
        }
    }

    pub fn finish(self) -> Result<Document<'a>> {
        self.document
    }
}
