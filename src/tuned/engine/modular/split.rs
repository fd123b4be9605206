//! Splitting a modulus into coprime parts.
//!
//! The routes are right only if every prime up to a bound has been split off, and trial division
//! can always do that. Factoring may get there sooner, and each further prime that it finds opens
//! more routes. [`by_parts`](super::by_parts) decides how much of each is worth doing.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::Zero;

use super::part::{CoprimePart, PrimePower};
use crate::arith::classical::{self, words};
use crate::arith::logarithm::log2;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::WORD_DIVISION;
use crate::tuned::arith::factor::{curves, perfect_power, prime};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};

/// The primes are tried in stages up to these, since most moduli are done with long before the
/// last. Going past the last is worth it only if the job can afford O(m) work.
const STAGES: [u32; 3] = [1000, 100_000, 10_000_000];

/// No stage is begun for the sake of pricing that could take more operations than this.
pub const PATIENCE: f64 = 1.5e9;

/// Factoring may take this share of the work that it could save.
pub const FACTORING_SHARE: f64 = 1.0 / 8.0;

/// Q is reduced modulo the product of this many divisors at a time, which saves most of the word
/// divisions.
const BATCH: usize = 64;

/// A primality test is begun only if the budget covers its full price. Most composites fail it
/// early, so it is charged that price divided by this.
const PRIME_TEST_DISCOUNT: f64 = 3.0;

/// The residues that factoring is allowed to hold at once.
const FACTORING_RESIDUES: f64 = 64.0;

/// The long divisions that are allowed for dividing out the powers of the primes that are found.
const REMOVING_DIVISIONS: f64 = 2.0;

/// The numbers as long as the cofactor that a division holds beside a product's own memory.
const COFACTOR_COPIES: f64 = 4.0;

/// A split under way. Q is the product of the prime powers that were found and the cofactor.
pub struct ModulusSplit {
    /// Every prime up to here must be split off.
    bound: u64,
    found: Vec<CoprimePart>,
    cofactor: BigUint,
    /// The cofactor has no prime factor up to here.
    tried: u64,
}

impl ModulusSplit {
    pub fn new(bound: u64, q: &BigUint) -> Self {
        Self {
            bound,
            found: Vec::new(),
            cofactor: q.clone(),
            tried: 1,
        }
    }

    /// The parts. Until the split is complete, the last is only a guess, good for estimates.
    pub fn parts(&self) -> Vec<CoprimePart> {
        let mut parts = Vec::with_capacity(self.found.len() + 1);
        parts.extend_from_slice(&self.found);
        if self.cofactor != BigUint::ONE {
            let as_prime = || PrimePower {
                p: self.cofactor.clone(),
                e: 1,
            };
            parts.push(CoprimePart {
                modulus: self.cofactor.clone(),
                prime: self.is_factored().then(as_prime),
            });
        }
        parts
    }

    pub fn primes_found(&self) -> usize {
        self.found.len()
    }

    /// Whether the cofactor is a prime, or has no prime factor up to the bound.
    pub fn is_complete(&self) -> bool {
        self.tried >= self.last_divisor()
    }

    /// Whether the cofactor is known to be 1 or a prime.
    fn is_factored(&self) -> bool {
        u64::try_from(&self.cofactor).is_ok_and(|cofactor| self.tried >= cofactor.isqrt())
    }

    /// Whether factoring could make the job cheaper. Once the split is complete, only a prime of
    /// one word has better routes than the cofactor has.
    pub fn may_gain_by_factoring(&self) -> bool {
        !self.is_factored() && (!self.is_complete() || self.cofactor.bits() <= 64)
    }

    /// The last divisor that may have to be tried.
    fn last_divisor(&self) -> u64 {
        match u64::try_from(&self.cofactor) {
            Ok(cofactor) => cofactor.isqrt().min(self.bound),
            Err(_) => self.bound,
        }
    }

