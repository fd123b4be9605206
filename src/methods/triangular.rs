//! Johann Faulhaber's own form, as D. E. Knuth retells it. With `T = n(n+1)/2` and
//! `F_j = 2^(j−1)·f_j`:
//!
//! ```text
//! odd m:   S_m(n) =          Σ_(j=1..h) F_j·T^j
//! even m:  S_m(n) = (2n+1) · Σ_(j=1..h) F_j·T^j
//! ```

pub use super::faulhaber::cost;
use super::prelude::*;
use crate::numbers::faulhaber;

pub fn coefficients<T: Integer>(
    m: u32,
    _largest_n: u32,
    meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    faulhaber::triangular_row(m, meter)
}

pub fn sum<T: Integer>(
    m: u32,
    big_f: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let polynomial = big_f.numerator_at(&((n + 1) * n / 2), meter)?;
    let numerator = if m % 2 == 1 {
        polynomial
    } else {
        polynomial * (n * 2 + 1)
    };
    Ok(numerator / &big_f.denominator)
}
