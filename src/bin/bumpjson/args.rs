//! The command line.

use std::path::PathBuf;

use bumpjson::{NonFinite, Options, Printer};
use clap::{Args, Parser, Subcommand, ValueEnum};

/// Check, format, query, patch and diff JSON.
///
/// With no FILE, or with `-`, it reads standard input. It exits with 0 on success, 1 on bad input or a
/// failed operation, and 2 on a usage or I/O error.
#[derive(Parser)]
#[command(name = "bumpjson", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Read JSON Lines: one document on each line (check, fmt and get)
    #[arg(long, global = true)]
    pub lines: bool,

    /// Accept comments, trailing commas, NaN, Infinity and lone surrogates
    #[arg(long, global = true)]
    pub lenient: bool,

    /// How deeply arrays and objects may nest
    #[arg(long, global = true, value_name = "N", default_value_t = 1024)]
    max_depth: usize,

    /// How long one document may be [default: 4 GiB, or 128 MiB with --lines]
    #[arg(long, global = true, value_name = "BYTES")]
    max_size: Option<usize>,

    /// How to print the NaN and Infinity that --lenient lets in
    #[arg(long, global = true, value_name = "HOW", default_value = "refuse")]
    non_finite: NonFiniteArg,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check that each file is valid JSON, and print nothing if so
    Check {
        /// The files to check [default: standard input]
        #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
        files: Vec<PathBuf>,
    },
    /// Print a document again: indented by two spaces, or compact with --lines
    Fmt {
        #[command(flatten)]
        layout: Layout,
        /// Print members in the order of their keys
        #[arg(long)]
        sort_keys: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Print the value at a JSON Pointer, as compact JSON
    Get {
        /// Such as /users/0/name; the empty string is the whole document
        #[arg(value_parser = pointer)]
        pointer: String,
        #[command(flatten)]
        input: Input,
    },
    /// Apply a JSON Patch (RFC 6902), and print the result
    Patch {
        /// An array of operations
        patch_file: PathBuf,
        #[command(flatten)]
        input: Input,
    },
    /// Apply a JSON Merge Patch (RFC 7396), and print the result
    Merge {
        /// The members to set, with null for those to remove
        patch_file: PathBuf,
        #[command(flatten)]
        input: Input,
    },
    /// Print the JSON Patch that turns OLD into NEW
    Diff {
        /// Print a JSON Merge Patch instead
        #[arg(long)]
        merge: bool,
        /// The document before the change
        old: PathBuf,
        /// The document after it
        new: PathBuf,
    },
}

#[derive(Args)]
pub struct Input {
    /// The document [default: standard input]
    #[arg(default_value = "-", hide_default_value = true)]
    pub file: PathBuf,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct Layout {
    /// No white space
    #[arg(long)]
    compact: bool,
    /// Indent by N spaces
    #[arg(long, value_name = "N")]
    indent: Option<u8>,
    /// The layout of cJSON_Print
    #[arg(long)]
    cjson: bool,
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

fn pointer(text: &str) -> Result<String, String> {
    let probe = bumpjson::parse("null").map_err(|error| error.to_string())?;
    match probe.root().require::<Option<bool>>(text) {
        Ok(_) => Ok(text.into()),
        Err(error) => Err(error.kind().to_string()),
    }
}

impl Cli {
    pub fn options(&self) -> Options {
        let options = Options::new().lenient(self.lenient).max_depth(self.max_depth);
        self.max_size.map_or(options, |bytes| options.max_size(bytes))
    }

    pub fn printer(&self) -> Printer {
        let printer = match &self.command {
            Command::Fmt { layout, sort_keys, .. } => match layout.indent {
                Some(spaces) => Printer::indented(spaces.into()),
                None if layout.cjson => Printer::cjson(),
                None if layout.compact || self.lines => Printer::compact(),
                None => Printer::indented(2),
            }
            .sort_keys(*sort_keys),
            _ => Printer::compact(),
        };
        printer.non_finite(match self.non_finite {
            NonFiniteArg::Refuse => NonFinite::Refuse,
            NonFiniteArg::Null => NonFinite::Null,
            NonFiniteArg::Literal => NonFinite::Literal,
        })
    }
}
