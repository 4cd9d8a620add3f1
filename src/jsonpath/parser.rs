//! The grammar and the type rules of RFC 9535. It recurses, as deep as [`MAX_NESTING`] allows.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::lexer::{Fault, Lexer, Parsed};
use super::pattern::{Extent, Pattern};
use super::syntax::{Comparison, Operand, Program, Query, Segment, Selector, Slice, Test};
use super::work::Work;
use crate::error::{Error, ErrorKind, LineColumn, Result};
use crate::tree::number::Number;

const MAX_LEN: usize = 1 << 16;

/// Filters, parentheses and function calls, inside one another.
const MAX_NESTING: usize = 64;

/// The steps that compiling all the patterns of a query may take.
const PATTERN_WORK: u64 = 1 << 23;

/// An operator comes before any that it starts with.
const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<=", Comparison::LessOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

pub(super) fn parse(query: &str) -> Result<Program> {
    let mut parser = Parser {
        text: Lexer::new(query),
        depth: 0,
        constants: 0,
        patterns: Vec::new(),
        pattern_work: Work::new(PATTERN_WORK),
    };
    let segments = match query.len() {
        ..=MAX_LEN => parser.whole(),
        _ => Err(Fault("a query may have 65,536 bytes at most", MAX_LEN)),
    };
    match segments {
        Ok(segments) => Ok(Program { source: query.into(), segments, patterns: parser.patterns }),
        Err(Fault(message, at)) => Err(Error::new(ErrorKind::InvalidQuery)
            .with_message(format_args!("{}: {message}", ErrorKind::InvalidQuery))
            .at_value(at)
            .with_place(query.as_bytes(), 0, LineColumn::START)),
    }
}

/// An expression whose use is not yet known.
enum Term {
    Query(Query),
    Value(Operand),
    Test(Test),
}

struct Parser<'q> {
    text: Lexer<'q>,
    depth: usize,
    /// How many expressions are evaluated only once.
    constants: usize,
    patterns: Vec<Pattern>,
    pattern_work: Work,
}

