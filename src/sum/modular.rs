//! Choosing between the terms and the parts of Q, within the limits.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::{Ready, by_auto, range};
use crate::arith::long::context::Context;
use crate::arith::ring::RingPrices;
use crate::arith::word::logarithm::{float, log2_big};
use crate::engine::modular::powers::Job;
use crate::engine::modular::{Part, Residue, plan_by_parts};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::naive;
use crate::target::SMALL;

/// The number of terms, which is the sum if there are none or the power is 0.
fn count(q: &BigUint, from: &BigInt, to: &BigInt, options: &Options) -> Result<BigUint> {
    let prices = RingPrices::new(q.bits());
    let cost = prices
        .element(from.bits().max(to.bits()))
        .holding(prices.scratch_bits);
    Context::run(options, cost, |cx| {
        cx.residue(&(to - from + 1u8).max(BigInt::ZERO), q)
    })
}

pub fn naive(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    if from > to || m.is_zero() {
        return count(q, from, to, options);
    }
    let (prices, terms) = (
        RingPrices::new(q.bits()),
        Cost::work(naive::modular_term_price(m, q) * range::count(from, to)),
    );
    let cost =
        (prices.element(from.bits()) + terms).holding(prices.scratch_bits + to.bits() as f64);
    Context::run(options, cost, |cx| {
        naive::sum_modulo(m, from, to, q, &mut cx.meter)
    })
}

pub fn sum(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    if from > to || m.is_zero() {
        return count(q, from, to, options);
    }
    // A sum that is shorter than Q is no longer than its own residue, and the tuned path is
    // quicker.
    let longest = (float(m) + 1.0) * log2_big(from.magnitude().max(to.magnitude())) + 1.0;
    if !SMALL && m.bits() <= 32 && longest < q.bits() as f64 && *q > 2u8.into() {
        // A negative sum is added to Q, beside the exact sum's own memory.
        let room = if from.sign() == Sign::Minus {
            2.0 * q.bits() as f64
        } else {
            0.0
        };
        let sum: BigInt = by_auto(
            &Ready::Nothing,
            m,
            from,
            to,
            &options.max_bits(u64::MAX).holding(room),
        )?;
        return Ok(if sum.sign() == Sign::Minus {
            q - sum.magnitude()
        } else {
            sum.into_parts().1
        });
    }
    let plan = |parts: &[Part], cx: &mut Context| {
        let mut jobs = Vec::with_capacity(parts.len());
        for part in parts {
            let mut all = Job::all(m, from, to, part, cx)?;
            jobs.push(all.swap_remove(options.best(all.iter().map(|job| job.cost))));
        }
        let held = jobs.len() as f64
            * (24.0 * size_of::<Job>() as f64 + (from.bits() + to.bits() + m.bits()) as f64);
        let cost = jobs
            .iter()
            .fold(Cost::default(), |cost, job| cost + job.cost)
            .holding(held);
        Ok((jobs, cost))
    };
    let terms = Job::terms(m, from, to, q, &Context::planning(options));
    let rival = terms.cost;
    let (jobs, cost) =
        plan_by_parts(q, bound(m), rival, options, plan)?.unwrap_or_else(|| (vec![terms], rival));
    Context::run(options, cost, |cx| {
        let mut known = Residue::default();
        for job in &jobs {
            cx.meter.stage(job.cost.work);
            known.join(job.sum(cx)?, &job.modulus, cx)?;
        }
        Ok(known.value)
    })
}

/// m + 2, or as near as a word gets. Interpolation divides by the numbers up to it.
pub fn bound(m: &BigUint) -> u64 {
    u64::try_from(m).map_or(u64::MAX, |m| m.saturating_add(2))
}
