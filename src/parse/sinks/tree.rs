//! The sink that writes the tree.

#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ops::Range;

use super::duplicates;
use crate::error::{ErrorKind, Result};
use crate::parse::grammar::{self, Decoded, Extent, Fault, Scalar, Sink, Text};
use crate::parse::options::{Duplicates, Options};
use crate::scan::Backend;
use crate::tree::Store;
use crate::tree::node::{Node, form, pair};

/// In the tag of an open container: its parent is an object.
const IN_OBJECT: u32 = 1 << 16;

/// The vector code writes a block at a time.
const SPARE_TEXT: usize = 64;

/// A table that does not double grows by at least this many bytes. glibc gives freed blocks back to the
/// system once they and 128 KiB add up to twice the largest, and the next parse then pays for fresh pages.
const LEAST_STEP: usize = 256 << 10;

/// Parses `input`, which starts at `origin` of the caller's buffer, into `store`. Returns where the
/// value ends in `input`.
#[inline(always)]
pub(crate) fn document(
    store: &mut Store,
    input: &[u8],
    origin: usize,
    extent: Extent,
    options: &Options,
) -> Result<usize> {
    store.reset(input, origin);
    store.source.comments = options.comments;
    let report = |fault: Fault| fault.report_for(extent, input, origin);
    let end = append(store, input, grammar::after_mark(input), extent, options).map_err(report)?;
    if extent == Extent::Prefix {
        store.truncate_input(end);
    }
    if options.duplicates != Duplicates::Keep {
        duplicates::resolve(store, options.duplicates).map_err(report)?;
    }
    Ok(end)
}

/// Adds the value at `from` to `store`, whose input is `input`. Its root is the first new slot.
#[inline(never)]
pub(crate) fn append(
    store: &mut Store,
    input: &[u8],
    from: usize,
    extent: Extent,
    options: &Options,
) -> Result<usize, Fault> {
    let expected = if extent == Extent::Whole { input.len() } else { 0 };
    with_builder(
        store,
        expected,
        #[inline(always)]
        |builder, arena| grammar::run(input, from, extent, options, builder, arena),
    )
}

/// Has `parse` drive a builder at the end of `store`. `expected` is the length of the document, or
/// zero if that is not known.
#[inline(always)]
pub(crate) fn with_builder<'s>(
    store: &'s mut Store,
    expected: usize,
    parse: impl FnOnce(Builder<'s>, &mut Arena<'s>) -> Result<(usize, Builder<'s>), Fault>,
) -> Result<usize, Fault> {
    let builder = Builder::new(store, 0, 0);
    let mut arena = Arena { store, expected };
    let (end, builder) = parse(builder, &mut arena)?;
    // SAFETY: the builder has written every slot below its length.
    unsafe { arena.store.nodes.set_len(builder.len as usize) };
    Ok(end)
}

pub(crate) struct Arena<'s> {
    store: &'s mut Store,
    /// The length of the document, or zero if that is not known.
    expected: usize,
}

