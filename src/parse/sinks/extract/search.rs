//! Follows many pointers at once through the keys and values of a document.
//!
//! The pointers that lead into an open container lie together, sorted by their next step. So a key
//! costs one binary search, however many there are, and a pointer is read once.

use core::cmp::Ordering;
use core::ops::Range;

use smallvec::SmallVec;

use crate::error::ErrorKind;
use crate::parse::grammar::{Scalar, decoded};
use crate::tree::node::form;
use crate::tree::pointer::{self, Token};

/// As many pointers as this need no heap.
pub(super) const FEW: usize = 16;

/// A value that a pointer names. For a container, only its form and its start are known.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) value: Scalar,
    /// Which pointer, from 0.
    pub(super) pointer: usize,
}

/// Which children of a container could matter.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// The [`bit`] of each key that is wanted.
    pub(super) keys: u64,
    /// The value that counts this down to zero is wanted. From zero, no input has enough values.
    pub(super) countdown: usize,
}

impl Watch {
    pub(super) const NOTHING: Self = Self { keys: 0, countdown: 0 };
}

/// One of 64 bits for a key, by its length and its last byte.
#[inline(always)]
pub(super) fn bit(len: usize, last: Option<u8>) -> u64 {
    1 << (len.wrapping_mul(9).wrapping_add(last.unwrap_or(b'"').into()) % 64)
}

/// The step that a pointer takes out of the container that it has reached.
#[derive(Clone, Copy)]
struct Step<'p> {
    /// The position in an array, or the length of the key in an object; or `NOWHERE`.
    rank: usize,
    /// Empty in an array.
    key: Token<'p>,
}

/// The rank of a pointer that goes no further.
const NOWHERE: usize = usize::MAX;

impl Step<'_> {
    const FIRST: Self = Self { rank: 0, key: Token("") };

    /// The key, unless it has escapes.
    fn plain(&self) -> Option<&[u8]> {
        (self.key.0.len() <= self.rank).then_some(self.key.0.as_bytes())
    }

    /// Compares it with a key of this rank and these bytes. `plain` has them too, if they lie in a row.
    #[inline(always)]
    fn compare(
        &self,
        rank: usize,
        plain: Option<&[u8]>,
        bytes: impl Iterator<Item = u8>,
    ) -> Ordering {
        self.rank.cmp(&rank).then_with(|| match (self.plain(), plain) {
            (Some(ours), Some(theirs)) => ours.cmp(theirs),
            _ => self.key.bytes().cmp(bytes),
        })
    }

    fn order(&self, other: &Self) -> Ordering {
        self.compare(other.rank, other.plain(), other.key.bytes())
    }
}

/// The progress of one pointer.
struct Path<'p> {
    step: Step<'p>,
    /// The steps after that one.
    rest: &'p str,
    pointer: usize,
    /// Whether `step` was taken already. Of equal keys, only the first counts.
    taken: bool,
}

/// An open container that some paths have yet to leave.
struct Level<'p> {
    /// How many containers are open around its children.
    depth: usize,
    paths: Range<usize>,
    /// How many of them have not taken their step.
    waiting: usize,
    /// As in [`Watch`]. Zero in an array.
    keys: u64,
    /// The paths that lead into the child that is next or open, and the step that they share.
    chosen: Range<usize>,
    step: Step<'p>,
}

impl Level<'_> {
    /// The outside of a document, which is like an array of one element.
    const fn outside(paths: usize) -> Self {
        Self {
            depth: 0,
            paths: 0..paths,
            waiting: paths,
            keys: 0,
            chosen: 0..paths,
            step: Step::FIRST,
        }
    }
}

