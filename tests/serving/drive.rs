//! Runs a stream to its end, from each kind of source.

use std::ops::Range;

use bumpjson::stream::{Format, PushStream, SliceStream};
use bumpjson::{Document, Error, NonFinite, Options, Printer};

pub const FORMATS: [Format; 3] = [Format::Lines, Format::Concatenated, Format::ArrayElements];

/// A document as compact text, with its span; or an error.
pub type Item = Result<(String, Range<usize>), Error>;

pub fn item(result: Result<Document<'_>, Error>) -> Item {
    let printer = Printer::compact().non_finite(NonFinite::Literal);
    result.map(|doc| (printer.to_string(doc.root()).unwrap(), doc.root().span().unwrap()))
}

pub fn sliced(input: impl AsRef<[u8]>, format: Format, options: Options) -> Vec<Item> {
    let mut stream = SliceStream::with_options(&input, format, options);
    std::iter::from_fn(|| stream.next_document().map(item)).collect()
}

/// What the stream can give now.
pub fn ready(stream: &mut PushStream) -> Vec<Item> {
    std::iter::from_fn(|| stream.next_document().map(item)).collect()
}

pub fn pushed<'c>(
    chunks: impl IntoIterator<Item = &'c [u8]>,
    format: Format,
    options: Options,
) -> Vec<Item> {
    let (mut stream, mut items) = (PushStream::with_options(format, options), Vec::new());
    for chunk in chunks {
        stream.push(chunk).unwrap();
        items.extend(ready(&mut stream));
    }
    stream.finish();
    items.extend(ready(&mut stream));
    items
}

/// A reader that gives at most this many bytes at a time.
#[cfg(feature = "std")]
pub struct Trickle<'i>(pub &'i [u8], pub usize);

#[cfg(feature = "std")]
impl std::io::Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let len = out.len().min(self.1);
        self.0.read(&mut out[..len])
    }
}

#[cfg(feature = "std")]
pub fn read(reader: impl std::io::Read, format: Format, options: Options) -> Vec<Item> {
    let mut stream = bumpjson::stream::ReadStream::with_options(reader, format, options);
    std::iter::from_fn(|| stream.next_document().map(item)).collect()
}
