//! Applies segments to a list of values, one segment after another, with no recursion over the tree.

use alloc::vec::Vec;

use super::filter::Memo;
use super::syntax::{Program, Segment, Selector, Slice};
use super::trail::{Track, Untracked};
use super::work::{Halt, Work};
use crate::tree::node::form;
use crate::tree::{Key, Step, Value};

/// The most steps that a lookup costs in the long run, since a loop of them builds an index.
const LOOKUP: usize = 32;

/// One call of a query.
pub(super) struct Selection<'q, 'v: 'q> {
    pub(super) program: &'q Program,
    pub(super) root: Value<'v>,
    pub(super) work: Work,
    pub(super) memo: Memo<'q>,
}

/// Where the values that a segment selects go: through the singular segments that follow it, at once
/// and while they are in the cache, and then into a list.
struct Out<'q, 'o, 'v, T: Track<'v>> {
    singular: &'q [Segment],
    list: &'o mut Vec<T::Item>,
    track: &'o mut T,
}

/// The members of an object that have a name.
enum Named<'v> {
    None,
    One(Key<'v>, Value<'v>),
    Several,
}

impl<'q, 'v> Selection<'q, 'v> {
    #[inline]
    pub(super) fn new(program: &'q Program, root: Value<'v>, work: Work) -> Self {
        Self { program, root, work, memo: Memo::default() }
    }

