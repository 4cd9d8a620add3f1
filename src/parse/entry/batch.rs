//! Parses many short documents, one on each line, from one vector pass.
//!
//! Scanning each line by itself wastes most of a block, and makes the grammar wait for the scan. This is
//! only a short cut: it reports no errors, and a line that it does not take is parsed by itself.

use alloc::boxed::Box;

use crate::parse::grammar::{self, Extent, Reader};
use crate::parse::options::{Duplicates, Options};
use crate::parse::sinks::{duplicates, tree};
use crate::scan::{Cursor, END, Scan, Scanner, Tokens};
use crate::tree::{Store, try_box};

/// The tokens of a run of whole lines, as far as they have been scanned.
pub(crate) struct Batch {
    tokens: Box<Tokens>,
    scan: Scan,
    /// Whether the parser held more than it may keep when these lines began.
    pub(super) watches_memory: bool,
}

impl Batch {
    /// `None` if there is no memory, or the options rule the short cut out: a comment can hide a line
    /// feed, and a memory limit would have to count the tokens.
    pub(crate) fn new(options: &Options) -> Option<Self> {
        (!options.comments && options.max_memory == usize::MAX).then_some(())?;
        Some(Self {
            tokens: try_box(Tokens::new).ok()?,
            scan: Scan::of_lines(),
            watches_memory: false,
        })
    }

    /// Starts on other lines.
    pub(super) fn restart(&mut self, watches_memory: bool) {
        self.watches_memory = watches_memory;
        self.scan = Scan::of_lines();
        Cursor::new(&mut self.tokens).save();
    }

    /// Parses the next line of `lines`, if it holds one array or object or is blank. Returns the offset
    /// of its line feed, and whether there is a document. After `None`, the batch must be restarted.
    ///
    /// The tokens describe `lines`, so the store's invariants rest on this: each call after a restart
    /// must pass the same bytes, and at most `u32::MAX` of them.
    #[inline(always)]
    pub(super) fn parse_line(
        &mut self,
        store: &mut Store,
        lines: &[u8],
        origin: usize,
        options: &Options,
    ) -> Option<(usize, bool)> {
        let scanner = Scanner::new(lines, &mut self.scan, options.backend.unwrap_or_default());
        let mut reader = Reader { scanner, options, extent: Extent::Prefix };
        let mut cursor = Cursor::saved(&mut self.tokens);
        let found = next_kind(&mut reader, &mut cursor) | 0x20 == b'{';
        if found {
            store.reset(lines, origin);
            let end = tree::with_builder(
                store,
                0,
                #[inline(always)]
                |builder, arena| {
                    grammar::document(lines, b' ', &mut cursor, &mut reader, builder, arena)
                },
            );
            store.truncate_input(end.ok()?);
            if options.duplicates != Duplicates::Keep {
                duplicates::resolve(store, options.duplicates).ok()?;
            }
            next_kind(&mut reader, &mut cursor);
        }
        let [line_feed] = cursor.eat(b"\n")?;
        cursor.save();
        Some((line_feed as usize, found))
    }
}

/// Moves to the next token that is not a tab or a carriage return.
#[inline(always)]
fn next_kind(reader: &mut Reader<'_>, cursor: &mut Cursor<'_>) -> u8 {
    loop {
        match cursor.kind() {
            END if reader.scanner.refill(cursor) => {}
            b'\t' | b'\r' => cursor.advance(),
            kind => return kind,
        }
    }
}
