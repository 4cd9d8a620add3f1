//! Pairs the children that a container has now with the items in its text.

use alloc::vec::Vec;
use core::ops::Range;

use super::gap::{next_token, next_token_past};
use super::source::{Source, Stack, plain_origin, try_push};
use crate::error::ErrorKind;
use crate::print::{NonFinite, Printer};
use crate::tree::Store;
use crate::tree::node::{Node, flag, form};

/// No offset of a text is this large.
pub(super) const NOWHERE: u32 = u32::MAX;

/// A whole word, so that an entry has no padding to copy.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(super) enum Role {
    /// Items that follow one another as they did in the text, and print as that text.
    Untouched,
    /// A member of the text with its key, whose value has changed.
    SameKey,
    /// An item of the text that is known by its value: a changed element, or a renamed member.
    SameValue,
    /// Children that were made, or that come from another container.
    New,
    /// The closing bracket.
    Close,
}

/// One child, or a run of them that are alike.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) role: Role,
    /// The slot of the first element or key.
    pub(super) child: u32,
    pub(super) count: u32,
    /// Its place among the entries, for sorting them back.
    rank: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Where the value starts, for the roles that have one changed item.
    pub(super) value: u32,
    /// The start of the gap before it. If it is new, that of the next item that is not.
    pub(super) gap: u32,
    /// The start of the gap before the last item of a run.
    last_gap: u32,
    /// The range of `Plan::removed` for the items that stood just before it.
    removed: (u32, u32),
}

impl Entry {
    #[inline(always)]
    fn new(role: Role, child: u32, (start, end): (u32, u32)) -> Self {
        let (value, gap, last_gap) = (NOWHERE, NOWHERE, NOWHERE);
        Self { role, child, count: 1, rank: 0, start, end, value, gap, last_gap, removed: (0, 0) }
    }

    pub(super) fn removed(&self) -> Range<usize> {
        self.removed.0 as usize..self.removed.1 as usize
    }
}

/// The fields of an [`Entry`] that grow with its run.
struct Run {
    count: u32,
    last_gap: u32,
    end: u32,
}

/// The starts of the gaps that show how a container of the text is laid out.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) first: u32,
    /// Before the last item.
    pub(super) last: u32,
    /// Before the closing bracket.
    pub(super) close: u32,
}

impl Shape {
    pub(super) fn is_empty(self) -> bool {
        self.first == self.close
    }

    /// Whether it ends in two items with no white space or comment, and no comma after them.
    pub(super) fn ends_compactly(self, source: &Source<'_>) -> bool {
        let (text, last) = (source.text, self.last as usize);
        let is_token = |at: usize| next_token(text, at) == at;
        let is_member = |key: usize| {
            let colon = source.scalar_end(key);
            text[colon] == b':' && is_token(colon + 1)
        };
        text[last] == b','
            && is_token(last + 1)
            && matches!(text[self.close as usize], b']' | b'}')
            && (text[self.close as usize] == b']' || is_member(last + 1))
    }

    /// The shape of the container whose text starts at `open`.
    pub(super) fn of(source: &mut Source<'_>, open: usize) -> Result<Self, ErrorKind> {
        let mut cursor = Cursor::new(source, open);
        while !cursor.is_at_close(source) {
            let end = source.value_end(source.value_start(cursor.item))?;
            cursor.pass(source, cursor.shape.close, end);
        }
        Ok(cursor.shape)
    }
}

/// Goes through the items of a container's text. `shape.close` is the gap before `item`.
struct Cursor {
    shape: Shape,
    item: usize,
}

impl Cursor {
    fn new(source: &Source<'_>, open: usize) -> Self {
        let first = open as u32 + 1;
        let shape = Shape { first, last: first, close: first };
        Self { shape, item: next_token_past(source.text, open + 1, b',') }
    }

    fn is_at_close(&self, source: &Source<'_>) -> bool {
        matches!(source.text.get(self.item), Some(b']' | b'}') | None)
    }

    /// Moves on from an item that ends at `end`, and has the gap `last` before it.
    #[inline]
    fn pass(&mut self, source: &Source<'_>, last: u32, end: usize) {
        (self.shape.last, self.shape.close) = (last, end as u32);
        self.item = next_token_past(source.text, end, b',');
    }
}

/// The entries of the containers that are being printed, the innermost last.
pub(super) struct Plan {
    pub(super) entries: Stack<Entry, 12>,
    /// The gap before each item that is no longer in its container.
    pub(super) removed: Stack<u32, 8>,
    sort_keys: bool,
    keeps_non_finite: bool,
}

