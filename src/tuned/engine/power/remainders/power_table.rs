//! The powers `1^m` to `limit^m` in lanes, at one product each after the primes'.
//!
//! Each j is its largest prime factor times the rest. Few numbers are ever such a rest, so the
//! table holds little more than the primes, and stays in the cache.

use alloc::vec::Vec;

use super::prime_powers::{self, PrimePowers, SIDE_BY_SIDE};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};
use crate::tuned::prices::TABLE_ENTRY;

/// The table's slot for 1.
const ONE: u32 = 0;

/// The slot that takes what is never read again.
const DISCARD: u32 = 1;

/// The primes' powers are in the slots from here on, and the rests that are kept come after them.
const FIRST_PRIME: u32 = 2;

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

/// The plan for a table, which is the same for every modulus.
pub struct PowerTable<L: Lanes> {
    /// One for each j from 1 up.
    pub steps: Vec<PowerStep>,
    slots: usize,
    primes: PrimePowers<L>,
}

impl<L: Lanes> PowerTable<L> {
    pub fn new(m: u32, limit: u32, meter: &mut Meter) -> Result<Self> {
        let sieve = Sieve::metered(limit, meter)?;
        let primes: Vec<u32> = sieve.primes().collect();

        let mut next_prime = FIRST_PRIME;
        let mut slots = FIRST_PRIME + primes.len().next_multiple_of(SIDE_BY_SIDE) as u32;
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
            let rest = j / primes[(prime_slot - FIRST_PRIME) as usize];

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

        Ok(Self {
            steps,
            slots: slots as usize,
            primes: PrimePowers::new(m, &primes, meter)?,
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
        self.primes
            .raise(lanes, &mut table[FIRST_PRIME as usize..], meter)
    }
}

/// The bits that a [`PowerTable`] holds while it is made.
pub fn plan_bits(m: f64, limit: f64) -> f64 {
    let steps = 8.0 * size_of::<PowerStep>() as f64 * limit;
    let factors = prime_powers::plan_bits(m, prime_count(limit));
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
