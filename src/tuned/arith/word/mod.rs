//! Arithmetic on machine words and doubles.

pub mod bound;
pub mod horner;
pub mod inverse;
pub mod sieve;

use num_bigint::BigUint;

use crate::arith::logarithm::float;
use crate::error::{Error, Result};

/// A number of steps, with room in a word for arithmetic on their indices. More could never be
/// taken.
pub fn step_count(steps: &BigUint) -> Result<u64> {
    let short = u64::try_from(steps).ok().filter(|&steps| steps < 1 << 61);
    short.ok_or(Error::OutOfReach { bits: float(steps) })
}
