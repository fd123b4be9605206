//! What a tuned route carries with it, and the long arithmetic that reports to its meter.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::estimate;
use super::lanes::Backend;
use crate::error::{Error, Result};
use crate::meter::Meter;

pub(crate) struct Context<'a> {
    pub backend: Backend,
    pub threads: usize,
    pub meter: Meter<'a>,
}

impl<'a> Context<'a> {
    pub fn new(backend: Backend, threads: usize, meter: Meter<'a>) -> Self {
        Self { backend, threads, meter }
    }

    /// One thread, no progress and no cancellation.
    pub fn unwatched(backend: Backend) -> Self {
        Self::new(backend, 1, Meter::default())
    }

    /// The price of [`mul`](Self::mul) on numbers of `a` and `b` bits.
    pub fn product_price(_backend: Backend, a: f64, b: f64) -> f64 {
        estimate::product(a, b)
    }

    pub fn mul(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.meter.advance(Self::product_price(self.backend, a.bits() as f64, b.bits() as f64))?;
        Ok(a * b)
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
