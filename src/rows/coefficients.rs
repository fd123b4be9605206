//! The coefficients of each form.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_rational::Ratio;

use super::convolution::exact::{Exact, Kind};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::error::Result;
use crate::fraction;
use crate::integer::Int;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{GROWTH, JOB_BITS, NUMBER_BITS};
use crate::methods::Form;
use crate::numbers::{
    ScaledRow, bernoulli, common_denominator, expanded, faulhaber, linear_factors, triangles, zeta,
};
use crate::target::SMALL;

type Fractions = Vec<Ratio<BigInt>>;

pub fn compute(form: Form, m: u32, options: &Options) -> Result<Fractions> {
    compute_by(form, m, None, Backend::fastest(), options)
}

/// By residues or not, if the form has that route; otherwise by the cheaper.
pub fn compute_by(
    form: Form,
    m: u32,
    by_residues: Option<bool>,
    backend: Backend,
    options: &Options,
) -> Result<Fractions> {
    let (bits, cost) = estimate(form, m.into(), backend);
    options.admit_bits(bits)?;
    // The row becomes a list of fractions.
    let list = 2.0 * NUMBER_BITS * (f64::from(m) + 2.0) + JOB_BITS;
    let cost = Cost {
        memory: GROWTH * cost.memory + list,
        ..cost
    };
    let rival = exact(form, m).filter(|_| !SMALL).and_then(|exact| {
        Some((
            exact,
            exact.cost(backend)?.holding(list + mirrored(form, bits)),
        ))
    });
    let rival = rival.filter(|&(_, rival)| {
        by_residues.unwrap_or_else(|| options.rank(rival) < options.rank(cost))
    });
    Context::run(options, rival.map_or(cost, |rival| rival.1), |cx| {
        cx.backend = backend;
        match rival {
            Some((exact, _)) if !SMALL => from_residues(form, exact, cx),
            _ => row(form, m, cx),
        }
    })
}

/// The bits that a form holds beyond its row by residues.
fn mirrored(form: Form, bits: f64) -> f64 {
    if matches!(form, Form::Eulerian | Form::Triangular) {
        bits / 4.0
    } else {
        0.0
    }
}

fn exact(form: Form, m: u32) -> Option<Exact> {
    let kind = match form {
        Form::Stirling | Form::StirlingRising => Kind::Stirling,
        Form::Eulerian => Kind::Eulerian,
        // A guess at the denominator's length, for the cost.
        Form::Faulhaber | Form::Triangular => Kind::Faulhaber(f64::from(m) / 8.0),
        Form::Expanded | Form::Factored | Form::Bernoulli | Form::CentralFactorial => return None,
    };
    (m >= 2).then_some(Exact { kind, m })
}

fn from_residues(form: Form, Exact { kind, m }: Exact, cx: &mut Context) -> Result<Fractions> {
    if matches!(kind, Kind::Faulhaber(_)) {
        let denominator = (common_denominator::<BigInt>(m) * (u64::from(m) + 1)).into_value()?;
        let row = Exact {
            kind: Kind::Faulhaber(denominator.bits() as f64),
            m,
        }
        .row(&denominator, cx)?;
        let scaled = (0u32..)
            .zip(row)
            .map(|(j, f)| if form == Form::Triangular { f << j } else { f });
        return scaled
            .map(|f| fraction::reduced(&f, &denominator, cx))
            .collect();
    }
    let mut row = Exact { kind, m }.row(&BigInt::ONE, cx)?;
    if kind == Kind::Eulerian {
        mirror(&mut row, m as usize);
    }
    Ok(row.into_iter().map(Ratio::from).collect())
}

/// Completes a symmetric row of this length from its first half.
pub fn mirror<T: Clone>(row: &mut Vec<T>, length: usize) {
    row.extend_from_within(..length / 2);
    row[length.div_ceil(2)..].reverse();
}

