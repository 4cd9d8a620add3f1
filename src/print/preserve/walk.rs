//! The walk over the containers that have changed, with no recursion. It copies all others.

use core::ops::Range;

use super::frames::{Frame, Frames};
use super::gap::{Gap, comments, indentation, next_token};
use super::joint::{self, Next};
use super::plan::{Entry, NOWHERE, Plan, Role};
use super::source::Source;
use super::splice::{Splicer, Written};
use crate::error::ErrorKind;
use crate::print::output::Output;
use crate::text::BOM;
use crate::tree::Value;
use crate::tree::node::{Node, form};

pub(super) struct Walk<'s, 'o, 'd> {
    source: Source<'s>,
    plan: Plan,
    frames: Frames<'s>,
    out: Splicer<'s, 'o, 'd>,
    drops_mark: bool,
}

/// A value that is about to be printed.
struct Item {
    slot: u32,
    /// The start of the value that stood where it goes, or `NOWHERE`.
    spot: u32,
    /// Where it stood itself, if it has moved from there.
    moved_from: Option<Range<usize>>,
    is_shown: bool,
}

impl<'s, 'o, 'd> Walk<'s, 'o, 'd> {
    #[inline]
    pub(super) fn new(value: Value<'s>, output: &'o mut Output<'d>) -> Self {
        Self {
            source: Source::new(value.store),
            plan: Plan::new(&output.style),
            frames: Frames::new(),
            drops_mark: output.style.ascii_only,
            out: Splicer::new(value, output),
        }
    }

    /// Prints one value by itself.
    pub(super) fn value_alone(&mut self, slot: u32) -> Written {
        self.tree(&Item { slot, spot: NOWHERE, moved_from: None, is_shown: false })?;
        self.out.flush()
    }

    /// Prints the root, and the text around it.
    pub(super) fn document(&mut self) -> Written {
        let (text, root, start) =
            (self.source.text, self.source.store.root, self.source.root_start());
        let end = match self.source.place(root) {
            Some(place) if place.start == start => place.end,
            _ => self.source.value_end(start)?,
        };
        self.out
            .copy(if self.drops_mark && text.starts_with(BOM) { BOM.len() } else { 0 }..start)?;
        self.root(start)?;
        self.out.copy(end..next_token(text, end))?;
        self.out.flush()
    }

    /// Prints the root without the text around it.
    pub(super) fn root_alone(&mut self) -> Written {
        // Other documents may come before it in the text, but none comes after.
        let (text, place) = (self.source.text, self.source.place(self.source.store.root));
        let last = place.filter(|place| next_token(text, place.end) == text.len());
        self.root(last.map_or_else(|| self.source.root_start(), |place| place.start))?;
        self.out.flush()
    }

    /// Prints the root in the place of the value at `start`.
    fn root(&mut self, start: usize) -> Written {
        let item = self.item(self.source.store.root, start as u32, false)?;
        self.comments_before(&item)?;
        // After the root, a line comment would swallow whatever follows on its line.
        if let Some(gap) = self.commented_tail(&item) {
            self.comments_in(gap.tail())?;
        }
        self.tree(&item)
    }

    fn tree(&mut self, top: &Item) -> Written {
        self.value(top)?;
        while let Some(frame) = self.frames.top() {
            let entry = &self.plan.entries[frame.next];
            if frame.adjoins(entry) && entry.role == Role::Untouched {
                (frame.next, frame.tail, frame.has_items) = (frame.next + 1, entry.end, true);
                self.out.copy(entry.gap as usize..entry.end as usize)?;
                continue;
            }
            if let Some(shape) = frame.shape
                && (entry.role, entry.gap, frame.tail) == (Role::New, NOWHERE, shape.close)
            {
                frame.is_compact = shape.ends_compactly(&self.source);
            }
            let (frame, entry) = (*frame, *entry);
            if frame.adjoins(&entry) {
                self.out.copy(entry.gap as usize..entry.start as usize)?;
            } else if frame.is_compact && frame.has_no_tail() && entry.removed().is_empty() {
                if entry.role == Role::New {
                    self.out.ascii(b',')?;
                }
            } else {
                let removed = &self.plan.removed[entry.removed()];
                let next = Next { entry: &entry, removed };
                joint::write(&mut self.source, &mut self.frames, &frame, next, &mut self.out)?;
            }
            match entry.role {
                Role::Close => self.leave(&frame, &entry)?,
                Role::Untouched => {
                    self.advance(entry.end, true);
                    self.out.copy(entry.start as usize..entry.end as usize)?;
                }
                _ => self.child(&frame, &entry)?,
            }
        }
        Ok(())
    }

    /// Notes that an item is printed, whose tail is at `tail`.
    #[inline]
    fn advance(&mut self, tail: u32, ends_entry: bool) {
        if let Some(frame) = self.frames.top() {
            (frame.tail, frame.has_items) = (tail, true);
            frame.next += usize::from(ends_entry);
        }
    }

