//! One document far larger than the caches. Each library gets a process of its own, so that the
//! peak of memory is its own, and the page faults of a first parse are in its time.

use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};

use super::Run;
use crate::generate::{self, Shape, Style};
use crate::input::Input;
use crate::libraries::{Bumpjson, Library, Simdjson};
use crate::table::{Row, Table, Unit};
use crate::timing::{Score, median};
use crate::{setup, worker};

const BYTES: usize = 500_000_000;
const LIBRARIES: [&str; 2] = [Bumpjson::NAME, Simdjson::NAME];

/// Seconds for a first parse, for that and a read, and for a reused parser; then bytes at the peak.
pub type Costs = [f64; 4];
/// What a child prints: its costs, and both parts of its checksum.
type Outcome = (Costs, [u64; 2]);

pub fn huge(run: &Run) -> Result<Vec<Table>> {
    let mut rounds: Vec<[Costs; 2]> = Vec::new();
    for _ in 0..if run.quick { 1 } else { 3 } {
        let (ours, theirs) = (spawn(LIBRARIES[0], BYTES)?, spawn(LIBRARIES[1], BYTES)?);
        ensure!(ours.1 == theirs.1, "the checksums differ");
        rounds.push([ours.0, theirs.0]);
    }

    let row = |name: &str, cost: usize| {
        let score = |library: usize| Score {
            cost: median(rounds.iter().map(|round| round[library][cost])),
            ratio: median(rounds.iter().map(|round| round[library][cost] / round[0][cost])),
        };
        Row {
            name: name.into(),
            bytes: BYTES,
            documents: 1,
            scores: vec![Some(score(0)), Some(score(1))],
        }
    };
    let table = |title, unit, rows| Table {
        name: "huge",
        title,
        set: format!("{} MB", BYTES / 1_000_000),
        unit,
        columns: LIBRARIES.to_vec(),
        rows,
    };
    let times = vec![
        row("records, first parse", 0),
        row("records, first parse and read", 1),
        row("records, parser reused", 2),
    ];
    let peak = vec![row("records, first parse", 3)];
    Ok(vec![
        table("One huge document", Unit::Speed, times),
        table("Peak resident memory, input included", Unit::Memory, peak),
    ])
}

pub fn spawn(library: &str, bytes: usize) -> Result<Outcome> {
    let output = worker::this_program()
        .args(["--huge-child", library, &bytes.to_string()])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "{library}'s process ended with {}", output.status);
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub fn child(library: &str, bytes: usize) -> Result<()> {
    let outcome = match library {
        Bumpjson::NAME => measure::<Bumpjson>(bytes)?,
        Simdjson::NAME => measure::<Simdjson>(bytes)?,
        _ => bail!("{library} takes no part in this workload"),
    };
    println!("{}", serde_json::to_string(&outcome)?);
    Ok(())
}

fn measure<L: Library>(bytes: usize) -> Result<Outcome> {
    // The program itself would otherwise show beside the smallest input.
    let program = peak_resident_bytes()?;
    let input = Input::single("", generate::document(Shape::Records, Style::Compact, bytes, 0));
    let text = &input.texts[0];

    let start = Instant::now();
    let tree = L::parse(text);
    let first = start.elapsed().as_secs_f64();
    let sum = L::read(&tree);
    let with_read = start.elapsed().as_secs_f64();
    let peak = peak_resident_bytes()? - program;
    drop(tree);

    let mut parse = L::reused::<false>(&input);
    // A parser that merges its blocks between documents is not warm until the second has ended.
    parse(text);
    parse(text);
    let start = Instant::now();
    parse(text);
    let reused = start.elapsed().as_secs_f64();

    Ok(([first, with_read, reused, peak], [sum.numbers, sum.others]))
}

/// Unlike `getrusage`, this does not carry over the parent's peak.
fn peak_resident_bytes() -> Result<f64> {
    let field = setup::system_field("/proc/self/status", "VmHWM");
    let field = field.context("cannot find the peak of memory in /proc")?;
    Ok(field.trim_end_matches(" kB").parse::<f64>()? * 1024.0)
}
