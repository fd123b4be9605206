//! Decimal digits.

use alloc::string::{String, ToString};

use num_bigint::BigInt;

/// The decimal digits of `x`.
pub fn to_decimal(x: &BigInt) -> String {
    x.to_string()
}
