//! The limits that can be proved rational.
//!
//! | The product | Its limit |
//! |---|---|
//! | A polynomial times a ratio | That of a [`GeometricSum`](crate::term::exact::geometric) |
//! | Partial fractions that are [shifts] of each other | The first terms, which do not cancel |
//! | One that [telescopes](crate::term::rewrite::telescoping) | `−lower(A)`, if `upper` tends to 0 |

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Signed;

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::digits::OpenSummand;
use crate::term::exact::plan::ExactPlanner;
use crate::term::exact::steps::ExactStep;
use crate::term::limit::growth::{Growth, LimitingRatio};
use crate::term::plan::within_budget;
use crate::term::rewrite::telescoping::{GosperForm, Telescope};
use crate::term::rewrite::{Rewritten, Summand, partial_fractions, shifts};
use crate::term::value::range::Interval;

/// The steps to the exact limit of a convergent sum, if they are found in about `budget`
/// operations.
pub fn steps(
    summand: &OpenSummand,
    budget: f64,
    planner: &ExactPlanner,
    guard: &mut Guard,
) -> Result<Option<Vec<ExactStep>>> {
    if !summand.product.trees.is_empty() {
        return Ok(None);
    }
    if let Some(polynomial) = summand.product.as_scaled_polynomial(guard)? {
        let step = ExactStep::as_limit(polynomial, &summand.span.first, planner.options, guard)?;
        return Ok(Some(vec![step]));
    }
    let rewrite = if partial_fractions::applies_to(&summand.product) {
        uncancelled_terms
    } else {
        lower_end
    };
    let summands = within_budget(budget, guard, |guard| rewrite(summand, guard))?;
    summands
        .map(|summands| planner.steps(&summands, guard))
        .transpose()
}

/// Cuts the sum off at some t, and [cancels](shifts::cancel) its partial fractions. That writes
/// each as a lower one at t + s, where s is at most the gap between two offsets. The cut is further
/// from the first t than any s, so what is left lies before the cut, or after it, or runs across
/// it.
///
/// If nothing runs across, the same holds for each later cut. What lies after the cut is then a
/// fixed number of negative powers, which tend to 0, and the limit is what lies before.
fn uncancelled_terms(summand: &OpenSummand, guard: &mut Guard) -> Rewritten {
    let offsets = summand
        .product
        .linears
        .iter()
        .map(|power| power.base.offset.abs());
    let longest_shift = offsets.max().unwrap_or_default() * 2u8;
    let cut: BigInt = &summand.span.first + longest_shift + 1u8;

    let fractions = partial_fractions::expand(&summand.product, guard)?;
    let interval = Interval::new(summand.span.first.clone(), cut.clone());
    let mut summands = shifts::cancel(fractions, &interval, guard)?;
    summands.retain(|summand| summand.interval.first <= cut);
    let all_end = summands.iter().all(|summand| summand.interval.last < cut);
    Ok(all_end.then_some(summands))
}

fn lower_end(summand: &OpenSummand, guard: &mut Guard) -> Rewritten {
    let Some(form) = GosperForm::new(&summand.product, None, guard)? else {
        return Ok(None);
    };
    guard.admit_in_advance(form.cost())?;
    let Some(Telescope { upper, lower }) = form.solve(guard)? else {
        return Ok(None);
    };
    let Some(ratio) = LimitingRatio::of(&upper, guard)? else {
        return Ok(None);
    };
    if !Growth::of(&upper, ratio, guard)?.tends_to_zero(guard)? {
        return Ok(None);
    }
    let first = Interval::point(&summand.span.first);
    Ok(Some(vec![Summand::new(lower.negated(), first)]))
}
