//! A sum of products that is to be divided into a limb and a carry. It has up to 8 terms, and stays
//! within 2^97.

use core::ops::{Add, Sub};

pub trait Column: Copy + Add<Output = Self> + Sub<Output = Self> {
    /// For `0 ≤ weight < 2^52` and `limb < 2^44`.
    fn product(weight: i64, limb: u64) -> Self;

    /// A quotient by `BASE` that is off by less than 2^10, and the low word. The remainder then
    /// fits a word.
    fn split<const BASE: u64>(self) -> (i64, i64);
}

impl Column for i128 {
    #[inline(always)]
    fn product(weight: i64, limb: u64) -> Self {
        (u128::from(weight as u64) * u128::from(limb)) as i128
    }

    /// The quotient is off by 3 at most.
    #[inline(always)]
    fn split<const BASE: u64>(self) -> (i64, i64) {
        let quotient = match BASE.is_power_of_two() {
            true => (self >> BASE.ilog2()) as i64,
            false => {
                ((i128::from((self >> 34) as i64) * ((1 << 98) / i128::from(BASE))) >> 64) as i64
            }
        };
        (quotient, self as i64)
    }
}

/// The low word, and the whole as a double, for where high halves are slow.
#[derive(Clone, Copy)]
pub struct Rounded(i64, f64);

impl Column for Rounded {
    #[inline(always)]
    fn product(weight: i64, limb: u64) -> Self {
        Self(
            weight.wrapping_mul(limb as i64),
            weight as f64 * limb as i64 as f64,
        )
    }

    /// Each of 17 roundings is at most 2^-53 of `2^55·BASE`, so the quotient is off by less than 70.
    #[inline(always)]
    fn split<const BASE: u64>(self) -> (i64, i64) {
        ((self.1 * (1.0 / BASE as f64)) as i64, self.0)
    }
}

impl Add for Rounded {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0), self.1 + other.1)
    }
}

impl Sub for Rounded {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0), self.1 - other.1)
    }
}