impl Plan {
    #[inline]
    pub(super) fn new(printer: &Printer) -> Self {
        Self {
            entries: Stack::new(),
            removed: Stack::new(),
            sort_keys: printer.sort_keys,
            keeps_non_finite: printer.non_finite == NonFinite::Literal,
        }
    }

    /// Whether all that is still in the text of `store` prints as it stands there, and in that order.
    #[inline(always)]
    pub(super) fn keeps_order(&self, store: &Store) -> bool {
        !store.has_links() && self.keeps_non_finite && !self.sort_keys
    }

    /// Whether a node that has a span prints as that span.
    #[inline(always)]
    pub(super) fn is_verbatim(&self, node: &Node) -> bool {
        if node.is_container() {
            !node.has(flag::CHANGED) && self.keeps_non_finite && !self.sort_keys
        } else {
            node.form() != form::NON_FINITE || self.keeps_non_finite
        }
    }

    /// Adds the entries of `container`, whose text is `span`, and one for its closing bracket.
    pub(super) fn add(
        &mut self,
        source: &mut Source<'_>,
        container: &Node,
        span: Option<Range<usize>>,
    ) -> Result<Option<Shape>, ErrorKind> {
        let (store, base, within) =
            (source.store, self.entries.len(), span.clone().unwrap_or(0..0));
        if self.sort_keys && container.is_object() {
            let mut keys = Vec::new();
            store.sort_keys_into(container, false, &mut keys)?;
            for key in keys {
                let (role, span) = self.find(source, true, key, &within)?;
                self.push(Entry::new(role, key, span))?;
            }
        } else {
            self.add_runs(source, container, &within)?;
        }
        let close = span.as_ref().map_or(NOWHERE, |span| span.end as u32 - 1);
        self.push(Entry::new(Role::Close, 0, (close, close)))?;
        span.map(|span| self.pair(source, base, span.start)).transpose()
    }

