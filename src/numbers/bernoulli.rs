//! Bernoulli numbers, with `B_1 = −1/2`, from the tangent numbers of R. P. Brent and D. Harvey.

use alloc::{vec, vec::Vec};

use super::{ScaledRow, check, common_denominator, is_prime};
use crate::arith::classical;
use crate::arith::logarithm::log2;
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
    let mut row = Vec::new();
    let mut four_to_k = Int::from(1);
    for ((k, tangent), denominator) in (1u64..).zip(tangents).zip(denominators(count)) {
        meter.advance(0.0)?;
        four_to_k *= 4;
        let numerator = tangent * (2 * k) * &denominator / ((&four_to_k - 1) * &four_to_k);
        row.push(Magnitude {
            numerator,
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
    for p in (3..=2 * u64::from(count) + 1).filter(|&p| is_prime(p)) {
        // p − 1 divides 2k where k is a multiple of (p − 1)/2.
        let period = p as usize / 2;
        for denominator in denominators.iter_mut().skip(period - 1).step_by(period) {
            *denominator *= p;
        }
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
    let scale = common_denominator::<T>(m);
    let top = u64::from(m) + 1;
    let denominator = &scale * top;
    let mut numerators = vec![Int::from(0); top as usize + 1];

    // B_0 = 1 and B_1 = −1/2 give the two highest terms.
    numerators[top as usize] = scale.clone();
    if m > 0 {
        numerators[m as usize] = -(&denominator / 2);
    }

    // Only even j remain. The weight is scale·C(m+1, j), and the denominator of B_j divides it.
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
    // |B_m| is about (m/(2πe))^m, and 2πe is about 2^4.
    m * (log2(m) - 4.0).max(1.0)
}

/// The cost of [`by_tangent_numbers`] up to `B_m`.
pub fn tangent_cost(m: f64) -> Cost {
    let h = m / 2.0;
    // The last tangent number is about 4^m times B_m.
    let longest = m * (log2(m) - 2.0).max(1.0);
    let average = longest / 2.0;
    // There are h²/2 steps with two products each, and then a division for each number.
    let work = h * h * classical::scale_and_add(average) + h * classical::division(average, m);
    Cost {
        work,
        memory: h * (longest + NUMBER_BITS),
    }
}

/// Setting up [`polynomial`], in steps of its loop.
const SETUP_STEPS: f64 = 3.0;

/// The cost of [`polynomial`].
pub fn polynomial_cost(m: f64) -> Cost {
    let weight_bits = BINOMIAL_BITS * m;
    let step = classical::product(bits(m) / 2.0, weight_bits)
        + 2.0 * classical::division(weight_bits, 64.0);
    // Half of the entries are zero. The others have half of the length of B_m on average, and a
    // weight of up to m bits.
    let entry_bits = bits(m) / 4.0 + m / 2.0 + NUMBER_BITS;
    // There are m + 2 entries, the weight and the denominator.
    Cost {
        work: (m / 2.0 + SETUP_STEPS) * step,
        memory: (m + 4.0) * entry_bits,
    }
}
