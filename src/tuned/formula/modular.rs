//! Formulas laid out with residues modulo Q for their coefficients.

use alloc::vec::Vec;
use core::mem;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::closed_form::ClosedForm;
use crate::arith::long::checked_modulus;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::formula::Formula;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::layout;
use crate::fraction::Fraction;
use crate::fraction::residue;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::methods::Form;
use crate::rows::coefficients;
use crate::tuned::arith::long::context::Context;
use crate::tuned::rows::modular::run_reduction;
use crate::tuned::rows::modular::{by_series, series_apply, series_cost};

impl Formula {
    /// The formula with its coefficients taken modulo a number, as
    /// [`rows::modulo`](crate::rows::modulo) finds them. It needs the feature `tuned`.
    ///
    /// # Errors
    ///
    /// As for `rows::modulo`.
    ///
    /// ```
    /// use powersum::{Form, Formula, Options};
    ///
    /// assert_eq!(Formula::modulo(Form::Expanded, 2, 7, &Options::new())?.to_string(), "5*n^3 + 4*n^2 + 6*n");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo(
        form: Form,
        power: u32,
        modulus: impl Into<BigInt>,
        options: &Options,
    ) -> Result<ClosedForm> {
        let modulus = modulus.into();
        let q = checked_modulus(&modulus)?;
        let terms = formula(form, power, q, options).map_err(Error::in_power_sum)?;
        Ok(ClosedForm::of_terms(terms, BigInt::ZERO).of_residues(q))
    }
}

/// The terms of the formula for `S_m` modulo q.
fn formula(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<FormulaTerm>> {
    let cost = series_cost(form, m, q) + layout_cost(m, q);
    if series_apply(m, q, cost, options)? {
        return Context::run(options, cost, |cx| {
            let residues = by_series(form, m, q, cx)?;
            let row: Vec<Fraction> = residues.into_iter().map(Fraction::from).collect();
            let terms = layout::of(form, m.into(), &row, Some(q), cx)?;
            reduced(terms, q, cx)
        });
    }
    // The layout comes before the reduction, since it may cancel a denominator that has no inverse.
    let exact = coefficients::compute(form, m, options)?;
    run_reduction(exact.iter(), q, options, |cx| {
        let terms = layout::of(form, m.into(), &exact, None, cx)?;
        reduced(terms, q, cx)
    })
}

/// The same sum, with a residue for each coefficient and each ratio, and without the terms that
/// vanish. No term may divide by anything in n.
pub fn reduced(terms: Vec<FormulaTerm>, q: &BigUint, cx: &mut Context) -> Result<Vec<FormulaTerm>> {
    let mut kept = Vec::new();
    for mut term in terms {
        // The number whose factorial is taken must stay as it is.
        for power in term.powers.iter_mut().chain(&mut term.divisors) {
            match &mut power.base {
                Base::Group(inner) => *inner = reduced(mem::take(inner), q, cx)?,
                Base::Exponential { r, .. } if !r.is_integer() => **r = residue(r, q, cx)?.into(),
                _ => {}
            }
        }
        term.coefficient = residue(&term.coefficient, q, cx)?.into();
        if !term.coefficient.is_zero() {
            kept.push(term);
        }
    }
    Ok(kept)
}

/// The numbers as long as Q that each term holds while it is laid out and reduced.
const RESIDUES_PER_TERM: f64 = 4.0;

/// The cost of laying out a row of residues, with an inverse for each.
fn layout_cost(m: u32, q: &BigUint) -> Cost {
    let entries = f64::from(m) + 2.0;
    Cost {
        work: entries * RingPrices::new(q.bits()).inverse,
        memory: entries * (FORMULA_PART_BITS + RESIDUES_PER_TERM * q.bits() as f64),
    }
}
