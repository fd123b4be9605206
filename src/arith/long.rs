//! What follows from the products, quotients and gcds of a [`Context`], whichever layer it is from.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use crate::error::{Error, Result};
use crate::seam::Context;

impl Context<'_> {
    pub fn mul_signed(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        let magnitude = self.mul(a.magnitude(), b.magnitude())?;
        Ok(BigInt::from_biguint(a.sign() * b.sign(), magnitude))
    }

    /// `⌊a/d⌋`, and the remainder in `0..d`.
    pub fn div_floor(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigUint)> {
        let (quotient, remainder) = self.div_rem(a.magnitude(), d)?;
        if a.sign() == Sign::Minus && !remainder.is_zero() {
            // −(q·d + r) = −(q + 1)·d + (d − r).
            return Ok((-BigInt::from(quotient + 1u8), d - remainder));
        }
        Ok((BigInt::from_biguint(a.sign(), quotient), remainder))
    }

    /// `a` modulo `d`, in `0..d`.
    pub fn residue(&mut self, a: &BigInt, d: &BigUint) -> Result<BigUint> {
        let (_, remainder) = self.div_floor(a, d)?;
        Ok(remainder)
    }

    /// `a·b` modulo `d`.
    pub fn mul_modulo(&mut self, a: &BigUint, b: &BigUint, d: &BigUint) -> Result<BigUint> {
        let product = self.mul(a, b)?;
        let (_, remainder) = self.div_rem(&product, d)?;
        Ok(remainder)
    }

    /// A quotient that must leave no remainder.
    pub fn divide_exactly(&mut self, a: &BigInt, d: &BigInt) -> Result<BigInt> {
        let (quotient, remainder) = self.div_rem(a.magnitude(), d.magnitude())?;
        if !remainder.is_zero() {
            return Err(Error::INEXACT);
        }
        Ok(BigInt::from_biguint(a.sign() * d.sign(), quotient))
    }

    /// `x > 0` as the part that is made of the primes of `a`, and the part that is coprime to `a`.
    pub fn split_by(&mut self, x: &BigUint, a: &BigUint) -> Result<(BigUint, BigUint)> {
        let mut shared = BigUint::ONE;
        let mut rest = x.clone();
        let mut common = self.gcd(x, a)?;
        // Each turn can double a prime's exponent in `shared`, so there are few turns.
        while common != BigUint::ONE {
            let quotient = self.divide_exactly(&rest.into(), &common.clone().into())?;
            (_, rest) = quotient.into_parts();
            shared = self.mul(&shared, &common)?;
            common = self.gcd(&rest, &shared)?;
        }
        Ok((shared, rest))
    }
}

/// A modulus, if it is 1 or more.
pub(crate) fn checked_modulus(modulus: &BigInt) -> Result<&BigUint> {
    if *modulus > BigInt::ZERO {
        Ok(modulus.magnitude())
    } else {
        Err(Error::InvalidModulus)
    }
}
