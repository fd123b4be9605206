//! The tuned routes.
//!
//! Each room uses only those before it: `sequence`, `power`, `modular`.

pub mod modular;
pub mod power;
pub mod sequence;
