//! The named methods over a range, within the limits.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::range::{self, Spans};
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::integer::convert::from_big;
use crate::integer::{Int, Integer};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{CLASSICAL_COPIES, GROWTH, JOB_BITS};
use crate::methods::{MethodCosts, Recipe, SumSize, naive};
use crate::numbers::ScaledRow;

pub fn costs<T>(recipe: &Recipe<T>, m: u32, n: &BigUint) -> MethodCosts {
    let size = SumSize {
        m: m.into(),
        terms: float(n).min(m.into()),
        log_n: log2_big(n),
    };
    let MethodCosts { coefficients, sum } = (recipe.cost)(size);
    // A formula counts the numbers that it keeps. They have room to grow, and each product has
    // scratch space.
    let scratch = CLASSICAL_COPIES * (size.bits() + size.terms * log2(size.m));
    let grown = |cost: Cost, scratch| Cost {
        memory: GROWTH * cost.memory + scratch,
        ..cost
    };
    MethodCosts {
        coefficients: grown(coefficients, 0.0),
        sum: grown(sum, scratch),
    }
}

/// Each span's `S_m(high) − S_m(low)` for m ≥ 1. With no `prepared` coefficients, it computes only
/// those that these bounds need.
pub fn sum<T: Integer>(
    recipe: &Recipe<T>,
    prepared: Option<&ScaledRow<T>>,
    spans: &Spans,
    options: &Options,
) -> Result<T> {
    let m = spans.m;
    let ends = || {
        spans
            .iter()
            .flat_map(|span| [(&span.high, true), (&span.low, false)])
            .filter(|(n, _)| !n.is_zero())
    };
    let Some((largest, _)) = ends().max() else {
        options.start(Cost::default())?.finish();
        return Ok(T::zero());
    };
    let preparing = if prepared.is_some() {
        Cost::default()
    } else {
        costs(recipe, m, largest).coefficients
    };
    let cost = ends().fold(preparing, |cost, (n, _)| {
        cost + costs(recipe, m, n).sum.holding(preparing.memory)
    });
    let mut meter = options.start(cost.holding(spans.memory()))?;

    meter.stage(preparing.work);
    let row = match prepared {
        Some(row) => row,
        None => &(recipe.coefficients)(m, u32::try_from(largest).unwrap_or(u32::MAX), &mut meter)?,
    };
    let mut total = Int::from(0);
    for (n, added) in ends() {
        meter.stage(costs(recipe, m, n).sum.work);
        let sum = (recipe.sum)(m, row, &Int::new(from_big(n.clone().into())?), &mut meter)?;
        total = if added { total + sum } else { total - sum };
    }
    let total = if spans.sign == Sign::Minus {
        -total
    } else {
        total
    }
    .into_value()?;
    meter.finish();
    Ok(total)
}

/// Every term of the range as it was given.
pub fn naive<T: Integer>(m: u32, from: &BigInt, to: &BigInt, options: &Options) -> Result<T> {
    let term = naive::term_cost(m, log2_big(from.magnitude().max(to.magnitude())));
    let term = Cost {
        memory: GROWTH * term.memory + JOB_BITS + 3.0 * (from.bits() + to.bits()) as f64,
        ..term
    };
    let mut meter = options.start(if from > to {
        Cost::default()
    } else {
        term.times(range::count(from, to))
    })?;
    let total = naive::sum(
        m,
        &from_big(from.clone())?,
        &from_big(to.clone())?,
        term.work,
        &mut meter,
    )?;
    meter.finish();
    Ok(total)
}
