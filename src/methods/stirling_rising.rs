//! Stirling numbers of the second kind on rising factorials, after Graham, Knuth and Patashnik:
//!
//! ```text
//! S_m(n) = Σ_(k=1..m) (−1)^(m−k) · s(m,k)/(k+1) · n·(n+1)·…·(n+k)
//! ```
//!
//! No term is zero, however small n is.

use super::prelude::*;
use super::stirling;

pub fn coefficients<T: Integer>(
    m: u32,
    _largest_n: u32,
    meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    stirling::coefficients(m, m, meter)
}

pub fn sum<T: Integer>(
    m: u32,
    row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let m = u64::from(m);
    let mut total = Int::from(0);
    for k in (0..=m).rev() {
        meter.reach(m - k, m, 2)?;
        let coefficient = &row.numerators[k as usize];
        let inner = if (m - k) % 2 == 0 {
            total + coefficient
        } else {
            total - coefficient
        };
        total = inner * (n + k);
    }
    Ok(total / &row.denominator)
}

pub fn cost(size: SumSize) -> MethodCosts {
    stirling::cost(SumSize {
        terms: size.m,
        ..size
    })
}
