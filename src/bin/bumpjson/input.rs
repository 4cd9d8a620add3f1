//! Reads a file as one document or as a stream, and reports what is wrong with each.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use bumpjson::stream::{Format, ReadStream};
use bumpjson::{Document, Encoding, Error, ErrorKind, Options};

use crate::args::{Cli, Framing};
use crate::output::Output;
use crate::progress::Progress;
use crate::reformat::Digest;
use crate::report::{self, Stop, Within, worst_of};
use crate::terminal::is_stdin;

/// One file, and who is told of the bytes that are read from it.
#[derive(Clone, Copy)]
pub struct Input<'i> {
    pub cli: &'i Cli,
    pub out: &'i Output,
    pub path: &'i Path,
    pub progress: Option<&'i Progress>,
    pub digest: Option<&'i Digest>,
}

/// Why one document could not be dealt with.
pub enum Fault {
    /// Not yet reported, and not yet located in the document's text.
    Error(Error),
    Stop(Stop),
}

impl<E: Into<Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// The documents of an open file.
pub struct Documents<'i> {
    pub input: Input<'i>,
    source: Source<'i>,
}

enum Source<'i> {
    One(Document<'static>),
    Stream(Box<Stream<'i>>),
}

type Stream<'i> = ReadStream<Watched<'i>>;

impl<'i> Input<'i> {
    pub fn new(cli: &'i Cli, out: &'i Output, path: &'i Path) -> Self {
        Self { cli, out, path, progress: None, digest: None }
    }

    /// Reports an error after the output so far, so that the two stay in order on a terminal.
    pub fn stop(self, error: impl Into<Error>) -> Stop {
        self.stop_at(None, &error.into())
    }

    fn stop_at(mut self, within: Option<Within<'_>>, error: &Error) -> Stop {
        match self.out.flush() {
            Ok(()) => Stop::Reported(report::error(self.cli, self.path, within, error)),
            Err(error) => Stop::Output(error),
        }
    }

    fn options(self) -> Options {
        let options = self.cli.reading.options();
        // What `fmt` cannot print again must not be lost from a file.
        match self.cli.reformats() {
            true => options.comments(false).replace_lone_surrogates(false),
            false => options,
        }
    }

    fn reader(self) -> Result<Watched<'i>, Stop> {
        if is_stdin(self.path) {
            return Ok(Watched(Box::new(io::stdin()), self));
        }
        Ok(Watched(Box::new(File::open(self.path).map_err(|error| self.stop(error))?), self))
    }

    /// The file as one document, which may be cut short if `partial`.
    pub fn load(self, partial: bool) -> Result<Document<'static>, Stop> {
        let options = self.options();
        let loaded = if partial {
            // With nothing to show, the text is a bare number, or else an error.
            options.parse_partial_reader(self.reader()?).and_then(|so_far| match so_far.root() {
                Some(_) => so_far.into_document().ok_or(ErrorKind::EmptyInput.into()),
                None => so_far.finish(),
            })
        } else if is_stdin(self.path) || self.progress.is_some() || self.digest.is_some() {
            options.parse_reader(self.reader()?)
        } else {
            // This knows the length, and so takes its memory at once.
            options.parse_path(self.path)
        };
        loaded.map_err(|error| self.stop(error))
    }

    pub fn open(self) -> Result<Documents<'i>, Stop> {
        let Some(framing) = self.cli.reading.framing() else {
            let source = Source::One(self.load(self.cli.reading.partial)?);
            return Ok(Documents { input: self, source });
        };
        let (reader, options) = (self.reader()?, self.options());
        let stream = match framing {
            Framing::Lines => ReadStream::with_options(reader, Format::Lines, options),
            Framing::Concatenated => {
                ReadStream::with_options(reader, Format::Concatenated, options)
            }
            Framing::Sequence => ReadStream::with_options(reader, Format::Sequence, options),
            Framing::Each(pointer) => {
                ReadStream::array_at(reader, pointer, options).map_err(|error| self.stop(error))?
            }
        };
        Ok(Documents { input: self, source: Source::Stream(stream.into()) })
    }
}

impl<'i> Documents<'i> {
    pub fn encoding(&mut self) -> Result<Encoding, Stop> {
        match &mut self.source {
            Source::One(document) => Ok(document.encoding()),
            Source::Stream(stream) => stream.encoding().map_err(|error| self.input.stop(error)),
        }
    }

    /// Visits each document, and goes on after a bad one if the framing allows.
    pub fn visit(
        self,
        mut visit: impl FnMut(&mut Document<'_>) -> Result<(), Fault>,
    ) -> Result<(), Stop> {
        self.walk(&mut (), |stream, ()| stream.next_document(), |document, ()| visit(document))
    }

    /// Also writes to `new` the text of a stream that lies between the documents, and lends it to `visit`.
    pub fn visit_keeping<W: Write>(
        self,
        new: &mut W,
        visit: impl FnMut(&mut Document<'_>, &mut W) -> Result<(), Fault>,
    ) -> Result<(), Stop> {
        self.walk(new, |stream, new| stream.next_document_keeping(new), visit)
    }

    fn walk<S>(
        self,
        state: &mut S,
        next: impl for<'s> Fn(&'s mut Stream<'i>, &mut S) -> Option<Result<Document<'s>, Error>>,
        mut visit: impl FnMut(&mut Document<'_>, &mut S) -> Result<(), Fault>,
    ) -> Result<(), Stop> {
        let input = self.input;
        let mut stream = match self.source {
            Source::Stream(stream) => stream,
            Source::One(mut document) => {
                return visit(&mut document, state).map_err(|fault| match fault {
                    Fault::Error(error) => input.stop(document.locate(error)),
                    Fault::Stop(stop) => stop,
                });
            }
        };
        let (mut positions, mut ended) = (0u64.., false);
        worst_of(std::iter::from_fn(|| {
            let next = (!ended).then(|| next(&mut stream, state))??;
            let within = match (input.cli.reading.framing(), &next) {
                (Some(Framing::Each(array)), Ok(_)) => {
                    Some(Within::Element(array, positions.next()?))
                }
                (Some(Framing::Each(_)), Err(_)) => Some(Within::Text),
                _ => None,
            };
            let outcome = next.map_err(Fault::Error).and_then(|mut found| visit(&mut found, state));
            Some(outcome.map_err(|fault| match fault {
                Fault::Error(error) => {
                    // A line that is too long may never end.
                    ended = matches!(error.kind(), ErrorKind::SizeLimit | ErrorKind::Io);
                    input.stop_at(within, &stream.locate(error))
                }
                Fault::Stop(stop) => stop,
            }))
        }))
    }
}

struct Watched<'i>(Box<dyn Read>, Input<'i>);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The read may block, and a live log should show at once.
        self.1.out.flush()?;
        let count = self.0.read(buffer)?;
        self.1.progress.inspect(|progress| progress.add(count));
        self.1.digest.inspect(|digest| digest.add(&buffer[..count]));
        Ok(count)
    }
}