    /// Prints the first child of an entry that is changed or new.
    fn child(&mut self, frame: &Frame, entry: &Entry) -> Written {
        let store = self.source.store;
        let slot = if frame.object { store.node(entry.child).next } else { entry.child };
        let (is_new, start) = (entry.role == Role::New, entry.start as usize);
        let item = self.item(slot, entry.value, frame.is_shown)?;
        let own_tail = if is_new { NOWHERE } else { entry.end };
        let tail = self.commented_tail(&item).map_or(own_tail, |gap| gap.start as u32);
        self.advance(tail, entry.count == 1);
        let rest = &mut self.plan.entries[frame.next];
        (rest.child, rest.count) = (store.node(slot).next, entry.count - 1);

        if is_new {
            self.comments_before(&item)?;
        }
        match entry.role {
            _ if !frame.object => {}
            Role::SameKey => self.out.copy(start..entry.value as usize)?,
            Role::SameValue => {
                self.scalar(store.node(entry.child))?;
                self.out.copy(self.source.scalar_end(start)..entry.value as usize)?;
            }
            _ => {
                self.scalar(store.node(entry.child))?;
                let [before, after] = match frame.is_compact {
                    true => [None; 2],
                    false => self.frames.style(&mut self.source)?.colon(),
                };
                self.out.space(before)?;
                self.out.ascii(b':')?;
                self.out.space(after)?;
            }
        }
        if !is_new {
            self.comments_before(&item)?;
        }
        self.value(&item)
    }

    #[inline]
    fn item(&mut self, slot: u32, spot: u32, is_shown: bool) -> Result<Item, ErrorKind> {
        let place = if is_shown { None } else { self.source.place(slot) };
        let moved_from = place.filter(|place| place.start != spot as usize);
        Ok(Item { slot, spot, moved_from, is_shown })
    }

    /// The gap after the place that a value has moved from, if it left a comment there.
    #[inline]
    fn commented_tail(&self, item: &Item) -> Option<Gap> {
        let end = item.moved_from.as_ref()?.end;
        Some(Gap::at(self.source.text, end)).filter(|gap| gap.tail_has_comment)
    }

    /// Writes the comments that stood before a moved value: on its line, and after its key.
    #[inline]
    fn comments_before(&mut self, item: &Item) -> Written {
        let Some(place) = &item.moved_from else { return Ok(()) };
        let Some(start) = self.source.commented_gap_before(place.start)? else { return Ok(()) };
        let gap = Gap::at(self.source.text, start);
        self.comments_in(gap.notes())?;
        self.comments_in(self.source.scalar_end(gap.end).min(place.start)..place.start)
    }

    /// Writes the comments in `part` so that a key or value can follow.
    fn comments_in(&mut self, part: Range<usize>) -> Written {
        for comment in comments(self.source.text, part) {
            self.out.copy(comment.clone())?;
            if self.source.text[comment.start + 1] == b'/' {
                let style = self.frames.style(&mut self.source)?;
                self.out.line(style, style.indent())?;
            } else {
                self.out.ascii(b' ')?;
            }
        }
        Ok(())
    }

    fn scalar(&mut self, node: &Node) -> Written {
        let store = self.source.store;
        match store.span(node).filter(|_| self.plan.is_verbatim(node)) {
            Some(span) => self.out.copy(span),
            None => self.out.scalar(Value { store, node }),
        }
    }

    /// Prints a value, or opens it if it is a container that cannot be copied.
    fn value(&mut self, item: &Item) -> Written {
        let (store, text) = (self.source.store, self.source.text);
        let is_shown = item.is_shown || store.node(item.slot).form() == form::REFERENCE;
        let node = store.node(store.resolve(item.slot));
        if !node.is_container() {
            return self.scalar(node);
        }
        let span = self.source.origin(node).filter(|_| !is_shown);
        let moved = span.as_ref().filter(|_| item.moved_from.is_some());
        let shift = moved.and_then(|span| indentation(text, span.end - 1));
        if let Some(from) = shift {
            self.out.shift(from, self.frames.style(&mut self.source)?)?;
        }
        let replaces = match &span {
            Some(span) if self.plan.is_verbatim(node) => {
                self.out.copy(span.clone())?;
                return if shift.is_some() { self.out.unshift() } else { Ok(()) };
            }
            Some(span) if item.slot != store.root && self.plan.keeps_order(store) => {
                return self.with_new_scalars(span.clone());
            }
            Some(span) => self.out.copy(span.start..span.start + 1).map(|()| NOWHERE)?,
            None => {
                self.out.ascii(if node.is_object() { b'{' } else { b'[' })?;
                let place = if item.is_shown { None } else { self.source.place(item.slot) };
                place.map_or(item.spot, |place| place.start as u32)
            }
        };
        let base = (self.plan.entries.len(), self.plan.removed.len());
        let shape = self.plan.add(&mut self.source, node, span)?;
        Ok(self.frames.push(Frame {
            base,
            next: base.0,
            shape,
            replaces,
            tail: shape.map_or(NOWHERE, |shape| shape.first),
            object: node.is_object(),
            has_items: false,
            is_shifted: shift.is_some(),
            is_shown,
            is_compact: false,
        })?)
    }

    /// Prints a container in which edits have only replaced scalars.
    fn with_new_scalars(&mut self, span: Range<usize>) -> Written {
        let (store, Range { start: mut at, end }) = (self.source.store, span.clone());
        for record in &self.source.replaced_in(&span)? {
            self.out.copy(at..record.start as usize)?;
            self.out.scalar(Value::new(store, record.slot))?;
            at = record.end as usize;
        }
        self.out.copy(at..end)
    }

    fn leave(&mut self, frame: &Frame, close: &Entry) -> Written {
        match frame.shape {
            Some(_) => self.out.copy(close.start as usize..close.start as usize + 1)?,
            None => self.out.ascii(if frame.object { b'}' } else { b']' })?,
        }
        self.plan.entries.truncate(frame.base.0);
        self.plan.removed.truncate(frame.base.1);
        self.frames.pop();
        if frame.is_shifted { self.out.unshift() } else { Ok(()) }
    }
}