impl Arena<'_> {
    /// How many items the whole document needs, if its first `at` bytes needed `len`.
    fn forecast<T>(&self, len: usize, at: usize) -> usize {
        if self.expected == 0 {
            return len.saturating_mul(2);
        }
        let even = (len as u64).saturating_mul(self.expected as u64) / at.max(1) as u64;
        let even = usize::try_from(even).unwrap_or(usize::MAX);
        let remaining = self.expected.saturating_sub(at);
        let rest = even.saturating_sub(len);
        // A table that falls short late is in a denser part of the document. A second late move would
        // cost more than the room that guards against it.
        let guard = rest.saturating_mul(2).max(LEAST_STEP / size_of::<T>()).clamp(len / 4, len);
        let more = rest.saturating_add(rest / 8).max(guard);
        len.saturating_add(more.min(remaining))
    }

    /// Makes room for two more slots after the first `len`, and for `wanted` in all if it can.
    ///
    /// # Safety
    /// The first `len` slots must be written.
    #[inline(never)]
    unsafe fn grow_nodes(&mut self, len: usize, wanted: usize, at: u32) -> Result<(), Fault> {
        // SAFETY: the caller's promise.
        unsafe { self.store.nodes.set_len(len) };
        let grown = self.store.nodes.grow(2, wanted, self.store.allowance());
        grown.map_err(|kind| Fault::new(kind, at as usize))
    }

    /// Makes room for `more` bytes of text, which then reaches `at` of the input.
    #[inline(always)]
    fn reserve_text(&mut self, more: usize, at: usize) -> Result<(), ErrorKind> {
        if self.store.text.spare() < more + SPARE_TEXT { self.grow_text(more, at) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn grow_text(&mut self, more: usize, at: usize) -> Result<(), ErrorKind> {
        let needed = self.store.text.len().saturating_add(more);
        let mut wanted = self.forecast::<u8>(needed, at);
        // Escapes come in clusters, so an early forecast is not trusted far. These steps leave the last
        // move a sixteenth of the table to copy.
        while wanted / 32 > needed {
            wanted /= 16;
        }
        self.store.text.grow(
            more + SPARE_TEXT,
            wanted.saturating_add(SPARE_TEXT),
            self.store.allowance(),
        )
    }
}

/// Writes one string at the end of the text table.
struct Writer<'w, 's> {
    arena: &'w mut Arena<'s>,
    /// Where its text starts.
    start: usize,
}

impl Text for Writer<'_, '_> {
    #[inline(always)]
    fn start(&mut self, open: u32, contents: Range<usize>) -> Result<(), ErrorKind> {
        // No text is shorter than a sixth of its source.
        self.arena.reserve_text(4 + (contents.end - contents.start) / 8, contents.end)?;
        self.arena.store.text.extend(&open.to_le_bytes());
        self.start = self.arena.store.text.len();
        Ok(())
    }

    #[inline(always)]
    fn append_blocks(&mut self, backend: Backend, input: &[u8], range: Range<usize>) -> usize {
        let text = &mut self.arena.store.text;
        let (reached, written) = backend.unescape::<true>(input, range, text.spare_mut());
        // SAFETY: that many more bytes are initialised.
        unsafe { text.set_len(text.len() + written) };
        reached
    }

    #[inline(always)]
    fn append(
        &mut self,
        input: &[u8],
        plain: Range<usize>,
        decoded: Decoded,
    ) -> Result<(), ErrorKind> {
        self.arena.reserve_text(plain.len() + 4, plain.end)?;
        let text = &mut self.arena.store.text;
        if !plain.is_empty() {
            text.extend(&input[plain]);
        }
        text.extend(&decoded.bytes.to_le_bytes());
        text.truncate(text.len() - 4 + decoded.len);
        Ok(())
    }

    #[inline(always)]
    fn abandon(self) {
        self.arena.store.text.truncate(self.start - 4);
    }

    #[inline(always)]
    fn finish(self) -> u64 {
        pair(self.start as u32, self.arena.store.text.len() as u32)
    }
}

/// The state of the node table, in fields that can stay in registers.
///
/// Nodes are written in document order, so the sibling of a scalar is the next slot. The stack of
/// open containers is in those containers: each holds its parent, and its parent's count so far.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'s> {
    nodes: *mut Node,
    /// The slots below this are written.
    len: u32,
    /// The slot at `len`.
    end: *mut Node,
    /// While `end` is below this address, there is room for two more slots.
    full: usize,
    /// The innermost open container.
    open: u32,
    /// Its values so far.
    count: u32,
    arena: PhantomData<&'s ()>,
}

