//! What operations on balls cost. No digit depends on this.

use super::Ball;
use crate::arith::classical;
use crate::tuned::arith::long::context::Context;

/// The price of an operation on short balls.
pub const BALL_CALL: f64 = 110.0;

/// The prices at one precision.
#[derive(Clone, Copy)]
pub struct BallPrices {
    pub precision: f64,
}

impl BallPrices {
    /// For factors that would have so many bits if they were exact.
    pub fn product(self, a: f64, b: f64) -> f64 {
        /// The passes over a factor that the radius and the trimming take.
        const PASSES: f64 = 4.0;

        let a = a.min(self.precision);
        let b = b.min(self.precision);
        BALL_CALL + Context::product_price(a, b) + PASSES * classical::pass(a.max(b))
    }

    pub fn quotient(self, divisor_bits: f64) -> f64 {
        let divisor_bits = divisor_bits.min(self.precision);
        3.0 * self.product(self.precision, 0.0)
            + Context::division_price(self.precision, divisor_bits)
    }

    /// For a power that would have so many bits if it were exact.
    pub fn power(self, bits: f64, exponent_bits: u64) -> f64 {
        /// One squaring, and half the time a product by the base.
        const PRODUCTS_PER_BIT: f64 = 1.5;

        let finer = Self {
            precision: self.precision + exponent_bits as f64,
        };
        let mut price = BALL_CALL;
        let mut factor_bits = bits;
        for _ in 1..exponent_bits {
            factor_bits /= 2.0;
            price += PRODUCTS_PER_BIT * finer.product(factor_bits, factor_bits);
        }
        price
    }

    /// The bits that so many balls hold, with the space for one operation on them.
    pub fn memory(self, balls: f64) -> f64 {
        /// A division holds its dividend, its quotient and their scratch space.
        const SCRATCH_BALLS: f64 = 12.0;

        let each = self.precision + 16.0 * size_of::<Ball>() as f64;
        (balls + SCRATCH_BALLS) * each + Context::product_memory(2.0 * self.precision)
    }
}
