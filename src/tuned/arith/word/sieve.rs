//! The sieve of Eratosthenes, keeping a prime factor of each composite number.

use alloc::vec::Vec;

use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::prices::SIEVE_ENTRY;

/// The numbers up to a limit, at a byte each.
pub struct Sieve {
    limit: u32,
    /// The smallest prime factor of 2i + 1, or 0 if that is prime or 1.
    odd: Vec<u16>,
}

impl Sieve {
    /// For a limit of a few million at most, which is done in one short step.
    pub fn new(limit: u32) -> Self {
        Self::metered(limit, &mut Meter::default()).unwrap_or(Self {
            limit: 0,
            odd: Vec::new(),
        })
    }

    /// Sieves strip by strip, so that each strip is in the cache while every prime marks it.
    pub(crate) fn metered(limit: u32, meter: &mut Meter) -> Result<Self> {
        let mut markers = Marker::up_to(limit.isqrt());
        let length = limit.div_ceil(2) as usize;
        let mut odd = Vec::with_capacity(length);
        // An entry stands for an odd number and the even one beside it.
        meter.strips(length, 2.0 * SIEVE_ENTRY, |strip| {
            odd.resize(strip.end, 0);
            for marker in &mut markers {
                marker.mark(&mut odd);
            }
        })?;
        Ok(Self { limit, odd })
    }

    /// The cost of a sieve up to `limit`.
    pub fn cost(limit: f64) -> Cost {
        let markers = (limit / NUMBERS_PER_MARKER + FIRST_MARKERS).min(MOST_MARKERS);
        Cost {
            work: SIEVE_ENTRY * limit,
            memory: 8.0 * limit + MARKER_BITS * markers,
        }
    }

    /// The smallest prime factor of a composite `j` within the limit, and `None` for any other `j`.
    #[inline]
    pub fn factor(&self, j: u32) -> Option<u32> {
        if j < 4 || j > self.limit {
            return None;
        }
        if j.is_multiple_of(2) {
            return Some(2);
        }
        let factor = u32::from(self.odd[j as usize / 2]);
        (factor != 0).then_some(factor)
    }

    /// The primes within the limit, rising.
    pub fn primes(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        let two = (self.limit >= 2).then_some(2);
        let entries_from_three = self.odd.iter().enumerate().skip(1);
        let odd_primes = entries_from_three
            .filter(|&(_, &factor)| factor == 0)
            .map(|(i, _)| 2 * i as u32 + 1);
        two.into_iter().chain(odd_primes)
    }
}

/// An odd prime that is marking its odd multiples, from its square on.
struct Marker {
    prime: u16,
    /// The entry of the next multiple.
    next: usize,
}

/// The memory that a marker takes while the list of them is built.
const MARKER_BITS: f64 = 160.0;

/// The primes up to the root of a limit are at most one for each 500 numbers, and 16 more.
const NUMBERS_PER_MARKER: f64 = 500.0;
const FIRST_MARKERS: f64 = 16.0;

/// There are fewer primes than this below 2^16, the root of the largest limit.
const MOST_MARKERS: f64 = 6600.0;

impl Marker {
    /// The odd primes up to `root`, falling. The smallest factor is then written last, and stays.
    fn up_to(root: u32) -> Vec<Self> {
        if root < 3 {
            return Vec::new();
        }
        let primes: Vec<u32> = Sieve::new(root).primes().skip(1).collect();
        let marker = |p: u32| Self {
            prime: p as u16,
            next: (p * p / 2) as usize,
        };
        primes.into_iter().rev().map(marker).collect()
    }

    /// Goes on as far as the end of `odd`.
    #[inline]
    fn mark(&mut self, odd: &mut [u16]) {
        let mut entry = self.next;
        while let Some(factor) = odd.get_mut(entry) {
            *factor = self.prime;
            entry += usize::from(self.prime);
        }
        self.next = entry;
    }
}

/// At least the number of primes up to `x`, by the bound 1.26·x/ln x of J. B. Rosser and L.
/// Schoenfeld.
pub fn prime_count(x: f64) -> f64 {
    1.26 * core::f64::consts::LOG2_E * x / log2(x).max(1.0)
}

/// The exponent of the prime `p` in n!, by Legendre's formula.
pub fn factorial_valuation(n: u64, p: u64) -> u64 {
    if n < p {
        0
    } else {
        n / p + factorial_valuation(n / p, p)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trial_division() {
        let factor = |j: u32| (2..=j.isqrt()).find(|&d| j.is_multiple_of(d));
        for limit in (0..130).chain([960, 961, 962, 33_000]) {
            let sieve = Sieve::new(limit);
            assert!((0..=limit).all(|j| sieve.factor(j) == factor(j)), "{limit}");
            assert!(
                sieve
                    .primes()
                    .eq((2..=limit).filter(|&j| factor(j).is_none())),
                "{limit}"
            );
            assert_eq!(sieve.factor(2 * limit + 4), None);
        }
    }
}
