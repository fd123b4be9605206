//! The quick ways to Bernoulli numbers.

pub mod pi;
pub mod small_bernoulli;
pub mod zeta;
