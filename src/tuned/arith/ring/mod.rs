//! Arithmetic on residues, for code that is written once for every modulus.
//!
//! Such code is generic over [`Arithmetic`], or over [`Ring`] if it needs the modulus or a value.
//! [`dispatch`] says which ring serves which modulus, and runs a task in it.

mod big;
mod costs;
mod dispatch;
mod long;
mod short;
mod traits;
mod vector;
mod word;
mod words;

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

pub use self::big::Big;
pub(crate) use self::dispatch::*;
pub(crate) use self::traits::{Arithmetic, Ring};
pub use self::vector::Moduli;
pub use self::word::{Montgomery, Word};

use super::long::context::Context;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;

/// Residues whose division is put off. They share a denominator, so one inverse serves them all.
pub struct ResidueFractions<E> {
    pub numerators: Vec<E>,
    pub denominator: E,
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
        let power = in_scalar_ring(q, PowerTask(base.into(), exponent.magnitude()), self)?;
        let price = RingPrices::new(q.bits()).power(exponent.bits());
        self.meter.spend(price)?;
        Ok(Some(power))
    }
}

/// A base and its exponent.
struct PowerTask<'e>(BigInt, &'e BigUint);

impl RingTask<Context<'_>> for PowerTask<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, _: RingPrices, cx: &mut Context) -> Result<BigUint> {
        let base = ring.element(&self.0, cx)?;
        Ok(ring.value(&ring.pow(&base, self.1, &mut cx.meter)?))
    }
}

#[cfg(test)]
mod tests;
