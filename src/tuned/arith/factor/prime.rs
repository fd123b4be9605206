//! The primality test of R. Baillie, C. Pomerance, J. Selfridge and S. Wagstaff.
//!
//! Every prime passes. No composite number below 2^64 does, and no larger one is known to.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Ring, RingTask, in_scalar_ring};

/// The products for each bit in the test to base 2: a square, and perhaps a doubling.
const BASE_TWO_PRODUCTS: f64 = 1.5;

/// The products for each bit in Lucas's test.
const LUCAS_PRODUCTS: f64 = 3.0;

/// A square has no suitable discriminant, and few other numbers need one this large. So the search
/// stops here to look for a square root.
const SQUARE_SUSPECTED: u64 = 61;

pub(crate) fn is_probable_prime(n: &BigUint, cx: &mut Context) -> Result<bool> {
    if n.bits() <= 2 || n.is_even() {
        // The numbers of two bits are 2 and 3.
        return Ok(n.bits() == 2);
    }
    in_scalar_ring(n, PrimalityTest(n), cx)
}

/// The price of testing a prime. A composite number takes about a third of that.
pub fn price(n: &BigUint) -> f64 {
    let prices = RingPrices::scalar(n);
    (BASE_TWO_PRODUCTS + LUCAS_PRODUCTS) * n.bits() as f64 * prices.product + prices.inverse
}

struct PrimalityTest<'a>(&'a BigUint);

impl RingTask<Context<'_>> for PrimalityTest<'_> {
    type Output = bool;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<bool> {
        let Self(n) = self;
        Ok(is_strong_to_base_two(ring, n, prices, cx)? && is_strong_lucas(ring, n, prices, cx)?)
    }
}

/// With `n − 1 = d·2^s`: whether `2^d` is 1, or squares to −1 in fewer than s steps.
fn is_strong_to_base_two<R: Ring>(
    ring: &R,
    n: &BigUint,
    prices: RingPrices,
    cx: &mut Context,
) -> Result<bool> {
    let minus_one = n - 1u8;
    let s = minus_one.trailing_zeros().unwrap_or(0);

    // After each turn, the power's exponent is `(n − 1) >> bit`. That is d where `bit` is s.
    let mut power = ring.small(1);
    for bit in (1..n.bits()).rev() {
        cx.meter.spend(BASE_TWO_PRODUCTS * prices.product)?;
        power = ring.mul_cold(&power, &power);
        if minus_one.bit(bit) {
            power = ring.add_cold(&power, &power);
        }
        if bit <= s {
            let value = ring.value(&power);
            if value == minus_one || (bit == s && value == BigUint::ONE) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Take Lucas's sequences U and V, with P = 1 and [Selfridge's Q](selfridge_q). With
/// `n + 1 = d·2^s`: whether `U_d` is 0, or V is 0 at `d·2^r` for some r < s.
///
/// ```text
/// V_2k = V_k² − 2Q^k        V_(2k+1) = V_k·V_(k+1) − Q^k        D·U_k = 2·V_(k+1) − V_k
/// ```
fn is_strong_lucas<R: Ring>(
    ring: &R,
    n: &BigUint,
    prices: RingPrices,
    cx: &mut Context,
) -> Result<bool> {
    let Some(q) = selfridge_q(n) else {
        return Ok(false);
    };
    let q = ring.element(&q, cx)?;
    let index = n + 1u8;
    let s = index.trailing_zeros().unwrap_or(0);
    let is_zero = |x: &R::Element| ring.value(x).is_zero();
    let at_double = |v: &R::Element, q_power: &R::Element| {
        ring.sub_cold(&ring.mul_cold(v, v), &ring.add_cold(q_power, q_power))
    };

    // These are `V_k`, `V_(k+1)` and `Q^k`. After each turn, k is `(n + 1) >> bit`.
    let mut v = ring.small(2);
    let mut v_next = ring.small(1);
    let mut q_power = ring.small(1);
    for bit in (1..index.bits()).rev() {
        cx.meter.spend(LUCAS_PRODUCTS * prices.product)?;
        let v_odd = ring.sub_cold(&ring.mul_cold(&v, &v_next), &q_power);
        if index.bit(bit) {
            let q_power_next = ring.mul_cold(&q_power, &q);
            v = v_odd;
            v_next = at_double(&v_next, &q_power_next);
            q_power = ring.mul_cold(&q_power, &q_power_next);
        } else {
            v = at_double(&v, &q_power);
            v_next = v_odd;
            q_power = ring.mul_cold(&q_power, &q_power);
        }
        if bit == s && is_zero(&ring.sub_cold(&ring.add_cold(&v_next, &v_next), &v)) {
            return Ok(true);
        }
        if bit <= s && is_zero(&v) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `(1 − D)/4`, for the first D of 5, −7, 9, … whose Jacobi symbol `(D/n)` is −1. `None` if the
/// search shows that n is composite.
fn selfridge_q(n: &BigUint) -> Option<BigInt> {
    let mut magnitude = 5u64;
    loop {
        // D is 1 modulo 4, so by reciprocity (D/n) = (n/|D|).
        let symbol = jacobi((n % magnitude).try_into().unwrap_or(0), magnitude);
        if symbol == -1 {
            let sign = if magnitude % 4 == 1 { 1 } else { -1 };
            let discriminant = sign * magnitude as i64;
            return Some(((1 - discriminant) / 4).into());
        }
        let shares_a_factor = symbol == 0 && *n != magnitude.into();
        if shares_a_factor || (magnitude == SQUARE_SUSPECTED && n.sqrt().pow(2) == *n) {
            return None;
        }
        magnitude += 2;
    }
}

/// The Jacobi symbol (a/n), for an odd n, by quadratic reciprocity.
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
    let cx = &mut Context::default();
    // This covers the first strong pseudoprimes to base 2, and the first strong Lucas pseudoprimes.
    let found = (0..20_000u32).filter(|&n| is_probable_prime(&n.into(), cx).unwrap());
    assert!(found.eq(crate::tuned::arith::word::sieve::Sieve::new(20_000).primes()));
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
