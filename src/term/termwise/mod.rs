//! Sums that take the terms one by one.

pub mod balanced;
pub mod modulo;
pub mod sample;
pub mod value;
