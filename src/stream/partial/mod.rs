//! A document that can be read while it is still arriving.

mod growing;

use alloc::vec::Vec;
use core::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::parse::Options;
use crate::parse::grammar::resume::Bookmark;
use crate::tree::{Document, Owner, Store, Value};
use growing::{Grower, Tip};

/// One document that arrives in chunks, and whose tree so far can be read at any moment.
///
/// What it shows is never taken back: strings and containers grow, a number shows once it has ended,
/// and a key shows with its value. The exception is [`Duplicates::LastWins`](crate::Duplicates), where
/// a repeated key replaces the value. The time is linear however small the chunks are, and a look
/// costs nothing.
///
/// ```
/// use bumpjson::stream::PartialDocument;
///
/// let mut reply = PartialDocument::new();
/// reply.push(r#"{"text": "Hel"#)?;
/// let text = reply.root().unwrap().get("text").unwrap();
/// assert!(text == "Hel" && reply.is_unfinished(text));
///
/// reply.push(r#"lo", "score": 4"#)?;
/// assert_eq!(reply.root().unwrap().to_json(), r#"{"text":"Hello"}"#);
///
/// reply.push("2}")?;
/// assert!(reply.is_complete());
/// assert_eq!(reply.finish()?.to_string(), r#"{"text":"Hello","score":42}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
pub struct PartialDocument {
    options: Options,
    text: Vec<u8>,
    /// Its input is `text`, so it is told whenever that grows. It has no nodes until the root shows.
    store: Store,
    bookmark: Bookmark,
    tip: Tip,
    /// The first error, after which the tree stays as it is.
    error: Option<Error>,
    /// Whether text was dropped for being over the size limit.
    too_long: bool,
}

/// The tree so far of a document that may have been cut off: one [push](PartialDocument::push).
///
/// ```
/// let partial = bumpjson::stream::parse_partial(r#"{"rows": [1, 2, 3"#)?;
/// assert!(!partial.is_complete());
/// assert_eq!(partial.root().unwrap().to_json(), r#"{"rows":[1,2]}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`parse`](crate::parse), except that the input may be empty or stop too soon, so long as
/// more of it could make it valid.
pub fn parse_partial(input: impl AsRef<[u8]>) -> Result<PartialDocument> {
    Options::new().parse_partial(input)
}

impl Options {
    /// [`parse_partial`] with these options.
    ///
    /// # Errors
    /// As for [`parse_partial`].
    pub fn parse_partial(&self, input: impl AsRef<[u8]>) -> Result<PartialDocument> {
        let mut partial = PartialDocument::with_options(*self);
        partial.push(input).map(|()| partial)
    }

    /// [`parse_partial`] on all that `reader` has, loaded as by [`parse_reader`](Self::parse_reader).
    /// A character that the input stops in is left out.
    ///
    /// ```
    /// let utf16 = &b"[\0\"\0a\0b"[..];
    /// let partial = bumpjson::Options::new().parse_partial_reader(utf16)?;
    /// assert_eq!(partial.root().unwrap().to_json(), r#"["a"]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse_partial`], or damaged UTF-16 or UTF-32, or a failure to read.
    #[cfg(feature = "std")]
    pub fn parse_partial_reader(&self, mut reader: impl std::io::Read) -> Result<PartialDocument> {
        let reader: &mut dyn std::io::Read = &mut reader;
        let mut reader = crate::parse::load::Utf8Reader::new(reader, self).cut_off();
        let mut partial = PartialDocument::with_options(*self);
        partial.text = self.read_text(&mut reader, 0)?;
        partial.store.source.encoding = reader.known_encoding();
        partial.read_on().map_err(|error| reader.explain(error))?;
        Ok(partial)
    }
}

impl PartialDocument {
    /// A strict document with the default limits, and no text yet.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A document with these limits and this leniency. The text counts against the size limit, and not
    /// against the memory limit.
    pub fn with_options(options: Options) -> Self {
        let mut store = Store::new(options.max_memory);
        store.source.comments = options.comments;
        Self {
            options: options.backend(options.backend.unwrap_or_default()),
            text: Vec::new(),
            store,
            bookmark: Bookmark::START,
            tip: Tip::default(),
            error: None,
            too_long: false,
        }
    }