    pub(super) fn list<T: Track<'v>>(
        &mut self,
        segments: &'q [Segment],
        start: T::Item,
        track: &mut T,
    ) -> Result<Vec<T::Item>, Halt> {
        let split = |all: &'q [Segment]| {
            all.split_at(all.iter().take_while(|segment| segment.is_singular()).count())
        };
        let (mut list, mut next) = (Vec::new(), Vec::new());
        let (mut singular, mut rest) = split(segments);
        self.work.spend(segments.len() as u64)?;
        self.emit(start, &mut Out { singular, list: &mut list, track })?;
        while let [segment, after @ ..] = rest {
            (singular, rest) = split(after);
            let mut out = Out { singular, list: &mut next, track };
            for item in list.drain(..) {
                if segment.descends {
                    self.descend(item, &segment.selectors, &mut out)?;
                } else {
                    self.apply(item, &segment.selectors, &mut out)?;
                }
            }
            core::mem::swap(&mut list, &mut next);
        }
        Ok(list)
    }

    /// Takes a selected value through the singular segments, and keeps what is left.
    #[inline]
    fn emit<T: Track<'v>>(
        &mut self,
        item: T::Item,
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        if out.singular.is_empty() {
            self.work.keep(out.list, item)
        } else {
            self.follow(item, out)
        }
    }

    #[inline]
    fn emit_child<T: Track<'v>>(
        &mut self,
        parent: T::Item,
        step: impl FnOnce() -> Step<'v>,
        value: Value<'v>,
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        let child = out.track.child(parent, step, value, &mut self.work)?;
        self.emit(child, out)
    }

    fn follow<T: Track<'v>>(
        &mut self,
        mut item: T::Item,
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        for (done, segment) in out.singular.iter().enumerate() {
            let parent = T::value(item);
            item = match &segment.selectors[0] {
                Selector::Name(name) => match self.named(parent, name)? {
                    Named::None => return Ok(()),
                    Named::One(key, value) => {
                        out.track.child(item, || Step::Key(key.as_str()), value, &mut self.work)?
                    }
                    Named::Several => return self.fork(item, &out.singular[done..], out),
                },
                Selector::Index(index) => {
                    let Some((at, value)) = self.element(parent, *index)? else { return Ok(()) };
                    out.track.child(item, || Step::Position(at), value, &mut self.work)?
                }
                _ => return Ok(()),
            };
        }
        self.work.keep(out.list, item)
    }

    /// Goes on from an object whose duplicate keys make a singular segment select several values.
    #[cold]
    fn fork<T: Track<'v>>(
        &mut self,
        item: T::Item,
        singular: &'q [Segment],
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        let mut list = Vec::new();
        self.work.keep(&mut list, item)?;
        for segment in singular {
            self.work.spend(1)?;
            for item in core::mem::take(&mut list) {
                let mut out = Out { singular: &[], list: &mut list, track: out.track };
                self.apply(item, &segment.selectors, &mut out)?;
            }
        }
        self.work.reserve(out.list, list.len())?;
        out.list.append(&mut list);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named(&mut self, object: Value<'v>, name: &str) -> Result<Named<'v>, Halt> {
        self.work.spend(1)?;
        let Some(node) = object.container(form::OBJECT) else { return Ok(Named::None) };
        let store = object.store;
        if object.len() > LOOKUP
            && let Some(slot) = store.only_key(node, name)
        {
            self.work.read(name.len())?;
            let Some(key) = slot.map(|slot| Value::new(store, slot)) else {
                return Ok(Named::None);
            };
            return Ok(Named::One(Key(key), Value::new(store, key.node.next)));
        }
        self.work.compare_keys(object.len(), name)?;
        let mut found = Named::None;
        for (key, value) in object.entries() {
            if has_name(key, name) {
                let Named::None = found else { return Ok(Named::Several) };
                found = Named::One(key, value);
            }
        }
        Ok(found)
    }

    /// The position that `index` stands for, and the element there.
    #[inline]
    fn element(
        &mut self,
        array: Value<'v>,
        index: i64,
    ) -> Result<Option<(usize, Value<'v>)>, Halt> {
        self.work.spend(1 + array.len().min(LOOKUP) as u64)?;
        let at = usize::try_from(if index < 0 { index + array.len() as i64 } else { index }).ok();
        Ok(at.and_then(|at| Some((at, array.get(at)?))))
    }

    /// The first value that singular segments select.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn first(
        &mut self,
        start: Value<'v>,
        singular: &'q [Segment],
    ) -> Result<Option<Value<'v>>, Halt> {
        let mut value = start;
        for (done, segment) in singular.iter().enumerate() {
            let child = match &segment.selectors[0] {
                Selector::Name(name) => {
                    self.work.spend(1)?;
                    self.work.compare_keys(value.len().min(LOOKUP), name)?;
                    value.get(&**name)
                }
                Selector::Index(index) => self.element(value, *index)?.map(|found| found.1),
                _ => None,
            };
            value = match child {
                Some(child) => child,
                None if done == 0 => return Ok(None),
                // A later member with one of the names so far may still lead somewhere.
                None => {
                    let all = self.list(singular, start, &mut Untracked)?;
                    return Ok(all.first().copied());
                }
            };
        }
        Ok(Some(value))
    }

    fn apply<T: Track<'v>>(
        &mut self,
        item: T::Item,
        selectors: &'q [Selector],
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        let parent = T::value(item);
        self.work.spend(selectors.len() as u64)?;
        for selector in selectors {
            match selector {
                Selector::Name(name) => match self.named(parent, name)? {
                    Named::None => {}
                    Named::One(key, value) => {
                        self.emit_child(item, || Step::Key(key.as_str()), value, out)?;
                    }
                    Named::Several => {
                        self.work.compare_keys(parent.len(), name)?;
                        for (key, value) in parent.entries().filter(|e| has_name(e.0, name)) {
                            self.emit_child(item, || Step::Key(key.as_str()), value, out)?;
                        }
                    }
                },
                Selector::Index(index) => {
                    if let Some((at, value)) = self.element(parent, *index)? {
                        self.emit_child(item, || Step::Position(at), value, out)?;
                    }
                }
                Selector::Slice(slice) => self.slice(item, *slice, out)?,
                Selector::Wildcard => self.children(item, out, |_, _| Ok(true))?,
                Selector::Filter(test, needs_children) => {
                    self.work.spend(parent.len() as u64)?;
                    self.children(item, out, |this, value| {
                        Ok((!needs_children || has_children(value)) && this.holds(test, value)?)
                    })?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn children<T: Track<'v>>(
        &mut self,
        item: T::Item,
        out: &mut Out<'q, '_, 'v, T>,
        mut wanted: impl FnMut(&mut Self, Value<'v>) -> Result<bool, Halt>,
    ) -> Result<(), Halt> {
        let parent = T::value(item);
        for (at, value) in parent.elements().enumerate() {
            if wanted(self, value)? {
                self.emit_child(item, || Step::Position(at), value, out)?;
            }
        }
        for (key, value) in parent.entries() {
            if wanted(self, value)? {
                self.emit_child(item, || Step::Key(key.as_str()), value, out)?;
            }
        }
        Ok(())
    }

    fn slice<T: Track<'v>>(
        &mut self,
        item: T::Item,
        slice: Slice,
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        let array = T::value(item);
        let Some((lowest, count)) = slice.positions(array.elements().len()) else { return Ok(()) };
        let Some((mut at, mut value)) = self.element(array, lowest)? else { return Ok(()) };
        let stride = slice.step.unsigned_abs();
        self.work.spend((count - 1) * stride)?;
        // A chain only leads forward, so a slice that runs backward is gathered first.
        let mut gathered = Vec::new();
        for left in (0..count).rev() {
            if slice.step > 0 {
                self.emit_child(item, || Step::Position(at), value, out)?;
            } else {
                self.work.keep(&mut gathered, (at, value))?;
            }
            for _ in 0..if left == 0 { 0 } else { stride } {
                (at, value) = (at + 1, Value::new(value.store, value.node.next));
            }
        }
        let mut backward = gathered.into_iter().rev();
        backward
            .try_for_each(|(at, value)| self.emit_child(item, || Step::Position(at), value, out))
    }

    /// Applies the selectors to a value and to every container below it, in document order.
    fn descend<T: Track<'v>>(
        &mut self,
        top: T::Item,
        selectors: &'q [Selector],
        out: &mut Out<'q, '_, 'v, T>,
    ) -> Result<(), Halt> {
        // A lone name is looked for in the same pass that finds the containers.
        let name = if let [Selector::Name(name)] = selectors { Some(&**name) } else { None };
        let (mut next, mut waiting) = (Some(top), Vec::new());
        while let Some(item) = next {
            let parent = T::value(item);
            if name.is_none() {
                self.apply(item, selectors, out)?;
            }
            self.work.spend(1)?;
            self.work.compare_keys(parent.len(), name.unwrap_or(""))?;
            let earlier = waiting.len();
            for (at, value) in parent.elements().enumerate() {
                if has_children(value) {
                    let child = out.track.child(item, || Step::Position(at), value, &mut self.work);
                    waiting.try_reserve(1)?;
                    waiting.push(child?);
                }
            }
            for (key, value) in parent.entries() {
                let step = || Step::Key(key.as_str());
                if name.is_some_and(|name| has_name(key, name)) {
                    self.emit_child(item, step, value, out)?;
                }
                if has_children(value) {
                    waiting.try_reserve(1)?;
                    waiting.push(out.track.child(item, step, value, &mut self.work)?);
                }
            }
            waiting[earlier..].reverse();
            next = waiting.pop();
        }
        Ok(())
    }
}

#[inline]
fn has_children(value: Value<'_>) -> bool {
    // Only arrays, objects and references have this bit.
    value.node.form() & form::ARRAY != 0 && !value.is_empty()
}

#[inline(always)]
fn has_name(key: Key<'_>, name: &str) -> bool {
    key.0.store.key_is(key.0.node, name)
}

impl Slice {
    /// The lowest position that it selects in an array of `len`, and how many it selects, if any.
    fn positions(self, len: usize) -> Option<(i64, u64)> {
        let (len, step) = (len as i64, self.step);
        // Going backward, the bounds run from the last element to just before the first.
        let (least, most) = if step > 0 { (0, len) } else { (-1, len - 1) };
        let bound = |index: i64| (if index < 0 { index + len } else { index }).clamp(least, most);
        let start = self.start.map_or(if step > 0 { least } else { most }, bound);
        let end = self.end.map_or(if step > 0 { most } else { least }, bound);
        let span = u64::try_from((end - start) * step.signum()).ok().filter(|&span| span > 0)?;
        let count = span.div_ceil(step.unsigned_abs());
        Some((start.min(start + (count as i64 - 1) * step), count))
    }
}
