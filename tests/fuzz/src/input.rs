//! Turns the fuzzer's bytes into a text and a source of decisions.
//!
//! Two bytes that UTF-8 never holds have a meaning, so any file of the corpus stands for itself:
//!
//! - `FD`, a 16-bit count, a piece, `FD`: the piece that many times. This lets a short input cross
//!   the scanner's windows of 2,048 tokens and 16 KiB at any alignment.
//! - `FC`: the text ends here, and the rest makes the decisions. Without it, the text makes them.

use bumpjson::{Backend, Duplicates, Options};

const REPEAT: u8 = 0xFD;
const END_OF_TEXT: u8 = 0xFC;
const LONGEST_TEXT: usize = 40 << 10;

/// The text has an allocation of exactly its length, so the sanitizer sees a read past either end.
pub fn split(data: &[u8]) -> (Box<[u8]>, Choices<'_>) {
    let (mut rest, choices) = cut(data, END_OF_TEXT).unwrap_or((data, data));
    let mut text = Vec::new();
    while let Some((plain, [low, high, after @ ..])) = cut(rest, REPEAT) {
        text.extend(plain);
        let piece;
        (piece, rest) = cut(after, REPEAT).unwrap_or((after, &[]));
        let room = LONGEST_TEXT.saturating_sub(text.len()) / piece.len().max(1);
        text.extend(piece.repeat(room.min(u16::from_le_bytes([*low, *high]).into())));
    }
    text.extend(rest);
    (text.into(), Choices(choices))
}

fn cut(bytes: &[u8], mark: u8) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == mark).map(|at| (&bytes[..at], &bytes[at + 1..]))
}

/// Decisions, one byte each. Once the bytes run out, each is zero.
#[derive(Debug)]
pub struct Choices<'d>(&'d [u8]);

impl Choices<'_> {
    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    /// A number below `bound`, which takes two bytes if it must.
    pub fn below(&mut self, bound: usize) -> usize {
        let high = if bound > 256 { self.byte() } else { 0 };
        usize::from(u16::from_be_bytes([high, self.byte()])) % bound
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    pub fn backend(&mut self) -> Backend {
        self.pick(&Backend::available().collect::<Vec<_>>())
    }

    /// Any leniency, policy and backend, and now and then a tight limit.
    pub fn options(&mut self) -> Options {
        let bits = self.byte();
        let mut options = Options::new()
            .comments(bits & 1 != 0)
            .trailing_commas(bits & 2 != 0)
            .non_finite(bits & 4 != 0)
            .replace_lone_surrogates(bits & 8 != 0)
            .duplicates(self.pick(&[Duplicates::Keep, Duplicates::LastWins, Duplicates::Refuse]))
            .backend(self.backend());
        // The top bit is clear in ASCII, so the seeds get no limit.
        if bits & 0x90 == 0x90 {
            options = options.max_depth(self.below(8));
        }
        if bits & 0xA0 == 0xA0 {
            options =
                options.max_size(self.below(if bits & 0x40 == 0 { 256 } else { LONGEST_TEXT }));
        }
        options
    }
}
