//! What is measured. To add a workload, write a function that returns its tables, most often by
//! [`Run::race`], and list it in [`WORKLOADS`].

mod backends;
mod build;
mod edit;
mod extract;
mod fields;
mod growth;
pub mod huge;
mod latency;
mod lines;
mod memory;
mod parse;
mod partial;
mod preserve;
mod print;
mod reply;
mod request;
mod select;
mod tree;
mod typed;
mod write;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::checksum::Checksum;
use crate::input::{Input, InputSet, Text};
use crate::libraries::{Library, Simdjson, SonicRs, Yyjson};
use crate::table::{Row, Table, Unit, is_peer};
use crate::timing::{self, Job, Score};
use crate::worker::{self, Assignment};

pub type Workload = fn(&Run) -> Result<Vec<Table>>;

/// Every workload, by name.
pub fn all() -> impl Iterator<Item = &'static (&'static str, Workload)> {
    [
        WORKLOADS,
        tree::WORKLOADS,
        write::WORKLOADS,
        request::WORKLOADS,
        reply::WORKLOADS,
        preserve::WORKLOADS,
        select::WORKLOADS,
        partial::WORKLOADS,
    ]
    .into_iter()
    .flatten()
}

/// Those that take and free large blocks as they go, so that the settings of malloc can change a ratio.
pub const ALLOCATING: &[&str] = &[
    "oneshot",
    "print",
    "edit",
    "build",
    "typed",
    "write",
    "write-pretty",
    "canonical",
    "indent",
    "copy",
    "preserve",
];

const WORKLOADS: &[(&str, Workload)] = &[
    ("parse", parse::parse),
    ("read", parse::read),
    ("oneshot", parse::oneshot),
    ("print", print::print),
    ("canonical", print::canonical),
    ("backends", backends::backends),
    ("memcpy", parse::memcpy),
    ("drop", memory::drop),
    ("memory", memory::memory),
    ("huge", huge::huge),
    ("edit", edit::edit),
    ("build", build::build),
    ("growth", growth::growth),
    ("lines", lines::lines),
    ("typed", typed::typed),
    ("latency", latency::latency),
    ("extract", extract::extract),
];

/// A workload with more columns than this runs them all on its first set of inputs, and on the rest only
/// its reference and the peers that come closest to bumpjson.
const MOST_COLUMNS: usize = 6;
const CLOSEST: [&str; 3] = [Simdjson::NAME, Yyjson::NAME, SonicRs::NAME];

/// What the command line asked for.
#[derive(Default)]
pub struct Run {
    /// The one that is running.
    pub workload: &'static str,
    pub sets: Vec<InputSet>,
    /// Files of JSON Lines.
    pub lines: Vec<Input>,
    pub only: Option<String>,
    /// Whether the workers tell malloc to keep freed memory.
    pub keep_memory: bool,
    /// This program, built for this processor. If there is one, each peer runs in both builds.
    pub native: Option<PathBuf>,
    pub quick: bool,
    pub row_time: Duration,
}

/// Is a worker: goes through the workload, with no inputs, until it meets the job that is assigned.
pub fn work(name: &str, assignment: Assignment) -> Result<()> {
    worker::begin(assignment);
    let (_, workload) = all().find(|known| known.0 == name).context("no such workload")?;
    workload(&Run::default())?;
    bail!("the {name} workload has no such job")
}

/// The same for each of a workload's tables.
struct Heading {
    name: &'static str,
    title: &'static str,
    unit: Unit,
    /// The column that the targets are set against, and that `--quick` keeps.
    reference: &'static str,
}

/// Checks a library's result on an input, and then gives the job to time, or `None` to sit out.
///
/// A worker calls it again. So that only the library itself shapes that process's heap, all other
/// work belongs in [`verify`] or in [`Input::plan`].
pub type Entry = for<'a> fn(&'a Input) -> Result<Option<Job<'a>>>;

