//! Equality as JSON values.
//!
//! The walk follows chains, and sorts keys where their order differs. Two containers in the parser's
//! layout are first tried in two quicker ways, which can only show that they are equal: by their
//! source text, and slot by slot.

use smallvec::SmallVec;

use super::node::{Node, flag, form};
use super::number::Number;
use super::order::SortedKeys;
use super::{Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

/// Reading this many bytes of text counts as the work of visiting one node.
const BYTES_PER_STEP: usize = 16;

/// Longer texts are left to `memcmp`.
const SHORT: usize = 64;

/// Comparing source text that turns out to differ may cost this many times that text, in all.
const TRIES: usize = 8;

/// What is left to compare of two chains.
#[derive(Clone, Copy)]
struct Chains {
    a: u32,
    b: u32,
    /// Keys and values.
    left: u32,
    object: bool,
}

struct Comparison<'v> {
    a: &'v Store,
    b: &'v Store,
    ignore_case: bool,
    /// The chains to go on with, the next one last.
    pending: SmallVec<[Chains; 32]>,
    keys: [SortedKeys<'v>; 2],
    /// The longest source text that was compared, and the sum of those that differed.
    longest_source: usize,
    wasted: usize,
    /// The slot of `a` after the last difference that `same_slots` met. No slot fails it twice.
    untried: u32,
    steps: u64,
}

/// The input and the text table of a store.
type Tables<'v> = [&'v [u8]; 2];

fn tables(store: &Store) -> Tables<'_> {
    [store.input(), store.text_table()]
}

/// Whether two scalars are ranges of these tables with the same short text. It makes no call, and
/// says no to whatever it cannot tell by a few loads.
#[inline(always)]
fn same_short_text((a, x): (&[u8], &Node), (b, y): (&[u8], &Node)) -> bool {
    /// Sixteen bytes from `16 - len` on are a mask for the first `len`.
    const MASKS: [[u8; 16]; 2] = [[0xFF; 16], [0; 16]];
    let load = |bytes: &[u8], at: usize| {
        Some(u128::from_ne_bytes(bytes.get(at..at.wrapping_add(16))?.try_into().ok()?))
    };
    let differences = || {
        let mut len = x.count().wrapping_sub(x.first()) as usize;
        (len == y.count().wrapping_sub(y.first()) as usize).then_some(())?;
        let (mut x, mut y) = (x.first() as usize, y.first() as usize);
        while len > 16 {
            (len <= SHORT && load(a, x)? == load(b, y)?).then_some(())?;
            (x, y, len) = (x + 16, y + 16, len - 16);
        }
        Some((load(a, x)? ^ load(b, y)?) & load(MASKS.as_flattened(), 16 - len)?)
    };
    differences() == Some(0)
}

/// Whether two nodes are scalars of one kind with the same short text, as most equal ones are.
#[inline(always)]
fn spelled_alike((a, x): (&Tables<'_>, &Node), (b, y): (&Tables<'_>, &Node)) -> bool {
    if x.is_verbatim() && x.form() == y.form() {
        return same_short_text((a[0], x), (b[0], y));
    }
    let table = |node: &Node| usize::from(node.form() & form::IN_TEXT != 0);
    x.is_ranged()
        && y.is_ranged()
        && (x.form() ^ y.form()) & form::KIND == 0
        && same_short_text((a[table(x)], x), (b[table(y)], y))
}

/// Goes through two stores in the parser's layout, from `slot` and the slot `shift` on from it, while
/// their nodes are plainly equal and `left` values have not ended. Returns both as they then are.
#[inline(never)]
fn skip_alike(a: &Store, b: &Store, shift: u32, (mut slot, mut left): (u32, u32)) -> (u32, u32) {
    let tables = (tables(a), tables(b));
    while left != 0 {
        let (x, y) = (a.node(slot), b.node(slot.wrapping_add(shift)));
        if x.is_container() {
            if x.form() != y.form() || x.count() != y.count() {
                break;
            }
            (slot, left) = (slot + 1, left + x.chain_len());
        } else if !spelled_alike((&tables.0, x), (&tables.1, y)) {
            break;
        }
        (slot, left) = (slot + 1, left - 1);
    }
    (slot, left)
}

