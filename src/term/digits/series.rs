//! The sum of a product as a ball, by adding the terms that count.
//!
//! Those lie about the largest term, and perhaps at the ends of the range. Each gap between them is
//! [bounded](super::tail) instead of added.

use alloc::{rc::Rc, vec::Vec};

use super::LastPlan;
use super::survey::{Peak, Survey};
use super::terms::Terms;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::value::range::{Interval, OpenInterval};
use crate::tuned::arith::long::context::Context;

/// So few terms are quicker to add than to bound.
pub const FEW_TERMS: u8 = 48;

pub struct SeriesSum {
    pub terms: Rc<Terms>,
    /// `None` if every term is added.
    peak: Option<Peak>,
    window: LastPlan<Window>,
}

/// The terms that are added at one precision.
#[derive(Default)]
struct Window {
    kept: Vec<Interval>,
    /// A ball about 0 that holds the sum of the others. `None` if they have no end and no bound.
    rest: Option<Ball>,
}

impl SeriesSum {
    /// The sum that adds every term.
    pub fn whole(terms: Rc<Terms>) -> Self {
        Self {
            terms,
            peak: None,
            window: LastPlan::default(),
        }
    }

    /// `None` for an endless sum whose tail has no bound.
    pub fn new(terms: Rc<Terms>, precision: u64, cx: &mut Context) -> Result<Option<Self>> {
        let mut sum = Self::whole(terms);
        if sum.terms.span.has(&(&sum.terms.span.first + FEW_TERMS)) {
            sum.peak = Some(Survey::new(&sum.terms, cx).peak()?);
        }
        let window = sum.window(precision + sum.cancelling_bits() as u64, cx)?;
        Ok(window.rest.is_some().then_some(sum))
    }

    pub fn cancelling_bits(&self) -> f64 {
        self.peak.as_ref().map_or(0.0, |peak| peak.cancelling_bits)
    }

    pub fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        let window = self.window(balls.precision, balls.cx)?;
        let mut sum = window.rest.clone().ok_or(Error::NoLimitFound)?;
        for interval in &window.kept {
            let part = self.terms.sum(interval, balls)?;
            sum = balls.add(sum, part)?;
        }
        Ok(sum)
    }

    pub fn cost(&self, prices: BallPrices, cx: &mut Context) -> Result<Cost> {
        let mut cost = Cost::default();
        for interval in &self.window(prices.precision as u64, cx)?.kept {
            cost = cost + self.terms.cost(interval, prices, cx)?;
        }
        Ok(cost)
    }

    fn window(&self, precision: u64, cx: &mut Context) -> Result<Rc<Window>> {
        self.window
            .at(precision, || self.find_window(precision, cx))
    }

    fn find_window(&self, precision: u64, cx: &mut Context) -> Result<Window> {
        let terms = &self.terms;
        let mut kept = Vec::new();
        let mut rest = Ball::default();
        // The first t that is neither kept nor bounded yet.
        let mut next = Some(terms.span.first.clone());
        if let Some(peak) = &self.peak {
            let mut survey = Survey::new(terms, cx);
            survey.negligible_top = peak.top - i128::from(precision);
            let before = OpenInterval::new(terms.span.first.clone(), Some(peak.place.clone()));
            let after = OpenInterval::new(peak.place.clone(), terms.span.last.clone());
            for side in [before, after] {
                let (Some((gap, bound)), Some(first)) = (survey.bounded_gap(&side)?, &next) else {
                    continue;
                };
                if gap.first >= *first {
                    kept.push(Interval::new(first.clone(), gap.first - 1u8));
                    next = gap.last.map(|last| last + 1u8);
                    rest = survey.balls.add(rest, bound)?;
                }
            }
        }
        let is_covered = next.is_none() || terms.span.last.is_some();
        kept.extend(
            next.zip(terms.span.last.clone())
                .map(|(first, last)| Interval::new(first, last)),
        );
        Ok(Window {
            kept,
            rest: is_covered.then_some(rest),
        })
    }
}
