//! `Method::Auto` in the core. An exact sum takes the
//! [central factorial formula](crate::methods::central_factorial), and a sum modulo Q the
//! [scaled polynomial](crate::sum::scaled). Either is added term by term where that is cheaper.

use num_bigint::{BigInt, BigUint};

use super::{Context, admit};
use crate::arith::logarithm::log2_big;
use crate::error::Result;
use crate::job::choice::{Offer, TERM_BY_TERM};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::{Recipe, central_factorial, naive};
use crate::numbers::ScaledRow;
use crate::sum::range::{Span, Spans};
use crate::sum::scaled::{self, ScaledSum};
use crate::sum::{modular, named};

/// The coefficients of the formula.
pub type Prepared = ScaledRow<BigInt>;

const FORMULA: Recipe<BigInt> = Recipe {
    coefficients: central_factorial::coefficients,
    sum: central_factorial::sum,
    cost: central_factorial::cost,
};

/// The sum over the spans for m ≥ 1, which may use `prepared` coefficients for their power.
pub fn exact_sum(spans: &Spans, prepared: Option<&Prepared>, options: &Options) -> Result<BigInt> {
    let term_cost = |span: &Span| named::term_cost(spans.m, log2_big(&span.high));
    let adding = spans.iter().fold(Cost::default(), |cost, span| {
        cost + term_cost(span).times(span.count())
    });
    let terms = Offer::new(TERM_BY_TERM, (), adding.holding(spans.memory()));
    let cost = named::sum_cost(&FORMULA, prepared.is_some(), spans);
    if Offer::new("formula", (), cost).beats(&terms, options) {
        admit(cost, options)?;
        return named::sum(&FORMULA, prepared, spans, options);
    }

    Context::run(options, terms.cost, |cx| {
        let mut total = BigInt::ZERO;
        for span in spans.iter() {
            let first = BigInt::from(&span.low + 1u8);
            let last = BigInt::from(span.high.clone());
            total += naive::sum(spans.m, &first, &last, term_cost(span).work, &mut cx.meter)?;
        }
        Ok(BigInt::from_biguint(spans.sign, total.into_parts().1))
    })
}

/// The coefficients for many exact sums, for m ≥ 1.
pub fn prepare(m: u32, options: &Options) -> Result<Option<Prepared>> {
    let cost = named::costs(&FORMULA, m, &m.into()).coefficients;
    if !options.is_worth_preparing(cost) {
        return Ok(None);
    }
    let row = Context::run(options, cost, |cx| {
        central_factorial::coefficients(m, u32::MAX, &mut cx.meter)
    });
    row.map(Some)
}

/// The sum in `0..q`, for m ≥ 1 and `from ≤ to`.
pub fn residue_sum(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    let terms = Offer::new(TERM_BY_TERM, (), modular::naive_cost(q, m, from, to));
    if let Ok(m) = u32::try_from(m) {
        // D is the whole denominator, which is seldom longer than m bits.
        let modulus_bits = q.bits() + u64::from(m);
        let values = scaled::sum_cost(m, modulus_bits, from.bits().max(to.bits()));
        let row = scaled::cost(m, q);
        let polynomial = Offer::new("polynomial", (), row + values.holding(row.memory));
        if polynomial.beats(&terms, options) {
            return Context::run(options, polynomial.cost, |cx| {
                ScaledSum::new(m, q, cx)?.sum(from, to, cx)
            });
        }
    }
    admit(terms.cost, options)?;
    modular::naive(q, m, from, to, options)
}

/// The polynomial for many sums modulo q.
pub fn prepare_modulo(m: u32, q: &BigUint, options: &Options) -> Result<Option<ScaledSum>> {
    let cost = scaled::cost(m, q);
    if !options.is_worth_preparing(cost) {
        return Ok(None);
    }
    let polynomial = Context::run(options, cost, |cx| {
        ScaledSum::new(m, q, cx)?.with_least_scale(q, cx)
    });
    polynomial.map(Some)
}
