//! The exact coefficients of each form, from its recurrence in [`numbers`](crate::numbers).

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::error::{Error, Result};
use crate::fraction::{self, Fraction};
use crate::integer::Int;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{GROWTH, JOB_BITS, NUMBER_BITS};
use crate::methods::Form;
use crate::numbers::expanded::{self, LinearFactors};
use crate::numbers::{ScaledRow, bernoulli, faulhaber, triangles};
use crate::seam::{self, Context};

/// The coefficients that the form describes, in lowest terms.
pub fn compute(form: Form, m: u32, options: &Options) -> Result<Vec<Fraction>> {
    options.admit_bits(total_bits(form, m.into()))?;
    seam::exact_row(form, m, options)
}

/// The coefficients of `B_m(x)`.
pub fn bernoulli_polynomial(m: u32, options: &Options) -> Result<Vec<Fraction>> {
    options.admit_bits(total_bits(Form::Expanded, m.into()))?;
    Context::run(options, recurrence_cost(Form::Expanded, m), |cx| {
        reduced(expanded::bernoulli_row(m, cx)?, cx)
    })
}

pub fn by_recurrence(form: Form, m: u32, cx: &mut Context) -> Result<Vec<Fraction>> {
    let h = m.div_ceil(2);
    match form {
        Form::Expanded => expanded_fractions(m, cx),
        Form::Factored => last_factor(m, expanded::row(m, cx)?, cx),
        // These two rows begin with f_0 = 0, which is not a coefficient of the form.
        Form::Faulhaber => {
            let row = faulhaber::row(m, &mut cx.meter)?;
            Ok(reduced(row, cx)?.split_off(1))
        }
        Form::Triangular => {
            let row = faulhaber::triangular_row(m, &mut cx.meter)?;
            Ok(reduced(row, cx)?.split_off(1))
        }
        Form::Bernoulli => bernoulli_numbers(m, cx),
        Form::Stirling | Form::StirlingRising => {
            integers(triangles::stirling(m, m, &mut cx.meter)?)
        }
        Form::Eulerian => integers(triangles::eulerian(m, m, &mut cx.meter)?),
        Form::CentralFactorial => integers(triangles::central_factorial(h, h, &mut cx.meter)?),
    }
}

fn integers(row: Vec<Int<BigInt>>) -> Result<Vec<Fraction>> {
    row.into_iter()
        .map(|entry| entry.into_value().map(Ratio::from))
        .collect()
}

fn reduced(row: ScaledRow<BigInt>, cx: &mut Context) -> Result<Vec<Fraction>> {
    let denominator = row.denominator.into_value()?;
    row.numerators
        .into_iter()
        .map(|entry| fraction::reduced(&entry.into_value()?, &denominator, cx))
        .collect()
}

/// `B_0` to `B_m`. After `B_1`, the odd ones are zero and the even ones alternate in sign.
fn bernoulli_numbers(m: u32, cx: &mut Context) -> Result<Vec<Fraction>> {
    let minus_half = Ratio::new_raw((-1).into(), 2.into());
    let mut numbers = vec![Ratio::from(BigInt::ONE), minus_half];
    for (k, magnitude) in (1u32..).zip(seam::bernoulli_magnitudes(m / 2, cx)?) {
        let numerator = magnitude.numerator.into_value()?;
        let denominator = magnitude.denominator.into_value()?;
        let signed = if k % 2 == 1 { numerator } else { -numerator };
        numbers.extend([Ratio::new_raw(signed, denominator), BigInt::ZERO.into()]);
    }
    numbers.truncate(m as usize + 1);
    Ok(numbers)
}

