//! Real numbers with proved errors.
//!
//! A [`Ball`] is an interval that is known to hold a number. Each operation gives a ball that holds
//! the result for every choice of numbers from its operands. So no rounding error is ever lost, and
//! a formula needs a proof only for the terms that it leaves out.

pub mod elementary;
mod prices;
pub mod splitting;

use core::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use self::prices::BALL_CALL;
pub use self::prices::BallPrices;
use crate::arith::classical;
use crate::error::{Error, Result};
use crate::tuned::arith::long::context::Context;

/// The bits of a radius beyond these say nothing of use, so they are rounded away.
const RADIUS_BITS: u64 = 32;

/// No exponent is greater in magnitude, so that adding a few cannot overflow.
const LARGEST_EXPONENT: u128 = 1 << 120;

/// A ball was too wide for what was asked of it, such as its sign. More precision may help.
pub const TOO_WIDE: Error = Error::Unsettled { is_near_zero: true };

/// The numbers `(middle ± radius)·2^exponent`. The default is exactly 0.
#[derive(Clone, Debug, Default)]
pub struct Ball {
    pub middle: BigInt,
    pub radius: BigUint,
    pub exponent: i128,
}

impl Ball {
    /// Exactly x.
    pub fn whole(x: impl Into<BigInt>) -> Self {
        Self {
            middle: x.into(),
            ..Self::default()
        }
    }

    /// The numbers up to `units·2^exponent` in magnitude.
    pub fn error(units: impl Into<BigUint>, exponent: i128) -> Self {
        Self {
            middle: BigInt::ZERO,
            radius: units.into(),
            exponent,
        }
    }

    /// The numbers that are no larger in magnitude than one of its own.
    pub fn as_error(&self) -> Self {
        Self::error(self.middle.magnitude() + &self.radius, self.exponent)
    }

    pub fn negated(self) -> Self {
        Self {
            middle: -self.middle,
            ..self
        }
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.middle.is_zero() && self.radius.is_zero()
    }

    pub fn holds_zero(&self) -> bool {
        *self.middle.magnitude() <= self.radius
    }

    /// Whether every number in it is above zero.
    pub fn is_positive(&self) -> bool {
        self.middle.is_positive() && !self.holds_zero()
    }

    /// The sign that all its numbers have, if they agree.
    pub fn sign(&self) -> Option<Sign> {
        (!self.holds_zero() || self.radius.is_zero()).then(|| self.middle.sign())
    }

    /// Exactly its middle.
    pub fn centre(&self) -> Self {
        Self::whole(self.middle.clone()).doubled(self.exponent)
    }

    /// Exactly its least number.
    pub fn lower(&self) -> Self {
        Self::whole(&self.middle - BigInt::from(self.radius.clone())).doubled(self.exponent)
    }

    /// Exactly its greatest number.
    pub fn upper(&self) -> Self {
        Self::whole(&self.middle + BigInt::from(self.radius.clone())).doubled(self.exponent)
    }

    /// Exactly its greatest magnitude.
    pub fn magnitude(&self) -> Self {
        Self::whole(self.middle.magnitude() + &self.radius).doubled(self.exponent)
    }

    /// It is multiplied by `2^times`.
    pub fn doubled(mut self, times: i128) -> Self {
        self.exponent += times;
        self
    }

    /// Every magnitude in it is below 2 to this power.
    pub fn top(&self) -> i128 {
        match (self.middle.magnitude() + &self.radius).bits() {
            0 => -2 * LARGEST_EXPONENT as i128,
            bits => self.exponent + i128::from(bits),
        }
    }

    /// How the two middles compare.
    pub fn compare_middles(&self, other: &Self) -> Ordering {
        let sign = self.middle.sign();
        if sign != other.middle.sign() || sign == Sign::NoSign {
            return sign.cmp(&other.middle.sign());
        }
        let top = |x: &Self| x.exponent + i128::from(x.middle.bits());
        let by_length = top(self).cmp(&top(other));
        if by_length.is_ne() {
            return if sign == Sign::Plus {
                by_length
            } else {
                by_length.reverse()
            };
        }
        let unit = self.exponent.min(other.exponent);
        let scaled = |x: &Self| &x.middle << (x.exponent - unit);
        scaled(self).cmp(&scaled(other))
    }

