//! A parser that keeps its memory between documents.

use core::fmt;

use bumpalo::Bump;

use super::Batch;
use crate::error::Result;
use crate::parse::grammar::Extent;
use crate::parse::options::Options;
use crate::parse::sinks::extract::{self, Extracted};
use crate::parse::sinks::{skip, tree};
use crate::tree::{Document, Store};

/// How many small documents in a row it takes to give memory back.
const PATIENCE: u8 = 16;

/// Parses one document after another in the same memory.
///
/// Once it has seen a document as large as the next, it allocates nothing. Each document borrows
/// the parser until its last use. Memory that one huge document took is given back later: see
/// [`Options::max_retained`]. An error leaves the parser ready for the next call.
///
/// ```
/// let mut parser = bumpjson::Parser::new();
/// let mut total = 0;
/// for line in [r#"{"n": 1}"#, r#"{"n": 2}"#] {
///     total += parser.parse(line)?.root().require::<u64>("/n")?;
/// }
/// assert_eq!(total, 3);
/// # Ok::<(), bumpjson::Error>(())
/// ```
pub struct Parser {
    pub(crate) options: Options,
    store: Store,
    /// Documents in a row that left most of an oversized store unused.
    small_documents: u8,
}

impl Parser {
    /// A strict parser with the default limits. It allocates nothing until it is used.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A parser with these limits and this leniency.
    pub fn with_options(options: Options) -> Self {
        let options = options.backend(options.backend.unwrap_or_default());
        Self { store: Store::new(options.max_memory), options, small_documents: 0 }
    }

    /// [`parse`](crate::parse) in this parser's memory.
    ///
    /// # Errors
    /// As for [`parse`](crate::parse).
    #[inline]
    pub fn parse<'a, I: AsRef<[u8]> + ?Sized>(&'a mut self, input: &'a I) -> Result<Document<'a>> {
        self.build(input.as_ref(), 0, Extent::Whole)?;
        Ok(self.document())
    }

