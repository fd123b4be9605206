//! The sum of any products modulo Q, term by term.
//!
//! A denominator that shares a prime with Q has no inverse, though it may cancel, as in `C(2k,k)`
//! modulo 1000. So each term is kept as a fraction of units, times a power of each such
//! [prime](shared_factors). A step then multiplies by a few short numbers, and costs the same for
//! every k. A batch of terms needs only one inverse.
//!
//! Where a power is negative, the terms are multiplied by a common denominator D, and the work is
//! done modulo Q·D. Neither the primes nor D need be known beforehand. So work is done over again
//! in two places:
//!
//! 1. [`ModularTerms::sum`] makes attempts. One that discovers a new prime, or a lower power than D
//!    allows for, stops there, and the next starts from the first term with that knowledge.
//! 2. Within an attempt, [`twice_if_need_be`](split::twice_if_need_be) takes a batch without testing
//!    its divisors, and then tests their product. Only if that is no unit does it take the batch
//!    again and test each divisor, to find the one that is to blame.

mod attempt;
mod cost;
mod counters;
mod evaluator;
mod expression;
pub mod running;
mod shared_factors;
mod split;

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use self::attempt::Attempt;
use self::shared_factors::SharedFactors;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::Product;
use crate::term::rewrite::Summand;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::in_scalar_ring;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// So many terms share one inverse.
pub const BATCH: u64 = 1024;

/// A whole number with the residue of a [sum](ModularTerms::sum), where there must be one.
pub fn whole_residue(sum: &Fraction, cx: &mut Context) -> Result<BigUint> {
    Ok(cx.divide_exactly(sum.numer(), sum.denom())?.into_parts().1)
}

/// The sum of some products over one interval, where they go through it side by side.
#[derive(Clone)]
pub struct ModularTerms {
    pub products: Vec<Product>,
    pub interval: Interval,
    /// As for a [`Summand`].
    pub differences: Option<PolynomialTree>,
    /// k, as a function of t.
    pub index: Linear,
    /// Whether it is an error for the products' sum at some t to have no residue.
    pub checks_residues: bool,
}

impl ModularTerms {
    pub fn of(summand: Summand, index: &Linear) -> Self {
        Self {
            products: [summand.product].into(),
            interval: summand.interval,
            differences: summand.differences,
            index: index.clone(),
            checks_residues: false,
        }
    }

    /// The terms as a user wrote them, each of which must have a residue.
    pub fn checked(products: Vec<Product>, interval: Interval, index: &Linear) -> Self {
        Self {
            products,
            interval,
            differences: None,
            index: index.clone(),
            checks_residues: true,
        }
    }

    /// The sum, up to a multiple of q. Each prime of its denominator divides q.
    pub fn sum(&self, q: &BigUint, guard: &mut Guard) -> Result<Fraction> {
        let mut shared = SharedFactors::new(q, self.divides(), guard)?;
        loop {
            let denominator = shared.common_denominator(guard)?;
            let modulus = guard.cx.mul(q, &denominator)?;
            let attempt = Attempt {
                terms: self,
                q,
                shared: &shared,
                term_prices: self.prices(&modulus, &shared, guard)?,
            };
            match in_scalar_ring(&modulus, attempt, guard)? {
                Ok(total) => return Ok(Fraction::new_raw(total.into(), denominator.into())),
                Err(discovery) => shared.allow_for(discovery, guard)?,
            }
        }
    }

    /// Whether some term might have no value or no residue.
    pub fn may_lack_residues(&self) -> bool {
        self.divides()
            || self
                .products
                .iter()
                .any(|product| !product.trees.is_empty())
    }

    /// Whether any step may divide.
    fn divides(&self) -> bool {
        self.products.iter().any(|product| {
            let falls = |slope: &BigInt| *slope < BigInt::ZERO;
            let numbers_divide = product
                .numbers
                .powers
                .iter()
                .any(|power| falls(&power.exponent.slope) || falls(&power.exponent.offset));
            numbers_divide
                || product.has_polynomial_denominator()
                || product.factorials.has_denominator()
                || product
                    .factorials
                    .iter()
                    .any(|power| falls(&power.base.slope))
        })
    }

    /// Whether the product's factorials are a multiple of the modulus at every t. Since m divides
    /// m!, that holds if one of them is large enough and none divides.
    fn factorials_vanish(
        &self,
        product: &Product,
        modulus: &BigUint,
        guard: &mut Guard,
    ) -> Result<bool> {
        if product.factorials.has_denominator() {
            return Ok(false);
        }
        for power in product.factorials.iter() {
            let [least, _] = power.base.extremes(&self.interval, guard.cx)?;
            if least.magnitude() >= modulus {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
