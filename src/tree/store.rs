//! The memory of one document, and the only code that turns its nodes into references.
//!
//! Whoever writes nodes (`parse` and `edit`) keeps these invariants, and readers rely on them:
//!
//! 1. A reference's target, each link of a container's chain up to its count, and `root` unless it is
//!    `DETACHED`, name a slot of `nodes` that is not a head. The keys in an object's chain are strings.
//!    `head_of` gives the container's own head, whose first word only `lookup::pool` writes. While there
//!    are no links, the nodes of a value lie together in the order of its text, each container followed
//!    by its head and its first child. So the sibling of a key or scalar is the next slot.
//! 2. The range of a scalar lies in the input or in `text`, as its form says, and is UTF-8. A verbatim
//!    string has a quote on each side of its range, and no other verbatim range is empty. The span in a
//!    head is empty, or is UTF-8 of the input.
//! 3. The input and all borrowed strings outlive each use of the store. `Document` carries their
//!    lifetime, and a store is `reset` before it serves another.

#![allow(unsafe_code)]

use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;

use bumpalo::Bump;

use super::document::Owner;
use super::links::{DETACHED, Link};
use super::lookup::Pool;
use super::node::{Node, flag, form, pair};
use super::source::{Replacements, Source};
use super::table::Table;
use super::unlikely;
use crate::error::ErrorKind;
use crate::text::string_end;

#[cfg(target_has_atomic = "64")]
type Stamp = core::sync::atomic::AtomicU64;
#[cfg(not(target_has_atomic = "64"))]
type Stamp = core::sync::atomic::AtomicU32;

const WORD: usize = size_of::<usize>();

/// What every reader needs comes first, in two cache lines.
#[repr(C)]
pub(crate) struct Store {
    input: *const [u8],
    pub(crate) root: u32,
    pub(crate) source: Source,
    pub(crate) nodes: Table<Node>,
    /// One for each node once an edit, `LastWins` or a partial document has needed them, and none before.
    pub(crate) links: Table<Link>,
    /// Strings that are not slices of the input.
    pub(crate) text: Table<u8>,
    pub(super) pool: Pool,
    /// Where the input starts in the caller's larger buffer.
    pub(crate) origin: usize,
    /// The most that the tables and the pool may hold together.
    pub(crate) budget: usize,
    /// The sum of the weights of the references.
    pub(crate) shown: u64,
    /// Tells this document's ids from all others. Zero until one is asked for.
    stamp: Stamp,
    /// A record for each slot that is flagged as replaced.
    pub(crate) replaced: Replacements,
    /// Keeps the input alive, if the document owns it.
    pub(crate) owner: Option<Owner>,
}

// SAFETY: `input` and the addresses of borrowed strings stand for shared slices. `Owner` holds only
// what is `Send` and `Sync`. Each table, and the pool, has sole use of its `Bump`, which is `Send`.
unsafe impl Send for Store {}
// SAFETY: as above, and a table touches its `Bump` only through `&mut self`. What changes through
// `&Store` is the stamp, the pool and the index word of each head, all by atomic operations or under the
// pool's lock.
unsafe impl Sync for Store {}

// A panic leaves at worst an index unbuilt or some nodes unreachable.
impl core::panic::UnwindSafe for Store {}
impl core::panic::RefUnwindSafe for Store {}

impl Node {
    /// `first` and `count`, by a load each. From one load it takes two more instructions to part them.
    #[inline(always)]
    pub(super) fn halves(&self) -> [u32; 2] {
        let halves = core::ptr::from_ref(&self.payload).cast::<u32>();
        let low = usize::from(cfg!(target_endian = "big"));
        // SAFETY: both are within the payload, and as aligned as they need be.
        unsafe { [halves.add(low).read(), halves.add(1 - low).read()] }
    }

    /// # Safety
    /// The range of this node must be UTF-8 in `bytes`.
    #[inline(always)]
    unsafe fn text_in<'b>(&self, bytes: &'b [u8]) -> &'b str {
        // SAFETY: the caller's promise.
        unsafe { core::str::from_utf8_unchecked(&bytes[self.range()]) }
    }
}

