//! Proved bounds on the sizes of numbers that have yet to be computed.
//!
//! The Chinese remainder theorem gives wrong digits if it takes too few moduli, so the size that it
//! is given must be proved. A [`Log2Bound`] can be made only from actual integers, and combined
//! only in ways that keep it a bound. No `f64` goes in, so a cost function's guess cannot become
//! one.
//!
//! For example, `S_m(n) ≤ n^(m+1)` is written `Log2Bound::of(n).pow(m + 1)`.
//!
//! # Rounding
//!
//! The logarithms of 0 and 1 are taken as exactly 0. That of any other integer is at least 1, so
//! the error of [`log2`], which is under 10^-11, is also a relative error under 10^-11. Converting
//! the integer to a double, or cutting it to its two top words, adds less than 2^-51.
//! [`LOGARITHM_ERROR`] covers both.
//!
//! Every later step is at most three roundings of exact, non-negative operands, each with a
//! relative error of at most 2^-53. Its result is then scaled by `1 ± 2^-50`, which outweighs those
//! three and the rounding of the scaling itself. An upper bound that overflows is infinite, and
//! still true.

use core::f64::consts::{LOG2_E, TAU};

use num_bigint::BigUint;

use crate::arith::logarithm::{float, log2, log2_big};

/// More than the relative error in the logarithm of an integer.
const LOGARITHM_ERROR: f64 = 2e-11;

/// 2^-50, which is more than the relative error of four roundings.
const ROUNDING_ERROR: f64 = 4.0 * f64::EPSILON;

/// More than the relative error of [`stirling`]. For n ≥ 2 its terms add up to less than eight
/// times its value in magnitude, and each is within [`LOGARITHM_ERROR`].
const STIRLING_ERROR: f64 = 10.0 * LOGARITHM_ERROR;

/// An L ≥ 0 that is proved to have `|x| ≤ 2^L`, for the number x that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Log2Bound(f64);

impl Log2Bound {
    /// Bounds 0, 1 and −1.
    pub const ONE: Self = Self(0.0);

    /// Bounds every number whose magnitude is at most `x`.
    pub fn of(x: &BigUint) -> Self {
        Self(log2_big(x) * (1.0 + LOGARITHM_ERROR))
    }

    /// Bounds every number whose magnitude is at most `x`.
    pub fn of_word(x: u64) -> Self {
        Self(log2(x as f64) * (1.0 + LOGARITHM_ERROR))
    }

    /// Bounds `n!`, by Stirling's formula with Robbins's remainder, which is under `1/(12n)`.
    pub fn factorial(n: u64) -> Self {
        if n < 2 {
            return Self::ONE;
        }
        let remainder = LOG2_E / (12.0 * n as f64);
        Self((stirling(n) + remainder) * (1.0 + STIRLING_ERROR))
    }

    /// Bounds `x/y`. The result is never below [`ONE`](Self::ONE), so it is tightest to divide
    /// last.
    pub fn over(self, divisor: Log2Floor) -> Self {
        Self::rounded_up((self.0 - divisor.0).max(0.0))
    }

    /// The tighter of two bounds on the same number.
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// Bounds `x·y`.
    pub fn times(self, other: Self) -> Self {
        Self::rounded_up(self.0 + other.0)
    }

    /// Bounds `x^exponent`.
    pub fn pow(self, exponent: u64) -> Self {
        self.scaled(exponent as f64)
    }

    /// Bounds `x^exponent`.
    pub fn pow_big(self, exponent: &BigUint) -> Self {
        self.scaled(float(exponent))
    }

    /// Bounds a sum of `count` numbers, each of which is within this bound.
    pub fn sum_of(self, count: u64) -> Self {
        self.times(Self::of_word(count))
    }

    /// Bounds both x and y.
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// The most bits that x can have, which is `⌊L⌋ + 1`. It saturates at `u64::MAX`, which is far
    /// longer than any number that a job is allowed.
    pub fn bits(self) -> u64 {
        (self.0 as u64).saturating_add(1)
    }

    /// L itself, for pricing. It may be infinite.
    pub fn log2(self) -> f64 {
        self.0
    }

    fn scaled(self, exponent: f64) -> Self {
        // The other factor may be infinite, and the product would then not be a number.
        if self.0 == 0.0 || exponent == 0.0 {
            return Self::ONE;
        }
        Self::rounded_up(self.0 * exponent)
    }

    fn rounded_up(logarithm: f64) -> Self {
        Self(logarithm * (1.0 + ROUNDING_ERROR))
    }
}

/// A finite L ≥ 0 that is proved to have `|y| ≥ 2^L`, for a divisor y.
#[derive(Clone, Copy, Debug)]
pub struct Log2Floor(f64);

impl Log2Floor {
    /// For `(2π)^exponent`.
    pub fn power_of_tau(exponent: u64) -> Self {
        Self(exponent as f64 * log2(TAU) * (1.0 - LOGARITHM_ERROR))
    }

    /// For `n!`, which Stirling's formula falls short of.
    pub fn factorial(n: u64) -> Self {
        if n < 2 {
            return Self(0.0);
        }
        Self(stirling(n) * (1.0 - STIRLING_ERROR))
    }
}

/// The logarithm of `(n/e)^n·√(2πn)`.
fn stirling(n: u64) -> f64 {
    let n = n as f64;
    n * (log2(n) - LOG2_E) + log2(TAU * n) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bound must hold, and be no more than a bit too long.
    fn assert_tight(bound: Log2Bound, x: &BigUint) {
        assert!((x.bits()..=x.bits() + 1).contains(&bound.bits()), "{x}");
    }

    #[test]
    fn bounds_hold_on_both_sides_of_a_power_of_two() {
        for shift in 1..200u32 {
            let power = BigUint::ONE << shift;
            for x in [&power - 1u8, &power + 1u8, power] {
                let bound = Log2Bound::of(&x);
                assert_tight(bound, &x);
                assert_tight(bound.pow(37), &x.pow(37));
                assert_tight(bound.times(bound).sum_of(8), &(&x * &x * 8u8));
            }
        }
    }

    #[test]
    fn factorials_lie_between_their_bounds() {
        let mut factorial = BigUint::ONE;
        for n in 1..500 {
            factorial *= n;
            let exact = log2_big(&factorial);
            assert!(Log2Floor::factorial(n).0 <= exact, "{n}");
            assert!(Log2Bound::factorial(n).0 >= exact, "{n}");
            assert_tight(Log2Bound::factorial(n), &factorial);
        }
    }

    #[test]
    fn huge_exponents_give_true_bounds() {
        let huge = BigUint::ONE << 2000u32;
        assert_eq!(Log2Bound::of_word(1).pow_big(&huge), Log2Bound::ONE);
        let infinite = Log2Bound::of_word(2).pow_big(&huge);
        assert_eq!(infinite.bits(), u64::MAX);
        assert_eq!(infinite.pow(0), Log2Bound::ONE);
    }
}
