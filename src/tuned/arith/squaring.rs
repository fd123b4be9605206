//! Powers by repeated squaring.

use crate::error::Result;

/// `base^exponent`, for an exponent of at least 1. It goes from the top bit down, so that each
/// product which is no square has the base for its second factor.
pub fn power<T: Clone>(
    base: &T,
    exponent: u64,
    mut mul: impl FnMut(&T, &T) -> Result<T>,
) -> Result<T> {
    let mut power = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = mul(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = mul(&power, base)?;
        }
    }
    Ok(power)
}
