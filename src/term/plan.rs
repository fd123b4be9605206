//! Choosing how to sum each product of a normal form.
//!
//! A product has routes of its own, which differ between [exact] and [modular] sums. It may also be
//! [rewritten](super::rewrite) as other products, each of which then takes its best route. All of
//! these are offered to the one chooser.

use alloc::vec::Vec;
use core::cell::Cell;

use num_bigint::{BigInt, BigUint};

use super::normal::{Affine, Piece, Product};
use super::rewrite::{REWRITINGS, Rewriting, Summand};
use super::value::range::TermRange;
use super::{exact, modular};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;

/// All the rewritings for one plan may take so many operations, or more under a higher work limit.
const REWRITING_WORK: f64 = 1e8;

/// They may then take this share of the limit.
const LIMIT_SHARE: f64 = 1.0 / 6000.0;

/// A rewriting may take this share of the work that it could save.
const SAVING_SHARE: f64 = 1.0 / 4.0;

/// Below this many operations, a sum is quicker to run than to rewrite.
const WORTH_REWRITING: f64 = 1e5;

/// The sum in lowest terms, or its residue modulo q.
pub fn sum(
    tree: &Tree,
    range: &TermRange,
    q: Option<&BigUint>,
    options: &Options,
) -> Result<Fraction> {
    let Some(q) = q else {
        return exact::plan::sum(tree, range, options);
    };
    // The limit on size is for the result, which is short.
    let residue = modular::plan::sum(tree, range, q, &options.max_bits(u64::MAX))?;
    Ok(BigInt::from(residue).into())
}

/// The routes for one kind of arithmetic.
pub trait Routes {
    /// A summand with its route, ready to run.
    type Step;

    /// The best way to sum a summand as it stands. It needs no step at all if the sum is zero.
    fn best_offer(&self, summand: &Summand, guard: &mut Guard) -> Result<Offer<Vec<Self::Step>>>;

    /// The cost of running these steps and adding up their results.
    fn total_cost(&self, steps: &[Self::Step]) -> Cost;
}

pub struct Planner<'p, 'a> {
    options: &'p Options<'a>,
    /// The operations that rewritings may still take.
    budget: Cell<f64>,
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(options: &'p Options<'a>) -> Self {
        Self {
            options,
            budget: REWRITING_WORK.max(options.most_work() * LIMIT_SHARE).into(),
        }
    }

    /// The best offer for each of these.
    fn best_offers<R: Routes>(
        &self,
        routes: &R,
        summands: &[Summand],
        rewritings: &[Rewriting],
        guard: &mut Guard,
    ) -> Result<Vec<Offer<Vec<R::Step>>>> {
        let best_offer = |summand| self.best_offer(routes, summand, rewritings, guard);
        summands.iter().map(best_offer).collect()
    }

    fn best_offer<R: Routes>(
        &self,
        routes: &R,
        summand: &Summand,
        rewritings: &[Rewriting],
        guard: &mut Guard,
    ) -> Result<Offer<Vec<R::Step>>> {
        let mut best = routes.best_offer(summand, guard)?;
        for (place, rewriting) in rewritings.iter().enumerate() {
            let could_save = could_save(Ok(&best), self.options)?;
            if could_save < WORTH_REWRITING || !summand.can_be_rewritten() {
                break;
            }
            let Some(summands) = self.rewrite(rewriting, summand, could_save, guard)? else {
                continue;
            };
            let is_last = place + 1 == REWRITINGS.len();
            let follow_ups = &rewritings[..if is_last { place } else { 0 }];
            let offers = self.best_offers(routes, &summands, follow_ups, guard)?;
            // A route that a test forces can run only if the rewriting that leads to it wins.
            let is_forced = |offer: &&Offer<_>| self.options.forces(offer.name, offer.cost);
            let forced = offers.iter().find(is_forced);
            let forced = forced.filter(|_| !is_forced(&&best));
            let name = forced.map_or(rewriting.name, |offer| offer.name);
            let steps = all_steps(offers);
            let cost = routes.total_cost(&steps);
            best = best.or(Offer::new(name, steps, cost), self.options);
        }
        Ok(best)
    }

