//! Splitting the primes up to m + 2 off a modulus, by trial division. It needs no other factoring.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::arith::context::Context;
use crate::arith::estimate::{self, WORD_DIVISION, log2, words};
use crate::arith::lanes::Backend;
use crate::arith::sieve::{Sieve, prime_count};
use crate::error::Result;
use crate::meter::Cost;
use crate::options::Options;

/// Primes up to here are tried before the job is priced. Going further is worth it only if O(m) work is affordable.
const FIRST_BOUND: u32 = 10_000_000;

/// The primes are sieved in stages, since most moduli are done with long before the last.
const STAGES: [u32; 3] = [1000, 100_000, FIRST_BOUND];

/// No stage is begun for the sake of pricing that could take more operations than this.
const PATIENCE: f64 = 1.5e9;

/// Q is reduced modulo the product of this many divisors at a time, which saves most of the word divisions.
const BATCH: usize = 64;

/// A factor of Q, coprime to the others.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub modulus: BigUint,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    PrimePower {
        p: u64,
        e: u64,
    },
    /// No prime factor up to m + 2. Its own m may be a smaller one that gives the same powers.
    Rough {
        m: BigUint,
    },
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
    /// For m ≥ 1.
    pub fn new(m: &'a BigUint, q: &BigUint) -> Self {
        let bound = u64::try_from(m).map_or(u64::MAX, |m| m.saturating_add(2));
        Self { m, bound, found: Vec::new(), rest: q.clone(), tried: 1 }
    }

    /// The most that it can cost to go on with a sieve up to `stage`.
    fn stage_cost(&self, stage: u32) -> Cost {
        let last = self.last().min(stage.into()) as f64;
        Sieve::cost(last).holding(self.memory()) + Cost::work(self.price(prime_count(last)))
    }

    /// The price of trying so many divisors, and of dividing out their powers.
    fn price(&self, divisors: f64) -> f64 {
        let (bits, batch) = (self.rest.bits() as f64, BATCH as f64 * log2(self.last() as f64));
        let each =
            estimate::product(bits, batch) / BATCH as f64 + estimate::CALL + WORD_DIVISION * words(batch.min(bits));
        divisors * each + 2.0 * Context::division_price(Backend::fastest(), bits, bits)
    }

    fn memory(&self) -> f64 {
        let bits = self.rest.bits() as f64;
        memory(bits)
    }

    /// The last divisor that may have to be tried.
    fn last(&self) -> u64 {
        u64::try_from(&self.rest).map_or(self.bound, |rest| rest.isqrt().min(self.bound))
    }

    /// Tries the primes in stages, for as long as each stage takes under `budget` operations.
    pub fn begin(&mut self, budget: f64, limits: &Options, cx: &mut Context) -> Result<()> {
        for stage in STAGES {
            let (cost, last, tried) = (self.stage_cost(stage), self.last().min(stage.into()), self.tried);
            if self.is_complete() || cost.work > PATIENCE.min(budget) || limits.admit(Cost::work(cost.work)).is_err() {
                break;
            }
            match limits.admit(cost) {
                Ok(()) => {
                    let sieve = Sieve::metered(last as u32, &mut cx.meter)?;
                    self.try_all(sieve.primes().map(u64::from).filter(|&p| p > tried), cx)?;
                }
                // There is no room for the sieve.
                Err(_) => self.try_all((tried + 1..=last).filter(|&d| d == 2 || d % 2 == 1), cx)?,
            }
            self.tried = last;
        }
        Ok(())
    }

    /// The most that [`complete`](Self::complete) can cost.
    pub fn cost_to_complete(&self) -> Cost {
        let work = if self.is_complete() { 0.0 } else { self.price(((self.last() - self.tried) / 2 + 1) as f64) };
        Cost { work, memory: self.memory() }
    }

    /// Tries the rest of the numbers up to m + 2.
    pub fn complete(&mut self, cx: &mut Context) -> Result<()> {
        let last = self.last();
        self.try_all((self.tried + 1..=last).filter(|&d| d == 2 || d % 2 == 1), cx)?;
        self.tried = self.tried.max(last);
        Ok(())
    }

    /// The parts. Until the split is complete, the last is only a guess, good for estimates.
    pub fn parts(&self, cx: &mut Context) -> Result<Vec<Part>> {
        let kind = match u64::try_from(&self.rest) {
            Ok(1) => return Ok(self.found.clone()),
            Ok(p) if self.tried >= p.isqrt() => {
                // By Fermat, only m modulo p − 1 matters.
                let m = cx.div_rem(&(self.m - 1u8), &(p - 1).into())?.1 + 1u8;
                if &m + 2u8 < self.rest { Kind::Rough { m } } else { Kind::PrimePower { p, e: 1 } }
            }
            _ => Kind::Rough { m: self.m.clone() },
        };
        Ok(self.found.iter().cloned().chain([Part { modulus: self.rest.clone(), kind }]).collect())
    }

    pub fn is_complete(&self) -> bool {
        self.tried >= self.last()
    }

    /// The divisors must rise, and leave out no prime.
    fn try_all(&mut self, mut divisors: impl Iterator<Item = u64>, cx: &mut Context) -> Result<()> {
        while !self.is_complete() {
            let batch: Vec<u64> = divisors.by_ref().take(BATCH).collect();
            let Some(&last) = batch.last() else { break };
            let short = match self.rest.bits() > 64 * BATCH as u64 {
                true => cx.div_rem(&self.rest, &batch.iter().product())?.1,
                false => self.rest.clone(),
            };
            cx.meter.spend(BATCH as f64 * estimate::division(short.bits() as f64, 0.0))?;
            for p in batch.into_iter().filter(|&p| (&short % p).is_zero()) {
                let e = remove(&mut self.rest, &p.into(), cx)?;
                if e > 0 {
                    self.found.push(Part { modulus: cx.pow(&p.into(), e)?, kind: Kind::PrimePower { p, e } });
                }
            }
            self.tried = last;
        }
        Ok(())
    }
}

