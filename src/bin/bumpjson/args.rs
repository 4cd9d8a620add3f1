//! The commands and flags, with their help.

use std::path::PathBuf;

use bumpjson::{Duplicates, NonFinite, Options, Printer};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::target::{self, Target};

/// Check, format, query, edit, patch and diff JSON.
///
/// With no FILE, or with `-`, it reads standard input. It exits with 0 on success, 1 on bad input or a
/// failed operation, and 2 on a usage or I/O error.
#[derive(Parser)]
#[command(name = "bumpjson", version)]
#[command(after_help = "Examples:
  bumpjson get -r /version package.json
  bumpjson get --lines '$..id' events.jsonl
  bumpjson set -i /server/port 8080 config.json")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    #[command(flatten)]
    pub reading: Reading,

    /// How to print the NaN and Infinity that --lenient lets in
    #[arg(long, global = true, value_name = "HOW", default_value = "refuse")]
    #[arg(help_heading = "Output")]
    non_finite: NonFiniteArg,

    /// Colour values and errors; auto does so on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(help_heading = "Output")]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check that each file is valid JSON, and print nothing if so
    #[command(after_help = "Examples:
  bumpjson check package.json config.json
  bumpjson check --lines --duplicates refuse events.jsonl")]
    Check(Files),

    /// Print a document again: indented by two spaces, or compact if it is one of a stream
    #[command(after_help = "Examples:
  bumpjson fmt -S config.json
  bumpjson fmt -i --indent 4 package.json config.json
  bumpjson fmt --check --indent 4 package.json config.json")]
    Fmt {
        #[command(flatten)]
        style: Style,
        /// Change nothing, but name each file that --in-place would change, and exit with 1 if any
        #[arg(long, conflicts_with = "in_place")]
        check: bool,
        #[command(flatten)]
        files: Writable,
    },

    /// Print the values at a JSON Pointer or a JSONPath, one a line
    #[command(after_help = "Examples:
  bumpjson get -r /version package.json
  bumpjson get --indent 2 /server config.json
  bumpjson get '$.users[?@.age > 30].name' config.json")]
    Get {
        /// Print strings without their quotes and escapes
        #[arg(short, long, conflicts_with = "ascii")]
        raw: bool,
        /// Print the path of each value instead
        #[arg(long)]
        paths: bool,
        #[command(flatten)]
        style: Style,
        #[command(flatten)]
        path: Path,
        #[command(flatten)]
        files: Files,
    },

    /// Set the values at a JSON Pointer or a JSONPath, and keep the rest of the text as it is
    #[command(after_help = r#"Examples:
  bumpjson set -i /version '"2.0.0"' package.json
  bumpjson set /server/tls '{"port": 443}' config.json
  bumpjson set --lines '$..password' null events.jsonl"#)]
    Set {
        #[command(flatten)]
        path: Path,
        /// The new value; a string needs its own quotes, as in '"text"'
        #[arg(allow_hyphen_values = true)]
        json: String,
        #[command(flatten)]
        files: Writable,
    },

    /// Delete the values at a JSON Pointer or a JSONPath, and keep the rest of the text as it is
    #[command(after_help = "Examples:
  bumpjson delete -i /private package.json
  bumpjson delete '$.users[?@.age < 18]' config.json")]
    Delete {
        #[command(flatten)]
        path: Path,
        #[command(flatten)]
        files: Writable,
    },

    /// Apply a JSON Patch (RFC 6902), and print the result
    #[command(after_help = r#"Example:
  echo '[{"op": "add", "path": "/debug", "value": true}]' | bumpjson patch -i - config.json"#)]
    Patch {
        /// An array of operations
        patch_file: PathBuf,
        #[command(flatten)]
        patched: Patched,
    },

    /// Apply a JSON Merge Patch (RFC 7396), and print the result
    #[command(after_help = r#"Example:
  echo '{"server": {"port": 8080}, "users": null}' | bumpjson merge --keep-layout - config.json"#)]
    Merge {
        /// The members to set, with null for those to remove
        patch_file: PathBuf,
        #[command(flatten)]
        patched: Patched,
    },

    /// Print the JSON Patch that turns OLD into NEW
    #[command(after_help = "Example:
  bumpjson set /server/port 8080 config.json | bumpjson diff config.json -")]
    Diff {
        /// Print a JSON Merge Patch instead
        #[arg(long)]
        merge: bool,
        /// The document before the change
        old: PathBuf,
        /// The document after it
        new: PathBuf,
    },

    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:
  bumpjson completions bash > bumpjson.bash")]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Path {
    /// A JSON Pointer, such as /users/0/name or '' for the whole document; or a JSONPath, such as
    /// '$.users[*].name'
    #[arg(value_name = "PATH", value_parser = Target::parse)]
    pub target: Target,
}

