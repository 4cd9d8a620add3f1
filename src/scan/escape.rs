//! Copies a string to the output, escaping quotes, backslashes and control characters.

use core::mem::MaybeUninit;

use super::vector::{BLOCK, Vector};

/// The space that escaping `len` bytes needs: six for each, and a block that may be overwritten.
pub(crate) const fn escaped_room(len: usize) -> usize {
    6 * len + BLOCK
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

/// Writes `text[..len]` to `out`, escaped, and returns how many bytes of `out` that initialised.
///
/// The rest of `text` only spares a copy: whole blocks are read where they exist.
/// Panics unless `out` has `escaped_room(len)` bytes.
#[inline(always)]
pub(super) fn string<V: Vector>(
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
        let mut padded;
        // Two blocks, so that a whole one can be copied from after any escape in the first.
        let bytes: &[u8; 2 * BLOCK] = match text[read..].first_chunk() {
            Some(bytes) => bytes,
            None => {
                padded = [0; 2 * BLOCK];
                padded[..take].copy_from_slice(&text[read..read + take]);
                &padded
            }
        };
        let block = isa.load(&bytes.as_chunks().0[0]);
        let mut mask = isa.equal(block, b'"') | isa.equal(block, b'\\') | isa.within(block, 0, 31);
        mask &= u64::MAX >> (BLOCK - take);
        let mut from = 0;
        loop {
            // SAFETY: `from <= BLOCK`, so the read is inside `bytes`. Each byte so far gave at
            // most six, so by the assertion a block still fits after `written`.
            unsafe { out.add(written).copy_from_nonoverlapping(bytes.as_ptr().add(from), BLOCK) };
            if mask == 0 {
                break;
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
        written += take - from;
        read += take;
    }
    written
}

/// [`string`] for an instruction set that needs no features enabled.
#[inline(never)]
pub(super) fn baseline<V: Vector>(
    isa: V,
    text: &[u8],
    len: usize,
    out: &mut [MaybeUninit<u8>],
) -> usize {
    string(isa, text, len, out)
}
