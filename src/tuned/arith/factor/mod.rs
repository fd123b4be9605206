//! Telling primes from composite numbers, and finding factors.

pub mod curves;
pub mod perfect_power;
pub mod prime;
