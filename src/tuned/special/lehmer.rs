//! The numerator of a Bernoulli number from its residues, by E. Lehmer's congruence.
//!
//! For even n, and a prime p ≥ 7 for which p − 1 does not divide n,
//!
//! ```text
//! 2n·S_(n−1)(⌊p/6⌋) ≡ ((1 − 2^(1−n))·(1 − 3^(1−n)) − 2)·B_n      (mod p)
//! ```
//!
//! So each such prime is a [node](Node) of the reach p/6, unless the bracket is 0. For example,
//! n = 2 and p = 7 give `4 ≡ (1/3 − 2)/6`.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::arith::logarithm::log2;
use crate::arith::reciprocal::{MachineRing, OneWordModulus};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::RING_PRODUCT;
use crate::tuned::arith::crt::given_moduli::{self, needed_bits};
use crate::tuned::arith::lanes::MODULUS_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};
use crate::tuned::engine::power::near::nodes::{Node, keep_enough};
use crate::tuned::engine::power::near::short_sums::{self, ShortSumsSize};

/// The name of this route's offers.
pub const NAME: &str = "Lehmer";

/// The residues find no more bits than this, which keeps the primes below 2^31.
pub const MOST_BITS: u64 = 1 << 30;

/// The numerator of `B_n`, for an even n ≥ 10, given that it is within `bound` of `guess`. If it is
/// not, the spare modulus shows that.
pub fn numerator(
    n: u32,
    denominator: &BigUint,
    guess: BigInt,
    bound: Log2Bound,
    cx: &mut Context,
) -> Result<BigInt> {
    let bits = needed_bits(bound);
    let mut limit = last_prime(bits as f64) as u64;
    let nodes = loop {
        let sieve = Sieve::metered(
            i32::try_from(limit).or(Err(Error::Overflow))? as u32,
            &mut cx.meter,
        )?;
        let mut nodes = Vec::with_capacity(prime_count(limit as f64) as usize);
        for p in sieve.primes().skip_while(|&p| p < 7) {
            cx.meter.spend(node_price(n, limit as f64))?;
            nodes.extend(node(n, denominator, p));
        }
        if keep_enough(&mut nodes, bits) == 0 {
            break nodes;
        }
        limit += limit / 8;
    };
    let residues = short_sums::residues(n - 1, nodes, cx)?;
    given_moduli::nearest(&residues, guess, bound, cx)
}

/// With `a = 2^(n−1)` and `b = 3^(n−1)`, the numerator is the short sum times
/// `2n·denominator·ab/((a − 1)(b − 1) − 2ab)`.
fn node(n: u32, denominator: &BigUint, p: u32) -> Option<Node> {
    if n.is_multiple_of(p - 1) {
        return None;
    }
    let ring = OneWordModulus::new(p.into());
    let power = |base, exponent| ring.times_power(1, base, exponent);
    let a = power(2, (n - 1) % (p - 1));
    let b = power(3, (n - 1) % (p - 1));
    let bracket = ring.sub(1, ring.small(a + b + a * b));
    if bracket == 0 {
        return None;
    }
    let scale = ring.small(2 * u64::from(n) * (denominator % p).to_u64()?);
    let factor = ring.mul(ring.mul(scale, ring.mul(a, b)), power(bracket, p - 2));
    Some(Node {
        modulus: p.into(),
        reach: p / 6,
        factor: factor as i32,
        is_halved: false,
    })
}

/// About the last prime that so many bits need, since the primes up to x have a product near e^x.
fn last_prime(bits: f64) -> f64 {
    /// The product falls a little short, and a few primes are left out.
    const SPARE: f64 = 1.02;
    const SPARE_LENGTH: f64 = 200.0;

    SPARE * LN_2 * bits + SPARE_LENGTH
}

/// The price of [`node`], which takes three powers.
fn node_price(n: u32, last_prime: f64) -> f64 {
    1.5 * RING_PRODUCT * (2.0 * log2(last_prime.min(n.into())) + log2(last_prime))
}

/// The cost of [`numerator`], for a guess of so many bits.
pub fn cost(n: u32, guess_bits: f64, bound: Log2Bound) -> Cost {
    let bits = needed_bits(bound) as f64;
    let last_prime = last_prime(bits);
    let prime_bits = log2(last_prime / 2.0);
    let nodes = bits / prime_bits;
    let lanes = nodes / f64::from((f64::from(MODULUS_BITS) / prime_bits) as u32).max(1.0);
    let size = ShortSumsSize {
        nodes,
        lanes,
        reach: last_prime / 6.0,
        mean_reach: last_prime / 12.0,
    };
    let choosing = Sieve::cost(last_prime) + Cost::work(nodes * node_price(n, last_prime));
    let summing = size.cost(n - 1) + given_moduli::cost(lanes, guess_bits);
    (choosing + summing).holding(guess_bits)
}

#[cfg(test)]
#[test]
fn a_guess_outside_its_bound_is_an_error() {
    let cx = &mut Context::default();
    let b30 = BigInt::from(8_615_841_276_005u64);
    let mut from = |guess| numerator(30, &14322u32.into(), guess, Log2Bound::of_word(1 << 20), cx);
    assert_eq!(from(&b30 - (1 << 20)), Ok(b30.clone()));
    assert!(from(&b30 + (1 << 22)).is_err());
}
