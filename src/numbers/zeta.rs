//! Long rows of Bernoulli numbers, from `|B_n| = F(n)·ζ(n)` with `F(n) = 2·n!/(2π)^n`, for even n.
//!
//! The denominator is known, so `|B_n|` is needed only to a little over the denominator's length
//! after the point. Going down from the largest n, `F(n−2) = F(n)·4π²/(n(n−1))`, and each term
//! `i^−n` of ζ(n) takes one small multiplication.
//!
//! # Error
//!
//! F has G fractional bits, and ζ has P, the length of F. Every step truncates by a few units in
//! the last place. F shrinks as n falls, and so does each term against `2^−P` while `i < n/7`, so
//! no error grows, and `|B_n|` is off by fewer than n³ units. Terms from `n/7` on add up to less
//! than `2^G·n·2^−1.1n` units, which is below 1 for n ≥ G ≥ 64. With G at least 3·log2(n) + 32 bits
//! longer than any denominator, each numerator lands within 2^-32 of an integer. That is checked.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::bernoulli::{self, Magnitude};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::factorial::factorial;
use crate::arith::word::classical;
use crate::arith::word::logarithm::log2;
use crate::error::{Error, Result};
use crate::integer::Int;
use crate::job::meter::Cost;
use crate::job::prices::{NUMBER_BITS, ZETA_CALL, ZETA_PASSES, ZETA_TERMS};

/// Up to `B_2k` for this k, the tangent numbers are faster.
const TANGENT_LIMIT: u32 = 64;

/// How near to an integer each numerator must come, in bits.
const CHECKED_BITS: u64 = 32;

/// `|B_2k|` for k from 1 to `count`.
pub(crate) fn magnitudes(count: u32, cx: &mut Context) -> Result<Vec<Magnitude<BigInt>>> {
    if count <= TANGENT_LIMIT {
        return bernoulli::by_tangent_numbers(count, &mut cx.meter);
    }
    let denominators = bernoulli::denominators::<BigInt>(count)
        .into_iter()
        .map(Int::into_value);
    let mut denominators = denominators.collect::<Result<Vec<BigInt>>>()?;
    let top = 2 * u64::from(count);
    let guard = denominators.iter().map(BigInt::bits).max().unwrap_or(0)
        + 3 * u64::from(top.ilog2() + 1)
        + CHECKED_BITS;
    let first = (guard / 2).min(count.into()) as u32;

    let most = (top as f64 * (log2(top as f64) - 4.0)) as u64 + guard + 128;
    let four_pi_squared = four_pi_squared(most, cx)?;
    let (above, below) = (
        factorial(top, cx)? << (1 + guard + most),
        fixed_power(&four_pi_squared, count, most, cx)?,
    );
    let mut f = cx.div_rem(&above, &below)?.0;
    let mut precision = f.bits();
    // i^−n for odd i from 3 up, until they vanish.
    let mut terms: Vec<BigUint> = Vec::new();
    for i in (3..=top / 7)
        .step_by(2)
        .take_while(|&i| top as f64 * log2(i as f64) < precision as f64 + 1.0)
    {
        let power = cx.pow(&i.into(), top)?;
        terms.push(cx.div_rem(&(BigUint::ONE << precision), &power)?.0);
    }

    let mut row = Vec::new();
    for (n, denominator) in (2 * u64::from(first) + 2..=top)
        .rev()
        .step_by(2)
        .zip(denominators.drain(first as usize..).rev())
    {
        let odd_terms = terms
            .iter()
            .rev()
            .fold(BigUint::ZERO, |sum, term| sum + term);
        // Both products have F on the right, so they share its transform.
        let next =
            cx.mul_high(&(&four_pi_squared >> (most - precision)), &f, precision)? / (n * (n - 1));
        let mut b = cx.mul_high(&odd_terms, &f, precision)? + &f;
        // The even terms multiply it by 1/(1 − 2^−n) = (1 + 2^−n)(1 + 2^−2n)(1 + 2^−4n)…
        for shift in core::iter::successors(Some(n), |shift| Some(2 * shift))
            .take_while(|&shift| shift <= precision)
        {
            b += &b >> shift;
        }
        let numerator = nearest_integer(b * denominator.magnitude(), guard)?;
        row.push(Magnitude {
            numerator: Int::new(numerator.into()),
            denominator: Int::new(denominator),
        });

        f = next;
        let dropped = precision - f.bits();
        precision = f.bits();
        for (term, i) in terms.iter_mut().zip((3u64..).step_by(2)) {
            *term *= i * i;
            *term >>= dropped;
        }
        terms.truncate(
            terms
                .iter()
                .zip((3..n / 7).step_by(2))
                .take_while(|(term, _)| !term.is_zero())
                .count(),
        );
        cx.meter
            .advance(terms.len() as f64 * classical::scale_and_add(precision as f64 / 3.0))?;
    }
    let mut all = bernoulli::by_tangent_numbers(first, &mut cx.meter.fork())?;
    all.extend(row.into_iter().rev());
    Ok(all)
}

