//! Pairwise coprime moduli, with no primality test.
//!
//! Take the numbers in an interval of length L that have no prime factor up to L. A prime that
//! divided two of them would divide their difference, which is below L. So they are pairwise
//! coprime, and that is all that the Chinese remainder theorem asks.

use alloc::{vec, vec::Vec};

use super::constants::{MODULUS_BITS, MODULUS_FLOOR};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::WORD_DIVISION;
use crate::tuned::arith::word::sieve::Sieve;
use crate::tuned::prices::SIEVE_ENTRY;

/// The largest odd candidate.
const TOP: u64 = (1 << MODULUS_BITS) - 1;

/// `count` pairwise coprime moduli for [`Lanes`](super::Lanes), falling, none with a prime factor
/// up to `rough`.
pub fn moduli(count: usize, rough: u64, meter: &mut Meter) -> Result<Vec<u64>> {
    let mut length = interval(count as f64, rough as f64) as u64;
    loop {
        let survives = sieve(length, rough, meter)?;
        let mut moduli = Vec::with_capacity(count);
        meter.strips(survives.len(), SIEVE_ENTRY, |strip| {
            let survivors = strip.filter(|&i| survives[i]).map(|i| TOP - 2 * i as u64);
            moduli.extend(survivors.take(count - moduli.len()));
        })?;
        if moduli.len() == count {
            return Ok(moduli);
        }
        // A longer interval needs more primes, so it is sieved afresh.
        length += length / 4;
    }
}

/// Sieves the odd numbers in an interval of this length. Entry i tells whether `TOP − 2i` has no
/// prime factor up to `length` or `rough`.
fn sieve(length: u64, rough: u64, meter: &mut Meter) -> Result<Vec<bool>> {
    debug_assert!(TOP - length > MODULUS_FLOOR);
    // Past the square root, the survivors are all prime.
    let limit = length.max(rough).min(TOP.isqrt()) as u32;
    let mut survives = vec![true; (length / 2) as usize];
    let primes = Sieve::metered(limit, meter)?;
    for p in primes.primes().skip(1).map(u64::from) {
        meter.spend(WORD_DIVISION + SIEVE_ENTRY * (length / p) as f64)?;
        // p divides TOP − 2i where 2i ≡ r, and one of r and r + p is even.
        let r = TOP % p;
        let first = (r + r % 2 * p) / 2;
        let multiples = survives.iter_mut().skip(first as usize).step_by(p as usize);
        multiples.for_each(|entry| *entry = false);
    }
    Ok(survives)
}

/// By Mertens's theorem, one number in about 1.24·log2(B) has no prime factor up to B. This has a
/// little to spare.
const GAP_PER_BIT: f64 = 1.3;

/// A first guess at that gap, which is enough to estimate the logarithm of the interval's length.
const USUAL_GAP: f64 = 20.0;

/// The gaps between a few survivors vary widely, so every interval is this much longer.
const SPARE_LENGTH: f64 = 64.0;

/// The length of interval to try first.
fn interval(count: f64, rough: f64) -> f64 {
    GAP_PER_BIT * log2((USUAL_GAP * count).max(rough)) * count + SPARE_LENGTH
}

/// The memory is priced for an interval that has had to grow by half.
const INTERVAL_GROWTH: f64 = 1.5;

/// The sieve has a byte for every other number.
const BITS_PER_NUMBER: f64 = 4.0;

/// The bits that [`moduli`] holds.
pub fn memory(count: f64, rough: f64) -> f64 {
    let length = INTERVAL_GROWTH * interval(count, rough);
    let primes = Sieve::cost(length.max(rough).min(TOP.isqrt() as f64));
    BITS_PER_NUMBER * length + primes.memory + 64.0 * count
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;

    #[test]
    fn moduli_are_pairwise_coprime_and_rough() {
        for (count, rough) in [(1, 0), (4, 3), (16, 1001), (33, 50_000), (700, 5)] {
            let moduli = moduli(count, rough, &mut Meter::default()).unwrap();
            assert_eq!(moduli.len(), count);
            for (i, p) in moduli.iter().enumerate() {
                assert!((MODULUS_FLOOR..=TOP).contains(p));
                assert!((2..=rough.max(2)).all(|d| p % d != 0), "{p}");
                assert!(moduli[..i].iter().all(|q| q > p && q.gcd(p) == 1), "{p}");
            }
        }
    }
}
