//! A sum of powers modulo Q: choosing between the terms and the parts of Q, within the limits.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};

use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::choice::{Offer, TERM_BY_TERM, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::sum::exact::{Precomputed, by_auto};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::powers::{ModularPowerSum, prime_bound};
use crate::tuned::engine::modular::{CoprimePart, JoinedResidue, plan_by_parts};

/// When a route may be forced, the primes up to here are split off whatever the power. A short Q is
/// then factored completely, so that the routes that need a prime are on offer.
const FORCED_PRIME_BOUND: u64 = 1 << 14;

/// The numbers as long as Q that are held to add a negative sum to it.
const NEGATIVE_SUM_COPIES: f64 = 2.0;

/// The bits that are allowed for each byte of a part's plan: three copies of it.
const PLAN_BITS_PER_BYTE: f64 = 24.0;

/// The sum in `0..q` by the best route, for m ≥ 1 and `from ≤ to`.
pub fn residue_sum(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    // The exact routes are the quicker for a sum that is shorter than Q, but they would hide a forced
    // modular route.
    let bits = (float(m) + 1.0) * log2_big(from.magnitude().max(to.magnitude()));
    if !options.is_forcing() && m.bits() <= 32 && bits + 1.0 < q.bits() as f64 {
        let negative_copies = NEGATIVE_SUM_COPIES * f64::from(from.sign() == Sign::Minus);
        // The limit on a result's length does not apply to a residue.
        let options = options
            .max_bits(u64::MAX)
            .holding(negative_copies * q.bits() as f64);
        let sum = by_auto(&Precomputed::Nothing, m, from, to, &options)?;
        return Context::default().residue(&sum, q);
    }
    let plan = plan(q, m, from, to, options)?;
    Context::run(options, plan.cost, |cx| joined_sums(&plan.route, cx))
}

/// Runs the sums of a [`plan`].
pub fn joined_sums(sums: &[ModularPowerSum], cx: &mut Context) -> Result<BigUint> {
    let mut residue = JoinedResidue::default();
    for sum in sums {
        cx.meter.stage(sum.cost.work);
        residue.join(sum.sum(cx)?, &sum.modulus, cx)?;
    }
    Ok(residue.value)
}

/// The best sums to run. Their moduli are coprime, and multiply to q.
pub fn plan(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<Offer<Vec<ModularPowerSum>>> {
    let by_terms = ModularPowerSum::term_by_term(m, from, to, q);
    let terms_cost = by_terms.cost;
    let bound = if options.is_forcing() {
        prime_bound(m).max(FORCED_PRIME_BOUND)
    } else {
        prime_bound(m)
    };
    let by_parts = plan_by_parts(q, bound, terms_cost, options, |parts, cx| {
        plan_parts(parts, m, from, to, options, cx)
    })?;
    Ok(by_parts.unwrap_or_else(|| Offer::new(TERM_BY_TERM, vec![by_terms], terms_cost)))
}

/// The best route for each part, and the cost of them all.
fn plan_parts(
    parts: &[CoprimePart],
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
    cx: &mut Context,
) -> Result<(Vec<ModularPowerSum>, Cost)> {
    let mut sums = Vec::with_capacity(parts.len());
    let mut cost = Cost::default();
    for part in parts {
        let rivals = ModularPowerSum::by_each_route(m, from, to, part, cx)?;
        let best = choose(rivals.into_iter().map(ModularPowerSum::into_offer), options)?;
        cost = cost + best.cost;
        sums.push(best.route);
    }
    let record_bits = PLAN_BITS_PER_BYTE * size_of::<ModularPowerSum>() as f64;
    let arguments_bits = (from.bits() + to.bits() + m.bits()) as f64;
    let held = parts.len() as f64 * (record_bits + arguments_bits);
    Ok((sums, cost.holding(held)))
}
