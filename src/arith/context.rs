//! What a tuned route carries with it, and the long arithmetic that reports to its meter.

use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::estimate;
use super::lanes::Backend;
use super::ntt::{self, Multiplier};
use crate::error::{Error, Result};
use crate::meter::Meter;

/// With a factor no longer than this, the transform never pays, and is not even priced.
const SHORT_BITS: f64 = 1024.0;

pub(crate) struct Context<'a> {
    pub backend: Backend,
    #[cfg_attr(not(feature = "parallel"), allow(dead_code))]
    pub threads: usize,
    pub meter: Meter<'a>,
    /// Set up at the first long product.
    multiplier: Option<Box<dyn Multiplier>>,
}

impl<'a> Context<'a> {
    pub fn new(backend: Backend, threads: usize, meter: Meter<'a>) -> Self {
        Self { backend, threads, meter, multiplier: None }
    }

    /// One thread, no progress and no cancellation.
    pub fn unwatched(backend: Backend) -> Self {
        Self::new(backend, 1, Meter::default())
    }

    /// The price of [`mul`](Self::mul) on numbers of `a` and `b` bits.
    pub fn product_price(backend: Backend, a: f64, b: f64) -> f64 {
        Self::best_product(backend, a, b).0
    }

    /// The lower price of num-bigint's product and the transform's, and whether it is the transform's.
    fn best_product(backend: Backend, a: f64, b: f64) -> (f64, bool) {
        let classical = estimate::product(a, b);
        let transform = if a.min(b) <= SHORT_BITS { f64::INFINITY } else { ntt::price(a + b, backend) };
        (classical.min(transform), transform < classical)
    }

    /// `a·b`. Where a factor repeats from one product to the next, pass it as `b`.
    pub fn mul(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let (price, by_transform) = Self::best_product(self.backend, a.bits() as f64, b.bits() as f64);
        self.meter.advance(price)?;
        if !by_transform {
            return Ok(a * b);
        }
        Ok(ntt::mul(&mut **self.multiplier.get_or_insert_with(|| ntt::multiplier(self.backend)), a, b))
    }

    pub fn mul_signed(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        Ok(BigInt::from_biguint(a.sign() * b.sign(), self.mul(a.magnitude(), b.magnitude())?))
    }

    /// `base^exponent`, with 0^0 = 1. Factors of two are shifted in at the end.
    pub fn pow(&mut self, base: &BigUint, exponent: u64) -> Result<BigUint> {
        let (Some(twos), Some(top)) = (base.trailing_zeros(), exponent.checked_ilog2()) else {
            return Ok(u8::from(exponent == 0).into());
        };
        let odd = base >> twos;
        let top = if odd == BigUint::ONE { 0 } else { top };
        let mut power = odd.clone();
        for bit in (0..top).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, &odd)?;
            }
        }
        Ok(power << (twos * exponent))
    }
}

/// A quotient that must leave no remainder.
pub fn divide_exactly(dividend: &BigInt, divisor: &BigInt) -> Result<BigInt> {
    let (quotient, remainder) = dividend.div_rem(divisor);
    if remainder.is_zero() { Ok(quotient) } else { Err(Error::INEXACT) }
}
