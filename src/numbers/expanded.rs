//! The coefficients of `S_m` in powers of n, by the fastest way.

use num_bigint::BigInt;

use super::{ScaledRow, bernoulli, zeta};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::error::Result;
use crate::job::meter::Cost;

/// `S_m(n)` from n^0 up.
pub(crate) fn row(m: u32, cx: &mut Context) -> Result<ScaledRow<BigInt>> {
    let mut row = bernoulli::polynomial(m, &zeta::magnitudes(m / 2, cx)?, &mut cx.meter)?;
    // At x = n the polynomial is S_m(n − 1), which lacks the term n^m.
    if m > 0 {
        row.numerators[m as usize] += &row.denominator;
    }
    Ok(row)
}

/// The cost of [`row`].
pub fn cost(m: f64, backend: Backend) -> Cost {
    let (numbers, polynomial) = (zeta::cost(m, backend), bernoulli::polynomial_cost(m));
    numbers + polynomial.holding(numbers.memory)
}
