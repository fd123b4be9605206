//! The sum of any polynomial, as a polynomial.
//!
//! Bernoulli's formula sums each power of `p(k) = Σ_m p_m·k^m`. Collecting the powers of n in
//! `F(n) = p(0) + … + p(n−1)` gives `F_0 = 0`, and
//!
//! ```text
//! F_j = 1/j · Σ_(m ≥ j−1) p_m·C(m, j−1)·B_(m+1−j)
//! ```
//!
//! For example, `p(k) = k²` has `F_1 = B_2 = 1/6`, `F_2 = B_1 = −1/2` and `F_3 = B_0/3 = 1/3`.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use crate::arith::classical;
use crate::error::{Error, Result};
use crate::fraction::{self, Fraction, RatioExt};
use crate::integer::Integer;
use crate::integer::convert::to_big;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{GROWTH, NUMBER_BITS};
use crate::methods::Form;
use crate::numbers::bernoulli;
use crate::rows::coefficients;
use crate::seam::Context;

/// The polynomial F with `F(n) = p(0) + p(1) + … + p(n−1)`. So the sum of p over `a..=b` is
/// `F(b+1) − F(a)`, for any a ≤ b + 1.
///
/// A polynomial is its coefficients, by rising power. F has one more than p, each in lowest terms.
/// `T` may be any [`Integer`], so the fractions may be `num::BigRational` or `Ratio<i128>`. Time is
/// about cubic in the degree, and a few milliseconds at degree 200.
///
/// # Errors
///
/// [`Error::Overflow`] only if a coefficient of F does not fit `T`, and [`Error::NeedsSign`] if one
/// is negative and `T` is unsigned. [`Error::Parse`] for a denominator of zero. A refusal, if the job
/// is over the default limits.
///
/// ```
/// use powersum::{Ratio, antidifference};
///
/// // The odd numbers 2k + 1 add up to n².
/// let odd = [Ratio::from(1i128), Ratio::from(2)];
/// assert_eq!(antidifference(&odd)?, [0, 0, 1].map(Ratio::from));
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn antidifference<T: Integer>(p: &[Ratio<T>]) -> Result<Vec<Ratio<T>>> {
    let widen = |c: &Ratio<T>| Fraction::new_raw(to_big(c.numer()), to_big(c.denom()));
    let p: Vec<Fraction> = p.iter().map(widen).collect();
    let f = compute(&p, &Options::new())?;
    f.iter().map(RatioExt::to_ratio).collect()
}

fn compute(p: &[Fraction], options: &Options) -> Result<Vec<Fraction>> {
    if p.iter().any(|c| c.denom().is_zero()) {
        return Err(Error::zero_denominator());
    }
    let mut f = vec![Fraction::from(BigInt::ZERO); p.len() + 1];
    // Zeros at the top need no Bernoulli numbers.
    let Some(degree) = p.iter().rposition(|c| !c.numer().is_zero()) else {
        return Ok(f);
    };
    let m = u32::try_from(degree).map_err(|_| Error::PowerTooHigh)?;

    // The length of the denominator, and so the price, is known only once it is found.
    let p = &p[..=degree];
    let scale = common_denominator(p, options)?;
    let cost = cost(p, m, scale.bits() as f64);
    Context::run(options, cost, |cx| {
        // With one denominator for p and one for the B_i, each sum is of whole numbers.
        let b = coefficients::by_recurrence(Form::Bernoulli, m, cx)?;
        let b_scale = common_denominator(&b, options)?;
        let b = numerators(&b, &b_scale, cx)?;
        let mut sums = vec![BigInt::ZERO; degree + 1];
        for (m, p_m) in numerators(p, &scale, cx)?.into_iter().enumerate() {
            add_power(&mut sums, m, p_m, &b, cx)?;
        }

        let denominator = cx.mul_signed(&scale, &b_scale)?;
        for (j, sum) in (1..).zip(&sums) {
            f[j] = fraction::reduced(sum, &(&denominator * j), cx)?;
        }
        Ok(f)
    })
}

/// Adds `p_m·C(m, i)·B_(m−i)` to each sum i, which is that of `F_(i+1)`.
fn add_power(
    sums: &mut [BigInt],
    m: usize,
    p_m: BigInt,
    b: &[BigInt],
    cx: &mut Context,
) -> Result<()> {
    if p_m.is_zero() {
        return Ok(());
    }
    // The weight is p_m·C(m, i).
    let mut weight = p_m;
    for (i, sum) in sums[..=m].iter_mut().enumerate() {
        *sum += cx.mul_signed(&weight, &b[m - i])?;
        weight = cx.divide_exactly(&(weight * (m - i)), &(i + 1).into())?;
    }
    Ok(())
}

/// The least common multiple of the denominators. It is refused as soon as the steps that are left,
/// at its length so far, would be over the limits.
fn common_denominator(fractions: &[Fraction], options: &Options) -> Result<BigInt> {
    let cx = &mut Context::default();
    let mut multiple = BigInt::ONE;
    for denominator in fractions.iter().map(Ratio::denom) {
        let bits = denominator.bits() as f64;
        let step =
            Context::division_price(multiple.bits() as f64, bits) + Context::euclid_price(bits);
        options.admit(Cost::work(step).times(fractions.len() as f64))?;
        let common = cx.gcd(multiple.magnitude(), denominator.magnitude())?;
        let missing = cx.divide_exactly(denominator, &common.into())?;
        multiple = cx.mul_signed(&multiple, &missing.abs())?;
    }
    Ok(multiple)
}

/// Each fraction times `scale`, which makes it whole.
fn numerators(fractions: &[Fraction], scale: &BigInt, cx: &mut Context) -> Result<Vec<BigInt>> {
    let scaled = |x: &Fraction| {
        let factor = cx.divide_exactly(scale, x.denom())?;
        cx.mul_signed(x.numer(), &factor)
    };
    fractions.iter().map(scaled).collect()
}

/// The cost for p of degree m, whose common denominator has `scale_bits`.
fn cost(p: &[Fraction], m: u32, scale_bits: f64) -> Cost {
    let row = coefficients::recurrence_cost(Form::Bernoulli, m);
    let m = f64::from(m);
    let longest = p.iter().map(|c| c.numer().bits()).max().unwrap_or(0) as f64;
    // A binomial has under m bits, and the product of the primes up to m has about 1.5·m.
    let weight_bits = longest + scale_bits + m;
    let b_scale_bits = 1.5 * m;
    let b_bits = bernoulli::bits(m) + b_scale_bits;
    let sum_bits = weight_bits + b_bits;

    // On average a B_i has under half of that length, and every other one is zero.
    let step = Context::product_price(weight_bits, b_bits / 2.0) / 2.0
        + classical::division(weight_bits, 0.0)
        + 2.0 * classical::pass(sum_bits);
    let powers = (1..).zip(p).filter(|(_, c)| !c.numer().is_zero());
    let steps: f64 = powers.map(|(count, _)| f64::from(count)).sum();
    let denominator_bits = scale_bits + b_scale_bits;
    let reducing = 2.0 * Context::division_price(sum_bits, denominator_bits)
        + Context::euclid_price(denominator_bits);

    let held = GROWTH * (m + 1.0) * (sum_bits + denominator_bits + 3.0 * NUMBER_BITS);
    let work = Cost::work(steps * step + (m + 1.0) * reducing);
    row + work.holding(row.memory + held + Context::product_memory(sum_bits))
}
