//! Bounds on a tree's values along a stretch `k = start + step·s`, for s from 0 to S or with no end.
//!
//! This is the ratio test, done by interval arithmetic. Each node x gets its value at s = 0, and as
//! many of these bounds as can be proved for the whole stretch:
//!
//! | Bound | On | It passes through |
//! |---|---|---|
//! | Difference | `Δx = x(s+1) − x(s)` | Sums and products. It gives the ratio of `e^x`. |
//! | Ratio | `x(s+1)/x(s)`, for an x that is never 0 | Products and powers. It gives `Δ ln x`. |
//! | Envelope | `|x(s)|`, by `size·e^(rate·s)` | Sums, products and positive powers |
//!
//! Each operation's [rule](rules) finds those that pass through it. The rest are derived here.
//!
//! For example, from k = 10 on, `Δk = 1`, and so `Δ(k·k) ≥ 1·10 + 10·1 = 20`. Then `e^(−k·k)` has a
//! ratio of at most `e^−20`, and the envelope `e^−100·e^(−20·s)`. That is a geometric series, so
//! the sum is at most `1 + 1/20` times its first term.

mod rules;

use num_bigint::{BigInt, Sign};

use super::arithmetic::Reals;
use super::bounds::{Bounds, greater};
use super::envelope::{Envelope, RealStretch};
use super::number::Real;
use crate::error::Result;
use crate::term::real::ball::Ball;

/// Bounds on `x(s+1)/x(s)`. To have them is to know that x is never 0.
#[derive(Clone)]
struct Ratio {
    /// Of its magnitude.
    logarithm: Bounds,
    /// Whether the sign changes at each step. Otherwise it never does.
    alternates: bool,
}

/// What is known of one node along the stretch.
#[derive(Clone)]
pub struct Trend {
    /// x(0).
    value: Real,
    difference: Bounds,
    ratio: Option<Ratio>,
    pub envelope: Option<Envelope>,
    /// Δx, if the values are an arithmetic progression of whole numbers.
    common_difference: Option<BigInt>,
    /// Whether every value is whole.
    is_whole: bool,
}

impl Trend {
    fn new(value: Real) -> Self {
        Self {
            value,
            difference: Bounds::default(),
            ratio: None,
            envelope: None,
            common_difference: None,
            is_whole: false,
        }
    }

    /// Whether its magnitude is not 0, and never falls.
    pub fn never_shrinks(&self) -> bool {
        let ratio = self.ratio.as_ref();
        ratio.is_some_and(|ratio| ratio.logarithm.is_never_negative()) && self.value.is_nonzero()
    }

    /// The logarithm of the ratio, if the sign never changes.
    fn log_ratio(&self) -> Option<&Bounds> {
        let ratio = self.ratio.as_ref().filter(|ratio| !ratio.alternates)?;
        Some(&ratio.logarithm)
    }

    /// `Δ ln x`, if every value is positive.
    fn log_difference(&self) -> Option<&Bounds> {
        self.log_ratio()
            .filter(|_| self.value.sign() == Some(Sign::Plus))
    }

    /// Takes in one more bound on the ratio.
    fn narrow_ratio(&mut self, logarithm: Bounds, alternates: bool) {
        let known = self.ratio.take().map(|ratio| ratio.logarithm);
        self.ratio = Some(Ratio {
            logarithm: known.unwrap_or_default().within(logarithm),
            alternates,
        });
    }
}

/// Evaluates to trends along one stretch.
pub struct Trends<'s, 'c, 'a> {
    pub stretch: &'s RealStretch,
    pub reals: Reals<'c, 'a>,
}

impl Trends<'_, '_, '_> {
    /// Bounds all the values.
    fn range(&mut self, x: &Trend) -> Result<Bounds> {
        let value = Bounds::of(&self.reals.ball(&x.value)?);
        let balls = &mut self.reals.balls;
        // x(s) is x(0) plus at most S differences.
        let steps = Bounds {
            low: Some(Ball::default()),
            high: self.stretch.steps.clone().map(Ball::whole),
        };
        let by_difference = x.difference.times(&steps, balls)?.plus(&value, balls)?;

        // It is also x(0) times positive ratios, whose product is on the side of 1 that they all are.
        let Some(log_ratio) = x.log_ratio() else {
            return Ok(by_difference);
        };
        let factors = Bounds {
            low: Some(Ball::whole(u8::from(log_ratio.is_never_negative()))),
            high: log_ratio.is_never_positive().then(|| Ball::whole(1)),
        };
        Ok(by_difference.within(value.times(&factors, balls)?))
    }

    /// Derives each bound from the others.
    fn completed(&mut self, mut x: Trend) -> Result<Trend> {
        let value = self.reals.ball(&x.value)?;
        let range = self.range(&x)?;
        let balls = &mut self.reals.balls;

        // A negative x is turned over, since its ratio and its envelope are those of −x.
        let turned = |x: Bounds| if value.is_positive() { x } else { x.negated() };
        let magnitudes = turned(range.clone());
        let growth = turned(x.difference.clone());

        // Where x keeps away from 0, its ratio is `1 + Δx/x`.
        if magnitudes.is_positive() && x.ratio.as_ref().is_none_or(|ratio| !ratio.alternates) {
            let relative_change = growth.times(&magnitudes.inverse(balls)?, balls)?;
            let by_difference = relative_change.plus(&Bounds::whole(1), balls)?.ln(balls)?;
            x.narrow_ratio(by_difference, false);
        }

        // In turn, `Δx = x·(ratio − 1)`.
        if let Some(log_ratio) = x.log_ratio() {
            let relative_change = log_ratio.exp(balls)?.plus(&Bounds::whole(-1), balls)?;
            x.difference = x.difference.within(range.times(&relative_change, balls)?);
        }

        // The greatest ratio gives an envelope. Failing that, let the slope bound `Δ|x|`. Then
        // `|x| ≤ size + slope·s ≤ size·e^(slope·s/size)` for any size ≥ |x(0)|.
        let mut size = value.magnitude();
        let mut rate = x
            .ratio
            .as_ref()
            .and_then(|ratio| ratio.logarithm.high.clone());
        if rate.is_none() && x.envelope.is_none() {
            let mut slope = growth.high.clone();
            if value.holds_zero() || !magnitudes.is_never_negative() {
                // Across 0, `Δ|x| ≤ |Δx|`. A size of at least the slope keeps the rate within 1.
                slope = growth.clone().negated().hull(growth).high;
                size = slope.iter().cloned().fold(size, greater);
            }
            rate = match slope {
                Some(slope) if !size.is_exactly_zero() => Some(balls.div(&slope, &size)?.upper()),
                slope => slope,
            };
        }
        x.envelope = rate.map(|rate| Envelope { size, rate }).or(x.envelope);
        Ok(x)
    }
}
