//! The sieve of Eratosthenes, keeping a prime factor of each composite number.

use alloc::{vec, vec::Vec};

/// The numbers up to a limit, at a byte each.
pub struct Sieve {
    limit: u32,
    /// The smallest prime factor of 2i + 1, or 0 if that is prime or 1.
    odd: Vec<u16>,
}

impl Sieve {
    pub fn new(limit: u32) -> Self {
        let mut odd = vec![0; limit.div_ceil(2) as usize];
        let root = limit.isqrt();
        if root >= 3 {
            // Smaller primes are written last, so the smallest stays.
            for p in Self::new(root).primes().rev().take_while(|&p| p > 2) {
                for factor in odd[(p * p / 2) as usize..].iter_mut().step_by(p as usize) {
                    *factor = p as u16;
                }
            }
        }
        Self { limit, odd }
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
        self.factor(j).map(|p| (p, if j.is_multiple_of(2) { j / 2 } else { j / p }))
    }

    /// The primes within the limit, rising.
    pub fn primes(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        let odd = self.odd.iter().enumerate().skip(1).filter(|&(_, &factor)| factor == 0);
        (self.limit >= 2).then_some(2).into_iter().chain(odd.map(|(i, _)| 2 * i as u32 + 1))
    }
}

/// The exponent of the prime `p` in n!, by Legendre's formula.
pub fn factorial_valuation(n: u64, p: u64) -> u64 {
    if n < p { 0 } else { n / p + factorial_valuation(n / p, p) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trial_division() {
        let factor = |j: u32| (2..j).find(|&d| j.is_multiple_of(d));
        for limit in (0..130).chain([960, 961, 962]) {
            let sieve = Sieve::new(limit);
            assert!((0..=limit).all(|j| sieve.factor(j) == factor(j)), "{limit}");
            assert!(sieve.primes().eq((2..=limit).filter(|&j| factor(j).is_none())), "{limit}");
            assert_eq!(sieve.factor(2 * limit + 4), None);
        }
    }
}
