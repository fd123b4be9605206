//! Each number as its largest prime P times a *rest*. Powers are multiplicative, and few numbers are
//! ever such a rest. So the powers of the primes and of the rests give any other by one product, and
//! stay in the cache.

use alloc::{vec, vec::Vec};

use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::word::sieve::Sieve;
use crate::tuned::prices::TABLE_ENTRY;

/// How each number up to a limit is built from a prime and a rest.
pub struct Factorings {
    pub primes: Vec<u32>,
    /// One for each k from 0.
    pub numbers: Vec<Factored>,
    /// The rests a > 1, in order of `a·P(a)`, which puts each after its own rest.
    pub rests: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct Factored {
    /// The number of primes up to it.
    prime_count: u32,
    /// The place of its largest prime, counted from 0.
    pub prime: u32,
    /// The place of its rest, where 1 has the place 0.
    pub rest: u32,
}

impl Factorings {
    pub fn new(limit: u32, meter: &mut Meter) -> Result<Self> {
        // The power of 2 is always at hand.
        let limit = limit.max(2);
        let sieve = Sieve::metered(limit, meter)?;
        let mut primes = Vec::new();
        let mut numbers = vec![Factored::default(); limit as usize + 1];
        let mut rests = Vec::new();
        for k in 2..=limit {
            meter.spend(TABLE_ENTRY)?;
            // Dividing out the smallest prime leaves the largest as it was.
            let prime = match sieve.factor(k) {
                Some(smallest) => numbers[(k / smallest) as usize].prime,
                None => {
                    primes.push(k);
                    primes.len() as u32 - 1
                }
            };
            numbers[k as usize].prime = prime;
            numbers[k as usize].prime_count = primes.len() as u32;
            if u64::from(k) * u64::from(primes[prime as usize]) <= limit.into() {
                rests.push(k);
            }
        }
        rests.sort_unstable_by_key(|&a| a * primes[numbers[a as usize].prime as usize]);

        // Each rest tells its multiples where it is.
        for (place, &a) in (1..).zip(&rests) {
            let allowed = &primes[numbers[a as usize].prime as usize..];
            meter.spend(f64::from(limit / a))?;
            for &p in allowed.iter().take_while(|&&p| p <= limit / a) {
                numbers[(a * p) as usize].rest = place;
            }
        }
        Ok(Self {
            primes,
            numbers,
            rests,
        })
    }

    #[inline]
    pub fn prime_count(&self, k: u32) -> usize {
        self.numbers[k as usize].prime_count as usize
    }
}
