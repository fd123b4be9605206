//! Each form's coefficients, put in their places.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;

use super::expression::{Base, FormulaTerm, sum};
use crate::arith::long::context::Context;
use crate::error::{Error, Result};
use crate::fraction::reduced;
use crate::methods::Form;

pub const N: Base = Base::N { shift: 0 };
const N_PLUS_1: Base = Base::N { shift: 1 };

/// With a modulus q, the coefficients are residues, and so are the factorials and binomials that
/// scale them.
pub fn of(
    form: Form,
    m: u64,
    c: &[Ratio<BigInt>],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    if m == 0 {
        return Ok(vec![over(1).times(N, 1)]);
    }
    // The factor 2n + 1 that only even powers have.
    let even = |term: FormulaTerm| {
        term.times(
            Base::Group(vec![constant(2).times(N, 1), over(1)]),
            1 - m % 2,
        )
    };
    Ok(match form {
        Form::Expanded => polynomial(c, N, 0),
        Form::Factored => {
            let repeats = if m % 2 == 1 && m > 1 { 2 } else { 1 };
            // The leading coefficient of S_m is 1/(m+1).
            let denominator = c[c.len() - 1].numer() * (m + 1) * (2 - m % 2);
            let known = even(over(denominator).times(N, repeats).times(N_PLUS_1, repeats));
            vec![known.times(Base::Group(polynomial(c, N, 0)), 1)]
        }
        Form::Faulhaber => {
            vec![even(over(2)).times(Base::Group(polynomial(c, n_times_next_over(1), 1)), 1)]
        }
        Form::Triangular if m % 2 == 1 => polynomial(c, n_times_next_over(2), 1),
        Form::Triangular => {
            vec![even(over(1)).times(Base::Group(polynomial(c, n_times_next_over(2), 1)), 1)]
        }
        Form::Bernoulli => vec![over(m + 1).times(Base::Group(bernoulli(m, c, q, cx)?), 1)],
        // Each product of k consecutive numbers is written as k! times a binomial coefficient.
        Form::Stirling => sum(scaled(c, |k| k, q, cx)?
            .into_iter()
            .map(|(k, s)| binomial(s.into(), 1, k + 1))),
        Form::StirlingRising => {
            let signed = |k: u64, s: BigInt| if (m - k).is_multiple_of(2) { s } else { -s };
            sum(scaled(c, |k| k, q, cx)?
                .into_iter()
                .map(|(k, s)| binomial(signed(k, s).into(), k, k + 1)))
            .into_iter()
            .rev()
            .collect()
        }
        Form::Eulerian => sum((0..).zip(c).map(|(k, a)| binomial(a.clone(), k + 1, m + 1))),
        Form::CentralFactorial => {
            let divisor = |k: u64| BigInt::from(if m % 2 == 1 { 2 * k } else { 4 * k + 2 });
            let terms = scaled(c, |k| 2 * k * (2 * k - 1), q, cx)?.into_iter();
            let terms = terms.map(|(k, c)| Ok(binomial(reduced(&c, &divisor(k), cx)?, k, 2 * k)));
            let terms = terms.collect::<Result<Vec<_>>>()?;
            if m % 2 == 1 {
                sum(terms)
            } else {
                vec![even(over(1)).times(Base::Group(sum(terms)), 1)]
            }
        }
    })
}

/// Highest power first, from coefficients that start at `x^lowest`.
pub fn polynomial(coefficients: &[Ratio<BigInt>], x: Base, lowest: u64) -> Vec<FormulaTerm> {
    let term = |(i, c): (usize, &Ratio<BigInt>)| {
        FormulaTerm::new(c.clone()).times(x.clone(), lowest + i as u64)
    };
    sum(coefficients.iter().enumerate().rev().map(term))
}

/// The terms `C(m+1, j)·B_j·(n+1)^(m+1−j)`.
fn bernoulli(
    m: u64,
    numbers: &[Ratio<BigInt>],
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    let (mut terms, mut binomial) = (Vec::new(), BigInt::ONE);
    for (j, b) in (0..).zip(numbers) {
        let numerator = cx.mul_signed(b.numer(), &binomial)?;
        terms
            .push(FormulaTerm::new(reduced(&numerator, b.denom(), cx)?).times(N_PLUS_1, m + 1 - j));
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

/// For each k ≥ 1: k, and the integer at k times `factor(1)·…·factor(k)`.
fn scaled(
    integers: &[Ratio<BigInt>],
    factor: fn(u64) -> u64,
    q: Option<&BigUint>,
    cx: &mut Context,
) -> Result<Vec<(u64, BigInt)>> {
    let mut product = BigInt::ONE;
    let each = (0..).zip(integers).skip(1).map(|(k, integer)| {
        product *= factor(k);
        if let Some(q) = q {
            product = cx.residue(&product, q)?.into();
        }
        Ok((k, cx.mul_signed(integer.numer(), &product)?))
    });
    each.collect()
}

fn binomial(coefficient: Ratio<BigInt>, shift: u64, below: u64) -> FormulaTerm {
    FormulaTerm::new(coefficient).times(Base::Binomial { shift, below }, 1)
}

fn n_times_next_over(denominator: u8) -> Base {
    Base::Group(vec![over(denominator).times(N, 1).times(N_PLUS_1, 1)])
}

fn constant(value: u8) -> FormulaTerm {
    FormulaTerm::new(BigInt::from(value).into())
}

fn over(denominator: impl Into<BigInt>) -> FormulaTerm {
    FormulaTerm::new(Ratio::new_raw(BigInt::ONE, denominator.into()))
}
