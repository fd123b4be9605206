//! Recognising `n = r^e`, for an odd n.
//!
//! The power of a long prime has no short factor to find, but its root is easy to take. Only prime
//! exponents need be tried, since a power of a power is found in two turns.
//!
//! Most exponents are ruled out by one residue. If `p = 1 + j·e` is a prime that does not divide n,
//! an e-th power has `n^j ≡ 1 (mod p)` by Fermat's theorem, and only one number in e has that.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::arith::classical;
use crate::arith::logarithm::{exp2, log2_big};
use crate::error::Result;
use crate::numbers::is_prime;
use crate::tuned::arith::long::context::Context;

/// A root shorter than this is left to trial division.
const SHORTEST_ROOT_BITS: u64 = 10;

/// A root is taken only once so many residues allow it.
const RESIDUES_TRIED: usize = 8;

/// The r of `n = r^e` with e ≥ 2, if one turns up before the `budget` of operations is spent.
pub(crate) fn root(n: &BigUint, budget: &mut f64, cx: &mut Context) -> Result<Option<BigUint>> {
    let bits = n.bits() as f64;
    for e in (2..=n.bits() / SHORTEST_ROOT_BITS).filter(|&e| is_prime(e)) {
        *budget -= classical::division(bits, 0.0);
        if *budget < 0.0 {
            break;
        }
        if residues_allow(n, e, cx)? {
            *budget -= Context::euclid_price(bits);
            let root = floor_root(n, e, cx)?;
            if cx.pow(&root, e)? == *n {
                return Ok(Some(root));
            }
        }
    }
    Ok(None)
}

fn residues_allow(n: &BigUint, e: u64, cx: &mut Context) -> Result<bool> {
    for j in (1..).filter(|j| is_prime(1 + j * e)).take(RESIDUES_TRIED) {
        let p = BigUint::from(1 + j * e);
        let (_, residue) = cx.div_rem(n, &p)?;
        if !residue.is_zero() && residue.modpow(&j.into(), &p) != BigUint::ONE {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `⌊n^(1/e)⌋`, by Newton's step `x ← ((e−1)·x + n/x^(e−1))/e`.
///
/// By the inequality of the means, a step from any x lands on the root or above it. From there the
/// steps fall until they reach it.
pub(crate) fn floor_root(n: &BigUint, e: u64, cx: &mut Context) -> Result<BigUint> {
    let mut step = |x: &BigUint| -> Result<BigUint> {
        let power = cx.pow(x, e - 1)?;
        let (quotient, _) = cx.div_rem(n, &power)?;
        Ok((x * (e - 1) + quotient) / e)
    };
    // The first guess is a little high, with its top bits from a logarithm.
    let log_root = log2_big(n) / e as f64;
    let shift = (log_root as u64).saturating_sub(32);
    let guess = BigUint::from(exp2(log_root - shift as f64) as u64 + 1) << shift;

    let mut root = step(&guess)?;
    loop {
        let next = step(&root)?;
        if next >= root {
            return Ok(root);
        }
        root = next;
    }
}

#[cfg(test)]
#[test]
fn powers_are_recognised_and_their_neighbours_are_not() {
    let cx = &mut Context::default();
    for base in [1031u64, 65_537, (1 << 61) - 1].map(BigUint::from) {
        for e in [2, 3, 17, 101] {
            let power = base.pow(e);
            assert_eq!(root(&power, &mut 1e9, cx), Ok(Some(base.clone())));
            assert_eq!(root(&(power + 2u8), &mut 1e9, cx), Ok(None));
        }
    }
}
