//! Times bumpjson beside other JSON libraries. `benches/README.md` describes the method.

mod chart;
mod checksum;
#[path = "../../../corpus/generate.rs"]
mod generate;
mod heap;
mod input;
mod libraries;
mod publish;
mod report;
mod setup;
mod table;
mod timing;
mod worker;
mod workloads;

use std::env;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use input::{Input, InputSet};
use table::Runs;
use worker::Assignment;
use workloads::Run;

/// Times bumpjson beside other JSON libraries, and prints Markdown tables.
#[derive(Parser)]
struct Arguments {
    /// Folders of .json, .jsonl or .ndjson files [default: the corpus and generated shapes]
    #[arg(value_name = "FOLDER")]
    folders: Vec<PathBuf>,

    /// Measure the corpus and the generated shapes as well as the folders
    #[arg(long)]
    generated: bool,

    /// Run only these workloads
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(workloads::all().map(|(name, _)| name)))]
    workload: Vec<String>,

    /// Measure only the inputs with this in their name
    #[arg(long, value_name = "SUBSTRING")]
    only: Option<String>,

    /// Run only bumpjson and each workload's reference, and briefly
    #[arg(long)]
    quick: bool,

    /// Time to spend on each row [default: 400, or 140 with --quick]
    #[arg(long, value_name = "MILLISECONDS")]
    time: Option<u64>,

    /// Run everything this many times, and show each figure's median and spread [default: 1, or 3 with
    /// --publish]
    #[arg(long, value_name = "COUNT")]
    runs: Option<NonZeroUsize>,

    /// Also build the peers for this processor, and give each the better of its two builds
    #[arg(long)]
    best: bool,

    /// Rebuild everything for this processor, bumpjson too
    #[arg(long, conflicts_with = "best")]
    native: bool,

    /// Tell malloc to keep freed memory
    #[arg(long)]
    keep_memory: bool,

    /// Run with --best and under both settings of malloc, and rewrite the published results
    #[arg(long, conflicts_with_all = ["only", "quick", "workload", "native", "keep_memory"])]
    publish: bool,

    /// Be the process that parses one huge document
    #[arg(long, hide = true, value_names = ["LIBRARY", "BYTES"])]
    huge_child: Vec<String>,

    /// Be the process that runs one job
    #[arg(long, hide = true, value_names = ["WORKLOAD", "TITLE", "COLUMN"])]
    worker: Vec<String>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    ensure!(!cfg!(debug_assertions), "build with --release");
    ensure!(!arguments.keep_memory || heap::keep_freed_memory(), "--keep-memory needs glibc");
    if let [library, bytes] = &arguments.huge_child[..] {
        return workloads::huge::child(library, bytes.parse()?);
    }
    if let [workload, title, column] = &arguments.worker[..] {
        let assignment = Assignment { title: title.clone(), column: column.clone() };
        return workloads::work(workload, assignment);
    }
    if arguments.native && !setup::is_native() {
        let status = Command::new(build_native()?).args(env::args_os().skip(1)).status()?;
        ensure!(status.success(), "the native run failed");
        return Ok(());
    }
    if arguments.publish {
        publish::check_page()?;
    }

    let usual_time = if arguments.quick { 140 } else { 400 };
    let (sets, lines) = inputs(&arguments)?;
    let mut run = Run {
        workload: "",
        sets,
        lines,
        only: arguments.only.clone(),
        keep_memory: arguments.keep_memory,
        native: (arguments.best || arguments.publish).then(build_native).transpose()?,
        quick: arguments.quick,
        row_time: Duration::from_millis(arguments.time.unwrap_or(usual_time)),
    };

    let mut out = io::stdout();
    writeln!(out, "{}", setup::machine())?;
    if !arguments.quick {
        writeln!(out, "{}", setup::libraries())?;
    }
    let all = measure(&arguments, &mut run)?;
    ensure!(!all.is_empty(), "no input was measured");
    writeln!(out, "{}\n{}", report::summary(&all), report::losses(&all))?;
    if arguments.publish { publish::write(&all) } else { Ok(()) }
}

/// Each run goes through all the workloads, so that a table's runs are minutes apart. The last shows
/// each table as it is finished.
fn measure(arguments: &Arguments, run: &mut Run) -> Result<Vec<Runs>> {
    let count = arguments.runs.map_or(if arguments.publish { 3 } else { 1 }, usize::from);
    let mut all: Vec<Runs> = Vec::new();
    for _ in 0..count {
        for (name, workload) in workloads::all().filter(|(name, _)| arguments.wants(name)) {
            let both = arguments.publish && workloads::ALLOCATING.contains(name);
            for kept in [arguments.keep_memory].into_iter().chain(both.then_some(true)) {
                (run.workload, run.keep_memory) = (name, kept);
                let start = Instant::now();
                for table in workload(run).with_context(|| format!("the {name} workload failed"))? {
                    let same = |runs: &Runs| runs.kept == kept && runs.shape().is_same_work(&table);
                    let at = all.iter().position(same).unwrap_or(all.len());
                    if at == all.len() {
                        all.push(Runs { tables: Vec::new(), kept });
                    }
                    all[at].tables.push(table);
                    if all[at].tables.len() == count {
                        writeln!(io::stdout(), "{}", report::table(&all[at]))?;
                    }
                }
                eprintln!("note: {name} took {:.0?}", start.elapsed());
            }
        }
    }
    Ok(all)
}

impl Arguments {
    fn wants(&self, workload: &str) -> bool {
        if self.workload.is_empty() {
            // `huge` brings its own input, which `--only` does not name.
            workload != "huge" || self.only.is_none()
        } else {
            self.workload.iter().any(|name| name == workload)
        }
    }
}

/// The sets of documents, and the files of JSON Lines.
fn inputs(arguments: &Arguments) -> Result<(Vec<InputSet>, Vec<Input>)> {
    let (mut sets, mut lines) = (Vec::new(), Vec::new());
    for folder in &arguments.folders {
        let (set, more_lines) = (InputSet::folder(folder)?, input::lines_in(folder)?);
        let count = set.inputs.len() + more_lines.len();
        ensure!(count > 0, "{} has no .json, .jsonl or .ndjson files", folder.display());
        sets.push(set);
        lines.extend(more_lines);
    }
    if arguments.folders.is_empty() || arguments.generated {
        sets.push(InputSet::corpus()?);
        sets.extend(InputSet::generated());
    }
    sets.push(InputSet::rotations());
    if let Some(part) = &arguments.only {
        for set in &mut sets {
            set.inputs.retain(|input| input.name.contains(part));
        }
    }
    sets.retain(|set| !set.inputs.is_empty());
    Ok((sets, lines))
}

/// Builds this program for this processor, and returns its path. That is in a folder of its own, so that
/// switching back and forth rebuilds nothing.
fn build_native() -> Result<PathBuf> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = package.join("target/native");
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--manifest-path"])
        .arg(package.join("Cargo.toml"))
        .arg("--target-dir")
        .arg(&folder)
        // This form outranks every other source of flags, so that program cannot come back here.
        .env("CARGO_ENCODED_RUSTFLAGS", "-Ctarget-cpu=native")
        .env("CFLAGS", "-march=native")
        .env("CXXFLAGS", "-march=native")
        .status()
        .context("cannot start Cargo")?;
    ensure!(status.success(), "the native build failed");
    Ok(folder.join("release").join(env!("CARGO_PKG_NAME")))
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
