//! Loads a document from a file or a reader, in any Unicode encoding.

mod transcode;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::vec::Vec;

pub(crate) use transcode::Utf8Reader;

use super::options::Options;
use crate::error::{ErrorKind, Result};
use crate::tree::Document;

/// The room for a text of unknown length, which doubles as it fills.
const FIRST_READ: u64 = 512;

/// Reads one document to the end of `reader`. The document owns the text.
///
/// The input may be UTF-8, UTF-16 or UTF-32, in either byte order, with or without a byte-order
/// mark. Offsets and spans count bytes of the text as UTF-8.
///
/// ```
/// let utf16: Vec<u8> = "[\"é\"]".encode_utf16().flat_map(u16::to_le_bytes).collect();
/// assert_eq!(bumpjson::parse_reader(&utf16[..])?.to_string(), "[\"é\"]");
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// As for [`parse_owned`](crate::parse_owned), or damaged UTF-16 or UTF-32, or a failure to read.
pub fn parse_reader(reader: impl Read) -> Result<Document<'static>> {
    Options::new().parse_reader(reader)
}

/// [`parse_reader`] on a file.
///
/// # Errors
/// As for [`parse_reader`].
pub fn parse_path(path: impl AsRef<Path>) -> Result<Document<'static>> {
    Options::new().parse_path(path)
}

impl Options {
    /// [`parse_reader`] with these options. Reading stops at the size limit. The text counts against
    /// that limit, and not against the memory limit.
    ///
    /// # Errors
    /// As for [`parse_reader`].
    pub fn parse_reader(&self, mut reader: impl Read) -> Result<Document<'static>> {
        self.load(&mut reader, 0)
    }

    /// [`parse_path`] with these options.
    ///
    /// # Errors
    /// As for [`parse_path`].
    pub fn parse_path(&self, path: impl AsRef<Path>) -> Result<Document<'static>> {
        let mut file = File::open(path)?;
        let len = file.metadata().map_or(0, |metadata| metadata.len());
        self.load(&mut file, len)
    }

    fn load(&self, reader: &mut dyn Read, expected: u64) -> Result<Document<'static>> {
        let mut reader = Utf8Reader::new(reader, self);
        let text = self.read_text(&mut reader, expected)?;
        let mut document = self.parse_owned(text).map_err(|error| reader.explain(error))?;
        document.store_mut().source.encoding = reader.known_encoding();
        Ok(document)
    }

    /// All the text of `reader`, whose source is `expected` to be this long, or zero if not known.
    pub(crate) fn read_text(&self, reader: &mut dyn Read, expected: u64) -> Result<Vec<u8>> {
        let limit = self.size_limit() as u64;
        // No encoding takes more than four bytes for one of UTF-8, and four for its mark.
        if expected / 4 > limit + 1 {
            return Err(self.too_long());
        }
        let mut text = Vec::new();
        // `read_to_end` may abort if it has to grow the text, so it only fills the room it is given.
        let mut room = if expected == 0 { FIRST_READ } else { expected + 1 };
        while text.len() as u64 <= limit {
            room = room.min(limit + 1 - text.len() as u64);
            text.try_reserve_exact(room.try_into().unwrap_or(usize::MAX))
                .map_err(ErrorKind::from)?;
            if ((&mut *reader).take(room).read_to_end(&mut text)? as u64) < room {
                break;
            }
            room = text.len() as u64;
        }
        if text.len() as u64 > limit {
            return Err(self.too_long());
        }
        Ok(text)
    }
}
