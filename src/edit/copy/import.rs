//! Deep copies from another document, with no recursion.
//!
//! One walk measures the value, so the tables grow once. A second writes it in the parser's layout.
//! Parsed text with little white space is copied in one piece instead, and its nodes only shifted.

use core::ops::Range;

use smallvec::SmallVec;

use super::SPARE_PER_SLOT;
use crate::edit::Transaction;
use crate::error::{ErrorKind, Result};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::number::Number;
use crate::tree::{Store, Value};

/// Texts up to this long are copied in one move of this size.
const SHORT: usize = 32;

/// Sees the keys and values of a tree in document order, with references followed.
trait Visitor {
    fn scalar(&mut self, source: &Store, node: &Node);

    /// Returns what `close` will be given.
    fn open(&mut self, container: &Node) -> u32;

    fn close(&mut self, opened: u32);
}

#[inline(always)]
fn walk(top: Value<'_>, visitor: &mut impl Visitor) -> Result<(), ErrorKind> {
    let mut outer = SmallVec::<[[u32; 3]; 32]>::new();
    let (store, mut slot, mut left) = (top.store, top.slot(), 1);
    loop {
        while left == 0 {
            let Some([next, rest, opened]) = outer.pop() else { return Ok(()) };
            visitor.close(opened);
            (slot, left) = (next, rest);
        }
        let value = Value::new(store, slot);
        let node = value.resolved().node;
        (slot, left) = (value.node.next, left - 1);
        if node.is_container() {
            if outer.len() == outer.capacity() {
                outer.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
            }
            outer.push([slot, left, visitor.open(node)]);
            (slot, left) = (node.first(), node.chain_len());
        } else {
            visitor.scalar(store, node);
        }
    }
}

/// What a scalar is in a document that does not have its input.
enum Scalar<'v> {
    /// A form, and the first `len` of these bytes for the text table.
    Text {
        form: u8,
        bytes: &'v [u8],
        len: usize,
    },
    Whole(Node),
}

impl<'v> Scalar<'v> {
    #[inline(always)]
    fn of(source: &'v Store, node: &Node) -> Self {
        let kind = node.form() & form::KIND;
        if kind < form::NUMBER {
            Self::Whole(Node::new(node.form() | form::MADE_NULL, 0))
        } else if node.is_ranged() {
            let table =
                if node.form() & form::IN_TEXT == 0 { source.input() } else { source.text_table() };
            let (bytes, len) = (&table[node.first() as usize..], node.count() - node.first());
            Self::Text { form: kind | form::IN_TEXT, bytes, len: len as usize }
        } else if kind == form::STRING {
            let bytes = source.string(node).as_bytes();
            Self::Text { form: form::MADE_STRING, bytes, len: bytes.len() }
        } else if let Some(Number::F64(float)) = source.number(node) {
            Self::Whole(Node::new(form::F64, float.to_bits()))
        } else {
            Self::Whole(Node::new(node.form(), node.payload))
        }
    }
}

/// References and shared text can make a copy larger than any address space, so these are wide.
#[derive(Default)]
struct Size {
    slots: u64,
    text: u64,
}

impl Visitor for Size {
    #[inline(always)]
    fn scalar(&mut self, source: &Store, node: &Node) {
        self.slots += 1;
        if let Scalar::Text { len, .. } = Scalar::of(source, node) {
            self.text = self.text.saturating_add(len as u64);
        }
    }

    #[inline(always)]
    fn open(&mut self, _: &Node) -> u32 {
        self.slots += 2;
        0
    }

    #[inline(always)]
    fn close(&mut self, _: u32) {}
}

/// Writes whole tables, each from a position on.
struct Writer<'t> {
    nodes: &'t mut [Node],
    slot: u32,
    text: &'t mut [u8],
    at: usize,
}

impl Visitor for Writer<'_> {
    #[inline(always)]
    fn scalar(&mut self, source: &Store, node: &Node) {
        let node = match Scalar::of(source, node) {
            Scalar::Whole(node) => node,
            Scalar::Text { form, bytes, len } => {
                let (start, room) = (self.at, &mut self.text[self.at..]);
                match (len, bytes.first_chunk::<SHORT>(), room.first_chunk_mut()) {
                    (..=SHORT, Some(from), Some(to)) => *to = *from,
                    _ => room[..len].copy_from_slice(&bytes[..len]),
                }
                self.at += len;
                Node::new(form, pair(start as u32, self.at as u32))
            }
        };
        self.nodes[self.slot as usize] = Node { next: self.slot + 1, ..node };
        self.slot += 1;
    }

    #[inline(always)]
    fn open(&mut self, container: &Node) -> u32 {
        let slot = self.slot;
        self.slot += 2;
        let tag = u32::from(container.form()) | flag::CHANGED;
        self.nodes[slot as usize] =
            Node { tag, next: 0, payload: pair(self.slot, container.count()) };
        slot
    }

    #[inline(always)]
    fn close(&mut self, opened: u32) {
        self.nodes[opened as usize].next = self.slot;
    }
}

impl Size {
    /// The slots and the bytes of text that a copy of `value` takes.
    fn of(value: Value<'_>) -> Result<(usize, usize), ErrorKind> {
        let mut size = Self::default();
        walk(value, &mut size)?;
        let narrow = |wide| u32::try_from(wide).map_err(|_| ErrorKind::SizeLimit);
        Ok((narrow(size.slots)? as usize, narrow(size.text)? as usize))
    }
}

