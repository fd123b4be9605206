//! `Method::Auto`: the cheapest way over each span.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::range::{Span, Spans};
use crate::arith::context::Context;
use crate::arith::estimate::log2_big;
use crate::arith::lanes::Backend;
use crate::engine::direct;
use crate::engine::machine::checked_power_sum;
use crate::engine::route::Route;
use crate::error::Result;
use crate::meter::Cost;
use crate::options::Options;

enum Plan {
    Terms,
    /// `S_m(high) − S_m(low)`, each by its own route.
    Difference {
        high: Route,
        low: Route,
    },
}

fn plan(m: u32, span: &Span, backend: Backend) -> (Plan, Cost) {
    let (high, high_cost) = Route::cheapest(m, &span.high, backend);
    if span.low.is_zero() {
        return (Plan::Difference { high, low: Route::Direct }, high_cost);
    }
    let (low, low_cost) = Route::cheapest(m, &span.low, backend);
    let terms = direct::cost(m, span.count(), log2_big(&span.high), backend);
    let difference = high_cost + low_cost;
    if terms.work <= difference.work { (Plan::Terms, terms) } else { (Plan::Difference { high, low }, difference) }
}

/// A span's sum where it needs no plan: a count of terms, or a sum in 128 bits.
fn at_once(m: u32, span: &Span) -> Option<BigUint> {
    if m == 0 {
        return Some(&span.high - &span.low);
    }
    let sum = |n: &BigUint| {
        checked_power_sum(m, u128::try_from(n).ok().filter(|_| (n.bits().max(1) - 1) * u64::from(m) < 128)?)
    };
    Some((sum(&span.high)? - sum(&span.low)?).into())
}

pub fn prepare<T>(_m: u32, _options: &Options) -> Result<super::Ready<T>> {
    Ok(super::Ready::Nothing)
}

pub fn sum(spans: &Spans, options: &Options) -> Result<BigInt> {
    let (m, backend) = (spans.m, Backend::fastest());
    if let Some(total) = spans.iter().map(|span| at_once(m, span)).sum::<Option<BigUint>>() {
        options.start(Cost::default())?.finish();
        return Ok(BigInt::from_biguint(spans.sign, total));
    }
    let plans: Vec<_> = spans.iter().map(|span| (span, plan(m, span, backend))).collect();
    let cost = plans.iter().fold(Cost::default(), |total, (_, (_, cost))| total + *cost);
    let mut cx = Context::new(backend, options.threads, options.start(cost)?);
    let mut total = BigUint::ZERO;
    for (span, (plan, cost)) in plans {
        cx.meter.stage(cost.work);
        total += match plan {
            Plan::Terms => direct::sum(m, &span.low, &span.high, &mut cx)?,
            Plan::Difference { high, low } => high.sum(m, &span.high, &mut cx)? - low.sum(m, &span.low, &mut cx)?,
        };
    }
    cx.meter.finish();
    Ok(BigInt::from_biguint(spans.sign, total))
}
