//! The powers `1^m` to `limit^m` in lanes, at one product each after the primes'.
//!
//! The table has 1, then the [rests](super::factorings), and then the primes.

use alloc::vec::Vec;

use super::factorings::{Factored, Factorings};
use super::prime_powers::{self, PrimePowers, SIDE_BY_SIDE};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};

/// How to get one power: multiply two slots of the table.
#[derive(Clone, Copy)]
pub struct PowerStep {
    prime: u32,
    rest: u32,
}

impl PowerStep {
    /// This step's power, lifted, and at most 0.54p.
    #[inline(always)]
    pub fn power<L: Lanes>(self, lanes: &L, table: &[L::Vector]) -> L::Vector {
        lanes.mul(table[self.prime as usize], table[self.rest as usize])
    }
}

/// The plan for a table, which is the same for every modulus.
pub struct PowerTable<L: Lanes> {
    /// One for each j from 1 up.
    pub steps: Vec<PowerStep>,
    /// One for each rest above 1.
    rests: Vec<PowerStep>,
    slots: usize,
    primes: PrimePowers<L>,
}

impl<L: Lanes> PowerTable<L> {
    pub fn new(m: u32, limit: u32, meter: &mut Meter) -> Result<Self> {
        let factors = Factorings::new(limit, meter)?;
        let first_prime = factors.rests.len() as u32 + 1;
        let step = |j: u32| {
            let Factored { prime, rest, .. } = factors.numbers[j as usize];
            let prime = if j == 1 { 0 } else { first_prime + prime };
            PowerStep { prime, rest }
        };
        Ok(Self {
            steps: (1..=limit).map(step).collect(),
            rests: factors.rests.iter().copied().map(step).collect(),
            slots: first_prime as usize + factors.primes.len().next_multiple_of(SIDE_BY_SIDE),
            primes: PrimePowers::new(m, &factors.primes, meter)?,
        })
    }

    /// Readies a table, new or used, for one vector of moduli.
    /// Entries are lifted, and at most 0.54p, a bound that products keep: 1/2 + 0.54²/8 < 0.54.
    #[inline(always)]
    pub fn fill(&self, lanes: &L, table: &mut Vec<L::Vector>, meter: &mut Meter) -> Result<()> {
        let one = lanes.lifted(1);
        let missing = self.slots - table.len();
        table.reserve_exact(missing);
        meter.strips(missing, L::price(1.0), |strip| {
            table.extend(strip.map(|_| one))
        })?;
        table[0] = one;
        self.primes
            .raise(lanes, &mut table[self.rests.len() + 1..], meter)?;
        for (slot, step) in (1..).zip(&self.rests) {
            table[slot] = step.power(lanes, table);
        }
        Ok(())
    }
}

/// The bits that a [`PowerTable`] holds while it is made.
pub fn plan_bits(m: f64, limit: f64) -> f64 {
    let steps = 8.0 * (size_of::<PowerStep>() + size_of::<Factored>()) as f64 * limit;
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
