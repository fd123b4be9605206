//! Bounds on a tree's values along a stretch `k = start + step·s`, for s from 0 to S or with no end.
//!
//! Each node x gets its value at s = 0, and as many of these as can be proved:
//!
//! | Part | It bounds | It passes through |
//! |---|---|---|
//! | Rise | `x(s+1) − x(s)` | Sums and products. It is the pace of `e^x`. |
//! | Pace | `ln |x(s+1)/x(s)|`, for an x that is never 0 | Products, quotients and powers. It is the rise of `ln x`. |
//! | Envelope | `|x(s)|`, by `size·e^(rate·s)` | Sums, products and positive powers |
//!
//! For example, from k = 10 on, `k` has the rise 1, and so `k·k` has a rise of at least 20. Then
//! `e^(−k·k)` has a pace of at most −20, and its sum is within `1 + 1/20` times its first term.

use num_bigint::{BigInt, BigUint, Sign};

use super::UNKNOWN;
use super::arithmetic::Reals;
use super::bounds::{Bounds, greater};
use super::envelope::{Envelope, RealStretch};
use super::number::Real;
use crate::error::Result;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::real::ball::Ball;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

#[derive(Clone)]
struct Pace {
    logarithm: Bounds,
    /// Whether the sign changes at each step. Otherwise it never does.
    alternates: bool,
}

#[derive(Clone)]
pub struct Trend {
    value: Real,
    rise: Bounds,
    pace: Option<Pace>,
    pub envelope: Option<Envelope>,
    /// The rise, if every value is whole and they all differ by this.
    whole_rise: Option<BigInt>,
    /// Whether every value is whole.
    is_whole: bool,
}

impl Trend {
    fn new(value: Real) -> Self {
        Self {
            value,
            rise: Bounds::default(),
            pace: None,
            envelope: None,
            whole_rise: None,
            is_whole: false,
        }
    }

    /// Whether its magnitude is not 0, and never falls.
    pub fn never_shrinks(&self) -> bool {
        let pace = self.pace.as_ref();
        pace.is_some_and(|pace| pace.logarithm.is_never_negative()) && self.value.is_nonzero()
    }

    /// The pace, if every value is positive.
    fn positive_pace(&self) -> Option<&Bounds> {
        let pace = self.pace.as_ref().filter(|pace| !pace.alternates)?;
        (self.value.sign() == Some(Sign::Plus)).then_some(&pace.logarithm)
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
        let steps = Bounds {
            low: Some(Ball::default()),
            high: self.stretch.steps.clone().map(Ball::whole),
        };
        let by_rise = x.rise.times(&steps, balls)?.plus(&value, balls)?;
        let Some(pace) = x.pace.as_ref().filter(|pace| !pace.alternates) else {
            return Ok(by_rise);
        };
        let factors = Bounds {
            low: Some(Ball::whole(u8::from(pace.logarithm.is_never_negative()))),
            high: pace.logarithm.is_never_positive().then(|| Ball::whole(1)),
        };
        Ok(by_rise.within(value.times(&factors, balls)?))
    }