impl Builder<'_> {
    /// One that writes at the end of the store's nodes.
    #[inline(always)]
    fn new(store: &Store, open: u32, count: u32) -> Self {
        let (nodes, len) = (store.nodes.as_ptr(), store.nodes.len());
        let full = nodes.wrapping_add(store.nodes.capacity().saturating_sub(1)).addr();
        let end = nodes.wrapping_add(len);
        Self { nodes, len: len as u32, end, full, open, count, arena: PhantomData }
    }

    #[inline(always)]
    fn grow(&mut self, arena: &mut Arena<'_>, wanted: usize, at: u32) -> Result<(), Fault> {
        // SAFETY: the slots below `len` are written.
        unsafe { arena.grow_nodes(self.len as usize, wanted, at) }?;
        *self = Self::new(arena.store, self.open, self.count);
        Ok(())
    }

    /// Panics unless there is room. The grammar has just checked that, so the check compiles away.
    #[inline(always)]
    fn push<const N: usize>(&mut self, nodes: [Node; N]) {
        const { assert!(N <= 2) };
        assert!(self.has_room());
        // SAFETY: there is room for two slots.
        unsafe {
            self.end.cast::<[Node; N]>().write(nodes);
            self.end = self.end.add(N);
        }
        self.len += N as u32;
    }
}

impl<'s> Sink for Builder<'s> {
    type Context = Arena<'s>;

    #[inline(always)]
    fn text(arena: &mut Self::Context) -> impl Text {
        Writer { arena, start: 0 }
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.end.addr() < self.full
    }

    #[inline(always)]
    fn make_room(&mut self, arena: &mut Arena<'s>, at: u32) -> Result<(), Fault> {
        if self.has_room() {
            Ok(())
        } else {
            self.grow(arena, arena.forecast::<Node>(self.len as usize, at as usize), at)
        }
    }

    #[inline(always)]
    fn prepare(
        &mut self,
        arena: &mut Arena<'s>,
        at: u32,
        kinds: &[u8],
        scanned: usize,
    ) -> Result<(), Fault> {
        if self.has_room() {
            return Ok(());
        }
        let wanted = if arena.expected > scanned {
            // A slot follows each comma and colon, and a container brings its head and a first child.
            let slots = |&kind: &u8| {
                u16::from(kind == b',' || kind == b':') + 2 * u16::from(kind | 0x20 == b'{')
            };
            let len = kinds.iter().map(slots).sum::<u16>().into();
            // One window says little of a long document. Four say more, and are still cheap to move.
            if arena.expected / 32 > scanned {
                4 * len
            } else {
                arena.forecast::<Node>(len, scanned)
            }
        } else {
            // Few documents need more, and for a small one, counting would cost more than it saves.
            kinds.len() / 2 + 3
        };
        self.grow(arena, wanted, at)
    }

    #[inline(always)]
    fn key(&mut self, _: &mut Arena<'s>, Scalar { tag, payload, .. }: Scalar) {
        self.push([Node { tag, next: self.len + 1, payload }]);
    }

    #[inline(always)]
    fn scalar(&mut self, arena: &mut Arena<'s>, value: Scalar) {
        self.count += 1;
        self.key(arena, value);
    }

    #[inline(always)]
    fn member(&mut self, _: &mut Arena<'s>, key: Scalar, value: Scalar) {
        self.count += 1;
        self.push([
            Node { tag: key.tag, next: self.len + 1, payload: key.payload },
            Node { tag: value.tag, next: self.len + 2, payload: value.payload },
        ]);
    }

    #[inline(always)]
    fn open(&mut self, _: &mut Arena<'s>, object: bool, in_object: bool, at: u32, _: usize) {
        let slot = self.len;
        let form = if object { form::OBJECT } else { form::ARRAY };
        let tag = u32::from(form) | if in_object { IN_OBJECT } else { 0 };
        let payload = pair(0, self.count);
        self.push([Node { tag, next: self.open, payload }, Node::head(at.into())]);
        (self.open, self.count) = (slot, 0);
    }

    #[inline(always)]
    fn close(&mut self, _: &mut Arena<'s>, end: u32, _: usize) -> bool {
        // SAFETY: the grammar closes only what it opened, so `open` and its head are written slots.
        let [node, head] = unsafe { &mut *self.nodes.add(self.open as usize).cast::<[Node; 2]>() };
        let count = core::mem::replace(&mut self.count, node.count() + 1);
        // One whole store, which a reader that comes straight after can load without a stall.
        node.payload = pair(self.open.wrapping_add(2), count);
        self.open = core::mem::replace(&mut node.next, self.len);
        head.payload = pair(head.first(), end);
        node.tag & IN_OBJECT != 0
    }
}
