//! Lines up two sequences with few insertions and removals, by the greedy method of Myers.
//!
//! That method is quadratic in the number of differences. So it runs in rounds: each explores a
//! bounded number of differences, and the next goes on from the furthest point that it reached.

use alloc::vec::Vec;

use super::{try_collect, try_push};
use crate::error::ErrorKind;

/// `len` items that match, from these positions.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) old: usize,
    pub(super) new: usize,
    pub(super) len: usize,
}

/// The runs that match, in order. The last ends where both sequences do, and may be empty.
/// The time is at most the length times `reach`.
pub(super) fn matching_runs(old: &[u64], new: &[u64], reach: usize) -> Result<Vec<Run>, ErrorKind> {
    let suffix = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[..old.len() - suffix], &new[..new.len() - suffix]);
    let mut runs = Vec::new();
    if old.len() + new.len() <= reach {
        runs = in_rounds(old, new, reach)?;
    } else {
        // Items with no match at all are left out, so that no block of them is beyond reach.
        let (xs, ys) = (also_in(old, new)?, also_in(new, old)?);
        let items = |places: &[usize], all: &[u64]| try_collect(places.iter().map(|&at| all[at]));
        for run in in_rounds(&items(&xs, old)?, &items(&ys, new)?, reach)? {
            for (&old, &new) in xs[run.old..][..run.len].iter().zip(&ys[run.new..]) {
                match runs.last_mut() {
                    Some(Run { old: x, new: y, len }) if (*x + *len, *y + *len) == (old, new) => {
                        *len += 1;
                    }
                    _ => try_push(&mut runs, Run { old, new, len: 1 })?,
                }
            }
        }
    }
    try_push(&mut runs, Run { old: old.len(), new: new.len(), len: suffix })?;
    Ok(runs)
}

/// The positions of the items that `others` has too.
fn also_in(items: &[u64], others: &[u64]) -> Result<Vec<usize>, ErrorKind> {
    let (mut others, mut positions) = (try_collect(others.iter().copied())?, Vec::new());
    others.sort_unstable();
    positions.try_reserve_exact(items.len())?;
    positions.extend((0..items.len()).filter(|&at| others.binary_search(&items[at]).is_ok()));
    Ok(positions)
}

fn in_rounds(old: &[u64], new: &[u64], reach: usize) -> Result<Vec<Run>, ErrorKind> {
    let (mut runs, mut trace) = (Vec::new(), Vec::new());
    let (mut x, mut y) = (0, 0);
    while x < old.len() && y < new.len() {
        let start = runs.len();
        let (width, height) = round(&old[x..], &new[y..], reach, &mut trace, &mut runs)?;
        runs[start..].reverse();
        runs[start..].iter_mut().for_each(|run| (run.old, run.new) = (run.old + x, run.new + y));
        (x, y) = (x + width, y + height);
    }
    Ok(runs)
}

/// The place in the trace of the path with this many differences, of which `removed` are removals.
fn cell(differences: usize, removed: usize) -> usize {
    differences * (differences + 1) / 2 + removed
}

/// Where that path's last run starts in the old sequence, and the removals of the path it extends.
fn extend(trace: &[u32], differences: usize, removed: usize) -> (usize, usize) {
    let before = |removed| trace[cell(differences - 1, removed)] as usize;
    match removed {
        _ if differences == 0 => (0, 0),
        0 => (before(0), 0),
        _ if removed < differences && before(removed) > before(removed - 1) => {
            (before(removed), removed)
        }
        _ => (before(removed - 1) + 1, removed - 1),
    }
}

/// Pushes the runs of the best path, last first, and returns how far that gets in each sequence.
/// `trace` holds how far each path gets in the old one.
fn round(
    old: &[u64],
    new: &[u64],
    reach: usize,
    trace: &mut Vec<u32>,
    runs: &mut Vec<Run>,
) -> Result<(usize, usize), ErrorKind> {
    let in_new = |x: usize, differences: usize, removed: usize| x + differences - 2 * removed;
    trace.clear();
    let mut best = (0, 0, 0, 0);
    'search: for differences in 0..=reach {
        trace.try_reserve(differences + 1)?;
        for removed in 0..=differences {
            let (start, _) = extend(trace, differences, removed);
            let (mut x, mut y) = (start, in_new(start, differences, removed));
            while x < old.len() && y < new.len() && old[x] == new[y] {
                (x, y) = (x + 1, y + 1);
            }
            trace.push(x as u32);
            if x > old.len() || y > new.len() {
                continue;
            }
            // Among equals, the path nearest the diagonal wins: it pairs changed items up.
            if (x + y, x.min(y)) > (best.0 + best.1, best.0.min(best.1)) {
                best = (x, y, differences, removed);
            }
            if (x, y) == (old.len(), new.len()) {
                break 'search;
            }
        }
    }
    let (x, y, differences, mut removed) = best;
    for differences in (0..=differences).rev() {
        let (start, earlier) = extend(trace, differences, removed);
        let len = trace[cell(differences, removed)] as usize - start;
        if len != 0 {
            try_push(runs, Run { old: start, new: in_new(start, differences, removed), len })?;
        }
        removed = earlier;
    }
    Ok((x, y))
}
