//! The short way from a real power to a double.

use num_bigint::BigInt;

use crate::error::Result;
use crate::job::options::Options;
use crate::term::Term;

/// With so many digits, the sum is within a thousandth of a double's last place.
const DIGITS: u64 = 20;

/// `1^power + 2^power + … + n^power`, in about the same time for any n.
///
/// It needs the feature `terms`.
///
/// The power is taken at its exact binary value. The result is the double nearest to the sum's first
/// 20 digits, so it is off by under one unit in its last place. It is infinite if the sum is past
/// `f64::MAX`, and 0 if n is below 1. For more digits, other ranges or options, raise
/// [`Term::index`] to `Term::try_from(power)?`.
///
/// # Errors
///
/// [`Error::InvalidRequest`](crate::Error::InvalidRequest) if the power is infinite or not a
/// number. Also a job over the default limits.
///
/// ```
/// // By Zipf's law, the commonest of ten billion keys gets this share of the requests.
/// let constant = powersum::real_power_sum(-0.99, 10_000_000_000u64)?;
/// assert_eq!(format!("{:.6}", 1.0 / constant), "0.037780");
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn real_power_sum(power: f64, n: impl Into<BigInt>) -> Result<f64> {
    sum_up_to(power, n.into())
}

fn sum_up_to(power: f64, n: BigInt) -> Result<f64> {
    /// From n = 2 on, this power gives infinity, and its negative gives 1. Further ones may be too
    /// much for a ball.
    const OVERFLOWING: f64 = 1025.0;

    let is_far = power.is_finite() && power.abs() > OVERFLOWING;
    let power = Term::try_from(if is_far {
        OVERFLOWING.copysign(power)
    } else {
        power
    })?;
    let sum = Term::index().pow(power).sum(BigInt::ONE..=n);
    Ok(sum.digits(DIGITS, &Options::new())?.to_f64())
}
