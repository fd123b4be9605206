//! Raising the precision until the rounding of a sum is certain.
//!
//! No precision is enough if the sum is exactly zero, or lies exactly between two roundings. So the
//! effort is bounded. After that the sum is found exactly, where that can be done.

use alloc::vec::Vec;

use super::{Approximation, GUARD_BITS};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;
use crate::term::exact::plan::{self as exact, ExactPlanner};
use crate::term::exact::steps::ExactStep;
use crate::term::plan::{Routes, is_too_big};
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices, TOO_WIDE};
use crate::term::real::decimal::{self, Decimal};
use crate::tuned::arith::long::context::Context;

/// A sum is given up once it is this many bits nearer to zero, or to a tie, than was expected.
const PATIENCE_BITS: u64 = 8192;

/// A term with trees is dear at a high precision. So it is also given up once a try would take more
/// operations than this, and more than twice the first.
const PATIENCE_WORK: f64 = 2e9;

/// Each further try has this many times the guard bits of the last.
const GUARD_GROWTH: u64 = 4;

/// A sum, as some exact steps and some approximations.
pub struct DigitsPlan {
    exact: Vec<ExactStep>,
    approximations: Vec<Approximation>,
    /// Exact steps that could take the place of the approximations, if each of them has some.
    last_resort: Option<Vec<ExactStep>>,
    /// About the most bits that an approximation loses.
    cancelling_bits: u64,
}

impl DigitsPlan {
    pub fn new() -> Self {
        Self {
            exact: Vec::new(),
            approximations: Vec::new(),
            last_resort: Some(Vec::new()),
            cancelling_bits: 0,
        }
    }

    /// Takes the best of the routes for one summand. It must have some.
    pub fn add(
        &mut self,
        exact: Option<Offer<Vec<ExactStep>>>,
        approximations: Vec<Offer<Approximation>>,
        options: &Options,
    ) -> Result<()> {
        let best = (!approximations.is_empty()).then(|| choose(approximations, options));
        // A tree may be real between the values that its exact price came from.
        let is_safer = |best: &Offer<Approximation>| {
            best.route.has_trees() && !options.is_forcing() && options.admit(best.cost).is_ok()
        };
        let approximation = match (exact, best.transpose()?) {
            (Some(exact), Some(best)) if best.beats(&exact, options) || is_safer(&best) => {
                if let Some(steps) = &mut self.last_resort {
                    steps.extend(exact.route);
                }
                best.route
            }
            (Some(exact), _) => {
                self.exact.extend(exact.route);
                return Ok(());
            }
            (None, best) => {
                self.last_resort = None;
                best.ok_or(Error::NoLimitFound)?.route
            }
        };
        self.cancelling_bits = self.cancelling_bits.max(approximation.cancelling_bits());
        self.approximations.push(approximation);
        Ok(())
    }

    /// The sum to so many digits, which take so many bits.
    pub fn digits(
        self,
        digits: u64,
        bits: u64,
        planner: &ExactPlanner,
        options: &Options,
    ) -> Result<Decimal> {
        let cx = &mut Context::planning(options);
        let cost = self.cost(digits, bits, planner, cx)?;
        Guard::run(options, cost, |guard| {
            let exact = self.exact_part(guard)?;
            if self.approximations.is_empty() {
                let rounding = self.try_cost(digits, bits, guard.cx)?;
                guard.cx.meter.stage(rounding.work);
                return Decimal::of_fraction(&exact, digits, guard.cx);
            }
            match self.approximately(digits, bits, &exact, guard) {
                Err(error @ (Error::Unsettled { .. } | Error::Indeterminate { .. })) => {
                    self.exactly(&exact, digits, planner, guard)?.ok_or(error)
                }
                decimal => decimal,
            }
        })
    }

    /// The digits, from balls of ever higher precision.
    fn approximately(
        &self,
        digits: u64,
        bits: u64,
        exact: &Fraction,
        guard: &mut Guard,
    ) -> Result<Decimal> {
        let mut precision = self.first_precision(bits);
        let mut most_work = f64::INFINITY;
        if self.approximations.iter().any(Approximation::has_trees) {
            most_work = PATIENCE_WORK.max(2.0 * self.try_cost(digits, precision, guard.cx)?.work);
        }
        let mut last_accuracy = 0;
        loop {
            let sum = self.try_at(digits, precision, exact, guard)?;
            let cx = &mut *guard.cx;
            if let Some(decimal) =
                Decimal::of_ball(&sum, digits, &mut BallArithmetic { precision, cx })?
            {
                return Ok(decimal);
            }
            // A ball that more precision has not narrowed is as wide as some bound in its formula.
            let is_stuck =
                (1..u64::MAX).contains(&last_accuracy) && sum.accuracy() <= last_accuracy;
            last_accuracy = sum.accuracy();
            precision = match self
                .next_precision(&sum, bits, precision)
                .filter(|_| !is_stuck)
            {
                Some(next) if self.try_cost(digits, next, guard.cx)?.work <= most_work => next,
                _ => {
                    let is_near_zero = sum.holds_zero();
                    return Err(Error::Unsettled { is_near_zero });
                }
            };
        }
    }

