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
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use input::{Input, InputSet};
use publish::Section;
use table::Table;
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

    /// Rebuild everything for this processor, which is how sonic-rs gets its wider vectors
    #[arg(long)]
    native: bool,

    /// Run every library in one process, and tell malloc to keep freed memory
    #[arg(long)]
    keep_memory: bool,

    /// Rewrite the tables in docs/performance.md, and docs/chart.svg
    #[arg(long, conflicts_with_all = ["only", "quick"])]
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
    if let [library, bytes] = &arguments.huge_child[..] {
        return workloads::huge::child(library, bytes.parse()?);
    }
    if let [workload, title, column] = &arguments.worker[..] {
        let assignment = Assignment { title: title.clone(), column: column.clone() };
        return workloads::work(workload, assignment);
    }
    if arguments.native && !setup::is_native() {
        return rerun_native();
    }
    if arguments.publish {
        publish::check_page()?;
    }

    ensure!(!arguments.keep_memory || heap::keep_freed_memory(), "--keep-memory needs glibc");
    let usual_time = if arguments.quick { 140 } else { 400 };
    let (sets, lines) = inputs(&arguments)?;
    let mut run = Run {
        workload: "",
        sets,
        lines,
        only: arguments.only.clone(),
        one_process: arguments.keep_memory,
        quick: arguments.quick,
        row_time: Duration::from_millis(arguments.time.unwrap_or(usual_time)),
    };

    // Figures from another build or method go beside the usual ones, never over them.
    let native = if setup::is_native() { "-native" } else { "" };
    let suffix = format!("{native}{}", if arguments.keep_memory { "-kept" } else { "" });
    let mut sections = Vec::new();
    let mut show = |names: &[&str], markdown: String| {
        let names = names.iter().map(|name| format!("{name}{suffix}")).collect();
        let shown = writeln!(io::stdout(), "{markdown}");
        sections.push(Section { names, markdown });
        shown
    };
    show(&["setup"], setup::machine(arguments.keep_memory))?;
    if !arguments.quick {
        show(&["libraries"], setup::libraries())?;
    }
    let mut tables: Vec<Table> = Vec::new();
    for (name, workload) in workloads::all() {
        if arguments.wants(name) {
            run.workload = name;
            let start = Instant::now();
            for table in workload(&run).with_context(|| format!("the {name} workload failed"))? {
                let on_this_set = format!("{}-{}", table.name, table.set.replace(' ', ""));
                show(&[table.name, &on_this_set], report::table(&table))?;
                tables.push(table);
            }
            eprintln!("note: {name} took {:.0?}", start.elapsed());
        }
    }
    ensure!(!tables.is_empty(), "no input was measured");
    // A summary or a chart of some workloads must not replace the published one of them all.
    let complete = arguments.workload.is_empty();
    show(if complete { &["summary"] } else { &[] }, report::summary(&tables))?;

    if arguments.publish {
        sections.retain(|section| !section.names.is_empty());
        publish::write_page(&sections)?;
        if complete && suffix.is_empty() {
            let svg = chart::svg(&tables, &setup::processor()).context("nothing to chart")?;
            publish::write_chart(&svg)?;
        }
    }
    Ok(())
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
        sets.extend([InputSet::corpus()?, InputSet::generated()]);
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

/// Builds in a folder of its own, so that switching back and forth rebuilds nothing.
fn rerun_native() -> Result<()> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let status = Command::new(env!("CARGO"))
        .args(["run", "--release", "--manifest-path"])
        .arg(package.join("Cargo.toml"))
        .arg("--target-dir")
        .arg(package.join("target/native"))
        .arg("--")
        .args(env::args_os().skip(1))
        // This form outranks every other source of flags, so the child cannot come back here.
        .env("CARGO_ENCODED_RUSTFLAGS", "-Ctarget-cpu=native")
        .env("CFLAGS", "-march=native")
        .env("CXXFLAGS", "-march=native")
        .status()
        .context("cannot start Cargo")?;
    ensure!(status.success(), "the native run failed");
    Ok(())
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
