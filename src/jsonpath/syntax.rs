//! A parsed query. Its forms allow only what is well typed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::pattern::{Extent, Pattern};

pub(super) struct Program {
    pub(super) source: Box<str>,
    pub(super) segments: Vec<Segment>,
    /// The patterns that are written in the query.
    pub(super) patterns: Vec<Pattern>,
}

pub(super) struct Segment {
    /// Whether it starts with `..`.
    pub(super) descends: bool,
    pub(super) selectors: Vec<Selector>,
}

pub(super) enum Selector {
    Name(Box<str>),
    Wildcard,
    Index(i64),
    Slice(Slice),
    /// With its [`Test::needs_children`].
    Filter(Test, bool),
}

#[derive(Clone, Copy)]
pub(super) struct Slice {
    pub(super) start: Option<i64>,
    pub(super) end: Option<i64>,
    pub(super) step: i64,
}

/// A query inside a filter.
pub(super) struct Query {
    /// Whether it starts with `$`, not `@`.
    pub(super) absolute: bool,
    /// Whether each segment is one name or one index.
    pub(super) singular: bool,
    pub(super) segments: Vec<Segment>,
}

/// An expression that is true or false.
pub(super) enum Test {
    Any(Vec<Test>),
    All(Vec<Test>),
    Not(Box<Test>),
    Exists(Query),
    Compare(Box<[Operand; 2]>, Comparison),
    /// The subject, and the position of its pattern in the program.
    Matches(Box<Operand>, usize),
    /// The subject, and a pattern that is not known until the query runs.
    MatchesFound(Box<[Operand; 2]>, Extent),
    Never,
    /// Does not depend on `@`, so the result is kept, under this number.
    Once(Box<Test>, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// An expression that is a value, or nothing.
pub(super) enum Operand {
    Null,
    Bool(bool),
    /// The text, and the nearest float if there is one.
    Number(Box<str>, Option<f64>),
    String(Box<str>),
    /// The first value of a singular query. Only duplicate keys give it more.
    First(Query),
    Length(Box<Operand>),
    Count(Query),
    /// The value of a query that selects exactly one.
    Only(Query),
    /// As [`Test::Once`].
    Once(Box<Operand>, usize),
}

impl Segment {
    pub(super) fn is_singular(&self) -> bool {
        !self.descends && matches!(self.selectors[..], [Selector::Name(_) | Selector::Index(_)])
    }
}

impl Test {
    /// Whether it is sure to be false for a value with no children, as `@.a > 1` is. Most values
    /// have none, so a filter passes over them.
    pub(super) fn needs_children(&self) -> bool {
        let looks_inside = |operand: &Operand| match operand {
            Operand::First(query) => !query.segments.is_empty(),
            _ => false,
        };
        match self {
            Self::Any(tests) => tests.iter().all(Self::needs_children),
            Self::All(tests) => tests.iter().any(Self::needs_children),
            Self::Exists(query) => !query.segments.is_empty(),
            Self::Compare(_, Comparison::NotEqual) => false,
            Self::Compare(operands, _) => {
                operands.iter().any(looks_inside) && operands.iter().any(Operand::is_literal)
            }
            Self::Matches(subject, _) => looks_inside(subject),
            _ => false,
        }
    }
}

impl Operand {
    fn is_literal(&self) -> bool {
        matches!(self, Self::Null | Self::Bool(_) | Self::Number(..) | Self::String(_))
    }

    /// Whether it is the same for every `@`.
    pub(super) fn is_constant(&self) -> bool {
        self.is_literal() || matches!(self, Self::Once(..))
    }
}
