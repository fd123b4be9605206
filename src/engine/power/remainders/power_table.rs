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

/// The table's slot for 1.
const ONE: u32 = 0;

/// The slot that takes what is never read again.
const DISCARD: u32 = 1;

/// The primes' powers are in the slots from here on, and the rests that are kept come after them.
const FIRST_PRIME: u32 = 2;

/// Wider windows than this would save next to nothing.
const LARGEST_DIGIT: u32 = 7;

/// How to get one power: multiply two slots of the table, and keep the product in a third.
#[derive(Clone, Copy)]
pub struct PowerStep {
    prime: u32,
    rest: u32,
    keep: u32,
}

impl PowerStep {
    /// The step for a prime, or for 1, whose power is in the table from the start.
    fn copy_of(slot: u32) -> Self {
        Self {
            prime: slot,
            rest: ONE,
            keep: DISCARD,
        }
    }

    /// This step's power, lifted, and at most 0.54p.
    #[inline(always)]
    pub fn power<L: Lanes>(self, lanes: &L, table: &mut [L::Vector]) -> L::Vector {
        let power = lanes.mul(table[self.prime as usize], table[self.rest as usize]);
        table[self.keep as usize] = power;
        power
    }
}

/// One window of an exponent: multiply by the base to the power `digit`, and then square.
#[derive(Clone, Copy)]
struct ExponentWindow {
    digit: u32,
    squarings: u32,
}

/// The plan for a table, which is the same for every modulus.
pub struct PowerTable<L: Lanes> {
    /// One for each j from 1 up.
    pub steps: Vec<PowerStep>,
    slots: usize,
    /// The windows of m, from its top down.
    windows: Vec<ExponentWindow>,
    /// For each group of primes and then each window, the primes to the power of its digit. The
    /// last group is padded with ones.
    factors: Vec<[L::Scalar; SIDE_BY_SIDE]>,
}

