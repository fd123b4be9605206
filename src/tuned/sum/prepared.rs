//! The coefficients that many sums share, where they are worth finding in advance.

use num_bigint::BigUint;

use crate::error::Result;
use crate::integer::Int;
use crate::job::choice::Offer;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;
use crate::methods::Form;
use crate::numbers::ScaledRow;
use crate::sum::scaled::{self, ScaledSum};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::power::polynomial::{self, PowerSumPolynomial};
use crate::tuned::rows::modular::{by_series, series_apply, series_cost};

/// The polynomial for many exact sums, for m ≥ 1.
pub fn prepare(m: u32, options: &Options) -> Result<Option<PowerSumPolynomial>> {
    let cost = polynomial::coefficient_cost(m).holding(JOB_BITS);
    if !options.is_worth_preparing(cost) {
        return Ok(None);
    }
    Context::run(options, cost, |cx| PowerSumPolynomial::new(m, cx)).map(Some)
}

/// Where the coefficients modulo Q come from.
enum RowSource {
    /// A quotient of series modulo Q, which takes nearly linear time but needs `(m+1)!` to be a unit.
    Series,
    Exact,
}

/// The polynomial for many sums modulo q.
pub fn prepare_modulo(m: u32, q: &BigUint, options: &Options) -> Result<Option<ScaledSum>> {
    let mut best = Offer::new("exact coefficients", RowSource::Exact, scaled::cost(m, q));
    let series = series_cost(Form::Expanded, m, q);
    let series =
        series + scaled::reduction_cost(m, q.bits(), q.bits()).holding(series.memory / 2.0);
    if options.is_worth_preparing(series) && series_apply(m, q, series, options)? {
        let rival = Offer::new("coefficients by series", RowSource::Series, series);
        best = best.or(rival, options);
    }
    if !options.is_worth_preparing(best.cost) {
        return Ok(None);
    }

    let polynomial = Context::run(options, best.cost, |cx| match best.route {
        RowSource::Series => {
            let residues = by_series(Form::Expanded, m, q, cx)?;
            let row = ScaledRow::of_integers(residues.into_iter().map(Int::new).collect());
            ScaledSum::from_row(m, &row, q, cx)
        }
        RowSource::Exact => ScaledSum::new(m, q, cx)?.with_least_scale(q, cx),
    });
    polynomial.map(Some)
}