impl Store {
    /// Appends a copy of `value`, for which there must be room, and returns its slot. It makes no links.
    fn write_copy(
        &mut self,
        value: Value<'_>,
        (slots, text): (usize, usize),
    ) -> Result<u32, ErrorKind> {
        let (slot, at) = (self.nodes.len() as u32, self.text.len());
        // Whatever the writer passes over is a head.
        self.nodes.fill(slots, Node::head(0));
        self.text.fill(text, 0);
        let (nodes, text) = (self.nodes.as_mut_slice(), self.text.as_mut_slice());
        let written = walk(value, &mut Writer { nodes, slot, text, at });
        if written.is_err() {
            // A caller may go on after the error, and these nodes would have no links.
            self.nodes.truncate(slot as usize);
            self.text.truncate(at);
        }
        written.map(|()| slot)
    }

    /// Appends a copy of `value` to a store that has no links, and returns its slot. After a failure,
    /// the caller must return to a checkpoint.
    pub(crate) fn import_unlinked(&mut self, value: Value<'_>) -> Result<u32, ErrorKind> {
        let value = value.resolved();
        let dense = Dense::of(value);
        let (slots, text) = dense.as_ref().map_or_else(|| Size::of(value), |d| Ok(d.size))?;
        self.reserve_nodes(slots)?;
        self.reserve_text(text)?;
        match dense {
            Some(dense) => Ok(self.write_dense(value, &dense)),
            None => self.write_copy(value, (slots, text)),
        }
    }

    fn write_dense(&mut self, value: Value<'_>, dense: &Dense) -> u32 {
        let (source, top, (slots, text)) = (value.store, self.nodes.len() as u32, dense.size);
        let slot_shift = top.wrapping_sub(value.slot());
        // Both ends of a range move by this, so no carry passes between them.
        let shift = (self.text.len() as u64).wrapping_sub(dense.span.start as u64);
        let text_shift = shift.wrapping_add(shift << 32);
        self.text.extend(&source.input()[dense.span.clone()]);
        let at = self.text.len();
        self.text.fill(text - dense.span.len(), 0);
        self.nodes.fill(slots, Node::head(0));
        let (nodes, text) = (self.nodes.as_mut_slice(), self.text.as_mut_slice());
        let mut writer = Writer { nodes, slot: top, text, at };
        while (writer.slot as usize) < writer.nodes.len() {
            let (slot, node) = (writer.slot, source.node(writer.slot.wrapping_sub(slot_shift)));
            if node.is_verbatim() && node.form() & form::KIND >= form::NUMBER {
                let form = node.form() & form::KIND | form::IN_TEXT;
                let copy = Node::new(form, node.payload.wrapping_add(text_shift));
                writer.nodes[slot as usize] = Node { next: slot + 1, ..copy };
                writer.slot += 1;
            } else if node.is_container() {
                writer.open(node);
                writer.nodes[slot as usize].next = node.next.wrapping_add(slot_shift);
            } else {
                writer.scalar(source, node);
            }
        }
        top
    }
}

/// A container that is as it was parsed, and whose span is nearly all keys and scalars.
struct Dense {
    span: Range<usize>,
    /// The slots of its copy, and the bytes of its span and of its decoded strings.
    size: (usize, usize),
}

impl Dense {
    fn of(value: Value<'_>) -> Option<Self> {
        let source = value.store;
        (value.node.is_container() && !source.has_links()).then_some(())?;
        let span = source.span(value.node)?;
        let (mut slot, mut left, mut verbatim, mut decoded) = (value.slot(), 1, 0, 0);
        while left != 0 {
            let node = source.node(slot);
            (slot, left) = (slot + 1, left - 1);
            if node.is_verbatim() {
                verbatim += (node.count() - node.first()) as usize;
            } else if node.is_container() {
                (slot, left) = (slot + 1, left + node.chain_len());
            } else if let Scalar::Text { len, .. } = Scalar::of(source, node) {
                decoded += len;
            }
        }
        let slots = (slot - value.slot()) as usize;
        let size = (slots, span.len().checked_add(decoded)?);
        ((span.len() - verbatim) / SPARE_PER_SLOT <= slots).then_some(Self { span, size })
    }
}

impl Transaction<'_, '_> {
    /// A deep copy of a value of another document.
    pub(crate) fn import(&mut self, value: Value<'_>) -> Result<u32> {
        let value = value.resolved();
        if !value.node.is_container() {
            return self.import_scalar(value.store, value.node);
        }
        let (slots, text) = Size::of(value)?;
        self.store.reserve_slots(slots)?;
        self.store.reserve_text(text)?;
        let slot = self.store.write_copy(value, (slots, text))?;
        self.store.link_from(slot);
        Ok(slot)
    }

    pub(super) fn import_scalar(&mut self, source: &Store, node: &Node) -> Result<u32> {
        let node = match Scalar::of(source, node) {
            Scalar::Whole(node) => node,
            Scalar::Text { form, bytes, len } => {
                Node::new(form, self.store.push_text(&bytes[..len])?)
            }
        };
        self.scalar(node)
    }
}
