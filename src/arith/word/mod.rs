//! Arithmetic on machine words and doubles.

pub mod bound;
pub mod classical;
pub mod horner;
pub mod inverse;
pub mod logarithm;
pub mod quotient;
pub mod sieve;
pub mod wide;
