//! Equality as JSON values.

use smallvec::SmallVec;

use super::node::{Node, form};
use super::number::Number;
use super::order::SortedKeys;
use super::{Store, Value};
use crate::error::{ErrorKind, abort_for_memory};

/// Reading this many bytes of text counts as the work of visiting one node.
const BYTES_PER_STEP: usize = 16;

/// What is left to compare of two chains.
#[derive(Clone, Copy)]
struct Chains {
    a: u32,
    b: u32,
    /// Elements or members.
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
    steps: u64,
}

/// Whether `len` bytes of each text, from its start, are the same. Most are short enough for one
/// load of each, with no call.
#[inline(always)]
fn same_bytes(a: &[u8], b: &[u8], len: usize, steps: &mut u64) -> bool {
    if let (..16, Some(a), Some(b)) = (len, a.first_chunk(), b.first_chunk()) {
        let differences = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        return differences.trailing_zeros() as usize / 8 >= len;
    }
    *steps += (len / BYTES_PER_STEP) as u64;
    a[..len] == b[..len]
}

/// The input and the text table of a store.
#[derive(Clone, Copy)]
struct Texts<'v>([&'v [u8]; 2]);

impl<'v> Texts<'v> {
    /// The table that a scalar is a range of, from the start of that range.
    #[inline(always)]
    fn from(&self, node: &Node) -> &'v [u8] {
        &self.0[usize::from(node.form() & form::IN_TEXT != 0)][node.first() as usize..]
    }
}

impl<'v> Comparison<'v> {
    fn run(&mut self, mut chains: Chains) -> Result<bool, ErrorKind> {
        let (a, b) = (self.a, self.b);
        let texts = [a, b].map(|store| Texts([store.input(), store.text_table()]));
        // Scalars of one kind that are spelled alike are equal. Others may be too.
        let spelled_alike = |x: &Node, y: &Node, steps: &mut u64| {
            let len = x.count().wrapping_sub(x.first());
            x.is_ranged()
                && y.is_ranged()
                && (x.form() ^ y.form()) & form::KIND == 0
                && len == y.count() - y.first()
                && same_bytes(texts[0].from(x), texts[1].from(y), len as usize, steps)
        };
        loop {
            while chains.left == 0 {
                let Some(outer) = self.pending.pop() else { return Ok(true) };
                chains = outer;
            }
            let (mut x, mut y) = (a.node(chains.a), b.node(chains.b));
            if chains.object {
                if !spelled_alike(x, y, &mut self.steps) && !self.same_key(x, y) {
                    if !self.pair_up(chains)? {
                        return Ok(false);
                    }
                    chains.left = 0;
                    continue;
                }
                (x, y) = (a.node(x.next), b.node(y.next));
            }
            chains = Chains { a: x.next, b: y.next, left: chains.left - 1, ..chains };
            if spelled_alike(x, y, &mut self.steps) {
                continue;
            }
            (x, y) = (
                Value { store: a, node: x }.resolved().node,
                Value { store: b, node: y }.resolved().node,
            );
            if !x.is_container() {
                if !self.same_scalar(x, y) {
                    return Ok(false);
                }
            } else if x.form() != y.form() || x.count() != y.count() {
                return Ok(false);
            } else if !core::ptr::eq(x, y) {
                if chains.left != 0 {
                    self.postpone(chains)?;
                }
                self.steps += u64::from(x.count());
                chains =
                    Chains { a: x.first(), b: y.first(), left: x.count(), object: x.is_object() };
            }
        }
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

    /// Neither is a reference, and `x` is not a container.
    #[inline(never)]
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
            _ => true,
        }
    }

    /// For members whose keys do not come in the same order. If they are the same keys, it leaves
    /// their values pending. The sort is stable, so members with one key are paired in their order.
    #[inline(never)]
    fn pair_up(&mut self, chains: Chains) -> Result<bool, ErrorKind> {
        let [xs, ys] = &mut self.keys;
        self.a.sort_members((chains.a, chains.left), self.ignore_case, xs)?;
        self.b.sort_members((chains.b, chains.left), self.ignore_case, ys)?;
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
