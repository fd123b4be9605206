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
    // The exact routes are the quicker for such a sum, but they would hide a forced modular route.
    if !options.is_forcing() && is_smaller_than_modulus(q, m, from, to) {
        return by_exact_sum(q, m, from, to, options);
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

/// True only if the sum's magnitude is below q, for m ≥ 1.
///
/// Let K be the larger magnitude of the bounds. The test asks that `K^(m+1)` be below the highest
/// power of two in q. The sum's magnitude is at most `S_m(K)` for odd m, and `2·S_m(K)` for even m.
/// The ratio of `S_m(K)` to `K^(m+1)` falls as K or m grows, so the sum is at most 15/16 of
/// `K^(m+1)`, except in three cases:
///
/// - For K ≤ 1 it is at most 2, and q is above 2.
/// - For K = 2 it is at most `2^(m+1) + 2`. The logarithm is exact, so q is at least `2^(m+2)`.
/// - For K = 3 and m = 2 it is at most 28, and q is at least 32.
///
/// The factor 15/16 is 0.09 bits. With m below 2^32, the logarithm errs by under 0.05 bits in all.
fn is_smaller_than_modulus(q: &BigUint, m: &BigUint, from: &BigInt, to: &BigInt) -> bool {
    let largest_base = from.magnitude().max(to.magnitude());
    let power_bits = (float(m) + 1.0) * log2_big(largest_base);
    m.bits() <= 32 && power_bits + 1.0 < q.bits() as f64 && *q > 2u8.into()
}

/// The residue of a sum whose magnitude is below q.
fn by_exact_sum(
    q: &BigUint,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<BigUint> {
    let held = if from.sign() == Sign::Minus {
        NEGATIVE_SUM_COPIES * q.bits() as f64
    } else {
        0.0
    };
    // The limit on a result's length does not apply to a residue.
    let options = options.max_bits(u64::MAX).holding(held);
    let sum: BigInt = by_auto(&Precomputed::Nothing, m, from, to, &options)?;
    let (sign, magnitude) = sum.into_parts();
    Ok(if sign == Sign::Minus {
        q - magnitude
    } else {
        magnitude
    })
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
