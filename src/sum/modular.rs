//! A sum of powers modulo Q, within the limits.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::{range, tiny};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::naive;
use crate::seam::{self, Context};

/// The sum in `0..q`, by the best route.
#[inline]
pub fn sum(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    match tiny::residue(q, m, from, to, options) {
        Some(residue) => residue.map(BigUint::from),
        None if from > to || m.is_zero() => count_terms(q, from, to, options),
        None => seam::residue_sum(q, m, from, to, options),
    }
}

/// The sum in `0..q`, by [`Method::Naive`](crate::Method::Naive).
pub fn naive(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    if from > to || m.is_zero() {
        return count_terms(q, from, to, options);
    }
    let mut meter = options.start(naive_cost(q, m, from, to))?;
    let sum = naive::sum_modulo(m, from, to, q, &mut meter)?;
    meter.finish();
    Ok(sum)
}

/// The cost of [`naive`].
pub fn naive_cost(q: &BigUint, m: &BigUint, from: &BigInt, to: &BigInt) -> Cost {
    let prices = RingPrices::new(q.bits());
    let reducing = prices.element(from.bits());
    let adding = Cost::work(naive::modular_term_price(m, q) * range::count(from, to));
    (reducing + adding).holding(prices.scratch_bits + to.bits() as f64)
}

/// The number of terms, which is the sum if there are none or the power is 0.
fn count_terms(q: &BigUint, from: &BigInt, to: &BigInt, options: &Options) -> Result<BigUint> {
    let prices = RingPrices::new(q.bits());
    let reducing = prices.element(from.bits().max(to.bits()));
    Context::run(options, reducing.holding(prices.scratch_bits), |cx| {
        let count = (to - from + 1u8).max(BigInt::ZERO);
        cx.residue(&count, q)
    })
}
