//! Bernoulli numbers, with `B_1 = −1/2`, from the tangent numbers of R. P. Brent and D. Harvey.

use alloc::{vec, vec::Vec};

use super::{ScaledRow, check, common_denominator};
use crate::arith::word::classical;
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::Sieve;
use crate::error::Result;
use crate::integer::{Int, Integer};
use crate::job::meter::{Cost, Meter};
use crate::job::prices::{BINOMIAL_BITS, NUMBER_BITS};

/// `|B_2k|`, in lowest terms. Its sign is `(−1)^(k−1)`.
#[derive(Clone, Debug)]
pub struct Magnitude<T> {
    pub numerator: Int<T>,
    pub denominator: Int<T>,
}

/// `|B_2k| = 2k·t_k / (4^k·(4^k − 1))` for k from 1 to `count`.
pub fn by_tangent_numbers<T: Integer>(count: u32, meter: &mut Meter) -> Result<Vec<Magnitude<T>>> {
    let tangents = tangent_numbers(count.into(), meter)?;
    let (mut row, mut four_to_k) = (Vec::new(), Int::from(1));
    for (k, (t, denominator)) in (1u64..).zip(tangents.into_iter().zip(denominators(count))) {
        meter.advance(0.0)?;
        four_to_k *= 4;
        row.push(Magnitude {
            numerator: t * (2 * k) * &denominator / ((&four_to_k - 1) * &four_to_k),
            denominator,
        });
    }
    Ok(row)
}

/// `t_1` to `t_count`. They start as `t_k = (k−1)!`, and pass k sets
/// `t_j = (j−k)·t_(j−1) + (j−k+2)·t_j` for j ≥ k.
fn tangent_numbers<T: Integer>(count: u64, meter: &mut Meter) -> Result<Vec<Int<T>>> {
    let mut t = vec![Int::from(0), Int::from(1)];
    for k in 2..=count {
        meter.ask_at(k as usize)?;
        t.push(&t[k as usize - 1] * (k - 1));
    }
    for k in 2..=count {
        meter.reach(k, count, 1)?;
        for j in k..=count {
            meter.ask_at(j as usize)?;
            let from_left = &t[j as usize - 1] * (j - k);
            t[j as usize] *= j - k + 2;
            t[j as usize] += from_left;
        }
        check(&t)?;
    }
    Ok(t.into_iter().skip(1).take(count as usize).collect())
}

/// The denominator of `B_2k` for k from 1 to `count`: the product of the primes p with
/// `p − 1 | 2k`.
pub fn denominators<T: Integer>(count: u32) -> Vec<Int<T>> {
    let mut denominators = vec![Int::from(2); count as usize];
    for p in Sieve::new(2 * count + 1).primes().skip(1) {
        let period = p as usize / 2;
        denominators
            .iter_mut()
            .skip(period - 1)
            .step_by(period)
            .for_each(|d| *d *= u64::from(p));
    }
    denominators
}

/// `1/(m+1) · Σ_(j=0..m) C(m+1, j)·B_j·x^(m+1−j)`, from x^0 up, given `|B_2|` to `|B_m|`. For m ≥ 1
/// and `x = n + 1`, that is `S_m(n)`.
pub fn polynomial<T: Integer>(
    m: u32,
    even: &[Magnitude<T>],
    meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    let (scale, top) = (common_denominator::<T>(m), u64::from(m) + 1);
    let denominator = &scale * top;
    let mut numerators = vec![Int::from(0); top as usize + 1];
    numerators[top as usize] = scale.clone();
    if m > 0 {
        numerators[m as usize] = -(&denominator / 2);
    }
    // This is scale·C(m+1, j).
    let mut weight = scale;
    for (j, b) in (2..top).step_by(2).zip(even) {
        meter.advance(0.0)?;
        weight = weight * ((top + 2 - j) * (top + 1 - j)) / (j * (j - 1));
        let magnitude = &weight / &b.denominator * &b.numerator;
        numerators[(top - j) as usize] = if j % 4 == 0 { -magnitude } else { magnitude };
    }
    Ok(ScaledRow {
        numerators,
        denominator,
    })
}

/// About the length of `B_m`, and of the longest coefficient of `S_m`.
pub fn bits(m: f64) -> f64 {
    m * (log2(m) - 4.0).max(1.0)
}

/// The cost of [`by_tangent_numbers`] up to `B_m`.
pub fn tangent_cost(m: f64) -> Cost {
    let (h, longest) = (m / 2.0, m * (log2(m) - 2.0).max(1.0));
    let work =
        h * h * classical::scale_and_add(longest / 2.0) + h * classical::division(longest / 2.0, m);
    Cost {
        work,
        memory: h * (longest + NUMBER_BITS),
    }
}

/// The cost of [`polynomial`].
pub fn polynomial_cost(m: f64) -> Cost {
    let step = classical::product(bits(m) / 2.0, BINOMIAL_BITS * m)
        + 2.0 * classical::division(BINOMIAL_BITS * m, 64.0);
    Cost {
        work: (m / 2.0 + 3.0) * step,
        memory: (m + 4.0) * (bits(m) / 4.0 + m / 2.0 + NUMBER_BITS),
    }
}
