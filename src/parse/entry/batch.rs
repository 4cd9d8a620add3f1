//! Parses many short documents of a stream from one vector pass.
//!
//! Scanning each by itself wastes most of a block, and makes the grammar wait for the scan. This is
//! only a short cut: it reports no errors, and a document that it does not take is parsed by itself.

use alloc::boxed::Box;

use crate::parse::grammar::{self, Extent, Reader};
use crate::parse::options::{Duplicates, Options};
use crate::parse::sinks::{duplicates, tree};
use crate::scan::{Cursor, END, Scan, Scanner, Tokens};
use crate::tree::{Store, try_box};

/// The tokens of a run of documents, as far as they have been scanned.
pub(crate) struct Batch {
    tokens: Box<Tokens>,
    scan: Scan,
    /// What sets the documents apart: a line feed after each, a comma before each, or at most a space.
    separator: u8,
    /// Where the last document starts.
    pub(crate) start: usize,
    /// Whether the parser held more than it may keep when this run began.
    pub(super) watches_memory: bool,
}

impl Batch {
    /// `None` if there is no memory, or the options rule the short cut out: a comment can hide a line
    /// feed, and a memory limit would have to count the tokens.
    pub(crate) fn new(options: &Options, separator: u8) -> Option<Self> {
        (!options.comments && options.max_memory == usize::MAX).then_some(())?;
        Some(Self {
            tokens: try_box(Tokens::new).ok()?,
            scan: Scan::of_lines(),
            separator,
            start: 0,
            watches_memory: false,
        })
    }

    /// Starts on another run.
    pub(super) fn restart(&mut self, watches_memory: bool) {
        self.watches_memory = watches_memory;
        self.scan = if self.separator == b'\n' { Scan::of_lines() } else { Scan::new(0, true) };
        Cursor::new(&mut self.tokens).save();
    }

    /// Parses the next document of `lines`, if it is an array or object, or passes a blank line. Returns
    /// the offset after it and its line feed, and whether there is a document. After `None`, the batch
    /// must be restarted.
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
        if self.separator == b',' {
            next_kind(&mut reader, &mut cursor);
            cursor.eat(b",")?;
        }
        let found = next_kind(&mut reader, &mut cursor) | 0x20 == b'{';
        if found {
            self.start = cursor.position()? as usize;
            let blank = if self.separator == b'\n' { b' ' } else { b'\n' };
            store.reset(lines, origin);
            let end = tree::with_builder(
                store,
                0,
                #[inline(always)]
                |builder, arena| {
                    grammar::document(lines, blank, &mut cursor, &mut reader, builder, arena)
                },
            );
            let end = end.ok()?;
            store.truncate_input(end);
            if options.duplicates != Duplicates::Keep {
                duplicates::resolve(store, options.duplicates).ok()?;
            }
            if self.separator != b'\n' {
                cursor.save();
                return Some((end, true));
            }
            next_kind(&mut reader, &mut cursor);
        }
        let [line_feed] = cursor.eat(b"\n")?;
        cursor.save();
        Some((line_feed as usize + 1, found))
    }
}

/// Moves to the next token that is not white space, or that ends a line.
#[inline(always)]
fn next_kind(reader: &mut Reader<'_>, cursor: &mut Cursor<'_>) -> u8 {
    match cursor.kind() {
        kind if kind > b' ' && kind != END => kind,
        b'\n' if reader.scanner.sees_lines() => b'\n',
        _ => cursor.detour(|cursor| past_blanks(reader, cursor)),
    }
}

#[inline(never)]
fn past_blanks(reader: &mut Reader<'_>, cursor: &mut Cursor<'_>) -> u8 {
    loop {
        match cursor.kind() {
            END if reader.scanner.refill(cursor) => {}
            b' ' | b'\t' | b'\r' => cursor.advance(),
            b'\n' if !reader.scanner.sees_lines() => cursor.advance(),
            kind => return kind,
        }
    }
}
