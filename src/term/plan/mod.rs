//! Choosing the routes for a term, and running them.

pub mod exact;
pub mod modular;
