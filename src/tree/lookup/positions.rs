//! The index of an array: the slots of its elements, in runs of about the square root of its
//! length, so that an edit in the middle moves one run and renumbers the others.
//!
//! The words are a header, the position at which each run starts (and the length after them), the
//! offset of each run, and the runs. A run may be partly or wholly empty.

// The header.
const WIDTH: usize = 0;
const RUNS: usize = 1;
const ROOM: usize = 2;
/// Zero while the runs are full and in order, so that they read as one array.
const SHUFFLED: usize = 3;
const STARTS: usize = 4;

/// In a note: an edit may search the whole index once, as a lookup has come since the last search.
const MAY_SEARCH: u32 = 1 << 31;

/// What a lookup leaves for the edit that is likely to follow it.
pub(super) fn note(position: u32) -> u32 {
    position | MAY_SEARCH
}

/// The width of a run, how many runs are in use, and how many there is room for.
fn shape(count: u32, room_to_grow: bool) -> (u32, u32, u32) {
    let width = count.isqrt().max(16);
    let runs = count.div_ceil(width);
    (width, runs, if room_to_grow { 3 * runs } else { runs })
}

pub(super) fn words(count: u32, room_to_grow: bool) -> usize {
    let (width, _, room) = shape(count, room_to_grow);
    (room as usize).saturating_mul(width as usize + 2).saturating_add(STARTS + 1)
}

/// Where the offsets of the runs are.
fn offsets(words: &[u32]) -> usize {
    STARTS + words[ROOM] as usize + 1
}

/// Where the run that was made `nth` is.
fn place(words: &[u32], nth: usize) -> usize {
    offsets(words) + words[ROOM] as usize + nth * words[WIDTH] as usize
}

fn len(words: &[u32]) -> u32 {
    words[STARTS + words[RUNS] as usize]
}

pub(super) fn build(
    words: &mut [u32],
    count: u32,
    room_to_grow: bool,
    elements: impl Iterator<Item = u32>,
) {
    let (width, runs, room) = shape(count, room_to_grow);
    (words[WIDTH], words[RUNS], words[ROOM]) = (width, runs, room);
    for run in 0..runs as usize {
        words[STARTS + run] = run as u32 * width;
        words[offsets(words) + run] = place(words, run) as u32;
    }
    words[STARTS + runs as usize] = count;
    let first = place(words, 0);
    words[first..].iter_mut().zip(elements).for_each(|(word, slot)| *word = slot);
}

/// The last run that starts at or before `position`.
fn run_of(words: &[u32], position: u32) -> usize {
    words[STARTS..STARTS + words[RUNS] as usize].partition_point(|&start| start <= position) - 1
}

/// Where the slots of `run` are, and where among them `position` is.
fn locate(words: &[u32], run: usize, position: u32) -> (core::ops::Range<usize>, usize) {
    let (offset, start) = (words[offsets(words) + run] as usize, words[STARTS + run]);
    let filled = (words[STARTS + run + 1] - start) as usize;
    (offset..offset + filled, offset + (position - start) as usize)
}

#[inline]
pub(super) fn get(words: &[u32], position: u32) -> u32 {
    if words[SHUFFLED] == 0 {
        return words[place(words, 0) + position as usize];
    }
    words[locate(words, run_of(words, position), position).1]
}

/// The position of `slot`, if it is at an end or near the last lookup, or a search is paid for.
fn position_of(words: &[u32], note: &mut u32, slot: u32) -> Option<u32> {
    let (near, len) = (*note & !MAY_SEARCH, len(words));
    let guesses = [near, near + 1, near.wrapping_sub(1), 0, len.wrapping_sub(1)];
    let guessed = guesses.into_iter().find(|&at| at < len && get(words, at) == slot);
    if guessed.is_some() || core::mem::replace(note, near) & MAY_SEARCH == 0 {
        return guessed;
    }
    (0..words[RUNS] as usize).find_map(|run| {
        let start = words[STARTS + run];
        let slots = &words[locate(words, run, start).0];
        // `contains` is vectorised, and `position` is not.
        let at = slots.contains(&slot).then(|| slots.iter().position(|&other| other == slot))??;
        Some(start + at as u32)
    })
}

/// Moves the part of a full run from `position` on to a new run after it.
fn split(words: &mut [u32], run: usize, position: u32) -> Option<()> {
    let (runs, offsets) = (words[RUNS] as usize, offsets(words));
    if words[RUNS] == words[ROOM] {
        return None;
    }
    let ((slots, from), new) = (locate(words, run, position), place(words, runs));
    words.copy_within(from..slots.end, new);
    words.copy_within(STARTS + run + 1..=STARTS + runs, STARTS + run + 2);
    words.copy_within(offsets + run + 1..offsets + runs, offsets + run + 2);
    (words[STARTS + run + 1], words[offsets + run + 1]) = (position, new as u32);
    words[RUNS] += 1;
    Some(())
}

fn renumber(words: &mut [u32], after: usize, change: i32) {
    let runs = words[RUNS] as usize;
    for start in &mut words[STARTS + after + 1..=STARTS + runs] {
        *start = start.wrapping_add_signed(change);
    }
}

/// Fails if there is no room, or the position of `before` is not at hand.
#[inline(never)]
pub(super) fn insert(
    words: &mut [u32],
    note: &mut u32,
    slot: u32,
    before: Option<u32>,
) -> Option<()> {
    let position = before.map_or(Some(len(words)), |before| position_of(words, note, before))?;
    let (mut run, width) = (run_of(words, position), words[WIDTH]);
    if locate(words, run, position).0.len() == width as usize {
        let half = words[STARTS + run] + width / 2;
        split(words, run, if before.is_none() { position } else { half })?;
        run = run_of(words, position);
    }
    let (slots, at) = locate(words, run, position);
    words.copy_within(at..slots.end, at + 1);
    words[at] = slot;
    renumber(words, run, 1);
    words[SHUFFLED] |= u32::from(before.is_some());
    Some(())
}

/// Fails if the position of `slot` is not at hand.
#[inline(never)]
pub(super) fn remove(words: &mut [u32], note: &mut u32, slot: u32) -> Option<()> {
    let position = position_of(words, note, slot)?;
    let run = run_of(words, position);
    let (slots, at) = locate(words, run, position);
    words.copy_within(at + 1..slots.end, at);
    renumber(words, run, -1);
    words[SHUFFLED] = 1;
    Some(())
}
