//! Strings and keys. A short one with nothing to escape is checked and copied in place; all others
//! go to the block escaper in `scan`.

#![allow(unsafe_code)]

use super::output::{CHUNK, Output, Stop, piece_len};
use super::style::Mode;
use crate::scan::{escaped_room, unicode_escape};

/// The longest string that is checked in place.
const SHORT: usize = 128;

/// When room is scarce, the escaper takes this much text at a time.
const PIECE: usize = 40;
const _: () = assert!(escaped_room(PIECE) <= CHUNK);

/// Whether any byte is a quote, a backslash or a control character.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn needs_escape(bytes: [u8; 16]) -> bool {
    use core::arch::x86_64::*;
    // SAFETY: the build enables SSE2, and the load is of `bytes`.
    unsafe {
        let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
        // Flipping bit 1 keeps the control characters below 32, and moves the quote to 32.
        let flipped = _mm_xor_si128(bytes, _mm_set1_epi8(2));
        let low = _mm_cmpeq_epi8(_mm_min_epu8(flipped, _mm_set1_epi8(32)), flipped);
        _mm_movemask_epi8(_mm_or_si128(low, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b'\\' as i8)))) != 0
    }
}

/// Whether any byte is a quote, a backslash or a control character. With no early exit, the compiler
/// makes vector code of it.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
fn needs_escape(bytes: [u8; 16]) -> bool {
    bytes.iter().fold(false, |found, &byte| found | (byte ^ 2 <= 32) | (byte == b'\\'))
}

/// Whether `text` has nothing to escape. Each byte is shown to `copy` with its offset, in moves that
/// overlap where they must, until one needs an escape.
#[inline(always)]
fn is_plain(text: &[u8], mut copy: impl FnMut(usize, &[u8])) -> bool {
    let len = text.len();
    if len > 16 {
        let mut block = |at: usize| {
            // SAFETY: each offset below is at most `len - 16`.
            let bytes = unsafe { text.as_ptr().add(at).cast::<[u8; 16]>().read() };
            copy(at, &bytes);
            needs_escape(bytes)
        };
        if block(0) | block(len - 16) {
            return false;
        }
        let mut at = 16;
        while at < len - 16 {
            if block(at) | block((at + 16).min(len - 16)) {
                return false;
            }
            at += 32;
        }
        true
    } else if len >= 4 {
        // Four words cover any length from 4 to 16, with no branch to mispredict.
        let inner = len / 8 * 4;
        let mut word = |at: usize| {
            // SAFETY: each offset below is at most `len - 4`.
            let bytes = unsafe { text.as_ptr().add(at).cast::<[u8; 4]>().read() };
            copy(at, &bytes);
            u32::from_ne_bytes(bytes)
        };
        let words = [word(0), word(inner), word(len - 4 - inner), word(len - 4)];
        // SAFETY: any 16 bytes are valid as either type.
        !needs_escape(unsafe { core::mem::transmute::<[u32; 4], [u8; 16]>(words) })
    } else if let (Some(&first), Some(&last)) = (text.first(), text.last()) {
        let mut byte = |at: usize, byte: u8| {
            copy(at, &[byte]);
            (byte ^ 2 > 32) & (byte != b'\\')
        };
        byte(0, first) & byte(len / 2, text[len / 2]) & byte(len - 1, last)
    } else {
        true
    }
}

