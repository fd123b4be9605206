//! Central factorial numbers, after D. E. Knuth. With `h = ⌈m/2⌉`:
//!
//! ```text
//! odd m:   S_m(n) =          Σ_(k=1..h) c(h,k)/(2k)     · (n+k)·(n+k−1)·…·(n+1−k)
//! even m:  S_m(n) = (2n+1) · Σ_(k=1..h) c(h,k)/(4k + 2) · (n+k)·(n+k−1)·…·(n+1−k)
//! ```
//!
//! The terms with k > n are zero.

use super::prelude::*;
use crate::numbers::triangles;

pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    let c = triangles::central_factorial(m.div_ceil(2), largest_n, meter)?;
    // c(h,0) is zero, so any divisor does for k = 0.
    let divisor = |k: u64| if m % 2 == 1 { 2 * k.max(1) } else { 4 * k + 2 };
    ScaledRow::of_quotients(c, divisor, meter)
}

pub fn sum<T: Integer>(
    m: u32,
    row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let last = n.at_most(m.div_ceil(2).into());
    let mut total = Int::from(0);
    for k in (1..=last).rev() {
        meter.reach(last - k, last, 2)?;
        total = (total + &row.numerators[k as usize]) * ((n + k) * (n + 1 - k));
    }
    // The division is exact only once 2n + 1 is in.
    let numerator = if m % 2 == 1 {
        total
    } else {
        total * (n * 2 + 1)
    };
    Ok(numerator / &row.denominator)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let size = SumSize {
        terms: size.terms.min(size.m / 2.0),
        ..size
    };
    let coefficients =
        size.over_one_denominator(triangles::central_factorial_cost(size.m / 2.0, size.terms));
    MethodCosts {
        coefficients,
        sum: size.horner(size.terms, 2.0),
    }
}
