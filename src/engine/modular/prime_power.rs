//! Sums modulo `p^e`, in time that depends on m only through its logarithm.
//!
//! Write each base as `r + p·t` with `1 ≤ r ≤ p`. Modulo `p^e`, the binomial theorem stops early:
//!
//! ```text
//! Σ_(r=1..s) (r + p·t)^m ≡ g_s(t) = Σ_(i<e) C(m,i) · p^i · (Σ_(r=1..s) r^(m−i)) · t^i
//! S_m(p·T + s) = Σ_(t=0..T−1) g_p(t) + g_s(T)
//! ```
//!
//! `g_p` is a polynomial of degree below e. On falling factorials it sums term by term, since
//! `Σ_(t<T) fall(t,k) = fall(T,k+1)/(k+1)`.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::NO_INVERSE;
use super::powers::{self, Powers};
use crate::arith::estimate::log2;
use crate::arith::ring::{Prices, Ring};
use crate::error::Result;
use crate::meter::{Cost, Meter};

/// `S_m(n)` for each n of `ends`, where the ring's modulus is `p^e`.
pub fn sums<R: Ring>(
    ring: &R,
    p: u64,
    e: u64,
    m: &BigUint,
    ends: &[BigInt],
    meter: &mut Meter,
) -> Result<Vec<R::Element>> {
    // Units repeat with period φ(p^e), and other bases give 0 once the power reaches e.
    let period = ring.modulus() / p * (p - 1);
    let m = if *m > e.into() { (m - e) % period + e } else { m.clone() };
    let degree = degree(&m, e);
    let ends: Vec<(BigInt, BigInt)> = ends.iter().map(|n| n.div_mod_floor(&p.into())).collect();
    let stops: Vec<Option<u64>> = ends.iter().map(|(_, s)| s.try_into().ok()).collect();
    let steps = p + degree / 2;

    // Entry i is the sum of r^(m−i) so far. It is copied as r passes each s.
    let mut moments = vec![ring.small(0); degree as usize + 1];
    let mut heads = vec![moments.clone(); ends.len()];
    let lowest = &m - degree;
    let mut powers = Powers::new(ring, &lowest, p);
    for r in 1..=p {
        meter.reach(r, steps, 1)?;
        let (mut power, base) = (powers.next_power(), ring.small(r));
        for moment in moments.iter_mut().rev() {
            *moment = ring.add(moment, &power);
            power = ring.mul(&power, &base);
        }
        for (head, _) in heads.iter_mut().zip(&stops).filter(|(_, s)| **s == Some(r)) {
            head.clone_from(&moments);
        }
    }

    let weights = weights(ring, p, &m, degree, meter)?;
    let weighted = |moments: &[R::Element]| -> Vec<R::Element> {
        weights.iter().zip(moments).map(|(w, a)| ring.mul(w, a)).collect()
    };
    // From powers of t to falling factorials, by dividing by t − 1, t − 2, … in turn.
    let mut whole = weighted(&moments);
    for k in 1..degree as usize {
        meter.reach(p + k as u64 / 2, steps, 1)?;
        let node = ring.small(k as u64);
        for i in (k..degree as usize).rev() {
            whole[i] = ring.add(&whole[i], &ring.mul(&whole[i + 1], &node));
        }
    }

    let sum = |((t, _), head): (&(BigInt, BigInt), Vec<R::Element>)| {
        let at = ring.element(t);
        let last = weighted(&head).iter().rfold(ring.small(0), |value, c| ring.add(&ring.mul(&value, &at), c));
        Ok(ring.add(&sum_below(ring, p, &whole, t, meter)?, &last))
    };
    ends.iter().zip(heads).map(sum).collect()
}

/// The degree of `g_s`.
fn degree(m: &BigUint, e: u64) -> u64 {
    u64::try_from(m).unwrap_or(u64::MAX).min(e - 1)
}

/// `C(m,i)·p^i` for i up to `degree`. The factors p of i! come out of `p^i`, and the rest is invertible.
fn weights<R: Ring>(ring: &R, p: u64, m: &BigUint, degree: u64, meter: &mut Meter) -> Result<Vec<R::Element>> {
    let (mut weights, mut rest, mut factors_p) = (vec![ring.small(1)], ring.small(1), 0);
    for i in 1..=degree {
        meter.advance(0.0)?;
        let (valuation, inverse) = split_divisor(ring, p, i)?;
        rest = ring.mul(&ring.mul(&rest, &ring.element(&(m - (i - 1)).into())), &inverse);
        factors_p = factors_p + 1 - u64::from(valuation);
        weights.push(ring.mul(&rest, &ring.pow(&ring.small(p), &factors_p.into())));
    }
    Ok(weights)
}

/// `Σ_k coefficient_k · fall(T,k+1)/(k+1)`.
fn sum_below<R: Ring>(
    ring: &R,
    p: u64,
    coefficients: &[R::Element],
    t: &BigInt,
    meter: &mut Meter,
) -> Result<R::Element> {
    // Spare factors p in the modulus let the factors p of each k + 1 be divided out exactly.
    let modulus = BigInt::from(ring.modulus() * p.pow((coefficients.len() as u64).ilog(p)));
    let (t, mut falling, mut total) = (t % &modulus, BigInt::ONE, ring.small(0));
    for (k, coefficient) in (0u64..).zip(coefficients) {
        meter.advance(0.0)?;
        falling = falling * (&t - k) % &modulus;
        let (valuation, inverse) = split_divisor(ring, p, k + 1)?;
        let quotient = ring.element(&(&falling / p.pow(valuation)));
        total = ring.add(&total, &ring.mul(&ring.mul(&quotient, &inverse), coefficient));
    }
    Ok(total)
}

/// For `divisor = p^v·u` with u a unit: v and 1/u.
fn split_divisor<R: Ring>(ring: &R, p: u64, mut divisor: u64) -> Result<(u32, R::Element)> {
    let mut valuation = 0;
    while divisor.is_multiple_of(p) {
        (divisor, valuation) = (divisor / p, valuation + 1);
    }
    Ok((valuation, ring.reduced(BigUint::from(divisor).modinv(&ring.modulus()).ok_or(NO_INVERSE)?)))
}

pub fn cost(p: u64, e: u64, m: &BigUint, modulus_bits: u64) -> Cost {
    let (p, terms, prices) = (p as f64, degree(m, e) as f64 + 1.0, Prices::new(modulus_bits));
    let per_term = (2.0 * p + terms) * prices.pass + (log2(terms) + 10.0) * prices.product + 1000.0;
    powers::cost(p, m.bits().min(modulus_bits), prices)
        + Cost { work: terms * per_term, memory: 6.0 * terms * prices.element_bits }
}
