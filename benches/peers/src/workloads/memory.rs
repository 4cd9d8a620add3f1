//! What a tree holds, and what it costs to free.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;

use super::{Entry, Heading, Run};
use crate::heap;
use crate::input::Input;
use crate::libraries::{Cjson, Library, SerdeJson, each_library};
use crate::table::{Table, Unit};
use crate::timing::{Job, Score};

pub fn drop(run: &Run) -> Result<Vec<Table>> {
    let heading =
        Heading { name: "drop", title: "Drop a tree", unit: Unit::Time, reference: Cjson::NAME };
    run.race_first(
        &heading,
        &each_library!(L in [Bumpjson, Cjson] => (L::NAME, free::<L> as Entry)),
    )
}

pub fn memory(run: &Run) -> Result<Vec<Table>> {
    let heading = Heading {
        name: "memory",
        title: "Heap held by a tree, input excluded",
        unit: Unit::Memory,
        reference: SerdeJson::NAME,
    };
    // The C and C++ libraries do not allocate through Rust, so the counter cannot see them.
    let entries = each_library!(
        L in [Bumpjson, SonicRs, SimdJsonRs, Jiter, SerdeJsonBorrow, SerdeJson]
            => (L::NAME, held::<L> as fn(&Input) -> f64)
    );
    run.tabulate(&run.sets, &heading, &entries, |input, entries| {
        let costs: Vec<_> = entries.iter().map(|held| held(input)).collect();
        let score = |&cost: &f64| Some(Score { cost, ratio: cost / costs[0] });
        Ok(Some(costs.iter().map(score).collect()))
    })
}

fn free<L: Library>(input: &Input) -> Result<Option<Job<'_>>> {
    let mut trees = Vec::new();
    Ok(Some(Job::self_timed(move |passes| {
        for _ in 0..passes {
            trees.extend(input.texts.iter().map(L::parse));
        }
        let start = Instant::now();
        black_box(&mut trees).clear();
        start.elapsed()
    })))
}

/// The bytes requested for the trees, used or not. malloc's own overhead is left out, which favours
/// the libraries that make many small allocations.
fn held<L: Library>(input: &Input) -> f64 {
    let mut trees = Vec::with_capacity(2 * input.texts.len());
    let mut parse_all = || trees.extend(input.texts.iter().map(L::parse));
    // The first trees stay alive and uncounted. So scratch space that a library keeps for the thread
    // is not charged to the second trees, and memory that it recycles cannot hide them.
    parse_all();
    let bytes = heap::held_by(parse_all);
    black_box(&trees);
    bytes as f64
}