#[derive(Args)]
pub struct Files {
    /// The files to read [default: standard input]
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub names: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Writable {
    /// Change each file itself, wholly or not at all
    #[arg(short, long)]
    pub in_place: bool,
    #[command(flatten)]
    pub files: Files,
}

#[derive(Args)]
pub struct Patched {
    /// Keep the rest of the text as it is, as --in-place does, instead of printing compact JSON
    #[arg(long)]
    pub keep_layout: bool,
    #[command(flatten)]
    pub files: Writable,
}

#[derive(Args)]
pub struct Style {
    /// No white space
    #[arg(short, long, group = "layout")]
    compact: bool,
    /// Indent by N spaces
    #[arg(long, value_name = "N", group = "layout")]
    indent: Option<u8>,
    /// Indent by tabs
    #[arg(long, group = "layout")]
    tab: bool,
    /// The layout of cJSON_Print
    #[arg(long, group = "layout")]
    cjson: bool,
    /// The form of RFC 8785, for hashing and signing; it rounds numbers to 64-bit floats
    #[arg(long, group = "layout", conflicts_with = "ascii")]
    pub canonical: bool,
    /// Print members in the order of their keys
    #[arg(short = 'S', long)]
    sort_keys: bool,
    /// Escape every character beyond ASCII
    #[arg(long)]
    ascii: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Read JSON Lines: one document on each line
    #[arg(long, global = true)]
    lines: bool,
    /// Read documents that follow one another, as jq prints them
    #[arg(long, global = true)]
    concatenated: bool,
    /// Read a JSON text sequence (RFC 7464): a record separator before each document
    #[arg(long, global = true)]
    seq: bool,
    /// Read the elements of the array at POINTER one by one; '' is the outermost value
    #[arg(long, global = true, value_name = "POINTER", value_parser = target::pointer)]
    each: Option<String>,
    /// Read as much as there is of a document that is cut short
    #[arg(long, global = true)]
    pub partial: bool,
    /// Accept comments, trailing commas, NaN, Infinity and lone surrogates
    #[arg(long, global = true)]
    pub lenient: bool,
    /// Accept raw tabs, line breaks and other control characters in strings
    #[arg(long, global = true)]
    control_characters: bool,
    /// Read bytes that are not UTF-8 as U+FFFD
    #[arg(long, global = true)]
    pub replace_invalid_utf8: bool,
    /// What to do with a key that an object has twice
    #[arg(long, global = true, value_name = "HOW", default_value = "keep")]
    duplicates: DuplicatesArg,
    /// How deeply arrays and objects may nest
    #[arg(long, global = true, value_name = "N", default_value_t = 1024)]
    pub max_depth: usize,
    /// How long one document may be [default: 4 GiB, or 128 MiB in a stream]
    #[arg(long, global = true, value_name = "BYTES")]
    max_size: Option<usize>,
    /// How much work a JSONPath may take on one document [default: grows with the document]
    #[arg(long, global = true, value_name = "STEPS")]
    pub max_work: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum NonFiniteArg {
    /// Fail
    Refuse,
    /// Print null
    Null,
    /// Print NaN and Infinity, which are not JSON
    Literal,
}

#[derive(Clone, Copy, ValueEnum)]
enum DuplicatesArg {
    /// Keep every member
    Keep,
    /// Keep the last value, as jq does; not where the layout is kept
    Last,
    /// Fail
    Refuse,
}

/// How the documents of a stream are set apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Framing<'c> {
    Lines,
    Concatenated,
    Sequence,
    Each(&'c str),
}

impl Reading {
    /// Each framing that was asked for, with its flag. Only one may be.
    pub fn framings(&self) -> impl Iterator<Item = (Framing<'_>, &'static str)> {
        let asked = [
            self.lines.then_some((Framing::Lines, "--lines")),
            self.concatenated.then_some((Framing::Concatenated, "--concatenated")),
            self.seq.then_some((Framing::Sequence, "--seq")),
            self.each.as_deref().map(|pointer| (Framing::Each(pointer), "--each")),
        ];
        asked.into_iter().flatten()
    }

