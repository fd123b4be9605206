//! Sums modulo any Q, for m ≥ 1. The exact sum is never built.
//!
//! Q is split into coprime [parts](Part), each is summed in its own way, and the Chinese remainder
//! theorem joins them. The polynomial `S_m` serves for bounds of either sign, so a range is
//! `S_m(to) − S_m(from − 1)`.

mod power_stream;
mod prime_power;
mod rough;
mod split;

use num_bigint::{BigInt, BigUint};

pub use self::split::{Kind, Part, Split, memory as split_memory};
use crate::arith::context::Context;
use crate::arith::estimate::{self, float};
use crate::arith::ring::{Prices, Ring, with_ring};
use crate::error::{Error, Result};
use crate::meter::Cost;

/// The sum over a range that is not empty, modulo the product of the parts.
pub fn by_parts(m: &BigUint, from: &BigInt, to: &BigInt, parts: &[Part], cx: &mut Context) -> Result<BigUint> {
    let ends = [to.clone(), from - 1u8];
    let ends = if from == &BigInt::ONE { &ends[..1] } else { &ends[..] };
    let mut known = (BigUint::ZERO, BigUint::ONE);
    for part in parts {
        cx.meter.stage(part_cost(m, from, to, part).work);
        let residue = with_ring!(&part.modulus, cx, |ring| {
            let sums = match part.kind {
                Kind::PrimePower { p, e } => prime_power::sums(ring, p, e, m, ends, cx),
                Kind::Rough { ref m } => rough::sums(ring, m, ends, cx),
            };
            sums.map(|sums| ring.value(&ring.sub(&sums[0], sums.get(1).unwrap_or(&ring.small(0)))))
        })?;
        known = join(known, (residue, &part.modulus), cx)?;
    }
    Ok(known.0)
}

/// One residue and modulus from two, by the Chinese remainder theorem.
fn join((x, a): (BigUint, BigUint), (y, b): (BigUint, &BigUint), cx: &mut Context) -> Result<(BigUint, BigUint)> {
    let inverse = cx.inverse(&a, b)?.ok_or(Error::NO_INVERSE)?;
    let gap = cx.residue(&(BigInt::from(y) - BigInt::from(x.clone())), b)?;
    let multiple = cx.mul(&gap, &inverse)?;
    let multiple = cx.div_rem(&multiple, b)?.1;
    Ok((x + cx.mul(&multiple, &a)?, cx.mul(b, &a)?))
}

pub fn part_cost(m: &BigUint, from: &BigInt, to: &BigInt, part: &Part) -> Cost {
    let (bits, ends) = (part.modulus.bits(), if from == &BigInt::ONE { 1.0 } else { 2.0 });
    let prices = Prices::new(bits);
    let sums = match part.kind {
        Kind::PrimePower { p, e } => prime_power::cost(p, e, m, bits, ends),
        Kind::Rough { ref m } => rough::cost(m, bits, ends),
    };
    let reducing = prices.element(from.bits()) + prices.element(to.bits()) + prices.element(m.bits());
    // The ends and the power are copied up to three times.
    let held = prices.scratch_bits + 3.0 * (from.bits() + to.bits() + m.bits()) as f64;
    (reducing + sums + Cost::work(2.0 * prices.inverse)).holding(held)
}

/// The sum, term by term.
pub fn by_terms(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
    with_ring!(q, cx, |ring| terms(ring, m, from, to, cx))
}

fn terms<R: Ring>(ring: &R, m: &BigUint, from: &BigInt, to: &BigInt, cx: &mut Context) -> Result<BigUint> {
    let price = term_price(m, &ring.modulus());
    let (mut left, mut base, mut total) = (to - from + 1u8, ring.element(from, cx)?, ring.small(0));
    while left > BigInt::ZERO {
        total = ring.add(&total, &ring.pow(&base, m, &mut cx.meter)?);
        (left, base) = (left - 1u8, ring.add(&base, &ring.small(1)));
        cx.meter.advance(price)?;
    }
    Ok(ring.value(&total))
}

fn term_price(m: &BigUint, q: &BigUint) -> f64 {
    Prices::new(q.bits()).power(m.bits()) + estimate::CALL
}

/// The cost of [`by_terms`].
pub fn terms_cost(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint) -> Cost {
    let prices = Prices::new(q.bits());
    let terms = Cost::work(term_price(m, q)).times(float(&(to - from)) + 1.0);
    (prices.element(from.bits()) + terms).holding(prices.scratch_bits + to.bits() as f64)
}
