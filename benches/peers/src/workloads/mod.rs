//! What is measured. To add a workload, write a function that returns its tables, most often by
//! [`Run::race`], and list it in [`WORKLOADS`].

mod backends;
pub mod huge;
mod memory;
mod parse;
mod print;

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::checksum::Checksum;
use crate::input::{Input, InputSet};
use crate::libraries::{Library, Simdjson};
use crate::table::{Row, Table, Unit};
use crate::timing::{self, Job, Score};

pub type Workload = fn(&Run) -> Result<Vec<Table>>;

pub const WORKLOADS: &[(&str, Workload)] = &[
    ("parse", parse::parse),
    ("read", parse::read),
    ("oneshot", parse::oneshot),
    ("print", print::print),
    ("backends", backends::backends),
    ("memcpy", parse::memcpy),
    ("drop", memory::drop),
    ("memory", memory::memory),
    ("huge", huge::huge),
];

/// What the command line asked for.
pub struct Run {
    pub sets: Vec<InputSet>,
    pub quick: bool,
    pub row_time: Duration,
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
type Entry = for<'a> fn(&'a Input) -> Result<Option<Job<'a>>>;

impl Run {
    /// Times the entries on every input. The first entry is bumpjson's.
    fn race(&self, heading: &Heading, entries: &[(&'static str, Entry)]) -> Result<Vec<Table>> {
        self.tabulate(heading, entries, |input, entries| {
            let jobs = entries.iter().map(|entry| entry(input));
            let jobs = jobs.collect::<Result<Vec<_>>>()?;
            let present: Vec<_> = jobs.iter().map(Option::is_some).collect();
            if !(present[0] && present[1]) {
                return Ok(None);
            }
            let mut jobs: Vec<_> = jobs.into_iter().flatten().collect();
            let mut scores = timing::race(&mut jobs, self.row_time).into_iter();
            let score = |&present: &bool| if present { scores.next() } else { None };
            Ok(Some(present.iter().map(score).collect()))
        })
    }

    /// A table for each set of inputs, with a row for each input that `measure` scores.
    fn tabulate<E: Copy>(
        &self,
        heading: &Heading,
        entries: &[(&'static str, E)],
        measure: impl Fn(&Input, &[E]) -> Result<Option<Vec<Option<Score>>>>,
    ) -> Result<Vec<Table>> {
        let mut entries = entries.to_vec();
        entries[1..].sort_by_key(|&(name, _)| name != heading.reference);
        if self.quick {
            entries.truncate(2);
        }
        let (columns, entries): (Vec<_>, Vec<_>) = entries.into_iter().unzip();

        let mut tables = Vec::new();
        for set in &self.sets {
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
                    columns: columns.clone(),
                    rows,
                });
            }
        }
        Ok(tables)
    }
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
