//! Arithmetic on machine words and doubles.

pub mod bound;
pub mod horner;
pub mod inverse;
pub mod sieve;
