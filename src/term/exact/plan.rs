//! The exact sum: plan each summand, run the steps, and add up their fractions.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::length;
use super::steps::{ExactStep, SupportedFraction};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::fractions::Unreduced;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Domain, normalise};
use crate::term::parse::Tree;
use crate::term::plan::{Planner, Routes, weighted_summands};
use crate::term::rewrite::Summand;
use crate::term::value::range::TermRange;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The copies of its tree that a job holds, with the normal form and the summands.
const TREE_COPIES: f64 = 3.0;

/// The numbers that adding two fractions holds, in lengths of the earlier ones.
const TOTAL_COPIES: f64 = 4.0;

pub fn sum(tree: &Tree, range: &TermRange, options: &Options) -> Result<Fraction> {
    // The limit on size is for the result alone. What is built on the way counts as memory.
    let roomy = &options.max_bits(u64::MAX);
    let planner = ExactPlanner::new(&range.index, roomy);
    let steps = {
        let cx = &mut Context::planning(roomy);
        let guard = &mut Guard::new(roomy, cx);
        let pieces = normalise(tree, Domain::of(range), guard)?;
        let summands = weighted_summands(&pieces, range, guard)?;
        options.admit_bits(length::least_bits(&summands, guard)?)?;
        planner.steps(&summands, guard)?
    };

    let cost = planner.total_cost(&steps).holding(job_memory(tree, range));
    Guard::run(roomy, cost, |guard| {
        let total = add_up(&steps, guard)?;
        options.admit_bits(total.numer().bits().max(total.denom().bits()) as f64)?;
        Ok(total)
    })
}

/// The bits that a job holds for its term and its range.
pub fn job_memory(tree: &Tree, range: &TermRange) -> f64 {
    TREE_COPIES * tree.memory() + range.memory()
}

/// Chooses the routes for exact sums at one index.
pub struct ExactPlanner<'p, 'a> {
    /// k, as a function of t.
    pub index: &'p Linear,
    pub options: &'p Options<'a>,
    planner: Planner<'p, 'a>,
}

impl<'p, 'a> ExactPlanner<'p, 'a> {
    pub fn new(index: &'p Linear, options: &'p Options<'a>) -> Self {
        Self {
            index,
            options,
            planner: Planner::new(options),
        }
    }

    /// The steps that sum all of these.
    pub fn steps(&self, summands: &[Summand], guard: &mut Guard) -> Result<Vec<ExactStep>> {
        self.planner.plan(self, summands, guard)
    }

    /// These steps, as a rival to the routes that find no fraction.
    pub fn offer(&self, steps: Vec<ExactStep>) -> Offer<Vec<ExactStep>> {
        let cost = self.total_cost(&steps);
        Offer::new("exact fraction", steps, cost)
    }
}

/// Runs the steps, and adds their fractions.
///
/// Only a prime that is in both denominators can cancel in a sum of two fractions.
pub fn add_up(steps: &[ExactStep], guard: &mut Guard) -> Result<Fraction> {
    let mut total = SupportedFraction {
        value: Fraction::zero(),
        support: BigUint::ONE,
    };
    for step in steps {
        guard.cx.meter.stage(step.cost.work);
        let held = total.value.numer().bits() + total.value.denom().bits() + total.support.bits();
        let next = guard.holding(held, |guard| step.sum(guard))?;
        if total.value.is_zero() {
            total = next;
            continue;
        }
        let common = guard.gcd(&total.support, &next.support)?;
        let shares = if common == BigUint::ONE {
            None
        } else {
            short_ratio(total.value.denom(), next.value.denom(), guard.cx)?
        };
        let sum = match shares {
            Some(shares) => Unreduced {
                numerator: guard.mul(total.value.numer(), shares.denom())?
                    + guard.mul(next.value.numer(), shares.numer())?,
                denominator: guard.mul(total.value.denom(), shares.denom())?,
            },
            None => Unreduced::from(total.value).plus(&next.value.into(), guard.cx)?,
        };
        let (new_support, _) = guard.cx.div_rem(&next.support, &common)?;
        total = SupportedFraction {
            value: sum.reduced_by(&common, guard.cx)?,
            support: guard.cx.mul(&total.support, &new_support)?,
        };
    }
    Ok(total.value)
}

/// `a/b` in lowest terms, if a few quick steps of Euclid's algorithm find it. Two denominators are
/// often one long power times short factors, and cancelling that power later would take long gcds.
fn short_ratio(a: &BigInt, b: &BigInt, cx: &mut Context) -> Result<Option<Fraction>> {
    const MOST_STEPS: usize = 32;
    const QUOTIENT_BITS: u64 = 4096;

    let mut dividend = a.magnitude().clone();
    let mut divisor = b.magnitude().clone();
    // The last two convergents of the continued fraction.
    let mut earlier = Fraction::new_raw(BigInt::ZERO, BigInt::ONE);
    let mut latest = Fraction::new_raw(BigInt::ONE, BigInt::ZERO);
    for _ in 0..MOST_STEPS {
        if dividend.bits() > divisor.bits() + QUOTIENT_BITS {
            break;
        }
        let (quotient, remainder) = cx.div_rem(&dividend, &divisor)?;
        let quotient = BigInt::from(quotient);
        let next = Fraction::new_raw(
            &quotient * latest.numer() + earlier.numer(),
            &quotient * latest.denom() + earlier.denom(),
        );
        if remainder.is_zero() {
            return Ok(Some(next));
        }
        (earlier, latest) = (latest, next);
        (dividend, divisor) = (divisor, remainder);
    }
    Ok(None)
}

impl Routes for ExactPlanner<'_, '_> {
    type Step = ExactStep;

    fn best_offer(&self, summand: &Summand, guard: &mut Guard) -> Result<Offer<Vec<ExactStep>>> {
        let mut offers = vec![ExactStep::by_terms(summand, self.index, guard)?];
        if summand.can_be_rewritten() {
            offers.extend(ExactStep::as_polynomial(summand, self.options, guard)?);
            offers.extend(ExactStep::as_harmonic(summand, guard)?);
        }
        choose(offers, self.options)
    }

    /// The cost of [`add_up`].
    fn total_cost(&self, steps: &[ExactStep]) -> Cost {
        let mut cost = Cost::default();
        let mut total_bits: f64 = 0.0;
        let mut support_bits: f64 = 0.0;
        for step in steps {
            cost = cost + step.cost.holding(TOTAL_COPIES * total_bits);
            if total_bits > 0.0 {
                let products = 3.0 * Context::product_price(total_bits, step.lengths.denominator);
                let gcds = 2.0 * Context::euclid_price(support_bits.min(step.support_bits));
                cost = cost + Cost::work(products + gcds);
            }
            total_bits = total_bits.max(step.lengths.total()).max(1.0);
            support_bits = support_bits.max(step.support_bits);
        }
        cost.holding(steps.iter().map(ExactStep::memory).sum())
    }
}
