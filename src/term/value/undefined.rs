//! The ways in which a term can have no value.

use num_bigint::BigInt;

use crate::error::Error;

pub const DIVISION_BY_ZERO: &str = "it divides by zero";
pub const NEGATIVE_BASE: &str = "a negative number has no root, and no power that is not whole";
pub const BAD_LOGARITHM: &str = "only a number above 0 has a logarithm";
pub const BAD_FACTORIAL: &str = "only a whole number from 0 up has a factorial";
pub const BAD_BINOMIAL: &str = "the second argument of a binomial is not a whole number";
pub const BAD_HARMONIC: &str =
    "a harmonic number needs a whole number from 0 up, and a whole order from 1 up";
pub const NO_INVERSE: &str = "its denominator has no inverse modulo Q";

pub fn undefined(k: &BigInt, reason: &'static str) -> Error {
    Error::Undefined {
        index: k.clone(),
        reason: reason.into(),
    }
}
