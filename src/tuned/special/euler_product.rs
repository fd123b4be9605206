//! The leading bits of a Bernoulli number's numerator N, for even n. With its denominator D,
//!
//! ```text
//! |N| = 2·D·n! / ((4π²)^(n/2) · Π_p (1 − p^−n))
//! ```
//!
//! A precision of W bits needs the primes up to `2^(W/n)`, so every n bits that are left to the
//! [residues](super::lehmer) halve them.
//!
//! # Error
//!
//! Take 32 ≤ n < 2^31 and W ≤ 31·(n − 1), and count in units of `2^−W`. A [`power`] with a
//! precision of w bits is off by a share of under `2^(35−w)`. Each `p^−n` is then within 3 units,
//! and joining it to the others adds 2 more. There are under 2^31 primes, and those past
//! [`last_prime`] change the product by less than a unit. The product is above a half, so it is off
//! by a share of under `2^(35−W)`. 4π² is [within 2 units](four_pi_squared), a share of under
//! `2^−W`, which its power multiplies by less than 2^31. With three more truncations, the quotient
//! is off by a share of under `2^(37−W)`, and by 1 for its rounding.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::remainders::INDEX_LIMIT;
use crate::arith::logarithm::{exp2, log2};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::division::reciprocal;
use crate::tuned::arith::long::factorial::{self, factorial};
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::squaring;
use crate::tuned::arith::word::sieve::Sieve;
use crate::tuned::numbers::pi::four_pi_squared;
use crate::tuned::prices::{RECIPROCAL_PRODUCTS, ZETA_CALL};

/// The least n for which the error is proved.
pub const LEAST_INDEX: u32 = 32;

/// The precision is at most this many times n − 1, which keeps [`last_prime`] under 2^32. A whole
/// numerator has under 27 bits for each unit of a large n.
const MOST_PRIME_BITS: u64 = 31;

/// Bits beyond those that must be right. They take up the errors.
const GUARD_BITS: u64 = 64;

/// The primes are dealt out to so many pieces of work, for the threads.
const PIECES: usize = 8;

/// `|N|`, off by less than `1 + |N|/2^correct_bits`. It fails unless n and the precision are in the
/// range for which that is proved.
pub fn numerator(
    n: u32,
    denominator: &BigUint,
    correct_bits: u64,
    cx: &mut Context,
) -> Result<BigUint> {
    let precision = correct_bits + GUARD_BITS;
    if !(LEAST_INDEX..INDEX_LIMIT).contains(&n) || precision > MOST_PRIME_BITS * u64::from(n - 1) {
        return Err(Error::Internal {
            check: "Euler's product was asked for more than its error bound covers",
        });
    }
    let product = (BigUint::ONE << precision) - deficit(n, precision, cx)?;
    let four_pi_squared = four_pi_squared(precision, cx)?;
    let tau_power = power(&four_pi_squared, n / 2, precision, cx)?;
    let divisor = Truncated::product(&tau_power.mantissa, &product, precision, cx)?;

    let dividend = Truncated::product(&factorial(n.into(), cx)?, denominator, precision, cx)?;

    // The divisor's n/2 + 1 factors were each scaled by 2^precision.
    let scale = i128::from(n / 2 + 1) * i128::from(precision);
    let shift = 1 + scale + dividend.exponent - divisor.exponent - tau_power.exponent;

    // The quotient is found to the same precision, and only then moved to its place.
    let headroom = precision + divisor.mantissa.bits() - dividend.mantissa.bits();
    let (quotient, _) = cx.div_rem(&(dividend.mantissa << headroom), &divisor.mantissa)?;
    Ok(shifted(quotient, shift - i128::from(headroom)))
}

/// `1 − Π (1 − p^−n)`, with `precision` fractional bits. It is kept in place of the product because
/// it is short until the last few primes are in.
fn deficit(n: u32, precision: u64, cx: &mut Context) -> Result<BigUint> {
    let sieve = Sieve::metered(last_prime(n, precision as f64) as u32, &mut cx.meter)?;
    let odd_primes: Vec<u32> = sieve.primes().skip(1).collect();
    let piece_cost = product_cost(n, precision as f64).times(1.0 / PIECES as f64);
    let pieces = parallel::map(cx, PIECES, piece_cost, |i, (): &mut (), cx| {
        let mut deficit = BigUint::ZERO;
        for &p in odd_primes.iter().skip(i).step_by(PIECES).rev() {
            let term = reciprocal_power(p, n, precision, cx)?;
            deficit = join(term, &deficit, precision, cx)?;
        }
        Ok(deficit)
    })?;
    let mut deficit = BigUint::ZERO;
    for piece in pieces.into_iter().rev() {
        deficit = join(piece, &deficit, precision, cx)?;
    }
    // The prime 2 takes only shifts.
    Ok((((BigUint::ONE << precision) - &deficit) >> n) + deficit)
}

/// An X with `X^(n−1) ≥ 2^precision`. The sum of `i^−n` over i > X is below `X^(1−n)`.
fn last_prime(n: u32, precision: f64) -> f64 {
    exp2(precision / f64::from(n - 1)) + 2.0
}