    /// Derives each part from the others.
    fn completed(&mut self, mut x: Trend) -> Result<Trend> {
        let value = self.reals.ball(&x.value)?;
        let range = self.range(&x)?;
        let balls = &mut self.reals.balls;

        // A negative x is turned over, since its pace and its envelope are those of −x.
        let turned = |x: Bounds| if value.is_positive() { x } else { x.negated() };
        let magnitudes = turned(range.clone());
        let growth = turned(x.rise.clone());
        if magnitudes.is_positive() && x.pace.as_ref().is_none_or(|pace| !pace.alternates) {
            let shares = growth.times(&magnitudes.inverse(balls)?, balls)?;
            let by_rise = shares.plus(&Bounds::whole(1), balls)?.ln(balls)?;
            let known = x.pace.take().map(|pace| pace.logarithm).unwrap_or_default();
            x.pace = Some(Pace {
                logarithm: known.within(by_rise),
                alternates: false,
            });
        }
        if let Some(pace) = x.pace.as_ref().filter(|pace| !pace.alternates) {
            let shares = pace.logarithm.exp(balls)?.plus(&Bounds::whole(-1), balls)?;
            x.rise = x.rise.within(range.times(&shares, balls)?);
        }

        // With no pace, `|x| ≤ size + slope·s ≤ size·e^(slope·s/size)` for any size ≥ |x(0)|.
        let mut size = value.magnitude();
        let mut rate = x.pace.as_ref().and_then(|pace| pace.logarithm.high.clone());
        if rate.is_none() && x.envelope.is_none() {
            let mut slope = growth.high.clone();
            if value.holds_zero() || !magnitudes.is_never_negative() {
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

    fn constant(&mut self, value: Real) -> Result<Trend> {
        let is_whole = value.as_whole().is_some();
        self.completed(Trend {
            rise: Bounds::whole(0),
            whole_rise: is_whole.then_some(BigInt::ZERO),
            is_whole,
            ..Trend::new(value)
        })
    }

    fn with_pace(&mut self, value: Real, logarithm: Bounds, alternates: bool) -> Result<Trend> {
        let pace = Some(Pace {
            logarithm,
            alternates,
        });
        self.completed(Trend {
            pace,
            ..Trend::new(value)
        })
    }

    /// The pace of a + b, if `|b/a|` starts at some θ < 1 and never grows. Then `1 + b/a` stays
    /// within θ of 1, and its logarithm changes by at most `ln((1 + θ)/(1 − θ)) ≤ 2θ/(1 − θ)`.
    fn dominated_pace(&mut self, a: &Trend, b: &Trend) -> Result<Option<Pace>> {
        let (Some(pace), Some(envelope), true) = (&a.pace, &b.envelope, a.value.is_nonzero())
        else {
            return Ok(None);
        };
        let low = pace.logarithm.low.as_ref();
        if !low.is_some_and(|low| low.compare_middles(&envelope.rate).is_ge()) {
            return Ok(None);
        }
        let value = self.reals.ball(&a.value)?;
        let balls = &mut self.reals.balls;
        let theta = balls.div(&envelope.size, &value)?.magnitude();
        if theta.top() > -1 {
            return Ok(None);
        }
        // Here θ < 1/2.
        let wobble = Bounds::of(&theta.as_error().doubled(2));
        Ok(Some(Pace {
            logarithm: pace.logarithm.plus(&wobble, balls)?,
            alternates: pace.alternates,
        }))
    }

    /// `x^s`, for a constant s.
    fn constant_power(&mut self, x: Trend, s: &Real) -> Result<Trend> {
        let value = self.reals.pow(&x.value, s)?;
        let is_positive = s.sign() == Some(Sign::Plus);
        let has_values = match s.as_whole() {
            Some(_) => s.sign() != Some(Sign::Minus) || x.pace.is_some(),
            None => {
                x.positive_pace().is_some() || (is_positive && self.range(&x)?.is_never_negative())
            }
        };
        if !has_values {
            return Err(UNKNOWN);
        }
        let factor = self.reals.ball(s)?;
        let mut power = Trend::new(value);
        power.is_whole = x.is_whole && s.as_whole().is_some() && is_positive;
        if let Some(pace) = &x.pace {
            power.pace = Some(Pace {
                logarithm: pace
                    .logarithm
                    .times(&Bounds::of(&factor), &mut self.reals.balls)?,
                alternates: pace.alternates && s.as_whole().is_some_and(|m| m.bit(0)),
            });
        }
        if let Some(Envelope { size, rate }) = x.envelope.clone().filter(|_| is_positive) {
            let size = self.reals.pow(&Real::Near(size), s)?;
            power.envelope = Some(Envelope {
                size: self.reals.ball(&size)?.magnitude(),
                rate: self.reals.balls.mul(&rate, &factor)?.upper(),
            });
        }
        // By the mean value theorem, the rise is `s·y^(s−1)` times that of x, for a y in its range.
        let range = self.range(&x)?;
        if range.is_positive() {
            let balls = &mut self.reals.balls;
            let lower = Bounds::of(&balls.sub(factor.clone(), Ball::whole(1))?);
            let powers = range.ln(balls)?.times(&lower, balls)?.exp(balls)?;
            power.rise = powers
                .times(&Bounds::of(&factor), balls)?
                .times(&x.rise, balls)?;
        }
        self.completed(power)
    }

    fn ln(&mut self, x: &Trend) -> Result<Trend> {
        let rise = x.positive_pace().ok_or(UNKNOWN)?.clone();
        let value = self.reals.ln(&x.value)?;
        self.completed(Trend {
            rise,
            ..Trend::new(value)
        })
    }

    fn exp(&mut self, x: Trend) -> Result<Trend> {
        let value = self.reals.exp(&x.value)?;
        self.with_pace(value, x.rise, false)
    }

    /// A floor is within 1 of its argument, and so its rise is within 1 of that rise.
    fn floor(&mut self, x: Trend) -> Result<Trend> {
        let mut floor = Trend::new(Real::whole(self.reals.floor(&x.value)?));
        let balls = &mut self.reals.balls;
        floor.is_whole = true;
        floor.rise = x.rise.plus(&Bounds::of(&Ball::error(1u8, 0)), balls)?;
        if let Some(Envelope { size, rate }) = x.envelope {
            floor.envelope = Some(Envelope {
                size: balls.add(size, Ball::whole(1))?.magnitude(),
                rate: greater(rate, Ball::default()),
            });
        }
        self.completed(floor)
    }

    /// A remainder is smaller than its divisor, which is never 0 if it has a pace.
    fn remainder(&mut self, a: &Trend, b: Trend) -> Result<Trend> {
        b.pace.as_ref().ok_or(UNKNOWN)?;
        Ok(Trend {
            envelope: b.envelope,
            is_whole: a.is_whole && b.is_whole,
            ..Trend::new(self.reals.remainder(&a.value, &b.value)?)
        })
    }

    /// Each step of `x!` multiplies it by `x(s+1)!/x(s)!`, whose logarithm is the rise times that of
    /// a number between the two, counted from 1.
    fn factorial(&mut self, x: &Trend) -> Result<Trend> {
        let range = self.range(x)?;
        if !x.is_whole || !range.is_never_negative() {
            return Err(UNKNOWN);
        }
        let value = self.reals.factorial(&x.value)?;
        let balls = &mut self.reals.balls;
        let logarithms = range.plus(&Bounds::whole(1), balls)?.ln(balls)?;
        let pace = logarithms.times(&x.rise, balls)?;
        let mut factorial = self.with_pace(value, pace, false)?;
        factorial.is_whole = true;
        Ok(factorial)
    }
}

impl Evaluator<'_> for Trends<'_, '_, '_> {
    type Value = Trend;

    fn number(&mut self, x: &BigUint) -> Result<Trend> {
        self.constant(Real::whole(x.clone()))
    }

    fn index(&mut self) -> Result<Trend> {
        let Linear { slope, offset } = &self.stretch.index;
        self.completed(Trend {
            rise: Bounds::of(&Ball::whole(slope.clone())),
            whole_rise: Some(slope.clone()),
            is_whole: true,
            ..Trend::new(Real::whole(offset.clone()))
        })
    }

    fn negate(&mut self, x: Trend) -> Result<Trend> {
        Ok(Trend {
            value: x.value.negated(),
            rise: x.rise.negated(),
            whole_rise: x.whole_rise.map(|rise| -rise),
            ..x
        })
    }

    fn add(&mut self, a: Trend, b: Trend) -> Result<Trend> {
        let mut sum = Trend::new(self.reals.add(&a.value, &b.value)?);
        sum.is_whole = a.is_whole && b.is_whole;
        sum.whole_rise = a
            .whole_rise
            .as_ref()
            .zip(b.whole_rise.as_ref())
            .map(|(a, b)| a + b);
        sum.rise = a.rise.plus(&b.rise, &mut self.reals.balls)?;
        sum.pace = self.dominated_pace(&a, &b)?;
        if sum.pace.is_none() {
            sum.pace = self.dominated_pace(&b, &a)?;
        }
        // Where the signs always agree, the sum's ratio is a mean of the two.
        if let (Some(one), Some(other)) = (&a.pace, &b.pace)
            && one.alternates == other.alternates
            && a.value.is_nonzero()
            && a.value.sign() == b.value.sign()
        {
            let known = sum.pace.map(|pace| pace.logarithm).unwrap_or_default();
            sum.pace = Some(Pace {
                logarithm: known.within(one.logarithm.clone().hull(other.logarithm.clone())),
                alternates: one.alternates,
            });
        }
        if let (Some(a), Some(b), None) = (a.envelope, b.envelope, &sum.whole_rise) {
            sum.envelope = Some(Envelope {
                size: self.reals.balls.add(a.size, b.size)?.magnitude(),
                rate: greater(a.rate, b.rate),
            });
        }
        self.completed(sum)
    }

    fn multiply(&mut self, a: Trend, b: Trend) -> Result<Trend> {
        let mut product = Trend::new(self.reals.mul(&a.value, &b.value)?);
        product.is_whole = a.is_whole && b.is_whole;
        for (constant, other) in [(&a, &b), (&b, &a)] {
            if constant.whole_rise == Some(BigInt::ZERO) {
                let both = constant.value.as_whole().zip(other.whole_rise.as_ref());
                product.whole_rise = both.map(|(c, rise)| c * rise).or(product.whole_rise);
            }
        }
        let [a_range, b_range] = [self.range(&a)?, self.range(&b)?];
        let balls = &mut self.reals.balls;
        let first = a.rise.times(&b_range, balls)?;
        product.rise = b.rise.times(&a_range, balls)?.plus(&first, balls)?;
        if let (Some(a), Some(b)) = (&a.pace, &b.pace) {
            product.pace = Some(Pace {
                logarithm: a.logarithm.plus(&b.logarithm, balls)?,
                alternates: a.alternates != b.alternates,
            });
        }
        if let (Some(a), Some(b)) = (&a.envelope, &b.envelope) {
            product.envelope = Some(a.times(b, balls)?);
        }
        self.completed(product)
    }

    fn divide(&mut self, a: Trend, b: Trend) -> Result<Trend> {
        let inverse = self.constant_power(b, &Real::whole(-1))?;
        self.multiply(a, inverse)
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<Trend> {
        if !exponent.has_index() {
            let s = self.reals.constant(exponent)?;
            let x = self.evaluate(base)?;
            return self.constant_power(x, &s);
        }
        let mut x = self.evaluate(base)?;
        let s = self.evaluate(exponent)?;
        let value = self.reals.pow(&x.value, &s.value)?;
        let is_whole = x.is_whole && s.is_whole && self.range(&s)?.is_never_negative();

        // A negative constant has the powers of a whole progression.
        let mut alternates = false;
        if x.value.sign() == Some(Sign::Minus) && !base.has_index() {
            alternates = s.whole_rise.as_ref().ok_or(UNKNOWN)?.bit(0);
            x = self.negate(x)?;
        }
        let logarithm = self.ln(&x)?;
        let pace = self.multiply(logarithm, s)?.rise;
        let mut power = self.with_pace(value, pace, alternates)?;
        power.is_whole = is_whole;
        Ok(power)
    }

    fn call(&mut self, function: Function, arguments: &[Tree]) -> Result<Trend> {
        if !arguments.iter().any(Tree::has_index) {
            let value = self
                .reals
                .constant(&Tree::Call(function, arguments.into()))?;
            return self.constant(value);
        }
        let x = self.evaluate(&arguments[0])?;
        match function {
            Function::Sqrt => self.constant_power(x, &Real::half()),
            Function::Exp => self.exp(x),
            Function::Log => self.ln(&x),
            Function::Factorial => self.factorial(&x),
            Function::Floor => self.floor(x),
            Function::Ceil => {
                let negative = self.negate(x)?;
                let floor = self.floor(negative)?;
                self.negate(floor)
            }
            Function::Mod => {
                let divisor = self.evaluate(&arguments[1])?;
                self.remainder(&x, divisor)
            }
            _ => Err(UNKNOWN),
        }
    }
}
