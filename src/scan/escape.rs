//! Copies a string to the output, escaping quotes, backslashes and control characters.

use core::mem::MaybeUninit;

use super::vector::{BLOCK, Context, first};

/// The space that escaping `len` bytes needs: six for each, and two blocks that may be overwritten.
pub(crate) const fn escaped_room(len: usize) -> usize {
    6 * len + 2 * BLOCK
}

/// `\u` and four hex digits.
pub(crate) const fn unicode_escape(unit: u16) -> [u8; 6] {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    let at = unit as usize;
    [b'\\', b'u', HEX[at >> 12], HEX[at >> 8 & 15], HEX[at >> 4 & 15], HEX[at & 15]]
}

/// For each byte that needs one, its escape, with the length in the last byte.
static ESCAPES: [[u8; 8]; 128] = {
    let mut table = [[0; 8]; 128];
    let mut byte = 0;
    while byte < 0x20 {
        let [a, b, c, d, e, f] = unicode_escape(byte as u16);
        table[byte] = [a, b, c, d, e, f, 0, 6];
        byte += 1;
    }
    let (bytes, letters) = (b"\"\\\x08\x0C\n\r\t", b"\"\\bfnrt");
    let mut at = 0;
    while at < bytes.len() {
        table[bytes[at] as usize] = [b'\\', letters[at], 0, 0, 0, 0, 0, 2];
        at += 1;
    }
    table
};

/// See [`Backend::escape`](super::Backend::escape).
#[inline(always)]
pub(super) fn string<V: Context>(
    isa: V,
    text: &[u8],
    len: usize,
    out: &mut [MaybeUninit<u8>],
) -> usize {
    assert!(out.len() >= escaped_room(len));
    let out = out.as_mut_ptr().cast::<u8>();
    let (mut read, mut written) = (0, 0);
    while read < len {
        let take = BLOCK.min(len - read);
        let bytes = text[read..].first_chunk().copied();
        let bytes = if let Some(bytes) = bytes { bytes } else { isa.padded(&text[read..]) };
        let block = isa.load(&bytes);
        let mask = (isa.quotes_or_controls(block) | isa.equal(block, b'\\')) & first(take);
        // SAFETY: each byte so far gave at most six, so by the assertion there is room after `written`
        // for six for each of `take`, and two blocks.
        written += unsafe {
            let to = out.add(written);
            if mask == 0 {
                to.cast::<[u8; BLOCK]>().write(bytes);
                take
            } else if isa.escape_short(block, mask, to) {
                take + mask.count_ones() as usize
            } else {
                one_by_one(&text[read..read + take], mask, to)
            }
        };
        read += take;
    }
    written
}

/// Writes at most a block of `text`, with the bytes in `mask` escaped, and returns how much it wrote.
///
/// # Safety
/// `out` must have room for six bytes for each of `text`, and a block.
#[inline(always)]
unsafe fn one_by_one(text: &[u8], mut mask: u64, out: *mut u8) -> usize {
    // Two blocks, so that a whole one can be copied from after any escape in the first.
    let mut bytes = [0; 2 * BLOCK];
    bytes[..text.len()].copy_from_slice(text);
    let (mut from, mut written) = (0, 0);
    loop {
        // SAFETY: `from <= BLOCK`, so the read is inside `bytes`. Each byte so far gave at most six,
        // so a block still fits after `written`.
        unsafe { out.add(written).copy_from_nonoverlapping(bytes.as_ptr().add(from), BLOCK) };
        if mask == 0 {
            return written + text.len() - from;
        }
        let at = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        written += at - from;
        let escape = ESCAPES[usize::from(bytes[at] & 0x7F)];
        // SAFETY: as above, a block fits after `written`.
        unsafe { out.add(written).cast::<[u8; 8]>().write(escape) };
        written += usize::from(escape[7]);
        from = at + 1;
    }
}
