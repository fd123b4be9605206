//! Terms, opened to this repository's tests and fuzz targets. Not part of the API.

use num_bigint::BigInt;
use num_rational::Ratio;

use super::TermSum;
pub use super::prices::*;
use crate::error::Result;
use crate::job::options::Options;

/// The lengths at which the code changes its way, for tests on both sides of each.
pub mod thresholds {
    pub use crate::term::floors::{FEW_FLOORS, HIGHEST_POWER};
    pub use crate::term::modular::termwise::BATCH;
    pub use crate::term::normal::{MOST_FACTORED, MOST_WRITTEN_OUT, NEAR_FACTORIALS};
    pub use crate::term::value::sample::CHECKPOINTS;
}

/// The two ends of a ball that holds a sum to so many bits.
pub fn enclosure(sum: &TermSum, bits: u64, options: &Options) -> Result<[Ratio<BigInt>; 2]> {
    let ball = sum.ball(bits, options)?;
    let radius = BigInt::from(ball.radius);
    let above = ball.exponent.max(0) as u64;
    let below = (-ball.exponent).max(0) as u64;
    let ends = [&ball.middle - &radius, &ball.middle + &radius];
    Ok(ends.map(|end| Ratio::new_raw(end << above, BigInt::ONE << below)))
}
