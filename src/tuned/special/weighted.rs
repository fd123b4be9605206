//! A number modulo Q in one pass over the running totals `y_j = 1^n + … + j^n`.
//!
//! Summing the [alternating sum](super::alternating) by parts gives
//!
//! ```text
//! Σ_(j=0..K) (−1)^(K−j)·C(top+1, K−j)·y_j
//! ```
//!
//! whose last weight is 1, and whose weights have the ratio `(j − K − 1)/(top + 1 − K + j)`. A
//! Bernoulli number is [such a sum](super::bernoulli) too. The pass divides only at its end, by
//! numbers whose primes are at most K for the one, and at most n + 1 for the other.

use alloc::vec;

use num_bigint::{BigInt, BigUint};

use super::alternating::AlternatingSum;
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{JOB_BITS, NUMBER_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big, ResidueFractions};
use crate::tuned::arith::word::step_count;
use crate::tuned::engine::modular::sequence_sums::{RunningTotals, powers_after};
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;
use crate::tuned::engine::sequence::{self, Interpolation, WeightFactor, Weights};

/// The name of this route's offers.
pub const NAME: &str = "weighted totals";

/// More steps than this are priced as so many, which keeps the price a number.
const MOST_STEPS: f64 = 1e290;

/// A number that this route can find.
#[derive(Clone, Copy)]
pub enum WeightedTotals<'a> {
    Alternating(&'a AlternatingSum<'a>),
    /// `B_n`, for an even n ≥ 2.
    Bernoulli(&'a BigUint),
}

impl WeightedTotals<'_> {
    /// The number in `0..q`. What the pass divides by must be a unit.
    pub fn modulo(self, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let steps = step_count(&self.steps())?;
        let ring = &Big::new(q, cx)?;
        let totals = RunningTotals {
            f: &self.powers(),
            ratio: &BigUint::ONE,
            n: steps,
        };
        let j_plus = |offset| WeightFactor::Plain { slope: 1, offset };
        let falling = j_plus(-(steps as i64) - 1);

        let (numerator, denominator) = match self {
            Self::Alternating(sum) => {
                let x = ring.element(&(sum.top() + 1u8 - steps).into(), cx)?;
                let rising = WeightFactor::AtPoint {
                    slope: 1,
                    offset: 0,
                };
                let weights = Weights {
                    a: &[falling],
                    b: &[rising],
                    x,
                };
                let sums = totals.weighted(&[weights], q, cx)?.remove(0);
                // The last weight is the product of the a's, which is (−1)^K·K!. Where top = K,
                // the weights add up to K!, which is the divisor of a Stirling number.
                if sum.is_stirling {
                    (sums.weighted, ring.mul(&sums.a, &sums.weight))
                } else {
                    (sums.weighted, sums.a)
                }
            }
            Self::Bernoulli(_) => {
                // Step i is for j = i + 1, and its total lacks the term 1^n.
                let h = steps + 1;
                let weights = Weights {
                    a: &[falling, j_plus(0)],
                    b: &[j_plus(h as i64 + 2), j_plus(2)],
                    x: BigUint::ZERO,
                };
                let sums = totals.weighted(&[weights], q, cx)?.remove(0);
                // The first weight is the product of the b's, and should be h/(2h + 4).
                let total = ring.add(&sums.weighted, &sums.weight);
                (
                    ring.mul(&total, &ring.small(h)),
                    ring.mul(&sums.b, &ring.small(2 * h + 4)),
                )
            }
        };
        let fraction = ResidueFractions {
            numerators: vec![numerator],
            denominator,
        };
        Ok(ring.quotients(fraction, cx)?.remove(0))
    }

    /// The powers that are totalled. Bernoulli's weights begin at `y_1`, so its powers begin at 2.
    fn powers(self) -> PolynomialTree {
        match self {
            Self::Alternating(sum) => powers_after(sum.n, &BigInt::ZERO),
            Self::Bernoulli(n) => powers_after(n, &BigInt::ONE),
        }
    }

    fn steps(self) -> BigUint {
        match self {
            Self::Alternating(sum) => sum.terms.clone(),
            Self::Bernoulli(n) => n / 2u8 - 1u8,
        }
    }

    /// The cost of [`modulo`](Self::modulo). Its weights are no dearer than Lagrange's.
    pub fn cost(self, q: &BigUint) -> Cost {
        let prices = RingPrices::side_by_side(q);
        let steps = float(&self.steps()).min(MOST_STEPS);
        let powers = self.powers();
        let pass =
            sequence::interpolation_cost(Interpolation::Polynomial, &powers, steps, 1.0, prices);
        let held = powers.memory() + prices.scratch_bits + NUMBER_BITS + JOB_BITS;
        (pass + Cost::work(prices.inverse)).holding(held)
    }
}
