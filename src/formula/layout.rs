//! Each form's coefficients, put in their places. [`methods`](crate::methods) has the formulas.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;

use super::expression::{Base, FormulaTerm, sum};
use crate::error::{Error, Result};
use crate::fraction::{Fraction, reduced};
use crate::methods::Form;
use crate::seam::Context;

pub const N: Base = Base::N { shift: 0 };
const N_PLUS_1: Base = Base::N { shift: 1 };

/// The terms of `S_m` in one form, given the `row` of that form's coefficients.
///
/// With a modulus q, the coefficients are residues, and so are the factorials and binomials that
/// scale them.
pub fn of(
    form: Form,
    m: u64,
    row: &[Fraction],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    if m == 0 {
        return Ok(vec![integer(1).times(N, 1)]);
    }
    Ok(match form {
        Form::Expanded => polynomial(row, N, 0),
        Form::Factored => vec![factored(m, row)],
        Form::Faulhaber => {
            let inner = polynomial(row, n_times_next_over(1), 1);
            vec![with_even_factor(m, one_over(2)).times(Base::Group(inner), 1)]
        }
        Form::Triangular => sum_with_even_factor(m, polynomial(row, n_times_next_over(2), 1)),
        Form::Bernoulli => {
            let inner = bernoulli(m, row, q, cx)?;
            vec![one_over(m + 1).times(Base::Group(inner), 1)]
        }
        Form::Stirling => stirling(row, q, cx)?,
        Form::StirlingRising => stirling_rising(m, row, q, cx)?,
        Form::Eulerian => eulerian(m, row),
        Form::CentralFactorial => sum_with_even_factor(m, central_factorial(m, row, q, cx)?),
    })
}

/// Highest power first, from coefficients that start at `x^lowest`.
pub fn polynomial(coefficients: &[Fraction], x: Base, lowest: u64) -> Vec<FormulaTerm> {
    let terms = coefficients.iter().enumerate().map(|(i, coefficient)| {
        FormulaTerm::new(coefficient.clone()).times(x.clone(), lowest + i as u64)
    });
    sum(terms.rev())
}

/// The linear factors times the last factor, all over one denominator.
fn factored(m: u64, last_factor: &[Fraction]) -> FormulaTerm {
    // The denominator is what makes the leading coefficient 1/(m+1). For even m, 2n + 1 doubles it.
    let leading = last_factor[last_factor.len() - 1].numer();
    let doubling: u64 = if m % 2 == 1 { 1 } else { 2 };
    let denominator = leading * (m + 1) * doubling;

    let multiplicity = if m % 2 == 1 && m > 1 { 2 } else { 1 };
    let linear = one_over(denominator)
        .times(N, multiplicity)
        .times(N_PLUS_1, multiplicity);
    with_even_factor(m, linear).times(Base::Group(polynomial(last_factor, N, 0)), 1)
}

/// The terms `C(m+1, j)·B_j·(n+1)^(m+1−j)`.
fn bernoulli(
    m: u64,
    numbers: &[Fraction],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    let mut terms = Vec::new();
    let mut binomial = BigInt::ONE;
    for (j, b) in (0..).zip(numbers) {
        let numerator = cx.mul_signed(b.numer(), &binomial)?;
        let coefficient = reduced(&numerator, b.denom(), cx)?;
        terms.push(FormulaTerm::new(coefficient).times(N_PLUS_1, m + 1 - j));

        // C(m+1, j+1) = C(m+1, j)·(m+1−j)/(j+1).
        binomial *= m + 1 - j;
        binomial = match q {
            Some(q) => {
                let inverse = cx.inverse(&(j + 1).into(), q)?.ok_or(Error::NO_INVERSE)?;
                cx.mul_modulo(binomial.magnitude(), &inverse, q)?.into()
            }
            None => cx.divide_exactly(&binomial, &(j + 1).into())?,
        };
    }
    Ok(sum(terms))
}

