//! The sum of a rational function with linear denominators as a ball, for any number of terms.
//!
//! Its partial fractions are `c·(±1)^t/(a·t + b)^m`. Alternating signs make two sums with the step
//! 2. A base that is negative at first makes another two, one on each side of zero. Each sum is
//! then [Euler and Maclaurin's](crate::term::real::reciprocal_powers).
//!
//! With no end and m = 1, each such sum leaves out a multiple of `ln T`. The whole converges, so
//! those multiples add up to zero.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::{OpenSummand, values};
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::term::arith::guard::Guard;
use crate::term::normal::{Constant, Power, Product};
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::real::reciprocal_powers::{EulerMaclaurinPlan, ReciprocalPowers};
use crate::term::rewrite::partial_fractions;

#[derive(Default)]
pub struct RationalSum {
    sums: Vec<ReciprocalPowers>,
    /// What each of those is multiplied by.
    coefficients: Vec<Constant>,
    /// The polynomial part, which the sum leaves out.
    pub polynomial: Option<Product>,
    /// About the bits that may cancel between the partial fractions.
    pub cancelling_bits: f64,
}

impl RationalSum {
    /// `None` for any other kind of product.
    pub fn new(summand: &OpenSummand, guard: &mut Guard) -> Result<Option<Self>> {
        let product = &summand.product;
        if !partial_fractions::applies_to(product) || !product.linears.has_denominator() {
            return Ok(None);
        }
        let mut sum = Self::default();
        for fraction in partial_fractions::expand(product, guard)? {
            if fraction.linears.has_denominator() {
                sum.add_fraction(&fraction, summand, guard)?;
            } else {
                sum.polynomial = Some(fraction);
            }
        }

        sum.cancelling_bits = sum.guess_cancelling_bits(summand, guard)?;
        Ok(Some(sum))
    }

    fn add_fraction(
        &mut self,
        fraction: &Product,
        summand: &OpenSummand,
        guard: &mut Guard,
    ) -> Result<()> {
        let Power { base, exponent } = &fraction.linears[0];
        let stride = if fraction.numbers.sign.slope.is_zero() {
            1u8
        } else {
            2
        };
        let step = base.slope.magnitude() * stride;
        for skipped in 0..stride {
            let first = &summand.first + skipped;
            let terms_in_class =
                |count: &BigInt| (count.magnitude() + stride - 1u8 - skipped) / stride;
            let count = summand.count.as_ref().map(terms_in_class);
            let start = base.at(&first, guard.cx)?;
            let coefficient = fraction.constant_at(&first, guard.cx)?;

            // The bases rise, and none is zero. Those below zero are taken from the last one back.
            let mut negatives = BigUint::ZERO;
            if start.is_negative() {
                negatives = guard.cx.div_rem(&(start.magnitude() - 1u8), &step)?.0 + 1u8;
                negatives = count.iter().cloned().fold(negatives, BigUint::min);
            }
            let after_negatives = start + BigInt::from(guard.cx.mul(&step, &negatives)?);
            let last_negative = &after_negatives - BigInt::from(step.clone());
            let sides = vec![
                (last_negative, Some(negatives.clone())),
                (after_negatives, count.map(|count| count - negatives)),
            ];
            for (start, count) in sides {
                if count.as_ref().is_some_and(Zero::is_zero) {
                    continue;
                }
                let mut coefficient = coefficient.clone();
                if start.is_negative() && exponent.bit(0) {
                    coefficient.numbers.negate();
                }
                guard.admit_memory((start.bits() + step.bits()) as f64 + fraction.memory())?;
                self.coefficients.push(coefficient);
                self.sums.push(ReciprocalPowers {
                    start: start.into_parts().1,
                    step: step.clone(),
                    m: exponent.magnitude().clone(),
                    count,
                });
            }
        }
        Ok(())
    }

    pub fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        let prices = balls.prices();
        let sums = EulerMaclaurinPlan::new(&self.sums, prices, &mut balls.cx.meter)?.sums(balls)?;
        let mut total = Ball::default();
        for (sum, coefficient) in sums.iter().zip(&self.coefficients) {
            let coefficient = values::constant(coefficient, balls)?;
            let term = balls.mul(sum, &coefficient)?;
            total = balls.add(total, term)?;
        }
        Ok(total)
    }

    /// The largest partial fraction may be far above the term itself. And a tail may be as many
    /// times its first term as its base is large, though two tails differ by little.
    fn guess_cancelling_bits(&self, summand: &OpenSummand, guard: &mut Guard) -> Result<f64> {
        let log2 =
            |constant: &Constant| constant.lengths().numerator - constant.lengths().denominator;
        let mut first_term = log2(&summand.product.constant_at(&summand.first, guard.cx)?);
        for Power { base, exponent } in summand.product.linears.denominator().iter() {
            first_term -=
                float(exponent) * log2_big(base.at(&summand.first, guard.cx)?.magnitude());
        }
        let each = self
            .sums
            .iter()
            .zip(&self.coefficients)
            .map(|(sum, coefficient)| {
                let log_start = log2_big(&sum.start);
                (log2(coefficient) - float(&sum.m) * log_start - first_term).max(0.0) + log_start
            });
        Ok(each.fold(0.0, f64::max))
    }

    pub fn cost(&self, prices: BallPrices, meter: &mut Meter) -> Result<Cost> {
        /// The bits that one sum and its coefficient take, apart from long numbers.
        const RECORD_BITS: u64 = 16_384;

        let product = prices.product(prices.precision, prices.precision);
        let each = |coefficient| values::constant_price(coefficient, prices) + product;
        let scaling = Cost::work(self.coefficients.iter().map(each).sum());
        let record_bits =
            |sum: &ReciprocalPowers| (RECORD_BITS + sum.start.bits() + sum.step.bits()) as f64;
        let cost = EulerMaclaurinPlan::new(&self.sums, prices, meter)?.cost(prices) + scaling;
        Ok(cost.holding(self.sums.iter().map(record_bits).sum()))
    }
}
