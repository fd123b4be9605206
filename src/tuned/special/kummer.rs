//! A Bernoulli number modulo a Q that has primes up to n + 1.
//!
//! Let n be even, and let m be n modulo p − 1 for a prime p. If m is 0, then p divides the
//! denominator of `B_n`. Otherwise `B_n/n ≡ B_m/m` modulo p, by Kummer's congruence, and `B_m` is
//! within reach of the [weighted totals](super::weighted). So is `B_n` itself, modulo the part of Q
//! whose primes are above n + 1. The Chinese remainder theorem joins the parts.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::Zero;

use super::modulus::{reducing, small_primes};
use super::weighted::WeightedTotals;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::tuned::arith::factor::prime::is_probable_prime;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::JoinedResidue;

/// The name of this route's offers.
pub const NAME: &str = "Kummer";

/// A Q of one word is always searched for primes up to this. A longer one gets the same work.
const TRIAL_REACH: u64 = 1 << 20;

/// A cofactor of more bits than this is not tested for primality, which would hold up a refusal.
const MOST_TESTED_BITS: u64 = 4096;

/// A factor of Q, and an index m with `B_n/n ≡ B_m/m` modulo that factor.
struct KummerPart {
    modulus: BigUint,
    index: BigUint,
}

/// Q, split at its primes up to n + 1 as far as they were found.
pub struct KummerSplit {
    /// One for each such prime.
    primes: Vec<KummerPart>,
    /// Q without those primes, and n itself.
    cofactor: KummerPart,
    /// Whether the cofactor is known to have no prime up to n + 1.
    pub is_complete: bool,
    /// Whether one of the primes divides Q twice. The congruence is of no use then.
    pub has_square: bool,
}

impl KummerSplit {
    /// Trial division goes all the way to n + 1 if `is_thorough`, and is short otherwise.
    pub fn new(n: &BigUint, q: &BigUint, is_thorough: bool, cx: &mut Context) -> Result<Self> {
        let limit = n + 1u8;
        let reach = if is_thorough {
            limit.clone()
        } else {
            BigUint::from(TRIAL_REACH / q.bits().div_ceil(64)).min(limit.clone())
        };
        let found = small_primes(q, &reach, cx)?;
        let mut primes: Vec<BigUint> = found.into_iter().map(BigUint::from).collect();
        let mut cofactor = q.clone();
        let mut has_square = false;
        for p in &primes {
            has_square |= cx.remove_powers(&mut cofactor, p)? > 1;
        }

        // The largest prime need not be within reach. Above 2^64 it is a probable prime, as it is
        // for a sum with a huge power.
        let may_be_wanted = cofactor <= limit && cofactor.bits() <= MOST_TESTED_BITS;
        if may_be_wanted && is_probable_prime(&cofactor, cx)? {
            primes.push(core::mem::replace(&mut cofactor, BigUint::ONE));
        }

        let part = |modulus: BigUint| {
            let (_, index) = cx.div_rem(n, &(&modulus - 1u8))?;
            Ok(KummerPart { modulus, index })
        };
        Ok(Self {
            primes: primes.into_iter().map(part).collect::<Result<_>>()?,
            is_complete: reach == limit || cofactor == BigUint::ONE,
            cofactor: KummerPart {
                modulus: cofactor,
                index: n.clone(),
            },
            has_square,
        })
    }

    /// Whether any prime up to n + 1 was found.
    pub fn has_small_prime(&self) -> bool {
        !self.primes.is_empty()
    }

    /// Whether one of the primes divides the denominator of `B_n`.
    pub fn has_pole(&self) -> bool {
        self.primes.iter().any(|part| part.index.is_zero())
    }

    fn parts(&self) -> impl Iterator<Item = &KummerPart> {
        let cofactor = Some(&self.cofactor).filter(|part| part.modulus != BigUint::ONE);
        self.primes.iter().chain(cofactor)
    }

    /// The cost of [`residue`](Self::residue).
    pub fn cost(&self, n: &BigUint, q: &BigUint, backend: Backend) -> Cost {
        // Both n and the residue so far are reduced modulo each part.
        let reduced_bits = (n.bits() + q.bits()) as f64;
        self.parts().fold(Cost::default(), |total, part| {
            let pass = WeightedTotals::Bernoulli(&part.index).cost(&part.modulus, backend);
            total + reducing(pass, reduced_bits, Some(&part.modulus))
        })
    }

    /// `B_n` modulo Q, for a complete split with no square and no pole.
    pub fn residue(&self, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let mut joined = JoinedResidue::default();
        for KummerPart { modulus, index } in self.parts() {
            let lower = WeightedTotals::Bernoulli(index).modulo(modulus, cx)?;
            let inverse = cx.inverse(index, modulus)?.ok_or(Error::NO_INVERSE)?;
            let quotient = cx.mul_modulo(&lower, &inverse, modulus)?;
            let residue = cx.mul_modulo(&quotient, n, modulus)?;
            joined.join(residue, modulus, cx)?;
        }
        Ok(joined.value)
    }
}
