//! Choosing the routes for an infinite sum, and running them.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::Zero;

use super::convergence::ConvergentSum;
use super::exact;
use crate::error::{Error, Result};
use crate::fraction::{Fraction, residue};
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::term::arith::guard::Guard;
use crate::term::digits::{Approximation, DigitsPlan, OpenSummand};
use crate::term::exact::plan::{ExactPlanner, add_up};
use crate::term::exact::steps::ExactStep;
use crate::term::modular::limit::ModularLimit;
use crate::term::plan::{could_save, is_too_big, within_budget};
use crate::term::real::ball::BallArithmetic;
use crate::term::real::decimal::Decimal;
use crate::term::rewrite::Summand;
use crate::tuned::Verification;
use crate::tuned::arith::long::context::Context;

/// An exact limit is looked for during at least so many operations, however cheap a ball is. It may
/// be needed to settle a tie.
const LEAST_SEARCH: f64 = 1e7;

/// The bits to which a limit is checked, which are over 100 digits.
const CHECKED_BITS: u64 = 340;

/// A convergent sum, with what its planning needs.
pub struct LimitPlanner<'p, 'c, 'a> {
    pub sum: ConvergentSum,
    /// Its options have no limit on size, since only the result must keep to that.
    pub exact: ExactPlanner<'p, 'a>,
    pub guard: Guard<'c, 'a>,
}

