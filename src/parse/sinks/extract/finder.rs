//! The sink that skips a document, and stops only for what a search is watching.

use core::marker::PhantomData;

use super::search::{Search, Watch, bit};
use crate::parse::grammar::{self, Discard, Extent, Fault, Scalar, Sink, Text};
use crate::parse::options::Options;
use crate::parse::sinks::skip::Skipper;
use crate::tree::node::form;
use crate::tree::{Store, unlikely};

/// Validates `input`, and takes `search` through it.
#[inline(never)]
pub(super) fn run(
    scratch: &mut Store,
    input: &[u8],
    search: &mut Search<'_, '_>,
    options: &Options,
) -> Result<(), Fault> {
    let finder = Finder { skipper: Skipper::new(), watch: search.watch, context: PhantomData };
    let context = &mut Context { search, scratch };
    grammar::run(input, grammar::after_mark(input), Extent::Whole, options, finder, context)
        .map(drop)
}

struct Context<'c, 'i, 'p> {
    search: &'c mut Search<'i, 'p>,
    scratch: &'c mut Store,
}

#[derive(Clone, Copy)]
struct Finder<'c, 'i, 'p> {
    skipper: Skipper,
    /// The search's own watch among the children of its level, and nothing below them.
    watch: Watch,
    context: PhantomData<(&'c &'i (), &'c &'p ())>,
}

impl Finder<'_, '_, '_> {
    /// Counts a value, and says whether it is wanted.
    #[inline(always)]
    fn count(&mut self) -> bool {
        self.watch.countdown = self.watch.countdown.wrapping_sub(1);
        self.watch.countdown == 0
    }

    /// Takes up the watch that applies inside `depth` containers.
    #[inline(always)]
    fn follow(&mut self, search: &Search<'_, '_>, depth: usize) {
        self.watch = if search.depth() == depth { search.watch } else { Watch::NOTHING };
    }
}

impl<'c, 'i, 'p> Sink for Finder<'c, 'i, 'p> {
    type Context = Context<'c, 'i, 'p>;

    #[inline(always)]
    fn text(_: &mut Self::Context) -> impl Text {
        Discard
    }

    #[inline(always)]
    fn has_depth(&self, depth: usize) -> bool {
        self.skipper.has_depth(depth)
    }

    fn make_depth(&mut self, cx: &mut Self::Context, at: u32, depth: usize) -> Result<(), Fault> {
        self.skipper.make_depth(cx.scratch, at, depth)
    }

    #[inline(always)]
    fn key(&mut self, cx: &mut Self::Context, key: Scalar) {
        if self.watch.keys == 0 {
            return;
        }
        unlikely();
        // Of an empty key, this reads the opening quote, as `bit` expects.
        let last = cx.search.input.get(key.end as usize - 2).copied();
        let (escaped, len) = (key.tag != u32::from(form::STRING), key.end - key.start - 2);
        if (escaped || self.watch.keys & bit(len as usize, last) != 0)
            && cx.search.wants(key.start, key.end, escaped)
        {
            self.watch.countdown = 1;
        }
    }

    #[inline(always)]
    fn scalar(&mut self, cx: &mut Self::Context, value: Scalar) {
        if self.count() {
            unlikely();
            let depth = cx.search.depth();
            cx.search.enter(value);
            self.follow(cx.search, depth);
        }
    }

    #[inline(always)]
    fn member(&mut self, cx: &mut Self::Context, key: Scalar, value: Scalar) {
        // In an object nothing is counted down until a key is wanted, so one test passes over both.
        if self.watch.keys != 0 {
            unlikely();
            self.key(cx, key);
            self.scalar(cx, value);
        }
    }

    #[inline(always)]
    fn open(
        &mut self,
        cx: &mut Self::Context,
        object: bool,
        in_object: bool,
        at: u32,
        depth: usize,
    ) {
        if self.count() {
            unlikely();
            let form = if object { form::OBJECT } else { form::ARRAY };
            cx.search.enter(Scalar::bare(form.into(), at, at));
            self.follow(cx.search, depth + 1);
        } else if depth == cx.search.depth() {
            cx.search.watch = core::mem::replace(&mut self.watch, Watch::NOTHING);
        }
        self.skipper.open(cx.scratch, object, in_object, at, depth);
    }

    #[inline(always)]
    fn close(&mut self, cx: &mut Self::Context, end: u32, depth: usize) -> bool {
        if depth <= cx.search.depth() {
            unlikely();
            if depth < cx.search.depth() {
                cx.search.leave();
            }
            self.follow(cx.search, depth);
        }
        self.skipper.close(cx.scratch, end, depth)
    }
}
