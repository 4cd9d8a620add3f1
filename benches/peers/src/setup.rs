//! The machine, the compilers and the libraries behind a set of figures.

use std::env::consts::{ARCH, OS};
use std::{fs, thread};

use crate::libraries::{Library, each_library};
use crate::report;

/// Whether the Rust code was built for one processor, not for any of its architecture.
pub fn is_native() -> bool {
    env!("BUILT_WITH_RUSTFLAGS").contains("target-cpu=native")
}

pub fn processor() -> String {
    let field = |name| system_field("/proc/cpuinfo", name);
    match (field("model name"), field("cpu family"), field("model")) {
        // A virtual machine often gives only the brand as the name.
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        (name, ..) => name.unwrap_or(ARCH.into()),
    }
}

/// A value from one of Linux's files of `name: value` lines.
pub fn system_field(path: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    let (_, value) = fields.find(|(key, _)| key.trim() == name)?;
    Some(value.trim().into())
}

pub fn machine() -> String {
    let flags = |name, flags: &str| match flags {
        "" => format!("no {name}"),
        _ => format!("{name} `{flags}`"),
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let rust = format!(
        "{}, default release profile (no LTO), {}",
        env!("BUILT_WITH_RUSTC"),
        flags("RUSTFLAGS", env!("BUILT_WITH_RUSTFLAGS")),
    );
    let c = format!(
        "{}, `-O3`, {}, {}",
        env!("BUILT_WITH_CXX"),
        flags("CFLAGS", env!("BUILT_WITH_CFLAGS")),
        flags("CXXFLAGS", env!("BUILT_WITH_CXXFLAGS")),
    );
    let lines = [
        ("Set-up", String::new()),
        ("Processor", format!("{}, {cores} cores, {ARCH} {OS}", processor())),
        ("Rust", rust),
        ("C and C++", c),
    ];
    report::grid(&lines.map(|(name, value)| vec![name.into(), value]), 2)
}

pub fn libraries() -> String {
    let mut lines = vec![["Library", "Version", "Settings"].map(String::from).to_vec()];
    lines.extend(each_library!(L => vec![L::NAME.into(), L::version(), L::settings()]));
    let for_one_job = [
        [
            "rsonpath",
            env!("VERSION_rsonpath-lib"),
            "Gives the span of each match. It has no filters, and sits those queries out.",
        ],
        ["serde_json_path", env!("VERSION_serde_json_path"), "On serde_json's tree."],
        ["canon-json", env!("VERSION_canon-json"), "On serde_json's tree."],
    ];
    lines.extend(for_one_job.map(|line| line.map(String::from).to_vec()));
    report::grid(&lines, 3)
}
