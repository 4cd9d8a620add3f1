//! What a walk over a tree adds up. `native/checksum.h` is the same in C.

use std::iter::Sum;
use std::ops::AddAssign;

/// Two wrapping sums, which do not depend on the order of an object's members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Checksum {
    /// The bits of each number as an `f64`, so that an error in the last place shows as one.
    pub numbers: u64,
    pub others: u64,
}

impl Checksum {
    pub const NULL: Self = Self::other(1);
    pub const ARRAY: Self = Self::other(5);
    pub const OBJECT: Self = Self::other(7);

    #[inline]
    const fn other(others: u64) -> Self {
        Self { numbers: 0, others }
    }

    #[inline]
    pub fn bool(value: bool) -> Self {
        Self::other(2 + u64::from(value))
    }

    #[inline]
    pub fn number(value: f64) -> Self {
        Self {
            // Adding zero drops the sign of `-0`, which some libraries read as an integer.
            numbers: (value + 0.0).to_bits(),
            others: 0,
        }
    }

    #[inline]
    pub fn string(text: &str) -> Self {
        Self::other(text.len() as u64 + u64::from(text.bytes().next().unwrap_or(0)))
    }

    /// Whether the sums are equal, but for `last_places` of rounding over all the numbers.
    pub fn agrees(self, other: Self, last_places: u64) -> bool {
        let drift = self.numbers.wrapping_sub(other.numbers) as i64;
        self.others == other.others && drift.unsigned_abs() <= last_places
    }
}

impl AddAssign for Checksum {
    #[inline]
    fn add_assign(&mut self, more: Self) {
        self.numbers = self.numbers.wrapping_add(more.numbers);
        self.others = self.others.wrapping_add(more.others);
    }
}

impl Sum for Checksum {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.for_each(|part| sum += part);
        sum
    }
}
