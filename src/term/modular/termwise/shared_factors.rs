//! The factors that Q shares with the denominators of some terms.
//!
//! They need not be primes. It is enough that they are pairwise coprime, and that each denominator
//! is a product of their powers and a unit. So Q is never factored: a gcd with a denominator gives
//! each factor as it is needed.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::error::Result;
use crate::numbers::is_prime;
use crate::term::arith::guard::Guard;
use crate::term::normal::NumberPowers;
use crate::tuned::arith::long::context::Context;

/// The primes of Q up to this are taken from the start, since nearly any denominators meet them.
const SMALL_PRIMES: u64 = 64;

/// What an attempt has found out, which the next attempt must allow for.
pub enum Discovery {
    /// A denominator has this factor in common with Q, after the known ones are taken out.
    Factor(BigUint),
    /// A term has the factor in this place so many times in its denominator.
    Denominator { place: usize, exponent: BigUint },
}

pub struct SharedFactor {
    pub base: BigUint,
    /// Its exponent in the common denominator D.
    pub allowance: BigUint,
}

#[derive(Default)]
pub struct SharedFactors(pub Vec<SharedFactor>);

impl SharedFactors {
    pub fn new(q: &BigUint, has_divisors: bool, guard: &mut Guard) -> Result<Self> {
        let mut shared = Self::default();
        for p in (2..=SMALL_PRIMES).filter(|&p| has_divisors && is_prime(p)) {
            if guard.cx.div_rem(q, &p.into())?.1.is_zero() {
                shared.push(p.into());
            }
        }
        Ok(shared)
    }

    fn push(&mut self, base: BigUint) {
        self.0.push(SharedFactor {
            base,
            allowance: BigUint::ZERO,
        });
    }

    pub fn common_denominator(&self, guard: &mut Guard) -> Result<BigUint> {
        let mut product = BigInt::ONE;
        for SharedFactor { base, allowance } in &self.0 {
            let power = guard.pow(&base.clone().into(), allowance)?;
            product = guard.mul(&product, &power)?;
        }
        Ok(product.into_parts().1)
    }

    /// An allowance at least doubles, and a new factor splits an old one or adds a prime. So there
    /// are few attempts.
    pub fn allow_for(&mut self, discovery: Discovery, guard: &mut Guard) -> Result<()> {
        match discovery {
            Discovery::Denominator { place, exponent } => {
                let allowance = &mut self.0[place].allowance;
                *allowance = exponent.max(&*allowance * 2u8);
            }
            Discovery::Factor(factor) => {
                // A product of numbers keeps its bases coprime, and with no negative exponent it
                // loses none.
                let mut coprime = NumberPowers::of(&factor.into());
                for known in self.0.drain(..) {
                    coprime.multiply(&NumberPowers::of(&known.base.into()), guard)?;
                }
                for power in coprime.powers {
                    self.push(power.base);
                }
            }
        }
        Ok(())
    }

    /// Takes these factors out of x > 0, and adds `exponent` to a factor's valuation each time.
    pub fn remove_from(
        &self,
        x: &mut BigUint,
        exponent: &BigInt,
        valuations: &mut [BigInt],
        cx: &mut Context,
    ) -> Result<()> {
        for (SharedFactor { base, .. }, valuation) in self.0.iter().zip(valuations) {
            let mut count = 0;
            if let Some(mut word) = x.to_u64() {
                while let Some(base) = base.to_u64().filter(|&base| word.is_multiple_of(base)) {
                    word /= base;
                    count += 1;
                }
                *x = word.into();
            } else {
                count = cx.remove_powers(x, base)?;
            }
            if count > 0 {
                *valuation += exponent * count;
            }
        }
        Ok(())
    }
}
