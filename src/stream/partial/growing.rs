//! Builds a tree that is whole, and can be read, after every token.
//!
//! It has links from the start, so a child is appended as an edit would append it, and lookup indexes
//! stay up to date. A value that is unfinished has no span, like one that an edit made.

use crate::error::ErrorKind;
use crate::parse::grammar::resume::{Listener, decode_string};
use crate::parse::grammar::{Fault, Scalar};
use crate::parse::{Duplicates, Options};
use crate::tree::node::{Node, flag, form, pair};
use crate::tree::{Link, Store};

/// Where the tree is growing.
#[derive(Default)]
pub(super) struct Tip {
    /// The innermost open container.
    container: Option<u32>,
    /// Where each open container starts in the input, outermost first.
    starts: smallvec::SmallVec<[u32; 16]>,
    /// The key whose value has not shown yet.
    key: Option<Node>,
    /// The value that the next one replaces, under `LastWins`.
    twin: Option<u32>,
    /// Where the last key or string starts in the input, and its text in the text table.
    string: (u32, u32),
    /// The string value that is growing.
    growing: Option<u32>,
    fault: Option<Fault>,
}

/// Whether a node of a growing tree is an open container or the growing string.
pub(super) fn is_unfinished(node: &Node) -> bool {
    node.has(flag::CHANGED) || node.form() == form::MADE_STRING
}

pub(super) struct Grower<'g> {
    pub(super) store: &'g mut Store,
    pub(super) tip: &'g mut Tip,
    pub(super) options: &'g Options,
}

impl Grower<'_> {
    /// Does `work` for the token at `at`, unless something has failed.
    #[inline(always)]
    fn attempt(&mut self, at: u32, work: impl FnOnce(&mut Self) -> Result<(), ErrorKind>) {
        if self.tip.fault.is_none() {
            self.tip.fault = work(self).err().map(|kind| Fault { kind, at });
        }
    }

    fn push(&mut self, node: Node) -> u32 {
        self.store.nodes.push(node);
        self.store.links.push(Link::NONE);
        self.store.nodes.len() as u32 - 1
    }

    /// Makes a value, and shows it as the root or at the end of the innermost container.
    fn add(&mut self, node: Node) -> Result<u32, ErrorKind> {
        self.store.reserve_slots(3)?;
        let (key, twin) = (self.tip.key.take(), self.tip.twin.take());
        let key = key.filter(|_| twin.is_none()).map(|key| self.push(key));
        let slot = self.push(node);
        if node.is_container() {
            let head = self.push(Node::head(0));
            self.store.node_mut(slot).payload = pair(head, 0);
            *self.store.link_mut(head) = Link { previous: head, parent: slot };
        }
        match (twin, self.tip.container) {
            (Some(twin), _) => self.store.substitute(twin, slot),
            (None, Some(container)) => {
                // Its head is the next slot.
                let place = self.store.end_of(container + 1, key);
                self.store.splice_in(place, slot);
            }
            (None, None) => self.store.root = slot,
        }
        Ok(slot)
    }

    /// Starts a string in the text table, laid out as the parser does one with escapes.
    fn begin_text(&mut self, at: u32) -> Result<u32, ErrorKind> {
        self.store.push_text(&at.to_le_bytes())?;
        self.tip.string = (at, self.store.text.len() as u32);
        Ok(self.tip.string.1)
    }

    /// The node for the string at the end of the text table. `end` is after its closing quote.
    fn end_text(&mut self, end: u32) -> Node {
        let ((open, start), len) = (self.tip.string, self.store.text.len());
        let decoded = &self.store.text_table()[start as usize..];
        let plain = Scalar::plain_string(open, end - 1);
        // Every escape is longer than what it stands for.
        if decoded.len() == (end - open - 2) as usize
            && !(self.options.control_characters && decoded.iter().any(|&byte| byte < b' '))
        {
            self.store.text.truncate(start as usize - 4);
            return node_of(plain);
        }
        Node::new(form::UNESCAPED, pair(start, len as u32))
    }

    /// The node for a whole token, whose string is decoded if it must be.
    #[inline]
    fn node(&mut self, text: &[u8], token: Scalar) -> Result<Node, ErrorKind> {
        if token.tag as u8 != form::UNESCAPED {
            return Ok(node_of(token));
        }
        self.begin_text(token.start)?;
        // No string is longer decoded.
        self.store.reserve_text((token.end - token.start) as usize)?;
        let append = |piece: &[u8]| self.store.text.extend(piece);
        decode_string(text, &mut (token.start as usize + 1), self.options, append)
            .map_err(|fault| fault.kind)?;
        Ok(self.end_text(token.end))
    }

    fn hold_key(&mut self, key: Node) -> Result<(), ErrorKind> {
        self.tip.key = Some(key);
        let Some(object) = self.tip.container else { return Ok(()) };
        if self.options.duplicates == Duplicates::Keep {
            return Ok(());
        }
        let (store, object) = (&*self.store, self.store.node(object));
        store.index_keys(object)?;
        match store.key(object, store.string(&key)) {
            Some(_) if self.options.duplicates == Duplicates::Refuse => {
                Err(ErrorKind::DuplicateKey)
            }
            first => {
                self.tip.twin = first.map(|first| store.node(first).next);
                Ok(())
            }
        }
    }
}

