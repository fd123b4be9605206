//! The powers `1^m, 2^m, …` in a ring. `j^m` is multiplicative, so only a prime needs an exponentiation.

use alloc::vec::Vec;

use num_bigint::BigUint;

use crate::arith::estimate::log2;
use crate::arith::ring::{Prices, Ring};
use crate::arith::sieve::Sieve;
use crate::error::Result;
use crate::meter::{Cost, Meter};
use crate::prices::TABLE_LOOKUP;

/// The table takes at most 256 MiB, and the sieve as much again. Past them, more numbers are exponentiated.
const TABLE_BITS: f64 = (1u64 << 31) as f64;
const SIEVE_LIMIT: u64 = 1 << 28;

pub(crate) struct PowerStream<'a, R: Ring> {
    ring: &'a R,
    m: &'a BigUint,
    sieve: Sieve,
    /// `j^m` at index j − 1.
    table: Vec<R::Element>,
    table_limit: u64,
    j: u64,
}

impl<'a, R: Ring> PowerStream<'a, R> {
    /// For bases up to `limit`.
    pub fn new(ring: &'a R, m: &'a BigUint, limit: u64, meter: &mut Meter) -> Result<Self> {
        let room = TABLE_BITS / Prices::new(ring.modulus().bits()).element_bits;
        Self::within(ring, m, limit.min(SIEVE_LIMIT) as u32, (limit / 2).min(room as u64), meter)
    }

    fn within(ring: &'a R, m: &'a BigUint, sieve_limit: u32, table_limit: u64, meter: &mut Meter) -> Result<Self> {
        let table = Vec::with_capacity(table_limit as usize);
        Ok(Self { ring, m, sieve: Sieve::metered(sieve_limit, meter)?, table, table_limit, j: 0 })
    }

    /// The next power, starting from `1^m`.
    #[inline(always)]
    pub fn next_power(&mut self, meter: &mut Meter) -> Result<R::Element> {
        self.j += 1;
        let power = self.compute(self.j, meter)?;
        if self.j <= self.table_limit {
            self.table.push(power.clone());
        }
        Ok(power)
    }

    #[inline(always)]
    fn compute(&self, j: u64, meter: &mut Meter) -> Result<R::Element> {
        let Some((p, rest)) = u32::try_from(j).ok().and_then(|j| self.sieve.split(j)) else {
            return self.ring.pow(&self.ring.small(j), self.m, meter);
        };
        Ok(match (self.table.get(p as usize - 1), self.table.get(rest as usize - 1)) {
            (Some(a), Some(b)) => self.ring.mul(a, b),
            _ => self.ring.mul(&self.recall(p, meter)?, &self.recall(rest, meter)?),
        })
    }

    #[cold]
    #[inline(never)]
    fn recall(&self, j: u32, meter: &mut Meter) -> Result<R::Element> {
        self.table.get(j as usize - 1).cloned().map_or_else(|| self.compute(j.into(), meter), Ok)
    }
}

/// The cost of `count` powers.
pub fn cost(count: f64, exponent_bits: u64, prices: Prices) -> Cost {
    let (sieved, kept) = (count.min(SIEVE_LIMIT as f64), (count / 2.0).min(TABLE_BITS / prices.element_bits));
    // The primes, and the numbers with a prime factor past the table.
    let share = (core::f64::consts::LOG2_E + (log2(sieved / 2.0) - log2(kept)).max(0.0)) / log2(sieved).max(2.0);
    let exponentiations = sieved * share + (count - sieved);
    let work = count * (prices.product + TABLE_LOOKUP) + exponentiations * prices.power(exponent_bits);
    Cost { work, memory: kept * prices.element_bits + Sieve::cost(sieved).memory }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::ring::Word;

    #[test]
    fn powers_are_right_past_the_table_and_past_the_sieve() {
        let (ring, m, meter) = (Word(1_000_003), BigUint::from(77u8), &mut Meter::default());
        for (sieve_limit, table_limit) in [(500, 250), (500, 10), (500, 0), (100, 250), (0, 0)] {
            let mut powers = PowerStream::within(&ring, &m, sieve_limit, table_limit, meter).unwrap();
            for j in 1..=500u32 {
                assert_eq!(
                    BigUint::from(powers.next_power(meter).unwrap()),
                    BigUint::from(j).modpow(&m, &ring.modulus())
                );
            }
        }
    }
}