impl<L: Lanes> PowerTable<L> {
    pub fn new(m: u32, limit: u32, meter: &mut Meter) -> Result<Self> {
        let sieve = Sieve::metered(limit, meter)?;
        let mut primes: Vec<i64> = sieve.primes().map(i64::from).collect();
        primes.resize(primes.len().next_multiple_of(SIDE_BY_SIDE), 1);

        let mut next_prime = FIRST_PRIME;
        let mut slots = FIRST_PRIME + primes.len() as u32;
        let mut steps: Vec<PowerStep> = Vec::with_capacity(limit as usize);
        for j in 1..=limit {
            meter.spend(TABLE_ENTRY)?;
            let Some(smallest) = sieve.factor(j) else {
                steps.push(PowerStep::copy_of(if j == 1 { ONE } else { next_prime }));
                next_prime += u32::from(j > 1);
                continue;
            };
            // Dividing out the smallest prime factor leaves the largest as it was.
            let prime_slot = steps[(j / smallest) as usize - 1].prime;
            let rest = j / primes[(prime_slot - FIRST_PRIME) as usize] as u32;

            // A rest that is prime has its slot. Any other gets one when it is first needed.
            let rest_step = &mut steps[rest as usize - 1];
            let rest_slot = if rest_step.rest == ONE {
                rest_step.prime
            } else {
                if rest_step.keep == DISCARD {
                    rest_step.keep = slots;
                    slots += 1;
                }
                rest_step.keep
            };
            steps.push(PowerStep {
                prime: prime_slot,
                rest: rest_slot,
                keep: DISCARD,
            });
        }

        // A prime to this power is still below every modulus, so it needs no modular product.
        let exact_digit = (MODULUS_BITS - 1) / (limit.max(1).ilog2() + 1);
        let windows = windows(m, exact_digit.min(LARGEST_DIGIT));
        let mut factors = Vec::with_capacity(primes.len() / SIDE_BY_SIDE * windows.len());
        let (groups, _) = primes.as_chunks::<SIDE_BY_SIDE>();
        for group in groups {
            meter.spend(TABLE_ENTRY * windows.len() as f64)?;
            let raised = |window: &ExponentWindow| group.map(|p| L::scalar(p.pow(window.digit)));
            factors.extend(windows.iter().map(raised));
        }
        Ok(Self {
            steps,
            slots: slots as usize,
            windows,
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
        table[ONE as usize] = one;

        let prime_products: u32 = self.windows.iter().map(|w| w.squarings + 1).sum();
        let group_products = prime_products as usize * SIDE_BY_SIDE;
        let (groups, _) = table[FIRST_PRIME as usize..].as_chunks_mut::<SIDE_BY_SIDE>();
        let factors_by_group = self.factors.chunks_exact(self.windows.len());
        for (group, factors) in groups.iter_mut().zip(factors_by_group) {
            meter.spend(L::price(group_products as f64))?;
            // The first window's factors begin the powers, which saves multiplying by 1.
            let mut powers = [one; SIDE_BY_SIDE];
            for (power, &factor) in powers.iter_mut().zip(&factors[0]) {
                *power = lanes.lift(lanes.broadcast(factor));
            }
            for (i, (window, factors)) in self.windows.iter().zip(factors).enumerate() {
                if i > 0 {
                    for (power, &factor) in powers.iter_mut().zip(factors) {
                        *power = lanes.mul(*power, lanes.lift(lanes.broadcast(factor)));
                    }
                }
                for _ in 0..window.squarings {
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

/// m ≥ 1 in sliding windows, from its top down, with digits up to `largest`.
fn windows(m: u32, largest: u32) -> Vec<ExponentWindow> {
    // A squaring halves the exponent that is left, until that is odd or is a digit.
    let squarings_in = |left: u32| {
        let mut squarings = 0;
        while left >> squarings > largest && (left >> squarings).is_multiple_of(2) {
            squarings += 1;
        }
        squarings
    };
    let mut windows = Vec::new();
    let mut left = m;
    while left > 0 {
        let squarings = squarings_in(left);
        left >>= squarings;
        // The best digit leaves the least. Of those that leave only a digit, the best does so in
        // the fewest squarings.
        let rank = |&digit: &u32| {
            let squarings = squarings_in(left - digit);
            (largest.max((left - digit) >> squarings), squarings)
        };
        let digit = if left <= largest {
            left
        } else {
            (1..=largest).min_by_key(rank).unwrap_or(1)
        };
        windows.push(ExponentWindow { digit, squarings });
        left -= digit;
    }
    windows.reverse();
    windows
}

/// The bits that a [`PowerTable`] holds while it is made.
pub fn plan_bits(m: f64, limit: f64) -> f64 {
    /// The words for each prime beyond one for every other bit of m: the prime itself, and the
    /// windows at the two ends.
    const EXTRA_WORDS: f64 = 3.0;

    let steps = 8.0 * size_of::<PowerStep>() as f64 * limit;
    let factors = 64.0 * padded_primes(limit) * (log2(m) / 2.0 + EXTRA_WORDS);
    steps + factors + Sieve::cost(limit).memory
}

/// The bits of a filled table in `width` lanes.
pub fn table_bits(limit: f64, width: f64) -> f64 {
    /// The slots for each prime: its own, and its share of the rests that are kept.
    const SLOTS_PER_PRIME: f64 = 1.5;

    64.0 * width * SLOTS_PER_PRIME * padded_primes(limit)
}

fn padded_primes(limit: f64) -> f64 {
    prime_count(limit) + SIDE_BY_SIDE as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_window_takes_the_fewest_products() {
        // x^9 is (x^3)^2·x^3, where (x^2)^4·x would take a third product.
        let steps = |window: &ExponentWindow| (window.digit, window.squarings);
        let nine: Vec<_> = windows(9, 3).iter().map(steps).collect();
        assert_eq!(nine, [(3, 1), (3, 0)]);
    }

    #[test]
    fn windows_rebuild_the_exponent_from_small_digits() {
        for largest in 1..=LARGEST_DIGIT {
            for m in (1..3000).chain([u32::MAX - 1, u32::MAX]) {
                let mut exponent = 0;
                for window in windows(m, largest) {
                    assert!((1..=largest).contains(&window.digit));
                    exponent = (exponent + window.digit) << window.squarings;
                }
                assert_eq!(exponent, m);
            }
        }
    }
}
