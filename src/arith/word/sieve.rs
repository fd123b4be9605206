//! The sieve of Eratosthenes, keeping a prime factor of each composite number.

use alloc::vec::Vec;

use super::logarithm::log2;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::SIEVE_ENTRY;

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

    pub(crate) fn metered(limit: u32, meter: &mut Meter) -> Result<Self> {
        let (length, root) = (limit.div_ceil(2) as usize, limit.isqrt());
        // Each odd prime, and its next multiple's entry. Smaller primes are written last, so the
        // smallest stays.
        let primes = if root >= 3 {
            Self::new(root).primes().skip(1).collect()
        } else {
            Vec::new()
        };
        let mut primes: Vec<(u16, usize)> = primes
            .into_iter()
            .rev()
            .map(|p| (p as u16, (p * p / 2) as usize))
            .collect();
        let mut odd = Vec::with_capacity(length);
        meter.strips(length, 2.0 * SIEVE_ENTRY, |strip| {
            odd.resize(strip.end, 0);
            for (p, next) in &mut primes {
                let mut entry = *next;
                while let Some(factor) = odd.get_mut(entry) {
                    (*factor, entry) = (*p, entry + usize::from(*p));
                }
                *next = entry;
            }
        })?;
        Ok(Self { limit, odd })
    }

    /// The cost of a sieve up to `limit`.
    pub fn cost(limit: f64) -> Cost {
        // A prime up to the root takes 20 bytes, and there is about one in 500 numbers at most.
        Cost {
            work: SIEVE_ENTRY * limit,
            memory: 8.0 * limit + 160.0 * (limit / 500.0 + 16.0).min(6600.0),
        }
    }

    /// The smallest prime factor of a composite `j` within the limit, and `None` for any other `j`.
    #[inline]
    pub fn factor(&self, j: u32) -> Option<u32> {
        match j {
            _ if j < 4 || j > self.limit => None,
            _ if j.is_multiple_of(2) => Some(2),
            _ => Some(u32::from(self.odd[j as usize / 2])).filter(|&p| p != 0),
        }
    }

    /// That factor and the rest of `j`. Half of all j are even, and need no division.
    #[inline]
    pub fn split(&self, j: u32) -> Option<(u32, u32)> {
        self.factor(j)
            .map(|p| (p, if j.is_multiple_of(2) { j / 2 } else { j / p }))
    }

    /// The primes within the limit, rising.
    pub fn primes(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        let odd = self
            .odd
            .iter()
            .enumerate()
            .skip(1)
            .filter(|&(_, &factor)| factor == 0);
        (self.limit >= 2)
            .then_some(2)
            .into_iter()
            .chain(odd.map(|(i, _)| 2 * i as u32 + 1))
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
