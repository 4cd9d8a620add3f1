//! What each command does with a file.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use bumpjson::{Document, Printer, Value};
use clap::CommandFactory;

use crate::args::{Cli, Command, Framing};
use crate::edited::Edited;
use crate::in_place::Replacement;
use crate::input::{Documents, Fault, Input};
use crate::output::Output;
use crate::progress::Progress;
use crate::reformat::{Digest, Reformatter, refuse_rounding};
use crate::report::{self, BAD_INPUT, Stop, worst_of};
use crate::target::Target;
use crate::terminal;

/// A command, ready for its files.
struct Job<'j> {
    cli: &'j Cli,
    out: &'j Output,
    printer: Printer,
    target: Option<Target>,
    /// The value to set, or the patch.
    operand: Option<Document<'static>>,
}

/// `value` is what `set` is to write.
pub fn run(cli: &Cli, value: Option<Document<'static>>, out: &Output) -> Result<(), Stop> {
    let target = cli.target().map(|target| target.limited(cli.reading.max_work));
    let mut job = Job { cli, out, printer: cli.printer(), target, operand: value };
    match &cli.command {
        Command::Diff { merge, old, new } => return job.diff(old, new, *merge),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "bumpjson", &mut script);
            return out
                .plain_line(String::from_utf8_lossy(&script).trim_end())
                .map_err(Stop::Output);
        }
        Command::Patch { patch_file, .. } | Command::Merge { patch_file, .. } => {
            job.operand = Some(Input::new(cli, out, patch_file).load(false)?);
        }
        _ => {}
    }
    worst_of(cli.files().iter().map(|path| job.file(path)))
}

