//! The coefficients of each form.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;

use super::Form;
use super::expression::fraction;
use crate::arith::context::Context;
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::integer::Int;
use crate::meter::Cost;
use crate::numbers::{Row, bernoulli, faulhaber, triangles, zeta};
use crate::options::Options;

type Fractions = Vec<Ratio<BigInt>>;

pub fn compute(form: Form, m: u32, options: &Options) -> Result<Fractions> {
    let backend = Backend::fastest();
    let (bits, cost) = estimate(form, m.into(), backend);
    options.admit_bits(bits)?;
    let mut cx = Context::new(backend, options.threads, options.start(cost)?);
    let h = m.div_ceil(2);
    let fractions = match form {
        Form::Expanded => reduced(bernoulli::expanded(m, &mut cx)?),
        Form::Factored => last_factor(m, bernoulli::expanded(m, &mut cx)?),
        Form::Faulhaber => reduced(faulhaber::row(m, &mut cx.meter)?).map(|mut f| f.split_off(1)),
        Form::Triangular => reduced(faulhaber::triangular_row(m, &mut cx.meter)?).map(|mut f| f.split_off(1)),
        Form::Bernoulli => bernoulli_numbers(m, &mut cx),
        Form::Stirling | Form::StirlingRising => integers(triangles::stirling(m, m, &mut cx.meter)?),
        Form::Eulerian => integers(triangles::eulerian(m, m, &mut cx.meter)?),
        Form::CentralFactorial => integers(triangles::central_factorial(h, h, &mut cx.meter)?),
    }?;
    cx.meter.finish();
    Ok(fractions)
}

/// The length of all the coefficients together, and their cost.
fn estimate(form: Form, m: f64, backend: Backend) -> (f64, Cost) {
    let whole_row = |cost: Cost| (cost.memory, cost);
    let polynomial = m / 4.0 * bernoulli::bits(m);
    match form {
        Form::Expanded | Form::Bernoulli => (polynomial, bernoulli::expanded_cost(m, backend)),
        Form::Factored => (2.0 * polynomial, bernoulli::expanded_cost(m, backend)),
        Form::Faulhaber | Form::Triangular => (polynomial, faulhaber::cost(m)),
        Form::Stirling | Form::StirlingRising => whole_row(triangles::stirling_cost(m, m)),
        Form::Eulerian => whole_row(triangles::eulerian_cost(m, m)),
        Form::CentralFactorial => whole_row(triangles::central_factorial_cost(m / 2.0, m)),
    }
}

fn integers(row: Vec<Int<BigInt>>) -> Result<Fractions> {
    row.into_iter().map(|entry| entry.into_value().map(Ratio::from)).collect()
}

fn reduced(row: Row<BigInt>) -> Result<Fractions> {
    let denominator = row.denominator.into_value()?;
    row.numerators.into_iter().map(|entry| Ok(fraction(entry.into_value()?, &denominator))).collect()
}

fn bernoulli_numbers(m: u32, cx: &mut Context) -> Result<Fractions> {
    let mut numbers = vec![Ratio::from(BigInt::ONE), Ratio::new_raw((-1).into(), 2.into())];
    for (k, b) in (1u32..).zip(zeta::magnitudes(m / 2, cx)?) {
        let numerator = if k % 2 == 1 { b.numerator } else { -b.numerator };
        numbers.extend([Ratio::new_raw(numerator.into_value()?, b.denominator.into_value()?), BigInt::ZERO.into()]);
    }
    numbers.truncate(m as usize + 1);
    Ok(numbers)
}

/// What is left of `S_m` without its linear factors and its content.
fn last_factor(m: u32, polynomial: Row<BigInt>) -> Result<Fractions> {
    // The factors n, and the leading coefficients of the factors a·n + 1.
    let (zeros, leading): (usize, &[u64]) = match m {
        0 => (1, &[]),
        1 => (1, &[1]),
        _ if m % 2 == 1 => (2, &[1, 1]),
        _ => (1, &[1, 2]),
    };
    let Row { numerators: mut rest, denominator } = polynomial;
    rest.drain(..zeros);
    for &a in leading {
        // Dividing from the constant term up needs no fractions, and leaves zero at the top.
        for i in 1..rest.len() {
            let carried = &rest[i - 1] * a;
            rest[i] -= carried;
        }
        if rest.pop().map(Int::into_value) != Some(Ok(BigInt::ZERO)) {
            return Err(crate::Error::INEXACT);
        }
    }
    // S_m(1) = 1, so the content divides the denominator.
    let mut content = denominator.into_value()?;
    for entry in &rest {
        content = (entry.value()? % &content).gcd(&content);
    }
    let content = Int::new(content);
    integers(rest.into_iter().map(|entry| entry / &content).collect())
}
