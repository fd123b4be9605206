//! The powers `1^m` to `limit^m` in lanes, at one product each after the primes'.
//!
//! Each j is its largest prime factor times the rest. Few numbers are ever such a rest, so the
//! table holds little more than the primes, and stays in the cache.

use alloc::vec::Vec;

use crate::arith::lanes::{Lanes, MODULUS_BITS};
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::{Sieve, prime_count};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::TABLE_ENTRY;

/// Primes raised side by side, so that one squaring need not wait for the last.
const SIDE_BY_SIDE: usize = 3;

/// The table's slot for 1, and the slot that takes what is never read again.
const ONE: u32 = 0;
const DISCARD: u32 = 1;

/// How to get one power: multiply two slots of the table, and keep the product in a third.
#[derive(Clone, Copy)]
pub struct Step {
    prime: u32,
    rest: u32,
    keep: u32,
}

/// The part of the work that is the same for every modulus.
pub struct PowerTable<L: Lanes> {
    /// One for each j from 1 up.
    pub steps: Vec<Step>,
    slots: usize,
    /// From the top of m down: multiply by the base to this power, then square this many times.
    chain: Vec<(u32, u32)>,
    /// For each group of primes, padded with ones, the factors of each link of the chain.
    factors: Vec<[L::Scalar; SIDE_BY_SIDE]>,
}

impl<L: Lanes> PowerTable<L> {
    pub fn new(m: u32, limit: u32, meter: &mut Meter) -> Result<Self> {
        let sieve = Sieve::metered(limit, meter)?;
        let mut bases: Vec<i64> = sieve.primes().map(i64::from).collect();
        let (mut next_prime, mut slots) = (DISCARD + 1, DISCARD + 1);
        bases.resize(bases.len().next_multiple_of(SIDE_BY_SIDE), 1);
        slots += bases.len() as u32;

        let mut steps = Vec::with_capacity(limit as usize);
        for j in 1..=limit {
            meter.spend(TABLE_ENTRY)?;
            steps.push(Step {
                prime: ONE,
                rest: ONE,
                keep: DISCARD,
            });
            let Some(p) = sieve.factor(j) else {
                if j > 1 {
                    steps[j as usize - 1].prime = next_prime;
                    next_prime += 1;
                }
                continue;
            };
            // Dividing out the smallest prime factor leaves the largest as it was.
            let prime = steps[(j / p) as usize - 1].prime;
            let rest = j / bases[(prime - DISCARD - 1) as usize] as u32;
            let source = &mut steps[rest as usize - 1];
            if source.rest != ONE && source.keep == DISCARD {
                source.keep = slots;
                slots += 1;
            }
            let rest = if source.rest == ONE {
                source.prime
            } else {
                source.keep
            };
            steps[j as usize - 1] = Step {
                prime,
                rest,
                keep: DISCARD,
            };
        }
        // A base to this power is still below every modulus.
        let exact = (MODULUS_BITS - 1) / (limit.max(1).ilog2() + 1);
        let chain = chain(m, exact.min(7));
        let mut factors = Vec::with_capacity(bases.len() / SIDE_BY_SIDE * chain.len());
        for bases in bases.as_chunks::<SIDE_BY_SIDE>().0 {
            meter.spend(TABLE_ENTRY * chain.len() as f64)?;
            factors.extend(
                chain
                    .iter()
                    .map(|&(digit, _)| bases.map(|base| L::scalar(base.pow(digit)))),
            );
        }
        Ok(Self {
            steps,
            slots: slots as usize,
            chain,
            factors,
        })
    }

    /// Readies a table, new or used, for one vector of moduli: each prime's power goes in its slot.
    /// Entries are lifted, and at most 0.54p, a bound that products keep: 1/2 + 0.54²/8 < 0.54.
    #[inline(always)]
    pub fn fill(&self, lanes: &L, table: &mut Vec<L::Vector>, meter: &mut Meter) -> Result<()> {
        let one = lanes.lifted(1);
        let missing = self.slots - table.len();
        table.reserve_exact(missing);
        meter.strips(missing, L::price(1.0), |strip| {
            table.extend(strip.map(|_| one))
        })?;
        let products = self
            .chain
            .iter()
            .map(|&(_, squarings)| squarings + 1)
            .sum::<u32>() as usize
            * SIDE_BY_SIDE;
        table[ONE as usize] = one;
        let groups = table[DISCARD as usize + 1..]
            .as_chunks_mut::<SIDE_BY_SIDE>()
            .0;
        for (group, factors) in groups
            .iter_mut()
            .zip(self.factors.chunks_exact(self.chain.len()))
        {
            meter.spend(L::price(products as f64))?;
            let mut powers = [one; SIDE_BY_SIDE];
            for (power, &factor) in powers.iter_mut().zip(&factors[0]) {
                *power = lanes.lift(lanes.broadcast(factor));
            }
            for (link, (&(_, squarings), factors)) in self.chain.iter().zip(factors).enumerate() {
                if link > 0 {
                    for (power, &factor) in powers.iter_mut().zip(factors) {
                        *power = lanes.mul(*power, lanes.lift(lanes.broadcast(factor)));
                    }
                }
                for _ in 0..squarings {
                    for power in &mut powers {
                        *power = lanes.mul(*power, *power);
                    }
                }
            }
            *group = powers;
        }
        Ok(())
    }
}

/// The bits that the plan for these powers holds, and those of a table of `width` lanes.
pub fn memory(m: f64, limit: f64, width: f64) -> (f64, f64) {
    // A chain has a link for every other bit at worst. The rests that are kept are fewer than the
    // primes.
    let primes = prime_count(limit) + SIDE_BY_SIDE as f64;
    let plan = 8.0 * size_of::<Step>() as f64 * limit + 64.0 * primes * (log2(m) / 2.0 + 3.0);
    (
        plan + Sieve::cost(limit).memory,
        64.0 * width * 1.5 * primes,
    )
}

impl Step {
    /// This step's power, lifted, and at most 0.54p.
    #[inline(always)]
    pub fn power<L: Lanes>(self, lanes: &L, table: &mut [L::Vector]) -> L::Vector {
        let power = lanes.mul(table[self.prime as usize], table[self.rest as usize]);
        table[self.keep as usize] = power;
        power
    }
}

/// m ≥ 1 in sliding windows with digits up to `largest`.
fn chain(mut m: u32, largest: u32) -> Vec<(u32, u32)> {
    let mut links = Vec::new();
    while m > 0 {
        let mut squarings = 0;
        while m > largest && m.is_multiple_of(2) {
            (m, squarings) = (m / 2, squarings + 1);
        }
        // The digit that leaves the most zeros behind it.
        let digit = (1..=largest.min(m))
            .max_by_key(|digit| (m - digit).trailing_zeros())
            .unwrap_or(m);
        links.push((digit, squarings));
        m -= digit;
    }
    links.reverse();
    links
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chains_rebuild_the_exponent_from_small_digits() {
        for largest in 1..=7 {
            for m in (1..3000).chain([u32::MAX - 1, u32::MAX]) {
                let chain = chain(m, largest);
                assert!(
                    chain
                        .iter()
                        .all(|&(digit, _)| (1..=largest).contains(&digit))
                );
                assert_eq!(
                    chain
                        .iter()
                        .fold(0, |e, &(digit, squarings)| (e + digit) << squarings),
                    m
                );
            }
        }
    }
}