    /// Tries the primes in stages, for as long as each stage takes under `budget` operations.
    pub(crate) fn divide_in_stages(
        &mut self,
        budget: f64,
        limits: &Options,
        cx: &mut Context,
    ) -> Result<()> {
        let budget = PATIENCE.min(budget);
        for stage in STAGES {
            // A little factoring often makes the next stage needless.
            if self.tried > 1 && !self.is_complete() {
                let stage_work = self.stage_cost(stage).work.min(budget);
                self.factor(stage_work * FACTORING_SHARE, limits, cx)?;
            }

            let cost = self.stage_cost(stage);
            let is_too_dear = cost.work > budget || limits.admit(Cost::work(cost.work)).is_err();
            if self.is_complete() || is_too_dear {
                break;
            }

            let tried = self.tried;
            let last = self.last_divisor().min(stage.into());
            if limits.admit(cost).is_ok() {
                let sieve = Sieve::metered(last as u32, &mut cx.meter)?;
                let primes = sieve.primes().map(u64::from).filter(|&p| p > tried);
                self.try_divisors(primes, cx)?;
            } else {
                self.try_divisors(possible_primes(tried, last), cx)?;
            }
            self.tried = last;
        }
        Ok(())
    }

    /// Tries the rest of the numbers up to the bound.
    pub(crate) fn complete(&mut self, cx: &mut Context) -> Result<()> {
        let last = self.last_divisor();
        self.try_divisors(possible_primes(self.tried, last), cx)?;
        self.tried = self.tried.max(last);
        Ok(())
    }

    /// Trial division. The divisors must rise, and leave out no prime.
    fn try_divisors(
        &mut self,
        mut divisors: impl Iterator<Item = u64>,
        cx: &mut Context,
    ) -> Result<()> {
        while !self.is_complete() {
            let batch: Vec<u64> = divisors.by_ref().take(BATCH).collect();
            let Some(&last) = batch.last() else { break };

            // A divisor in the batch divides the cofactor exactly if it divides this residue.
            let residue = if self.cofactor.bits() > 64 * BATCH as u64 {
                cx.div_rem(&self.cofactor, &batch.iter().product())?.1
            } else {
                self.cofactor.clone()
            };
            let division = classical::division(residue.bits() as f64, 0.0);
            cx.meter.spend(BATCH as f64 * division)?;
            for divisor in batch {
                if (&residue % divisor).is_zero() {
                    self.split_off(divisor.into(), cx)?;
                }
            }
            self.tried = last;
        }
        Ok(())
    }

    /// Splits off as many primes as it can find within `budget` operations. It does nothing until
    /// trial division has removed the smallest primes, or if it would not fit the memory limit.
    pub(crate) fn factor(
        &mut self,
        mut budget: f64,
        limits: &Options,
        cx: &mut Context,
    ) -> Result<()> {
        let prices = RingPrices::scalar(&self.cofactor);
        let scratch = prices.scratch_bits + FACTORING_RESIDUES * prices.element_bits;
        if self.tried <= 1 || limits.admit(Cost::default().holding(scratch)).is_err() {
            return Ok(());
        }
        let mut waiting = vec![self.cofactor.clone()];
        while let Some(factor) = waiting.pop() {
            // A root is far cheaper to take than the primality of its power is to test.
            if let Some(root) = perfect_power::root(&factor, &mut budget, cx)? {
                waiting.push(root);
                continue;
            }
            let test_price = prime::price(&factor);
            if test_price > budget {
                continue;
            }
            // Some of its primes may have been split off while it waited.
            let factor = cx.gcd(&factor, &self.cofactor)?;
            budget -= test_price / PRIME_TEST_DISCOUNT;
            if prime::is_probable_prime(&factor, cx)? {
                self.split_off(factor, cx)?;
            } else if factor != BigUint::ONE
                && let Some(divisor) = curves::find(&factor, &mut budget, cx)?
            {
                let (quotient, _) = cx.div_rem(&factor, &divisor)?;
                waiting.extend([quotient, divisor]);
            }
        }
        Ok(())
    }

