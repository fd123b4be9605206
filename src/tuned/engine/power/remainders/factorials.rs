//! `h!·(2h+1)!` in lanes, from its prime factors.

use alloc::{vec, vec::Vec};

use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Lanes, MODULUS_FLOOR};
use crate::tuned::arith::word::sieve::{Sieve, factorial_valuation};
use crate::tuned::prices::TABLE_ENTRY;

/// No factor of the denominator for the power m is above this, since `2h + 1 ≤ m + 2`.
#[inline]
pub fn largest_factor(m: u32) -> u64 {
    u64::from(m) + 2
}

/// The denominator `h!·(2h+1)!`, as `Π Q_i^(2^i)`, where `Q_i` is the product of the primes whose
/// exponent has bit i set.
///
/// That takes about h/10 products in all, where the factors one by one would take 3h.
pub struct FactorialDenominator {
    /// The primes of each `Q_i`, packed into products that are below every modulus.
    by_bit: Vec<Vec<i64>>,
}

impl FactorialDenominator {
    /// The product of the factorials of these numbers, which are at least 1.
    pub fn of(indices: &[u32], meter: &mut Meter) -> Result<Self> {
        // The greatest exponent is that of 2, which is below the sum of the numbers.
        let sum: u64 = indices.iter().copied().map(u64::from).sum();
        let exponent_bits = sum.ilog2() as usize + 1;
        let largest = indices.iter().copied().max().unwrap_or(1);
        let mut by_bit = vec![vec![1]; exponent_bits];
        for p in Sieve::metered(largest, meter)?.primes().map(u64::from) {
            meter.spend(TABLE_ENTRY)?;
            let valuation = |&index: &u32| factorial_valuation(index.into(), p);
            let exponent: u64 = indices.iter().map(valuation).sum();
            let room = (MODULUS_FLOOR / p) as i64;
            for (bit, products) in by_bit.iter_mut().enumerate() {
                if exponent >> bit & 1 == 0 {
                    continue;
                }
                match products.last_mut() {
                    Some(packed) if *packed <= room => *packed *= p as i64,
                    _ => products.push(p as i64),
                }
            }
        }
        Ok(Self { by_bit })
    }

    /// The product, lifted, and at most 0.58p.
    #[inline(always)]
    pub fn product<L: Lanes>(&self, lanes: &L, meter: &mut Meter) -> Result<L::Vector> {
        let mut product = lanes.lifted(1);
        for factors in self.by_bit.iter().rev() {
            // Three parts take turns, so that one product need not wait for the last.
            let mut parts = [product, product, lanes.lifted(1)];
            for &packed in factors {
                meter.spend(L::price(2.0))?;
                let next = lanes.mul(parts[0], lanes.lifted(packed));
                parts = [parts[1], parts[2], next];
            }
            product = lanes.mul(lanes.mul(parts[0], parts[1]), parts[2]);
        }
        Ok(product)
    }
}