/// The coefficient of `n^(m+1−j)` is `C(m+1, j)·B_j/(m+1)`, but with `B_1 = 1/2`. Each has a short
/// denominator of its own, and so is quicker to reduce than over a common one.
fn expanded_fractions(m: u32, cx: &mut Context) -> Result<Vec<Fraction>> {
    let top = u64::from(m) + 1;
    let mut row = bernoulli_numbers(m, cx)?;
    let mut binomial = BigInt::ONE;
    for (j, b) in (0..).zip(&mut row) {
        let weight = fraction::reduced(&binomial, &(b.denom() * top), cx)?;
        let (numerator, denominator) = fraction::reduced(b.numer(), weight.denom(), cx)?.into_raw();
        let product = cx.mul_signed(&numerator, weight.numer())?;
        *b = Ratio::new_raw(if j == 1 { -product } else { product }, denominator);
        binomial = cx.divide_exactly(&(binomial * (top - j)), &(j + 1).into())?;
    }
    Ok([BigInt::ZERO.into()]
        .into_iter()
        .chain(row.into_iter().rev())
        .collect())
}

/// What is left of `S_m` without its linear factors and its content, which is the greatest common
/// divisor of its coefficients.
fn last_factor(m: u32, polynomial: ScaledRow<BigInt>, cx: &mut Context) -> Result<Vec<Fraction>> {
    let factors = LinearFactors::of(m);
    let mut rest = polynomial.numerators;
    rest.drain(..factors.power_of_n);
    for &slope in factors.slopes {
        // Dividing from the constant term up needs no fractions, and leaves zero at the top.
        for i in 1..rest.len() {
            cx.meter.ask_at(i)?;
            let carried = &rest[i - 1] * slope;
            rest[i] -= carried;
        }
        if rest.pop().map(Int::into_value) != Some(Ok(BigInt::ZERO)) {
            return Err(Error::INEXACT);
        }
    }

    // S_m(1) = 1, so the content divides the denominator, which is a short number to start from.
    let mut content = polynomial.denominator.into_value()?;
    for entry in &rest {
        let divisor = cx.gcd(entry.value()?.magnitude(), content.magnitude())?;
        content = divisor.into();
    }
    rest.into_iter()
        .map(|entry| Ok(cx.divide_exactly(&entry.into_value()?, &content)?.into()))
        .collect()
}

/// The average coefficient of `S_m`, as a share of the length of `B_m`. Half of them are zero, and
/// the others are half as long on average.
const COEFFICIENT_SHARE: f64 = 1.0 / 4.0;

/// The cost of [`by_recurrence`].
pub fn recurrence_cost(form: Form, m: u32) -> Cost {
    let m = f64::from(m);
    let row = match form {
        Form::Expanded | Form::Factored => expanded::cost(m),
        Form::Bernoulli => seam::bernoulli_cost(m),
        Form::Faulhaber | Form::Triangular => faulhaber::cost(m),
        Form::Stirling | Form::StirlingRising => triangles::stirling_cost(m, m),
        Form::Eulerian => triangles::eulerian_cost(m, m),
        Form::CentralFactorial => triangles::central_factorial_cost(m / 2.0, m),
    };
    Cost {
        work: row.work,
        memory: GROWTH * row.memory + list_bits(m),
    }
}

/// Any route ends with a list of up to m + 2 fractions.
pub fn list_bits(m: f64) -> f64 {
    2.0 * NUMBER_BITS * (m + 2.0) + JOB_BITS
}

/// About the length of all the coefficients together.
pub fn total_bits(form: Form, m: f64) -> f64 {
    let polynomial = COEFFICIENT_SHARE * m * bernoulli::bits(m);
    match form {
        Form::Expanded | Form::Bernoulli | Form::Faulhaber | Form::Triangular => polynomial,
        // The last factor has no zeros among its coefficients.
        Form::Factored => 2.0 * polynomial,
        // A triangle holds nothing but its row.
        Form::Stirling | Form::StirlingRising => triangles::stirling_cost(m, m).memory,
        Form::Eulerian => triangles::eulerian_cost(m, m).memory,
        Form::CentralFactorial => triangles::central_factorial_cost(m / 2.0, m).memory,
    }
}