    /// Moves the whole power of p, if there is any, from the cofactor to a part of its own.
    fn split_off(&mut self, p: BigUint, cx: &mut Context) -> Result<()> {
        let e = cx.remove_powers(&mut self.cofactor, &p)?;
        if e > 0 {
            self.found.push(CoprimePart {
                modulus: cx.pow(&p, e)?,
                prime: Some(PrimePower { p, e }),
            });
        }
        Ok(())
    }

    /// The most that [`complete`](Self::complete) can cost.
    pub fn cost_to_complete(&self) -> Cost {
        let work = if self.is_complete() {
            0.0
        } else {
            let odd_numbers = (self.last_divisor() - self.tried) / 2 + 1;
            self.trial_price(odd_numbers as f64)
        };
        Cost::work(work).holding(self.memory())
    }

    /// The most that it can cost to go on with a sieve up to `stage`.
    fn stage_cost(&self, stage: u32) -> Cost {
        let last = self.last_divisor().min(stage.into()) as f64;
        let sieving = Sieve::cost(last).holding(self.memory());
        sieving + Cost::work(self.trial_price(prime_count(last)))
    }

    /// The price of trying so many divisors, and of dividing out their powers.
    fn trial_price(&self, divisors: f64) -> f64 {
        let bits = self.cofactor.bits() as f64;
        let batch_bits = BATCH as f64 * log2(self.last_divisor() as f64);
        // Each divisor has its share of the batch's long division, and a short one of its own.
        let each = classical::division(bits, batch_bits) / BATCH as f64
            + classical::CALL
            + WORD_DIVISION * words(batch_bits.min(bits));
        let removing = REMOVING_DIVISIONS * Context::division_price(bits, bits);
        divisors * each + removing
    }

    /// The bits that trial division holds, without a sieve.
    pub fn memory(&self) -> f64 {
        let bits = self.cofactor.bits() as f64;
        let batch = 64.0 * BATCH as f64;
        batch + COFACTOR_COPIES * bits + Context::product_memory(bits)
    }
}

/// 2 and the odd numbers, as far as they are above `tried` and at most `last`.
fn possible_primes(tried: u64, last: u64) -> impl Iterator<Item = u64> {
    (tried + 1..=last).filter(|&d| d == 2 || d % 2 == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_primes_on_both_sides_of_each_stage() {
        let primes: [u64; 8] = [
            2, 997, 1009, 99_991, 100_003, 9_999_991, 10_000_019, 10_000_079,
        ];
        let cx = &mut Context::default();
        for (bound, primes_within, e) in [
            (3, 1, 3),
            (996, 1, 3),
            (997, 2, 40),
            (1009, 3, 3),
            (100_003, 5, 41),
            (10_000_018, 6, 3),
            (10_000_019, 7, 3),
        ] {
            let expected = primes.map(|p| CoprimePart {
                modulus: BigUint::from(p).pow(e),
                prime: Some(PrimePower {
                    p: p.into(),
                    e: e.into(),
                }),
            });
            let q: BigUint = expected.iter().map(|part| &part.modulus).product();
            // With no budget there are no stages, which is too slow for the highest bounds.
            let least_budget = if bound > 200_000 { PATIENCE } else { 0.0 };
            for budget in [PATIENCE, least_budget] {
                let mut split = ModulusSplit::new(bound, &q);
                split.divide_in_stages(budget, &Options::new(), cx).unwrap();
                split.complete(cx).unwrap();
                let parts = split.parts();
                for part in &expected[..primes_within] {
                    assert!(parts.contains(part), "{bound}");
                }
                let product: BigUint = parts.iter().map(|part| &part.modulus).product();
                assert_eq!(product, q);
            }
        }
    }
}
