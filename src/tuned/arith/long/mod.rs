//! Arithmetic on long integers, in steps that are metered and can be cancelled.

pub mod context;
pub mod decimal;
pub mod division;
mod dot;
pub mod estrin;
pub mod euclid;
pub mod factorial;
pub mod parallel;
pub mod valuation;
