//! The sum of one column of a long multiplication, which is to be divided into a limb and a carry.
//!
//! It has up to 8 terms, and stays within 2^97. It is an `i128` where the processor has a quick
//! product of 128 bits, and a [`RoundedSum`] elsewhere.

use core::ops::{Add, Sub};

/// A signed sum of products.
pub trait ColumnSum: Copy + Add<Output = Self> + Sub<Output = Self> {
    /// For `0 ≤ weight < 2^52` and `limb < 2^44`.
    fn product(weight: i64, limb: u64) -> Self;

    /// A quotient by `BASE` that is off by less than 2^10, and the low word. The remainder then
    /// fits a word.
    fn split<const BASE: u64>(self) -> (i64, i64);
}

impl ColumnSum for i128 {
    #[inline(always)]
    fn product(weight: i64, limb: u64) -> Self {
        (u128::from(weight as u64) * u128::from(limb)) as i128
    }

    /// The quotient is off by 3 at most.
    #[inline(always)]
    fn split<const BASE: u64>(self) -> (i64, i64) {
        let quotient = if BASE.is_power_of_two() {
            (self >> BASE.ilog2()) as i64
        } else {
            // The top 63 bits are multiplied by a reciprocal, and 34 + 64 = 98.
            let top = (self >> 34) as i64;
            let reciprocal = (1 << 98) / i128::from(BASE);
            ((i128::from(top) * reciprocal) >> 64) as i64
        };
        (quotient, self as i64)
    }
}

/// A sum that needs no high halves of products: its low word exactly, and the whole as a double.
#[derive(Clone, Copy)]
pub struct RoundedSum {
    low_word: i64,
    rounded: f64,
}

impl ColumnSum for RoundedSum {
    #[inline(always)]
    fn product(weight: i64, limb: u64) -> Self {
        Self {
            low_word: weight.wrapping_mul(limb as i64),
            rounded: weight as f64 * limb as i64 as f64,
        }
    }

    /// Each of 17 roundings is at most 2^-53 of `2^55·BASE`, so the quotient is off by less
    /// than 70.
    #[inline(always)]
    fn split<const BASE: u64>(self) -> (i64, i64) {
        let quotient = self.rounded * (1.0 / BASE as f64);
        (quotient as i64, self.low_word)
    }
}

impl Add for RoundedSum {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            low_word: self.low_word.wrapping_add(other.low_word),
            rounded: self.rounded + other.rounded,
        }
    }
}

impl Sub for RoundedSum {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            low_word: self.low_word.wrapping_sub(other.low_word),
            rounded: self.rounded - other.rounded,
        }
    }
}