fn node_of(Scalar { tag, payload, .. }: Scalar) -> Node {
    Node { tag, next: 0, payload }
}

impl Listener for Grower<'_> {
    fn key(&mut self, text: &[u8], key: Scalar) {
        self.attempt(key.start, |this| {
            let key = this.node(text, key)?;
            this.hold_key(key)
        });
    }

    fn scalar(&mut self, text: &[u8], value: Scalar) {
        self.attempt(value.start, |this| {
            let node = this.node(text, value)?;
            this.add(node).map(drop)
        });
    }

    fn open(&mut self, object: bool, at: u32) {
        self.attempt(at, |this| {
            this.tip.starts.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
            let form = if object { form::OBJECT } else { form::ARRAY };
            let node = Node { tag: u32::from(form) | flag::CHANGED, next: 0, payload: 0 };
            this.tip.container = Some(this.add(node)?);
            this.tip.starts.push(at);
            Ok(())
        });
    }

    fn close(&mut self, end: u32) -> bool {
        let (None, Some(container), Some(start)) =
            (self.tip.fault, self.tip.container, self.tip.starts.pop())
        else {
            return false;
        };
        self.store.node_mut(container).tag &= !flag::CHANGED;
        self.store.node_mut(container + 1).payload = pair(start, end);
        self.tip.container = self.store.parent(container);
        self.tip.container.is_some_and(|parent| self.store.node(parent).is_object())
    }

    fn begin_string(&mut self, _: &[u8], key: bool, at: u32) {
        self.attempt(at, |this| {
            // This is the same key again.
            if key && this.tip.key.take().is_some_and(|key| key.form() == form::UNESCAPED) {
                this.store.text.truncate(this.tip.string.1 as usize - 4);
            }
            let start = this.begin_text(at)?;
            if !key {
                this.tip.growing =
                    Some(this.add(Node::new(form::MADE_STRING, pair(start, start)))?);
            }
            Ok(())
        });
    }

    #[inline]
    fn extend_string(&mut self, _: bool, piece: &[u8]) {
        self.attempt(self.tip.string.0, |this| {
            this.store.push_text(piece)?;
            if let Some(slot) = this.tip.growing {
                let end = this.store.text.len() as u32;
                this.store.node_mut(slot).payload = pair(this.tip.string.1, end);
            }
            Ok(())
        });
    }

    fn end_string(&mut self, _: bool, start: u32, end: u32) {
        self.attempt(start, |this| {
            let whole = this.end_text(end);
            let Some(slot) = this.tip.growing.take() else { return this.hold_key(whole) };
            let node = this.store.node_mut(slot);
            (node.tag, node.payload) = (whole.tag, whole.payload);
            Ok(())
        });
    }

    fn waits(&self) -> bool {
        false
    }

    fn fault(&self) -> Option<Fault> {
        self.tip.fault
    }
}