impl Comparison<'_> {
    fn run(&mut self, mut chains: Chains) -> Result<bool, ErrorKind> {
        let (a, b) = (self.a, self.b);
        let (in_parsed_layout, mut steps) = (!a.has_links() && !b.has_links(), 0);
        let tables = (tables(a), tables(b));
        let equal = loop {
            if chains.left == 0 {
                let Some(outer) = self.pending.pop() else { break true };
                chains = outer;
            }
            let (x, y, here) = (a.node(chains.a), b.node(chains.b), chains);
            chains = Chains { a: x.next, b: y.next, left: chains.left - 1, ..chains };
            if spelled_alike((&tables.0, x), (&tables.1, y)) {
                continue;
            }
            let x = Value { store: a, node: x }.resolved().node;
            let y = Value { store: b, node: y }.resolved().node;
            if x.is_container() {
                if x.form() != y.form() || x.count() != y.count() {
                    break false;
                }
                if core::ptr::eq(x, y)
                    || in_parsed_layout && (self.same_source(x, y) || self.same_slots(x, y))
                {
                    continue;
                }
                if chains.left != 0 {
                    self.postpone(chains)?;
                }
                let (left, object) = (x.chain_len(), x.is_object());
                chains = Chains { a: x.first(), b: y.first(), left, object };
                steps += u64::from(left);
            } else if here.object && here.left % 2 == 0 {
                if !self.same_key(x, y) {
                    if !self.pair_up(here)? {
                        break false;
                    }
                    chains.left = 0;
                }
            } else if !self.same_scalar(x, y) {
                break false;
            }
        };
        self.steps += steps;
        Ok(equal)
    }

    /// Whether two containers are unchanged since they were parsed from the same text. Their stores
    /// have no links, so `Duplicates::LastWins` has dropped none of it.
    #[inline(always)]
    fn same_source(&mut self, x: &Node, y: &Node) -> bool {
        if (x.tag | y.tag) & flag::CHANGED != 0 {
            return false;
        }
        let (x, y) = (self.a.head_text(x), self.b.head_text(y));
        if x.len() != y.len() {
            return false;
        }
        // Without a bound, one difference would be found again at each level above it.
        self.longest_source = self.longest_source.max(x.len());
        if self.wasted / TRIES >= self.longest_source {
            return false;
        }
        let same = x == y;
        self.wasted = self.wasted.saturating_add(if same { 0 } else { x.len() });
        self.steps += (x.len() / BYTES_PER_STEP / if same { 1 } else { TRIES }) as u64;
        same
    }

    /// Whether two containers in the parser's layout have equal nodes in the same order.
    #[inline(never)]
    fn same_slots(&mut self, x: &Node, y: &Node) -> bool {
        let (a, b) = (self.a, self.b);
        let start = a.slot_of(x);
        if start < self.untried {
            return false;
        }
        let (mut slot, shift, mut left) = (start, b.slot_of(y).wrapping_sub(start), 1);
        loop {
            (slot, left) = skip_alike(a, b, shift, (slot, left));
            if left == 0 {
                break;
            }
            if !self.same_scalar(a.node(slot), b.node(slot.wrapping_add(shift))) {
                self.untried = slot + 1;
                break;
            }
            (slot, left) = (slot + 1, left - 1);
        }
        self.steps += u64::from(slot - start);
        left == 0
    }

    #[inline(always)]
    fn postpone(&mut self, chains: Chains) -> Result<(), ErrorKind> {
        if self.pending.len() == self.pending.capacity() {
            self.pending.try_reserve(1).map_err(|_| ErrorKind::OutOfMemory)?;
        }
        self.pending.push(chains);
        Ok(())
    }

    #[inline(never)]
    fn same_key(&mut self, x: &Node, y: &Node) -> bool {
        let (x, y) = (self.a.string(x), self.b.string(y));
        self.steps += (x.len().min(y.len()) / BYTES_PER_STEP) as u64;
        x == y || (self.ignore_case && x.eq_ignore_ascii_case(y))
    }

    /// False for a container or a reference.
    #[inline]
    fn same_scalar(&mut self, x: &Node, y: &Node) -> bool {
        match x.form() & form::KIND {
            kind if kind != y.form() & form::KIND => false,
            form::FALSE => (x.form() ^ y.form()) & form::VARIANT == 0,
            form::STRING => {
                let (x, y) = (self.a.string(x), self.b.string(y));
                self.steps += (x.len().min(y.len()) / BYTES_PER_STEP) as u64;
                x == y
            }
            form::NUMBER => {
                let numbers = [self.a.number(x), self.b.number(y)];
                // Unlike strings, numbers of any two lengths can be equal.
                for number in numbers {
                    if let Some(Number::Text(text)) = number {
                        self.steps += (text.len() / BYTES_PER_STEP) as u64;
                    }
                }
                numbers[0] == numbers[1]
            }
            kind => kind == form::NULL,
        }
    }

    /// For members whose keys do not come in the same order. If they are the same keys, it leaves
    /// their values pending. The sort is stable, so members with one key are paired in their order.
    #[inline(never)]
    fn pair_up(&mut self, chains: Chains) -> Result<bool, ErrorKind> {
        let [xs, ys] = &mut self.keys;
        self.a.sort_members((chains.a, chains.left / 2), self.ignore_case, xs)?;
        self.b.sort_members((chains.b, chains.left / 2), self.ignore_case, ys)?;
        let steps = xs.iter().chain(&*ys).map(|key| 1 + (key.text.len() / BYTES_PER_STEP) as u64);
        self.steps += steps.sum::<u64>();
        if xs.iter().zip(&*ys).any(|(x, y)| x.compare(y, self.ignore_case).is_ne()) {
            return Ok(false);
        }
        self.pending.try_reserve(xs.len()).map_err(|_| ErrorKind::OutOfMemory)?;
        self.pending.extend(xs.iter().zip(&*ys).map(|(x, y)| {
            let (a, b) = (self.a.node(x.slot).next, self.b.node(y.slot).next);
            Chains { a, b, left: 1, object: false }
        }));
        Ok(true)
    }
}