impl LimitPlanner<'_, '_, '_> {
    /// The steps to the exact limit.
    fn exact_offer(&mut self) -> Result<Offer<Vec<ExactStep>>> {
        let mut steps = self.exact.steps(&self.sum.finite, &mut self.guard)?;
        for summand in &self.sum.endless {
            match exact::steps(summand, f64::INFINITY, &self.exact, &mut self.guard)? {
                Some(own) => steps.extend(own),
                // Nobody is advised to ask for digits in vain.
                None => return Err(self.digits_plan(1).err().unwrap_or(Error::NeedsDigits)),
            }
        }
        let mut offer = self.exact.offer(steps);
        offer.cost = offer.cost.holding(self.guard.held);
        Ok(offer)
    }

    pub fn fraction(mut self) -> Result<Fraction> {
        let offer = self.exact_offer()?;
        Guard::run(self.exact.options, offer.cost, |guard| {
            add_up(&offer.route, guard)
        })
    }

    /// The limit modulo q, by finite sums or else from the exact fraction.
    pub fn residue(mut self, q: &BigUint) -> Result<BigUint> {
        let options = self.exact.options;
        let exact = self.exact_offer();
        let has_trees = self
            .sum
            .endless
            .iter()
            .any(|summand| !summand.product.trees.is_empty());
        if let Err(error) = &exact
            && error.needs_digits()
            && has_trees
        {
            return Err(error.clone().with_modulus());
        }
        let by_finite_sums = self.modular_offer(q, could_save(exact.as_ref(), options)?)?;
        let is_better = |offer: &Offer<_>| {
            exact
                .as_ref()
                .map_or(true, |exact| offer.beats(exact, options))
        };
        let Some(offer) = by_finite_sums.filter(is_better) else {
            let exact = exact?;
            return Guard::run(options, exact.cost, |guard| {
                reduced(&add_up(&exact.route, guard)?, q, guard)
            });
        };
        Context::run(options, offer.cost, |cx| {
            let mut total = BigUint::ZERO;
            for limit in &offer.route {
                total += limit.value(cx)?;
            }
            cx.residue(&total.into(), q)
        })
    }

    fn modular_offer(
        &mut self,
        q: &BigUint,
        budget: f64,
    ) -> Result<Option<Offer<Vec<ModularLimit>>>> {
        if !self.sum.finite.is_empty() {
            return Ok(None);
        }
        let mut limits = Vec::new();
        let mut cost = Cost::default();
        for summand in &self.sum.endless {
            let plan = |guard: &mut Guard| ModularLimit::new(summand, q, self.exact.options, guard);
            let Some(limit) = within_budget(budget, &mut self.guard, plan)? else {
                return Ok(None);
            };
            cost = cost + limit.cost();
            limits.push(limit);
        }
        Ok(Some(Offer::new(
            "finite sums",
            limits,
            cost.holding(self.guard.held),
        )))
    }

    fn digits_plan(&mut self, bits: u64) -> Result<DigitsPlan> {
        let Self { sum, exact, guard } = self;
        let mut plan = DigitsPlan::new();
        for summand in &sum.finite {
            plan.add_finite(summand.clone(), bits, exact, guard)?;
        }
        for summand in &sum.endless {
            let offers = Approximation::offers(summand, bits, f64::INFINITY, exact, guard)?;
            let could_save = offers
                .iter()
                .map(|offer| offer.cost.work)
                .fold(f64::INFINITY, f64::min);
            let steps = match exact::steps(summand, could_save.max(LEAST_SEARCH), exact, guard) {
                Err(error) if is_too_big(&error) && !offers.is_empty() => None,
                steps => steps?,
            };
            let exact_offer = steps.map(|steps| exact.offer(steps));
            plan.add(exact_offer, offers, exact.options)?;
        }
        Ok(plan)
    }

    /// The limit to so many digits, which take so many bits. A `head` is added as it is written.
    pub fn digits(mut self, head: Option<Summand>, digits: u64, bits: u64) -> Result<Decimal> {
        let mut plan = self.digits_plan(bits)?;
        if let Some(head) = head {
            plan.add_as_written(&head.into(), &self.exact, &mut self.guard)?;
        }
        let options = &self.exact.options.holding(self.guard.held);
        plan.digits(digits, bits, &self.exact, options)
    }

    /// A plan with no exact limit in it.
    fn checking_plan(&mut self) -> Result<DigitsPlan> {
        let Self { sum, exact, guard } = self;
        let finite: Vec<_> = sum.finite.iter().cloned().map(OpenSummand::from).collect();
        let mut plan = DigitsPlan::new();
        for summand in finite.iter().chain(&sum.endless) {
            let offers = Approximation::offers(summand, CHECKED_BITS, f64::INFINITY, exact, guard)?;
            if offers.is_empty() {
                return Err(Error::Unverifiable);
            }
            plan.add(None, offers, exact.options)?;
        }
        Ok(plan)
    }

    /// Checks that a fraction is in a ball about the limit.
    pub fn check(mut self, value: &Fraction) -> Result<Verification> {
        let plan = self.checking_plan()?;
        let cost = plan.cost(1, CHECKED_BITS, &self.exact, self.guard.cx)?;
        Guard::run(self.exact.options, cost.holding(self.guard.held), |guard| {
            check_by(&plan, value, guard)
        })
    }

    /// Finds the exact limit, checks it by a ball, and then asks whether it `agrees` with a claim.
    pub fn check_through_fraction(
        mut self,
        agrees: impl FnOnce(&Fraction, &mut Guard) -> Result<bool>,
    ) -> Result<Verification> {
        let exact = match self.exact_offer() {
            Ok(exact) if self.exact.options.admit(exact.cost).is_ok() => exact,
            Err(error) if !error.needs_digits() && !is_too_big(&error) => return Err(error),
            _ => return Err(Error::Unverifiable),
        };
        let plan = self.checking_plan()?;
        let cost = exact.cost + plan.cost(1, CHECKED_BITS, &self.exact, self.guard.cx)?;
        Guard::run(self.exact.options, cost, |guard| {
            let value = add_up(&exact.route, guard)?;
            let verification = check_by(&plan, &value, guard)?;
            agrees(&value, guard)?
                .then_some(verification)
                .ok_or(Error::Mismatch)
        })
    }
}

fn check_by(plan: &DigitsPlan, value: &Fraction, guard: &mut Guard) -> Result<Verification> {
    if value.denom().is_zero() {
        return Err(Error::Mismatch);
    }
    let limit = plan.ball(CHECKED_BITS, guard)?;
    // A ball about zero says nothing of the digits of any other value.
    let is_checkable = !limit.holds_zero() || value.numer().is_zero();
    let balls = &mut BallArithmetic {
        precision: 2 * CHECKED_BITS,
        cx: guard.cx,
    };
    let value = balls.ratio(value.numer(), value.denom())?;
    let verification = Verification {
        route: "adding terms and bounding the rest",
        extent: "to 100 digits",
    };
    if !balls.add(limit, value.negated())?.holds_zero() {
        return Err(Error::Mismatch);
    }
    is_checkable
        .then_some(verification)
        .ok_or(Error::Unverifiable)
}

/// A fraction's numerator times the inverse of its denominator, in `0..q`.
pub fn reduced(x: &Fraction, q: &BigUint, guard: &mut Guard) -> Result<BigUint> {
    let shorter_bits = x.denom().bits().min(q.bits()) as f64;
    guard.admit(0.0, 0.0, Context::euclid_price(shorter_bits))?;
    Ok(residue(x, q, guard.cx)?.into_parts().1)
}
