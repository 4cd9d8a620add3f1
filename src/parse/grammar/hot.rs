//! The hot side of the grammar: the usual patterns of tokens, several in one comparison.
//!
//! It reports no errors, and calls out only to decode a string, so its state stays in registers. At
//! whatever it does not know (a comment, the end of a window, a mistake) it stops, and says what comes next.

use core::hint::select_unpredictable;

use super::sink::{Scalar, Sink};
use super::{number, string};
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
            let mut hot = Hot { cursor, sink, input, depth, max_depth, closer: closer(in_object) };
            let next = hot.patterns(at_value, blank, context);
            (state.sink, state.depth, state.in_object) = (hot.sink, hot.depth, hot.closer == b'}');
            next
        },
    )
}

#[inline(always)]
fn closer(object: bool) -> u8 {
    b']' | u8::from(object) << 5
}

enum Found {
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
    /// The bracket that ends the innermost container.
    closer: u8,
}

/// Hands `$emit` any scalar but a string with no escapes. As a macro, it gives each kind of scalar its own
/// copy of what follows, which is shorter and better predicted than one copy for all.
macro_rules! other_scalar {
    ($hot:ident, $context:ident, $emit:ident) => {
        let kind = $hot.cursor.kind();
        if kind <= b'9' {
            if let Some(number) = number::usual($hot.cursor, $hot.input) {
                $emit!(number);
            } else if let Some(string) = string::usual($hot.cursor, $hot.input, S::text($context)) {
                $emit!(string);
            }
        } else if kind | 0x20 != b'{' {
            if let Some(word) = $hot.null() {
                $emit!(word);
            } else if let Some(word) = $hot.boolean() {
                $emit!(word);
            }
        }
    };
}

impl<S: Sink> Hot<'_, '_, S> {
    #[inline(always)]
    fn patterns(&mut self, at_value: bool, blank: u8, context: &mut S::Context) -> Next {
        // An array's own loop starts at a value, but an object's starts at a key.
        let mut at_item = at_value;
        if at_value && (self.closer == b'}' || self.depth == 0) {
            match self.open(self.closer == b'}', context) {
                Found::Stuck => return Next::Value,
                _ => at_item = self.cursor.kind() != self.closer,
            }
        }
        macro_rules! after_value {
            () => {
                while self.cursor.eat(b",").is_none() {
                    if let Some([at]) = self.cursor.eat(&[self.closer]) {
                        self.depth -= 1;
                        self.closer = closer(self.sink.close(context, at + 1, self.depth));
                        if self.depth == 0 {
                            return Next::Nothing(at + 1);
                        }
                    } else if [blank, b' ', b'\r'].contains(&self.cursor.kind()) {
                        self.cursor.advance();
                    } else {
                        return Next::Separator;
                    }
                }
            };
        }
        if !at_item {
            after_value!();
        }
        'item: loop {
            if self.closer == b'}' {
                loop {
                    if !self.sink.has_room() {
                        return Next::Key;
                    }
                    if let Some([a, b, _, c, d]) = self.cursor.eat(b"\"\":\"\"") {
                        let (key, value) = (Scalar::plain_string(a, b), Scalar::plain_string(c, d));
                        self.sink.member(context, key, value);
                    } else {
                        let Some([open, close, _]) = self.cursor.eat(b"\"\":") else {
                            return Next::Key;
                        };
                        let key = Scalar::plain_string(open, close);
                        macro_rules! emit {
                            ($value:expr) => {{
                                self.sink.member(context, key, $value);
                                if self.cursor.eat(b",").is_some() {
                                    continue;
                                }
                                break;
                            }};
                        }
                        if let Some(value) = number::small(self.cursor) {
                            self.sink.member(context, key, value);
                            continue;
                        }
                        other_scalar!(self, context, emit);
                        self.sink.key(context, key);
                        match self.open(true, context) {
                            Found::Object if self.cursor.kind() != b'}' => continue,
                            Found::Array if self.cursor.kind() != b']' => continue 'item,
                            Found::Stuck => return Next::Value,
                            _ => break,
                        }
                    }
                    if self.cursor.eat(b",").is_none() {
                        break;
                    }
                }
            } else {
                loop {
                    if !self.sink.has_room() {
                        return Next::Value;
                    }
                    macro_rules! emit {
                        ($value:expr) => {{
                            self.sink.scalar(context, $value);
                            if self.cursor.eat(b",").is_some() {
                                continue;
                            }
                            break;
                        }};
                    }
                    if let Some([open, close]) = self.cursor.eat(b"\"\"") {
                        emit!(Scalar::plain_string(open, close));
                    }
                    other_scalar!(self, context, emit);
                    match self.open(false, context) {
                        Found::Array if self.cursor.kind() != b']' => {}
                        Found::Object if self.cursor.kind() != b'}' => continue 'item,
                        Found::Stuck => return Next::Value,
                        _ => break,
                    }
                }
            }
            after_value!();
        }
    }

    #[inline(always)]
    fn null(&mut self) -> Option<Scalar> {
        let [start, last] = self.cursor.eat_word(false, b"null")?;
        Some(Scalar::bare(form::NULL.into(), start, last + 1))
    }

    /// Which of the two comes next is seldom predictable, so there is no branch on that.
    #[inline(always)]
    fn boolean(&mut self) -> Option<Scalar> {
        let is_false = self.cursor.kind() == b'f';
        let end = select_unpredictable(
            is_false,
            u32::from_ne_bytes(*b"alse"),
            u32::from_ne_bytes(*b"true"),
        );
        let [start, last] = self.cursor.eat_word(is_false, &end.to_ne_bytes())?;
        let form = select_unpredictable(is_false, form::FALSE, form::TRUE);
        Some(Scalar::bare(form.into(), start, last + 1))
    }

    #[inline(always)]
    fn open(&mut self, in_object: bool, context: &mut S::Context) -> Found {
        if !self.sink.has_room() || self.depth == self.max_depth || !self.sink.has_depth(self.depth)
        {
            return Found::Stuck;
        }
        macro_rules! try_bracket {
            ($bracket:literal, $object:literal, $found:expr) => {
                if let Some([at]) = self.cursor.eat($bracket) {
                    self.sink.open(context, $object, in_object, at, self.depth);
                    (self.depth, self.closer) = (self.depth + 1, closer($object));
                    return $found;
                }
            };
        }
        try_bracket!(b"{", true, Found::Object);
        try_bracket!(b"[", false, Found::Array);
        Found::Stuck
    }
}
