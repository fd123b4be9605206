//! The sum `Σ_i v_i·r_0·r_1·…·r_(i−1)` of fractions, by binary splitting.
//!
//! Each half is summed over a denominator of its own, so there is no division until the end. Short
//! runs are exact, and balls begin to round only once they outgrow the precision.

use core::ops::Range;

use super::{Ball, BallArithmetic, BallPrices};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::splitting::split;

/// A fraction whose division is put off.
pub struct BallFraction {
    pub numerator: Ball,
    pub denominator: Ball,
}

/// Consecutive terms, without the ratios from before them.
pub struct BallRun {
    /// Their sum, times the denominator.
    total: Ball,
    /// The product of their ratios, times the denominator. `None` if there are no ratios.
    carry: Option<Ball>,
    denominator: Ball,
}

impl BallRun {
    /// One term, with its v and any r.
    pub(crate) fn single(
        value: BallFraction,
        ratio: Option<BallFraction>,
        balls: &mut BallArithmetic,
    ) -> Result<Self> {
        let Some(ratio) = ratio else {
            return Ok(Self {
                total: value.numerator,
                carry: None,
                denominator: value.denominator,
            });
        };
        Ok(Self {
            total: balls.mul(&value.numerator, &ratio.denominator)?,
            carry: Some(balls.mul(&value.denominator, &ratio.numerator)?),
            denominator: balls.mul(&value.denominator, &ratio.denominator)?,
        })
    }

    /// The terms with these indices, of which there must be some.
    pub(crate) fn of(
        indices: Range<u64>,
        single: &dyn Fn(u64, &mut BallArithmetic) -> Result<Self>,
        balls: &mut BallArithmetic,
    ) -> Result<Self> {
        split(indices, balls, &|balls, i| single(i, balls), &Self::join)
    }

    fn join(balls: &mut BallArithmetic, left: Self, right: Self) -> Result<Self> {
        let carry = if left.carry.is_some() || right.carry.is_some() {
            Some(balls.mul(left.carry(), right.carry())?)
        } else {
            None
        };
        let later = balls.mul(&right.total, left.carry())?;
        let earlier = balls.mul(&left.total, &right.denominator)?;
        Ok(Self {
            denominator: balls.mul(&left.denominator, &right.denominator)?,
            total: balls.add(earlier, later)?,
            carry,
        })
    }

    fn carry(&self) -> &Ball {
        self.carry.as_ref().unwrap_or(&self.denominator)
    }

    pub(crate) fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        balls.div(&self.total, &self.denominator)
    }
}

/// The cost of a run of so many terms and of its sum, apart from making the single terms. Each of
/// those has `term_bits` in its denominator.
pub fn cost(count: f64, term_bits: f64, prices: BallPrices) -> Cost {
    const PRODUCTS_PER_JOIN: f64 = 4.0;
    const BALLS_PER_RUN: f64 = 3.0;

    let count = count.min(f64::MAX);
    let mut work = prices.quotient(count * term_bits);
    let mut length = 1.0;
    while length < count {
        let bits = length * term_bits;
        work += count / length / 2.0 * PRODUCTS_PER_JOIN * prices.product(bits, bits);
        length *= 2.0;
    }
    // One run waits at each level, and those below the precision add up to about two.
    let full_levels = log2(count * term_bits / prices.precision);
    Cost {
        work,
        memory: prices.memory(BALLS_PER_RUN * (full_levels + 2.0)),
    }
}
