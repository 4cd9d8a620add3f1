//! Evaluates a filter's expression for one value. It recurses over the expression, never the tree.

use alloc::vec::Vec;

use super::compare::{Item, compare};
use super::pattern::{Extent, Pattern, States};
use super::select::Selection;
use super::syntax::{Operand, Query, Test};
use super::trail::Untracked;
use super::work::Halt;
use crate::tree::Value;
use crate::tree::number::Number;

/// How many patterns from the document stay compiled.
const RECENT_PATTERNS: usize = 16;

/// What one call keeps from one tested value to the next.
#[derive(Default)]
pub(super) struct Memo<'q> {
    constants: Vec<Option<Item<'q>>>,
    /// For each pattern of the program.
    states: Vec<Option<States<'q>>>,
    recent: Vec<(&'q str, Extent, Option<Pattern>)>,
}

/// The entry at `position`, in a list that grows to have one.
fn entry<T>(list: &mut Vec<Option<T>>, position: usize) -> Result<&mut Option<T>, Halt> {
    if position >= list.len() {
        list.try_reserve(position + 1 - list.len())?;
        list.resize_with(position + 1, || None);
    }
    Ok(&mut list[position])
}

impl<'q, 'v> Selection<'q, 'v> {
    /// Whether `test` is true with `current` as its `@`.
    pub(super) fn holds(&mut self, test: &'q Test, current: Value<'v>) -> Result<bool, Halt> {
        self.work.spend(1)?;
        Ok(match test {
            Test::Any(tests) | Test::All(tests) => {
                let decisive = matches!(test, Test::Any(_));
                for test in tests {
                    if self.holds(test, current)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            Test::Not(test) => !self.holds(test, current)?,
            Test::Exists(query) if query.singular => {
                self.first(self.origin(query, current), &query.segments)?.is_some()
            }
            Test::Exists(query) => !self.values(query, current)?.is_empty(),
            Test::Compare(operands, comparison) => {
                let left = self.evaluate(&operands[0], current)?;
                let right = self.evaluate(&operands[1], current)?;
                compare(&left, *comparison, &right, &mut self.work)?
            }
            Test::Matches(subject, position) => match self.evaluate(subject, current)? {
                Item::String(text) => {
                    let pattern = &self.program.patterns[*position];
                    let states = entry(&mut self.memo.states, *position)?;
                    let states = states.get_or_insert_with(|| pattern.states());
                    pattern.matches(states, text, &mut self.work)?
                }
                _ => false,
            },
            Test::MatchesFound(operands, extent) => {
                let subject = self.evaluate(&operands[0], current)?;
                match (subject, self.evaluate(&operands[1], current)?) {
                    (Item::String(text), Item::String(pattern)) => {
                        self.matches_found(text, pattern, *extent)?
                    }
                    _ => false,
                }
            }
            Test::Never => false,
            Test::Once(test, number) => {
                let result = self.once(*number, |this| this.holds(test, current).map(Item::Bool));
                matches!(result?, Item::Bool(true))
            }
        })
    }

    /// The usual operands take no call. Unoptimised, that would only swell each level of recursion.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate(&mut self, operand: &'q Operand, current: Value<'v>) -> Result<Item<'q>, Halt> {
        Ok(match operand {
            Operand::Number(text, float) => Item::Number(Number::Text(text), *float),
            Operand::String(text) => Item::String(text),
            Operand::First(query) => {
                let found = self.first(self.origin(query, current), &query.segments)?;
                Item::of(found, &mut self.work)?
            }
            _ => self.calculate(operand, current)?,
        })
    }

    #[inline(never)]
    fn calculate(&mut self, operand: &'q Operand, current: Value<'v>) -> Result<Item<'q>, Halt> {
        self.work.spend(1)?;
        Ok(match operand {
            Operand::Null => Item::Null,
            Operand::Bool(truth) => Item::Bool(*truth),
            Operand::Length(of) => match self.evaluate(of, current)? {
                Item::String(text) => {
                    self.work.read(text.len())?;
                    Item::count(text.chars().count())
                }
                Item::Container(container) => Item::count(container.len()),
                _ => Item::Nothing,
            },
            Operand::Count(query) => Item::count(self.values(query, current)?.len()),
            Operand::Only(query) => match self.values(query, current)?[..] {
                [only] => Item::of(Some(only), &mut self.work)?,
                _ => Item::Nothing,
            },
            Operand::Once(operand, number) => {
                self.once(*number, |this| this.evaluate(operand, current))?
            }
            Operand::Number(..) | Operand::String(_) | Operand::First(_) => {
                self.evaluate(operand, current)?
            }
        })
    }

    fn once(
        &mut self,
        number: usize,
        evaluate: impl FnOnce(&mut Self) -> Result<Item<'q>, Halt>,
    ) -> Result<Item<'q>, Halt> {
        if let Some(&Some(known)) = self.memo.constants.get(number) {
            return Ok(known);
        }
        let item = evaluate(self)?;
        Ok(*entry(&mut self.memo.constants, number)?.insert(item))
    }

    #[inline]
    fn origin(&self, query: &Query, current: Value<'v>) -> Value<'v> {
        if query.absolute { self.root } else { current }
    }

    fn values(&mut self, query: &'q Query, current: Value<'v>) -> Result<Vec<Value<'v>>, Halt> {
        self.list(&query.segments, self.origin(query, current), &mut Untracked)
    }

    #[inline(never)]
    fn matches_found(&mut self, text: &str, source: &'q str, extent: Extent) -> Result<bool, Halt> {
        let recent = &mut self.memo.recent;
        let elsewhere = |known: &str| known.len() == source.len() && !core::ptr::eq(known, source);
        let to_compare = recent.iter().filter(|known| elsewhere(known.0)).count();
        self.work.read(source.len().saturating_mul(to_compare))?;
        let same = |known: &str| core::ptr::eq(known, source) || known == source;
        let position = match recent.iter().position(|known| known.1 == extent && same(known.0)) {
            Some(position) => position,
            None => {
                if recent.len() == RECENT_PATTERNS {
                    recent.remove(0);
                }
                recent.try_reserve(1)?;
                recent.push((source, extent, Pattern::new(source, extent, &mut self.work)?));
                recent.len() - 1
            }
        };
        let Some(pattern) = &recent[position].2 else { return Ok(false) };
        pattern.matches(&mut pattern.states(), text, &mut self.work)
    }
}
