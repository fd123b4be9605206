//! The primality test of R. Baillie, C. Pomerance, J. Selfridge and S. Wagstaff.
//!
//! Every prime passes. No composite number below 2^64 does, and no larger one is known to.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use crate::arith::long::context::Context;
use crate::arith::ring::{Ring, RingPrices, RingTask, in_scalar_ring};
use crate::error::Result;

pub(crate) fn is_probable_prime(n: &BigUint, cx: &mut Context) -> Result<bool> {
    if n.bits() <= 2 || n.is_even() {
        return Ok(n.bits() == 2);
    }
    in_scalar_ring(n, Test(n), cx)
}

/// The price of testing a prime. A composite number takes about a third of that.
pub fn price(n: &BigUint) -> f64 {
    let prices = RingPrices::scalar(n);
    4.5 * n.bits() as f64 * prices.product + prices.inverse
}

struct Test<'a>(&'a BigUint);

impl RingTask<Context<'_>> for Test<'_> {
    type Output = bool;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<bool> {
        let step = 3.0 * prices.product;
        Ok(is_strong_to_base_two(ring, self.0, step, cx)?
            && is_strong_lucas(ring, self.0, step, cx)?)
    }
}

/// With `n − 1 = d·2^s`: whether `2^d` is 1, or squares to −1 in fewer than s steps.
fn is_strong_to_base_two<R: Ring>(
    ring: &R,
    n: &BigUint,
    step: f64,
    cx: &mut Context,
) -> Result<bool> {
    let (minus_one, mut x) = (n - 1u8, ring.small(1));
    let s = minus_one.trailing_zeros().unwrap_or(0);
    for bit in (1..n.bits()).rev() {
        cx.meter.spend(step / 2.0)?;
        x = ring.mul_cold(&x, &x);
        x = if minus_one.bit(bit) {
            ring.add_cold(&x, &x)
        } else {
            x
        };
        if bit <= s && (ring.value(&x) == minus_one || bit == s && ring.value(&x) == BigUint::ONE) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// For the first D of 5, −7, 9, … with the Jacobi symbol −1, take Lucas's sequences with P = 1 and
/// Q = (1 − D)/4. With `n + 1 = d·2^s`: whether `U_d` is 0, or `V` is at `d·2^r` for some r < s.
fn is_strong_lucas<R: Ring>(ring: &R, n: &BigUint, step: f64, cx: &mut Context) -> Result<bool> {
    let mut d = 5u64;
    // D is 1 modulo 4, so (D/n) = (n/|D|).
    while let symbol @ (0 | 1) = jacobi((n % d).try_into().unwrap_or(0), d) {
        // A square has no such D.
        if symbol == 0 && *n != d.into() || d == 61 && is_square(n) {
            return Ok(false);
        }
        d += 2;
    }
    let q = ring.element(
        &(BigInt::from(if d % 4 == 1 {
            1 - d as i64
        } else {
            1 + d as i64
        }) / 4),
        cx,
    )?;
    let (index, is_zero) = (n + 1u8, |x: &R::Element| ring.value(x).is_zero());
    let s = index.trailing_zeros().unwrap_or(0);
    // V_k, V_(k+1) and Q^k, as k takes on the bits of n + 1. V_2k = V_k² − 2Q^k, and V_(2k+1) =
    // V_k·V_(k+1) − Q^k.
    let (mut v, mut next, mut power) = (ring.small(2), ring.small(1), ring.small(1));
    let doubled = |v: &R::Element, power: &R::Element| {
        ring.sub_cold(&ring.mul_cold(v, v), &ring.add_cold(power, power))
    };
    for bit in (1..index.bits()).rev() {
        cx.meter.spend(step)?;
        let odd = ring.sub_cold(&ring.mul_cold(&v, &next), &power);
        (v, next, power) = if index.bit(bit) {
            let higher = ring.mul_cold(&power, &q);
            (odd, doubled(&next, &higher), ring.mul_cold(&power, &higher))
        } else {
            (doubled(&v, &power), odd, ring.mul_cold(&power, &power))
        };
        // D·U_k = 2·V_(k+1) − V_k.
        if bit <= s
            && (is_zero(&v)
                || bit == s && is_zero(&ring.sub_cold(&ring.add_cold(&next, &next), &v)))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// By Newton's steps down to the root.
fn is_square(n: &BigUint) -> bool {
    let lower = |root: &BigUint| Some((n / root + root) >> 1u8).filter(|next| next < root);
    core::iter::successors(Some(BigUint::ONE << n.bits().div_ceil(2)), lower)
        .last()
        .is_some_and(|root| &root * &root == *n)
}

/// The Jacobi symbol (a/n), for an odd n.
fn jacobi(a: u64, n: u64) -> i8 {
    match a % n {
        0 => i8::from(n == 1),
        a if a % 2 == 0 => jacobi(a / 2, n) * if matches!(n % 8, 3 | 5) { -1 } else { 1 },
        a => jacobi(n, a) * if a % 4 == 3 && n % 4 == 3 { -1 } else { 1 },
    }
}

#[cfg(test)]
#[test]
fn primes_pass_and_pseudoprimes_do_not() {
    let cx = &mut Context::unwatched(crate::arith::lanes::Backend::fastest());
    // This covers the first strong pseudoprimes to base 2, and the first strong Lucas pseudoprimes.
    let found = (0..20_000u32).filter(|&n| is_probable_prime(&n.into(), cx).unwrap());
    assert!(found.eq(crate::arith::word::sieve::Sieve::new(20_000).primes()));
    for n in [
        1093 * 1093,
        3511 * 3511,
        3_215_031_751,
        3_825_123_056_546_413_051,
        318_665_857_834_031_151_167_461u128,
    ] {
        assert_eq!(is_probable_prime(&n.into(), cx), Ok(false), "{n}");
    }
    for e in [59u32, 61, 67, 89, 127, 257, 509, 521, 523] {
        assert_eq!(
            is_probable_prime(&((BigUint::ONE << e) - 1u8), cx),
            Ok([61, 89, 127, 521].contains(&e)),
            "{e}"
        );
    }
    assert_eq!(
        is_probable_prime(&((BigUint::ONE << 255u8) - 19u8), cx),
        Ok(true)
    );
}
