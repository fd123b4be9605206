//! The routes for the digits of a sum that has an end.

use alloc::{vec, vec::Vec};

use num_traits::Signed;

use super::{Approximation, DigitsPlan, OpenSummand, Terms};
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::parse::Tree;
use crate::term::normal::{Domain, Piece, Product, normalise_for_digits};
use crate::term::plan::exact::ExactPlanner;
use crate::term::plan::{could_save, weighted_summands};
use crate::term::range::TermRange;
use crate::term::rewrite::Summand;

/// Below this many operations, an exact sum is quicker to run than a ball is to plan.
const WORTH_APPROXIMATING: f64 = 2e5;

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
        planner: &mut ExactPlanner,
    ) -> Result<Self> {
        let options = planner.options();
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
            if rest.first > range.last() {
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
        planner: &mut ExactPlanner,
        guard: &mut Guard,
    ) -> Result<()> {
        let options = planner.options();
        let exact = planner
            .steps(core::slice::from_ref(&summand), guard)
            .map(|steps| planner.offer(steps));
        let could_save = match &exact {
            Err(error) if error.needs_digits() => f64::INFINITY,
            _ if !summand.product.trees.is_empty() => f64::INFINITY,
            exact => could_save(exact.as_ref(), options)?,
        };
        let summand = OpenSummand::from(summand);
        let mut approximations = Vec::new();
        if could_save > WORTH_APPROXIMATING {
            approximations = Approximation::offers(&summand, bits, could_save, planner, guard)?;
        }
        // An exact sum that is too large even to plan is the reason, if there is no other route.
        let exact = match exact {
            Err(error) if approximations.is_empty() && error.needs_digits() => {
                let obstacle = Terms::new(&summand, planner.index(), guard).err();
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
