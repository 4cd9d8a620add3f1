//! The grammar, with no recursion, over the tokens of the vector pass.
//!
//! It takes turns: a sprint runs for as long as the tokens are usual, and then the `Reader` takes one
//! careful step over whatever stopped it.

use super::reader::Reader;
use super::sink::Sink;
use super::sprint::{self, Due, State};
use super::{Fault, Options};
use crate::error::ErrorKind;
use crate::scan::{Cursor, END, Scan, Scanner, Tokens};
use crate::text::BOM;

/// How much of the input the document must cover.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    /// It ends with its value, whatever follows.
    Prefix,
}

/// Where the text starts, after any byte-order mark.
#[inline(always)]
pub(super) fn after_mark(input: &[u8]) -> usize {
    if input.starts_with(BOM) { BOM.len() } else { 0 }
}

/// Reads the document at `from` into `sink`. Returns where its value ends, and the sink.
#[inline(always)]
pub(super) fn run<S: Sink>(
    whole: &[u8],
    from: usize,
    extent: Extent,
    options: &Options,
    sink: S,
    context: &mut S::Context,
) -> Result<(usize, S), Fault> {
    let limit = options.size_limit();
    let too_long = || Err(Fault::new(ErrorKind::SizeLimit, limit));
    let mut input = whole;
    if whole.len() > limit {
        if extent == Extent::Whole {
            return too_long();
        }
        // Enough to see whether a number goes on past the limit, as far as offsets reach.
        input = &whole[..whole.len().min(limit.saturating_add(3)).min(u32::MAX as usize)];
    }
    let backend = options.backend.unwrap_or_default();
    let mut scan = Scan::new(from, extent == Extent::Whole);
    let mut reader = Reader { scanner: Scanner::new(input, &mut scan, backend), options, extent };
    let mut tokens = Tokens::new();
    let mut cursor = Cursor::new(&mut tokens);
    reader.scanner.refill(&mut cursor);
    let result = document(input, b'\n', &mut cursor, &mut reader, sink, context);
    if whole.len() > limit {
        let reached = result.map_or_else(|fault| fault.at as usize, |(end, _)| end);
        if reached > limit || reached == input.len() {
            return too_long();
        }
    }
    result
}

/// Reads the document at the cursor, with no check of its size. `input` is the reader's, and `blank`
/// is as in [`State`].
#[inline(always)]
pub(super) fn document<S: Sink>(
    input: &[u8],
    blank: u8,
    cursor: &mut Cursor<'_>,
    reader: &mut Reader<'_>,
    sink: S,
    context: &mut S::Context,
) -> Result<(usize, S), Fault> {
    let max_depth = reader.options.max_depth;
    let state = &mut State { sink, input, depth: 0, max_depth, in_object: false, blank };
    let mut due = Due::Value;
    if let (b'{' | b'[', Some(at)) = (cursor.kind(), cursor.position()) {
        state.sink.prepare(context, at, cursor.window(), reader.scanner.scanned())?;
        due = sprint::run_inline(true, cursor, state, context);
    }
    let end = loop {
        match due {
            Due::Nothing(end) => break end,
            _ => due = step(due, cursor, state, reader, context)?,
        }
        if matches!(due, Due::Value | Due::Separator) {
            due = sprint::run(due == Due::Value, cursor, state, context);
        }
    };
    if reader.extent == Extent::Whole && (cursor.kind() != END || !reader.scanner.is_done()) {
        reader.finish(cursor)?;
    }
    Ok((end as usize, state.sink))
}

/// Gets past whatever stopped a sprint. Brackets are left for the next sprint to take.
#[inline(always)]
fn step<S: Sink>(
    due: Due,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    reader: &mut Reader<'_>,
    context: &mut S::Context,
) -> Result<Due, Fault> {
    let State { sink, depth, max_depth, in_object, .. } = state;
    match due {
        Due::Value => {
            if let Some(value) =
                reader.value(*depth != 0 && !*in_object, cursor, S::text(context))?
            {
                sink.make_room(context, value.start)?;
                sink.scalar(context, value);
                return Ok(if *depth == 0 { Due::Nothing(value.end) } else { Due::Separator });
            }
            if cursor.kind() == b']' {
                return Ok(Due::Separator);
            }
            let at = cursor.position().unwrap_or(0);
            if depth == max_depth {
                return Err(Fault::new(ErrorKind::DepthLimit, at as usize));
            }
            sink.make_room(context, at)?;
            sink.make_depth(context, at, *depth).map(|()| Due::Value)
        }
        Due::Key => {
            let Some(key) = reader.key(cursor, S::text(context))? else {
                return Ok(Due::Separator);
            };
            sink.make_room(context, key.start)?;
            sink.key(context, key);
            reader.colon(cursor).map(|()| Due::Value)
        }
        _ => {
            reader.find_comma_or(if *in_object { b'}' } else { b']' }, cursor)?;
            Ok(match (cursor.eat(b","), *in_object) {
                (Some(_), true) => Due::Key,
                (Some(_), false) => Due::Value,
                (None, _) => Due::Separator,
            })
        }
    }
}