    fn add_runs(
        &mut self,
        source: &mut Source<'_>,
        container: &Node,
        within: &Range<usize>,
    ) -> Result<(), ErrorKind> {
        let (store, object) = (source.store, container.is_object());
        let (mut child, mut left) = (container.first(), container.count());
        let mut follows_new = false;
        while left != 0 {
            let (first, (role, (start, end))) = (child, self.find(source, object, child, within)?);
            child = store.node(if object { store.node(child).next } else { child }).next;
            let mut run = Run { count: 1, last_gap: NOWHERE, end };
            if role == Role::Untouched {
                let extend = if object { Self::extend::<true> } else { Self::extend::<false> };
                child = extend(self, source, &mut run, child, left);
            }
            let (Run { count, last_gap, end }, is_new) = (run, role == Role::New);
            match self.entries.last_mut() {
                Some(last) if is_new && follows_new => last.count += 1,
                _ => {
                    self.push(Entry { count, last_gap, ..Entry::new(role, first, (start, end)) })?
                }
            }
            (left, follows_new) = (left - count, is_new);
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry) -> Result<(), ErrorKind> {
        try_push(&mut self.entries, entry)
    }

    /// Adds to `run` the untouched items from `child` that follow it in the text, until it has `most`.
    /// Returns the child after them.
    #[inline(never)]
    fn extend<const OBJECT: bool>(
        &self,
        source: &Source<'_>,
        run: &mut Run,
        mut child: u32,
        most: u32,
    ) -> u32 {
        let (store, text) = (source.store, source.text);
        let (mut count, mut last_gap, mut end) = (run.count, run.last_gap, run.end);
        if self.keeps_order(store) {
            // Nothing has moved or gone, so only the end of the run need be found in the text. That is
            // left to the loop below, with the last item.
            let (mut next, mut ahead, mut last, mut passed) = (child, count, None, None);
            while ahead != most {
                let value = store.node(next + u32::from(OBJECT));
                if value.has(flag::CHANGED) || !(value.has_span() || value.is_container()) {
                    break;
                }
                (passed, last, child, count) = (last, Some(value), next, ahead);
                (next, ahead) = (value.next, ahead + 1);
            }
            end = passed.and_then(|value| source.origin(value)).map_or(end, |span| span.end as u32);
        }
        while count != most {
            let first = store.node(child);
            let value = if OBJECT { store.node(first.next) } else { first };
            let Some(span) = self.untouched(source, OBJECT.then_some(first), value) else { break };
            if !follows(text, end as usize, b',', span.start) {
                break;
            }
            (child, count, last_gap, end) = (value.next, count + 1, end, span.end as u32);
        }
        (run.count, run.last_gap, run.end) = (count, last_gap, end);
        child
    }

    /// The text of an item, if it prints as that.
    #[inline(always)]
    fn untouched(
        &self,
        source: &Source<'_>,
        key: Option<&Node>,
        value: &Node,
    ) -> Option<Range<usize>> {
        let value = match plain_origin(value) {
            Some(value) => value,
            None => self.is_verbatim(value).then(|| source.origin(value))??,
        };
        let Some(key) = key else { return Some(value) };
        let key = source.origin(key)?;
        follows(source.text, key.end, b':', value.start).then_some(key.start..value.end)
    }

    /// The role of one child, and the span by which [`pair`](Self::pair) may find it.
    #[inline(always)]
    fn find(
        &self,
        source: &mut Source<'_>,
        object: bool,
        child: u32,
        within: &Range<usize>,
    ) -> Result<(Role, (u32, u32)), ErrorKind> {
        let inside = |span: &Range<usize>| within.start < span.start && span.end < within.end;
        let key = object.then(|| source.store.node(child));
        let slot = key.map_or(child, |key| key.next);
        let (role, span) = if within.is_empty() {
            (Role::New, None)
        } else if let span @ Some(_) = self.untouched(source, key, source.store.node(slot)) {
            (Role::Untouched, span)
        } else if let Some(key) = key.and_then(|key| source.origin(key)) {
            let value = next_token_past(source.text, key.end, b':');
            let end = match source.place(slot) {
                Some(place) if place.start == value => place.end,
                _ => source.value_end(value)?,
            };
            (Role::SameKey, Some(key.start..end))
        } else {
            (Role::SameValue, source.place(slot))
        };
        Ok(match span.filter(inside) {
            Some(span) => (role, (span.start as u32, span.end as u32)),
            None => (Role::New, (NOWHERE, NOWHERE)),
        })
    }

    /// Goes through the text at `open` and the entries from `base` together. An entry that is no item
    /// of this text came from deeper within it, and is new here.
    fn pair(
        &mut self,
        source: &mut Source<'_>,
        base: usize,
        open: usize,
    ) -> Result<Shape, ErrorKind> {
        let entries = &mut self.entries[base..];
        let placed = entries.iter().filter(|entry| entry.role != Role::New);
        let reordered = !placed.is_sorted_by_key(|entry| entry.start);
        if reordered {
            entries.iter_mut().zip(0..).for_each(|(entry, rank)| entry.rank = rank);
            entries.sort_unstable_by_key(|entry| entry.start);
        }
        let (mut cursor, mut removed) = (Cursor::new(source, open), self.removed.len() as u32);
        // The value of the item at the cursor, which many entries may ask for.
        let mut value = None;
        for entry in entries.iter_mut().filter(|entry| entry.role != Role::New) {
            let start = entry.start as usize;
            while cursor.item < start && !cursor.is_at_close(source) {
                let at = *value.get_or_insert_with(|| source.value_start(cursor.item));
                if at >= start {
                    break;
                }
                try_push(&mut self.removed, cursor.shape.close)?;
                let end = source.value_end(at)?;
                cursor.pass(source, cursor.shape.close, end);
                value = None;
            }
            let by_value = entry.role == Role::SameValue && value == Some(start);
            if cursor.item != start && !by_value && entry.role != Role::Close {
                entry.role = Role::New;
                continue;
            }
            (entry.start, entry.gap) = (cursor.item as u32, cursor.shape.close);
            entry.removed = (removed, self.removed.len() as u32);
            removed = entry.removed.1;
            match entry.role {
                Role::Close => continue,
                Role::SameKey => entry.value = source.value_start(start) as u32,
                _ => entry.value = start as u32,
            }
            let last = if entry.count > 1 { entry.last_gap } else { entry.gap };
            cursor.pass(source, last, entry.end as usize);
            value = None;
        }
        if reordered {
            entries.sort_unstable_by_key(|entry| entry.rank);
        }
        let mut next_gap = NOWHERE;
        for entry in entries.iter_mut().rev().skip(1) {
            if entry.role == Role::New {
                entry.gap = next_gap;
            }
            next_gap = entry.gap;
        }
        Ok(cursor.shape)
    }
}

/// Whether `separator` is the only token between `end` and `start`, which are the edges of tokens.
#[inline(always)]
fn follows(text: &[u8], end: usize, separator: u8, start: usize) -> bool {
    // No other single byte can stand between two values, or between a key and a value.
    start == end + 1 || follows_at_a_distance(text, end, separator, start)
}

#[inline(never)]
fn follows_at_a_distance(text: &[u8], end: usize, separator: u8, start: usize) -> bool {
    next_token_past(text, end, separator) == start
}