    /// A number of bits by which its radius is below its middle.
    pub fn accuracy(&self) -> u64 {
        match self.radius.bits() {
            0 => u64::MAX,
            radius_bits => self.middle.bits().saturating_sub(radius_bits + 1),
        }
    }

    /// The length of its middle or of its radius, whichever is longer.
    fn bits(&self) -> u64 {
        self.middle.bits().max(self.radius.bits())
    }

    /// A ball with this exponent that holds it. Dropping bits takes under one new unit from the
    /// middle and under one from the radius, so the radius grows by two.
    pub fn with_exponent(self, exponent: i128) -> Self {
        if exponent == self.exponent {
            return self;
        }
        if exponent < self.exponent {
            let shift = (self.exponent - exponent) as u64;
            return Self {
                middle: self.middle << shift,
                radius: self.radius << shift,
                exponent,
            };
        }
        // A shift past the last bit has the same result as any longer one.
        let shift = (exponent - self.exponent).min(self.bits() as i128 + 1) as u64;
        let is_exact = self.radius.is_zero() && self.middle.trailing_zeros() >= Some(shift);
        Self {
            middle: self.middle >> shift,
            radius: (self.radius >> shift) + if is_exact { 0u8 } else { 2 },
            exponent,
        }
    }
}

/// Arithmetic on balls whose middles are kept to so many bits.
pub(crate) struct BallArithmetic<'c, 'a> {
    pub precision: u64,
    pub cx: &'c mut Context<'a>,
}

