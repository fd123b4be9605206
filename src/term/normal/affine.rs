//! Linear polynomials in t and in the upper bound n.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// `slope·t + bound·n + offset`. Only a formula keeps n as a letter. A sum puts its value in, and
/// then `bound` is 0.
///
/// Those that differ only by a constant sort next to each other, from the lowest up.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Affine {
    pub slope: BigInt,
    pub bound: BigInt,
    pub offset: BigInt,
}

impl From<Linear> for Affine {
    fn from(linear: Linear) -> Self {
        Self::new(linear.slope, 0, linear.offset)
    }
}

impl Affine {
    pub fn new(
        slope: impl Into<BigInt>,
        bound: impl Into<BigInt>,
        offset: impl Into<BigInt>,
    ) -> Self {
        Self {
            slope: slope.into(),
            bound: bound.into(),
            offset: offset.into(),
        }
    }

    pub fn constant(x: impl Into<BigInt>) -> Self {
        Self::new(0, 0, x)
    }

    pub fn is_constant(&self) -> bool {
        self.slope.is_zero() && self.bound.is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.is_constant() && self.offset.is_zero()
    }

    /// Whether the two differ only by a constant.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        self.slope == other.slope && self.bound == other.bound
    }

    /// The s for which it is `other` at t + s, if there is one. The slope must be positive.
    pub fn steps_from(&self, other: &Self, guard: &mut Guard) -> Result<Option<BigInt>> {
        if !self.is_parallel_to(other) {
            return Ok(None);
        }
        let gap = &self.offset - &other.offset;
        let (steps, remainder) = guard.div_floor(&gap, self.slope.magnitude())?;
        Ok(remainder.is_zero().then_some(steps))
    }

    /// The polynomial in t alone, with n = 0.
    pub fn in_t(&self) -> Linear {
        Linear::new(self.slope.clone(), self.offset.clone())
    }

    /// Its value, with n = 0.
    pub fn at(&self, t: &BigInt, cx: &mut Context) -> Result<BigInt> {
        Ok(cx.mul_signed(&self.slope, t)? + &self.offset)
    }

    /// Its least and its greatest value in an interval, with n = 0.
    pub fn extremes(&self, interval: &Interval, cx: &mut Context) -> Result<[BigInt; 2]> {
        let mut values = [self.at(&interval.first, cx)?, self.at(&interval.last, cx)?];
        values.sort_unstable();
        Ok(values)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new(
            &self.slope + &other.slope,
            &self.bound + &other.bound,
            &self.offset + &other.offset,
        )
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn plus_constant(&self, x: impl Into<BigInt>) -> Self {
        self.plus(&Self::constant(x))
    }

    pub fn negated(&self) -> Self {
        Self::new(-&self.slope, -&self.bound, -&self.offset)
    }

    pub fn times(&self, factor: &BigInt, guard: &mut Guard) -> Result<Self> {
        Ok(Self::new(
            guard.mul(&self.slope, factor)?,
            guard.mul(&self.bound, factor)?,
            guard.mul(&self.offset, factor)?,
        ))
    }

    /// Each coefficient modulo 2.
    pub fn parity(&self) -> Self {
        Self::new(self.slope.bit(0), self.bound.bit(0), self.offset.bit(0))
    }

    /// Its content, and its primitive part. That has coprime coefficients, of which the first that
    /// is not zero is positive. It must not be constant.
    pub fn split_content(&self, guard: &mut Guard) -> Result<(BigInt, Self)> {
        let common = guard.gcd(self.slope.magnitude(), self.bound.magnitude())?;
        let common = guard.gcd(&common, self.offset.magnitude())?;
        let leading = if self.slope.is_zero() {
            &self.bound
        } else {
            &self.slope
        };
        let content = BigInt::from_biguint(leading.sign(), common);
        if content == BigInt::ONE {
            return Ok((content, self.clone()));
        }
        let primitive = Self::new(
            guard.divide_exactly(&self.slope, &content)?,
            guard.divide_exactly(&self.bound, &content)?,
            guard.divide_exactly(&self.offset, &content)?,
        );
        Ok((content, primitive))
    }

    /// The bits of its coefficients together.
    pub fn bits(&self) -> u64 {
        self.slope.bits() + self.bound.bits() + self.offset.bits()
    }
}
