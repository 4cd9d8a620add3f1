//! Facts about JSON text that several layers need.

mod encoding;
mod prefetch;
pub(crate) mod sixteen;

pub(crate) use encoding::BOM;
pub use encoding::Encoding;
pub(crate) use prefetch::prefetch;

/// The offset after the closing quote of the valid string that opens at `start`.
pub(crate) fn string_end(input: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        at += memchr::memchr2(b'"', b'\\', input.get(at..)?)?;
        if input[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}
