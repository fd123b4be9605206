//! Arithmetic that knows nothing of power sums.

pub mod classical;
pub mod logarithm;
pub mod long;
pub mod polynomial;
pub mod quotient;
pub mod reciprocal;
pub mod ring_prices;
pub mod wide;
