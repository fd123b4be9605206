//! `A·X + B·Y`, which is how binary splitting joins two halves.
//!
//! As two products it takes six transforms, and two ways back to limbs. Added before the inverse
//! transform, it takes five and one. Where X and Y repeat, it takes three and one, like one product.

use num_bigint::BigInt;

use super::context::{Context, SHORT_BITS};
use crate::error::Result;
use crate::tuned::arith::ntt;

/// What it costs without the transforms of X and Y, and what those cost together, in products.
const OWN_PRODUCTS: f64 = 1.25;
const KEPT_PRODUCTS: f64 = 0.5;

/// The second product's tables and limbs make the memory this many times that of one product.
const MEMORY_RATIO: f64 = 1.8;

impl Context<'_> {
    /// `a·x + b·y`, where the same x and y are passed so many times in a row. If `y·x` comes next,
    /// it needs no forward transform.
    pub fn dot(
        &mut self,
        [a, b]: [&BigInt; 2],
        [x, y]: [&BigInt; 2],
        times: usize,
    ) -> Result<BigInt> {
        let pairs = [[a, x], [b, y]];
        let [first, second] = pairs.map(|pair| pair.map(|factor| factor.bits() as f64));
        let shortest = first[0].min(first[1]).min(second[0]).min(second[1]);
        if shortest > SHORT_BITS {
            let apart = [first, second].map(|[a, b]| Self::product_price(a, b));
            let longest = f64::max(first[0] + first[1], second[0] + second[1]);
            if together_price(longest, times as f64) < apart[0] + apart[1] {
                let (multiplier, meter) = self.multiplier();
                return ntt::dot(multiplier, pairs, meter);
            }
        }
        Ok(self.mul_signed(a, x)? + self.mul_signed(b, y)?)
    }

    /// The price of one [`dot`](Self::dot) among so many, where a and b have one length, and x and y
    /// another.
    pub fn dot_price(a: f64, x: f64, times: f64) -> f64 {
        together_price(a + x, times).min(2.0 * Self::product_price(a, x))
    }

    /// The same as [`product_memory`](Self::product_memory), for a [`dot`](Self::dot).
    pub fn dot_memory(bits: f64) -> f64 {
        MEMORY_RATIO * Self::product_memory(bits)
    }
}

fn together_price(bits: f64, times: f64) -> f64 {
    (OWN_PRODUCTS + KEPT_PRODUCTS / times) * ntt::price(bits)
}
