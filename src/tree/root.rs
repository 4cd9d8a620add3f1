//! Reading straight from a document: each method is that of its root.

use super::{Document, FromValue, Index, Keys, Value};
use crate::error::Result;

/// The root.
impl<'v> From<&'v Document<'_>> for Value<'v> {
    #[inline]
    fn from(document: &'v Document<'_>) -> Self {
        document.root()
    }
}

impl Document<'_> {
    /// An element or member of the root. See [`Value::get`].
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"id": 7}"#)?;
    /// assert_eq!(doc.get("id").and_then(|id| id.as_u64()), Some(7));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline(always)]
    pub fn get(&self, index: impl Index) -> Option<Value<'_>> {
        self.root().get(index)
    }

    /// Whether the root is an object that has this key. See [`Value::contains_key`].
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"id": null}"#)?;
    /// assert!(doc.contains_key("id") && !doc.contains_key("name"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn contains_key(&self, key: &str) -> bool {
        self.root().contains_key(key)
    }

    /// The keys of the root, in order. See [`Value::keys`].
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"b": 1, "a": 2}"#)?;
    /// assert!(doc.keys().eq(["b", "a"]));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn keys(&self) -> Keys<'_> {
        self.root().keys()
    }

    /// The value at a JSON Pointer. See [`Value::pointer`].
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"tags": ["a", "b"]}"#)?;
    /// assert_eq!(doc.pointer("/tags/1").and_then(|tag| tag.as_str()), Some("b"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn pointer(&self, pointer: &str) -> Option<Value<'_>> {
        self.root().pointer(pointer)
    }

    /// The value at a JSON Pointer as a `T`, or an error that has its path. See [`Value::require`].
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"user": {"name": "Ada"}}"#)?;
    /// assert_eq!(doc.require::<&str>("/user/name")?, "Ada");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Value::require`].
    #[inline]
    pub fn require<'v, T: FromValue<'v>>(&'v self, pointer: &str) -> Result<T> {
        self.root().require(pointer)
    }
}
