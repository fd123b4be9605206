//! Choosing between the terms and the parts of Q, within the limits.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::{Ready, exact, range};
use crate::arith::context::Context;
use crate::arith::estimate::{float, log2_big};
use crate::arith::ring::Prices;
use crate::engine::modular::{self, Part, Split};
use crate::error::{Error, Result};
use crate::meter::{Cost, LONGEST_STEP};
use crate::methods::{Method, naive};
use crate::options::Options;

pub fn sum(method: Method, m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint, options: &Options) -> Result<BigUint> {
    if !matches!(method, Method::Auto | Method::Naive) {
        return Err(Error::ModulusUnsupported);
    }
    let prices = Prices::new(q.bits());
    if from > to || m.is_zero() {
        let cost = prices.element(from.bits().max(to.bits())).holding(prices.scratch_bits);
        return Context::run(options, cost, |cx| cx.residue(&(to - from + 1u8).max(BigInt::ZERO), q));
    }
    // A sum that is shorter than Q is no longer than its own residue, and the tuned path is quicker.
    let longest = (float(m) + 1.0) * log2_big(from.magnitude().max(to.magnitude())) + 1.0;
    if method == Method::Auto && m.bits() <= 32 && longest < q.bits() as f64 {
        // A negative sum is added to Q, beside the exact sum's own memory.
        let room = if from.sign() == Sign::Minus { 2.0 * q.bits() as f64 } else { 0.0 };
        let sum: BigInt = exact(method, m, from, to, &Ready::Nothing, &options.max_bits(u64::MAX).holding(room))?;
        return Ok(if sum.sign() == Sign::Minus { q - sum.magnitude() } else { sum.into_parts().1 });
    }
    let by_terms = modular::terms_cost(m, from, to, q);
    if method == Method::Naive {
        let cost = Cost { work: naive::modular_term_price(m, q) * range::count(from, to), ..by_terms };
        return Context::run(options, cost, |cx| naive::sum_modulo(m, from, to, q, &mut cx.meter));
    }
    let cost_of = |parts: &[Part]| {
        let each = parts.iter().map(|part| modular::part_cost(m, from, to, part));
        each.fold(Cost::default(), |cost, part| cost + part).holding(parts_memory(parts)) + splitting(q)
    };
    match parts_if_cheaper(m, q, by_terms, cost_of, options)? {
        Some(parts) => Context::run(options, cost_of(&parts), |cx| modular::by_parts(m, from, to, &parts, cx)),
        None => Context::run(options, by_terms, |cx| modular::by_terms(m, from, to, q, cx)),
    }
}

/// The memory that it took to find the parts, which counts for the job that uses them.
pub fn splitting(q: &BigUint) -> Cost {
    Cost { work: 0.0, memory: modular::split_memory(q.bits() as f64) }
}

/// The bits that the parts hold, with a residue and a modulus as long as all of them.
pub fn parts_memory(parts: &[Part]) -> f64 {
    parts.iter().map(|part| 2.0 * 8.0 * size_of::<Part>() as f64 + 6.0 * part.modulus.bits() as f64).sum()
}

/// The parts of Q for a power m ≥ 1, unless adding the terms is cheaper than finding or using them.
pub fn parts_if_cheaper(
    m: &BigUint,
    q: &BigUint,
    by_terms: Cost,
    cost_of: impl Fn(&[Part]) -> Cost,
    options: &Options,
) -> Result<Option<Vec<Part>>> {
    let (mut split, cx) = (Split::new(m, q), &mut Context::planning(options));
    if options.admit(Cost { work: 0.0, ..split.cost_to_complete() }).is_err() {
        return Ok(None);
    }
    split.begin(by_terms.work, options, cx)?;
    if split.cost_to_complete().work < LONGEST_STEP {
        split.complete(cx)?;
    }
    let cost = split.cost_to_complete() + cost_of(&split.parts(cx)?);
    if (options.admit(by_terms).is_err(), by_terms.work) < (options.admit(cost).is_err(), cost.work) {
        return Ok(None);
    }
    if !split.is_complete() {
        // The rest of the search is admitted with the job as it now stands.
        split.complete(&mut Context::new(cx.backend, 1, options.without_progress().start(cost)?))?;
    }
    split.parts(cx).map(Some)
}
