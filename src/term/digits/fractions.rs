//! The sum of a rational function with linear denominators, one partial fraction at a time.
//!
//! An [expansion](super::asymptotic) of the whole holds only well past all its poles. But each
//! fraction `c·(±1)^t/(a·t + b)^m` is a single power of the distance x from its own pole, however far
//! that is from the others.
//!
//! With no end and m = 1, a fraction's sum diverges, and its `E(z) = (c/a)·ln z` is left out all the
//! same. The whole converges, so the `c/a` add up to 0. Two fractions' z differ by a constant, so
//! what is left out tends to 0.

use alloc::{rc::Rc, vec::Vec};

use super::asymptotic::AsymptoticSum;
use super::series::SeriesSum;
use super::{Approximation, OpenSummand, Terms};
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Power, Product};
use crate::term::rewrite::partial_fractions;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

#[derive(Default)]
pub struct PartialFractions {
    /// The fractions, and any polynomial part.
    pub parts: Vec<Approximation>,
    /// About the bits that may cancel between the parts, or within one.
    pub cancelling_bits: f64,
}

impl PartialFractions {
    /// `None` for any other kind of product.
    pub fn new(summand: &OpenSummand, index: &Linear, guard: &mut Guard) -> Result<Option<Self>> {
        /// The bits that the plan of one part holds.
        const PART_BITS: f64 = 65_536.0;

        let product = &summand.product;
        if !partial_fractions::applies_to(product) || !product.linears.has_denominator() {
            return Ok(None);
        }
        let whole = log_first_term(product, summand, guard)?;
        let mut sum = Self::default();
        for fraction in partial_fractions::expand(product, guard)? {
            guard.admit_memory(PART_BITS + fraction.memory())?;

            // A fraction may be far above the term itself. And its sum may be as many times its
            // first term as its base is large, though two such sums differ by little.
            let excess = log_first_term(&fraction, summand, guard)? - whole;
            let mut lost = excess.max(0.0);
            for power in fraction.linears.denominator().iter() {
                lost += power.base.at(&summand.span.first, guard.cx)?.bits() as f64;
            }

            let terms = Rc::new(Terms::new(&summand.of(fraction), index, guard)?);
            let part = match AsymptoticSum::new(terms.clone(), guard.cx)? {
                Some(part) => Approximation::Asymptotic(part.into_partial_fraction().into()),
                None if terms.span.last.is_some() => {
                    Approximation::Series(SeriesSum::whole(terms).into())
                }
                None => return Ok(None),
            };
            sum.cancelling_bits = sum
                .cancelling_bits
                .max(lost)
                .max(part.cancelling_bits() as f64);
            sum.parts.push(part);
        }
        Ok(Some(sum))
    }
}

/// About the logarithm of the product at the summand's first t. Its numerator may vanish there, so
/// a bound stands in for that.
fn log_first_term(product: &Product, summand: &OpenSummand, guard: &mut Guard) -> Result<f64> {
    let lengths = product
        .constant_at(&summand.span.first, guard.cx)?
        .lengths();
    let numerator = product.numerator_tree(guard)?;
    let numerator = numerator.log2_bound(&summand.span.first, guard.cx)?;
    let mut bits = lengths.numerator - lengths.denominator + numerator.log2();
    for Power { base, exponent } in product.linears.denominator().iter() {
        bits -= float(exponent) * log2_big(base.at(&summand.span.first, guard.cx)?.magnitude());
    }
    Ok(bits)
}
