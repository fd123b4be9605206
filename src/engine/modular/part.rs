//! The coprime parts of a modulus, and putting their residues together.

use num_bigint::{BigInt, BigUint};

use crate::arith::long::context::Context;
use crate::error::{Error, Result};

/// A factor of Q above 1, coprime to the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub modulus: BigUint,
    /// p and e, if it is known to be `p^e`. Otherwise it has no prime factor up to the bound of the
    /// split.
    pub prime: Option<(BigUint, u64)>,
}

impl Part {
    pub fn word_prime(&self) -> Option<(u64, u64)> {
        self.prime
            .as_ref()
            .and_then(|(p, e)| Some((p.try_into().ok()?, *e)))
    }

    /// Whether all its prime factors are above `x`, which must be within the bound of the split.
    pub fn is_rough_past(&self, x: &BigUint) -> bool {
        self.prime.as_ref().is_none_or(|(p, _)| p > x)
    }

    /// The least power that gives the same powers as m ≥ 1, as far as is known. Units repeat with
    /// the period `p^(e−1)·(p−1)`, and other bases give 0 once the power reaches e.
    pub(crate) fn shrink(&self, m: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let Some((p, e)) = self
            .prime
            .as_ref()
            .filter(|&(_, e)| m.bits() + 2 >= self.modulus.bits() && *m > (*e).into())
        else {
            return Ok(m.clone());
        };
        let period = &self.modulus - cx.div_rem(&self.modulus, p)?.0;
        Ok(cx.div_rem(&(m - e), &period)?.1 + e)
    }
}

/// What is known of a number so far.
pub struct Residue {
    pub value: BigUint,
    modulus: BigUint,
}

impl Default for Residue {
    fn default() -> Self {
        Self {
            value: BigUint::ZERO,
            modulus: BigUint::ONE,
        }
    }
}

impl Residue {
    /// Takes in the number's residue modulo one more part, by the Chinese remainder theorem.
    pub(crate) fn join(
        &mut self,
        value: BigUint,
        modulus: &BigUint,
        cx: &mut Context,
    ) -> Result<()> {
        if self.modulus == BigUint::ONE {
            *self = Self {
                value,
                modulus: modulus.clone(),
            };
            return Ok(());
        }
        let inverse = cx
            .inverse(&self.modulus, modulus)?
            .ok_or(Error::NO_INVERSE)?;
        let gap = cx.residue(
            &(BigInt::from(value) - BigInt::from(self.value.clone())),
            modulus,
        )?;
        let multiple = cx.mul_modulo(&gap, &inverse, modulus)?;
        self.value += cx.mul(&multiple, &self.modulus)?;
        self.modulus = cx.mul(modulus, &self.modulus)?;
        Ok(())
    }
}
