//! Formulas laid out with residues modulo Q for their coefficients.

use alloc::vec::Vec;
use core::mem;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::layout;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::methods::Form;
use crate::rows::coefficients;
use crate::rows::modular::{by_series, residue, run_reduction, series_apply, series_cost};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::RingPrices;

/// The terms of the formula for `S_m` modulo q.
pub fn formula(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<FormulaTerm>> {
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
/// vanish. Only [`quotients`](crate::term::formula::quotients) knows when that is right for a term that divides.
pub fn reduced(terms: Vec<FormulaTerm>, q: &BigUint, cx: &mut Context) -> Result<Vec<FormulaTerm>> {
    let mut kept = Vec::new();
    for mut term in terms {
        // The number whose factorial is taken must stay as it is.
        for power in term.powers.iter_mut().chain(&mut term.divisors) {
            match &mut power.base {
                Base::Group(inner) => *inner = reduced(mem::take(inner), q, cx)?,
                Base::Exponential(r) if !r.is_integer() => **r = residue(r, q, cx)?.into(),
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
