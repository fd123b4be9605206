//! Stirling numbers of the second kind, after Graham, Knuth and Patashnik:
//!
//! ```text
//! S_m(n) = Σ_(k=1..m) s(m,k)/(k+1) · (n+1)·n·…·(n+1−k)
//! ```
//!
//! The terms with k > n are zero.

use super::prelude::*;
use crate::numbers::triangles;

pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    ScaledRow::of_quotients(triangles::stirling(m, largest_n, meter)?, |k| k + 1, meter)
}

pub fn sum<T: Integer>(
    m: u32,
    row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let last = n.at_most(m.into());
    let mut total = Int::from(0);
    for k in (0..=last).rev() {
        meter.reach(last - k, last, 2)?;
        total = (total + &row.numerators[k as usize]) * (n + 1 - k);
    }
    Ok(total / &row.denominator)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let coefficients = size.over_one_denominator(triangles::stirling_cost(size.m, size.terms));
    MethodCosts {
        coefficients,
        sum: size.horner(size.terms, 1.0),
    }
}
