//! Faulhaber's polynomial, in the form of A. W. F. Edwards. With `N = n(n+1)` and `h = ⌈m/2⌉`:
//!
//! ```text
//! odd m:   S_m(n) =      1/2 · Σ_(j=1..h) f_j·N^j
//! even m:  S_m(n) = (2n+1)/2 · Σ_(j=1..h) f_j·N^j
//! ```

use super::prelude::*;
use crate::numbers::faulhaber;

pub fn coefficients<T: Integer>(
    m: u32,
    _largest_n: u32,
    meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    faulhaber::row(m, meter)
}

pub fn sum<T: Integer>(m: u32, f: &ScaledRow<T>, n: &Int<T>, meter: &mut Meter) -> Result<Int<T>> {
    let polynomial = f.numerator_at(&((n + 1) * n), meter)?;
    let numerator = if m % 2 == 1 {
        polynomial
    } else {
        polynomial * (n * 2 + 1)
    };
    Ok(numerator / (&f.denominator * 2))
}

pub fn cost(size: SumSize) -> MethodCosts {
    MethodCosts {
        coefficients: faulhaber::cost(size.m),
        sum: size.horner(size.m / 2.0, 2.0),
    }
}
