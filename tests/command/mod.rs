//! The command as scripts use it.

mod editing;
mod formatting;
mod getting;
mod in_place;
mod manual;
mod reading;
mod terminal;

use std::path::Path;
use std::process::Command;

use super::{Folder, Outcome, assert_fails, finish, isolated, success};

impl Folder {
    /// A shell in this folder, which finds the command by its name.
    fn shell(&self, script: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_bumpjson")).parent().unwrap();
        let usual = std::env::var_os("PATH").unwrap_or("/usr/bin:/bin".into());
        let path = std::iter::once(programs.into()).chain(std::env::split_paths(&usual));
        let mut shell = isolated("sh");
        shell.args(["-c", script]).current_dir(&self.0);
        shell.env("TERM", "xterm").env("PATH", std::env::join_paths(path).unwrap());
        shell
    }

    fn sh(&self, script: &str) -> Outcome {
        finish(&mut self.shell(script), b"")
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// Runs the command with `args`, which are quoted as in a shell.
fn run(args: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(&mut Folder::with(&[]).shell(&format!("exec bumpjson {args}")), input.as_ref())
}

/// Checks that each command succeeds on `input`, and prints this.
#[track_caller]
fn assert_prints(input: impl AsRef<[u8]>, cases: &[(&str, &str)]) {
    for (args, expected) in cases {
        assert_eq!(run(args, &input), success(expected), "{args}");
    }
}

/// The text in each encoding that the command reads, with and without a byte-order mark.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let each = |text: String| {
        let units = || text.chars().map(u32::from);
        [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            units().flat_map(u32::to_le_bytes).collect(),
            units().flat_map(u32::to_be_bytes).collect(),
            text.into_bytes(),
        ]
    };
    [text.into(), format!("\u{FEFF}{text}")].into_iter().flat_map(each).collect()
}

/// Checks that a script turns the file `f` from `old` to `new`, in each encoding and with each line end.
#[track_caller]
fn assert_changes_however_saved(script: &str, line_ends: &[&str], old: &str, new: &str) {
    let folder = Folder::with(&[]);
    for line_end in line_ends {
        let [old, new] = [old, new].map(|text| encodings(&text.replace('\n', line_end)));
        for (old, new) in old.iter().zip(new) {
            folder.write("f", old);
            assert_eq!(folder.sh(script), success(""), "{old:?}");
            assert_eq!(std::fs::read(folder.0.join("f")).unwrap(), new, "{script}");
        }
    }
}
