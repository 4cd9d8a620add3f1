//! Finds where nodes stood in the text that was parsed, and where the values there end.
//!
//! What was parsed is valid, so nothing here checks it. But the text of a partial document may be cut
//! off, or go on past a fault.

use core::ops::Range;

use smallvec::SmallVec;

use super::gap::{next_token, next_token_past};
use crate::error::ErrorKind;
use crate::parse::{Options, Parser};
use crate::text::{BOM, string_end};
use crate::tree::node::{Node, flag, form};
use crate::tree::{Replaced, Store};

pub(super) struct Source<'s> {
    pub(super) store: &'s Store,
    pub(super) text: &'s [u8],
    /// How much more may be read to pass over containers. One that has moved out of another that has
    /// moved would be read again for each, so beyond this the outline serves.
    allowance: usize,
    outline: Option<Outline>,
}

impl<'s> Source<'s> {
    pub(super) fn new(store: &'s Store) -> Self {
        let text = without_cut_character(store.input());
        Self { store, text, allowance: text.len(), outline: None }
    }

    /// The text that `node` was parsed from, even if it is a container that has changed since.
    #[inline(always)]
    pub(super) fn origin(&self, node: &Node) -> Option<Range<usize>> {
        plain_origin(node).or_else(|| self.other_origin(node))
    }

    #[inline(never)]
    fn other_origin(&self, node: &Node) -> Option<Range<usize>> {
        if node.has(flag::COPIED) || node.form() == form::REFERENCE {
            None
        } else if node.is_container() {
            Some(Node::head(self.store.head_span(node)).range()).filter(|span| !span.is_empty())
        } else {
            self.store.span(node)
        }
    }

    /// Where the value in `slot` stood: its origin, or that of the value that it was set over.
    #[inline]
    pub(super) fn place(&self, slot: u32) -> Option<Range<usize>> {
        let node = self.store.node(slot);
        if node.has(flag::REPLACED) { self.store.replaced_place(slot) } else { self.origin(node) }
    }

    /// The values that were replaced within `span`, in order. Only for a store with no links, whose slots
    /// are in the order of the text.
    #[inline]
    pub(super) fn replaced_in(&self, span: &Range<usize>) -> Result<Stack<Replaced, 4>, ErrorKind> {
        let mut inside = Stack::new();
        for run in self.store.replaced_runs() {
            let before = |at| run.partition_point(|record| (record.start as usize) < at);
            let records = &run[before(span.start)..before(span.end)];
            inside.try_reserve(records.len()).map_err(|_| ErrorKind::OutOfMemory)?;
            inside.extend_from_slice(records);
        }
        inside.sort_unstable_by_key(|record| record.start);
        Ok(inside)
    }

    /// Where the outermost value starts.
    pub(super) fn root_start(&self) -> usize {
        next_token(self.text, if self.text.starts_with(BOM) { BOM.len() } else { 0 })
    }

    /// Where the key or scalar at `start` ends.
    pub(super) fn scalar_end(&self, start: usize) -> usize {
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        match &self.text[start..] {
            [b'"', ..] => string_end(self.text, start).unwrap_or(self.text.len()),
            [_, rest @ ..] => start + 1 + rest.iter().take_while(is_part).count(),
            [] => start,
        }
    }

    /// Where the value of the item at `start` starts: there, unless it is a member.
    pub(super) fn value_start(&self, start: usize) -> usize {
        if self.text.get(start) != Some(&b'"') {
            return start;
        }
        let after = next_token(self.text, self.scalar_end(start));
        if self.text.get(after) == Some(&b':') { next_token(self.text, after + 1) } else { start }
    }

    /// Where the value at `start` ends.
    pub(super) fn value_end(&mut self, start: usize) -> Result<usize, ErrorKind> {
        if !matches!(self.text.get(start), Some(b'[' | b'{')) {
            return Ok(self.scalar_end(start));
        }
        let anything = Options::new().lenient(true).control_characters(true).max_depth(usize::MAX);
        if self.allowance != 0
            && let Ok(end) = Parser::with_options(anything).skip(self.text, start)
        {
            self.allowance = self.allowance.saturating_sub(end - start);
            return Ok(end);
        }
        self.allowance = 0;
        Ok(find(&self.outline()?.containers, start).unwrap_or(self.text.len()))
    }

    /// The start of the gap before the item whose value is at `start`, if there may be comments
    /// between the two. Comments cannot be read backward, so this takes the outline.
    pub(super) fn commented_gap_before(
        &mut self,
        start: usize,
    ) -> Result<Option<usize>, ErrorKind> {
        Ok(if self.store.source.comments { find(&self.outline()?.commented, start) } else { None })
    }

    fn outline(&mut self) -> Result<&Outline, ErrorKind> {
        let outline = self.outline.take().map_or_else(|| Outline::of(self), Ok)?;
        Ok(self.outline.insert(outline))
    }
}

#[inline]
fn without_cut_character(text: &[u8]) -> &[u8] {
    if text.last().is_none_or(u8::is_ascii) {
        return text;
    }
    let last_four = text[text.len().saturating_sub(4)..].utf8_chunks().last();
    &text[..text.len() - last_four.map_or(0, |chunk| chunk.invalid().len())]
}

/// The [origin](Source::origin) of a scalar with no escapes, with no branch on its kind.
#[inline(always)]
pub(super) fn plain_origin(node: &Node) -> Option<Range<usize>> {
    let (range, quote) = (node.range(), usize::from(node.form() == form::STRING));
    (!node.has(flag::COPIED | u32::from(form::NOT_VERBATIM)))
        .then(|| range.start - quote..range.end + quote)
}

/// What one pass over the whole text finds. Each list is in the order of the values' starts.
#[derive(Default)]
struct Outline {
    /// The start and end of each container.
    containers: Stack<(u32, u32), 2>,
    /// The start of each value that has a slash between it and the value or bracket before, and the
    /// end of that.
    commented: Stack<(u32, u32), 2>,
}

impl Outline {
    #[cold]
    fn of(source: &Source<'_>) -> Result<Self, ErrorKind> {
        let (text, mut outline, mut open) = (source.text, Self::default(), Stack::<_, 16>::new());
        let mut at = source.root_start();
        loop {
            let start = source.value_start(next_token_past(text, at, b','));
            let Some(&byte) = text.get(start) else { return Ok(outline) };
            if text[at..start].contains(&b'/') {
                try_push(&mut outline.commented, (start as u32, at as u32))?;
            }
            at = start + 1;
            match byte {
                b'[' | b'{' => {
                    try_push(&mut open, outline.containers.len())?;
                    try_push(&mut outline.containers, (start as u32, text.len() as u32))?;
                }
                b']' | b'}' => {
                    if let Some(container) = open.pop() {
                        outline.containers[container].1 = at as u32;
                    }
                }
                // A comment that is cut off.
                b'/' => return Ok(outline),
                _ => at = source.scalar_end(start),
            }
        }
    }
}

fn find(pairs: &[(u32, u32)], start: usize) -> Option<usize> {
    let at = pairs.binary_search_by_key(&start, |pair| pair.0 as usize).ok()?;
    Some(pairs[at].1 as usize)
}

/// A stack that needs no heap for a few edits.
pub(super) type Stack<T, const N: usize> = SmallVec<[T; N]>;

#[inline(always)]
pub(super) fn try_push<T, const N: usize>(
    stack: &mut Stack<T, N>,
    item: T,
) -> Result<(), ErrorKind> {
    if stack.len() == stack.capacity() {
        stack.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
    }
    stack.push(item);
    Ok(())
}
