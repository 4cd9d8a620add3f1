//! Numbers and the three words, written straight into the output.

#![allow(unsafe_code)]

use super::cjson;
use super::digits::{
    TEN_TO_8, ZEROS, eight_digits, sixteen_digits, write_digits, write_many_digits,
    write_mostly_few_digits,
};
use super::float::{Fixed, short_decimal, shortest};
use super::output::{Output, Stop};
use super::style::{Layout, Mode, NonFinite};
use crate::error::ErrorKind;
use crate::tree::number::{Number, Spelling};

/// `f32` or `f64`.
pub(crate) trait Float: zmij::Float + Into<f64> + Copy {}
impl Float for f32 {}
impl Float for f64 {}

impl Output<'_> {
    #[inline(always)]
    pub(crate) fn null(&mut self) -> Result<(), Stop> {
        self.padded(*b"null", 4)
    }

    #[inline(always)]
    pub(crate) fn bool(&mut self, set: bool) -> Result<(), Stop> {
        let at = self.reserve(8)?;
        let word = u64::from_ne_bytes;
        let word = core::hint::select_unpredictable(set, word(*b"true    "), word(*b"false   "));
        // SAFETY: there is room for the eight bytes, which are ASCII.
        unsafe {
            at.cast::<u64>().write_unaligned(word);
            self.advance_to(at.add(5 - usize::from(set)));
        }
        Ok(())
    }

    /// Whether the style has a spelling of its own for finite numbers that are not in a tree.
    #[inline(always)]
    fn respells<M: Mode>(&self) -> bool {
        !M::USUAL && self.style.layout == Layout::CJson
    }

    #[inline(always)]
    pub(crate) fn unsigned<M: Mode>(&mut self, n: u64) -> Result<(), Stop> {
        if self.respells::<M>() { self.number(Number::U64(n)) } else { self.integer(false, n) }
    }

    #[inline(always)]
    pub(crate) fn signed<M: Mode>(&mut self, n: i64) -> Result<(), Stop> {
        if self.respells::<M>() {
            return self.number(Number::I64(n));
        }
        self.integer(n < 0, n.unsigned_abs())
    }

    /// A 128-bit integer.
    pub(crate) fn wide<I: itoa::Integer>(&mut self, n: I) -> Result<(), Stop> {
        self.number(Number::Text(itoa::Buffer::new().format(n)))
    }

    #[inline(always)]
    fn integer(&mut self, negative: bool, magnitude: u64) -> Result<(), Stop> {
        let at = self.reserve(21)?;
        // SAFETY: there is room for a sign and 20 digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let at = at.add(negative.into());
            let end = if magnitude < TEN_TO_8 {
                write_digits(at, magnitude)
            } else {
                write_many_digits(at, magnitude)
            };
            self.advance_to(end);
        }
        Ok(())
    }

    /// Writes the shortest text that reads back as the same float of its type.
    #[inline(always)]
    pub(crate) fn float<M: Mode, F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if self.respells::<M>() {
            return self.unusual_float(float);
        }
        if size_of::<F>() != size_of::<f64>() {
            return self.any_float(float);
        }
        let float = float.into();
        if (!self.has_long_floats || float == 0.0)
            && let Some(scaled) = short_decimal(float)
        {
            return self.decimal(float.is_sign_negative(), scaled);
        }
        self.long_decimal(float)
    }

    #[inline(never)]
    fn long_decimal(&mut self, float: f64) -> Result<(), Stop> {
        let at = self.reserve(1 + 20 + 5 + 17)?;
        let Some(Fixed { whole, zeros, fraction }) = shortest(float) else {
            return self.extreme_float(float);
        };
        let (lead, upper) = (fraction / (TEN_TO_8 * TEN_TO_8), fraction / TEN_TO_8);
        let (digits, len) = sixteen_digits([upper - lead * TEN_TO_8, fraction - upper * TEN_TO_8]);
        self.has_long_floats = true;
        // SAFETY: there is room for a sign, 20 digits, a point, four zeros and 17 digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let point = write_mostly_few_digits(at.add(float.is_sign_negative().into()), whole);
            point.cast::<[u8; 8]>().write(*b".0000000");
            let first = point.add(1 + zeros);
            first.write(b'0' + lead as u8);
            first.add(1).cast::<[u8; 16]>().write(digits);
            self.advance_to(first.add(1 + len));
        }
        Ok(())
    }

    /// Writes `scaled` hundred-millionths, with at least one digit after the point.
    #[inline]
    fn decimal(&mut self, negative: bool, scaled: u64) -> Result<(), Stop> {
        let at = self.reserve(1 + 20 + 1 + 8)?;
        let fraction = eight_digits(scaled % TEN_TO_8);
        let len = 8 - (fraction | 1).leading_zeros() as usize / 8;
        // SAFETY: there is room for a sign, 20 digits, a point and eight digits, which are ASCII.
        unsafe {
            at.write(b'-');
            let point =
                write_digits(at.add(negative.into()), (scaled / TEN_TO_8).min(TEN_TO_8 - 1));
            point.write(b'.');
            point.add(1).cast::<[u8; 8]>().write((fraction | ZEROS).to_le_bytes());
            self.advance_to(point.add(1 + len));
        }
        Ok(())
    }

    #[inline(never)]
    fn extreme_float(&mut self, float: f64) -> Result<(), Stop> {
        self.any_float(float)
    }

    #[inline(always)]
    fn any_float<F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if !float.into().is_finite() {
            return self.unusual_float(float);
        }
        const { assert!(align_of::<zmij::Buffer>() == 1) };
        let at = self.reserve(size_of::<zmij::Buffer>())?;
        // SAFETY: the room fits a buffer, which needs no alignment. Formatting there spares a copy. The
        // text is UTF-8, and is no longer than the buffer that it lies in.
        unsafe {
            let buffer = at.cast::<zmij::Buffer>();
            buffer.write(zmij::Buffer::new());
            let text = (*buffer).format_finite(float);
            if text.as_ptr() != at {
                return self.unusual_float(float);
            }
            self.advance_to(at.add(text.len()));
        }
        Ok(())
    }

    #[cold]
    fn unusual_float<F: Float>(&mut self, float: F) -> Result<(), Stop> {
        if size_of::<F>() == size_of::<f32>() && float.into().is_finite() {
            // As an `f64`, 0.1 would print as 0.10000000149011612.
            return self.number(Number::Text(zmij::Buffer::new().format_finite(float)));
        }
        self.number(Number::F64(float.into()))
    }

    /// Any number in any style but the canonical one.
    #[inline(never)]
    pub(crate) fn number(&mut self, number: Number<'_>) -> Result<(), Stop> {
        match self.style.non_finite {
            _ if number.is_finite() => {}
            NonFinite::Literal => {}
            NonFinite::Null => return self.null(),
            NonFinite::Refuse => return Err(self.fail(ErrorKind::NonFinite.into())),
        }
        if self.style.layout == Layout::CJson
            && let Some(text) = cjson::number(number)
        {
            return self.text(text.as_str());
        }
        self.text(number.spell(&mut Spelling::new()))
    }
}