    /// A rewriting that runs out of its share of the work, or of memory, is simply not offered.
    fn rewrite(
        &self,
        rewriting: &Rewriting,
        summand: &Summand,
        could_save: f64,
        guard: &mut Guard,
    ) -> Result<Option<Vec<Summand>>> {
        // Half of the budget is always left for the other rewritings.
        let allowed = f64::min(self.budget.get() / 2.0, could_save * SAVING_SHARE);
        let mut own_guard = guard.trial(allowed as u64);
        let summands = (rewriting.apply)(summand, &mut own_guard);
        self.budget
            .update(|budget| budget - own_guard.work().min(allowed));
        unless_too_big(summands)
    }

    /// The steps that sum all of these, with every rewriting on offer.
    pub fn plan<R: Routes>(
        &self,
        routes: &R,
        summands: &[Summand],
        guard: &mut Guard,
    ) -> Result<Vec<R::Step>> {
        self.best_offers(routes, summands, &REWRITINGS, guard)
            .map(all_steps)
    }
}

fn all_steps<Step>(offers: Vec<Offer<Vec<Step>>>) -> Vec<Step> {
    offers.into_iter().flat_map(|offer| offer.route).collect()
}

/// Whether a job was turned down for its size, be it over a limit or beyond all limits.
pub fn is_too_big(error: &Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}

/// Looks for a route during about so many operations. One that needs more, or that needs too much
/// memory, is simply not found.
///
/// All the searches for one plan draw on one budget. The meter keeps them to it, so it covers work
/// that no guard admits, such as that of balls.
pub fn within_budget<T>(
    budget: f64,
    guard: &mut Guard,
    search: impl FnOnce(&mut Guard) -> Result<Option<T>>,
) -> Result<Option<T>> {
    /// Planning may always take so many operations, and more under a very high work limit.
    const PLANNING_WORK: f64 = 1e9;
    /// Once they are spent, a search may still take so many. An easy summand needs no more.
    const LEAST_SEARCH: f64 = 2e6;

    let whole = PLANNING_WORK.max(guard.most_work() * LIMIT_SHARE);
    let meter = &mut guard.cx.meter;
    let left = LEAST_SEARCH.max(whole - meter.counted);
    let outer = meter.deadline;
    meter.deadline = outer.or(Some(meter.counted + left));
    let found = search(&mut guard.trial(budget.min(left) as u64));
    guard.cx.meter.deadline = outer;
    unless_too_big(found)
}

pub fn unless_too_big<T>(found: Result<Option<T>>) -> Result<Option<T>> {
    match found {
        Err(error) if is_too_big(&error) => Ok(None),
        other => other,
    }
}

/// The work that a rival to the route at hand could save, and so the most that a search for one is
/// worth. It is infinite if that route is too big to run or to plan, or under forcing.
pub fn could_save<Route>(
    at_hand: core::result::Result<&Offer<Route>, &Error>,
    options: &Options,
) -> Result<f64> {
    match at_hand {
        Ok(offer) if !options.is_forcing() && options.admit(offer.cost).is_ok() => {
            Ok(offer.cost.work)
        }
        Err(error) if !is_too_big(error) => Err(error.clone()),
        _ => Ok(f64::INFINITY),
    }
}

/// Each product of each piece, times the weight that the fold gives its terms.
pub fn weighted_summands(
    pieces: &[Piece],
    range: &TermRange,
    guard: &mut Guard,
) -> Result<Vec<Summand>> {
    let terms_after = Affine::new(-BigInt::ONE, 0, range.last());
    let weight = Product::multichoose(&terms_after, range.fold - 1, guard)?;
    let mut summands = Vec::new();
    for piece in pieces {
        for product in &piece.products {
            let weighted = product.clone().times(&weight, guard)?;
            summands.push(Summand::new(weighted, piece.domain.interval(&range.last())));
        }
    }
    Ok(summands)
}