fn row(form: Form, m: u32, cx: &mut Context) -> Result<Fractions> {
    let h = m.div_ceil(2);
    match form {
        Form::Expanded => reduced(expanded::row(m, cx)?, cx),
        Form::Factored => last_factor(m, expanded::row(m, cx)?, cx),
        Form::Faulhaber => {
            reduced(faulhaber::row(m, &mut cx.meter)?, cx).map(|mut f| f.split_off(1))
        }
        Form::Triangular => {
            reduced(faulhaber::triangular_row(m, &mut cx.meter)?, cx).map(|mut f| f.split_off(1))
        }
        Form::Bernoulli => bernoulli_numbers(m, cx),
        Form::Stirling | Form::StirlingRising => {
            integers(triangles::stirling(m, m, &mut cx.meter)?)
        }
        Form::Eulerian => integers(triangles::eulerian(m, m, &mut cx.meter)?),
        Form::CentralFactorial => integers(triangles::central_factorial(h, h, &mut cx.meter)?),
    }
}

/// The length of all the coefficients together, and their cost.
fn estimate(form: Form, m: f64, backend: Backend) -> (f64, Cost) {
    let whole_row = |cost: Cost| (cost.memory, cost);
    let polynomial = m / 4.0 * bernoulli::bits(m);
    match form {
        Form::Expanded => (polynomial, expanded::cost(m, backend)),
        Form::Bernoulli => (polynomial, zeta::cost(m, backend)),
        Form::Factored => (2.0 * polynomial, expanded::cost(m, backend)),
        Form::Faulhaber | Form::Triangular => (polynomial, faulhaber::cost(m)),
        Form::Stirling | Form::StirlingRising => whole_row(triangles::stirling_cost(m, m)),
        Form::Eulerian => whole_row(triangles::eulerian_cost(m, m)),
        Form::CentralFactorial => whole_row(triangles::central_factorial_cost(m / 2.0, m)),
    }
}

fn integers(row: Vec<Int<BigInt>>) -> Result<Fractions> {
    row.into_iter()
        .map(|entry| entry.into_value().map(Ratio::from))
        .collect()
}

fn reduced(row: ScaledRow<BigInt>, cx: &mut Context) -> Result<Fractions> {
    let denominator = row.denominator.into_value()?;
    row.numerators
        .into_iter()
        .map(|entry| fraction::reduced(&entry.into_value()?, &denominator, cx))
        .collect()
}

fn bernoulli_numbers(m: u32, cx: &mut Context) -> Result<Fractions> {
    let mut numbers = vec![
        Ratio::from(BigInt::ONE),
        Ratio::new_raw((-1).into(), 2.into()),
    ];
    for (k, b) in (1u32..).zip(zeta::magnitudes(m / 2, cx)?) {
        let numerator = if k % 2 == 1 {
            b.numerator
        } else {
            -b.numerator
        };
        numbers.extend([
            Ratio::new_raw(numerator.into_value()?, b.denominator.into_value()?),
            BigInt::ZERO.into(),
        ]);
    }
    numbers.truncate(m as usize + 1);
    Ok(numbers)
}

/// What is left of `S_m` without its linear factors and its content.
fn last_factor(m: u32, polynomial: ScaledRow<BigInt>, cx: &mut Context) -> Result<Fractions> {
    let (zeros, leading) = linear_factors(m);
    let ScaledRow {
        numerators: mut rest,
        denominator,
    } = polynomial;
    rest.drain(..zeros);
    for &a in leading {
        // Dividing from the constant term up needs no fractions, and leaves zero at the top.
        for i in 1..rest.len() {
            cx.meter.ask_at(i)?;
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
        content = cx
            .gcd(entry.value()?.magnitude(), content.magnitude())?
            .into();
    }
    rest.into_iter()
        .map(|entry| {
            cx.divide_exactly(&entry.into_value()?, &content)
                .map(Ratio::from)
        })
        .collect()
}
