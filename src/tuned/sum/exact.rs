//! `Method::Auto`: the cheapest way over each span.

use alloc::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::arith::logarithm::log2_big;
use crate::error::Result;
use crate::job::choice::{Offer, TERM_BY_TERM};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::sum::range::{Span, Spans};
use crate::sum::tiny::exact_in_words;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::power::direct;
use crate::tuned::engine::power::polynomial::PowerSumPolynomial;
use crate::tuned::engine::power::route::{PowerPlan, PowerRouter};

/// A way to sum one span.
pub(crate) enum SpanRoute {
    TermByTerm,
    /// `S_m(high)`, for a span that starts at 1.
    Whole(PowerPlan),
    /// `S_m(high) − S_m(low)`, each by its own route.
    Difference {
        high: PowerPlan,
        low: PowerPlan,
    },
}

impl SpanRoute {
    /// The polynomial is computed if it is needed and missing.
    pub(crate) fn sum(
        &self,
        m: u32,
        span: &Span,
        polynomial: &mut Option<Cow<PowerSumPolynomial>>,
        cx: &mut Context,
    ) -> Result<BigUint> {
        match *self {
            Self::TermByTerm => direct::sum(m, &span.low, &span.high, cx),
            Self::Whole(route) => route.sum(m, &span.high, polynomial, cx),
            Self::Difference { high, low } => {
                Ok(high.sum(m, &span.high, polynomial, cx)?
                    - low.sum(m, &span.low, polynomial, cx)?)
            }
        }
    }
}

/// The sum over the spans for m ≥ 1, which may use a `prepared` polynomial for their power.
pub fn exact_sum(
    spans: &Spans,
    prepared: Option<&PowerSumPolynomial>,
    options: &Options,
) -> Result<BigInt> {
    let m = spans.m;
    let mut held = spans.memory();

    // A sum in machine integers takes no work to speak of, however low the limits are.
    let in_words = |span: &Span| {
        let sum = exact_in_words(m, (&span.low + 1u8).to_u64()?, span.high.to_u64()?);
        sum.map(BigUint::from)
    };
    if !options.is_forcing()
        && let Some(total) = spans.iter().map(in_words).sum()
    {
        options.start(Cost::default().holding(held))?.finish();
        return Ok(BigInt::from_biguint(spans.sign, total));
    }

    // There are at most two spans. Whatever the first holds may still be held during the second.
    let mut router = PowerRouter {
        m,
        has_polynomial: prepared.is_some(),
    };
    let mut total_cost = Cost::default();
    let mut offers = [None, None];
    for (slot, span) in offers.iter_mut().zip(spans.iter()) {
        let offer = best_offer(span, &mut router, held, options);
        held = offer.cost.memory;
        total_cost = total_cost + offer.cost;
        *slot = Some((span, offer));
    }

    Context::run(options, total_cost, |cx| {
        let polynomial = &mut prepared.map(Cow::Borrowed);
        let mut total = BigUint::ZERO;
        for (span, offer) in offers.iter().flatten() {
            cx.meter.stage(offer.cost.work);
            let sum = offer.route.sum(m, span, polynomial, cx)?;
            // The new sum goes on the left, so that its digits are reused and not copied.
            total = sum + total;
        }
        Ok(BigInt::from_biguint(spans.sign, total))
    })
}

/// The best offer for one span, while `held` bits are kept.
pub(crate) fn best_offer(
    span: &Span,
    router: &mut PowerRouter,
    held: f64,
    options: &Options,
) -> Offer<SpanRoute> {
    if span.low.is_zero() {
        let offer = router.best_offer(&span.high, held, options);
        return offer.map(SpanRoute::Whole);
    }

    // The difference is priced on a copy, since its polynomial is paid for only if it wins.
    let mut trial = *router;
    let high = trial.best_offer(&span.high, held, options);
    // The first sum may leave its polynomial and the transform's tables behind.
    let low = trial.best_offer(&span.low, held + high.cost.memory, options);
    let route = SpanRoute::Difference {
        high: high.route,
        low: low.route,
    };
    let difference = Offer::new(high.name, route, high.cost + low.cost);

    let adding = direct::cost(router.m, span.count(), log2_big(&span.high));
    let terms = Offer::new(TERM_BY_TERM, SpanRoute::TermByTerm, adding.holding(held));
    if difference.beats(&terms, options) {
        *router = trial;
        difference
    } else {
        terms
    }
}
