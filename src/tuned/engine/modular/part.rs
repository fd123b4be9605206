//! The coprime parts of a modulus, and putting their residues together.

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Result};
use crate::tuned::arith::long::context::Context;

/// `p^e`, for a prime p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PrimePower<P> {
    pub p: P,
    pub e: u64,
}

/// A factor of Q above 1, coprime to the others.
#[derive(Clone, Debug, PartialEq)]
pub struct CoprimePart {
    pub modulus: BigUint,
    /// The modulus as `p^e`, if it is known to be one. Otherwise it has no prime factor up to the
    /// bound of the split.
    pub prime: Option<PrimePower<BigUint>>,
}

impl CoprimePart {
    /// The modulus as `p^e`, if p is known and fits a word.
    pub fn word_prime(&self) -> Option<PrimePower<u64>> {
        let PrimePower { p, e } = self.prime.as_ref()?;
        let p = u64::try_from(p).ok()?;
        Some(PrimePower { p, e: *e })
    }

    /// Whether all its prime factors are above `x`, which must be within the bound of the split.
    pub fn has_only_primes_above(&self, x: &BigUint) -> bool {
        self.prime.as_ref().is_none_or(|prime| prime.p > *x)
    }

    /// An exponent, no greater than m ≥ 1, that gives every base the same power as m does.
    ///
    /// Modulo `p^e`, the powers of a unit repeat with the period `φ = p^e − p^(e−1)`, and those of
    /// any other base are 0 once the exponent reaches e. So `e + (m − e) mod φ` serves for m > e.
    pub(crate) fn reduce_exponent(&self, m: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let Some(PrimePower { p, e }) = &self.prime else {
            return Ok(m.clone());
        };
        // φ is at least half of the modulus, so a much shorter m is below it already.
        let is_below_period = m.bits() + 2 < self.modulus.bits();
        if is_below_period || *m <= BigUint::from(*e) {
            return Ok(m.clone());
        }
        let period = &self.modulus - cx.div_rem(&self.modulus, p)?.0;
        let (_, excess) = cx.div_rem(&(m - e), &period)?;
        Ok(excess + e)
    }
}

/// A number's residue modulo the product of the parts that have been joined so far.
pub struct JoinedResidue {
    pub value: BigUint,
    modulus: BigUint,
}

impl Default for JoinedResidue {
    fn default() -> Self {
        Self {
            value: BigUint::ZERO,
            modulus: BigUint::ONE,
        }
    }
}

impl JoinedResidue {
    /// Takes in the number's residue modulo one more part, by the Chinese remainder theorem. If the
    /// number is a modulo A and b modulo B, it is `a + A·((b − a)/A mod B)` modulo A·B.
    pub(crate) fn join(
        &mut self,
        value: BigUint,
        modulus: &BigUint,
        cx: &mut Context,
    ) -> Result<()> {
        if self.modulus == BigUint::ONE {
            self.value = value;
            self.modulus = modulus.clone();
            return Ok(());
        }
        let inverse = cx.inverse(&self.modulus, modulus)?;
        let inverse = inverse.ok_or(Error::NO_INVERSE)?;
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
