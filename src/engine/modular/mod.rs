//! Sums modulo any Q, for m ≥ 1. The exact sum is never built.
//!
//! Q is split into coprime [parts](Part), each is summed in its own way, and the Chinese remainder
//! theorem joins them. The polynomial `S_m` serves for bounds of either sign, so a range is
//! `S_m(to) − S_m(from − 1)`.

pub mod geometric;
mod in_ring;
mod part;
mod prime_power;
mod split;
mod strided;

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use self::in_ring::Sums;
pub use self::part::{Part, Residue};
pub use self::split::plan_by_parts;
use super::sequence::{Interpolation, interpolation_cost};
use super::unexpanded::{Linear, Unexpanded};
use crate::arith::context::Context;
use crate::arith::estimate::{self, float};
use crate::arith::ring::{Prices, Ring, with_ring};
use crate::error::Result;
use crate::meter::Cost;

/// How to sum the powers modulo one part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    /// The [recurrence](super) in O(m), where no prime factor is at most m + 2.
    Interpolation,
    /// By the residues of the bases modulo a prime that fits a word.
    Residues { p: u64, e: u64 },
}

/// A sum over a range that is not empty, modulo one part.
#[derive(Clone)]
pub struct Job {
    /// It may be a smaller one that gives the same powers.
    m: BigUint,
    /// The sum is `S_m` at the first, less `S_m` at any second.
    ends: Vec<BigInt>,
    modulus: BigUint,
    pub route: Route,
    pub cost: Cost,
}

impl Job {
    /// One for each route that applies. There is at least one.
    pub(crate) fn all(m: &BigUint, from: &BigInt, to: &BigInt, part: &Part, cx: &mut Context) -> Result<Vec<Self>> {
        let (m, bits) = (part.shrink(m, cx)?, part.modulus.bits());
        let ends: Vec<BigInt> = [to.clone()].into_iter().chain((*from != BigInt::ONE).then(|| from - 1u8)).collect();
        let (prices, mut routes) = (Prices::side_by_side(bits, cx.backend), Vec::new());
        if part.is_rough_past(&(&m + 2u8)) {
            let (kind, h) = (Interpolation::Symmetric(m.bit(0)), float(&m) / 2.0 + 0.5);
            routes.push((Route::Interpolation, interpolation_cost(kind, &powers(&m), h, ends.len() as f64, prices)));
        }
        if let Some((p, e)) = part.word_prime() {
            routes.push((Route::Residues { p, e }, prime_power::cost(p, e, &m, bits, ends.len() as f64)));
        }
        let reducing = prices.element(from.bits()) + prices.element(to.bits()) + Cost::work(2.0 * prices.inverse);
        // The ends and the power are copied up to three times.
        let held = prices.scratch_bits + 3.0 * (from.bits() + to.bits() + m.bits()) as f64;
        let job = |(route, cost): (Route, Cost)| {
            let (modulus, cost) = (part.modulus.clone(), (reducing + cost).holding(held));
            Self { m: m.clone(), ends: ends.clone(), modulus, route, cost }
        };
        Ok(routes.into_iter().map(job).collect())
    }

    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigUint> {
        let Self { m, ends, modulus, .. } = self;
        let sums = match self.route {
            Route::Interpolation => in_ring::sums(&powers(m), &BigUint::ONE, Sums::Symmetric(m, ends), modulus, cx)?,
            Route::Residues { p, e } => with_ring!(modulus, cx, |ring| prime_power::sums(ring, p, e, m, ends, cx))?,
        };
        Ok(sums.get(1).map_or_else(|| sums[0].clone(), |low| (&sums[0] + modulus - low) % modulus))
    }
}

/// `(t+1)^m`.
fn powers(m: &BigUint) -> Unexpanded {
    Unexpanded::Power(Unexpanded::Line(Linear::new(1, 1)).into(), m.clone())
}

/// The sum modulo the product of the jobs' parts.
pub fn by_parts(jobs: &[Job], cx: &mut Context) -> Result<BigUint> {
    let mut known = Residue::default();
    for job in jobs {
        cx.meter.stage(job.cost.work);
        known.join(job.sum(cx)?, &job.modulus, cx)?;
    }
    Ok(known.value)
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
