//! The tuned routes.
//!
//! Each room uses only those before it: `choice`, `sequence`, `power`, `summand`, `modular`.

pub mod modular;
pub mod power;
pub mod sequence;
