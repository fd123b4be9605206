//! Arithmetic that knows nothing of power sums.
//!
//! Each room uses only those before it: `word`, `lanes`, `ntt`, `long`, `ring`, `factor`, `crt`,
//! `series`, `polynomial`, `ball`.

pub mod ball;
pub mod crt;
pub mod differences;
pub mod factor;
pub mod lanes;
pub mod long;
pub mod ntt;
pub mod polynomial;
pub mod ring;
pub mod series;
pub mod splitting;
pub mod word;