impl Run {
    /// Times the entries on every input. The first entry is bumpjson's.
    fn race(&self, heading: &Heading, entries: &[(&'static str, Entry)]) -> Result<Vec<Table>> {
        self.race_on(&self.sets, heading, entries)
    }

    /// Times the entries on the first set of inputs.
    fn race_first(
        &self,
        heading: &Heading,
        entries: &[(&'static str, Entry)],
    ) -> Result<Vec<Table>> {
        self.race_on(&self.sets[..self.sets.len().min(1)], heading, entries)
    }

    /// Times the entries on a workload's own inputs, which come from [`Run::own_set`].
    fn race_on(
        &self,
        sets: &[InputSet],
        heading: &Heading,
        entries: &[(&'static str, Entry)],
    ) -> Result<Vec<Table>> {
        for &(column, entry) in entries {
            if worker::is_assigned(heading.title, column) {
                match worker::serve(entry)? {}
            }
        }
        let named: Vec<_> = entries.iter().map(|&entry| (entry.0, entry)).collect();
        self.tabulate(sets, heading, &named, |input, entries| {
            let jobs = entries.iter().map(|(_, entry)| entry(input));
            let jobs = jobs.collect::<Result<Vec<_>>>()?;
            let present: Vec<_> = jobs.iter().map(Option::is_some).collect();
            if !(present[0] && present[1]) {
                return Ok(None);
            }
            drop(jobs);
            let columns = entries.iter().zip(&present).filter(|(_, present)| **present);
            let columns: Vec<_> = columns.map(|((column, _), _)| *column).collect();
            let mut scores = self.race_workers(heading, &columns, input)?.into_iter();
            let score = |&present: &bool| if present { scores.next() } else { None };
            Ok(Some(present.iter().map(score).collect()))
        })
    }

    /// A score for each column. A peer's is the better of its builds; bumpjson has only the plain one.
    fn race_workers(
        &self,
        heading: &Heading,
        columns: &[&str],
        input: &Input,
    ) -> Result<Vec<Score>> {
        let mut programs: Vec<_> =
            (0..columns.len()).map(|at| (at, worker::this_program())).collect();
        // Built for a processor that has more, simdjson leaves its AVX2 kernel out.
        if let Some(native) = self.native.as_ref().filter(|_| heading.name != "avx2") {
            let peers = (0..columns.len()).filter(|&at| is_peer(columns[at]));
            programs.extend(peers.map(|at| (at, Command::new(native))));
        }
        let (core, mut jobs, mut owners) = (worker::current_core(), Vec::new(), Vec::new());
        for (at, mut program) in programs {
            program.args(self.keep_memory.then_some("--keep-memory"));
            jobs.push(worker::start(
                program,
                [self.workload, heading.title, columns[at]],
                input,
                core,
            )?);
            owners.push(at);
        }
        let mut scores = timing::race(&mut jobs, self.row_time);
        for (score, &at) in
            scores.split_off(columns.len()).into_iter().zip(&owners[columns.len()..])
        {
            if score.ratio < scores[at].ratio {
                scores[at] = score;
            }
        }
        Ok(scores)
    }

    /// A set that a workload makes for itself. A worker is sent its input, so it makes none.
    fn own_set(&self, name: &str, make: impl FnOnce() -> Vec<Input>) -> [InputSet; 1] {
        let mut inputs = if worker::is_worker() { Vec::new() } else { make() };
        inputs.retain(|input| self.only.as_ref().is_none_or(|part| input.name.contains(part)));
        [InputSet { name: name.into(), inputs }]
    }

    /// A table for each set of inputs, with a row for each input that `measure` scores.
    fn tabulate<E: Copy>(
        &self,
        sets: &[InputSet],
        heading: &Heading,
        entries: &[(&'static str, E)],
        measure: impl Fn(&Input, &[E]) -> Result<Option<Vec<Option<Score>>>>,
    ) -> Result<Vec<Table>> {
        let mut entries = entries.to_vec();
        entries[1..].sort_by_key(|&(name, _)| name != heading.reference);
        if self.quick {
            entries.truncate(2);
        }

        let mut tables = Vec::new();
        for (index, set) in sets.iter().enumerate() {
            if index == 1 && entries.len() > MOST_COLUMNS {
                entries.retain(|(name, _)| {
                    !is_peer(name)
                        || *name == heading.reference
                        || CLOSEST.iter().any(|peer| name.starts_with(peer))
                });
            }
            let (columns, entries): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
            let mut rows = Vec::new();
            for input in &set.inputs {
                let scores =
                    measure(input, &entries).with_context(|| format!("on {}", input.name))?;
                rows.extend(scores.map(|scores| Row {
                    name: input.name.clone(),
                    bytes: input.bytes(),
                    documents: input.texts.len(),
                    scores,
                }));
            }
            if !rows.is_empty() {
                tables.push(Table {
                    name: heading.name,
                    title: heading.title,
                    set: set.name.clone(),
                    unit: heading.unit,
                    columns,
                    rows,
                });
            }
        }
        Ok(tables)
    }
}

/// Runs a test of a job's result, except in a worker, whose parent has run it already.
fn verify(test: impl FnOnce() -> Result<()>) -> Result<()> {
    if worker::is_worker() { Ok(()) } else { test() }
}

/// The checksum of what a library printed.
fn sum_of(json: &[u8]) -> Checksum {
    Simdjson::read(&Simdjson::parse(&Text::new(json)))
}

/// Spare room, for floats that grow and for printers that reserve ahead of each string.
fn print_capacity(text: &Text) -> usize {
    text.len() + text.len() / 4 + 256
}

/// Fails unless `L` found the values that simdjson finds in the input. All are held to one library's
/// sum, and that library is not ours.
fn check<L: Library>(input: &Input, found: Checksum) -> Result<()> {
    let expected: Checksum = input.texts.iter().map(Simdjson::reused::<true>(input)).sum();
    // A float long enough to be rounded has more bytes than it has places to lose.
    let last_places = if L::EXACT_FLOATS { 0 } else { input.bytes() as u64 };
    ensure!(
        found.agrees(expected, last_places),
        "{} found {found:?}, but {} found {expected:?}",
        L::NAME,
        Simdjson::NAME,
    );
    Ok(())
}
