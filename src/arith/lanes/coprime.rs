//! Pairwise coprime moduli, with no primality test.
//!
//! Take the numbers in an interval of length L that have no prime factor up to L. A prime that
//! divided two of them would divide their difference, which is below L. So they are pairwise
//! coprime, and that is all that the Chinese remainder theorem asks.

use alloc::{vec, vec::Vec};

use super::{MODULUS_BITS, MODULUS_FLOOR};
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::Sieve;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::{SIEVE_ENTRY, WORD_DIVISION};

/// The largest odd candidate.
const TOP: u64 = (1 << MODULUS_BITS) - 1;

/// `count` pairwise coprime moduli for [`Lanes`](super::lanes::Lanes), falling, none with a prime
/// factor up to `rough`.
pub fn moduli(count: usize, rough: u64, meter: &mut Meter) -> Result<Vec<u64>> {
    let mut length = interval(count as f64, rough as f64) as u64;
    loop {
        debug_assert!(TOP - length > MODULUS_FLOOR);
        // Past the square root, the survivors are all prime.
        let bound = length.max(rough).min(TOP.isqrt()) as u32;
        // Entry i stands for TOP − 2i.
        let mut survives = vec![true; (length / 2) as usize];
        for p in Sieve::metered(bound, meter)?
            .primes()
            .skip(1)
            .map(u64::from)
        {
            meter.spend(WORD_DIVISION + SIEVE_ENTRY * (length / p) as f64)?;
            let r = TOP % p;
            let first = (r + r % 2 * p) / 2;
            survives
                .iter_mut()
                .skip(first as usize)
                .step_by(p as usize)
                .for_each(|entry| *entry = false);
        }
        let mut moduli = Vec::with_capacity(count);
        meter.strips(survives.len(), SIEVE_ENTRY, |strip| {
            moduli.extend(
                strip
                    .filter(|&i| survives[i])
                    .map(|i| TOP - 2 * i as u64)
                    .take(count - moduli.len()),
            );
        })?;
        if moduli.len() == count {
            return Ok(moduli);
        }
        length += length / 4;
    }
}

/// The length of interval to try first. By Mertens's theorem, one number in about 1.24·log2(B) has
/// no prime factor up to B.
fn interval(count: f64, rough: f64) -> f64 {
    1.3 * log2((20.0 * count).max(rough)) * count + 64.0
}

/// The bits that [`moduli`] holds, if the interval has to grow by half.
pub fn memory(count: f64, rough: f64) -> f64 {
    let length = 1.5 * interval(count, rough);
    4.0 * length + Sieve::cost(length.max(rough).min(TOP.isqrt() as f64)).memory + 64.0 * count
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
