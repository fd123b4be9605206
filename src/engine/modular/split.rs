//! Splitting the primes up to m + 2 off a modulus, by trial division. It needs no other factoring.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{Pow, Zero};

use crate::arith::estimate::{self, WORD_DIVISION, words};
use crate::arith::sieve::Sieve;
use crate::error::Result;
use crate::meter::{Cost, Meter};

/// Primes up to here are always tried. Going further is worth it only if O(m) work is affordable.
const FIRST_BOUND: u32 = 10_000_000;

/// The primes are sieved in stages, since most moduli are done with long before the last.
const STAGES: [u32; 3] = [1000, 100_000, FIRST_BOUND];

/// A factor of Q, coprime to the others.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    PrimePower {
        p: u64,
        e: u64,
    },
    /// A modulus with no prime factor up to m + 2. Its own m may be a smaller one that gives the same powers.
    Rough {
        modulus: BigUint,
        m: BigUint,
    },
}

impl Part {
    pub fn modulus(&self) -> BigUint {
        match *self {
            Self::PrimePower { p, e } => Pow::pow(BigUint::from(p), e),
            Self::Rough { ref modulus, .. } => modulus.clone(),
        }
    }
}

/// A split under way.
pub struct Split<'a> {
    m: &'a BigUint,
    /// m + 2, or as near as a word gets.
    bound: u64,
    found: Vec<Part>,
    rest: BigUint,
    /// `rest` has no prime factor up to here.
    tried: u64,
}

impl<'a> Split<'a> {
    /// The most that [`new`](Self::new) can cost. It counts an inverse modulo Q, which outweighs dividing
    /// out high powers, and so refuses at once a Q whose parts would be too long to use.
    pub fn cost(m: &BigUint, q: &BigUint) -> Cost {
        let root = if q.bits() < 64 { 1 << q.bits().div_ceil(2) } else { u64::MAX };
        let bound = u64::try_from(m).unwrap_or(u64::MAX).min(root).min(FIRST_BOUND.into()) as f64;
        let bits = q.bits() as f64;
        let work = bound * (2.0 + WORD_DIVISION * words(bits) / 12.0)
            + crate::arith::context::Context::euclid_price(crate::arith::lanes::Backend::fastest(), bits);
        Cost { work, memory: 8.0 * bound + 4.0 * bits }
    }

    /// The most that [`complete`](Self::complete) can cost.
    pub fn cost_to_complete(&self) -> Cost {
        let last = u64::try_from(&self.rest).map_or(self.bound, |rest| rest.isqrt().min(self.bound));
        let each = estimate::CALL + WORD_DIVISION * words(self.rest.bits() as f64);
        Cost::work(each * (last.saturating_sub(self.tried) / 2) as f64)
    }

    /// Tries the primes up to m + 2 or `FIRST_BOUND`, whichever is less.
    pub fn new(m: &'a BigUint, q: &BigUint) -> Self {
        let bound = u64::try_from(m + 2u8).unwrap_or(u64::MAX);
        let mut split = Self { m, bound, found: Vec::new(), rest: q.clone(), tried: 1 };
        for stage in STAGES.map(|stage| bound.min(stage.into())) {
            if split.is_complete() {
                break;
            }
            for p in Sieve::new(stage as u32).primes().map(u64::from) {
                if p > split.tried && !split.rest_is_prime_or_one() {
                    split.try_divisor(p);
                }
            }
            if !split.rest_is_prime_or_one() {
                split.tried = stage;
            }
        }
        split
    }

    /// Tries the rest of the numbers up to m + 2.
    pub fn complete(&mut self, meter: &mut Meter) -> Result<()> {
        while !self.is_complete() {
            meter.advance(0.0)?;
            self.try_divisor(self.next_odd());
        }
        Ok(())
    }

    /// The parts. Until the split is complete, the last is only a guess, good for estimates.
    pub fn parts(&self) -> Vec<Part> {
        let (modulus, m) = (self.rest.clone(), self.m.clone());
        let last = match u64::try_from(&modulus) {
            Ok(1) => None,
            Ok(p) if self.rest_is_prime_or_one() => {
                // By Fermat, only m modulo p − 1 matters.
                let m = (m - 1u8) % (p - 1) + 1u8;
                Some(if &m + 2u8 < modulus { Part::Rough { modulus, m } } else { Part::PrimePower { p, e: 1 } })
            }
            _ => Some(Part::Rough { modulus, m }),
        };
        self.found.iter().cloned().chain(last).collect()
    }

    fn is_complete(&self) -> bool {
        self.next_odd() > self.bound || self.rest_is_prime_or_one()
    }

    fn next_odd(&self) -> u64 {
        (self.tried + 1) | 1
    }

    fn rest_is_prime_or_one(&self) -> bool {
        u64::try_from(&self.rest).is_ok_and(|rest| u128::from(rest) < (u128::from(self.tried) + 1).pow(2))
    }

    fn try_divisor(&mut self, p: u64) {
        if (&self.rest % p).is_zero() {
            self.found.push(Part::PrimePower { p, e: remove(&mut self.rest, &p.into()) });
        }
        self.tried = p;
    }
}

/// Divides `x` by `factor` as often as it goes, and says how often. Squares go first, for speed.
fn remove(x: &mut BigUint, factor: &BigUint) -> u64 {
    let squares = if x.is_multiple_of(factor) { remove(x, &(factor * factor)) } else { return 0 };
    let (quotient, remainder) = x.div_rem(factor);
    if remainder.is_zero() {
        *x = quotient;
    }
    2 * squares + u64::from(remainder.is_zero())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_primes_on_both_sides_of_each_stage() {
        let primes = [2, 997, 1009, 99_991, 100_003, 9_999_991, 10_000_019, 10_000_079];
        let q: BigUint = primes.iter().map(|&p| BigUint::from(p).pow(3u8)).product();
        for (m, count) in [(1u32, 1), (994, 1), (995, 2), (1007, 3), (100_001, 5), (10_000_016, 6), (10_000_017, 7)] {
            let m = BigUint::from(m);
            let mut split = Split::new(&m, &q);
            split.complete(&mut Meter::default()).unwrap();
            let parts = split.parts();
            let expected: Vec<Part> = primes[..count].iter().map(|&p| Part::PrimePower { p, e: 3 }).collect();
            assert_eq!(parts[..parts.len() - 1], expected, "{m}");
            assert_eq!(parts.iter().map(Part::modulus).product::<BigUint>(), q);
        }
    }
}
