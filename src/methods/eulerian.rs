//! Eulerian numbers, by Worpitzky's identity, after Graham, Knuth and Patashnik:
//!
//! ```text
//! S_m(n) = Σ_(k=0..m−1) a(m,k) · C(n+k+1, m+1)
//! ```
//!
//! The terms with k < m − n are zero, and `a(m,k) = a(m, m−1−k)` finds the others at the row's
//! start.

use super::prelude::*;
use crate::numbers::triangles;

pub fn coefficients<T: Integer>(m: u32, largest_n: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    triangles::eulerian(m, largest_n.saturating_sub(1), meter).map(ScaledRow::of_integers)
}

pub fn sum<T: Integer>(m: u32, a: &ScaledRow<T>, n: &Int<T>, meter: &mut Meter) -> Result<Int<T>> {
    let m = u64::from(m);
    let first = m - n.at_most(m);
    // The first term that is not zero has C(n+first+1, m+1), which is 1 unless n > m.
    let mut binomial = Int::from(1);
    if n.at_most(m + 1) > m {
        for i in 0..=m {
            meter.advance(0.0)?;
            binomial = binomial * (n + 1 - i) / (i + 1);
        }
    }

    // Each later binomial coefficient follows from the one before.
    let mut total = Int::from(0);
    for k in first..m {
        meter.reach(k - first, m - first, 1)?;
        if k > first {
            binomial = binomial * (n + (k + 1)) / (n + k - m);
        }
        total += &binomial * &a.numerators[(m - 1 - k) as usize];
    }
    Ok(total)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let coefficients = triangles::eulerian_cost(size.m, size.terms);
    let entry_bits = coefficients.memory / size.terms.max(1.0);
    let step = classical::product(entry_bits, size.binomial_bits())
        + BINOMIAL_EXCESS * size.binomial_step();
    let sum = Cost {
        work: size.terms * step,
        memory: RESULT_COPIES * size.bits(),
    };
    MethodCosts { coefficients, sum }
}
