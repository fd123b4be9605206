//! Arithmetic that knows nothing of power sums.

pub mod cofactors;
pub mod context;
pub mod coprime;
pub mod crt;
pub mod decimal;
pub mod division;
pub mod estimate;
pub mod estrin;
pub mod euclid;
pub mod factor;
pub mod factorial;
pub mod guard;
pub mod horner;
pub mod lanes;
pub mod ntt;
pub mod parallel;
pub mod residues;
pub mod ring;
pub mod series;
pub mod sieve;
pub mod wide;
