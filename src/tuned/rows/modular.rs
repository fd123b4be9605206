//! The coefficients of each form modulo Q.
//!
//! Where every prime of Q is above m + 1, the factorials up to (m + 1)! have inverses, and a row is
//! a few [products of series](super). Otherwise the exact row is computed and reduced.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::residues::{FAULHABER_PRODUCTS, ResidueRows};
use super::route::mirror;
use crate::arith::logarithm::log2;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::{Fraction, residue};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{FORMULA_PART_BITS, JOB_BITS};
use crate::methods::Form;
use crate::rows::coefficients;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big};
use crate::tuned::arith::series;

/// The coefficients, in `0..q`.
pub fn residue_row(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<BigInt>> {
    let cost = series_cost(form, m, q);
    if series_apply(m, q, cost, options)? {
        return Context::run(options, cost, |cx| by_series(form, m, q, cx));
    }
    let exact = coefficients::compute(form, m, options)?;
    run_reduction(exact.iter(), q, options, |cx| {
        exact.iter().map(|c| residue(c, q, cx)).collect()
    })
}

/// Whether [`by_series`] applies: m ≥ 1, and every prime of q is above m + 1.
///
/// Finding out takes up to m products, so a job whose `cost` is over the limits is refused first.
pub(crate) fn series_apply(m: u32, q: &BigUint, cost: Cost, options: &Options) -> Result<bool> {
    let degree = u64::from(m) + 1;
    if m == 0 || *q <= degree.into() {
        return Ok(false);
    }
    options.admit(cost)?;

    // Only a composite q can still fail, and its least prime is at most its square root.
    let root = u64::try_from(q).map_or(u64::MAX, u64::isqrt);
    let cx = &mut Context::planning(options);
    let ring = Big::new(q, cx)?;
    let price = RingPrices::new(q.bits()).scaling;
    let mut factorial = ring.small(1);
    for j in 2..=degree.min(root) {
        factorial = ring.mul(&factorial, &ring.small(j));
        cx.meter.spend(price)?;
    }
    ring.finish()?;
    Ok(cx.gcd(&factorial, q)? == BigUint::ONE)
}

/// The coefficients in `0..q`, where [`series_apply`].
pub(crate) fn by_series(form: Form, m: u32, q: &BigUint, cx: &mut Context) -> Result<Vec<BigInt>> {
    let m = m as usize;
    let ring = Big::new(q, cx)?;
    let rows = ResidueRows::new(&ring, RingPrices::new(q.bits()), m, cx)?;
    let mut row = match form {
        Form::Expanded => rows.expanded(cx),
        Form::Factored => rows.last_factor(cx),
        Form::Faulhaber => rows.faulhaber(1, cx),
        Form::Triangular => rows.faulhaber(2, cx),
        Form::Bernoulli => rows.bernoulli(cx),
        Form::Stirling | Form::StirlingRising => rows.stirling(m + 1, cx),
        Form::Eulerian => rows.eulerian(cx),
        Form::CentralFactorial => rows.central_factorial(cx),
    }?;
    // The factorials are freed before the row grows.
    drop(rows);
    if form == Form::Eulerian {
        mirror(&mut row, m);
    }
    ring.finish()?;
    Ok(row.into_iter().map(BigInt::from).collect())
}

/// A quotient of series, in products of the same length.
const QUOTIENT_PRODUCTS: f64 = 3.0;

/// Each level of the central factorial numbers' halving, in products of the whole length.
const HALVING_LEVEL_PRODUCTS: f64 = 1.5;

/// Passes over a row outside the products of series, each with a product and a sum for each entry.
const ROW_PASSES: f64 = 8.0;

/// Operations to turn each entry into an integer of the result.
const CONVERSION: f64 = 20.0;

/// The cost of [`by_series`].
pub(crate) fn series_cost(form: Form, m: u32, q: &BigUint) -> Cost {
    let entries = f64::from(m) + 2.0;
    let prices = RingPrices::new(q.bits());

    // Every row but Stirling's is symmetric, or has only about m/2 entries that are not zero.
    let length = match form {
        Form::Stirling | Form::StirlingRising => entries,
        _ => entries / 2.0,
    };
    let product_count = match form {
        Form::Stirling | Form::StirlingRising | Form::Eulerian => 1.0,
        Form::Expanded | Form::Factored | Form::Bernoulli => QUOTIENT_PRODUCTS,
        Form::Faulhaber | Form::Triangular => FAULHABER_PRODUCTS,
        Form::CentralFactorial => QUOTIENT_PRODUCTS + HALVING_LEVEL_PRODUCTS * log2(entries),
    };
    // Two of these rows are the factorials and their inverses.
    let rows_held = match form {
        Form::Eulerian => 3.5,
        Form::Stirling | Form::StirlingRising => 4.0,
        _ => 5.0,
    };

    let products = series::cost(length, q.bits()).times(product_count);
    let each_entry = ROW_PASSES * (prices.product + prices.pass) + CONVERSION;
    let passes = Cost::work(entries * each_entry + prices.inverse);
    let held = rows_held * series::memory(entries, q.bits()) + prices.scratch_bits + JOB_BITS;
    (products + passes).holding(held)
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
