//! The new text of a file whose edits keep its layout.

use std::io::{self, Write};

use bumpjson::{Kind, Printer, Result, Value};

use crate::reformat::{BYTE_ORDER_MARK, RECORD_SEPARATOR};

/// Takes the edited documents, and as a writer, the text between them.
///
/// Nothing closes a number or a word. Where an edit has put one in place of a document that had no
/// white space after it, this adds a line break, so that `[1][2]` does not become `77`.
pub struct Edited<W> {
    out: W,
    is_sequence: bool,
    ends_unclosed: bool,
}

impl<W: Write> Edited<W> {
    pub fn new(out: W, is_sequence: bool) -> Self {
        Self { out, is_sequence, ends_unclosed: false }
    }

    pub fn add(&mut self, root: Value<'_>) -> Result<()> {
        let unclosed = matches!(root.kind(), Kind::Null | Kind::Bool | Kind::Number);
        self.close_if(unclosed)?;
        self.ends_unclosed = unclosed;
        Printer::preserving().to_writer(&mut self.out, root)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.close_if(self.is_sequence).and_then(|()| self.out.flush())
    }

    fn close_if(&mut self, needed: bool) -> io::Result<()> {
        let unclosed = std::mem::take(&mut self.ends_unclosed);
        if unclosed && needed { self.out.write_all(b"\n") } else { Ok(()) }
    }
}

impl<W: Write> Write for Edited<W> {
    fn write(&mut self, between: &[u8]) -> io::Result<usize> {
        let Some(&first) = between.first() else { return Ok(0) };
        let is_mark = first == BYTE_ORDER_MARK[0];
        self.close_if(is_mark || (self.is_sequence && first == RECORD_SEPARATOR))?;
        self.out.write(between)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
