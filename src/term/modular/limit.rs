//! The limit of `Σ_(t≥0) r^t·f(t)` modulo Q, from finite sums, and so in time linear in the degree.
//!
//! Let r = u/v. The sum of the first T terms is `r^T·G(T) − G(0)` for a polynomial G, and the limit
//! is `−G(0)`. By [`antidifference`](crate::term::exact::antidifference), `G = v·X/(u−v)^n`,
//! where X has whole coefficients. So those of G have residues if Q is coprime to u − v. Then Q has
//! three kinds of factor M.
//!
//! - If the primes of M divide u, then `r^T ≡ 0` once T is the number of bits in M. So the limit is
//!   the sum of that many terms.
//! - If they divide v, the same is so of `r^−T`. The terms from t = −T to −1 add up to
//!   `G(0) − r^−T·G(−T)`, so the limit is minus their sum.
//! - Otherwise take T = M, so that `G(T) ≡ G(0)`. The limit is the sum of T terms over `1 − r^T`.
//!   That is a unit at least modulo the least prime p of M: there the order of r is above 1 and
//!   divides p − 1, so it does not divide M. The primes for which it is no unit make a smaller M.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::digits::OpenSummand;
use crate::term::modular::geometric::{self, ModularGeometricSum, joined_cost};
use crate::term::normal::{NumberPowers, Product, ScaledPolynomial};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::{CoprimePart, JoinedResidue, plan_by_parts};
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// The limit of one product, as finite sums modulo coprime factors of Q.
#[derive(Default)]
pub struct ModularLimit {
    sums: Vec<ModularGeometricSum>,
    /// What each sum is multiplied by, modulo its own factor.
    scale: JoinedResidue,
}

impl ModularLimit {
    /// `None` unless the product is a polynomial times a ratio, for which all the residues exist.
    pub fn new(
        summand: &OpenSummand,
        q: &BigUint,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        let Some(ScaledPolynomial { scale, f }) = summand.product.as_scaled_polynomial(guard)?
        else {
            return Ok(None);
        };
        let ratio = scale.numbers.ratio();
        let (u, v) = ratio.value(guard)?.into_raw();
        if guard.gcd((&u - &v).magnitude(), q)? != BigUint::ONE {
            return Ok(None);
        }
        let (sharing_u, rest) = guard.cx.split_by(q, u.magnitude())?;
        let (sharing_v, mut coprime) = guard.cx.split_by(&rest, v.magnitude())?;

        let first = &summand.span.first;
        let before = first - 1u8;
        let forwards = f.of(&Linear::new(1, first.clone()), guard.cx)?;
        let backwards = f.of(&Linear::new(-1, before.clone()), guard.cx)?;
        let mut limit = Self::default();
        for (modulus, f, ratio, scale, start) in [
            (sharing_u, &forwards, &ratio, &scale, first),
            (
                sharing_v,
                &backwards,
                &ratio.inverse(),
                &scale.clone().negated(),
                &before,
            ),
        ] {
            if modulus == BigUint::ONE {
                continue;
            }
            let Some(scale) = residue_at(scale, start, &modulus, guard)? else {
                return Ok(None);
            };
            limit.scale.join(scale, &modulus, guard.cx)?;
            let ratio = residue(ratio, &modulus, guard)?;
            let count = modulus.bits().into();
            let part = CoprimePart {
                modulus,
                prime: None,
            };
            let sum = ModularGeometricSum::by_terms(f, &ratio, count, &part, guard.cx)?;
            limit.sums.push(sum);
        }

        while coprime != BigUint::ONE {
            let count = BigInt::from(coprime.clone());
            let ratio = residue(&ratio, &coprime, guard)?;
            guard.spend(RingPrices::new(coprime.bits()).power(count.bits()))?;
            let power = guard
                .cx
                .pow_modulo(&ratio.clone().into(), &count, &coprime)?;
            let divisor = &coprime + 1u8 - power.ok_or(Error::NO_INVERSE)?;
            let (left_over, modulus) = guard.cx.split_by(&coprime, &divisor)?;
            let Some(scale) = residue_at(&scale, first, &modulus, guard)? else {
                return Ok(None);
            };
            let inverse = guard
                .cx
                .inverse(&divisor, &modulus)?
                .ok_or(Error::NO_INVERSE)?;
            let scale = guard.cx.mul_modulo(&scale, &inverse, &modulus)?;
            limit.scale.join(scale, &modulus, guard.cx)?;
            let sums = by_best_routes(&forwards, &ratio, count, modulus, options, guard.cx)?;
            limit.sums.extend(sums);
            coprime = left_over;
        }
        Ok(Some(limit))
    }

    pub fn cost(&self) -> Cost {
        joined_cost(&self.sums)
    }

    /// A number that is the limit, modulo Q.
    pub fn value(&self, cx: &mut Context) -> Result<BigUint> {
        let sum = geometric::joined(&self.sums, cx)?;
        cx.mul(&sum, &self.scale.value)
    }
}

/// The sums that cover a modulus for `Σ_(t<count) ratio^t·f(t)`, where the ratio is a unit.
fn by_best_routes(
    f: &PolynomialTree,
    ratio: &BigUint,
    count: BigInt,
    modulus: BigUint,
    options: &Options,
    cx: &mut Context,
) -> Result<Vec<ModularGeometricSum>> {
    let by_parts = |parts: &[CoprimePart], cx: &mut Context| {
        let mut sums = Vec::new();
        for part in parts {
            let own = ModularGeometricSum::covering(f, ratio, &count, part, options, cx)?;
            sums.extend(own);
        }
        let cost = joined_cost(&sums);
        Ok((sums, cost))
    };
    let bound = geometric::prime_bound(f.rough_degree(), modulus.bits());
    let whole = CoprimePart {
        modulus,
        prime: None,
    };
    let by_terms = ModularGeometricSum::by_terms(f, ratio, count.clone(), &whole, cx)?;
    let offer = plan_by_parts(&whole.modulus, bound, by_terms.best.cost, options, by_parts)?;
    Ok(offer.map_or(vec![by_terms], |offer| offer.route))
}

/// The residue of a constant that is known to have one.
fn residue(x: &NumberPowers, q: &BigUint, guard: &mut Guard) -> Result<BigUint> {
    guard.spend(x.modular_price(RingPrices::new(q.bits())))?;
    x.modulo(q, guard.cx)?.ok_or(Error::NO_INVERSE)
}

/// The residue of a product's powers and factorials at t, if each of the two has one.
fn residue_at(
    scale: &Product,
    t: &BigInt,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<Option<BigUint>> {
    let numbers = scale.constant_at(t, guard.cx)?.into_numbers(guard)?;
    guard.spend(numbers.modular_price(RingPrices::new(q.bits())))?;
    numbers.modulo(q, guard.cx)
}