pub(super) struct Search<'i, 'p> {
    /// What matters among the children of the innermost level.
    pub(super) watch: Watch,
    level: Level<'p>,
    /// The levels around that one. Each has a path that waits, so there are fewer of them than of paths.
    outer: SmallVec<[Level<'p>; FEW]>,
    paths: SmallVec<[Path<'p>; FEW]>,
    found: SmallVec<[Found; FEW]>,
    pub(super) input: &'i [u8],
}

impl<'i, 'p> Search<'i, 'p> {
    #[inline(always)]
    pub(super) fn new(input: &'i [u8]) -> Self {
        Self {
            watch: Watch { keys: 0, countdown: 1 },
            level: Level::outside(0),
            outer: SmallVec::new(),
            paths: SmallVec::new(),
            found: SmallVec::new(),
            input,
        }
    }

    /// Takes all the memory that so many pointers can need.
    #[inline]
    pub(super) fn reserve(&mut self, pointers: usize) -> Result<(), ErrorKind> {
        if pointers <= FEW {
            return Ok(());
        }
        let room = self.outer.try_reserve_exact(pointers);
        room.and_then(|()| self.paths.try_reserve_exact(pointers))
            .and_then(|()| self.found.try_reserve_exact(pointers))
            .map_err(|_| ErrorKind::OutOfMemory)
    }

    /// Adds a well-formed pointer, before the document starts.
    #[inline]
    pub(super) fn add(&mut self, rest: &'p str) {
        self.paths.push(Path { step: Step::FIRST, rest, pointer: self.paths.len(), taken: false });
        self.level = Level::outside(self.paths.len());
    }

    /// The values so far, in the order of the document.
    pub(super) fn found(&self) -> &[Found] {
        &self.found
    }

    /// How many containers are open around the children that `watch` is about.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.level.depth
    }

    /// Whether the value of this key, of the innermost level, is wanted. `start..end` has its quotes.
    #[inline(never)]
    pub(super) fn wants(&mut self, start: u32, end: u32, escaped: bool) -> bool {
        let paths = &self.paths[self.level.paths.clone()];
        let found = if escaped {
            let bytes = || decoded(self.input, start);
            let len = bytes().count();
            paths.binary_search_by(|path| path.step.compare(len, None, bytes()))
        } else {
            let key = &self.input[start as usize + 1..end as usize - 1];
            paths.binary_search_by(|path| {
                path.step.compare(key.len(), Some(key), key.iter().copied())
            })
        };
        let Ok(at) = found else { return false };
        if paths[at].taken {
            return false;
        }
        self.choose(self.level.paths.start + at);
        true
    }

    /// Makes the next wanted value that of the path `at`, and of all that take the same step.
    fn choose(&mut self, at: usize) {
        let (level, step) = (&mut self.level, self.paths[at].step);
        let same = |path: &&Path<'_>| path.step.rank == step.rank && path.step.key.0 == step.key.0;
        let before = self.paths[level.paths.start..at].iter().rev().take_while(same).count();
        let after = self.paths[at + 1..level.paths.end].iter().take_while(same).count();
        (level.chosen, level.step) = (at - before..at + 1 + after, step);
    }

    /// Takes in the value that was wanted, and sets `watch` for what follows.
    #[inline(always)]
    pub(super) fn enter(&mut self, Scalar { tag, payload, start, end }: Scalar) {
        // Passed whole, every value of the document would be written to the stack just in case.
        self.enter_parts(tag, payload, start, end);
    }

    #[inline(never)]
    fn enter_parts(&mut self, tag: u32, payload: u64, start: u32, end: u32) {
        let value = Scalar { tag, payload, start, end };
        let (chosen, form) = (self.level.chosen.clone(), value.tag as u8);
        self.level.waiting -= chosen.len();
        let paths = &mut self.paths[chosen.clone()];
        let (mut waiting, mut keys) = (0, 0);
        for path in &mut *paths {
            path.step = Step { rank: NOWHERE, ..Step::FIRST };
            let Some((key, escapes, rest)) = pointer::split(path.rest) else {
                self.found.push(Found { value, pointer: path.pointer });
                continue;
            };
            if form == form::OBJECT {
                path.step = Step { rank: key.0.len() - escapes, key };
                keys |= bit(
                    path.step.rank,
                    if escapes == 0 { key.0.bytes().last() } else { key.bytes().last() },
                );
            } else if form == form::ARRAY {
                path.step.rank = key.position().unwrap_or(NOWHERE);
            }
            path.rest = rest;
            waiting += usize::from(path.step.rank != NOWHERE);
        }
        if waiting == 0 {
            return self.go_on();
        }
        paths.sort_unstable_by(|a, b| a.step.order(&b.step));
        let (depth, paths) = (self.level.depth + 1, chosen.start..chosen.start + waiting);
        let inner = Level { depth, paths, waiting, keys, ..Level::outside(0) };
        let outer = core::mem::replace(&mut self.level, inner);
        if outer.waiting != 0 {
            self.outer.push(outer);
        }
        self.wait(chosen.start, 0);
    }

    /// The container of the innermost level has ended. Sets `watch` for what follows.
    #[inline(never)]
    pub(super) fn leave(&mut self) {
        self.level.waiting = 0;
        self.go_on();
    }

    /// The chosen paths have come to their end.
    fn go_on(&mut self) {
        if self.level.waiting == 0 {
            let Some(outer) = self.outer.pop() else {
                (self.level.depth, self.watch) = (0, Watch::NOTHING);
                return;
            };
            self.level = outer;
        }
        // With their step back in place, the paths of the level are in order again.
        let Level { ref chosen, step, .. } = self.level;
        for path in &mut self.paths[chosen.clone()] {
            (path.step, path.taken) = (step, true);
        }
        self.wait(chosen.end, step.rank + 1);
    }

    /// Sets `watch`. In an array, the path `next` is the first that waits, and `passed` elements are past.
    fn wait(&mut self, next: usize, passed: usize) {
        self.watch = Watch { keys: self.level.keys, countdown: 0 };
        if self.level.keys == 0 {
            self.choose(next);
            self.watch.countdown = self.level.step.rank - passed + 1;
        }
    }
}