fn equal(
    a: Value<'_>,
    b: Value<'_>,
    ignore_case: bool,
    steps: &mut u64,
) -> Result<bool, ErrorKind> {
    let mut comparison = Comparison {
        a: a.store,
        b: b.store,
        ignore_case,
        pending: SmallVec::new(),
        keys: [SortedKeys::new(), SortedKeys::new()],
        longest_source: 0,
        wasted: 0,
        untried: 0,
        steps: 1,
    };
    let result = comparison.run(Chains { a: a.slot(), b: b.slot(), left: 1, object: false });
    *steps += comparison.steps;
    result
}

impl Value<'_> {
    /// Like `==`, ignoring ASCII case in keys. Strings that are values must still match exactly.
    pub fn eq_ignore_case(self, other: Value<'_>) -> bool {
        equal(self, other, true, &mut 0).unwrap_or_else(|_| abort_for_memory())
    }

    /// `==`, for callers that can report a failed allocation.
    pub(crate) fn try_eq(self, other: Value<'_>) -> Result<bool, ErrorKind> {
        equal(self, other, false, &mut 0)
    }

    /// [`try_eq`](Self::try_eq), which also adds its work to `steps`: about one for each value, and for
    /// each 16 bytes of text.
    pub(crate) fn eq_counting(self, other: Value<'_>, steps: &mut u64) -> Result<bool, ErrorKind> {
        equal(self, other, false, steps)
    }
}

impl<'b> PartialEq<Value<'b>> for Value<'_> {
    fn eq(&self, other: &Value<'b>) -> bool {
        self.try_eq(*other).unwrap_or_else(|_| abort_for_memory())
    }
}

impl Eq for Value<'_> {}
