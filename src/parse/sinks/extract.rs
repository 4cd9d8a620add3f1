//! Validates a whole document, and builds only the values at a few pointers.
//!
//! One pass finds where each wanted value starts; then each is parsed from there.

use core::iter::FusedIterator;
use core::marker::PhantomData;

use smallvec::SmallVec;

use super::skip::Skipper;
use super::tree;
use crate::error::{ErrorKind, Result};
use crate::parse::grammar::{self, Discard, Extent, Fault, Scalar, Sink, Text, decoded};
use crate::parse::options::{Duplicates, Options};
use crate::tree::node::form;
use crate::tree::pointer::{self, Token};
use crate::tree::{Store, Value};

/// As many pointers as this need no heap.
const FEW: usize = 16;

type Slots = SmallVec<[Option<u32>; FEW]>;

/// The value at each pointer, in the order of the pointers, or `None` where there is none.
/// See [`Parser::extract`](crate::Parser::extract).
#[derive(Clone)]
pub struct Extracted<'a> {
    store: &'a Store,
    slots: smallvec::IntoIter<[Option<u32>; FEW]>,
}

impl<'a> Extracted<'a> {
    /// The input of `store` must live for `'a`.
    pub(crate) fn new(store: &'a Store, slots: Slots) -> Self {
        Self { store, slots: slots.into_iter() }
    }
}