/// The bits that splitting a modulus of so many holds, apart from the sieve.
pub fn memory(bits: f64) -> f64 {
    64.0 * BATCH as f64 + 4.0 * bits + Context::product_memory(Backend::fastest(), bits)
}

/// Divides `x` by `factor` as often as it goes, and says how often. Squares go first, for speed.
fn remove(x: &mut BigUint, factor: &BigUint, cx: &mut Context) -> Result<u64> {
    let (quotient, remainder) = cx.div_rem(x, factor)?;
    if !remainder.is_zero() {
        return Ok(0);
    }
    *x = quotient;
    let square = if 2 * factor.bits() - 1 <= x.bits() { Some(cx.mul(factor, factor)?) } else { None };
    let squares = square.map_or(Ok(0), |square| remove(x, &square, cx))?;
    let (quotient, remainder) = cx.div_rem(x, factor)?;
    if remainder.is_zero() {
        *x = quotient;
    }
    Ok(1 + 2 * squares + u64::from(remainder.is_zero()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_primes_on_both_sides_of_each_stage() {
        let primes = [2, 997, 1009, 99_991, 100_003, 9_999_991, 10_000_019, 10_000_079];
        let cx = &mut Context::unwatched(Backend::fastest());
        for (m, count, e) in [
            (1u32, 1, 3),
            (994, 1, 3),
            (995, 2, 40),
            (1007, 3, 3),
            (100_001, 5, 41),
            (10_000_016, 6, 3),
            (10_000_017, 7, 3),
        ] {
            let part = |&p: &u64| Part { modulus: BigUint::from(p).pow(e), kind: Kind::PrimePower { p, e: e.into() } };
            let (m, q) = (BigUint::from(m), primes.iter().map(|p| part(p).modulus).product::<BigUint>());
            for sieved in [true, m > 200_000u32.into()] {
                let mut split = Split::new(&m, &q);
                split
                    .begin(if sieved { PATIENCE } else { 0.0 }, &Options::new(), cx)
                    .and_then(|()| split.complete(cx))
                    .unwrap();
                let parts = split.parts(cx).unwrap();
                assert_eq!(parts[..parts.len() - 1], primes[..count].iter().map(part).collect::<Vec<_>>(), "{m}");
                assert_eq!(parts.iter().map(|part| &part.modulus).product::<BigUint>(), q);
            }
        }
    }
}
