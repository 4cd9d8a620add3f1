//! Interleaved timing.
//!
//! Clock speed and other programs change a machine's pace from one second to the next. So the jobs
//! take turns in short batches, and a ratio is the median over rounds of the ratio within a round.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::generate::Rng;
use crate::heap;
use crate::input::{Input, Text};

/// Long enough to hide the cost of reading the clock, short enough that most escape an interrupt.
const BATCH: Duration = Duration::from_millis(1);
const MIN_ROUNDS: usize = 11;
/// A job far slower than the main pair sits out some rounds, but runs in at least this many.
const MIN_TURNS: usize = 5;
/// A pass this long averages out noise by itself, so fewer turns will do.
const SLOW: Duration = Duration::from_millis(200);
const MIN_SLOW_TURNS: usize = 3;

/// Passes over an input: some to warm up, and then some to time.
#[derive(Clone, Copy)]
pub struct Batch {
    pub warm_up: usize,
    pub passes: usize,
}

/// What the timed passes of a batch took.
pub struct Took {
    pub counted: Duration,
    /// With the preparation that the job leaves out.
    pub wall: Duration,
}

/// One library's work on one input.
pub struct Job<'a>(Box<dyn FnMut(Batch) -> Took + 'a>);

impl<'a> Job<'a> {
    pub fn new(run: impl FnMut(Batch) -> Took + 'a) -> Self {
        Self(Box::new(run))
    }

    pub fn run(&mut self, batch: Batch) -> Took {
        self.0(batch)
    }

    /// A job that makes a number of passes and reads the clock itself, to leave out its preparation.
    pub fn self_timed(mut passes: impl FnMut(usize) -> Duration + 'a) -> Self {
        Self::new(move |batch| {
            if batch.warm_up > 0 {
                passes(batch.warm_up);
            }
            let start = Instant::now();
            Took { counted: passes(batch.passes), wall: start.elapsed() }
        })
    }

    /// Times `work` on each item in turn. The loop is compiled for each caller, so a document of a
    /// hundred bytes does not pay for a dynamic call.
    pub fn each<T, R>(items: Vec<T>, mut work: impl FnMut(&T) -> R + 'a) -> Self
    where
        T: 'a,
    {
        Self::self_timed(move |passes| {
            let start = Instant::now();
            for _ in 0..passes {
                for item in &items {
                    black_box(&work(black_box(item)));
                }
            }
            start.elapsed()
        })
    }

    pub fn each_text<R>(input: &'a Input, mut work: impl FnMut(&'a Text) -> R + 'a) -> Self {
        Self::each(input.texts.iter().collect(), move |&text| work(text))
    }

    /// The passes that fill a batch, and the seconds on the wall that they take.
    fn calibrate(&mut self) -> (usize, f64) {
        let mut passes = 1;
        let first = self.run(Batch { warm_up: 0, passes }).wall;
        if first >= SLOW {
            return (passes, first.as_secs_f64());
        }
        loop {
            let elapsed = self.run(Batch { warm_up: 0, passes }).wall;
            if elapsed >= BATCH * 2 / 3 {
                return (passes, elapsed.as_secs_f64());
            }
            passes *= 2;
        }
    }

    /// Seconds for one pass, once the caches and the heap are as this job itself leaves them.
    fn turn(&mut self, passes: usize) -> f64 {
        heap::settle();
        let took = self.run(Batch { warm_up: passes.div_ceil(2), passes });
        took.counted.as_secs_f64() / passes as f64
    }
}

/// What a job cost, in seconds or bytes.
#[derive(Clone, Copy)]
pub struct Score {
    pub cost: f64,
    /// This cost over bumpjson's, so that above one bumpjson is ahead.
    pub ratio: f64,
}

/// Runs the jobs for about `budget` in all. The first is bumpjson's and the second its reference's:
/// both run in every round.
pub fn race(jobs: &mut [Job<'_>], budget: Duration) -> Vec<Score> {
    let batches: Vec<_> = jobs.iter_mut().map(Job::calibrate).collect();
    let share = budget.as_secs_f64() / jobs.len() as f64;
    let affordable = |&(passes, seconds): &(usize, f64)| {
        let with_warm_up = seconds * (1.0 + passes.div_ceil(2) as f64 / passes as f64);
        (share / with_warm_up) as usize
    };
    let rounds = batches.iter().take(2).map(affordable).min();
    let rounds = rounds.unwrap_or(0).max(MIN_ROUNDS);

    let mut seconds = vec![vec![None; jobs.len()]; rounds];
    let mut order: Vec<_> = (0..jobs.len()).collect();
    let mut rng = Rng::new(0);
    for (round, seconds) in seconds.iter_mut().enumerate() {
        // A new order each round, so that no job always follows the same one.
        for last in 1..order.len() {
            order.swap(last, rng.below(last + 1));
        }
        for &job in &order {
            let turns = match job {
                0 | 1 => rounds,
                _ if batches[job].1 >= SLOW.as_secs_f64() => {
                    affordable(&batches[job]).clamp(MIN_SLOW_TURNS, rounds)
                }
                _ => affordable(&batches[job]).clamp(MIN_TURNS, rounds),
            };
            // True in `turns` rounds, evenly spaced.
            if round * turns % rounds < turns {
                seconds[job] = Some(jobs[job].turn(batches[job].0));
            }
        }
    }

    let score = |job: usize| Score {
        cost: median(seconds.iter().filter_map(|round| round[job])),
        ratio: median(seconds.iter().filter_map(|round| Some(round[job]? / round[0]?))),
    };
    (0..jobs.len()).map(score).collect()
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
