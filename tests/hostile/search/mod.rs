//! A seeded search for the patches, diffs and edits that cost the most for each byte of input.
//!
//! It climbs from random plans at a small size, once by CPU time and once by peak heap. Each winner
//! then runs at a size where quadratic time meets the cap. Timing only steers the search: a busy
//! machine changes which plans win, but the bounds hold for every plan, and a failure prints its own.
//!
//! For a longer hunt, set `BUMPJSON_SEARCH_SEED` to one number after another.

mod job;
mod plan;

use job::Job;
use plan::{Mode, Plan};

use crate::common::cpu::Clock;
use crate::common::generate::Rng;
use crate::confine::NOTE;
use crate::heap::peak_of;

/// The members, elements and operations of a job.
const SMALL: usize = 3000;
const LARGE: usize = 300_000;

const RANDOM_PLANS: usize = 40;
const MUTATIONS: usize = 60;

/// The most heap that a job may hold for each byte of its document and operations.
const HEAP_PER_BYTE: f64 = 48.0;

/// In a diff, the two bytes of `0,` can become a whole operation, in tables that grow as it goes.
const HEAP_PER_BYTE_OF_DIFF: f64 = 512.0;

/// Nanoseconds and bytes of peak heap, for each byte of input.
fn cost(plan: &Plan, size: usize) -> [f64; 2] {
    let (job, clock) = (Job::new(plan, size), Clock::of_this_thread());
    let start = clock.now();
    let heap = peak_of(|| job.run());
    [(clock.now() - start).as_nanos() as f64, heap as f64].map(|all| all / job.bytes() as f64)
}

fn search(mode: Mode) {
    let seed = std::env::var("BUMPJSON_SEARCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::new(seed);
    let mut best = [(); 2].map(|()| (0.0, Plan::random(mode, &mut rng)));
    for round in 0..RANDOM_PLANS + MUTATIONS {
        let plan = match round {
            ..RANDOM_PLANS => Plan::random(mode, &mut rng),
            _ => best[usize::from(round % 4 == 0)].1.mutated(&mut rng),
        };
        for (best, cost) in best.iter_mut().zip(cost(&plan, SMALL)) {
            if cost > best.0 {
                *best = (cost, plan.clone());
            }
        }
    }
    for (_, plan) in best {
        // If the cap ends the process, this is in the report.
        println!("{NOTE}{plan:?}");
        let [time, heap] = cost(&plan, LARGE);
        println!("{NOTE}for each byte, {time:.1} ns, {heap:.1} bytes");
        assert!(heap < if mode == Mode::Diff { HEAP_PER_BYTE_OF_DIFF } else { HEAP_PER_BYTE });
    }
}

confined!(the_costliest_plans_that_a_search_finds_are_near_linear, Mode::ALL, search);