    /// [`parse_prefix`](crate::parse_prefix) in this parser's memory.
    ///
    /// # Errors
    /// As for [`parse_prefix`](crate::parse_prefix).
    #[inline]
    pub fn parse_prefix<'a, I: AsRef<[u8]> + ?Sized>(
        &'a mut self,
        input: &'a I,
    ) -> Result<(Document<'a>, usize)> {
        self.parse_at(input, 0)
    }

    /// Parses the value at `start` of a larger text, and returns the offset after it.
    ///
    /// That offset, the spans and any error all count from the beginning of `host`, so
    /// [`locate`](crate::Error::locate)`(host)` gives lines and columns of the host file. To keep the
    /// value within a field, pass `&host[..end]`.
    ///
    /// ```
    /// let host = "let size = [640, 480]; draw(size)";
    /// let mut parser = bumpjson::Parser::new();
    /// let (doc, end) = parser.parse_at(host, 10)?;
    /// assert_eq!(doc.root().get(1).and_then(|height| height.span()), Some(17..20));
    /// assert_eq!(&host[end..], "; draw(size)");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse_prefix`](crate::parse_prefix). A `start` past the end is an empty input.
    #[inline]
    pub fn parse_at<'a, I: AsRef<[u8]> + ?Sized>(
        &'a mut self,
        host: &'a I,
        start: usize,
    ) -> Result<(Document<'a>, usize)> {
        let (input, start) = tail(host.as_ref(), start);
        let end = start + self.build(input, start, Extent::Prefix)?;
        Ok((self.document(), end))
    }

    /// Parses a document into the caller's arena, where it takes exactly the room it needs. The
    /// parser is only scratch space, and is free again at once.
    ///
    /// The document needs no drop unless it is edited, so it can itself be put in the arena. Edits
    /// take their memory from the heap.
    ///
    /// ```
    /// let arena = bumpjson::bumpalo::Bump::new();
    /// let mut parser = bumpjson::Parser::new();
    /// let a = arena.alloc(parser.parse_in(&arena, "[1]")?).root();
    /// let b = arena.alloc(parser.parse_in(&arena, "[1.0]")?).root();
    /// assert_eq!(a, b);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](crate::parse). If the arena refuses, as it does at its allocation limit, the
    /// kind is [`OutOfMemory`](crate::ErrorKind::OutOfMemory).
    pub fn parse_in<'a, I: AsRef<[u8]> + ?Sized>(
        &mut self,
        arena: &'a Bump,
        input: &'a I,
    ) -> Result<Document<'a>> {
        self.build(input.as_ref(), 0, Extent::Whole)?;
        Ok(Document::copied_in(&mut self.store, arena)?)
    }

    /// [`parse_at`](Self::parse_at), into the caller's arena as by [`parse_in`](Self::parse_in).
    ///
    /// # Errors
    /// As for those two.
    pub fn parse_at_in<'a, I: AsRef<[u8]> + ?Sized>(
        &mut self,
        arena: &'a Bump,
        host: &'a I,
        start: usize,
    ) -> Result<(Document<'a>, usize)> {
        let (_, end) = self.parse_at(host, start)?;
        Ok((Document::copied_in(&mut self.store, arena)?, end))
    }

    /// [`validate`](crate::validate) with this parser's options. Only
    /// [`Duplicates::Refuse`](crate::Duplicates::Refuse) makes it build a tree.
    ///
    /// # Errors
    /// Exactly those of [`parse`](Self::parse), but for memory.
    pub fn validate(&mut self, input: impl AsRef<[u8]>) -> Result<()> {
        self.check(input.as_ref(), 0, Extent::Whole).map(drop)
    }

    /// Validates the value at `start` of a larger text, and returns the offset after it.
    ///
    /// # Errors
    /// Exactly those of [`parse_at`](Self::parse_at), but for memory.
    pub fn skip(&mut self, host: impl AsRef<[u8]>, start: usize) -> Result<usize> {
        let (input, start) = tail(host.as_ref(), start);
        Ok(start + self.check(input, start, Extent::Prefix)?)
    }

    /// Validates all of `input`, and builds only the values at a few JSON Pointers.
    ///
    /// The values have spans, but no [pointer](crate::Value::to_pointer). Any [`Duplicates`](crate::Duplicates)
    /// policy but `Keep` makes this build the whole tree. So may an input of up to 32 KiB, where that is
    /// quicker, unless there is a [memory limit](Options::max_memory). The first such input may allocate,
    /// even after longer ones.
    ///
    /// ```
    /// let mut parser = bumpjson::Parser::new();
    /// let input = r#"{"user": {"id": 7}, "items": [1, 2, 3]}"#;
    /// let mut found = parser.extract(input, &["/user/id", "/coupon"])?;
    /// assert_eq!(found.next().flatten().and_then(|id| id.as_u64()), Some(7));
    /// assert_eq!(found.next().flatten(), None);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), or a malformed pointer.
    pub fn extract<'a, I: AsRef<[u8]> + ?Sized>(
        &'a mut self,
        input: &'a I,
        pointers: &[impl AsRef<str>],
    ) -> Result<Extracted<'a>> {
        let (input, mut slots) = (input.as_ref(), extract::Slots::new());
        self.run(|store, options| extract::find(store, input, pointers, &mut slots, options))?;
        Ok(Extracted::new(&self.store, slots))
    }

    /// The bytes of heap that the parser holds.
    pub fn memory_used(&self) -> usize {
        self.store.held()
    }

    /// Parses into the store, and returns where the value ends in `input`.
    pub(crate) fn build(&mut self, input: &[u8], origin: usize, extent: Extent) -> Result<usize> {
        self.run(|store, options| tree::document(store, input, origin, extent, options))
    }

    /// Readies `batch` for other lines.
    pub(crate) fn restart(&self, batch: &mut Batch) {
        batch.restart(self.memory_used() > self.options.max_retained);
    }

    /// [`Batch::parse_line`] into the store.
    #[inline(never)]
    pub(crate) fn build_line(
        &mut self,
        batch: &mut Batch,
        lines: &[u8],
        origin: usize,
    ) -> Option<(usize, bool)> {
        self.store.budget = self.options.max_memory;
        if batch.watches_memory {
            self.recycle();
        }
        batch.parse_line(&mut self.store, lines, origin, &self.options)
    }

    /// Does `work` in the store. It fails for want of memory only if it would in a new parser.
    #[inline(always)]
    fn run<T>(&mut self, mut work: impl FnMut(&mut Store, &Options) -> Result<T>) -> Result<T> {
        self.recycle();
        loop {
            let warm = self.store.held() != 0;
            match work(&mut self.store, &self.options) {
                // What earlier documents left in one table may be what another now lacks.
                Err(error) if warm && error.kind().is_memory() => self.release(),
                result => return result,
            }
        }
    }

    /// The result of the `build` that has just succeeded, on an input that lives as long.
    #[inline(always)]
    pub(crate) fn document(&mut self) -> Document<'_> {
        Document::lent(&mut self.store)
    }

    fn check(&mut self, input: &[u8], origin: usize, extent: Extent) -> Result<usize> {
        self.run(|store, options| skip::document(store, input, origin, extent, options))
    }

    /// Looks at how much of the store the last document used.
    #[inline(always)]
    fn recycle(&mut self) {
        self.store.budget = self.options.max_memory;
        let held = self.store.held();
        if held > self.options.max_retained {
            let small = self.store.used() < held / 4;
            self.small_documents = if small { self.small_documents + 1 } else { 0 };
            if self.small_documents == PATIENCE {
                self.release();
            }
        }
    }

    #[cold]
    fn release(&mut self) {
        self.store = Store::new(self.options.max_memory);
        self.small_documents = 0;
    }
}

#[inline(always)]
fn tail(host: &[u8], start: usize) -> (&[u8], usize) {
    let start = start.min(host.len());
    (&host[start..], start)
}

impl Default for Parser {
    fn default() -> Self {
        Self::new()
    }
}

/// A parser with the same options, and no memory yet.
impl Clone for Parser {
    fn clone(&self) -> Self {
        Self::with_options(self.options)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("options", &self.options)
            .field("memory_used", &self.memory_used())
            .finish()
    }
}
