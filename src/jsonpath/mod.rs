//! JSONPath (RFC 9535). `parser` turns a query into the forms of `syntax`, and `select` and `filter`
//! run those on a tree.

mod compare;
mod filter;
mod iregexp;
mod lexer;
mod parser;
mod pattern;
mod select;
mod syntax;
mod trail;
mod work;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use self::select::Selection;
use self::syntax::Program;
use self::trail::{Trail, Untracked};
use self::work::Work;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{NodeId, Value};

/// A JSONPath query (RFC 9535). Parse it once, and use it on any number of documents and threads.
///
/// ```
/// use bumpjson::JsonPath;
///
/// let cheap = JsonPath::parse("$.books[?@.price < 10].title")?;
/// let doc = bumpjson::parse(
///     r#"{"books": [{"title": "Emma", "price": 8.95}, {"title": "Ulysses", "price": 22}]}"#,
/// )?;
/// assert_eq!(cheap.select(&doc)?, ["Emma"]);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// A name selects every member that has it, duplicates included. Numbers compare by exact value.
#[derive(Clone)]
pub struct JsonPath {
    program: Arc<Program>,
    max_work: Option<u64>,
}

impl JsonPath {
    /// Checks and compiles a query.
    ///
    /// ```
    /// let error = bumpjson::JsonPath::parse("$.books[?@.price = 10]").unwrap_err();
    /// assert_eq!(error.column(), Some(18));
    /// ```
    ///
    /// # Errors
    /// [`InvalidQuery`](ErrorKind::InvalidQuery), with its place in the query, if it is malformed,
    /// longer than 65,536 bytes, nested more than 64 deep, or has patterns that are too large.
    pub fn parse(query: &str) -> Result<Self> {
        Ok(Self { program: Arc::new(parser::parse(query)?), max_work: None })
    }

    /// How many steps one call may take, a step being about one value looked at. The default is
    /// 2²⁴, plus 64 for each key and value in the document and 8 for each byte of its text.
    ///
    /// ```
    /// let doc = bumpjson::parse("[[1, 2], [3, 4]]")?;
    /// let all = bumpjson::JsonPath::parse("$..*")?.max_work(10);
    /// assert_eq!(all.select(&doc).unwrap_err().kind(), bumpjson::ErrorKind::WorkLimit);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[must_use]
    pub fn max_work(mut self, steps: u64) -> Self {
        self.max_work = Some(steps);
        self
    }

    /// The values that the query selects, with `root` as its `$`: a `&Document`, or any [`Value`]. One
    /// that is selected twice is there twice.
    ///
    /// # Errors
    /// [`WorkLimit`](ErrorKind::WorkLimit) if the query takes more than
    /// [`max_work`](Self::max_work), or meets too large a pattern in the document; or a failed
    /// allocation.
    pub fn select<'v>(&self, root: impl Into<Value<'v>>) -> Result<Vec<Value<'v>>> {
        self.values(root.into())
    }

    /// The ids of the selected values, by which to edit them.
    ///
    /// ```
    /// let mut doc = bumpjson::parse(r#"{"user": {"name": "ann", "password": "hunter2"}}"#)?;
    /// for id in bumpjson::JsonPath::parse("$..password")?.select_ids(&doc)? {
    ///     doc.node_mut(id)?.set("***")?;
    /// }
    /// assert_eq!(doc.to_string(), r#"{"user":{"name":"ann","password":"***"}}"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// Each id is there once, and comes before that of any selected value that holds it. So no id
    /// is ended by replacing or deleting the values before it.
    ///
    /// # Errors
    /// As for [`select`](Self::select).
    pub fn select_ids<'v>(&self, root: impl Into<Value<'v>>) -> Result<Vec<NodeId>> {
        self.ids(root.into())
    }

    /// What [`select`](Self::select) gives, each with its normalized path.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"a": [{"id": 7}]}"#)?;
    /// let found = bumpjson::JsonPath::parse("$..id")?.select_paths(&doc)?;
    /// assert_eq!(found[0].0, "$['a'][0]['id']");
    /// assert_eq!(found[0].1, 7);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`select`](Self::select). Writing the paths counts as work.
    pub fn select_paths<'v>(&self, root: impl Into<Value<'v>>) -> Result<Vec<(String, Value<'v>)>> {
        self.paths(root.into())
    }

    // These three are not generic, so that each caller's crate does not compile them again.
    fn values<'v>(&self, root: Value<'v>) -> Result<Vec<Value<'v>>> {
        Ok(self.start(root).list(&self.program.segments, root, &mut Untracked)?)
    }

    fn ids(&self, root: Value<'_>) -> Result<Vec<NodeId>> {
        let mut values = self.values(root)?;
        trail::inner_first(&mut values)?;
        let mut ids = Vec::new();
        ids.try_reserve_exact(values.len()).map_err(ErrorKind::from)?;
        ids.extend(values.into_iter().map(Value::id));
        Ok(ids)
    }

    fn paths<'v>(&self, root: Value<'v>) -> Result<Vec<(String, Value<'v>)>> {
        let (mut selection, mut trail) = (self.start(root), Trail::default());
        let found = selection.list(&self.program.segments, Trail::start(root), &mut trail)?;
        Ok(trail.spell(&found, &mut selection.work)?)
    }

    #[inline]
    fn start<'q, 'v>(&'q self, root: Value<'v>) -> Selection<'q, 'v> {
        let work = self.max_work.map_or_else(|| Work::for_document(root.store), Work::new);
        Selection::new(&self.program, root, work)
    }
}

impl core::str::FromStr for JsonPath {
    type Err = Error;

    fn from_str(query: &str) -> Result<Self> {
        Self::parse(query)
    }
}

/// The query as it was written.
impl fmt::Display for JsonPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.program.source)
    }
}

impl fmt::Debug for JsonPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("JsonPath").field(&self.program.source).finish()
    }
}
