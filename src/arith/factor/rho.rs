//! Finding a factor, by J. M. Pollard's rho method as R. P. Brent arranges it. A prime p takes
//! about √p steps.

use num_bigint::BigUint;

use super::Attempt;
use crate::arith::ring::Ring;
use crate::error::Result;

/// Differences are multiplied together this many at a time, to share one gcd.
const BATCH: u64 = 256;

impl<R: Ring> Attempt<'_, '_, R> {
    pub(super) fn by_rho(&mut self, most_steps: u64) -> Result<Option<BigUint>> {
        let ring = self.ring;
        for c in (1..).map(|c| ring.small(c)) {
            // y goes on by y² + c, and x is where it was when `taken` was last a power of two.
            let (mut x, mut y, mut taken, mut batch) = (ring.small(2), ring.small(2), 0u64, BATCH);
            loop {
                let (mut next, mut product) = (y.clone(), ring.small(1));
                for _ in 0..batch {
                    next = ring.add_cold(&ring.mul_cold(&next, &next), &c);
                    product = ring.mul_cold(&product, &ring.sub_cold(&next, &x));
                    if taken >= most_steps || !self.spend(2.0)? {
                        return Ok(None);
                    }
                }
                match self.gcd(&product)? {
                    common if common == BigUint::ONE => (y, taken) = (next, taken + batch),
                    common if common != *self.n => return Ok(Some(common)),
                    // Every prime came at once. Take the steps again one at a time, or else try
                    // another c.
                    _ if batch > 1 => batch = 1,
                    _ => break,
                }
                if taken.is_power_of_two() {
                    x = y.clone();
                }
            }
        }
        Ok(None)
    }
}
