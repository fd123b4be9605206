//! Jacob Bernoulli's formula, with `B_1 = −1/2`:
//!
//! ```text
//! S_m(n) = 1/(m+1) · Σ_(j=0..m) C(m+1, j)·B_j·(n+1)^(m+1−j)
//! ```

use super::prelude::*;
use crate::numbers::bernoulli;

pub fn coefficients<T: Integer>(
    m: u32,
    _largest_n: u32,
    meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    let b = bernoulli::by_tangent_numbers(m / 2, meter)?;
    bernoulli::polynomial(m, &b, meter)
}

pub fn sum<T: Integer>(
    _m: u32,
    row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    Ok(row.numerator_at(&(n + 1), meter)? / &row.denominator)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let coefficients = bernoulli::tangent_cost(size.m) + bernoulli::polynomial_cost(size.m);
    MethodCosts {
        coefficients,
        sum: size.horner(size.m, 1.0),
    }
}
