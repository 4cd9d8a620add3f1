//! Numbers as cJSON prints them: C's `%.15g`, or `%.17g` if that does not read back.

use core::fmt::{self, Write};

use crate::tree::number::{Decimal, Number, Spelling};

/// The text of one number.
#[derive(Default)]
pub(super) struct Text {
    bytes: [u8; 32],
    len: usize,
}

impl Text {
    pub(super) fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes.get_mut(self.len..self.len + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}

/// cJSON's text for `number`, if that keeps its value.
pub(super) fn number(number: Number<'_>) -> Option<Text> {
    let float = number.to_f64().filter(|float| float.is_finite())?;
    let mut text = general(float, 15)?;
    let read_back: f64 = text.as_str().parse().ok()?;
    // cJSON takes a float that is merely close as having read back.
    if (read_back - float).abs() > read_back.abs().max(float.abs()) * f64::EPSILON {
        text = general(float, 17)?;
    }
    let kept = match number {
        Number::F64(_) => text.as_str().parse() == Ok(float),
        _ => Decimal::new(text.as_str()) == Decimal::new(number.spell(&mut Spelling::new())),
    };
    kept.then_some(text)
}

/// C's `%g` with this many significant digits.
fn general(float: f64, digits: usize) -> Option<Text> {
    let (mut scientific, mut fixed, mut text) = (Text::default(), Text::default(), Text::default());
    write!(scientific, "{float:.*e}", digits - 1).ok()?;
    let (mantissa, exponent) = scientific.as_str().split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    if (-4..digits as i32).contains(&exponent) {
        write!(fixed, "{float:.*}", (digits as i32 - 1 - exponent) as usize).ok()?;
        text.write_str(without_trailing_zeros(fixed.as_str())).ok()?;
    } else {
        write!(text, "{}e{exponent:+03}", without_trailing_zeros(mantissa)).ok()?;
    }
    Some(text)
}

fn without_trailing_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}