impl<'a> Iterator for Extracted<'a> {
    type Item = Option<Value<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.slots.next()?.map(|slot| Value::new(self.store, slot)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl ExactSizeIterator for Extracted<'_> {}
impl FusedIterator for Extracted<'_> {}

impl core::fmt::Debug for Extracted<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// Builds the value at each pointer in `store`, and returns where each is.
pub(crate) fn slots<P: AsRef<str>>(
    store: &mut Store,
    input: &[u8],
    pointers: &[P],
    options: &Options,
) -> Result<Slots> {
    let mut searches = SmallVec::<[Search<'_>; FEW]>::new();
    let mut slots = SmallVec::new();
    let room = searches.try_reserve(pointers.len()).and(slots.try_reserve(pointers.len()));
    room.map_err(|_| ErrorKind::OutOfMemory)?;
    for pointer in pointers.iter().map(P::as_ref) {
        let _ = pointer::tokens(pointer).ok_or_else(|| pointer::malformed(pointer))?;
        searches.push(Search { rest: pointer, depth: 0, state: State::Next });
    }
    if options.duplicates == Duplicates::Keep {
        let report = |fault: Fault| fault.report(input, 0);
        store.reset(input, 0);
        find(store, input, &mut searches, options).map_err(report)?;
        for search in &searches {
            let slot = store.nodes.len() as u32;
            slots.push(match search.state {
                State::Found(at) => {
                    tree::append(store, input, at as usize, Extent::Prefix, options)
                        .map_err(report)?;
                    Some(slot)
                }
                _ => None,
            });
        }
        // These values have no root in common, and so no paths.
        store.root = crate::tree::DETACHED;
    } else {
        // Both other policies need every key of an object.
        tree::document(store, input, 0, Extent::Whole, options)?;
        let root = Value::new(store, store.root);
        slots.extend(searches.iter().map(|search| root.pointer(search.rest).map(Value::slot)));
    }
    Ok(slots)
}

#[inline(never)]
fn find(
    scratch: &mut Store,
    input: &[u8],
    searches: &mut [Search<'_>],
    options: &Options,
) -> Result<(), Fault> {
    let mut hunt = Hunt { input, searches, scratch };
    let watch = Watch { depth: 0, pass: 0, lengths: 0 };
    let finder = Finder { skipper: Skipper::new(), depth: 0, watch, hunt: PhantomData };
    grammar::run(input, grammar::after_mark(input), Extent::Whole, options, finder, &mut hunt)
        .map(drop)
}

#[derive(Clone, Copy)]
enum State<'p> {
    /// The next value is on the path.
    Next,
    /// In an object, waiting for this key.
    Key(Token<'p>),
    /// In an array, waiting for this many elements to pass.
    Element(usize),
    Found(u32),
    Missing,
}

/// The progress of one pointer.
struct Search<'p> {
    /// The steps that are not yet taken.
    rest: &'p str,
    /// How many containers on its path are open.
    depth: usize,
    state: State<'p>,
}

/// Which events could advance a search. The finder lets all others go by in a few instructions.
#[derive(Clone, Copy)]
struct Watch {
    /// The deepest level that any search has reached.
    depth: usize,
    /// How many values at that level to let pass.
    pass: usize,
    /// A bit for the length, modulo 64, of each key that is waited for there.
    lengths: u64,
}

struct Hunt<'h, 'p> {
    input: &'h [u8],
    searches: &'h mut [Search<'p>],
    scratch: &'h mut Store,
}

impl Hunt<'_, '_> {
    fn watch(&self) -> Watch {
        let active =
            |search: &&Search<'_>| !matches!(search.state, State::Found(_) | State::Missing);
        let deepest = self.searches.iter().filter(active).map(|search| search.depth).max();
        let mut watch =
            Watch { depth: deepest.unwrap_or(usize::MAX), pass: usize::MAX, lengths: 0 };
        for search in self.searches.iter().filter(|search| search.depth == watch.depth) {
            match search.state {
                State::Next => watch.pass = 0,
                State::Element(left) => watch.pass = watch.pass.min(left),
                State::Key(key) => {
                    watch.lengths |= 1 << (key.bytes().count() % 64);
                }
                State::Found(_) | State::Missing => {}
            }
        }
        watch
    }

    #[cold]
    #[inline(never)]
    fn key(&mut self, key: Scalar, watch: Watch) -> Watch {
        let mut changed = false;
        for search in self.searches.iter_mut().filter(|search| search.depth == watch.depth) {
            if let State::Key(wanted) = search.state
                && decoded(self.input, key.start).eq(wanted.bytes())
            {
                (search.state, changed) = (State::Next, true);
            }
        }
        if changed { self.watch() } else { watch }
    }

    /// A value starts at `at`, after those that the last watch let pass.
    #[cold]
    #[inline(never)]
    fn value(&mut self, at: u32, container: Option<u8>, depth: usize) -> Watch {
        let passed = self.watch().pass;
        for search in self.searches.iter_mut().filter(|search| search.depth == depth) {
            match search.state {
                State::Element(left) if left > passed => {
                    search.state = State::Element(left - passed - 1);
                }
                State::Element(_) | State::Next => search.enter(at, container),
                _ => {}
            }
        }
        self.watch()
    }

    /// The watched container has ended.
    #[cold]
    #[inline(never)]
    fn close(&mut self, depth: usize) -> Watch {
        for search in self.searches.iter_mut().filter(|search| search.depth == depth) {
            if !matches!(search.state, State::Found(_)) {
                search.state = State::Missing;
            }
        }
        self.watch()
    }
}

impl Search<'_> {
    /// Takes in a value that is on the path.
    fn enter(&mut self, at: u32, container: Option<u8>) {
        let Some(rest) = self.rest.strip_prefix('/') else {
            self.state = State::Found(at);
            return;
        };
        let (token, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        self.state = match container {
            Some(form::OBJECT) => State::Key(Token(token)),
            Some(_) => Token(token).position().map_or(State::Missing, State::Element),
            None => State::Missing,
        };
        (self.rest, self.depth) = (rest, self.depth + 1);
    }
}

#[derive(Clone, Copy)]
struct Finder<'h, 'p> {
    skipper: Skipper,
    depth: usize,
    watch: Watch,
    hunt: PhantomData<&'h &'p ()>,
}

impl Finder<'_, '_> {
    #[inline(always)]
    fn value(&mut self, hunt: &mut Hunt<'_, '_>, at: u32, container: Option<u8>) {
        if self.depth == self.watch.depth {
            match self.watch.pass.checked_sub(1) {
                Some(pass) => self.watch.pass = pass,
                None => self.watch = hunt.value(at, container, self.depth),
            }
        }
    }
}

impl<'h, 'p> Sink for Finder<'h, 'p> {
    type Context = Hunt<'h, 'p>;

    #[inline(always)]
    fn text(_: &mut Self::Context) -> impl Text {
        Discard
    }

    #[inline(always)]
    fn has_depth(&self, depth: usize) -> bool {
        self.skipper.has_depth(depth)
    }

    fn make_depth(&mut self, hunt: &mut Self::Context, at: u32, depth: usize) -> Result<(), Fault> {
        self.skipper.make_depth(hunt.scratch, at, depth)
    }

    #[inline(always)]
    fn key(&mut self, hunt: &mut Self::Context, key: Scalar) {
        if self.depth == self.watch.depth
            && (self.watch.lengths >> ((key.end - key.start - 2) % 64) & 1 == 1
                || key.tag != u32::from(form::STRING))
        {
            self.watch = hunt.key(key, self.watch);
        }
    }

    #[inline(always)]
    fn scalar(&mut self, hunt: &mut Self::Context, value: Scalar) {
        self.value(hunt, value.start, None);
    }

    #[inline(always)]
    fn open(
        &mut self,
        hunt: &mut Self::Context,
        object: bool,
        in_object: bool,
        at: u32,
        depth: usize,
    ) {
        self.value(hunt, at, Some(if object { form::OBJECT } else { form::ARRAY }));
        self.depth = depth + 1;
        self.skipper.open(hunt.scratch, object, in_object, at, depth);
    }

    #[inline(always)]
    fn close(&mut self, hunt: &mut Self::Context, end: u32, depth: usize) -> bool {
        if self.depth == self.watch.depth {
            self.watch = hunt.close(self.depth);
        }
        self.depth = depth;
        self.skipper.close(hunt.scratch, end, depth)
    }
}
