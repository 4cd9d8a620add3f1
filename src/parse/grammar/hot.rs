//! The hot side of the grammar: the usual patterns of tokens, several in one comparison.
//!
//! It reports no errors and calls nothing, so its state stays in registers. At whatever it does not
//! know (an escape, a comment, the end of a window, a mistake) it stops, and says what comes next.

use super::number;
use super::sink::{Scalar, Sink};
use crate::scan::Cursor;
use crate::tree::node::form;

/// What comes next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    Value,
    Key,
    /// A comma, or the closing bracket.
    Separator,
    /// The root ended here.
    Nothing(u32),
}

/// Where in the document the grammar is.
#[derive(Clone, Copy)]
pub(super) struct State<'i, S> {
    pub(super) sink: S,
    pub(super) input: &'i [u8],
    /// How many containers are open.
    pub(super) depth: usize,
    pub(super) max_depth: usize,
    pub(super) in_object: bool,
    /// A kind to pass over besides a space: a line feed, unless that ends the document.
    pub(super) blank: u8,
}

/// Runs from a value or from a separator. At the root, the value must be a container.
#[inline(never)]
pub(super) fn run<S: Sink>(
    at_value: bool,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    context: &mut S::Context,
) -> Next {
    run_inline(at_value, cursor, state, context)
}

/// For the first run, which is all of most small documents. As the only copy, inlined among the
/// careful steps, it would lose its registers to them.
#[inline(always)]
pub(super) fn run_inline<S: Sink>(
    at_value: bool,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    context: &mut S::Context,
) -> Next {
    cursor.detour(
        #[inline(always)]
        |cursor| {
            let State { sink, input, depth, max_depth, in_object, blank } = *state;
            let mut hot = Hot { cursor, sink, input, depth, max_depth, in_object, blank };
            let next = hot.patterns(at_value, context);
            (state.sink, state.depth, state.in_object) = (hot.sink, hot.depth, hot.in_object);
            next
        },
    )
}

enum Found {
    Scalar,
    Array,
    Object,
    Stuck,
}

struct Hot<'s, 't, S> {
    cursor: &'s mut Cursor<'t>,
    sink: S,
    input: &'s [u8],
    depth: usize,
    max_depth: usize,
    in_object: bool,
    blank: u8,
}

impl<S: Sink> Hot<'_, '_, S> {
    #[inline(always)]
    fn patterns(&mut self, mut at_value: bool, context: &mut S::Context) -> Next {
        macro_rules! first_key {
            () => {
                if !self.key::<3, 0>(b"\"\":", context) {
                    if self.cursor.kind() != b'}' {
                        return Next::Key;
                    }
                    break;
                }
            };
        }
        'value: loop {
            if !at_value {
                at_value = true;
            } else if self.in_object {
                loop {
                    match self.value::<true>(context) {
                        Found::Scalar if self.key::<4, 1>(b",\"\":", context) => {}
                        Found::Scalar => break,
                        Found::Object => first_key!(),
                        Found::Array => {
                            self.in_object = false;
                            if self.cursor.kind() == b']' {
                                break;
                            }
                            continue 'value;
                        }
                        Found::Stuck => return Next::Value,
                    }
                }
            } else {
                loop {
                    match self.value::<false>(context) {
                        Found::Scalar if self.cursor.eat(b",").is_some() => {}
                        Found::Scalar => break,
                        Found::Array if self.cursor.kind() == b']' => break,
                        Found::Array => {}
                        Found::Object => {
                            self.in_object = true;
                            first_key!();
                            continue 'value;
                        }
                        Found::Stuck => return Next::Value,
                    }
                }
            }
            // After a value.
            loop {
                let closed = if self.in_object {
                    if self.key::<4, 1>(b",\"\":", context) {
                        continue 'value;
                    }
                    self.cursor.eat(b"}")
                } else {
                    if self.cursor.eat(b",").is_some() {
                        continue 'value;
                    }
                    self.cursor.eat(b"]")
                };
                if let Some([at]) = closed {
                    self.depth -= 1;
                    self.in_object = self.sink.close(context, at + 1, self.depth);
                    if self.depth == 0 {
                        return Next::Nothing(at + 1);
                    }
                } else if [self.blank, b' ', b'\r'].contains(&self.cursor.kind()) {
                    self.cursor.advance();
                } else {
                    return Next::Separator;
                }
            }
        }
    }

    /// Takes a key with no escapes, whose quotes are at `QUOTE` of `pattern`.
    #[inline(always)]
    fn key<const N: usize, const QUOTE: usize>(
        &mut self,
        pattern: &[u8; N],
        context: &mut S::Context,
    ) -> bool {
        if self.sink.has_room()
            && let Some(positions) = self.cursor.eat(pattern)
        {
            self.sink.key(context, Scalar::plain_string(positions[QUOTE], positions[QUOTE + 1]));
            return true;
        }
        false
    }

    #[inline(always)]
    fn value<const IN_OBJECT: bool>(&mut self, context: &mut S::Context) -> Found {
        macro_rules! emit {
            ($scalar:expr) => {
                if let Some(scalar) = $scalar {
                    self.sink.scalar(context, scalar);
                    return Found::Scalar;
                }
            };
        }
        if !self.sink.has_room() {
            return Found::Stuck;
        }
        emit!(self.cursor.eat(b"\"\"").map(|[open, close]| Scalar::plain_string(open, close)));
        let kind = self.cursor.kind();
        if kind <= b'9' {
            emit!(number::usual(self.cursor, self.input));
        } else if kind | 0x20 == b'{' {
            if self.depth != self.max_depth && self.sink.has_depth(self.depth) {
                if let Some([at]) = self.cursor.eat(b"{") {
                    self.open(true, IN_OBJECT, at, context);
                    return Found::Object;
                } else if let Some([at]) = self.cursor.eat(b"[") {
                    self.open(false, IN_OBJECT, at, context);
                    return Found::Array;
                }
            }
        } else {
            emit!(self.literal(b"null", form::NULL));
            emit!(self.literal(b"true", form::TRUE));
            emit!(self.literal(b"false", form::FALSE));
        }
        Found::Stuck
    }

    #[inline(always)]
    fn literal<const N: usize>(&mut self, word: &[u8; N], form: u8) -> Option<Scalar> {
        self.cursor.eat_word(word).map(|at| Scalar::bare(form.into(), at, at + N as u32))
    }

    #[inline(always)]
    fn open(&mut self, object: bool, in_object: bool, at: u32, context: &mut S::Context) {
        self.sink.open(context, object, in_object, at, self.depth);
        self.depth += 1;
    }
}
