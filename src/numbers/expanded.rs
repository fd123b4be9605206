//! The polynomials `S_m` and `B_m` in powers of n: their coefficients, and their values at a fraction.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{ScaledRow, bernoulli};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::GROWTH;
use crate::seam::{self, Context};

/// `S_m(n)` from n^0 up, by the fastest way.
pub(crate) fn row(m: u32, cx: &mut Context) -> Result<ScaledRow<BigInt>> {
    let mut row = bernoulli::polynomial(m, &seam::bernoulli_magnitudes(m / 2, cx)?, &mut cx.meter)?;
    // At x = n the polynomial is S_m(n − 1), which lacks the term n^m.
    if m > 0 {
        row.numerators[m as usize] += &row.denominator;
    }
    Ok(row)
}

/// `B_m(x)` from x^0 up. It is the derivative of `0^m + 1^m + … + (x−1)^m`.
pub(crate) fn bernoulli_row(m: u32, cx: &mut Context) -> Result<ScaledRow<BigInt>> {
    let mut row = bernoulli::polynomial(m, &seam::bernoulli_magnitudes(m / 2, cx)?, &mut cx.meter)?;
    row.numerators.remove(0);
    for (j, numerator) in (1u64..).zip(&mut row.numerators) {
        *numerator *= j;
    }
    Ok(row)
}

/// The cost of either row.
pub fn cost(m: f64) -> Cost {
    let numbers = seam::bernoulli_cost(m);
    numbers + bernoulli::polynomial_cost(m).holding(numbers.memory)
}

/// The factors n, n + 1 and 2n + 1 of `S_m`.
pub struct LinearFactors {
    /// How often n divides it.
    pub power_of_n: usize,
    /// The a of each factor `a·n + 1`, as often as it occurs.
    pub slopes: &'static [u64],
}

impl LinearFactors {
    pub fn of(m: u32) -> Self {
        let slopes: &[u64] = match m {
            0 => &[],
            1 => &[1],
            _ if m % 2 == 1 => &[1, 1],
            _ => &[1, 2],
        };
        let power_of_n = if m % 2 == 1 && m > 1 { 2 } else { 1 };
        Self { power_of_n, slopes }
    }
}

/// The value of a row of degree d, with a positive denominator but not in lowest terms. At x = a/b
/// it is `Σ_j c_j·a^j·b^(d−j)` over `b^d`, by Horner's rule.
pub(crate) fn value_at(
    row: &ScaledRow<BigInt>,
    x: &Fraction,
    cx: &mut Context,
) -> Result<Fraction> {
    let a = x.numer() * x.denom().signum();
    let b = x.denom().abs();
    let degree = row.numerators.len() - 1;

    let mut numerator = row.numerators[degree].value()?.clone();
    let mut power_of_b = BigInt::ONE;
    for coefficient in row.numerators[..degree].iter().rev() {
        power_of_b = cx.mul_signed(&power_of_b, &b)?;
        numerator = cx.mul_signed(&numerator, &a)?;
        numerator += cx.mul_signed(coefficient.value()?, &power_of_b)?;
    }
    let denominator = cx.mul_signed(&power_of_b, row.denominator.value()?)?;
    Ok(Fraction::new_raw(numerator, denominator))
}

/// About the length of the numbers in [`value_at`], where a and b have up to `x_bits` bits.
pub fn value_bits(m: f64, x_bits: f64) -> f64 {
    (m + 1.0) * (x_bits + 1.0) + bernoulli::bits(m)
}

/// The average product by a coefficient, as a share of that by the longest. Half of them are zero,
/// and the others are half as long on average.
const COEFFICIENT_PRODUCT_SHARE: f64 = 1.0 / 4.0;

/// The numbers as long as the value that are held while it is put in lowest terms.
const VALUE_COPIES: f64 = 12.0;

/// The cost of a row and its [value](value_at), and of putting its result in lowest terms.
pub fn value_cost(m: f64, x_bits: f64) -> Cost {
    let bits = value_bits(m, x_bits);
    let row = cost(m);
    let step = Context::product_price(bits, x_bits)
        + COEFFICIENT_PRODUCT_SHARE * Context::product_price(bits, bernoulli::bits(m));
    Cost {
        work: row.work + (m + 2.0) * step + Context::euclid_price(bits),
        memory: GROWTH * row.memory + VALUE_COPIES * bits + Context::product_memory(bits),
    }
}
