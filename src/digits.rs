//! The decimal digits of a whole number.

use alloc::string::{String, ToString};

use num_bigint::BigInt;

use crate::error::Result;
use crate::job::options::Options;
use crate::seam::{self, Context};

/// The decimal digits of `x`, as `x.to_string()` gives them. With the feature `tuned`, time is
/// nearly linear in their number.
///
/// ```
/// let sum = powersum::power_sum(1000, 1_000_000)?;
/// assert_eq!(powersum::to_decimal(&sum), sum.to_string());
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn to_decimal(x: &BigInt) -> String {
    // Nothing can stop a job that nobody watches.
    short_digits(x).unwrap_or_else(|| seam::digits(x, &mut Context::default()).unwrap_or_default())
}

/// [`to_decimal`] with limits, progress and cancellation.
///
/// # Errors
///
/// A refusal or a cancellation.
///
/// ```
/// use powersum::{Error, Options, to_decimal_with};
///
/// let sum = powersum::power_sum(2, 10)?;
/// assert_eq!(to_decimal_with(&sum, &Options::new())?, "385");
/// assert_eq!(to_decimal_with(&sum, &Options::new().cancel_when(&|| true)), Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
pub fn to_decimal_with(x: &BigInt, options: &Options) -> Result<String> {
    if let Some(digits) = options.try_tiny(|| short_digits(x)) {
        return digits;
    }
    let cost = seam::digits_cost(x.bits() as f64);
    Context::run(options, cost, |cx| seam::digits(x, cx))
}

/// The digits of a number of one word. This is a [tiny job](crate::job::tiny).
pub fn short_digits(x: &BigInt) -> Option<String> {
    i64::try_from(x).ok().map(|word| word.to_string())
}
