//! Parses many short documents, one on each line, from one vector pass.
//!
//! Scanning each line by itself wastes most of a block, and makes the grammar wait for the scan. This is
//! only a short cut: it reports no errors, and a line that it does not take is parsed by itself.

use alloc::boxed::Box;

use super::grammar::{self, Extent};
use super::reader::Reader;
use super::{Duplicates, Options, build, duplicates};
use crate::scan::{Cursor, END, Scan, Scanner, Tokens};
use crate::tree::{Store, try_box};

/// The tokens of a run of whole lines, as far as they have been scanned.
pub(crate) struct Batch {
    tokens: Box<Tokens>,
    scan: Scan,
}

impl Batch {
    pub(crate) fn new() -> Option<Self> {
        Some(Self { tokens: try_box(Tokens::new()).ok()?, scan: Scan::new(0, true) })
    }

    /// Starts on other lines.
    pub(crate) fn restart(&mut self) {
        self.scan = Scan::new(0, true);
        Cursor::new(&mut self.tokens).save();
    }

    /// Parses the next line of `lines`, which ends at `end`, if it holds one array or object and nothing
    /// else. If not, the batch must be restarted.
    ///
    /// The tokens describe `lines`, so the store's invariants rest on this: each call after a restart
    /// must pass the same bytes, and at most `u32::MAX` of them.
    #[inline(always)]
    pub(super) fn parse_line(
        &mut self,
        store: &mut Store,
        (lines, origin): (&[u8], usize),
        end: usize,
        options: &Options,
    ) -> Option<()> {
        store.reset(lines, origin);
        let scanner = Scanner::new(lines, self.scan, options.backend.unwrap_or_default());
        let mut reader = Reader { scanner, options, extent: Extent::Prefix };
        let mut cursor = Cursor::saved(&mut self.tokens);
        matches!(next_kind(&mut reader, &mut cursor), b'{' | b'[').then_some(())?;
        let value_end = build::with_builder(
            store,
            0,
            #[inline(always)]
            |builder, arena| grammar::document(&mut cursor, &mut reader, builder, arena),
        );
        let after = &lines[..end].get(value_end.ok()?..)?;
        after.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r')).then_some(())?;
        cursor.save();
        self.scan = reader.scanner.progress();
        store.truncate_input(end);
        match options.duplicates {
            Duplicates::Keep => Some(()),
            policy => duplicates::resolve(store, policy).ok(),
        }
    }
}

#[inline(always)]
fn next_kind(reader: &mut Reader<'_>, cursor: &mut Cursor<'_>) -> u8 {
    while cursor.kind() == END && reader.scanner.refill(cursor) {}
    cursor.kind()
}