impl Store {
    #[inline(always)]
    pub(crate) const fn new(budget: usize) -> Self {
        Self {
            input: &[],
            nodes: Table::new(),
            text: Table::new(),
            links: Table::new(),
            pool: Pool::new(),
            root: 0,
            origin: 0,
            budget,
            shown: 0,
            source: Source::PLAIN,
            replaced: Replacements::new_const(),
            stamp: Stamp::new(0),
            owner: None,
        }
    }

    /// A store whose one node, in slot 0, is a `null` that has no place in any document.
    pub(crate) fn of_null() -> &'static Self {
        static STORE: Store = {
            let mut store = Store::new(0);
            // SAFETY: a node that is not a head changes only through `&mut`, which a static never gives.
            let nodes = unsafe { Table::of_static(const { &[Node::new(form::MADE_NULL, 0)] }) };
            core::mem::forget(core::mem::replace(&mut store.nodes, nodes));
            store.root = DETACHED;
            store
        };
        &STORE
    }

    /// Empties the store for a document over `input`, and keeps its memory.
    #[inline]
    pub(crate) fn reset(&mut self, input: &[u8], origin: usize) {
        self.input = input;
        self.origin = origin;
        self.nodes.truncate(0);
        self.text.truncate(0);
        self.links.truncate(0);
        self.pool.reset();
        self.replaced.clear();
        (self.root, self.shown, self.source) = (0, 0, Source::PLAIN);
        *self.stamp.get_mut() = 0;
    }

    /// Records that the input has grown, and may have moved. What it held is unchanged.
    pub(crate) fn move_input(&mut self, input: &[u8]) {
        self.input = input;
    }

    /// Cuts the input down to the part that was parsed.
    #[inline]
    pub(crate) fn truncate_input(&mut self, len: usize) {
        self.input = &self.input()[..len];
    }

    /// A copy in the caller's arena, with room there for every index that lookups could build, so
    /// that it needs no heap and no destructor until it is edited.
    ///
    /// # Safety
    /// The copy must not be used after `arena` is reset or dropped. It may still be dropped.
    pub(crate) unsafe fn copy_in(&mut self, arena: &Bump) -> Result<Self, ErrorKind> {
        let mut copy = Self::new(self.budget);
        (copy.input, copy.origin, copy.root) = (self.input, self.origin, self.root);
        copy.source = self.source;
        // SAFETY: the caller's promise is the one that these need.
        unsafe {
            copy.nodes = self.nodes.copy_in(arena)?;
            copy.text = self.text.copy_in(arena)?;
            copy.links = self.links.copy_in(arena)?;
            copy.set_aside_indexes(arena)?;
        }
        Ok(copy)
    }

    /// Bytes taken from the allocator.
    #[inline]
    pub(crate) fn held(&self) -> usize {
        let tables = self.nodes.held() + self.text.held() + self.links.held();
        tables + self.pool.held() + self.held_by_replaced()
    }

    /// Bytes that hold something.
    pub(crate) fn used(&self) -> usize {
        self.nodes.len() * size_of::<Node>()
            + self.text.len()
            + self.links.len() * size_of::<Link>()
    }

    /// Gives back what a forecast took in vain, if that is much.
    #[inline]
    pub(crate) fn trim(&mut self) {
        // Without memory to move to, a table stays as it is.
        if self.nodes.is_oversized() {
            let _ = self.nodes.reallocate(0, 0, self.allowance());
        }
        if self.text.is_oversized() {
            let _ = self.text.reallocate(0, 0, self.allowance());
        }
    }

    /// Bytes that may still be taken from the allocator.
    #[inline]
    pub(crate) fn allowance(&self) -> usize {
        self.budget.saturating_sub(self.held())
    }

    /// Copies `text` to the text table, and returns the payload that names it.
    #[inline]
    pub(crate) fn push_text(&mut self, text: &[u8]) -> Result<u64, ErrorKind> {
        self.reserve_text(text.len())?;
        let start = self.text.len() as u32;
        self.text.extend(text);
        Ok(pair(start, self.text.len() as u32))
    }

    /// A node for a string that stays where it is. See invariant 3.
    pub(crate) fn borrow_text(&mut self, text: &str) -> Result<Node, ErrorKind> {
        let record = [text.as_ptr().expose_provenance(), text.len()].map(usize::to_ne_bytes);
        Ok(Node::new(form::BORROWED, self.push_text(record.as_flattened())?))
    }

    #[inline(always)]
    pub(crate) fn input(&self) -> &[u8] {
        // SAFETY: invariant 3.
        unsafe { &*self.input }
    }

    #[inline(always)]
    pub(crate) fn text_table(&self) -> &[u8] {
        // SAFETY: the first `len` bytes are initialised, and only change through `&mut self`.
        unsafe { core::slice::from_raw_parts(self.text.as_ptr(), self.text.len()) }
    }

    /// The node in `slot`, which is not a head.
    #[inline(always)]
    pub(crate) fn node(&self, slot: u32) -> &Node {
        self.nodes.get(slot)
    }

    /// [`node`](Self::node) without its bounds check, for the iterators.
    ///
    /// # Safety
    /// `slot` must be one of those that invariant 1 covers.
    #[inline(always)]
    pub(crate) unsafe fn linked_node(&self, slot: u32) -> &Node {
        debug_assert!((slot as usize) < self.nodes.len());
        // SAFETY: invariant 1, by the caller's promise.
        unsafe { &*self.nodes.as_ptr().add(slot as usize) }
    }

    /// The key in `slot`, and its value.
    ///
    /// # Safety
    /// `slot` must be a key that invariant 1 covers.
    #[inline(always)]
    pub(crate) unsafe fn linked_member(&self, slot: u32) -> (&Node, &Node) {
        // SAFETY: invariant 1 covers the key, and so the value that it links to.
        unsafe {
            let key = self.linked_node(slot);
            // The value is nearly always the next slot. A branch lets the CPU load it without waiting
            // for the link.
            if key.next == slot.wrapping_add(1) {
                return (key, &*self.nodes.as_ptr().add(slot as usize).add(1));
            }
            unlikely();
            (key, self.linked_node(key.next))
        }
    }

    #[inline(always)]
    pub(crate) fn node_mut(&mut self, slot: u32) -> &mut Node {
        &mut self.nodes.as_mut_slice()[slot as usize]
    }

    /// The slot of a node that came from this store.
    #[inline(always)]
    pub(crate) fn slot_of(&self, node: &Node) -> u32 {
        ((core::ptr::from_ref(node).addr() - self.nodes.as_ptr().addr()) / size_of::<Node>()) as u32
    }

    /// The slot that holds the value of `slot`: itself, or the target of a reference.
    #[inline(always)]
    pub(crate) fn resolve(&self, slot: u32) -> u32 {
        let node = self.node(slot);
        if node.form() == form::REFERENCE { node.first() } else { slot }
    }

    /// The text of a scalar of this store whose payload is a range of text.
    #[inline(always)]
    pub(crate) fn ranged_text(&self, node: &Node) -> &str {
        let bytes = if node.form() & form::IN_TEXT == 0 { self.input() } else { self.text_table() };
        debug_assert!(!node.is_container());
        // SAFETY: invariant 2.
        unsafe { node.text_in(bytes) }
    }

    /// The input up to the end of a verbatim scalar of this store.
    #[inline(always)]
    pub(super) fn input_through(&self, node: &Node) -> &[u8] {
        debug_assert!(node.is_verbatim());
        &self.input()[..node.range().end]
    }

    /// The text of a string or key of this store.
    #[inline(always)]
    pub(crate) fn string(&self, node: &Node) -> &str {
        if node.form() == form::BORROWED { self.borrowed(node) } else { self.ranged_text(node) }
    }

    /// The text of a string or key of this store that is a slice of the input.
    #[inline(always)]
    pub(crate) fn plain_string(&self, node: &Node) -> Option<&str> {
        // SAFETY: invariant 2.
        (node.form() == form::STRING).then(|| unsafe { node.text_in(self.input()) })
    }

    /// [`string`](Self::string) for a key, which seldom has escapes.
    #[inline(always)]
    pub(crate) fn key_text(&self, node: &Node) -> &str {
        self.plain_string(node).unwrap_or_else(|| {
            unlikely();
            self.string(node)
        })
    }

    /// The text of a string of this store with the lifetime of `input`, if it is a slice of that.
    #[cfg(feature = "serde")]
    #[inline(always)]
    pub(crate) fn lend<'i>(&self, node: &Node, input: &'i [u8]) -> Option<&'i str> {
        // SAFETY: invariant 2, since `input` is the very slice that this store reads.
        (node.form() == form::STRING && core::ptr::eq(input, self.input))
            .then(|| unsafe { node.text_in(input) })
    }

    #[cold]
    fn borrowed(&self, node: &Node) -> &str {
        let (words, _) = self.text_table()[node.range()].as_chunks::<WORD>();
        let start = core::ptr::with_exposed_provenance(usize::from_ne_bytes(words[0]));
        let len = usize::from_ne_bytes(words[1]);
        // SAFETY: `borrow_text` recorded a `&str`, and by invariant 3 it is still alive.
        unsafe { core::str::from_utf8_unchecked(core::slice::from_raw_parts(start, len)) }
    }

    /// Where in the input a node was read, if it was, and has not changed since.
    #[inline]
    pub(crate) fn span(&self, node: &Node) -> Option<Range<usize>> {
        let range = node.range();
        match node.form() {
            form::STRING => Some(range.start - 1..range.end + 1),
            form::UNESCAPED => {
                let start = u32::from_le_bytes(*self.text_table()[..range.start].last_chunk()?);
                Some(start as usize..string_end(self.input(), start as usize)?)
            }
            form::ARRAY | form::OBJECT if node.has(flag::CHANGED) => None,
            form::ARRAY | form::OBJECT => Some(Node::head(self.head_span(node)).range()),
            form::REFERENCE => self.span(self.node(node.first())),
            form::NON_FINITE => Some(range),
            other => (other & form::NOT_VERBATIM == 0).then_some(range),
        }
    }

    /// The payload of a container's head.
    #[inline]
    pub(crate) fn head_span(&self, container: &Node) -> u64 {
        let head = self.head_of(container) as usize;
        assert!(head < self.nodes.len());
        // SAFETY: the slot is in bounds. No reference to it is made, because another thread may be
        // writing its index word; the payload only changes through `&mut self`.
        unsafe { (*self.nodes.as_ptr().add(head)).payload }
    }

    /// The text that a container was read from, even if it has changed since. It is empty for one that
    /// has no place in the input.
    #[inline]
    pub(crate) fn head_text(&self, container: &Node) -> &str {
        let span = Node::head(self.head_span(container)).range();
        // SAFETY: invariant 2.
        unsafe { core::str::from_utf8_unchecked(&self.input()[span]) }
    }

    /// The number that marks this document's ids. It is drawn late, so that threads which only
    /// parse and read share no counter.
    #[allow(clippy::useless_conversion, reason = "the stamp is narrower on some targets")]
    pub(crate) fn stamp(&self) -> u64 {
        static LAST: Stamp = Stamp::new(0);
        if self.stamp.load(Relaxed) == 0 {
            // If the counter runs out, the stamp stays zero, and no id with it is accepted.
            let last = LAST.fetch_update(Relaxed, Relaxed, |last| last.checked_add(1));
            let _ = self.stamp.compare_exchange(0, last.map_or(0, |n| n + 1), Relaxed, Relaxed);
        }
        self.stamp.load(Relaxed).into()
    }
}
