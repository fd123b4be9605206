//! Lagrange's interpolation through `S_m(0)` to `S_m(m+1)`. For n > m + 1 every weight is an
//! integer:
//!
//! ```text
//! S_m(n) = Σ_(j=0..m+1) (−1)^(m+1−j) · C(n,j) · C(n−j−1, m+1−j) · S_m(j)
//! ```

use super::prelude::*;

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
    let (sums, degree) = (&row.numerators, u64::from(m) + 1);
    if n.at_most(degree + 1) <= degree {
        return Ok(sums[n.at_most(degree) as usize].clone());
    }
    // The weight C(n,j)·C(n−j−1, m+1−j), first for j = 0.
    let mut weight = Int::from(1);
    for i in 1..=degree {
        meter.advance(0.0)?;
        weight = weight * (n - i) / i;
    }
    let (mut added, mut subtracted) = (Int::from(0), Int::from(0));
    for j in 1..=degree {
        meter.reach(j, degree, 1)?;
        weight = weight * ((n - (j - 1)) * (degree + 1 - j)) / ((n - j) * j);
        *if (degree - j) % 2 == 0 {
            &mut added
        } else {
            &mut subtracted
        } += &weight * &sums[j as usize];
    }
    Ok(added - subtracted)
}

pub fn cost(size: SumSize) -> MethodCosts {
    let (points, log_j) = (
        size.terms + 1.0,
        (log2(size.terms) - 1.0).max(log2(size.terms) / 2.0),
    );
    let entry = size.m * log_j;
    let work =
        points * (classical::power(log_j, size.m, classical::product) + classical::pass(entry));
    let coefficients = Cost {
        work,
        memory: points * (entry + NUMBER_BITS),
    };
    let step = classical::product(entry, size.binomial_bits() + size.m)
        + BINOMIAL_EXCESS * size.binomial_step();
    let work = if size.terms < size.m {
        classical::pass(entry)
    } else {
        points * step
    };
    MethodCosts {
        coefficients,
        sum: Cost {
            work,
            memory: 4.0 * size.bits(),
        },
    }
}
