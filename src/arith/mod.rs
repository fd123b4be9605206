//! Arithmetic that knows nothing of power sums.

pub mod classical;
pub mod logarithm;
pub mod quotient;
pub mod reciprocal;
pub mod wide;