/// `p^−n`, with `precision` fractional bits.
fn reciprocal_power(p: u32, n: u32, precision: u64, cx: &mut Context) -> Result<BigUint> {
    // The logarithm's error, times n, is under 1. So p^n has more bits than this.
    let zeros = (f64::from(n) * log2(p.into())) as u64 - 1;
    if zeros >= precision {
        return Ok(BigUint::ZERO);
    }
    let power = power(&p.into(), n, precision - zeros + GUARD_BITS, cx)?;
    if power.exponent == 0 {
        // The power is shorter than the term, which suits long division.
        return Ok(cx.div_rem(&(BigUint::ONE << precision), &power.mantissa)?.0);
    }
    // No remainder is wanted. The reciprocal's error of under 2 units goes with its guard bits.
    let power_bits = power.exponent as u64 + power.mantissa.bits();
    let term = reciprocal(&power.mantissa, precision + GUARD_BITS - power_bits, cx)?;
    Ok(term >> GUARD_BITS)
}

/// `1 − (1 − u)(1 − v)`. Only those bits of u and v that reach the result are multiplied.
fn join(u: BigUint, v: &BigUint, precision: u64, cx: &mut Context) -> Result<BigUint> {
    if u.bits() + v.bits() <= precision {
        return Ok(u + v);
    }
    // Each of the two cuts loses under a quarter of a unit.
    let u_cut = precision.saturating_sub(v.bits() + 2);
    let v_cut = precision.saturating_sub(u.bits() + 2);
    let product = cx.mul(&(&u >> u_cut), &(v >> v_cut))?;
    Ok(u + v - (product >> (precision - u_cut - v_cut)))
}

/// `⌊x·2^shift⌋`.
fn shifted(x: BigUint, shift: i128) -> BigUint {
    if shift < 0 { x >> -shift } else { x << shift }
}

/// `mantissa·2^exponent`.
#[derive(Clone)]
struct Truncated {
    mantissa: BigUint,
    exponent: i128,
}

impl Truncated {
    /// The leading bits of a·b. If any are dropped, the mantissa is less than 2 below a true value
    /// of at least `2^(precision+1)`, which is a share of under `2^−precision`.
    fn product(a: &BigUint, b: &BigUint, precision: u64, cx: &mut Context) -> Result<Self> {
        let excess = (a.bits() + b.bits()).saturating_sub(precision + 3);
        let mantissa = match excess {
            0 => cx.mul(a, b)?,
            _ => cx.mul_high(a, b, excess)?,
        };
        Ok(Self {
            mantissa,
            exponent: excess.into(),
        })
    }
}

/// The leading bits of `base^exponent`, for `1 ≤ exponent < 2^31`.
///
/// Each bit of the exponent truncates at most twice, and each later squaring doubles that error. So
/// the result is too low by a share of under `4·exponent·2^−precision`.
fn power(base: &BigUint, exponent: u32, precision: u64, cx: &mut Context) -> Result<Truncated> {
    let base = Truncated {
        mantissa: base.clone(),
        exponent: 0,
    };
    squaring::power(&base, exponent.into(), |a, b| {
        let mut product = Truncated::product(&a.mantissa, &b.mantissa, precision, cx)?;
        product.exponent += a.exponent + b.exponent;
        Ok(product)
    })
}

/// The primes are priced in bands, each this many bits of p wide.
const BAND_BITS: f64 = 0.25;

/// A squaring, in products.
const SQUARING: f64 = 0.75;

/// π, its power and the last products, in products of the whole precision for each bit of n.
const PI_PRODUCTS: f64 = 3.5;

/// The numbers of the whole precision that are held beside a product.
const HELD_NUMBERS: f64 = 12.0;

/// The longest product, which is in the series for π, in units of the precision.
const LONGEST_PRODUCT: f64 = 2.5;

/// The cost of [`deficit`].
fn product_cost(n: u32, precision: f64) -> Cost {
    let n = f64::from(n);
    let mut work = 0.0;
    let mut log_p = 1.5;
    while n * log_p < precision {
        // By the prime number theorem, the band has about this many primes.
        let primes = exp2(log_p) * BAND_BITS / log_p;
        let term_bits = precision - n * log_p;
        let power_bits = term_bits.min(n * log_p);
        // The squarings before the first truncation add up to about one more.
        let squarings = log2(n * log_p / power_bits) + 1.0;
        let product = Context::product_price(power_bits, power_bits);
        let inverting = if power_bits < term_bits {
            Context::division_price(term_bits, power_bits)
        } else {
            RECIPROCAL_PRODUCTS * product
        };
        work += primes * (SQUARING * squarings * product + inverting);
        log_p += BAND_BITS;
    }
    Cost {
        work,
        memory: HELD_NUMBERS * precision + Context::product_memory(2.0 * precision),
    }
}

/// The cost of [`numerator`].
pub fn cost(n: u32, correct_bits: u64) -> Cost {
    let precision = (correct_bits + GUARD_BITS) as f64;
    let product = Context::product_price(precision, precision);
    let factorial_bits = factorial::bits(n.into());
    let longest = factorial_bits.max(LONGEST_PRODUCT * precision);
    let rest = Cost {
        work: PI_PRODUCTS * log2(n.into()) * product
            + factorial::price(n.into(), factorial_bits)
            + ZETA_CALL,
        memory: HELD_NUMBERS * precision + 2.0 * factorial_bits + Context::product_memory(longest),
    };
    let sieve = Sieve::cost(last_prime(n, precision));
    (product_cost(n, precision) + rest).holding(2.0 * sieve.memory)
}
