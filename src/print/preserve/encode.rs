//! Converts printed text back to the encoding that its source was loaded from.

use std::io::{self, Write};

use smallvec::SmallVec;

use crate::text::Encoding;
use crate::tree::Document;

/// The most UTF-8 that one write converts.
const PIECE: usize = 2048;

impl Document<'_> {
    /// The encoding that the text was converted from, by a call or a stream that takes a path or a
    /// reader, such as [`parse_path`](crate::parse_path). For any other document it is UTF-8.
    ///
    /// ```
    /// let doc = bumpjson::parse_reader(&b"\0[\0]"[..])?;
    /// assert_eq!(doc.encoding().to_string(), "UTF-16BE");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn encoding(&self) -> Encoding {
        self.store().source.encoding
    }
}

impl Encoding {
    /// A writer that takes UTF-8, and gives it to `writer` in this encoding. It starts with a
    /// byte-order mark if loading dropped one. It holds nothing back but the start of a character.
    ///
    /// When it has to convert, bytes that are not UTF-8 are an [`InvalidData`](io::ErrorKind::InvalidData)
    /// error, and so is a flush within a character.
    ///
    /// ```
    /// let doc = bumpjson::parse_reader(&b"\xFF\xFE[\0 \0]\0"[..])?;
    /// let mut saved = Vec::new();
    /// bumpjson::Printer::compact().to_writer(doc.encoding().writer(&mut saved), doc.root())?;
    /// assert_eq!(saved, b"\xFF\xFE[\0]\0");
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn writer<W: Write>(self, writer: W) -> impl Write + use<W> {
        Encoder { encoding: self, writer, unfinished: SmallVec::new() }
    }
}

struct Encoder<W> {
    /// Its `mark` is cleared once that is written.
    encoding: Encoding,
    writer: W,
    /// The start of a character that the last write ended in.
    unfinished: SmallVec<[u8; 4]>,
}

impl<W: Write> Encoder<W> {
    /// `text` is at most a `PIECE`.
    fn convert(&mut self, text: &str) -> io::Result<()> {
        let (mut buffer, mut len, encoding) = ([0; 4 * PIECE + 4], 0, self.encoding);
        for text in [if encoding.mark { "\u{FEFF}" } else { "" }, text] {
            encoding.for_each_unit(text, |unit| {
                buffer[len..len + 4].copy_from_slice(&unit);
                len += usize::from(encoding.width);
            });
        }
        self.encoding.mark = false;
        self.writer.write_all(&buffer[..len])
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.encoding == Encoding::UTF8 {
            return self.writer.write(bytes);
        }
        let taken = bytes.len().min(PIECE - self.unfinished.len());
        let mut piece = SmallVec::<[u8; PIECE]>::from_slice(&self.unfinished);
        piece.extend_from_slice(&bytes[..taken]);
        let whole = match simdutf8::compat::from_utf8(&piece) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => piece.len(),
        };
        self.convert(simdutf8::basic::from_utf8(&piece[..whole]).map_err(|_| not_utf8())?)?;
        self.unfinished = SmallVec::from_slice(&piece[whole..]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.unfinished.is_empty() {
            return Err(not_utf8());
        }
        if self.encoding.mark {
            self.convert("")?;
        }
        self.writer.flush()
    }
}

fn not_utf8() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the text to convert is not UTF-8")
}