    /// Adds a copy of the next bytes, which may stop anywhere, even inside a character.
    ///
    /// # Errors
    /// A fault that no more input could mend, or a limit. The error comes [located](Error::locate), and
    /// every later push returns it too; the tree stays as it was at the fault. A failure to allocate
    /// room for the chunk changes nothing.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Result<()> {
        self.push_bytes(chunk.as_ref())
    }

    fn push_bytes(&mut self, chunk: &[u8]) -> Result<()> {
        if self.too_long || chunk.len() > self.options.size_limit() - self.text.len() {
            self.too_long = true;
            self.error.get_or_insert_with(|| self.options.too_long());
        } else {
            // Even after an error, since `finish` must see what `parse` would.
            self.text.try_reserve(chunk.len()).map_err(ErrorKind::from)?;
            self.text.extend_from_slice(chunk);
        }
        self.read_on()
    }

    #[inline]
    fn read_on(&mut self) -> Result<()> {
        let Self { options, text, store, bookmark, tip, error, .. } = self;
        store.move_input(text);
        if error.is_none() {
            let read = bookmark.read(text, options, &mut Grower { store, tip, options });
            let Err(fault) = read.and_then(|()| bookmark.check_last_escape(text, options)) else {
                return Ok(());
            };
            *error = Some(fault.report(text, 0).locate(&*text));
        }
        error.clone().map_or(Ok(()), Err)
    }

    /// The tree so far. `None` until something shows.
    #[inline]
    pub fn root(&self) -> Option<Value<'_>> {
        (self.store.nodes.len() != 0).then(|| Value::new(&self.store, self.store.root))
    }

    /// Whether `value` is one of this document's that may still grow: an array or object that is not
    /// closed, or a string that is not. Such a value has no [span](Value::span).
    pub fn is_unfinished(&self, value: Value<'_>) -> bool {
        core::ptr::eq(value.store, &self.store) && growing::is_unfinished(value.node)
    }

    /// Whether the root has ended, and there has been no error. A number at the root ends only when
    /// something follows it, or at the [finish](Self::finish).
    pub fn is_complete(&self) -> bool {
        self.bookmark.is_after_root() && self.error.is_none()
    }

    /// Says that no more bytes will come, and gives exactly what
    /// [`parse_owned`](crate::parse_owned) does for all of them.
    ///
    /// # Errors
    /// As for that. To keep the tree of a document that was cut off, use
    /// [`into_document`](Self::into_document).
    pub fn finish(self) -> Result<Document<'static>> {
        let Self { options, text, store, too_long, .. } = self;
        if too_long {
            return Err(options.too_long());
        }
        // A fresh parse costs little beside the pushes, and its tree needs no links.
        let encoding = store.source.encoding;
        drop(store);
        let mut document = options.parse_owned(text)?;
        document.store_mut().source.encoding = encoding;
        Ok(document)
    }

    /// The tree so far, as a document to keep and edit. `None` if nothing shows. Like `clone`, it
    /// aborts if memory runs out.
    ///
    /// ```
    /// let mut doc = bumpjson::stream::parse_partial(r#"["a", "b"#)?.into_document().unwrap();
    /// doc.root_mut().push("c")?;
    /// assert_eq!(doc.to_string(), r#"["a","b","c"]"#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn into_document(self) -> Option<Document<'static>> {
        self.root()?;
        let Self { text, mut store, .. } = self;
        let (Ok(owner), Ok(mut document)) = (Owner::new(text), Document::unfilled(0)) else {
            crate::error::abort_for_memory()
        };
        store.move_input(owner.bytes());
        store.owner = Some(owner);
        *document.store_mut() = store;
        Some(document)
    }
}

impl Default for PartialDocument {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for PartialDocument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PartialDocument")
            .field("root", &self.root())
            .field("complete", &self.is_complete())
            .finish_non_exhaustive()
    }
}
