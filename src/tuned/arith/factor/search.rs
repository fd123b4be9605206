//! What the methods of factoring share: the number, and the budget.

use num_bigint::BigUint;

use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Ring;

/// A search for a factor of n, by arithmetic modulo n.
pub struct FactorSearch<'s, 'a> {
    pub n: &'s BigUint,
    /// The operations that are left.
    pub budget: &'s mut f64,
    /// The price of a product and a sum.
    pub price: f64,
    pub cx: &'s mut Context<'a>,
}

impl FactorSearch<'_, '_> {
    /// Counts so many products, and says whether the budget allows more.
    pub fn spend(&mut self, ring: &impl Ring, products: f64) -> Result<bool> {
        *self.budget -= products * self.price;
        ring.finish()?;
        self.cx.meter.spend(products * self.price)?;
        Ok(*self.budget > 0.0)
    }

    /// The greatest common divisor of x and n.
    pub fn gcd<R: Ring>(&mut self, ring: &R, x: &R::Element) -> Result<BigUint> {
        self.cx.gcd(&ring.value(x), self.n)
    }
}
