//! Arithmetic on residues, for code that is written once for every modulus.
//!
//! Such code is generic over [`Arithmetic`], or over [`Ring`] if it needs the modulus or a value.
//! [`dispatch`] says which ring serves which modulus, and runs a task in it.

mod any;
mod big;
mod costs;
mod dispatch;
mod short;
mod traits;
mod vector;
mod word;
mod words;

use num_bigint::{BigInt, BigUint};

pub use self::big::Big;
pub use self::costs::RingPrices;
pub(crate) use self::dispatch::{RingTask, in_scalar_ring, in_two_rings, side_by_side};
pub(crate) use self::traits::{Arithmetic, Ring};
pub use self::vector::Moduli;
pub use self::word::{Montgomery, Word};

use super::long::context::Context;
use crate::error::{Error, Result};

/// A modulus, if it is 1 or more.
pub(crate) fn checked_modulus(modulus: &BigInt) -> Result<&BigUint> {
    if *modulus > BigInt::ZERO {
        Ok(modulus.magnitude())
    } else {
        Err(Error::InvalidModulus)
    }
}

impl Context<'_> {
    /// `base^exponent` in `0..q`. `None` if that takes an inverse, and there is none.
    pub fn pow_modulo(
        &mut self,
        base: &BigInt,
        exponent: &BigInt,
        q: &BigUint,
    ) -> Result<Option<BigUint>> {
        let mut base = self.residue(base, q)?;
        if *exponent < BigInt::ZERO {
            let Some(inverse) = self.inverse(&base, q)? else {
                return Ok(None);
            };
            base = inverse;
        }
        let ring = Big::new(q, self)?;
        let power = ring.pow(&base, exponent.magnitude(), &mut self.meter)?;
        ring.finish()?;
        let price = RingPrices::new(q.bits()).power(exponent.bits());
        self.meter.spend(price)?;
        Ok(Some(power))
    }
}

#[cfg(test)]
mod tests;
