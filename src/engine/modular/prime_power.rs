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

use crate::arith::long::context::Context;
use crate::arith::ring::{Ring, RingPrices};
use crate::arith::word::logarithm::log2;
use crate::engine::sequence::{Powers, longest_table, powers_cost};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::target::SMALL;

/// `S_m(n)` for each n of `ends`, where the ring's modulus is `p^e`.
pub fn sums<R: Ring>(
    ring: &R,
    p: u64,
    e: u64,
    m: &BigUint,
    ends: &[BigInt],
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let (degree, prices) = (degree(m, e), RingPrices::new(ring.modulus().bits()));
    let ends = ends
        .iter()
        .map(|n| cx.div_floor(n, &p.into()))
        .collect::<Result<Vec<_>>>()?;
    let stops: Vec<Option<u64>> = ends.iter().map(|(_, s)| s.try_into().ok()).collect();
    let (step, power_price) = (
        prices.scaling + prices.pass,
        power_price(p as f64, m, prices),
    );

    // Entry i is the sum of r^(m−i) so far. It is copied as r passes each s.
    let mut moments = vec![ring.small(0); degree as usize + 1];
    let mut heads = vec![moments.clone(); ends.len()];
    let (lowest, limit) = (
        m - degree,
        if *m > degree.into() {
            p.min(longest_table(prices) as u64)
        } else {
            0
        },
    );
    let table = (!SMALL && limit > 0)
        .then(|| Powers::new(ring, prices, &lowest, limit as u32, cx))
        .transpose()?;
    for r in 1..=p {
        let base = ring.small(r);
        let mut power = match &table {
            Some(table) if !SMALL && r <= limit => table.get(ring, |_| r as i64),
            _ => ring.pow(&base, &lowest, &mut cx.meter)?,
        };
        cx.meter.spend(power_price)?;
        for moment in moments.iter_mut().rev() {
            cx.meter.spend(step)?;
            *moment = ring.add(moment, &power);
            power = ring.mul(&power, &base);
        }
        for (head, _) in heads.iter_mut().zip(&stops).filter(|(_, s)| **s == Some(r)) {
            head.clone_from(&moments);
        }
    }

    for (i, weight) in weights(ring, p, m, degree, cx)?.iter().enumerate() {
        for row in heads.iter_mut().chain([&mut moments]) {
            cx.meter.spend(prices.product)?;
            row[i] = ring.mul(&row[i], weight);
        }
    }
    // From powers of t to falling factorials, by dividing by t − 1, t − 2, … in turn.
    let mut whole = moments;
    for k in 1..degree as usize {
        let node = ring.small(k as u64);
        for i in (k..degree as usize).rev() {
            cx.meter.spend(step)?;
            whole[i] = ring.add(&whole[i], &ring.mul(&whole[i + 1], &node));
        }
    }

    let sum = |((t, _), head): (&(BigInt, BigUint), Vec<R::Element>)| {
        let (at, mut last) = (ring.element(t, cx)?, ring.small(0));
        for coefficient in head.iter().rev() {
            cx.meter.spend(prices.product)?;
            last = ring.add(&ring.mul(&last, &at), coefficient);
        }
        Ok(ring.value(&ring.add(&sum_below(ring, p, &whole, t, cx)?, &last)))
    };
    ends.iter().zip(heads).map(sum).collect()
}

/// The degree of `g_s`.
fn degree(m: &BigUint, e: u64) -> u64 {
    u64::try_from(m).unwrap_or(u64::MAX).min(e - 1)
}

/// `C(m,i)·p^i` for i up to `degree`. The factors p of i! come out of `p^i`, and the rest is
/// invertible.
fn weights<R: Ring>(
    ring: &R,
    p: u64,
    m: &BigUint,
    degree: u64,
    cx: &mut Context,
) -> Result<Vec<R::Element>> {
    let (mut weights, mut rest, mut factors_p) =
        (Vec::with_capacity(degree as usize + 1), ring.small(1), 0);
    weights.push(ring.small(1));
    for i in 1..=degree {
        let (valuation, inverse) = split_divisor(ring, p, i, cx)?;
        rest = ring.mul(
            &ring.mul(&rest, &ring.element(&(m - (i - 1)).into(), cx)?),
            &inverse,
        );
        factors_p = factors_p + 1 - u64::from(valuation);
        weights.push(ring.mul(
            &rest,
            &ring.pow(&ring.small(p), &factors_p.into(), &mut cx.meter)?,
        ));
    }
    Ok(weights)
}

/// `Σ_k coefficient_k · fall(T,k+1)/(k+1)`.
fn sum_below<R: Ring>(
    ring: &R,
    p: u64,
    coefficients: &[R::Element],
    t: &BigInt,
    cx: &mut Context,
) -> Result<R::Element> {
    // Spare factors p in the modulus let the factors p of each k + 1 be divided out exactly.
    let modulus = ring.modulus() * p.pow((coefficients.len() as u64).ilog(p));
    let (t, mut falling, mut total) = (
        BigInt::from(cx.residue(t, &modulus)?),
        BigInt::ONE,
        ring.small(0),
    );
    for (k, coefficient) in (0u64..).zip(coefficients) {
        falling = cx.mul_signed(&falling, &(&t - k))?;
        falling = cx.residue(&falling, &modulus)?.into();
        let (valuation, inverse) = split_divisor(ring, p, k + 1, cx)?;
        let quotient = ring.element(&cx.divide_exactly(&falling, &p.pow(valuation).into())?, cx)?;
        total = ring.add(
            &total,
            &ring.mul(&ring.mul(&quotient, &inverse), coefficient),
        );
    }
    Ok(total)
}

/// For `divisor = p^v·u` with u a unit: v and 1/u.
fn split_divisor<R: Ring>(
    ring: &R,
    p: u64,
    mut divisor: u64,
    cx: &mut Context,
) -> Result<(u32, R::Element)> {
    let mut valuation = 0;
    while divisor.is_multiple_of(p) {
        (divisor, valuation) = (divisor / p, valuation + 1);
    }
    Ok((valuation, ring.inverse(&ring.small(divisor), cx)?))
}

/// The average price of one power up to `p^m`, once the table is built.
fn power_price(p: f64, m: &BigUint, prices: RingPrices) -> f64 {
    prices.product + (1.0 - longest_table(prices) / p).max(0.0) * prices.power(m.bits())
}

pub fn cost(p: u64, e: u64, m: &BigUint, modulus_bits: u64, ends: f64) -> Cost {
    let (p, terms, prices) = (
        p as f64,
        degree(m, e) as f64 + 1.0,
        RingPrices::new(modulus_bits),
    );
    // Each term's weight has a few long squarings, and each end four products. Both invert a word.
    let products = (log2(terms) / 4.0 + 3.0 + 4.0 * ends) * prices.product;
    let inverses =
        (1.0 + ends) * (RingPrices::new(u64::BITS.into()).inverse + 4.0 * prices.scaling);
    let per_term = (p + terms / 2.0) * (prices.scaling + prices.pass) + products + inverses;
    let (building, table) = if SMALL {
        Default::default()
    } else {
        powers_cost(p.min(longest_table(prices)), m.bits(), prices)
    };
    let work = p * power_price(p, m, prices) + terms * per_term;
    (building + Cost::work(work)).holding(table + (2.0 + ends) * terms * prices.element_bits)
}
