//! Parses into a document that has its own memory.

use crate::error::Result;
use crate::parse::grammar::Extent;
use crate::parse::options::Options;
use crate::parse::sinks::{skip, tree};
use crate::tree::{Document, Owner, Store};

/// Parses one JSON document from a `&str`, a `&[u8]` or anything else that holds bytes.
///
/// The whole input is validated first: RFC 8259, UTF-8 and all. One leading byte-order mark is
/// skipped. Strings without escapes borrow from `input`.
///
/// ```
/// let doc = bumpjson::parse(r#"{"name": "Ada", "scores": [98, 12.50]}"#)?;
/// assert_eq!(doc.root().get("name").and_then(|name| name.as_str()), Some("Ada"));
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// The first fault in the input, a limit of the default [`Options`], or a failed allocation.
#[inline]
pub fn parse<I: AsRef<[u8]> + ?Sized>(input: &I) -> Result<Document<'_>> {
    const { &Options::new() }.parse(input)
}

/// Parses the value that `input` starts with, and returns how many bytes it took, leading white
/// space included.
///
/// What follows may be anything, and costs nothing. A number takes as many bytes as keep it valid.
///
/// ```
/// let line = b"[1, 2] then \xFF and an open \"";
/// let (doc, used) = bumpjson::parse_prefix(line)?;
/// assert_eq!((doc.root().len(), used), (2, 6));
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`parse`], within the value.
#[inline]
pub fn parse_prefix<I: AsRef<[u8]> + ?Sized>(input: &I) -> Result<(Document<'_>, usize)> {
    const { &Options::new() }.parse_prefix(input)
}

/// Parses a document that keeps its input, with no copy: a `Vec<u8>`, `String`, `Arc<[u8]>`,
/// `bytes::Bytes` or the like. It can be cached, shared and held across an `await`.
///
/// ```
/// let doc = bumpjson::parse_owned(String::from("[1, 2, 3]"))?;
/// let len = std::thread::spawn(move || doc.root().len()).join().unwrap();
/// assert_eq!(len, 3);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`parse`]. The input is dropped, so the error comes [located](crate::Error::locate).
pub fn parse_owned(input: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Document<'static>> {
    Options::new().parse_owned(input)
}

/// Checks that `input` is one JSON document, and builds nothing.
///
/// # Errors
/// Exactly those of [`parse`], but for memory.
pub fn validate(input: impl AsRef<[u8]>) -> Result<()> {
    let (mut scratch, options) = (Store::new(usize::MAX), Options::new());
    skip::document(&mut scratch, input.as_ref(), 0, Extent::Whole, &options).map(drop)
}

/// The memory of a tree that does not outlive a call. It costs less to set up than a parser or a document.
#[cfg(feature = "serde")]
pub(crate) struct Scratch(Store);

#[cfg(feature = "serde")]
impl Scratch {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self(Store::new(usize::MAX))
    }

    pub(crate) fn parse<'a>(&'a mut self, input: &'a [u8]) -> Result<Document<'a>> {
        tree::document(&mut self.0, input, 0, Extent::Whole, const { &Options::new() })?;
        Ok(Document::lent(&mut self.0))
    }
}

impl Options {
    /// [`parse`] with these options.
    ///
    /// # Errors
    /// As for [`parse`].
    #[inline]
    pub fn parse<'a, I: AsRef<[u8]> + ?Sized>(&self, input: &'a I) -> Result<Document<'a>> {
        self.parse_bytes(input.as_ref(), Extent::Whole).map(|(document, _)| document)
    }

    /// [`parse_prefix`] with these options.
    ///
    /// # Errors
    /// As for [`parse_prefix`].
    #[inline]
    pub fn parse_prefix<'a, I: AsRef<[u8]> + ?Sized>(
        &self,
        input: &'a I,
    ) -> Result<(Document<'a>, usize)> {
        self.parse_bytes(input.as_ref(), Extent::Prefix)
    }

    /// [`parse_owned`] with these options.
    ///
    /// # Errors
    /// As for [`parse_owned`].
    pub fn parse_owned(
        &self,
        input: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Document<'static>> {
        let owner = Owner::new(input)?;
        let (mut document, input) = (Document::unfilled(self.max_memory)?, owner.bytes());
        self.fill(document.store_mut(), input, Extent::Whole)
            .map_err(|error| error.locate(input))?;
        document.store_mut().owner = Some(owner);
        Ok(document)
    }

    fn parse_bytes<'a>(&self, input: &'a [u8], extent: Extent) -> Result<(Document<'a>, usize)> {
        let mut document = Document::unfilled(self.max_memory)?;
        let end = self.fill(document.store_mut(), input, extent)?;
        Ok((document, end))
    }

    #[inline(always)]
    fn fill(&self, store: &mut Store, input: &[u8], extent: Extent) -> Result<usize> {
        let end = tree::document(store, input, 0, extent, self)?;
        store.trim();
        Ok(end)
    }
}
