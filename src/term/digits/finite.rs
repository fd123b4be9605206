//! The routes for the digits of a sum that has an end.

use alloc::{vec, vec::Vec};

use num_traits::{Signed, Zero};

use super::{Approximation, DigitsPlan, OpenSummand, Terms};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::exact::antidifference::differences;
use crate::term::exact::plan::ExactPlanner;
use crate::term::normal::{Domain, Piece, Product, normalise_for_digits};
use crate::term::parse::Tree;
use crate::term::plan::{could_save, weighted_summands, within_budget};
use crate::term::rewrite::Summand;
use crate::term::rewrite::newton::binomial_moments;
use crate::term::value::range::{Interval, TermRange};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// Below this many operations, an exact sum is quicker to run than a ball is to plan.
const WORTH_APPROXIMATING: f64 = 2e5;

/// Past this many, the sum of a row of binomials takes its closed form.
const WORTH_CLOSING: f64 = 1e8;

/// That form may have so many terms.
const MOST_CLOSED_TERMS: u16 = 200;

/// The terms of the closed form for a polynomial times a nearly whole row of binomials. Each is a
/// summand of its own, which a ball can hold however long it is.
fn closed_form(summand: &Summand, guard: &mut Guard) -> Result<Option<Vec<Summand>>> {
    let is_short = |part: &Summand| part.interval.count() <= MOST_CLOSED_TERMS.into();
    if is_short(summand) || !summand.can_be_rewritten() {
        return Ok(None);
    }
    let parts = within_budget(WORTH_CLOSING, guard, |guard| {
        binomial_moments(summand, guard)
    })?;
    let Some(parts) = parts.filter(|parts| parts.iter().all(is_short)) else {
        return Ok(None);
    };
    let mut terms = Vec::new();
    for part in parts {
        let Some(g) = &part.differences else {
            terms.push(part);
            continue;
        };
        let count = u64::try_from(&part.interval.last).map_or(u64::MAX, |last| last + 1);
        if count > MOST_CLOSED_TERMS.into() {
            return Ok(None);
        }
        for (t, difference) in differences(g, count, guard.cx)?.into_iter().enumerate() {
            if !difference.is_zero() && part.interval.first <= t.into() {
                let product = part.product.clone().scaled(&difference.into(), guard)?;
                terms.push(Summand::new(product, Interval::point(&t.into())));
            }
        }
    }
    Ok(Some(terms))
}

/// The same terms with the index rising, which is the way in which their ratio is looked at. Only a
/// fold depends on their order.
pub fn counting_up(range: TermRange, cx: &mut Context) -> Result<TermRange> {
    if range.fold > 1 || range.index.slope.is_positive() {
        return Ok(range);
    }
    let index = range.index.of(&Linear::new(-1, range.last()), cx)?;
    Ok(TermRange { index, ..range })
}

impl DigitsPlan {
    /// The plan for so many bits of the sum of a tree. Its first terms may be left to a
    /// [check](super::check).
    pub fn of_finite(
        tree: &Tree,
        range: &TermRange,
        checked_terms: u64,
        bits: u64,
        planner: &ExactPlanner,
    ) -> Result<Self> {
        let options = planner.options;
        let cx = &mut Context::planning(options);
        let guard = &mut Guard::new(options, cx);
        let mut plan = Self::new();
        let mut domain = Domain::of(range);
        if checked_terms > 0 {
            let last_checked = range.last().min((checked_terms - 1).into());
            let [checked, rest] = domain.cut_after(last_checked);
            let piece = Piece {
                domain: checked,
                products: vec![Product::of_tree(tree.clone())],
            };
            for summand in weighted_summands(&[piece], range, guard)? {
                plan.add_as_written(&summand.into(), planner, guard)?;
            }
            if rest.span.first > range.last() {
                return Ok(plan);
            }
            domain = rest;
        }
        let pieces = normalise_for_digits(tree, domain, guard)?;
        for summand in weighted_summands(&pieces, range, guard)? {
            plan.add_finite(summand, bits, planner, guard)?;
        }
        Ok(plan)
    }

    /// Takes the best route to so many bits of a finite sum.
    pub fn add_finite(
        &mut self,
        summand: Summand,
        bits: u64,
        planner: &ExactPlanner,
        guard: &mut Guard,
    ) -> Result<()> {
        let options = planner.options;
        let exact = planner
            .steps(core::slice::from_ref(&summand), guard)
            .map(|steps| planner.offer(steps));
        let could_save = match &exact {
            Err(error) if error.needs_digits() => f64::INFINITY,
            _ if !summand.product.trees.is_empty() => f64::INFINITY,
            exact => could_save(exact.as_ref(), options)?,
        };
        if could_save > WORTH_CLOSING
            && let Some(terms) = closed_form(&summand, guard)?
        {
            let mut each = terms.into_iter();
            return each.try_for_each(|term| self.add_finite(term, bits, planner, guard));
        }
        let summand = OpenSummand::from(summand);
        let mut approximations = Vec::new();
        if could_save > WORTH_APPROXIMATING {
            approximations = Approximation::offers(&summand, bits, could_save, planner, guard)?;
        }
        // An exact sum that is too large even to plan is the reason, if there is no other route.
        let exact = match exact {
            Err(error) if approximations.is_empty() && error.needs_digits() => {
                let obstacle = Terms::new(&summand, planner.index, guard).err();
                return Err(obstacle.unwrap_or(Error::OutOfReach {
                    bits: f64::INFINITY,
                }));
            }
            Err(error) if approximations.is_empty() => return Err(error),
            exact => exact.ok(),
        };
        self.add(exact, approximations, options)
    }
}
