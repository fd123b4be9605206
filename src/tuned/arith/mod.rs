//! Arithmetic that knows nothing of power sums.
//!
//! Each room uses only those before it: `word`, `lanes`, `ntt`, `long`, `ring`, `factor`, `crt`,
//! `series`.

pub mod crt;
pub mod factor;
pub mod lanes;
pub mod long;
pub mod ntt;
pub mod ring;
pub mod series;
pub mod splitting;
pub mod squaring;
pub mod word;
