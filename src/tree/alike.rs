//! The hot loop of equality: nodes that are plainly equal, because they are spelled the same.
//!
//! It makes no call, and says no to whatever it cannot tell by a few loads.

#![allow(unsafe_code)]

use super::node::{Node, form};
use super::{Store, unlikely};
use crate::text::sixteen::same_start;

/// Text is compared in steps of this size.
const STEP: usize = 16;

/// Longer texts are left to `memcmp`.
const SHORT: usize = 128;

/// A text without its last step, so that a step can be read from anywhere in it.
#[derive(Clone, Copy)]
struct Text<'v> {
    bytes: &'v [u8],
    limit: usize,
}

impl<'v> Text<'v> {
    fn new(bytes: &'v [u8]) -> Self {
        Self { bytes, limit: bytes.len().saturating_sub(STEP) }
    }

    #[inline(always)]
    fn step(self, at: usize) -> Option<[u8; STEP]> {
        // SAFETY: a step follows any offset below the limit.
        (at < self.limit)
            .then(|| unsafe { self.bytes.as_ptr().add(at).cast::<[u8; STEP]>().read() })
    }
}

/// Whether two scalars are ranges of these texts with the same short contents.
#[inline(always)]
fn same_text((a, x): (Text<'_>, &Node), (b, y): (Text<'_>, &Node)) -> Option<()> {
    let ([x, x_end], [y, y_end]) = (x.halves(), y.halves());
    let len = x_end.wrapping_sub(x);
    (len == y_end.wrapping_sub(y)).then_some(())?;
    let (mut x, mut y, mut len) = (x as usize, y as usize, len as usize);
    loop {
        let same = same_start(a.step(x)?, b.step(y)?);
        if same >= len {
            return Some(());
        }
        unlikely();
        (same == STEP && len <= SHORT).then_some(())?;
        (x, y, len) = (x + STEP, y + STEP, len - STEP);
    }
}

/// The input and the text table of each of two stores.
#[derive(Clone, Copy)]
pub(super) struct Texts<'v> {
    a: [Text<'v>; 2],
    b: [Text<'v>; 2],
}

impl<'v> Texts<'v> {
    #[inline(always)]
    pub(super) fn new(a: &'v Store, b: &'v Store) -> Self {
        let of = |store: &'v Store| [Text::new(store.input()), Text::new(store.text_table())];
        Self { a: of(a), b: of(b) }
    }

    /// Whether two nodes are scalars of one kind with the same short text, as most equal ones are.
    #[inline(always)]
    pub(super) fn spell_alike(&self, x: &Node, y: &Node) -> bool {
        if x.is_verbatim() && x.form() == y.form() {
            return same_text((self.a[0], x), (self.b[0], y)).is_some();
        }
        let of = |[input, table]: [Text<'v>; 2], node: &Node| {
            if node.form() & form::IN_TEXT == 0 { input } else { table }
        };
        x.is_ranged()
            && y.is_ranged()
            && (x.form() ^ y.form()) & form::KIND == 0
            && same_text((of(self.a, x), x), (of(self.b, y), y)).is_some()
    }
}

/// Two values of stores that have no links, gone through slot by slot.
pub(super) struct InStep<'v> {
    texts: Texts<'v>,
    /// While `left` is not zero, each is a key or value. What has been passed had the same shape in both.
    x: *const Node,
    y: *const Node,
    /// How many more keys and values it takes to end both.
    left: u32,
}

impl<'v> InStep<'v> {
    /// `x` is a value of `a`, and `y` of `b`.
    #[inline]
    pub(super) fn new((a, x): (&'v Store, &Node), (b, y): (&'v Store, &Node)) -> Option<Self> {
        // Only a pointer from the table itself may reach the other slots.
        let first = |store: &Store, node| {
            store.nodes.as_ptr().cast_const().wrapping_add(store.slot_of(node) as usize)
        };
        let (texts, x, y) = (Texts::new(a, b), first(a, x), first(b, y));
        (!a.has_links() && !b.has_links()).then_some(Self { texts, x, y, left: 1 })
    }

    /// Passes all that is plainly equal, and then one more pair, which it returns. If that is not two
    /// scalars, it ends there.
    #[inline(never)]
    pub(super) fn next_doubtful(&mut self) -> Option<(&'v Node, &'v Node)> {
        let Self { texts, x: mut next_x, y: mut next_y, mut left } = *self;
        while left != 0 {
            // SAFETY: by invariant 1, a store with no links has a value's nodes in the order of its text,
            // with a head after each container. Those are stepped over, and `left` says that there is more.
            let (x, y) = unsafe { (&*next_x, &*next_y) };
            (next_x, next_y, left) = (next_x.wrapping_add(1), next_y.wrapping_add(1), left - 1);
            if texts.spell_alike(x, y) {
                continue;
            }
            if x.is_container() && x.form() == y.form() && x.count() == y.count() {
                (next_x, next_y) = (next_x.wrapping_add(1), next_y.wrapping_add(1));
                left += x.chain_len();
                continue;
            }
            let scalars = !x.is_container() && !y.is_container();
            (self.x, self.y, self.left) = (next_x, next_y, if scalars { left } else { 0 });
            return Some((x, y));
        }
        (self.x, self.left) = (next_x, 0);
        None
    }

    /// The slot of `a` after those that have been passed.
    #[inline]
    pub(super) fn reached(&self, a: &Store) -> u32 {
        ((self.x.addr() - a.nodes.as_ptr().addr()) / size_of::<Node>()) as u32
    }
}
