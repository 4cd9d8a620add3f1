//! What the search varies: the shape of a document, and a loop of operations on it, at any size.

use crate::common::generate::Rng;

/// How the operations reach the document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Patch,
    /// One patch, under a memory limit that has no room for an index.
    StarvedPatch,
    /// Each turn of the loop is a patch that fails at its end.
    FailedPatches,
    /// Calls of the edit verbs.
    Edits,
    /// The result is diffed against the start, with no room for an index.
    Diff,
}

impl Mode {
    pub const ALL: [Self; 5] =
        [Self::Patch, Self::StarvedPatch, Self::FailedPatches, Self::Edits, Self::Diff];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verb {
    Add,
    Remove,
    Replace,
    Move,
    Copy,
    Test,
}

#[derive(Clone, Copy, Debug)]
pub enum Spot {
    First,
    Middle,
    Last,
    Anywhere,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub in_object: bool,
    pub spot: Spot,
}

/// A number that may follow the size of the job.
#[derive(Clone, Copy, Debug)]
pub enum Amount {
    Fixed(usize),
    SquareRoot,
    Whole,
}

impl Amount {
    pub fn of(self, size: usize) -> usize {
        match self {
            Self::Fixed(amount) => amount,
            Self::SquareRoot => size.isqrt(),
            Self::Whole => size,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub verb: Verb,
    pub from: Place,
    pub to: Place,
    pub times: Amount,
}

/// The document is `{"o": object, "a": array}`, and every value in those is zero.
#[derive(Clone, Debug)]
pub struct Plan {
    pub mode: Mode,
    pub members: Amount,
    pub elements: Amount,
    /// Whether the object has one more member, whose key is as long as all the operations.
    pub long_key: bool,
    /// Whether the object has each key twice.
    pub twins: bool,
    /// The arrays around the two values of a diff.
    pub depth: usize,
    pub steps: Vec<Step>,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.below(choices.len())]
}

impl Step {
    fn random(rng: &mut Rng) -> Self {
        use {Amount::*, Spot::*, Verb::*};
        let [from, to] = [(); 2].map(|()| Place {
            in_object: rng.below(2) == 0,
            spot: pick(rng, &[First, Middle, Last, Anywhere]),
        });
        let verb = pick(rng, &[Add, Remove, Replace, Move, Copy, Test]);
        Self { verb, from, to, times: pick(rng, &[Fixed(1), Fixed(1), Fixed(40), SquareRoot]) }
    }
}

impl Plan {
    pub fn random(mode: Mode, rng: &mut Rng) -> Self {
        let lengths = [Amount::Fixed(40), Amount::SquareRoot, Amount::Whole, Amount::Whole];
        Self {
            mode,
            members: pick(rng, &lengths),
            elements: pick(rng, &lengths),
            long_key: rng.below(3) == 0,
            twins: rng.below(2) == 0,
            depth: pick(rng, &[0, 1000]),
            steps: (0..=rng.below(3)).map(|_| Step::random(rng)).collect(),
        }
    }

    /// The same, but for one trait or step.
    pub fn mutated(&self, rng: &mut Rng) -> Self {
        let (mut plan, other) = (self.clone(), Self::random(self.mode, rng));
        let (at, step) = (rng.below(plan.steps.len()), other.steps[0]);
        match rng.below(10) {
            0 => (plan.members, plan.elements) = (other.members, other.elements),
            1 => plan.long_key ^= true,
            2 => plan.twins ^= true,
            3 => plan.depth = other.depth,
            4 => plan.steps.insert(at, step),
            5 if plan.steps.len() > 1 => drop(plan.steps.remove(at)),
            6 => plan.steps[at].times = step.times,
            7 => plan.steps[at].verb = step.verb,
            _ => plan.steps[at] = step,
        }
        plan
    }
}
