//! Lookups that give `null` for what is missing, so that they chain.

use super::{Document, Index, Store, Value};

impl Value<'_> {
    /// Like [`get`](Self::get), but gives `null` if there is no such element or member, as `value[index]`
    /// does in serde_json. So a chain of them tolerates a missing step.
    ///
    /// That `null` is in no document: it has no span and no pointer, and no edit takes its id. For an
    /// error that names the missing step, use [`require`](Self::require).
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"tags": ["a"]}"#)?;
    /// assert!(doc.at("tags").at(0) == "a");
    /// assert_eq!(doc.at("user").at("name").as_str(), None);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline(always)]
    #[must_use]
    pub fn at(self, index: impl Index) -> Self {
        self.get(index).unwrap_or_else(|| Value::new(Store::of_null(), 0))
    }
}

impl Document<'_> {
    /// An element or member of the root, or `null` if there is none. See [`Value::at`].
    ///
    /// ```
    /// assert!(bumpjson::parse(r#"{"ok": true}"#)?.at("ok") == true);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline(always)]
    #[must_use]
    pub fn at(&self, index: impl Index) -> Value<'_> {
        self.root().at(index)
    }
}