impl Parser<'_> {
    fn whole(&mut self) -> Parsed<Vec<Segment>> {
        if !self.text.eat("$") {
            return self.text.fail("a query starts with `$`");
        }
        let segments = self.segments()?;
        match self.text.peek() {
            None => Ok(segments),
            Some('-') => self.text.fail("a name with `-` needs quotes, as in ['a-b']"),
            Some(_) => self.text.fail("expected `.`, `[` or the end of the query"),
        }
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return self.text.fail("filters, parentheses and calls may nest 64 deep at most");
        }
        self.depth += 1;
        self.text.blanks();
        inner(self).inspect(|_| self.depth -= 1)
    }

    fn segments(&mut self) -> Parsed<Vec<Segment>> {
        let mut segments = Vec::new();
        loop {
            let end = self.text.at;
            self.text.blanks();
            let descends = self.text.eat("..");
            let selectors = if self.text.eat("[") {
                self.bracketed()?
            } else if descends || self.text.eat(".") {
                vec![self.shorthand()?]
            } else {
                self.text.at = end;
                return Ok(segments);
            };
            segments.push(Segment { descends, selectors });
        }
    }

    fn shorthand(&mut self) -> Parsed<Selector> {
        match self.text.word() {
            "" if self.text.eat("*") => Ok(Selector::Wildcard),
            "" if self.text.starts_number() => self.text.fail("an index goes in brackets: [0]"),
            "" => self.text.fail("expected a name or `*`"),
            name => Ok(Selector::Name(name.into())),
        }
    }

    fn bracketed(&mut self) -> Parsed<Vec<Selector>> {
        self.text.blanks();
        let mut selectors = vec![self.selector()?];
        while self.text.eat_spaced(",") {
            selectors.push(self.selector()?);
        }
        self.text.close("]", "expected `,` or `]`").map(|()| selectors)
    }

    fn selector(&mut self) -> Parsed<Selector> {
        if !self.text.eat("?") {
            return self.plain();
        }
        let test = self.nested(Self::any)?;
        let needs_children = test.needs_children();
        Ok(Selector::Filter(test, needs_children))
    }

    /// A selector that is not a filter.
    fn plain(&mut self) -> Parsed<Selector> {
        let text = &mut self.text;
        if text.eat("*") {
            return Ok(Selector::Wildcard);
        } else if let Some(name) = text.string()? {
            return Ok(Selector::Name(name.into()));
        }
        let start = text.integer()?;
        if !text.eat_spaced(":") {
            let expected = "expected a name in quotes, an index, a slice, `*` or `?`";
            return start.map_or(text.fail(expected), |index| Ok(Selector::Index(index)));
        }
        let end = text.integer()?;
        let step = if text.eat_spaced(":") { text.integer()? } else { None };
        Ok(Selector::Slice(Slice { start, end, step: step.unwrap_or(1) }))
    }

    /// Tests joined by `||` and `&&`, which binds tighter.
    fn any(&mut self) -> Parsed<Test> {
        let join = |mut tests: Vec<Test>, several: fn(Vec<Test>) -> Test| {
            if tests.len() == 1 { tests.remove(0) } else { several(tests) }
        };
        let (mut any, mut all) = (Vec::new(), Vec::new());
        loop {
            all.push(self.test()?);
            if !self.text.eat_spaced("&&") {
                any.push(join(core::mem::take(&mut all), Test::All));
                if !self.text.eat_spaced("||") {
                    return Ok(join(any, Test::Any));
                }
            }
        }
    }

    fn test(&mut self) -> Parsed<Test> {
        let negated = self.text.eat_spaced("!");
        let start = self.text.at;
        let test = if self.text.eat("(") {
            let test = self.nested(Self::any)?;
            self.text.close(")", "expected `)`")?;
            test
        } else {
            let term = self.term()?;
            match COMPARISONS.iter().find(|(operator, _)| self.text.eat_spaced(operator)) {
                Some(_) if negated => {
                    return Err(Fault("a comparison after `!` needs parentheses", start));
                }
                Some(&(_, comparison)) => self.comparison(term, start, comparison)?,
                None => self.truth_of(term, start)?,
            }
        };
        Ok(if negated { Test::Not(test.into()) } else { test })
    }

    fn comparison(&mut self, left: Term, start: usize, comparison: Comparison) -> Parsed<Test> {
        let operands = Box::new([self.value_of(left, start)?, self.value()?]);
        let constant = operands.iter().all(Operand::is_constant);
        Ok(self.once(constant, Test::Compare(operands, comparison), Test::Once))
    }

    fn truth_of(&mut self, term: Term, start: usize) -> Parsed<Test> {
        self.text.blanks();
        if self.text.peek() == Some('=') {
            return self.text.fail("the test for equality is `==`; for a pattern, use search()");
        }
        match term {
            Term::Query(query) => Ok(self.once(query.absolute, Test::Exists(query), Test::Once)),
            Term::Test(test) => Ok(test),
            Term::Value(_) => Err(Fault("this value must be compared with another", start)),
        }
    }

    fn value(&mut self) -> Parsed<Operand> {
        let start = self.text.at;
        let term = self.term()?;
        self.value_of(term, start)
    }

    fn value_of(&mut self, term: Term, start: usize) -> Parsed<Operand> {
        match term {
            Term::Query(query) if query.singular => {
                Ok(self.once(query.absolute, Operand::First(query), Operand::Once))
            }
            Term::Query(_) => Err(Fault("this query may select more than one value", start)),
            Term::Value(operand) => Ok(operand),
            Term::Test(_) => Err(Fault("this function is a test, and gives no value", start)),
        }
    }

    /// Has a `constant` expression evaluated only once, however many values its filter tests.
    fn once<T>(&mut self, constant: bool, expression: T, wrap: fn(Box<T>, usize) -> T) -> T {
        if !constant {
            return expression;
        }
        self.constants += 1;
        wrap(expression.into(), self.constants - 1)
    }

    fn term(&mut self) -> Parsed<Term> {
        let start = self.text.at;
        let absolute = self.text.eat("$");
        if absolute || self.text.eat("@") {
            let segments = self.segments()?;
            let singular = segments.iter().all(Segment::is_singular);
            return Ok(Term::Query(Query { absolute, singular, segments }));
        }
        let word = self.text.word();
        if word.is_empty() || !self.text.eat("(") {
            return self.literal(word, start).map(Term::Value);
        }
        let call = self.nested(|parser| parser.call(word, start))?;
        self.text.close(")", "expected `)`").map(|()| call)
    }

    /// The literal at `start`, of which `word` is already taken.
    fn literal(&mut self, word: &str, start: usize) -> Parsed<Operand> {
        let expected = Fault("expected `@`, `$`, a function or a value", start);
        Ok(match word {
            "null" => Operand::Null,
            "true" | "false" => Operand::Bool(word == "true"),
            "" if self.text.starts_number() => {
                let text = self.text.number()?;
                Operand::Number(text.into(), Number::Text(text).to_f64())
            }
            "" => Operand::String(self.text.string()?.ok_or(expected)?.into()),
            _ => return Err(expected),
        })
    }

    /// The arguments of the function `name`, which is at `start`.
    fn call(&mut self, name: &str, start: usize) -> Parsed<Term> {
        let argument = self.text.at;
        let (constant, operand) = match name {
            "match" => return self.matches(Extent::Whole).map(Term::Test),
            "search" => return self.matches(Extent::Part).map(Term::Test),
            "length" => self.value().map(|of| (of.is_constant(), Operand::Length(of.into())))?,
            "count" | "value" => match self.term()? {
                Term::Query(query) if name == "count" => (query.absolute, Operand::Count(query)),
                Term::Query(query) => (query.absolute, Operand::Only(query)),
                _ => return Err(Fault("this function takes a query", argument)),
            },
            _ => {
                let known = "the functions are length, count, value, match and search";
                return Err(Fault(known, start));
            }
        };
        Ok(Term::Value(self.once(constant, operand, Operand::Once)))
    }

    fn matches(&mut self, extent: Extent) -> Parsed<Test> {
        let subject = self.value()?;
        if !self.text.eat_spaced(",") {
            return self.text.fail("expected `,` and a regular expression");
        }
        let too_large = Fault("the regular expressions are too large", self.text.at);
        let pattern = self.value()?;
        let constant = subject.is_constant() && pattern.is_constant();
        let test = match pattern {
            Operand::String(text) => match Pattern::new(&text, extent, &mut self.pattern_work) {
                Ok(Some(pattern)) => {
                    self.patterns.push(pattern);
                    Test::Matches(subject.into(), self.patterns.len() - 1)
                }
                // The standard makes a malformed pattern false, not an error.
                Ok(None) => Test::Never,
                Err(_) => return Err(too_large),
            },
            found => Test::MatchesFound(Box::new([subject, found]), extent),
        };
        Ok(self.once(constant, test, Test::Once))
    }
}