    /// A ball that holds the sum, and is right to so many bits. If no bounded effort parts the sum
    /// from zero, it is the narrowest ball about zero that was found.
    pub fn ball(&self, bits: u64, guard: &mut Guard) -> Result<Ball> {
        let exact = self.exact_part(guard)?;
        let mut precision = self.first_precision(bits);
        loop {
            let sum = self.try_at(1, precision, &exact, guard)?;
            match self.next_precision(&sum, bits, precision) {
                Some(next) if sum.accuracy() < bits => precision = next,
                _ => return Ok(sum),
            }
        }
    }

    fn first_precision(&self, bits: u64) -> u64 {
        bits + GUARD_BITS + self.cancelling_bits
    }

    /// The precision to try after one that gave this ball, or `None` if it is time to give up.
    fn next_precision(&self, sum: &Ball, bits: u64, precision: u64) -> Option<u64> {
        // A ball that holds zero has lost all of its bits, and does not tell how many more it
        // needs.
        if sum.holds_zero() {
            let highest = self.cancelling_bits + PATIENCE_BITS;
            return (precision < highest).then(|| highest.min(GUARD_GROWTH * precision));
        }
        // Any other gains about a bit of accuracy for each bit of precision.
        let accuracy = sum.accuracy().min(precision);
        let spare_bits = accuracy.saturating_sub(bits);
        let wanted = bits + PATIENCE_BITS.min(GUARD_GROWTH * spare_bits) + GUARD_BITS;
        (spare_bits < PATIENCE_BITS).then(|| precision + wanted - accuracy)
    }

    /// The sum of the summands that have no approximation.
    fn exact_part(&self, guard: &mut Guard) -> Result<Fraction> {
        let sum = exact::add_up(&self.exact, guard)?;
        guard.held += self.exact_lengths().total();
        Ok(sum)
    }

    /// The sum at one precision, as a stage that has room for rounding it to so many digits.
    fn try_at(
        &self,
        digits: u64,
        precision: u64,
        exact: &Fraction,
        guard: &mut Guard,
    ) -> Result<Ball> {
        let cost = self.try_cost(digits, precision, guard.cx)?;
        guard.begin_stage(cost)?;
        let cx = &mut *guard.cx;
        let balls = &mut BallArithmetic { precision, cx };
        let mut sum = balls.ratio(exact.numer(), exact.denom())?;
        for approximation in &self.approximations {
            // A ball that was too wide to go on with calls for more precision, as one about 0 does.
            let part = match approximation.sum(balls) {
                Err(error) if error == TOO_WIDE => return Ok(Ball::error(1u8, 1 << 120)),
                part => part?,
            };
            sum = balls.add(sum, part)?;
        }
        Ok(sum)
    }

    /// The digits of the exact sum, given its exact part. `None` if it has no exact route within
    /// the limits.
    fn exactly(
        &self,
        exact: &Fraction,
        digits: u64,
        planner: &ExactPlanner,
        guard: &mut Guard,
    ) -> Result<Option<Decimal>> {
        let Some(steps) = &self.last_resort else {
            return Ok(None);
        };
        match guard.admit_in_advance(planner.total_cost(steps)) {
            Err(error) if is_too_big(&error) => return Ok(None),
            admitted => admitted?,
        }
        let rest = match exact::add_up(steps, guard) {
            Err(error) if error.needs_digits() => return Ok(None),
            rest => rest?,
        };
        // Rounding needs no lowest terms.
        let numerator =
            guard.mul(exact.numer(), rest.denom())? + guard.mul(rest.numer(), exact.denom())?;
        let sum = Fraction::new_raw(numerator, guard.mul(exact.denom(), rest.denom())?);
        Decimal::of_fraction(&sum, digits, guard.cx).map(Some)
    }

    /// The cost of the exact parts and of the first try.
    pub fn cost(
        &self,
        digits: u64,
        bits: u64,
        planner: &ExactPlanner,
        cx: &mut Context,
    ) -> Result<Cost> {
        let first_try = self.try_cost(digits, self.first_precision(bits), cx)?;
        let cost =
            planner.total_cost(&self.exact) + first_try.holding(self.exact_lengths().total());
        Ok(cost.holding(self.memory()))
    }

    /// The bits that its approximations take, with what their planning held.
    fn memory(&self) -> f64 {
        const APPROXIMATION_BITS: f64 = 73_728.0;

        APPROXIMATION_BITS * self.approximations.len() as f64
    }

    /// About the lengths of the exact parts together.
    fn exact_lengths(&self) -> Lengths {
        self.exact
            .iter()
            .map(|step| step.lengths)
            .fold(Lengths::default(), Lengths::times)
    }

    /// The cost of one try at this precision, with its rounding.
    fn try_cost(&self, digits: u64, precision: u64, cx: &mut Context) -> Result<Cost> {
        if self.approximations.is_empty() {
            let lengths = self.exact_lengths();
            let lengths = Lengths {
                numerator: lengths.numerator.min(1e300),
                denominator: lengths.denominator.min(1e300),
            };
            return Ok(decimal::fraction_cost(lengths, digits));
        }
        let prices = BallPrices {
            precision: precision as f64,
        };
        let mut cost = decimal::ball_cost(digits, prices);
        for approximation in &self.approximations {
            cost = cost + approximation.cost(prices, cx)?;
        }
        Ok(cost)
    }
}
