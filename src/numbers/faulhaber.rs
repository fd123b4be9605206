//! Faulhaber's coefficients, from the triangular system of A. W. F. Edwards.
//!
//! With `N = n(n+1)`, there is one row for each r ≥ 1:
//!
//! ```text
//! odd m:          N^r = 2 Σ_t C(r, 2t+1) · S_(2r−1−2t)
//! even m:  (2n+1)·N^r = 2 Σ_t [2·C(r, 2t+1) + C(r, 2t)] · S_(2r−2t)
//! ```
//!
//! `f_r` is how much of row r it takes to leave `2·S_m` alone on the right.

use alloc::vec;

use super::{ScaledRow, bernoulli, binomials, common_denominator};
use crate::arith::classical;
use crate::error::Result;
use crate::integer::{Int, Integer};
use crate::job::meter::{Cost, Meter};
use crate::job::prices::NUMBER_BITS;

/// `f_0 = 0`, then `f_1` to `f_h`.
pub fn row<T: Integer>(m: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    let h = m.div_ceil(2) as usize;
    // N is monic in n and 2n + 1 is primitive, so the f_r have no denominator that S_m lacks.
    let denominator = common_denominator::<T>(m) * (u64::from(m) + 1);
    // Entry r is what is still wanted of the r-th sum, until row r turns it into f_r.
    let mut f = vec![Int::from(0); h + 1];
    f[h] = denominator.clone();
    let mut c = binomials::<T>(h as u64);
    for r in (1..=h).rev() {
        meter.reach((h - r) as u64, h as u64, 1)?;
        // c holds C(r, 0..=r), and then a zero.
        c.truncate(r + 1);
        c.push(0.into());
        // This is the multiple of the (r − t)-th sum in row r.
        let entry = |t: usize| {
            if m % 2 == 1 {
                c[2 * t + 1].clone()
            } else {
                &c[2 * t + 1] * 2 + &c[2 * t]
            }
        };
        f[r] /= entry(0);
        // An overflow stops the work at once.
        f[r].value()?;
        for t in 1..=r / 2 {
            meter.ask_at(t)?;
            let used = entry(t) * &f[r];
            f[r - t] -= used;
        }
        // Pascal's rule, backwards: C(r−1, i) = C(r, i) − C(r−1, i−1).
        for i in 1..r {
            let (left, right) = c.split_at_mut(i);
            right[0] -= &left[i - 1];
        }
    }
    Ok(ScaledRow {
        numerators: f,
        denominator,
    })
}

/// `F_j = 2^(j−1)·f_j`, laid out as in [`row`].
pub fn triangular_row<T: Integer>(m: u32, meter: &mut Meter) -> Result<ScaledRow<T>> {
    let mut row = row(m, meter)?;
    let mut scale = Int::from(1);
    for f in row.numerators.iter_mut().skip(2) {
        meter.advance(0.0)?;
        scale *= 2;
        *f *= &scale;
    }
    Ok(row)
}

/// The average length of the `f_r` in a product, as a share of the length of `B_m`. It is under a
/// half because the rows with the most entries have the shortest `f_r`.
const MULTIPLIER_SHARE: f64 = 1.0 / 3.0;

/// Passes over binomial coefficients for each product: to make the entry, and for Pascal's rule.
const BINOMIAL_PASSES: f64 = 4.0;

/// The cost of [`row`].
pub fn cost(m: f64) -> Cost {
    let h = m / 2.0;
    let longest = bernoulli::bits(m);
    let coefficient_bits = longest / 2.0;
    let binomial_bits = h / 2.0;
    let step = classical::product(MULTIPLIER_SHARE * longest, binomial_bits)
        + classical::pass(coefficient_bits)
        + BINOMIAL_PASSES * classical::pass(binomial_bits);
    // Row r has r/2 + 1 entries.
    let steps = h * h / 4.0 + h;
    Cost {
        work: steps * step,
        memory: h * (coefficient_bits + h + 2.0 * NUMBER_BITS),
    }
}
