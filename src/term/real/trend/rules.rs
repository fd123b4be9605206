//! The bounds that pass through each operation, each with its proof.

use num_bigint::{BigInt, BigUint, Sign};

use super::{Ratio, Trend, Trends};
use crate::error::Result;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::real::UNKNOWN;
use crate::term::real::ball::Ball;
use crate::term::real::bounds::{Bounds, greater};
use crate::term::real::envelope::Envelope;
use crate::term::real::number::Real;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

impl Trends<'_, '_, '_> {
    fn constant(&mut self, value: Real) -> Result<Trend> {
        let is_whole = value.as_whole().is_some();
        self.completed(Trend {
            difference: Bounds::whole(0),
            common_difference: is_whole.then_some(BigInt::ZERO),
            is_whole,
            ..Trend::new(value)
        })
    }

    fn with_ratio(&mut self, value: Real, logarithm: Bounds, alternates: bool) -> Result<Trend> {
        let mut x = Trend::new(value);
        x.narrow_ratio(logarithm, alternates);
        self.completed(x)
    }

    /// The ratio of `a + b = a·(1 + b/a)`, if `|b/a| ≤ θ < 1/2` throughout. The second factor is
    /// positive, and its logarithm changes by at most `ln((1 + θ)/(1 − θ)) ≤ 2θ/(1 − θ) ≤ 4θ`.
    fn dominated_ratio(&mut self, a: &Trend, b: &Trend) -> Result<Option<Ratio>> {
        let (Some(ratio), Some(envelope), true) = (&a.ratio, &b.envelope, a.value.is_nonzero())
        else {
            return Ok(None);
        };
        // If a grows at least as fast as the envelope of b, a θ that holds at s = 0 always does.
        let low = ratio.logarithm.low.as_ref();
        if !low.is_some_and(|low| low.compare_middles(&envelope.rate).is_ge()) {
            return Ok(None);
        }
        let value = self.reals.ball(&a.value)?;
        let balls = &mut self.reals.balls;
        let theta = balls.div(&envelope.size, &value)?.magnitude();
        if theta.top() > -1 {
            return Ok(None);
        }
        let perturbation = Bounds::of(&theta.as_error().doubled(2));
        Ok(Some(Ratio {
            logarithm: ratio.logarithm.plus(&perturbation, balls)?,
            alternates: ratio.alternates,
        }))
    }

    /// `x^p`, for a constant p.
    fn constant_power(&mut self, x: Trend, p: &Real) -> Result<Trend> {
        let value = self.reals.pow(&x.value, p)?;
        let is_positive = p.sign() == Some(Sign::Plus);
        // Every step must have a value: no negative power of 0, and no root of a negative number.
        let has_values = match p.as_whole() {
            Some(_) => p.sign() != Some(Sign::Minus) || x.ratio.is_some(),
            None => {
                x.log_difference().is_some() || (is_positive && self.range(&x)?.is_never_negative())
            }
        };
        if !has_values {
            return Err(UNKNOWN);
        }
        let factor = self.reals.ball(p)?;
        let mut power = Trend::new(value);
        power.is_whole = x.is_whole && p.as_whole().is_some() && is_positive;

        // The ratio is raised to the power p. So is the envelope, if p > 0 keeps it an upper bound.
        if let Some(ratio) = &x.ratio {
            let logarithm = ratio
                .logarithm
                .times(&Bounds::of(&factor), &mut self.reals.balls)?;
            let is_odd = p.as_whole().is_some_and(|m| m.bit(0));
            power.narrow_ratio(logarithm, ratio.alternates && is_odd);
        }
        if let Some(Envelope { size, rate }) = x.envelope.clone().filter(|_| is_positive) {
            let size = self.reals.pow(&Real::Near(size), p)?;
            power.envelope = Some(Envelope {
                size: self.reals.ball(&size)?.magnitude(),
                rate: self.reals.balls.mul(&rate, &factor)?.upper(),
            });
        }

        // By the mean value theorem, `Δ(x^p) = p·y^(p−1)·Δx` for some y in the range of x.
        let range = self.range(&x)?;
        if range.is_positive() {
            let balls = &mut self.reals.balls;
            let lower = Bounds::of(&balls.sub(factor.clone(), Ball::whole(1))?);
            let powers = range.ln(balls)?.times(&lower, balls)?.exp(balls)?;
            power.difference = powers
                .times(&Bounds::of(&factor), balls)?
                .times(&x.difference, balls)?;
        }
        self.completed(power)
    }

    fn ln(&mut self, x: &Trend) -> Result<Trend> {
        let difference = x.log_difference().ok_or(UNKNOWN)?.clone();
        let value = self.reals.ln(&x.value)?;
        self.completed(Trend {
            difference,
            ..Trend::new(value)
        })
    }

    /// The ratio of `e^x` is `e^Δx`.
    fn exp(&mut self, x: Trend) -> Result<Trend> {
        let value = self.reals.exp(&x.value)?;
        self.with_ratio(value, x.difference, false)
    }

    /// With `0 ≤ x − ⌊x⌋ < 1`, the difference is within 1 of Δx, and
    /// `|⌊x⌋| ≤ |x| + 1 ≤ (size + 1)·e^(max(rate, 0)·s)`.
    fn floor(&mut self, x: Trend) -> Result<Trend> {
        let mut floor = Trend::new(Real::whole(self.reals.floor(&x.value)?));
        let balls = &mut self.reals.balls;
        floor.is_whole = true;
        floor.difference = x
            .difference
            .plus(&Bounds::of(&Ball::error(1u8, 0)), balls)?;
        if let Some(Envelope { size, rate }) = x.envelope {
            floor.envelope = Some(Envelope {
                size: balls.add(size, Ball::whole(1))?.magnitude(),
                rate: greater(rate, Ball::default()),
            });
        }
        self.completed(floor)
    }

    /// A remainder is smaller than its divisor, which is never 0 if it has a ratio.
    fn remainder(&mut self, a: &Trend, b: Trend) -> Result<Trend> {
        b.ratio.as_ref().ok_or(UNKNOWN)?;
        Ok(Trend {
            envelope: b.envelope,
            is_whole: a.is_whole && b.is_whole,
            ..Trend::new(self.reals.remainder(&a.value, &b.value)?)
        })
    }

    /// A step multiplies or divides `x!` by |Δx| factors, each of which is 1 more than a number in
    /// the range of x. So the logarithm of the ratio is in `Δx·ln(range + 1)`.
    fn factorial(&mut self, x: &Trend) -> Result<Trend> {
        let range = self.range(x)?;
        if !x.is_whole || !range.is_never_negative() {
            return Err(UNKNOWN);
        }
        let value = self.reals.factorial(&x.value)?;
        let balls = &mut self.reals.balls;
        let logarithms = range.plus(&Bounds::whole(1), balls)?.ln(balls)?;
        let log_ratio = logarithms.times(&x.difference, balls)?;
        let mut factorial = self.with_ratio(value, log_ratio, false)?;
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
            difference: Bounds::of(&Ball::whole(slope.clone())),
            common_difference: Some(slope.clone()),
            is_whole: true,
            ..Trend::new(Real::whole(offset.clone()))
        })
    }

    fn negate(&mut self, x: Trend) -> Result<Trend> {
        Ok(Trend {
            value: x.value.negated(),
            difference: x.difference.negated(),
            common_difference: x.common_difference.map(|difference| -difference),
            ..x
        })
    }

    fn add(&mut self, a: Trend, b: Trend) -> Result<Trend> {
        let mut sum = Trend::new(self.reals.add(&a.value, &b.value)?);
        sum.is_whole = a.is_whole && b.is_whole;
        sum.common_difference = a
            .common_difference
            .as_ref()
            .zip(b.common_difference.as_ref())
            .map(|(a, b)| a + b);
        sum.difference = a.difference.plus(&b.difference, &mut self.reals.balls)?;

        // A part that dominates the other lends the sum its ratio.
        sum.ratio = self.dominated_ratio(&a, &b)?;
        if sum.ratio.is_none() {
            sum.ratio = self.dominated_ratio(&b, &a)?;
        }
        // Where the signs always agree, the ratio is the mean of the two, weighted by |a| and |b|.
        if let (Some(one), Some(other)) = (&a.ratio, &b.ratio)
            && one.alternates == other.alternates
            && a.value.is_nonzero()
            && a.value.sign() == b.value.sign()
        {
            let mean = one.logarithm.clone().hull(other.logarithm.clone());
            sum.narrow_ratio(mean, one.alternates);
        }

        // `|a + b| ≤ |a| + |b|`. A progression takes its envelope from its difference instead.
        if let (Some(a), Some(b), None) = (a.envelope, b.envelope, &sum.common_difference) {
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
        // A whole multiple of a progression is a progression.
        for (constant, other) in [(&a, &b), (&b, &a)] {
            if constant.common_difference == Some(BigInt::ZERO) {
                let both = constant
                    .value
                    .as_whole()
                    .zip(other.common_difference.as_ref());
                product.common_difference = both
                    .map(|(c, difference)| c * difference)
                    .or(product.common_difference);
            }
        }

        // `Δ(a·b) = Δa·b(s+1) + a(s)·Δb`.
        let [a_range, b_range] = [self.range(&a)?, self.range(&b)?];
        let balls = &mut self.reals.balls;
        let first = a.difference.times(&b_range, balls)?;
        product.difference = b.difference.times(&a_range, balls)?.plus(&first, balls)?;

        // Ratios multiply, and so do envelopes.
        if let (Some(a), Some(b)) = (&a.ratio, &b.ratio) {
            let logarithm = a.logarithm.plus(&b.logarithm, balls)?;
            product.narrow_ratio(logarithm, a.alternates != b.alternates);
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
            let p = self.reals.constant(exponent)?;
            let x = self.evaluate(base)?;
            return self.constant_power(x, &p);
        }
        let mut x = self.evaluate(base)?;
        let p = self.evaluate(exponent)?;
        let value = self.reals.pow(&x.value, &p.value)?;
        let is_whole = x.is_whole && p.is_whole && self.range(&p)?.is_never_negative();

        // A negative constant needs a progression for its exponent, and alternates if that has an
        // odd difference.
        let mut alternates = false;
        if x.value.sign() == Some(Sign::Minus) && !base.has_index() {
            alternates = p.common_difference.as_ref().ok_or(UNKNOWN)?.bit(0);
            x = self.negate(x)?;
        }

        // The magnitude is `e^(p·ln x)`.
        let logarithm = self.ln(&x)?;
        let log_ratio = self.multiply(logarithm, p)?.difference;
        let mut power = self.with_ratio(value, log_ratio, alternates)?;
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
