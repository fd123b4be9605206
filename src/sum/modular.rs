//! Choosing between the terms and the parts of Q, within the limits.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::{Ready, exact, range};
use crate::arith::estimate::{float, log2_big};
use crate::engine::modular::{self, Part, Split};
use crate::error::{Error, Result};
use crate::meter::Cost;
use crate::methods::{Method, naive};
use crate::options::Options;

pub fn sum(method: Method, m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint, options: &Options) -> Result<BigUint> {
    if !matches!(method, Method::Auto | Method::Naive) {
        return Err(Error::ModulusUnsupported);
    }
    if from > to || m.is_zero() {
        options.start(Cost::default())?.finish();
        return Ok((to - from + 1u8).to_biguint().unwrap_or_default() % q);
    }
    // A sum that is shorter than Q is no longer than its own residue, and the tuned path is quicker.
    let longest = (float(m) + 1.0) * log2_big(from.magnitude().max(to.magnitude())) + 1.0;
    if method == Method::Auto && m.bits() <= 32 && longest < q.bits() as f64 {
        let sum: BigInt = exact(method, m, from, to, &Ready::Nothing, &options.max_bits(u64::MAX))?;
        return Ok(sum.mod_floor(&q.clone().into()).into_parts().1);
    }
    let price = if method == Method::Naive { naive::modular_term_price(m, q) } else { modular::term_price(m, q) };
    let by_terms = Cost::work(price).times(range::count(from, to));
    let cost_of =
        |parts: &[Part]| parts.iter().fold(Cost::default(), |cost, part| cost + modular::part_cost(m, from, part));
    let parts = if method == Method::Naive { None } else { parts_if_cheaper(m, q, by_terms, cost_of, options)? };
    let mut meter = options.start(parts.as_deref().map_or(by_terms, cost_of))?;
    let sum = match parts {
        Some(parts) => modular::by_parts(m, from, to, &parts, &mut meter)?,
        None if method == Method::Naive => naive::sum_modulo(m, from, to, q, &mut meter)?,
        None => modular::by_terms(m, from, to, q, &mut meter)?,
    };
    meter.finish();
    Ok(sum)
}

/// The parts of Q for a power m ≥ 1, unless adding the terms is cheaper than finding or using them.
pub fn parts_if_cheaper(
    m: &BigUint,
    q: &BigUint,
    by_terms: Cost,
    cost_of: impl Fn(&[Part]) -> Cost,
    options: &Options,
) -> Result<Option<Vec<Part>>> {
    let trial = Split::cost(m, q);
    if by_terms.work <= trial.work {
        return Ok(None);
    }
    options.admit(trial)?;
    let mut split = Split::new(m, q);
    let cost = split.cost_to_complete() + cost_of(&split.parts());
    if by_terms.work < cost.work {
        return Ok(None);
    }
    split.complete(&mut options.start(cost)?)?;
    Ok(Some(split.parts()))
}
