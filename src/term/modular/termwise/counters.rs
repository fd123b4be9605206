//! The exact integers that a product multiplies and divides by, from one term to the next.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::Signed;

use super::ModularTerms;
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::exact::antidifference;
use crate::term::normal::Product;
use crate::tuned::arith::word::step_count;

/// The integers that a product's steps and divisors need.
#[derive(Clone, Default)]
pub struct Counters {
    /// The factors of the next step.
    pub factorials: Vec<Counter>,
    /// Each is one factor, with a negative exponent.
    pub divisors: Vec<Counter>,
}

/// So many consecutive factors to a power, of which the lowest is a polynomial in t.
#[derive(Clone)]
pub struct Counter {
    /// The polynomial's value, and then its differences.
    pub differences: Vec<BigInt>,
    pub count: u64,
    pub exponent: BigInt,
}

impl Counter {
    /// Factors that do not depend on t.
    pub fn fixed(lowest: impl Into<BigInt>, count: u64, exponent: BigInt) -> Self {
        Self {
            differences: [lowest.into()].into(),
            count,
            exponent,
        }
    }
}

impl Counters {
    pub fn new(
        product: &Product,
        terms: &ModularTerms,
        has_factorials: bool,
        guard: &mut Guard,
    ) -> Result<Self> {
        let interval = &terms.interval;
        let mut counters = Self::default();
        for power in product
            .varying_factorials()
            .filter(|_| has_factorials && !interval.is_point())
        {
            let slope = &power.base.slope;
            let x = power.base.at(&interval.first, guard.cx)?;
            counters.factorials.push(Counter {
                differences: [x + slope.min(&BigInt::ZERO) + 1u8, slope.clone()].into(),
                count: step_count(slope.magnitude())?,
                exponent: &power.exponent * slope.signum(),
            });
        }
        for (f, exponent) in product.divisor_trees(guard)? {
            let from_first = f.of(&interval.upwards(), guard.cx)?;
            counters.divisors.push(Counter {
                differences: antidifference::differences(&from_first, f.nodes(), guard.cx)?,
                count: 1,
                exponent: -BigInt::from(exponent),
            });
        }
        Ok(counters)
    }

    pub fn advance(&mut self) {
        for counter in self.factorials.iter_mut().chain(&mut self.divisors) {
            for i in 1..counter.differences.len() {
                let (lower, higher) = counter.differences.split_at_mut(i);
                lower[i - 1] += &higher[0];
            }
        }
    }
}
