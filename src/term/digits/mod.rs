//! The decimal digits of a sum, finite or not.
//!
//! Each product is summed [exactly](crate::term::exact::plan), as a [series], by its
//! [expansion](asymptotic), or by its partial [fractions], whichever is cheapest. The last three give a
//! ball that is proved to hold the sum. If its two ends do not round alike, the precision is
//! [raised](precision).

mod asymptotic;
pub mod check;
pub mod finite;
mod fractions;
mod precision;
mod series;
pub mod shape;
mod survey;
mod tail;
mod terms;
mod values;

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::cell::RefCell;

use self::asymptotic::AsymptoticSum;
use self::fractions::PartialFractions;
pub use self::precision::DigitsPlan;
use self::series::{FEW_TERMS, SeriesSum};
pub use self::terms::Terms;
use super::exact::plan::ExactPlanner;
use super::normal::Product;
use super::plan::{could_save, within_budget};
use super::rewrite::Summand;
use super::value::range::OpenInterval;
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::term::arith::guard::Guard;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::tuned::arith::long::context::Context;

/// The sum of a product from its first t, which may have no end.
pub struct OpenSummand {
    pub product: Product,
    /// It is not empty.
    pub span: OpenInterval,
}

impl From<Summand> for OpenSummand {
    fn from(summand: Summand) -> Self {
        Self {
            span: summand.interval.into(),
            product: summand.product,
        }
    }
}

impl OpenSummand {
    /// The sum of another product over the same terms.
    fn of(&self, product: Product) -> Self {
        Self {
            product,
            span: self.span.clone(),
        }
    }
}

/// A route's plan for the last precision that it was asked about. Pricing and summing both need it.
#[derive(Default)]
struct LastPlan<Plan>(RefCell<Option<(u64, Rc<Plan>)>>);

impl<Plan> LastPlan<Plan> {
    fn at(&self, precision: u64, find: impl FnOnce() -> Result<Plan>) -> Result<Rc<Plan>> {
        if let Some((_, plan)) = self
            .0
            .borrow()
            .as_ref()
            .filter(|(own, _)| *own == precision)
        {
            return Ok(plan.clone());
        }
        let plan = Rc::new(find()?);
        self.0.replace(Some((precision, plan.clone())));
        Ok(plan)
    }
}

/// A route that gives a ball.
pub enum Approximation {
    Series(Box<SeriesSum>),
    Asymptotic(Box<AsymptoticSum>),
    Fractions(Box<PartialFractions>),
}

/// The bits beyond those of the digits, with which a sum is first tried. They take up the errors of
/// rounding, and make it unlikely that the ball has two roundings.
const GUARD_BITS: u64 = 40;

/// The precision of a bound or of a guess.
const ROUGH_PRECISION: u64 = 128;

/// Once a route costs fewer operations than this, no search for the largest term can pay.
const WORTH_SURVEYING: f64 = 2e6;

pub(crate) fn rough<'c, 'a>(cx: &'c mut Context<'a>) -> BallArithmetic<'c, 'a> {
    BallArithmetic {
        precision: ROUGH_PRECISION,
        cx,
    }
}

impl Approximation {
    /// The offers for a summand, priced for a result with so many bits. Planning may take about
    /// `budget` operations.
    pub fn offers(
        summand: &OpenSummand,
        bits: u64,
        budget: f64,
        exact: &ExactPlanner,
        guard: &mut Guard,
    ) -> Result<Vec<Offer<Self>>> {
        let mut offers = Vec::new();
        let terms = |guard: &mut Guard| Terms::new(summand, exact.index, guard).map(Some);
        if let Some(terms) = within_budget(budget, guard, terms)?.map(Rc::new) {
            if terms.span.has(&(&terms.span.first + FEW_TERMS))
                && let Some(sum) = AsymptoticSum::new(terms.clone(), guard.cx)?
            {
                offers.push(Self::Asymptotic(sum.into()).offered_as(
                    "expansion",
                    bits,
                    guard.cx,
                )?);
            }
            let could_save = offers
                .first()
                .map_or(Ok(budget), |offer| could_save(Ok(offer), exact.options))?;
            let mut series = terms
                .span
                .last
                .is_some()
                .then(|| SeriesSum::whole(terms.clone()));
            if could_save > WORTH_SURVEYING {
                let survey = |guard: &mut Guard| SeriesSum::new(terms, bits + GUARD_BITS, guard.cx);
                series = within_budget(budget, guard, survey)?.or(series);
            }
            if let Some(sum) = series {
                offers.push(Self::Series(sum.into()).offered_as("series", bits, guard.cx)?);
            }
        }

        let budget = offers
            .iter()
            .fold(budget, |budget, offer| budget.min(offer.cost.work));
        let fractions = |guard: &mut Guard| PartialFractions::new(summand, exact.index, guard);
        if let Some(sum) = within_budget(budget, guard, fractions)? {
            offers.push(Self::Fractions(sum.into()).offered_as("fractions", bits, guard.cx)?);
        }
        Ok(offers)
    }

    fn offered_as(self, name: &'static str, bits: u64, cx: &mut Context) -> Result<Offer<Self>> {
        let prices = BallPrices {
            precision: (bits + GUARD_BITS + self.cancelling_bits()) as f64,
        };
        let cost = self.cost(prices, cx)?;
        Ok(Offer::new(name, self, cost))
    }

    /// About how many bits of the precision the sum will lose.
    fn cancelling_bits(&self) -> u64 {
        /// No job could hold a ball of so many bits.
        const MOST_BITS: f64 = 1e18;

        let bits = match self {
            Self::Series(series) => series.cancelling_bits(),
            Self::Asymptotic(sum) => sum.cancelling_bits(),
            Self::Fractions(sum) => sum.cancelling_bits,
        };
        bits.min(MOST_BITS) as u64
    }

    /// Whether its product has a factor with no normal form, which may be real.
    fn has_trees(&self) -> bool {
        match self {
            Self::Series(series) => series.terms.has_trees(),
            Self::Asymptotic(sum) => sum.terms.has_trees(),
            Self::Fractions(..) => false,
        }
    }

    /// The cost of [`sum`](Self::sum).
    fn cost(&self, prices: BallPrices, cx: &mut Context) -> Result<Cost> {
        match self {
            Self::Series(series) => series.cost(prices, cx),
            Self::Asymptotic(sum) => sum.cost(prices, cx),
            Self::Fractions(sum) => {
                let mut parts = sum.parts.iter();
                parts.try_fold(Cost::default(), |cost, part| {
                    Ok(cost + part.cost(prices, cx)?)
                })
            }
        }
    }

    fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        match self {
            Self::Series(series) => series.sum(balls),
            Self::Asymptotic(sum) => sum.sum(balls),
            Self::Fractions(sum) => sum.parts.iter().try_fold(Ball::default(), |total, part| {
                let value = part.sum(balls)?;
                balls.add(total, value)
            }),
        }
    }
}
