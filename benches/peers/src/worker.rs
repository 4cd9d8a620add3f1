//! A process for each job, so that malloc can keep its defaults.
//!
//! glibc raises its thresholds for `mmap` and for trimming to suit the largest block freed so far,
//! and never lowers them. In a shared process, one library's blocks would decide another's page
//! faults. A worker is sent its input, frees nothing large of its own, and runs batches on request.

use std::convert::Infallible;
use std::io::{self, BufWriter, Read, Write};
use std::mem;
use std::process::{self, Child, Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::input::{Input, PADDING, Text};
use crate::timing::{Batch, Job, Took};
use crate::workloads::Entry;

/// A pass this long gains nothing from warm caches, and no other job has touched a worker's heap.
const NEEDS_NO_WARM_UP: Duration = Duration::from_millis(20);

/// Which job of a workload this process is to run.
pub struct Assignment {
    pub title: String,
    pub column: String,
}

static ASSIGNMENT: OnceLock<Assignment> = OnceLock::new();

pub fn begin(assignment: Assignment) {
    ASSIGNMENT.get_or_init(|| assignment);
}

pub fn is_worker() -> bool {
    ASSIGNMENT.get().is_some()
}

pub fn is_assigned(title: &str, column: &str) -> bool {
    ASSIGNMENT.get().is_some_and(|job| job.title == title && job.column == column)
}

/// The program that is running, even if a new build has replaced its file.
pub fn this_program() -> Command {
    Command::new("/proc/self/exe")
}

pub fn current_core() -> usize {
    // SAFETY: the call takes nothing, and only reports.
    usize::try_from(unsafe { libc::sched_getcpu() }).unwrap_or(0)
}

/// Starts a worker for a workload, a title and a column, and returns a job that stands for it.
pub fn start(
    mut command: Command,
    names: [&str; 3],
    input: &Input,
    core: usize,
) -> Result<Job<'static>> {
    command.arg("--worker").args(names).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut worker = Worker(command.spawn().context("cannot start a worker")?);
    worker.send(input, core).with_context(|| format!("{}'s worker failed", names[2]))?;
    Ok(Job::new(move |batch| worker.run(batch).expect("a worker failed")))
}

struct Worker(Child);

impl Worker {
    /// Returns once the worker is ready, so that its preparation overlaps nobody's timing.
    fn send(&mut self, input: &Input, core: usize) -> io::Result<()> {
        let mut pipe = BufWriter::new(self.0.stdin.as_mut().expect("it is piped"));
        write_pair(&mut pipe, [core, input.texts.len()])?;
        let labels = [input.name.as_bytes(), input.plan.as_bytes()];
        for bytes in labels.into_iter().chain(input.texts.iter().map(Text::bytes)) {
            pipe.write_all(&bytes.len().to_ne_bytes())?;
            pipe.write_all(bytes)?;
        }
        pipe.flush()?;
        drop(pipe);
        self.run(Batch { warm_up: 0, passes: 0 }).map(drop)
    }

    fn run(&mut self, batch: Batch) -> io::Result<Took> {
        write_pair(self.0.stdin.as_mut().expect("it is piped"), [batch.warm_up, batch.passes])?;
        let times = read_pair(self.0.stdout.as_mut().expect("it is piped"))?;
        let [counted, wall] = times.map(|nanoseconds| Duration::from_nanos(nanoseconds as u64));
        Ok(Took { counted, wall })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // This closes its standard input first, which ends it. A failure has shown itself by now.
        let _ = self.0.wait();
    }
}

/// Runs the entry's job for the parent, and exits when the parent has done.
pub fn serve(entry: Entry) -> Result<Infallible> {
    let (mut requests, mut replies) = (io::stdin().lock(), io::stdout().lock());
    let [core, count] = read_pair(&mut requests)?;
    let name = String::from_utf8(read_bytes(&mut requests)?)?;
    let plan = String::from_utf8(read_bytes(&mut requests)?)?;
    let mut input = Input { name, plan, texts: Vec::with_capacity(count) };
    for _ in 0..count {
        input.texts.push(Text::new(read_bytes(&mut requests)?));
    }

    let mut job = entry(&input)?.context("the job sits out")?;
    // Only now, so that threads which the entry started can still use the other cores.
    stay_on(core);
    let mut long = false;
    while let Ok([warm_up, passes]) = read_pair(&mut requests) {
        let took = job.run(Batch { warm_up: if long { 0 } else { warm_up }, passes });
        long = passes == 1 && took.wall >= NEEDS_NO_WARM_UP;
        write_pair(&mut replies, [took.counted, took.wall].map(|time| time.as_nanos() as usize))?;
        replies.flush()?;
    }
    process::exit(0)
}

/// Cores differ in pace, so a row's workers all use one. If that is refused, they are only noisier.
fn stay_on(core: usize) {
    // SAFETY: zeros are the empty set, `CPU_SET` checks its index, and the size is the set's own.
    unsafe {
        let mut cores: libc::cpu_set_t = mem::zeroed();
        libc::CPU_SET(core, &mut cores);
        libc::sched_setaffinity(0, size_of_val(&cores), &cores);
    }
}

fn write_pair(pipe: &mut impl Write, pair: [usize; 2]) -> io::Result<()> {
    pipe.write_all(pair.map(usize::to_ne_bytes).as_flattened())
}

fn read_pair(pipe: &mut impl Read) -> io::Result<[usize; 2]> {
    Ok([read_number(pipe)?, read_number(pipe)?])
}

fn read_number(pipe: &mut impl Read) -> io::Result<usize> {
    let mut bytes = [0; size_of::<usize>()];
    pipe.read_exact(&mut bytes)?;
    Ok(usize::from_ne_bytes(bytes))
}

/// With room for a text's padding, so that the block is never moved.
fn read_bytes(pipe: &mut impl Read) -> io::Result<Vec<u8>> {
    let length = read_number(pipe)?;
    let mut bytes = Vec::with_capacity(length + PADDING);
    bytes.resize(length, 0);
    pipe.read_exact(&mut bytes)?;
    Ok(bytes)
}
