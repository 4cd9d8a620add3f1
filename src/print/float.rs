//! The shortest digits of a float of everyday size, from one exact product.
//!
//! A float is `m * 2^e`, and every decimal within `2^e / 2` of it reads back as it. Scaled by the power
//! of ten that puts `2^e` between 1 and 10, that range holds at most one multiple of ten, which is then
//! the shortest decimal. Otherwise the nearest integer is. This is Giulietti's method. In the range here
//! the power of ten fits one word, so nothing is approximate, and no end of the range is an integer.

/// The values of `-e`: floats from 2⁻¹⁶ to just under 2⁵¹, all of which print with no exponent.
const LEAST: usize = 2;
const MOST: usize = 68;

/// A fraction has this many digits, after any zeros that lead it.
const DIGITS: u32 = 17;

#[derive(Clone, Copy)]
struct Power {
    /// `10^k * 2^e`, with 60 bits after the point.
    step: u64,
    /// What takes `k` decimal places to `DIGITS`, or else by how many there are more.
    widen: u64,
    zeros: usize,
}

static POWERS: [Power; MOST - LEAST + 1] = {
    let mut table = [Power { step: 0, widen: 0, zeros: 0 }; MOST - LEAST + 1];
    let mut shift = LEAST;
    while shift <= MOST {
        let places = (1u128 << shift).ilog10() + 1;
        table[shift - LEAST] = Power {
            step: 5u64.pow(places) << (60 + places as usize - shift),
            widen: 10u64.pow(DIGITS.saturating_sub(places)),
            zeros: places.saturating_sub(DIGITS) as usize,
        };
        shift += 1;
    }
    table
};

/// `whole`, a point, at most four `zeros`, and `fraction` as 17 digits.
pub(super) struct Fixed {
    pub(super) whole: u64,
    pub(super) zeros: usize,
    pub(super) fraction: u64,
}

/// The magnitude of `float`, unless it is out of range. A power of two has a nearer neighbour on one side,
/// but here it scales to a multiple of ten, and so to itself.
#[inline(always)]
pub(super) fn shortest(float: f64) -> Option<Fixed> {
    let (bits, select) = (float.to_bits(), core::hint::select_unpredictable);
    let shift = 1075usize.wrapping_sub((bits >> 52 & 0x7FF) as usize);
    let power = POWERS.get(shift.wrapping_sub(LEAST))?;
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let product = u128::from(mantissa << 4) * u128::from(power.step);
    let (units, rest) = ((product >> 64) as u64, product as u64);

    let (last, reach) = (units % 10, power.step / 2);
    let past_ten = last << 60 | rest >> 4;
    // The last bit of `rest` is free, so a tie can go to the even digit.
    let nearest = units + u64::from(rest | units & 1 > 1 << 63);
    let digits = select(past_ten < reach, units - last, nearest);
    let digits = select(past_ten + reach > 10 << 60, units - last + 10, digits);

    // Rounding never reaches the next integer, which is another float.
    let whole = mantissa >> shift.min(63);
    let fraction =
        digits.wrapping_mul(power.widen).wrapping_sub(whole.wrapping_mul(10u64.pow(DIGITS)));
    Some(Fixed { whole, zeros: power.zeros, fraction })
}

/// The magnitude in hundred-millionths, if a decimal of at most seven digits before the point and eight
/// after reads back as `float`, and is large enough to be printed with no exponent. No two decimals of
/// 15 digits read as the same float, so without its last zeros that one is the shortest.
#[inline(always)]
pub(super) fn short_decimal(float: f64) -> Option<u64> {
    // Adding this rounds to an integer, and leaves that in the low bits.
    const ROUND: f64 = (1u64 << 52) as f64;
    let rounded = float.abs() * 1e8 + ROUND;
    let scaled = rounded.to_bits().wrapping_sub(ROUND.to_bits());
    // Both sides of the division are exact, so it rounds as reading the decimal would.
    let reads_back = (rounded - ROUND) / 1e8 == float.abs();
    (reads_back && ((1000..10u64.pow(15)).contains(&scaled) || scaled == 0)).then_some(scaled)
}
