//! The choice of a route for an exact row. Long rows of Stirling, Eulerian and Faulhaber's numbers
//! are found sooner from their [residues](super::exact) than by their recurrences.

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_rational::Ratio;

use super::exact::{ExactRow, RowKind};
use crate::error::Result;
use crate::fraction::{self, Fraction};
use crate::job::choice::Offer;
use crate::job::options::Options;
use crate::methods::Form;
use crate::numbers::common_denominator;
use crate::rows::coefficients::{by_recurrence, list_bits, recurrence_cost, total_bits};
use crate::tuned::arith::long::context::Context;

/// The memory for mirroring or shifting a row that came from residues, as a share of the result.
const RESHAPING_SHARE: f64 = 1.0 / 4.0;

enum RowRoute {
    Recurrence,
    Residues(ExactRow),
}

/// The coefficients that the form describes, in lowest terms.
pub fn exact_row(form: Form, m: u32, options: &Options) -> Result<Vec<Fraction>> {
    let cost = recurrence_cost(form, m);
    let mut best = Offer::new("row by recurrence", RowRoute::Recurrence, cost);
    if let Some(residues) = residues_offer(form, m) {
        best = best.or(residues, options);
    }
    Context::run(options, best.cost, |cx| match best.route {
        RowRoute::Recurrence => by_recurrence(form, m, cx),
        RowRoute::Residues(row) => by_residues(form, row, cx),
    })
}

fn residues_offer(form: Form, m: u32) -> Option<Offer<RowRoute>> {
    let row = source_row(form, m)?;
    let reshaping = match form {
        Form::Eulerian | Form::Triangular => RESHAPING_SHARE * total_bits(form, m.into()),
        _ => 0.0,
    };
    let cost = row.cost()?.holding(list_bits(m.into()) + reshaping);
    Some(Offer::new("row by residues", RowRoute::Residues(row), cost))
}

/// The row from which the form's coefficients follow, if it can be found from its residues.
fn source_row(form: Form, m: u32) -> Option<ExactRow> {
    let kind = match form {
        Form::Stirling | Form::StirlingRising => RowKind::Stirling,
        Form::Eulerian => RowKind::Eulerian,
        Form::Faulhaber | Form::Triangular => RowKind::Faulhaber,
        Form::Expanded | Form::Factored | Form::Bernoulli | Form::CentralFactorial => return None,
    };
    (m >= 2).then_some(ExactRow { kind, m })
}

fn by_residues(form: Form, row: ExactRow, cx: &mut Context) -> Result<Vec<Fraction>> {
    if row.kind == RowKind::Faulhaber {
        let denominator = common_denominator::<BigInt>(row.m) * (u64::from(row.m) + 1);
        let denominator = denominator.into_value()?;
        let numerators = row.entries(&denominator, cx)?;
        let coefficients = (1u32..).zip(numerators).map(|(j, mut numerator)| {
            // The triangular form has F_j = 2^(j−1)·f_j.
            if form == Form::Triangular {
                numerator <<= j - 1;
            }
            fraction::reduced(&numerator, &denominator, cx)
        });
        return coefficients.collect();
    }
    let mut entries = row.entries(&BigInt::ONE, cx)?;
    if row.kind == RowKind::Eulerian {
        mirror(&mut entries, row.m as usize);
    }
    Ok(entries.into_iter().map(Ratio::from).collect())
}

/// Completes a symmetric row of this length from its first half.
pub fn mirror<T: Clone>(row: &mut Vec<T>, length: usize) {
    row.extend_from_within(..length / 2);
    row[length.div_ceil(2)..].reverse();
}
