//! Lagrange's interpolation through `S_m(0)` to `S_m(m+1)`. For n > m + 1 every weight is an
//! integer:
//!
//! ```text
//! S_m(n) = Σ_(j=0..m+1) (−1)^(m+1−j) · C(n,j) · C(n−j−1, m+1−j) · S_m(j)
//! ```

use super::prelude::*;
use crate::numbers::triangles::average_log2;

pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    let last = u64::from(largest_n).min(u64::from(m) + 1);
    let mut sums = vec![Int::from(0)];
    for j in 1..=last {
        meter.reach(j, last, 1)?;
        sums.push(Int::from(j).pow(m) + &sums[j as usize - 1]);
    }
    Ok(ScaledRow::of_integers(sums))
}

pub fn sum<T: Integer>(
    m: u32,
    row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let sums = &row.numerators;
    let degree = u64::from(m) + 1;
    // Up to m + 1, the sum is one of the points themselves.
    if n.at_most(degree + 1) <= degree {
        return Ok(sums[n.at_most(degree) as usize].clone());
    }

    // The weight is C(n,j)·C(n−j−1, m+1−j). It starts at j = 0, whose own term is zero.
    let mut weight = Int::from(1);
    for i in 1..=degree {
        meter.advance(0.0)?;
        weight = weight * (n - i) / i;
    }

    // The two signs are summed apart, so that an unsigned type never goes below zero.
    let mut added = Int::from(0);
    let mut subtracted = Int::from(0);
    for j in 1..=degree {
        meter.reach(j, degree, 1)?;
        weight = weight * ((n - (j - 1)) * (degree + 1 - j)) / ((n - j) * j);
        let term = &weight * &sums[j as usize];
        if (degree - j) % 2 == 0 {
            added += term;
        } else {
            subtracted += term;
        }
    }
    Ok(added - subtracted)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let points = size.terms + 1.0;
    let log_j = average_log2(size.terms);
    let entry_bits = size.m * log_j;
    let point = classical::power(log_j, size.m, classical::product) + classical::pass(entry_bits);
    let coefficients = Cost {
        work: points * point,
        memory: points * (entry_bits + NUMBER_BITS),
    };

    let work = if size.terms < size.m {
        // The sum is copied from among the points.
        classical::pass(entry_bits)
    } else {
        let weight_bits = size.binomial_bits() + size.m;
        let step =
            classical::product(entry_bits, weight_bits) + BINOMIAL_EXCESS * size.binomial_step();
        points * step
    };
    let sum = Cost {
        work,
        memory: RESULT_COPIES * size.bits(),
    };
    MethodCosts { coefficients, sum }
}
