//! Sums modulo any Q, for m ≥ 1. The exact sum is never built.
//!
//! Q is split into coprime [parts](Part), each is summed in its own way, and the Chinese remainder
//! theorem joins them. The polynomial `S_m` serves for bounds of either sign, so a range is
//! `S_m(to) − S_m(from − 1)`.

mod powers;
mod prime_power;
mod rough;
mod split;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

pub use self::split::{Part, Split};
use crate::arith::estimate;
use crate::arith::ring::{Prices, Ring, with_ring};
use crate::error::{Error, Result};
use crate::meter::{Cost, Meter};

const NO_INVERSE: Error = Error::Internal { check: "a denominator has no inverse modulo Q" };

/// The sum over a range that is not empty, modulo the product of the parts.
pub fn by_parts(m: &BigUint, from: &BigInt, to: &BigInt, parts: &[Part], meter: &mut Meter) -> Result<BigUint> {
    let ends = [to.clone(), from - 1u8];
    let ends = if from == &BigInt::ONE { &ends[..1] } else { &ends[..] };
    let (mut sum, mut modulus) = (BigInt::ZERO, BigInt::ONE);
    for part in parts {
        meter.stage(part_cost(m, from, part).work);
        let q = part.modulus();
        let residue = with_ring!(&q, |ring| {
            let sums = match *part {
                Part::PrimePower { p, e } => prime_power::sums(ring, p, e, m, ends, meter)?,
                Part::Rough { ref m, .. } => rough::sums(ring, m, ends, meter)?,
            };
            ring.value(&ring.sub(&sums[0], sums.get(1).unwrap_or(&ring.small(0))))
        });
        let q = BigInt::from(q);
        let inverse = (&modulus % &q).modinv(&q).ok_or(NO_INVERSE)?;
        sum += ((BigInt::from(residue) - &sum) * inverse).mod_floor(&q) * &modulus;
        modulus *= q;
    }
    Ok(sum.into_parts().1)
}

pub fn part_cost(m: &BigUint, from: &BigInt, part: &Part) -> Cost {
    let bits = part.modulus().bits();
    let sums = match *part {
        Part::PrimePower { p, e } => prime_power::cost(p, e, m, bits),
        Part::Rough { ref m, .. } => rough::cost(m, bits, if from == &BigInt::ONE { 1.0 } else { 2.0 }),
    };
    sums + Cost::work(crate::arith::context::Context::euclid_price(
        crate::arith::lanes::Backend::fastest(),
        bits as f64,
    ))
}

/// The sum, term by term.
pub fn by_terms(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint, meter: &mut Meter) -> Result<BigUint> {
    let price = term_price(m, q);
    with_ring!(q, |ring| {
        let (mut left, mut base, mut total) = (to - from + 1u8, ring.element(from), ring.small(0));
        while left > BigInt::ZERO {
            meter.advance(price)?;
            total = ring.add(&total, &ring.pow(&base, m));
            (left, base) = (left - 1u8, ring.add(&base, &ring.small(1)));
        }
        Ok(ring.value(&total))
    })
}

pub fn term_price(m: &BigUint, q: &BigUint) -> f64 {
    Prices::new(q.bits()).power(m.bits()) + estimate::CALL
}
