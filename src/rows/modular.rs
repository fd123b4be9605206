//! The coefficients of each form modulo Q, as the residues of the exact ones.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::coefficients;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::methods::Form;
use crate::seam::Context;

/// The coefficients, in `0..q`.
pub fn by_exact_row(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<BigInt>> {
    let exact = coefficients::compute(form, m, options)?;
    run_reduction(exact.iter(), q, options, |cx| {
        exact.iter().map(|c| residue(c, q, cx)).collect()
    })
}

/// The residue of a fraction, in `0..q`.
pub(crate) fn residue(x: &Fraction, q: &BigUint, cx: &mut Context) -> Result<BigInt> {
    let numerator = cx.residue(x.numer(), q)?;
    if x.is_integer() {
        return Ok(numerator.into());
    }
    let Some(inverse) = cx.inverse(x.denom().magnitude(), q)? else {
        return Err(Error::NoInverse {
            denominator: x.denom().clone(),
        });
    };
    cx.mul_modulo(&numerator, &inverse, q).map(BigInt::from)
}

/// Prices and runs a job that takes the [`residue`] of each of these fractions.
///
/// It reports no progress, because the job that computed the fractions has already reported itself
/// complete.
pub(crate) fn run_reduction<'f, 'a, T>(
    fractions: impl Iterator<Item = &'f Fraction>,
    q: &BigUint,
    options: &Options<'a>,
    job: impl FnOnce(&mut Context<'a>) -> Result<T>,
) -> Result<T> {
    let prices = RingPrices::new(q.bits());
    let mut cost = Cost::default();
    let mut held = 0.0;
    for fraction in fractions {
        cost = cost + prices.element(fraction.numer().bits()) + Cost::work(prices.inverse);
        // The job holds the fraction, a copy of it in a formula, and its residue.
        let bits = (fraction.numer().bits() + fraction.denom().bits()) as f64;
        held += 2.0 * bits + FORMULA_PART_BITS + q.bits() as f64;
    }
    let cost = cost.holding(held + prices.scratch_bits);
    Context::run(&options.without_progress(), cost, job)
}
