//! Workloads for the prices of the named methods, the rows and the formulas.

/// Prints a `crate::row` for each.
pub fn measure() {}