fn nearest_integer(x: BigUint, fraction_bits: u64) -> Result<BigUint> {
    let nudged = (x + (BigUint::ONE << (fraction_bits - CHECKED_BITS)))
        >> (fraction_bits - CHECKED_BITS + 1);
    let is_near = nudged
        .trailing_zeros()
        .is_some_and(|zeros| zeros >= CHECKED_BITS - 1);
    is_near
        .then(|| nudged >> (CHECKED_BITS - 1))
        .ok_or(Error::Internal {
            check: "a Bernoulli numerator is not an integer",
        })
}

/// A power ≥ 1 of a number with this many fractional bits.
fn fixed_power(base: &BigUint, exponent: u32, bits: u64, cx: &mut Context) -> Result<BigUint> {
    (0..exponent.ilog2())
        .rev()
        .try_fold(base.clone(), |power, bit| {
            let square = cx.mul(&power, &power)? >> bits;
            Ok(if exponent >> bit & 1 == 1 {
                cx.mul(&square, base)? >> bits
            } else {
                square
            })
        })
}

/// 4π² with this many fractional bits, from the Chudnovskys' series: `π = 426880·√10005·Q/T`.
fn four_pi_squared(bits: u64, cx: &mut Context) -> Result<BigUint> {
    // Each term adds 47 bits.
    let [_, q, t] = chudnovsky(1, bits / 47 + 4, cx)?;
    let t = t + &q * 13_591_409u32;
    let excess = q.bits().saturating_sub(bits + 64);
    let ratio = cx
        .div_rem(
            &(q.magnitude() >> excess << (bits + 64)),
            &(t.magnitude() >> excess),
        )?
        .0;
    Ok((cx.mul(&ratio, &ratio)? * (4 * 426_880 * 426_880 * 10_005u64)) >> (bits + 128))
}

/// P, Q and T for the terms from `first` to before `end`, by binary splitting.
fn chudnovsky(first: u64, end: u64, cx: &mut Context) -> Result<[BigInt; 3]> {
    if end - first == 1 {
        let k = first;
        let p = -BigInt::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1);
        let t = &p * (BigInt::from(k) * 545_140_134u32 + 13_591_409u32);
        return Ok([p, BigInt::from(k).pow(3) * (640_320u64.pow(3) / 24), t]);
    }
    let [p, q, t] = chudnovsky(first, first.midpoint(end), cx)?;
    let [next_p, next_q, next_t] = chudnovsky(first.midpoint(end), end, cx)?;
    Ok([
        cx.mul_signed(&p, &next_p)?,
        cx.mul_signed(&q, &next_q)?,
        cx.mul_signed(&t, &next_q)? + cx.mul_signed(&p, &next_t)?,
    ])
}

/// The cost of [`magnitudes`] up to `B_m`.
pub fn cost(m: f64, backend: Backend) -> Cost {
    if m / 2.0 <= f64::from(TANGENT_LIMIT) {
        return bernoulli::tangent_cost(m);
    }
    let bits = bernoulli::bits(m) / 2.0 + 4.0 * CHECKED_BITS as f64;
    let terms = (ZETA_TERMS * m + 4.0)
        * (classical::scale_and_add(bits / 3.0) + classical::pass(bits / 3.0));
    let step = 2.0 * Context::product_price(backend, bits, bits)
        + terms
        + classical::division(bits, 0.0)
        + ZETA_PASSES * classical::pass(bits);
    // The row, the terms of ζ, and products of twice the longest number.
    let memory = m / 2.0 * (bits + 3.0 * NUMBER_BITS)
        + 2.0 * ZETA_TERMS * m * bits
        + Context::product_memory(backend, 5.0 * bits);
    Cost {
        work: m / 2.0 * step + ZETA_CALL,
        memory,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_tangent_numbers() {
        let values = |row: Vec<Magnitude<BigInt>>| -> Vec<_> {
            row.into_iter()
                .map(|b| {
                    (
                        b.numerator.into_value().unwrap(),
                        b.denominator.into_value().unwrap(),
                    )
                })
                .collect()
        };
        let expected = values(bernoulli::by_tangent_numbers(720, &mut Default::default()).unwrap());
        for count in (TANGENT_LIMIT - 1..200).chain([360, 511, 512, 720]) {
            for backend in Backend::all() {
                let row = magnitudes(count, &mut Context::unwatched(backend)).unwrap();
                assert!(values(row) == expected[..count as usize], "{count}");
            }
        }
    }

    #[test]
    fn a_numerator_far_from_an_integer_is_an_error() {
        let near = |offset: i64| {
            nearest_integer((((7i128 << 64) + i128::from(offset)) as u128).into(), 64)
        };
        assert_eq!(
            [near(-(1 << 32)), near(0), near((1 << 32) - 1)],
            [7u8, 7, 7].map(|x| Ok(x.into()))
        );
        assert!(near(1 << 32).is_err() && near(-(1 << 32) - 1).is_err());
    }
}
