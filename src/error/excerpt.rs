//! Lines, columns and excerpts: input as a person sees it.

use alloc::string::String;
use core::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::text::BOM;

/// Bytes shown on each side of the fault, at most.
const CONTEXT: usize = 48;

/// Bytes of a pointer or message shown, at most. Both can quote the input.
const LONGEST_QUOTE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineColumn {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl LineColumn {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The position that follows `text`, which starts at `self`. A line ends at LF, CRLF or CR;
    /// `text` must not start in the middle of a CRLF.
    pub(crate) fn after(self, mut text: &[u8]) -> Self {
        if self == Self::START {
            text = text.strip_prefix(BOM).unwrap_or(text);
        }
        let Some(last) = memchr::memrchr2(b'\n', b'\r', text) else {
            return Self { column: self.column.saturating_add(characters(text)), ..self };
        };
        let lone_returns =
            memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n')).count();
        let breaks = memchr::memchr_iter(b'\n', text).count() + lone_returns;
        Self { line: self.line.saturating_add(breaks), column: 1 + characters(&text[last + 1..]) }
    }
}

fn characters(text: &[u8]) -> usize {
    // Counts that each fit a byte are made a vector at a time.
    let continuations = |blocks: &[[u8; 64]]| {
        let mut counts = [0_u8; 64];
        for block in blocks {
            counts.iter_mut().zip(block).for_each(|(n, &b)| *n += u8::from(is_continuation(b)));
        }
        counts.into_iter().map(usize::from).sum::<usize>()
    };
    let (blocks, rest) = text.as_chunks();
    let in_rest = rest.iter().filter(|&&b| is_continuation(b)).count();
    text.len() - blocks.chunks(u8::MAX.into()).map(continuations).sum::<usize>() - in_rest
}

fn is_continuation(byte: u8) -> bool {
    byte.cast_signed() < -0x40
}

/// The part of its line that is near `offset`, then a line with a caret under `offset`.
pub(super) fn around(input: &[u8], offset: usize) -> String {
    let (before, after) = input.split_at(offset);
    let before = before.strip_prefix(BOM).unwrap_or(before);
    let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut shown = String::new();

    let near = &before[before.len().saturating_sub(CONTEXT)..];
    let left = match near.iter().rposition(ends_line) {
        Some(at) => &near[at + 1..],
        None if near.len() == before.len() => near,
        None => {
            shown.push_str("...");
            &near[near.iter().take(3).take_while(|&&b| is_continuation(b)).count()..]
        }
    };
    push_printable(&mut shown, left);
    let caret = shown.width();

    let mut end = after.len().min(CONTEXT);
    end += after[end..].iter().take(3).take_while(|&&b| is_continuation(b)).count();
    let line_end = after[..end].iter().position(ends_line);
    push_printable(&mut shown, &after[..line_end.unwrap_or(end)]);
    if line_end.is_none() && after.get(end).is_some_and(|byte| !ends_line(byte)) {
        shown.push_str("...");
    }

    shown.push('\n');
    shown.extend(core::iter::repeat_n(' ', caret));
    shown.push('^');
    shown
}

fn push_printable(shown: &mut String, bytes: &[u8]) {
    // Writing to a `String` cannot fail.
    for chunk in bytes.utf8_chunks() {
        let _ = write!(shown, "{}", Printable(chunk.valid()));
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02X}");
        }
    }
}

/// Text from the input, cut to a sane length, with whatever could steer a terminal spelled out.
pub(crate) struct Printable<'t>(pub(crate) &'t str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tail = self.0.len().saturating_sub(LONGEST_QUOTE / 2);
        let mut skipping = false;
        for (at, c) in self.0.char_indices() {
            if (LONGEST_QUOTE / 2..tail).contains(&at) {
                if !core::mem::replace(&mut skipping, true) {
                    f.write_str("...")?;
                }
                continue;
            }
            match c {
                '\t' => f.write_str("    ")?,
                '\0'..='\x1F' | '\x7F' => write!(f, "\\x{:02X}", c as u32)?,
                // C1 controls, zero-width and direction marks, and line separators.
                '\u{80}'..='\u{9F}'
                | '\u{61C}'
                | '\u{200B}'
                | '\u{200E}'..='\u{200F}'
                | '\u{2028}'..='\u{202E}'
                | '\u{2060}'..='\u{2069}'
                | '\u{FEFF}' => write!(f, "\\u{:04X}", c as u32)?,
                _ => f.write_char(c)?,
            }
        }
        Ok(())
    }
}
