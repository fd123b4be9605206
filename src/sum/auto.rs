//! `Method::Auto`: the cheapest way over each span.

use alloc::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::range::{Span, Spans};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::word::logarithm::log2_big;
use crate::engine::power::direct;
use crate::engine::power::machine::checked_power_sum;
use crate::engine::power::polynomial::{self, Polynomial};
use crate::engine::power::route::{Route, Router};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;
use crate::target::SMALL;

/// A polynomial is computed in advance only if that takes no more operations than this.
const WORTH_PREPARING: f64 = 1.5e9;

enum Plan {
    Terms,
    /// `S_m(high)`, for a span that starts at 1.
    Whole(Route),
    /// `S_m(high) − S_m(low)`, each by its own route.
    Difference {
        high: Route,
        low: Route,
    },
}

/// `held` bits are kept meanwhile.
fn plan(span: &Span, router: &mut Router, held: f64, options: &Options) -> (Plan, Cost) {
    if span.low.is_zero() {
        let (route, cost) = router.choose(&span.high, held, options);
        return (Plan::Whole(route), cost);
    }
    let mut after = *router;
    let (high, high_cost) = after.choose(&span.high, held, options);
    // The first sum may leave its polynomial and the transform's tables behind.
    let (low, low_cost) = after.choose(&span.low, held + high_cost.memory, options);
    let (terms, cost) = (
        direct::cost(router.m, span.count(), log2_big(&span.high), router.backend).holding(held),
        high_cost + low_cost,
    );
    if options.rank(terms) <= options.rank(cost) {
        return (Plan::Terms, terms);
    }
    *router = after;
    (Plan::Difference { high, low }, cost)
}

/// A span's sum where it needs no plan: a count of terms, or a sum in 128 bits.
fn at_once(m: u32, span: &Span) -> Option<BigUint> {
    if m == 0 {
        return Some(&span.high - &span.low);
    }
    let (low, high) = (
        u128::try_from(&span.low).ok()?,
        u128::try_from(&span.high).ok()?,
    );
    if SMALL || u64::from(high.ilog2()) * u64::from(m) >= 128 {
        return None;
    }
    Some((checked_power_sum(m, high)? - checked_power_sum(m, low)?).into())
}

/// The polynomial for many sums to share, if it is cheap and within the limits.
pub fn prepare(m: u32, options: &Options) -> Result<Option<Polynomial>> {
    let backend = Backend::fastest();
    let cost = polynomial::coefficient_cost(m, backend).holding(JOB_BITS);
    if m == 0
        || !polynomial::serves(m)
        || cost.work > WORTH_PREPARING
        || options.admit(cost).is_err()
    {
        return Ok(None);
    }
    Context::run(options, cost, |cx| Polynomial::new(m, cx)).map(Some)
}

pub fn sum(spans: &Spans, prepared: Option<&Polynomial>, options: &Options) -> Result<BigInt> {
    let (m, backend, mut held) = (spans.m, Backend::fastest(), spans.memory());
    if let Some(total) = spans
        .iter()
        .map(|span| at_once(m, span))
        .sum::<Option<BigUint>>()
    {
        options.start(Cost::default().holding(held))?.finish();
        return Ok(BigInt::from_biguint(spans.sign, total));
    }
    let mut router = Router {
        m,
        backend,
        has_polynomial: prepared.is_some(),
    };
    let mut each = spans.iter().map(|span| {
        let (plan, cost) = plan(span, &mut router, held, options);
        held = cost.memory;
        (span, plan, cost)
    });
    let plans = [each.next(), each.next()];
    let cost = plans
        .iter()
        .flatten()
        .fold(Cost::default(), |total, (_, _, cost)| total + *cost);
    Context::run(options, cost, |cx| {
        let (mut total, polynomial) = (BigUint::ZERO, &mut prepared.map(Cow::Borrowed));
        for (span, plan, cost) in plans.into_iter().flatten() {
            cx.meter.stage(cost.work);
            let sum = match plan {
                Plan::Whole(route) => route.sum(m, &span.high, polynomial, cx)?,
                Plan::Terms => direct::sum(m, &span.low, &span.high, cx)?,
                Plan::Difference { high, low } => {
                    high.sum(m, &span.high, polynomial, cx)?
                        - low.sum(m, &span.low, polynomial, cx)?
                }
            };
            total = sum + total;
        }
        Ok(BigInt::from_biguint(spans.sign, total))
    })
}
