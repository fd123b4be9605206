//! The core's calls. They run in every layer, and so by the plain routes and by the tuned ones.

mod auto;
mod coefficients;
#[path = "../common/mod.rs"]
mod common;
mod formulas;
mod machine;
mod methods;
mod options;
#[cfg(not(feature = "tuned"))]
mod plain;
mod polynomials;
mod prepared;
mod released;
mod sums;

const OPTIONS: powersum::Options = powersum::Options::new();
