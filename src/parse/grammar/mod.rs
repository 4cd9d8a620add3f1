//! The grammar, with no recursion, over the tokens of the vector pass.
//!
//! It takes turns: the hot loop runs for as long as the tokens are usual, and then the `Reader` takes one
//! careful step over whatever stopped it.

// A module imports only from those above it.
mod fault;

mod escape;

mod sink;

mod number;
mod string;

mod careful;
mod hot;

pub(crate) mod resume;

pub(crate) use careful::{Reader, comment_len};
pub(crate) use escape::{Decoded, decoded};
pub(crate) use fault::{Extent, Fault};
use hot::{Next, State};
pub(crate) use sink::{Discard, Scalar, Sink, Text};

use super::options::Options;
use crate::error::ErrorKind;
use crate::scan::{Cursor, END, Scan, Scanner, Tokens};
use crate::text::BOM;

/// Where the text starts, after any byte-order mark.
#[inline(always)]
pub(crate) fn after_mark(input: &[u8]) -> usize {
    if input.starts_with(BOM) { BOM.len() } else { 0 }
}

/// Reads the document at `from` into `sink`. Returns where its value ends, and the sink.
#[inline(always)]
pub(crate) fn run<S: Sink>(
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
pub(crate) fn document<S: Sink>(
    input: &[u8],
    blank: u8,
    cursor: &mut Cursor<'_>,
    reader: &mut Reader<'_>,
    sink: S,
    context: &mut S::Context,
) -> Result<(usize, S), Fault> {
    let max_depth = reader.options.max_depth;
    let mut state = State { sink, input, depth: 0, max_depth, in_object: false, blank };
    let mut next = Next::Value;
    if let (b'{' | b'[', Some(at)) = (cursor.kind(), cursor.position()) {
        state.sink.prepare(context, at, cursor.window(), reader.scanner.scanned())?;
        next = hot::run_inline(true, cursor, &mut state, context);
    }
    let (end, sink) = match next {
        Next::Nothing(end) => (end, state.sink),
        _ => {
            // Only this copy need be in memory.
            let state = &mut { state };
            (cursor.detour(|cursor| rest(next, cursor, state, reader, context))?, state.sink)
        }
    };
    if reader.extent == Extent::Whole && (cursor.kind() != END || !reader.scanner.is_done()) {
        cursor.detour(|cursor| reader.finish(cursor))?;
    }
    Ok((end as usize, sink))
}

/// Takes turns until the document ends, and returns where.
#[cold]
#[inline(never)]
fn rest<S: Sink>(
    mut next: Next,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    reader: &mut Reader<'_>,
    context: &mut S::Context,
) -> Result<u32, Fault> {
    loop {
        match next {
            Next::Nothing(end) => return Ok(end),
            _ => next = turn(next, cursor, state, reader, context)?,
        }
    }
}

/// One careful step, and then the hot loop for as long as it runs.
#[inline(always)]
fn turn<S: Sink>(
    next: Next,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    reader: &mut Reader<'_>,
    context: &mut S::Context,
) -> Result<Next, Fault> {
    Ok(match step(next, cursor, state, reader, context)? {
        Next::Value => hot::run(true, cursor, state, context),
        Next::Separator => hot::run(false, cursor, state, context),
        next => next,
    })
}

/// Gets past whatever stopped the hot loop. Brackets are left for that to take.
#[inline(always)]
fn step<S: Sink>(
    next: Next,
    cursor: &mut Cursor<'_>,
    state: &mut State<'_, S>,
    reader: &mut Reader<'_>,
    context: &mut S::Context,
) -> Result<Next, Fault> {
    let State { sink, depth, max_depth, in_object, .. } = state;
    match next {
        Next::Value => {
            if let Some(value) =
                reader.value(*depth != 0 && !*in_object, cursor, S::text(context))?
            {
                sink.make_room(context, value.start)?;
                sink.scalar(context, value);
                return Ok(if *depth == 0 { Next::Nothing(value.end) } else { Next::Separator });
            }
            if cursor.kind() == b']' {
                return Ok(Next::Separator);
            }
            let at = cursor.position().unwrap_or(0);
            if depth == max_depth {
                return Err(Fault::new(ErrorKind::DepthLimit, at as usize));
            }
            sink.make_room(context, at)?;
            sink.make_depth(context, at, *depth).map(|()| Next::Value)
        }
        Next::Key => {
            let Some(key) = reader.key(cursor, S::text(context))? else {
                return Ok(Next::Separator);
            };
            sink.make_room(context, key.start)?;
            sink.key(context, key);
            reader.colon(cursor).map(|()| Next::Value)
        }
        _ => {
            reader.find_comma_or(if *in_object { b'}' } else { b']' }, cursor)?;
            Ok(match (cursor.eat(b","), *in_object) {
                (Some(_), true) => Next::Key,
                (Some(_), false) => Next::Value,
                (None, _) => Next::Separator,
            })
        }
    }
}
