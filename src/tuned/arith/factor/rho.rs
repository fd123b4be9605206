//! Finding a factor, by J. M. Pollard's rho method as R. P. Brent arranges it.
//!
//! Modulo a prime p of n, the sequence `y ← y² + c` enters a cycle after about √p steps. Then p
//! divides the difference of two of its values, and a gcd with n shows it. Brent compares each
//! value with the one saved when the number of steps was last a power of two.

use num_bigint::BigUint;

use super::search::FactorSearch;
use crate::error::Result;
use crate::tuned::arith::ring::Ring;

/// Differences are multiplied together this many at a time, to share one gcd.
const BATCH: u64 = 256;

/// A step takes a square, and a product by the new difference.
const STEP_PRODUCTS: f64 = 2.0;

/// A proper factor, unless the budget or `most_steps` runs out first.
pub fn find<R: Ring>(
    ring: &R,
    most_steps: u64,
    search: &mut FactorSearch,
) -> Result<Option<BigUint>> {
    for c in 1.. {
        let c = ring.small(c);
        let mut saved = ring.small(2);
        let mut y = ring.small(2);
        let mut steps = 0;
        let mut batch = BATCH;
        loop {
            let mut next = y.clone();
            let mut differences = ring.small(1);
            for _ in 0..batch {
                next = ring.add_cold(&ring.mul_cold(&next, &next), &c);
                differences = ring.mul_cold(&differences, &ring.sub_cold(&next, &saved));
                if steps >= most_steps || !search.spend(ring, STEP_PRODUCTS)? {
                    return Ok(None);
                }
            }
            let common = search.gcd(ring, &differences)?;
            if common == BigUint::ONE {
                y = next;
                steps += batch;
            } else if common != *search.n {
                return Ok(Some(common));
            } else if batch > 1 {
                // Every prime came within this batch, so take its steps again one at a time.
                batch = 1;
            } else {
                // Every prime came at the same step, so only another c can part them.
                break;
            }
            if steps.is_power_of_two() {
                saved = y.clone();
            }
        }
    }
    Ok(None)
}
