//! Raising the precision until the rounding of a sum is certain.
//!
//! No precision is enough if the sum is exactly zero, or lies exactly between two roundings. So the
//! effort is bounded. After that the sum is found exactly, where that can be done.

use alloc::vec::Vec;

use super::{Approximation, GUARD_BITS};
use crate::arith::ball::{Ball, BallArithmetic, BallPrices};
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::decimal::{self, Decimal};
use crate::engine::choice::{Offer, choose};
use crate::error::{Error, Result};
use crate::fraction::{Fraction, Lengths};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::plan::exact::{self, ExactPlanner};
use crate::term::plan::{ExactStep, is_too_big};

/// A sum is given up once it is this many bits nearer to zero, or to a tie, than was expected.
const PATIENCE_BITS: u64 = 8192;

/// Each further try has this many times the guard bits of the last.
const GUARD_GROWTH: u64 = 4;

/// A sum, as some exact steps and some approximations.
pub struct DigitsPlan {
    exact: Vec<ExactStep>,
    approximations: Vec<Approximation>,
    /// The exact steps for the polynomial parts that the approximations leave out.
    polynomials: Vec<ExactStep>,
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
            polynomials: Vec::new(),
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
        cx: &mut Context,
    ) -> Result<()> {
        let best = (!approximations.is_empty()).then(|| choose(approximations, options));
        let mut approximation = match (exact, best.transpose()?) {
            (Some(exact), Some(best)) if best.beats(&exact, options) => {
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
                let no_route = Error::NoLimitFound {
                    reason: "the sum converges, but its digits can be found only where its \
                             denominators are linear or its ratio tends to a limit below 1",
                };
                best.ok_or(no_route)?.route
            }
        };
        if let Approximation::Rational(_, steps) = &mut approximation {
            self.polynomials.append(steps);
        }
        let bits = approximation.cancelling_bits(cx)? as u64;
        self.cancelling_bits = self.cancelling_bits.max(bits);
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
        let mut guard_bits = GUARD_BITS + self.cancelling_bits;
        let first_try = self.try_cost(digits, bits + guard_bits, cx)?;
        let cost = self.exact_cost(planner) + first_try.holding(self.exact_bits());
        let cost = cost.holding(self.memory());

        Guard::run(options, cost, |guard| {
            let exact = exact::add_up(&self.exact, guard)?;
            if self.approximations.is_empty() {
                guard.cx.meter.stage(first_try.work);
                return Decimal::of_fraction(&exact, digits, guard.cx);
            }
            let polynomials = exact::add_up(&self.polynomials, guard)?;
            guard.held += self.exact_bits();

            let most_guard_bits = guard_bits + PATIENCE_BITS;
            loop {
                let precision = bits + guard_bits;
                let cost = self.try_cost(digits, precision, guard.cx)?;
                guard.begin_stage(cost)?;
                let balls = &mut BallArithmetic {
                    precision,
                    cx: guard.cx,
                };
                let sum = self.sum([&exact, &polynomials], balls)?;
                if let Some(decimal) = Decimal::of_ball(&sum, digits, balls)? {
                    return Ok(decimal);
                }
                // A ball that holds zero has lost all of its bits, and not just the guard bits.
                let lost_bits = if sum.holds_zero() {
                    precision
                } else {
                    guard_bits
                };
                if lost_bits >= most_guard_bits {
                    let unsettled = Error::Unsettled {
                        is_near_zero: sum.holds_zero(),
                    };
                    return self
                        .exactly(&exact, digits, planner, guard)?
                        .ok_or(unsettled);
                }
                guard_bits = most_guard_bits.min(GUARD_GROWTH * lost_bits);
            }
        })
    }

    /// The cost of [`ball`](Self::ball).
    pub fn ball_cost(&self, bits: u64, planner: &ExactPlanner, cx: &mut Context) -> Result<Cost> {
        let cost = self.try_cost(1, bits + GUARD_BITS + self.cancelling_bits, cx)?;
        let cost = self.exact_cost(planner) + cost.holding(self.exact_bits());
        Ok(cost.holding(self.memory()))
    }

    /// A ball that holds the sum, from one try for so many bits.
    pub fn ball(&self, bits: u64, guard: &mut Guard) -> Result<Ball> {
        let exact = exact::add_up(&self.exact, guard)?;
        let polynomials = exact::add_up(&self.polynomials, guard)?;
        let precision = bits + GUARD_BITS + self.cancelling_bits;
        let cost = self.try_cost(1, precision, guard.cx)?;
        guard.begin_stage(cost)?;
        let cx = &mut *guard.cx;
        self.sum(
            [&exact, &polynomials],
            &mut BallArithmetic { precision, cx },
        )
    }

    fn sum(&self, fractions: [&Fraction; 2], balls: &mut BallArithmetic) -> Result<Ball> {
        let mut sum = Ball::default();
        for fraction in fractions {
            let part = balls.ratio(fraction.numer(), fraction.denom())?;
            sum = balls.add(sum, part)?;
        }
        for approximation in &self.approximations {
            let part = approximation.sum(balls)?;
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
        match guard.admit_in_advance(planner.cost(steps)) {
            Err(error) if is_too_big(&error) => return Ok(None),
            admitted => admitted?,
        }
        let rest = exact::add_up(steps, guard)?;
        // Rounding needs no lowest terms.
        let numerator =
            guard.mul(exact.numer(), rest.denom())? + guard.mul(rest.numer(), exact.denom())?;
        let sum = Fraction::new_raw(numerator, guard.mul(exact.denom(), rest.denom())?);
        Decimal::of_fraction(&sum, digits, guard.cx).map(Some)
    }

    /// The bits that its approximations take, with what their planning held.
    fn memory(&self) -> f64 {
        const APPROXIMATION_BITS: f64 = 65_536.0;

        APPROXIMATION_BITS * self.approximations.len() as f64
    }

    fn exact_cost(&self, planner: &ExactPlanner) -> Cost {
        planner.cost(&self.exact) + planner.cost(&self.polynomials).holding(self.exact_bits())
    }

    /// About the lengths of the exact parts together.
    fn exact_lengths(&self) -> Lengths {
        let steps = self.exact.iter().chain(&self.polynomials);
        steps
            .map(|step| step.lengths)
            .fold(Lengths::default(), Lengths::times)
    }

    fn exact_bits(&self) -> f64 {
        self.exact_lengths().total()
    }

    /// The cost of one try at this precision, with its rounding.
    fn try_cost(&self, digits: u64, precision: u64, cx: &mut Context) -> Result<Cost> {
        let backend = cx.backend;
        if self.approximations.is_empty() {
            let lengths = self.exact_lengths();
            let lengths = Lengths {
                numerator: lengths.numerator.min(1e300),
                denominator: lengths.denominator.min(1e300),
            };
            return Ok(decimal::fraction_cost(lengths, digits, backend));
        }
        let prices = BallPrices {
            precision: precision as f64,
            backend,
        };
        let mut cost = decimal::ball_cost(digits, prices);
        for approximation in &self.approximations {
            cost = cost + approximation.cost(prices, cx)?;
        }
        Ok(cost)
    }
}
