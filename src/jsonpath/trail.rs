//! Where selected values are: their normalized paths, and an order in which they can be edited.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt::Write;

use super::work::{Halt, Work};
use crate::tree::{Step, Value};

/// What a selection remembers of the way to each value.
pub(super) trait Track<'v> {
    type Item: Copy;

    fn value(item: Self::Item) -> Value<'v>;

    /// `step` is a closure, so that a key is not even read if no path is wanted.
    fn child(
        &mut self,
        parent: Self::Item,
        step: impl FnOnce() -> Step<'v>,
        value: Value<'v>,
        work: &mut Work,
    ) -> Result<Self::Item, Halt>;
}

pub(super) struct Untracked;

impl<'v> Track<'v> for Untracked {
    type Item = Value<'v>;

    #[inline]
    fn value(item: Value<'v>) -> Value<'v> {
        item
    }

    #[inline]
    fn child(
        &mut self,
        _: Value<'v>,
        _: impl FnOnce() -> Step<'v>,
        value: Value<'v>,
        _: &mut Work,
    ) -> Result<Value<'v>, Halt> {
        Ok(value)
    }
}

/// Every step taken, each with the position here of the one before it.
#[derive(Default)]
pub(super) struct Trail<'v>(Vec<(usize, Step<'v>)>);

/// The step before the first.
const ROOT: usize = usize::MAX;

impl<'v> Track<'v> for Trail<'v> {
    /// A value, and the position of the last step to it.
    type Item = (Value<'v>, usize);

    #[inline]
    fn value(item: Self::Item) -> Value<'v> {
        item.0
    }

    #[inline]
    fn child(
        &mut self,
        parent: Self::Item,
        step: impl FnOnce() -> Step<'v>,
        value: Value<'v>,
        work: &mut Work,
    ) -> Result<Self::Item, Halt> {
        work.keep(&mut self.0, (parent.1, step()))?;
        Ok((value, self.0.len() - 1))
    }
}

impl<'v> Trail<'v> {
    pub(super) fn start(root: Value<'v>) -> (Value<'v>, usize) {
        (root, ROOT)
    }

    /// Pairs each value with its normalized path.
    pub(super) fn spell(
        &self,
        found: &[(Value<'v>, usize)],
        work: &mut Work,
    ) -> Result<Vec<(String, Value<'v>)>, Halt> {
        let mut paths = Vec::new();
        work.reserve(&mut paths, found.len())?;
        // Neighbours share most of their way. `spelled` has each step of `path`, and where it ends.
        let (mut path, mut spelled, mut new) = (String::from("$"), Vec::new(), Vec::new());
        for &(value, mut at) in found {
            // A step is always later in the trail than the one before it.
            while at != ROOT {
                match spelled.last() {
                    Some(&(step, _)) if step == at => break,
                    Some(&(step, _)) if step > at => drop(spelled.pop()),
                    _ => work.keep(&mut new, at).map(|()| at = self.0[at].0)?,
                }
            }
            if at == ROOT {
                spelled.clear();
            }
            path.truncate(spelled.last().map_or(1, |&(_, end)| end));
            spelled.try_reserve(new.len())?;
            for at in new.drain(..).rev() {
                push_step(&mut path, self.0[at].1)?;
                spelled.push((at, path.len()));
            }
            // Two bytes a step is what a list of values takes.
            work.spend(path.len() as u64 / 2)?;
            let mut copy = String::new();
            copy.try_reserve_exact(path.len())?;
            copy.push_str(&path);
            paths.push((copy, value));
        }
        Ok(paths)
    }
}

fn push_step(path: &mut String, step: Step<'_>) -> Result<(), Halt> {
    let needs_escape = |c: u8| matches!(c, ..b' ' | b'\'' | b'\\');
    let key = match step {
        Step::Key(key) => key,
        Step::Position(position) => {
            path.try_reserve(24)?;
            path.extend(["[", itoa::Buffer::new().format(position), "]"]);
            return Ok(());
        }
    };
    let escapes = key.bytes().filter(|&byte| needs_escape(byte)).count();
    path.try_reserve(escapes.saturating_mul(5).saturating_add(key.len() + 4))?;
    path.push_str("['");
    if escapes == 0 {
        path.push_str(key);
    } else {
        for c in key.chars() {
            match c {
                '\x08' => path.push_str("\\b"),
                '\x0C' => path.push_str("\\f"),
                '\n' => path.push_str("\\n"),
                '\r' => path.push_str("\\r"),
                '\t' => path.push_str("\\t"),
                '\'' | '\\' => path.extend(['\\', c]),
                ..' ' => write!(path, "\\u{:04x}", u32::from(c)).map_err(|_| Halt::Memory)?,
                _ => path.push(c),
            }
        }
    }
    path.push_str("']");
    Ok(())
}

/// Leaves each value once, and before any that holds it.
pub(super) fn inner_first(values: &mut Vec<Value<'_>>) -> Result<(), Halt> {
    let Some(store) = values.first().map(|value| value.store) else { return Ok(()) };
    // Until an edit builds the links, a container's slot is before those of all that it holds.
    values.sort_unstable_by_key(|value| Reverse(value.slot()));
    values.dedup_by_key(|value| value.slot());
    if !store.has_links() || !values.iter().any(|value| value.node.is_container()) {
        return Ok(());
    }
    let (mut depths, mut above) = (BTreeMap::new(), Vec::new());
    let mut ranked = Vec::new();
    ranked.try_reserve_exact(values.len())?;
    for &value in values.iter() {
        let mut depth = 0u32;
        let mut at = value.slot();
        while let Some(parent) = store.parent(at) {
            if let Some(&known) = depths.get(&parent) {
                depth = known;
                break;
            }
            above.try_reserve(1)?;
            above.push(parent);
            at = parent;
        }
        for container in above.drain(..).rev() {
            depth += 1;
            depths.insert(container, depth);
        }
        ranked.push((depth, value));
    }
    ranked.sort_unstable_by_key(|&(depth, value)| Reverse((depth, value.slot())));
    values.clear();
    values.extend(ranked.into_iter().map(|(_, value)| value));
    Ok(())
}