impl Job<'_> {
    fn file(&self, path: &Path) -> Result<(), Stop> {
        let (cli, progress) = (self.cli, self.progress(path));
        let input = Input { progress: progress.as_ref(), ..Input::new(cli, self.out, path) };
        match cli.command {
            _ if cli.in_place() => self.replace(input),
            Command::Fmt { check: true, .. } => self.compare(input),
            Command::Check(_) => input.open()?.visit(|_| Ok(())),
            Command::Get { raw, paths, .. } => {
                input.open()?.visit(|document| self.get(document.root(), raw, paths))
            }
            _ if cli.keeps_layout() => {
                let documents = input.open()?;
                // The file before may have ended in a number, a word or a comment.
                self.out.end_line().map_err(Stop::Output)?;
                self.rewrite(documents, self.out)
            }
            _ => input.open()?.visit(|document| {
                self.edit(document)?;
                self.print(document.root())
            }),
        }
    }

    fn progress(&self, path: &Path) -> Option<Progress> {
        let cli = self.cli;
        let prints =
            !(cli.in_place() || cli.reformats() || matches!(cli.command, Command::Check(_)));
        let wanted = terminal::is_capable(io::stderr())
            && !(prints && io::stdout().is_terminal())
            && !terminal::is_stdin(path);
        wanted.then(|| Progress::start(path))?
    }

    fn diff(&self, old: &Path, new: &Path, merge: bool) -> Result<(), Stop> {
        let load = |path| {
            let progress = self.progress(path);
            let input =
                Input { progress: progress.as_ref(), ..Input::new(self.cli, self.out, path) };
            Ok((input.load(self.cli.reading.partial)?, progress))
        };
        let (before, _) = load(old)?;
        let (after, _progress) = load(new)?;
        let (from, to, new) = (before.root(), after.root(), Input::new(self.cli, self.out, new));
        let patch = if merge { from.merge_diff(to) } else { from.diff(to) };
        let patch = patch.map_err(|error| new.stop(after.locate(error)))?;
        self.print(patch.root()).map_err(|fault| match fault {
            Fault::Error(error) => new.stop(error),
            Fault::Stop(stop) => stop,
        })
    }

    fn get(&self, root: Value<'_>, raw: bool, paths: bool) -> Result<(), Fault> {
        let show = |value: Value<'_>| match value.as_str().filter(|_| raw) {
            Some(text) => Ok(self.out.plain_line(text)?),
            None => self.print(value),
        };
        match &self.target {
            Some(Target::Query(query)) if paths => {
                let found = query.select_paths(root)?;
                Ok(found.iter().try_for_each(|(path, _)| self.out.plain_line(path))?)
            }
            Some(Target::Query(query)) => query.select(root)?.into_iter().try_for_each(show),
            Some(Target::Pointer(pointer)) => match root.require(pointer)? {
                _ if paths => Ok(self.out.plain_line(pointer)?),
                value => show(value),
            },
            None => show(root),
        }
    }

    /// Writes a value and a newline, or else nothing of it.
    fn print(&self, value: Value<'_>) -> Result<(), Fault> {
        if self.cli.printing_may_fail() {
            self.printer.to_writer(io::sink(), value)?;
        }
        self.printer.to_writer(self.out, value)?;
        Ok({ self.out }.write_all(b"\n")?)
    }

    fn edit(&self, document: &mut Document<'_>) -> Result<(), Fault> {
        let (patch_file, patch, applied) = match (&self.cli.command, &self.target, &self.operand) {
            (_, Some(target), Some(value)) => return Ok(target.set(document, value.root())?),
            (_, Some(target), None) => return Ok(target.delete(document)?),
            (Command::Patch { patch_file, .. }, _, Some(patch)) => {
                (patch_file, patch, document.apply_patch(patch.root()))
            }
            (Command::Merge { patch_file, .. }, _, Some(patch)) => {
                (patch_file, patch, document.apply_merge_patch(patch.root()))
            }
            _ => return Ok(()),
        };
        let one_of_many = self.cli.files().len() > 1 || self.cli.reading.framing().is_some();
        applied.map_err(|error| {
            match Input::new(self.cli, self.out, patch_file).stop(patch.locate(error)) {
                Stop::Reported(_) if one_of_many => Fault::Error(
                    document.root().refuse("the patch does not apply to this document"),
                ),
                stop => Fault::Stop(stop),
            }
        })
    }

    /// Writes the whole new text of a file, as UTF-8.
    fn rewrite(&self, documents: Documents<'_>, out: impl Write) -> Result<(), Stop> {
        let (input, framing) = (documents.input, self.cli.reading.framing());
        let finished = if let Some(style) = self.cli.new_style() {
            let mut new = Reformatter::new(out, self.printer, framing);
            documents.visit_keeping(&mut new, |document, new| {
                if style.canonical {
                    refuse_rounding(document.root(), self.printer)?;
                }
                Ok(new.add(document.root())?)
            })?;
            new.finish()
        } else {
            let mut new = Edited::new(out, framing == Some(Framing::Sequence));
            documents.visit_keeping(&mut new, |document, new| {
                let edited = self.edit(document);
                // In a stream, a document that the edit does not fit keeps its place, as a bad line does.
                if edited.is_ok() || framing.is_some() {
                    new.add(document.root())?;
                }
                edited
            })?;
            new.finish()
        };
        finished.map_err(|error| input.stop(error))
    }

    fn replace(&self, input: Input<'_>) -> Result<(), Stop> {
        let mut replacement = Replacement::begin(input.path).map_err(|error| input.stop(error))?;
        let mut documents = input.open()?;
        let encoded = documents.encoding()?.writer(&mut replacement);
        self.rewrite(documents, encoded).inspect_err(|stop| {
            if matches!(stop, Stop::Reported(BAD_INPUT)) && self.cli.reading.framing().is_some() {
                report::say(self.cli, &terminal::name_of(input.path), "nothing was changed", None);
            }
        })?;
        replacement.commit().map_err(|error| input.stop(error))
    }

    fn compare(&self, input: Input<'_>) -> Result<(), Stop> {
        let (old, new) = Digest::pair();
        let mut documents = Input { digest: Some(&old), ..input }.open()?;
        let encoded = documents.encoding()?.writer(&new);
        self.rewrite(documents, encoded)?;
        if old.value() == new.value() {
            return Ok(());
        }
        report::say(self.cli, &terminal::name_of(input.path), "would be reformatted", None);
        Err(Stop::Reported(BAD_INPUT))
    }
}