impl Output<'_> {
    /// Writes `text` in quotes, with escapes.
    #[inline(always)]
    pub(crate) fn string<M: Mode>(&mut self, text: &str) -> Result<(), Stop> {
        if M::USUAL || !self.style.escapes_more() {
            self.usual_string(text)
        } else {
            self.any_string(text, &[])
        }
    }

    #[inline]
    fn usual_string(&mut self, text: &str) -> Result<(), Stop> {
        if self.plain_between([b'"'], text, [b'"']) { Ok(()) } else { self.any_string(text, &[]) }
    }

    /// Writes `text` between ASCII characters, if it is short, needs no escape, and fits the room.
    #[inline(always)]
    fn plain_between<const N: usize>(
        &mut self,
        before: [u8; N],
        text: &str,
        after: [u8; N],
    ) -> bool {
        let len = text.len();
        if len > SHORT || len + 2 * N > self.room() {
            return false;
        }
        let Ok(at) = self.reserve(0) else { return false };
        let ascii = |bytes: [u8; N]| bytes.map(|byte| byte & 0x7F);
        // SAFETY: there is room for all three, and `is_plain` shows only bytes of the text at their own
        // offsets. If it returns true, it has shown them all.
        unsafe {
            at.cast::<[u8; N]>().write(ascii(before));
            let copy = |offset: usize, bytes: &[u8]| {
                at.add(N + offset).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            };
            if !is_plain(text.as_bytes(), copy) {
                return false;
            }
            at.add(N + len).cast::<[u8; N]>().write(ascii(after));
            self.advance_to(at.add(len + 2 * N));
        }
        true
    }

    /// Writes a key of an object, with its separator and its colon.
    #[inline(always)]
    pub(crate) fn key<M: Mode>(&mut self, separator: u8, key: &str) -> Result<(), Stop> {
        if M::COMPACT && self.plain_between([separator, b'"'], key, *b"\":") {
            return Ok(());
        }
        self.any_key::<M>(separator, key)
    }

    /// [`key`](Self::key) in three steps, and out of line.
    #[inline(never)]
    fn any_key<M: Mode>(&mut self, separator: u8, key: &str) -> Result<(), Stop> {
        self.separate::<M>(separator, b'{')?;
        self.string::<M>(key)?;
        self.colon::<M>()
    }

    /// [`key`](Self::key) for one that is a constant where this is inlined. The check then folds away,
    /// and the copy becomes a store or two.
    #[cfg(feature = "serde")]
    #[inline(always)]
    pub(crate) fn constant_key<M: Mode>(&mut self, separator: u8, key: &str) -> Result<(), Stop> {
        let len = key.len();
        let usual = M::USUAL || !self.style.escapes_more();
        if !(usual && len <= 48 && is_plain(key.as_bytes(), |_, _| {})) {
            return self.any_key::<M>(separator, key);
        }
        if !M::COMPACT {
            self.separate::<M>(separator, b'{')?;
        }
        let at = self.reserve(len + 4)?;
        // SAFETY: there is room for the key and four ASCII characters.
        unsafe {
            at.write(separator & 0x7F);
            let at = at.add(usize::from(M::COMPACT));
            at.write(b'"');
            at.add(1).copy_from_nonoverlapping(key.as_ptr(), len);
            at.add(1 + len).cast::<[u8; 2]>().write(*b"\":");
            self.advance_to(at.add(len + 2 + usize::from(M::COMPACT)));
        }
        if M::COMPACT { Ok(()) } else { self.colon::<M>() }
    }

    /// Writes what `value` displays as a string, with no buffer between. `false` if `value` failed.
    #[cfg(feature = "serde")]
    pub(crate) fn display(&mut self, value: &dyn core::fmt::Display) -> Result<bool, Stop> {
        use core::fmt::{Error, Write};

        struct Contents<'o, 'd>(&'o mut Output<'d>);

        impl Write for Contents<'_, '_> {
            fn write_str(&mut self, text: &str) -> Result<(), Error> {
                let output = &mut *self.0;
                let short = text.len() <= SHORT && !output.style.escapes_more();
                let plain = short && is_plain(text.as_bytes(), |_, _| {});
                if plain { output.text(text) } else { output.contents(text, &[]) }
                    .map_err(|_| Error)
            }
        }

        self.ascii(b'"')?;
        let shown = write!(Contents(self), "{value}").is_ok();
        if self.has_failed() { Err(Stop) } else { self.ascii(b'"').map(|()| shown) }
    }

    /// [`string`](Self::string) in any style. If `text` lies in `table`, the escaper reads on into
    /// that, which spares it a copy.
    #[inline(never)]
    pub(super) fn any_string(&mut self, text: &str, table: &[u8]) -> Result<(), Stop> {
        // In one piece, if that is sure to fit.
        if text.len() > CHUNK
            || self.room() < escaped_room(text.len()) + 2
            || self.style.escapes_more()
        {
            return self.string_in_pieces(text, table);
        }
        self.ascii(b'"')?;
        self.escaped_piece(text, text.len(), table)?;
        self.ascii(b'"')
    }

    #[inline(never)]
    fn string_in_pieces(&mut self, text: &str, table: &[u8]) -> Result<(), Stop> {
        self.ascii(b'"')?;
        self.contents(text, table)?;
        self.ascii(b'"')
    }

    #[inline(always)]
    fn contents(&mut self, mut text: &str, table: &[u8]) -> Result<(), Stop> {
        if self.style.escapes_more() {
            text = self.through_last_extra(text, |output, run| output.escaped(run, table))?;
        }
        self.escaped(text, table)
    }

    /// Writes JSON text as it is, but for the characters that the style escapes. JSON has those only
    /// inside strings.
    #[inline]
    pub(crate) fn json(&mut self, mut json: &str) -> Result<(), Stop> {
        if self.style.escapes_more() {
            json = self.through_last_extra(json, Self::text)?;
        }
        self.text(json)
    }

    /// Writes `text` through the last character that only the style escapes, and returns the rest.
    /// The runs between those characters go to `write`.
    #[inline(never)]
    fn through_last_extra<'t>(
        &mut self,
        text: &'t str,
        write: impl Fn(&mut Self, &str) -> Result<(), Stop>,
    ) -> Result<&'t str, Stop> {
        let (style, mut written) = (self.style, 0);
        for (at, c) in text.char_indices().filter(|&(_, c)| style.escapes(c)) {
            if written != at {
                write(self, &text[written..at])?;
            }
            for &mut unit in c.encode_utf16(&mut [0; 2]) {
                self.padded(unicode_escape(unit), 6)?;
            }
            written = at + c.len_utf8();
        }
        Ok(&text[written..])
    }

    /// Writes `text` with quotes, backslashes and control characters escaped.
    #[inline(always)]
    fn escaped(&mut self, mut text: &str, table: &[u8]) -> Result<(), Stop> {
        while !text.is_empty() {
            // As much as is sure to fit, so that a buffer of the right size need not grow.
            let fits = self.room().saturating_sub(escaped_room(0)) / 6;
            let len = piece_len(text, fits.max(PIECE));
            self.escaped_piece(text, len, table)?;
            text = &text[len..];
        }
        Ok(())
    }

    /// The same for the first `len` bytes, which are whole characters.
    #[inline(always)]
    fn escaped_piece(&mut self, text: &str, len: usize, table: &[u8]) -> Result<(), Stop> {
        assert!(text.is_char_boundary(len));
        let (at, backend) =
            (self.reserve(escaped_room(len))?, self.style.backend.unwrap_or_default());
        let offset = text.as_ptr().addr().wrapping_sub(table.as_ptr().addr());
        let readable =
            table.get(offset..).filter(|rest| rest.len() >= len).unwrap_or(text.as_bytes());
        // SAFETY: the room is writable. The escaper returns how much of it it initialised, and escaping
        // whole characters keeps them UTF-8.
        unsafe {
            let room = core::slice::from_raw_parts_mut(at.cast(), self.room());
            self.advance_to(at.add(backend.escape(readable, len, room)));
        }
        Ok(())
    }
}
