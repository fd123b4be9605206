//! `h!·(2h+1)!` in lanes, from its prime factors.

use alloc::{vec, vec::Vec};

use crate::arith::lanes::{Lanes, MODULUS_FLOOR};
use crate::arith::word::sieve::{Sieve, factorial_valuation};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::TABLE_ENTRY;

/// Entry i holds the primes whose exponent has bit i set, packed into products below a modulus.
/// That is about h/10 products in all, where the factors one by one would take 3h.
pub struct Factorials(Vec<Vec<i64>>);

impl Factorials {
    /// For h < 2^31.
    pub fn new(h: u32, meter: &mut Meter) -> Result<Self> {
        let mut planes = vec![vec![1]; (3 * u64::from(h)).ilog2() as usize + 1];
        for p in Sieve::metered(2 * h + 1, meter)?.primes().map(u64::from) {
            meter.spend(TABLE_ENTRY)?;
            let exponent =
                factorial_valuation(h.into(), p) + factorial_valuation(2 * u64::from(h) + 1, p);
            let room = (MODULUS_FLOOR / p) as i64;
            for (_, plane) in planes
                .iter_mut()
                .enumerate()
                .filter(|(bit, _)| exponent >> bit & 1 == 1)
            {
                match plane.last_mut() {
                    Some(packed) if *packed <= room => *packed *= p as i64,
                    _ => plane.push(p as i64),
                }
            }
        }
        Ok(Self(planes))
    }

    /// The product, lifted, and at most 0.58p.
    #[inline(always)]
    pub fn product<L: Lanes>(&self, lanes: &L, meter: &mut Meter) -> Result<L::Vector> {
        let mut product = lanes.lifted(1);
        for plane in self.0.iter().rev() {
            product = lanes.mul(product, product);
            for &packed in plane {
                meter.spend(L::price(2.0))?;
                product = lanes.mul(product, lanes.lifted(packed));
            }
        }
        Ok(product)
    }
}
