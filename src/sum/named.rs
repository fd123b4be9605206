//! The named methods over a range, within the limits.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::range::{self, Spans};
use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::integer::convert::from_big;
use crate::integer::{Int, Integer};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{CLASSICAL_COPIES, GROWTH};
use crate::methods::{MethodCosts, Recipe, SumSize, naive};
use crate::numbers::ScaledRow;

/// What a named method costs for `S_m(n)`.
///
/// A method's own cost counts only the numbers that it keeps. This adds their room to grow, and the
/// scratch space of a product.
pub fn costs<T>(recipe: &Recipe<T>, m: u32, n: &BigUint) -> MethodCosts {
    let size = SumSize {
        m: m.into(),
        terms: float(n).min(m.into()),
        log_n: log2_big(n),
    };
    let MethodCosts { coefficients, sum } = (recipe.cost)(size);
    let longest_product = size.bits() + size.terms * log2(size.m);
    MethodCosts {
        coefficients: with_room_to_grow(coefficients),
        sum: with_room_to_grow(sum).holding(CLASSICAL_COPIES * longest_product),
    }
}

fn with_room_to_grow(cost: Cost) -> Cost {
    Cost {
        memory: GROWTH * cost.memory,
        ..cost
    }
}

/// The `S_m(n)` of one end of a span, which is added to the total or subtracted from it.
struct SpanEnd<'a> {
    n: &'a BigUint,
    is_added: bool,
}

/// The ends of all the spans, apart from those at 0, whose sum is 0.
fn ends(spans: &Spans) -> impl Iterator<Item = SpanEnd<'_>> {
    let end = |n, is_added| SpanEnd { n, is_added };
    spans
        .iter()
        .flat_map(move |span| [end(&span.high, true), end(&span.low, false)])
        .filter(|end| !end.n.is_zero())
}

/// The cost of the coefficients that these bounds need, unless they are prepared.
fn preparing_cost<T>(recipe: &Recipe<T>, is_prepared: bool, spans: &Spans) -> Cost {
    match ends(spans).map(|end| end.n).max() {
        Some(largest) if !is_prepared => costs(recipe, spans.m, largest).coefficients,
        _ => Cost::default(),
    }
}

/// The cost of [`sum`]. The coefficients are held throughout.
pub fn sum_cost<T>(recipe: &Recipe<T>, is_prepared: bool, spans: &Spans) -> Cost {
    let preparing = preparing_cost(recipe, is_prepared, spans);
    let cost = ends(spans).fold(preparing, |cost, end| {
        cost + costs(recipe, spans.m, end.n).sum.holding(preparing.memory)
    });
    cost.holding(spans.memory())
}

/// The sum of each span's `S_m(high) − S_m(low)`, for m ≥ 1. With no `prepared` coefficients, it
/// computes only those that these bounds need.
pub fn sum<T: Integer>(
    recipe: &Recipe<T>,
    prepared: Option<&ScaledRow<T>>,
    spans: &Spans,
    options: &Options,
) -> Result<T> {
    let m = spans.m;
    let Some(largest) = ends(spans).map(|end| end.n).max() else {
        options.start(Cost::default())?.finish();
        return Ok(T::zero());
    };

    // The whole job is admitted before any of it runs.
    let mut meter = options.start(sum_cost(recipe, prepared.is_some(), spans))?;

    meter.stage(preparing_cost(recipe, prepared.is_some(), spans).work);
    let needed = u32::try_from(largest).unwrap_or(u32::MAX);
    let row = match prepared {
        Some(row) => row,
        None => &(recipe.coefficients)(m, needed, &mut meter)?,
    };

    let mut total = Int::from(0);
    for SpanEnd { n, is_added } in ends(spans) {
        meter.stage(costs(recipe, m, n).sum.work);
        let n = Int::new(from_big(n.clone().into())?);
        let sum = (recipe.sum)(m, row, &n, &mut meter)?;
        total = if is_added { total + sum } else { total - sum };
    }
    if spans.sign == Sign::Minus {
        total = -total;
    }
    let total = total.into_value()?;
    meter.finish();
    Ok(total)
}

/// Adds every term of the range as it was given, with no reflection.
pub fn naive<T: Integer>(m: u32, from: &BigInt, to: &BigInt, options: &Options) -> Result<T> {
    let log_k = log2_big(from.magnitude().max(to.magnitude()));
    let term = term_cost(m, log_k).holding(range::bounds_memory(from.bits() + to.bits()));
    let cost = if from > to {
        Cost::default()
    } else {
        term.times(range::count(from, to))
    };
    let mut meter = options.start(cost)?;
    let from = from_big(from.clone())?;
    let to = from_big(to.clone())?;
    let total = naive::sum(m, &from, &to, term.work, &mut meter)?;
    meter.finish();
    Ok(total)
}

/// The cost of adding one term whose base has about `log_k` bits.
pub fn term_cost(m: u32, log_k: f64) -> Cost {
    with_room_to_grow(naive::term_cost(m, log_k))
}