/// The terms `k!·s(m,k)·C(n+1, k+1)`.
fn stirling(row: &[Fraction], q: Option<&BigUint>, cx: &mut Context) -> Result<Vec<FormulaTerm>> {
    let scaled = times_running_product(row, |k| k, q, cx)?;
    let terms = (1..).zip(scaled).map(|(k, s)| binomial(s.into(), 1, k + 1));
    Ok(sum(terms))
}

/// The terms `(−1)^(m−k)·k!·s(m,k)·C(n+k, k+1)`, from k = m down, so that the first is positive.
fn stirling_rising(
    m: u64,
    row: &[Fraction],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    let scaled = times_running_product(row, |k| k, q, cx)?;
    let mut terms = sum((1..).zip(scaled).map(|(k, s): (u64, BigInt)| {
        let signed = if (m - k).is_multiple_of(2) { s } else { -s };
        binomial(signed.into(), k, k + 1)
    }));
    terms.reverse();
    Ok(terms)
}

/// The terms `a(m,k)·C(n+k+1, m+1)`.
fn eulerian(m: u64, row: &[Fraction]) -> Vec<FormulaTerm> {
    let terms = (0..)
        .zip(row)
        .map(|(k, a)| binomial(a.clone(), k + 1, m + 1));
    sum(terms)
}

/// The terms `(2k)!·c(h,k)·C(n+k, 2k)`, over 2k for odd m and over 4k + 2 for even m.
fn central_factorial(
    m: u64,
    row: &[Fraction],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    let scaled = times_running_product(row, |k| 2 * k * (2 * k - 1), q, cx)?;
    let mut terms = Vec::new();
    for (k, numerator) in (1u64..).zip(scaled) {
        let divisor = if m % 2 == 1 { 2 * k } else { 4 * k + 2 };
        let coefficient = reduced(&numerator, &divisor.into(), cx)?;
        terms.push(binomial(coefficient, k, 2 * k));
    }
    Ok(sum(terms))
}

/// For each k from 1 up, the integer in place k times `factor(1)·…·factor(k)`.
fn times_running_product(
    integers: &[Fraction],
    factor: fn(u64) -> u64,
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<BigInt>> {
    let mut scaled = Vec::with_capacity(integers.len());
    let mut product = BigInt::ONE;
    for (k, integer) in (0..).zip(integers).skip(1) {
        product *= factor(k);
        if let Some(q) = q {
            product = cx.residue(&product, q)?.into();
        }
        scaled.push(cx.mul_signed(integer.numer(), &product)?);
    }
    Ok(scaled)
}

/// The term, times the factor 2n + 1 if m is even.
fn with_even_factor(m: u64, term: FormulaTerm) -> FormulaTerm {
    if m % 2 == 1 {
        return term;
    }
    let two_n_plus_1 = vec![integer(2).times(N, 1), integer(1)];
    term.times(Base::Group(two_n_plus_1), 1)
}

/// The sum, times the factor 2n + 1 if m is even. Only then does it need brackets.
fn sum_with_even_factor(m: u64, terms: Vec<FormulaTerm>) -> Vec<FormulaTerm> {
    if m % 2 == 1 {
        return terms;
    }
    vec![with_even_factor(m, integer(1)).times(Base::Group(terms), 1)]
}

/// `coefficient·C(n + shift, choose)`.
fn binomial(coefficient: Fraction, shift: u64, choose: u64) -> FormulaTerm {
    FormulaTerm::new(coefficient).times(Base::Binomial { shift, choose }, 1)
}

/// `n·(n+1)/denominator`.
fn n_times_next_over(denominator: u8) -> Base {
    Base::Group(vec![one_over(denominator).times(N, 1).times(N_PLUS_1, 1)])
}

fn integer(value: u8) -> FormulaTerm {
    FormulaTerm::new(BigInt::from(value).into())
}

fn one_over(denominator: impl Into<BigInt>) -> FormulaTerm {
    FormulaTerm::new(Ratio::new_raw(BigInt::ONE, denominator.into()))
}