impl<'a> BallArithmetic<'_, 'a> {
    /// The same arithmetic, with more bits.
    pub fn finer(&mut self, extra_bits: u64) -> BallArithmetic<'_, 'a> {
        self.at_precision(self.precision + extra_bits)
    }

    /// The same arithmetic, with so many bits.
    pub fn at_precision(&mut self, precision: u64) -> BallArithmetic<'_, 'a> {
        BallArithmetic {
            precision,
            cx: self.cx,
        }
    }

    pub fn prices(&self) -> BallPrices {
        BallPrices {
            precision: self.precision as f64,
        }
    }

    /// The ball, without the bits that are past the precision or lost in the radius.
    pub fn trimmed(&mut self, x: Ball) -> Result<Ball> {
        self.cx.meter.spend(BALL_CALL)?;
        let excess = u64::max(
            x.middle.bits().saturating_sub(self.precision),
            x.radius.bits().saturating_sub(RADIUS_BITS),
        );
        // Zero has no size, and so must not pass on an exponent that could grow without end.
        if x.is_exactly_zero() {
            return Ok(Ball::default());
        }
        let exponent = x.exponent + i128::from(excess);
        if exponent.unsigned_abs() > LARGEST_EXPONENT {
            return Err(Error::OutOfReach {
                bits: exponent.unsigned_abs() as f64,
            });
        }
        Ok(x.with_exponent(exponent))
    }

    pub fn add(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        if a.is_exactly_zero() || b.is_exactly_zero() {
            return self.trimmed(if a.is_exactly_zero() { b } else { a });
        }
        // Both are brought to the finer unit, unless that is past the precision of the larger.
        let top = |x: &Ball| x.exponent + i128::from(x.bits());
        let finest_of_use = top(&a).max(top(&b)) - i128::from(self.precision);
        let exponent = a.exponent.min(b.exponent).max(finest_of_use);
        let a = a.with_exponent(exponent);
        let b = b.with_exponent(exponent);
        self.cx.meter.spend(classical::pass(a.bits() as f64))?;
        self.trimmed(Ball {
            middle: a.middle + b.middle,
            radius: a.radius + b.radius,
            exponent,
        })
    }

    pub fn sub(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        self.add(a, b.negated())
    }

    /// `(a ± r)·(b ± s)` is within `|a|·s + (|b| + s)·r` of `a·b`.
    pub fn mul(&mut self, a: &Ball, b: &Ball) -> Result<Ball> {
        // Many a denominator is 1.
        for (one, other) in [(a, b), (b, a)] {
            if one.exponent == 0 && one.radius.is_zero() && one.middle == BigInt::ONE {
                return self.trimmed(other.clone());
            }
        }
        let middle = self.cx.mul_signed(&a.middle, &b.middle)?;
        let exponent = a.exponent + b.exponent;
        let excess = middle.bits().saturating_sub(self.precision);
        if excess > 0
            && let Some(radius) = short_product_radius(a, b, excess)
        {
            return self.trimmed(Ball {
                middle: middle >> excess,
                radius: radius.into(),
                exponent: exponent + i128::from(excess),
            });
        }
        let mut radius = BigUint::ZERO;
        if !a.radius.is_zero() || !b.radius.is_zero() {
            radius = self.cx.mul(a.middle.magnitude(), &b.radius)?
                + self
                    .cx
                    .mul(&(b.middle.magnitude() + &b.radius), &a.radius)?;
        }
        self.trimmed(Ball {
            middle,
            radius,
            exponent,
        })
    }

    /// `(a ± r)/(b ± s)` is within `(r + |a/b|·s)/(|b| − s)` of `a/b`. A divisor that holds 0 is
    /// [`TOO_WIDE`].
    pub fn div(&mut self, a: &Ball, b: &Ball) -> Result<Ball> {
        let a = self.trimmed(a.clone())?;
        let b = self.trimmed(b.clone())?;
        if b.holds_zero() {
            return Err(TOO_WIDE);
        }
        if a.is_exactly_zero() {
            return Ok(a);
        }
        // The dividend is lengthened so that the quotient has the whole precision.
        let shift = self.precision + b.bits() - a.bits().min(self.precision);
        let exponent = a.exponent - i128::from(shift);
        let a = a.with_exponent(exponent);
        let (quotient, remainder) = self
            .cx
            .div_rem(a.middle.magnitude(), b.middle.magnitude())?;

        // Here |a/b| < quotient + 1. Each of the two divisions may then drop under one unit.
        let mut spread = a.radius;
        if !b.radius.is_zero() {
            spread += self.cx.mul(&(&quotient + 1u8), &b.radius)?;
        }
        let mut radius = BigUint::from(!remainder.is_zero());
        if !spread.is_zero() {
            let least_divisor = b.middle.magnitude() - &b.radius;
            radius += self.cx.div_rem(&spread, &least_divisor)?.0 + 1u8;
        }
        self.trimmed(Ball {
            middle: BigInt::from_biguint(a.middle.sign() * b.middle.sign(), quotient),
            radius,
            exponent: exponent - b.exponent,
        })
    }

    /// `numerator/denominator`, for a denominator that is not 0.
    pub fn ratio(&mut self, numerator: &BigInt, denominator: &BigInt) -> Result<Ball> {
        let numerator = Ball::whole(numerator.clone());
        self.div(&numerator, &Ball::whole(denominator.clone()))
    }

    /// `base^exponent`. Each squaring doubles the relative error, and so takes one more bit.
    pub fn pow(&mut self, base: Ball, exponent: &BigUint) -> Result<Ball> {
        let Some(squarings) = exponent.bits().checked_sub(1) else {
            return Ok(Ball::whole(1));
        };
        let finer = &mut self.finer(squarings);
        let base = finer.trimmed(base)?;
        let mut power = base.clone();
        for bit in (0..squarings).rev() {
            power = finer.mul(&power, &power)?;
            if exponent.bit(bit) {
                power = finer.mul(&power, &base)?;
            }
        }
        Ok(power)
    }
}

/// The radius of a product that drops so many bits, from the leading words of its factors. `None` if
/// that does not fit a word, or if the product may be exact.
fn short_product_radius(a: &Ball, b: &Ball, dropped: u64) -> Option<u64> {
    let [r, s] = [a.radius.to_u32()?, b.radius.to_u32()?].map(u128::from);
    // `x·factor/2^dropped`, rounded up. Here x is below `(leading + 1)·2^shift`.
    let scaled = |x: &BigUint, factor: u128| {
        let mut words = x.iter_u64_digits().rev().map(u128::from);
        let shift = x.bits().saturating_sub(64);
        let top = words.next().unwrap_or(0);
        let leading = words
            .next()
            .map_or(top, |next| (top << 64 | next) >> ((shift - 1) % 64 + 1));
        let product = (leading + 1) * factor;
        match dropped.checked_sub(shift) {
            Some(down) => Some((product >> down.min(127)) + 1),
            None if factor == 0 => Some(0),
            None => (shift - dropped < 24).then(|| product << (shift - dropped)),
        }
    };
    let cross = ((r * s) >> dropped.min(127)) + 1;
    let radius = scaled(a.middle.magnitude(), s)? + scaled(b.middle.magnitude(), r)? + cross + 1;
    radius.to_u64().filter(|_| r + s > 0)
}

#[cfg(test)]
mod tests;
