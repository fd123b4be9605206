//! Coefficients modulo Q.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::coefficients;
use super::convolution::ResidueRows;
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Big, RingPrices};
use crate::arith::series;
use crate::arith::word::logarithm::log2;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{FORMULA_PART_BITS, JOB_BITS};
use crate::methods::Form;

/// The coefficients, in `0..q`.
pub fn row(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<BigInt>> {
    let cost = cost(form, m, q);
    if is_rough(m, q, cost, options)? {
        return Context::run(options, cost, |cx| by_series(form, m, q, cx));
    }
    let exact = coefficients::compute(form, m, options)?;
    reducing(exact.iter(), q, options, |cx| {
        exact.iter().map(|c| residue(c, q, cx)).collect()
    })
}

/// Whether a job by series is needed and admitted: every prime of q is above m + 1.
pub(crate) fn is_rough(m: u32, q: &BigUint, cost: Cost, options: &Options) -> Result<bool> {
    if m == 0 || *q <= (u64::from(m) + 1).into() {
        return Ok(false);
    }
    options.admit(cost)?;
    let cx = &mut Context::planning(options);
    let (ring, price) = (Big::new(q, cx)?, RingPrices::new(q.bits()).scaling);
    let mut factorial = ring.small(1);
    // A composite q has a prime up to its root.
    for j in 2..=u64::try_from(q)
        .map_or(u64::MAX, u64::isqrt)
        .min(u64::from(m) + 1)
    {
        factorial = ring.mul(&factorial, &ring.small(j));
        cx.meter.spend(price)?;
    }
    ring.finish()?;
    Ok(cx.gcd(&factorial, q)? == BigUint::ONE)
}

pub(crate) fn by_series(form: Form, m: u32, q: &BigUint, cx: &mut Context) -> Result<Vec<BigInt>> {
    let (ring, m) = (Big::new(q, cx)?, m as usize);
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
    drop(rows);
    if form == Form::Eulerian {
        coefficients::mirror(&mut row, m);
    }
    ring.finish()
        .map(|()| row.into_iter().map(BigInt::from).collect())
}

pub(crate) fn cost(form: Form, m: u32, q: &BigUint) -> Cost {
    let (n, prices) = (f64::from(m) + 2.0, RingPrices::new(q.bits()));
    // The length of the longest product, how many such products all of them come to, and the rows
    // that are held.
    let (length, products, rows) = match form {
        Form::Stirling | Form::StirlingRising => (n, 1.0, 4.0),
        Form::Eulerian => (n / 2.0, 1.0, 3.5),
        Form::CentralFactorial => (n / 2.0, 3.0 + 1.5 * log2(n), 5.0),
        Form::Faulhaber | Form::Triangular => (n / 2.0, 3.5, 5.0),
        Form::Expanded | Form::Factored | Form::Bernoulli => (n / 2.0, 3.0, 5.0),
    };
    let passes = Cost::work(n * (8.0 * (prices.product + prices.pass) + 20.0) + prices.inverse);
    let held = rows * series::memory(n, q.bits()) + prices.scratch_bits + JOB_BITS;
    (series::cost(length, q.bits(), Backend::fastest()).times(products) + passes).holding(held)
}

/// Runs a job that reduces these fractions, after any other that the options have watched.
pub(crate) fn reducing<'f, T>(
    fractions: impl Iterator<Item = &'f Fraction>,
    q: &BigUint,
    options: &Options,
    job: impl FnOnce(&mut Context) -> Result<T>,
) -> Result<T> {
    let prices = RingPrices::new(q.bits());
    let (cost, held) = fractions.fold((Cost::default(), 0.0), |(cost, held), c| {
        let own = 2.0 * (c.numer().bits() + c.denom().bits()) as f64
            + FORMULA_PART_BITS
            + q.bits() as f64;
        (
            cost + prices.element(c.numer().bits()) + Cost::work(prices.inverse),
            held + own,
        )
    });
    Context::run(
        &options.without_progress(),
        cost.holding(held + prices.scratch_bits),
        job,
    )
}

pub(crate) fn residue(x: &Fraction, q: &BigUint, cx: &mut Context) -> Result<BigInt> {
    let above = cx.residue(x.numer(), q)?;
    if x.is_integer() {
        return Ok(above.into());
    }
    let inverse = cx
        .inverse(x.denom().magnitude(), q)?
        .ok_or_else(|| Error::NoInverse {
            denominator: x.denom().clone(),
        })?;
    cx.mul_modulo(&above, &inverse, q).map(BigInt::from)
}
