//! JSON Lines across threads.

use std::sync::OnceLock;
use std::vec::Vec;

use rayon::prelude::*;

use super::Format;
use super::splitter::{Splitter, Window};
use crate::error::{LineColumn, Result};
use crate::parse::Options;
use crate::tree::Document;

/// The least and the most bytes that one task takes, give or take a line.
const BATCH: (usize, usize) = (32 << 10, 1 << 20);

/// Parses JSON Lines on rayon's current thread pool, and returns what `map` makes of each document
/// or error, in input order.
///
/// `map` sees exactly what a [`SliceStream`](super::SliceStream) would give. Each task has a parser
/// of its own, to which the memory limit applies.
///
/// ```
/// use bumpjson::{Options, stream::par_map_lines};
///
/// let input = "{\"n\": 1}\n{\"n\": 2}\n";
/// let numbers = par_map_lines(input, Options::new(), |doc| doc?.root().require::<u8>("/n"));
/// assert_eq!(numbers, [Ok(1), Ok(2)]);
/// ```
pub fn par_map_lines<T: Send>(
    input: impl AsRef<[u8]>,
    options: Options,
    map: impl Fn(Result<Document<'_>>) -> T + Sync,
) -> Vec<T> {
    let input = input.as_ref();
    let batch = (input.len() / (16 * rayon::current_num_threads())).clamp(BATCH.0, BATCH.1);
    let mut batches = Vec::new();
    let mut base = 0;
    while base < input.len() {
        let least = input.len().min(base + batch);
        let end = memchr::memchr(b'\n', &input[least..]).map_or(input.len(), |at| least + at + 1);
        batches.push(Window { bytes: &input[base..end], base, last: true });
        base = end;
    }
    // Only an error needs to know how many lines come before its batch.
    let lines = OnceLock::new();
    let count_lines = || -> Vec<usize> {
        let counts = batches.iter().map(|batch| LineColumn::START.after(batch.bytes).line - 1);
        counts.scan(0, |total, count| Some(core::mem::replace(total, *total + count))).collect()
    };
    let parse = |(index, &batch): (usize, &Window<'_>)| {
        // A byte-order mark takes a column on every line but the first.
        let skipped = index.min(1);
        let mut splitter = Splitter::new(Format::Lines, options).starting_at_line(1 + skipped);
        let mut results = Vec::new();
        while let Some(result) = splitter.advance(batch) {
            results.push(map(match result {
                Ok(()) => Ok(splitter.document()),
                Err(error) => Err(error.lowered(lines.get_or_init(count_lines)[index] - skipped)),
            }));
        }
        results
    };
    let results: Vec<Vec<T>> = batches.par_iter().enumerate().with_max_len(1).map(parse).collect();
    let mut all = Vec::with_capacity(results.iter().map(Vec::len).sum());
    results.into_iter().for_each(|results| all.extend(results));
    all
}
