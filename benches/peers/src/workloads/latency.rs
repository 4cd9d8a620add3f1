//! The time for one small document, at the median and in the tail.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Entry, Heading, Run, check, verify};
use crate::input::{Input, InputSet};
use crate::libraries::{Library, Simdjson, each_library};
use crate::table::{Table, Unit};
use crate::timing::Job;

const AND_READ: &str = ", parse and read";
const EMPTY_INTERVALS: usize = 501;

pub fn latency(run: &Run) -> Result<Vec<Table>> {
    let set = run.own_set("rotations", || {
        let rows = |input: Input| {
            [", parse", AND_READ]
                .map(|work| Input { name: input.name.clone() + work, ..input.clone() })
        };
        InputSet::rotations().inputs.into_iter().flat_map(rows).collect()
    });
    let mut tables = race::<50>(run, &set, "Latency, median")?;
    tables.extend(race::<99>(run, &set, "Latency, 99th percentile")?);
    Ok(tables)
}

fn race<const PERCENT: usize>(
    run: &Run,
    set: &[InputSet],
    title: &'static str,
) -> Result<Vec<Table>> {
    let heading = Heading { name: "latency", title, unit: Unit::Time, reference: Simdjson::NAME };
    let entries = each_library!(
        L in [Bumpjson, Simdjson, Yyjson, SonicRs, SerdeJson]
            => (L::NAME, entry::<L, PERCENT> as Entry)
    );
    run.race_on(set, &heading, &entries)
}

fn entry<L: Library, const PERCENT: usize>(input: &Input) -> Result<Option<Job<'_>>> {
    verify(|| check::<L>(input, input.texts.iter().map(L::reused::<true>(input)).sum()))?;
    let job = if input.name.ends_with(AND_READ) { job::<L, true> } else { job::<L, false> };
    Ok(Some(job(input, PERCENT)))
}

/// Counts every document of a pass as if it had taken that pass's percentile.
fn job<L: Library, const READ: bool>(input: &Input, percent: usize) -> Job<'_> {
    let mut parse = L::reused::<READ>(input);
    let mut times = Vec::with_capacity(input.texts.len().max(EMPTY_INTERVALS));
    Job::self_timed(move |passes| {
        let pass = |_| {
            times.extend((0..EMPTY_INTERVALS).map(|_| time(|| ())));
            let clock = take_percentile(&mut times, 50);
            times.extend(input.texts.iter().map(|text| time(|| parse(black_box(text)))));
            take_percentile(&mut times, percent).saturating_sub(clock) * input.texts.len() as u32
        };
        (0..passes).map(pass).sum()
    })
}

#[inline(always)]
fn time<R>(work: impl FnOnce() -> R) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}

fn take_percentile(times: &mut Vec<Duration>, percent: usize) -> Duration {
    let rank = times.len() * percent / 100;
    let time = *times.select_nth_unstable(rank).1;
    times.clear();
    time
}
