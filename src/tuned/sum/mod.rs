//! The choice of a route for a sum of powers.

pub mod exact;
pub mod modular;
pub mod prepared;