    pub fn framing(&self) -> Option<Framing<'_>> {
        self.framings().next().map(|(framing, _)| framing)
    }

    pub fn hides_duplicates(&self) -> bool {
        matches!(self.duplicates, DuplicatesArg::Last)
    }

    pub fn options(&self) -> Options {
        let options = Options::new()
            .lenient(self.lenient)
            .control_characters(self.control_characters)
            .replace_invalid_utf8(self.replace_invalid_utf8)
            .max_depth(self.max_depth)
            .duplicates(match self.duplicates {
                DuplicatesArg::Keep => Duplicates::Keep,
                DuplicatesArg::Last => Duplicates::LastWins,
                DuplicatesArg::Refuse => Duplicates::Refuse,
            });
        self.max_size.map_or(options, |bytes| options.max_size(bytes))
    }
}

impl Style {
    /// The flag that was given for a layout of several lines.
    pub fn multiline_flag(&self) -> Option<&'static str> {
        let flags =
            [(self.indent.is_some(), "--indent"), (self.tab, "--tab"), (self.cjson, "--cjson")];
        flags.into_iter().find_map(|(given, flag)| given.then_some(flag))
    }

    fn printer(&self, otherwise: Printer) -> Printer {
        let printer = match self.indent {
            Some(spaces) => Printer::indented(spaces.into()),
            None if self.canonical => return Printer::canonical(),
            None if self.compact => Printer::compact(),
            None if self.tab => Printer::tabs(),
            None if self.cjson => Printer::cjson(),
            None => otherwise,
        };
        printer.sort_keys(self.sort_keys).ascii_only(self.ascii)
    }
}

impl Cli {
    fn writable(&self) -> Option<&Writable> {
        use Command::*;
        match &self.command {
            Fmt { files, .. } | Set { files, .. } | Delete { files, .. } => Some(files),
            Patch { patched, .. } | Merge { patched, .. } => Some(&patched.files),
            _ => None,
        }
    }

    /// The files whose documents the command works on, one after another.
    pub fn files(&self) -> &[PathBuf] {
        match &self.command {
            Command::Check(files) | Command::Get { files, .. } => &files.names,
            _ => self.writable().map_or(&[], |writable| &writable.files.names),
        }
    }

    pub fn in_place(&self) -> bool {
        self.writable().is_some_and(|writable| writable.in_place)
    }

    /// Whether `fmt` is to make a file's new text, to save it or to compare it with the old.
    pub fn reformats(&self) -> bool {
        matches!(self.command, Command::Fmt { check, .. } if check || self.in_place())
    }

    /// The style of a file's new text, if `fmt` is to make one.
    pub fn new_style(&self) -> Option<&Style> {
        match &self.command {
            Command::Fmt { style, .. } if self.reformats() => Some(style),
            _ => None,
        }
    }

    pub fn keeps_layout(&self) -> bool {
        match &self.command {
            Command::Set { .. } | Command::Delete { .. } => true,
            Command::Patch { patched, .. } | Command::Merge { patched, .. } => {
                patched.keep_layout || self.in_place()
            }
            _ => false,
        }
    }

    pub fn target(&self) -> Option<&Target> {
        use Command::*;
        match &self.command {
            Get { path, .. } | Set { path, .. } | Delete { path, .. } => Some(&path.target),
            _ => None,
        }
    }

    /// The printer for whatever does not keep its layout.
    pub fn printer(&self) -> Printer {
        let printer = match &self.command {
            Command::Fmt { style, .. } if self.reading.framing().is_none() => {
                style.printer(Printer::indented(2))
            }
            Command::Fmt { style, .. } | Command::Get { style, .. } => {
                style.printer(Printer::compact())
            }
            _ => Printer::compact(),
        };
        printer.non_finite(match self.non_finite {
            NonFiniteArg::Refuse => NonFinite::Refuse,
            NonFiniteArg::Null => NonFinite::Null,
            NonFiniteArg::Literal => NonFinite::Literal,
        })
    }

    /// Whether the printer can refuse a value when part of it is already written.
    pub fn printing_may_fail(&self) -> bool {
        use Command::*;
        self.reading.lenient
            || matches!(&self.command, Fmt { style, .. } | Get { style, .. } if style.canonical)
    }
}
