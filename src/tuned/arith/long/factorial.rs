//! Products of consecutive numbers, as balanced trees.

use num_bigint::BigUint;

use super::context::Context;
use crate::arith::classical;
use crate::arith::logarithm::log2;
use crate::error::Result;

/// Up to this many factors are multiplied one at a time.
const LEAF: u64 = 32;

pub fn factorial(n: u64, cx: &mut Context) -> Result<BigUint> {
    rising(&BigUint::ONE, n, cx)
}

/// `x·(x+1)·…·(x+count−1)`.
pub fn rising(x: &BigUint, count: u64, cx: &mut Context) -> Result<BigUint> {
    if count <= 1 || count <= LEAF && x.bits() < 64 {
        cx.meter.spend(count as f64 * classical::CALL)?;
        return Ok((0..count).map(|i| x + i).product());
    }
    let half = count / 2;
    let low = rising(x, half, cx)?;
    let high = rising(&(x + half), count - half, cx)?;
    cx.mul(&low, &high)
}

/// At least the length of n!, by Stirling's formula, and within a bit of it.
pub fn bits(n: f64) -> f64 {
    use core::f64::consts::{LOG2_E, TAU};
    if n < 2.0 {
        0.0
    } else {
        n * (log2(n) - LOG2_E) + log2(TAU * n) / 2.0 + LOG2_E / (12.0 * n)
    }
}

/// Each factor takes two calls: a sum that makes it, and a product.
const CALLS_PER_FACTOR: f64 = 2.0;

/// Below this length, the products are covered by the price of those calls.
const LEAF_BITS: f64 = 64.0 * LEAF as f64;

/// The price of a balanced product of `count` factors that have so many bits in all.
pub fn price(count: f64, bits: f64) -> f64 {
    let mut price = CALLS_PER_FACTOR * classical::CALL * count;
    // The tree is priced level by level, from its root.
    let mut nodes = 1.0;
    while nodes < count && bits / nodes > LEAF_BITS && price.is_finite() {
        let factor_bits = bits / nodes / 2.0;
        price += nodes * Context::product_price(factor_bits, factor_bits);
        nodes *= 2.0;
    }
    price
}

#[cfg(test)]
#[test]
fn factorials_and_their_lengths_are_right() {
    let cx = &mut Context::default();
    let mut expected = BigUint::ONE;
    for n in 0..300 {
        expected *= n.max(1);
        assert_eq!(factorial(n, cx).as_ref(), Ok(&expected));
        assert!(
            (0.0..1.0)
                .contains(&(bits(n as f64) - crate::arith::logarithm::log2_big(&expected) + 1e-9)),
            "{n}"
        );
    }
}
