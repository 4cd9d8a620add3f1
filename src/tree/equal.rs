//! Equality as JSON values.
//!
//! The walk follows chains, and sorts keys where their order differs. Two containers in the parser's
//! layout are first tried in two quicker ways, which can only show that they are equal: by their
//! source text, and slot by slot.

use smallvec::SmallVec;

use super::alike::{InStep, Texts};
use super::node::{Node, flag, form};
use super::number::Number;
use super::order::SortedKeys;
use super::{Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

/// Reading this many bytes of text counts as the work of visiting one node.
const BYTES_PER_STEP: usize = 16;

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

impl Comparison<'_> {
    fn run(&mut self, mut chains: Chains) -> Result<bool, ErrorKind> {
        let (a, b) = (self.a, self.b);
        let (in_parsed_layout, mut steps) = (!a.has_links() && !b.has_links(), 0);
        let texts = Texts::new(a, b);
        let equal = loop {
            if chains.left == 0 {
                let Some(outer) = self.pending.pop() else { break true };
                chains = outer;
            }
            let (x, y, here) = (a.node(chains.a), b.node(chains.b), chains);
            chains = Chains { a: x.next, b: y.next, left: chains.left - 1, ..chains };
            if texts.spell_alike(x, y) {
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
        let Some(mut both) = InStep::new((a, x), (b, y)).filter(|_| start >= self.untried) else {
            return false;
        };
        let same =
            core::iter::from_fn(|| both.next_doubtful()).all(|(x, y)| self.same_scalar(x, y));
        if !same {
            self.untried = both.reached(a);
        }
        self.steps += u64::from(both.reached(a) - start);
        same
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
