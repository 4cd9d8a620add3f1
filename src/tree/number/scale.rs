//! Multiplies an integer by a power of ten and rounds to a float, with one 64-bit product, as in the
//! method of Eisel and Lemire.

/// The powers in the table. With any 64-bit digits, they give a float that is normal and finite.
const LEAST: i32 = -307;
const MOST: i32 = 288;

/// The first 64 bits of each power of ten, rounded down, or by a hair more than that.
static MANTISSAS: [u64; (MOST - LEAST + 1) as usize] = {
    /// The working value has 124 bits, so hundreds of truncations lose less than the last 12.
    const fn normalized(value: u128) -> u128 {
        match value.leading_zeros() {
            zeros @ 4.. => value << (zeros - 4),
            zeros => value >> (4 - zeros),
        }
    }
    let mut table = [0; (MOST - LEAST + 1) as usize];
    let (mut larger, mut smaller, mut step) = (normalized(1), normalized(1), 0);
    while step <= -LEAST {
        if step <= MOST {
            table[(step - LEAST) as usize] = (larger >> 60) as u64;
        }
        table[(-step - LEAST) as usize] = (smaller >> 60) as u64;
        (larger, smaller) = (normalized(larger * 10), normalized((smaller << 4) / 10));
        step += 1;
    }
    table
};

/// The float nearest to `digits * 10^power`, unless this method cannot be sure of it.
#[inline(always)]
pub(super) fn scale(digits: u64, power: i32) -> Option<f64> {
    let mantissa = *MANTISSAS.get((power - LEAST) as usize)?;
    let Some(zeros) = digits.checked_ilog2().map(|top| 63 - top) else { return Some(0.0) };
    let product = ((u128::from(digits << zeros) * u128::from(mantissa)) >> 64) as u64;
    // The true product is at least `product` and below `product + 3`. It rounds the same way unless
    // a midpoint between floats is in that range, and midpoints are odd multiples of 2^9 or 2^10.
    let reach = product.wrapping_add(2);
    if reach & 0x1FF <= 2 {
        crate::unlikely();
        (reach & 0x7FF <= 2).then_some(())?;
    }
    // The low bit stands for the remainder, so the conversion never sees a tie.
    let rounded = (product >> 1 | 1) as i64 as f64;
    // 217,706 / 2^16 is log2(10), closely enough for every power here.
    let exponent = ((power * 217_706) >> 16) + 2 - zeros as i32;
    Some(f64::from_bits(rounded.to_bits().wrapping_add_signed(i64::from(exponent) << 52)))
}
