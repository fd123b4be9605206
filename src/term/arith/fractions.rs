//! Arithmetic on fractions, in lowest terms or not, and their lengths.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use super::guard::Guard;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::tuned::arith::long::context::Context;

/// About the bits in the numerator and in the denominator of a fraction, for pricing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lengths {
    pub numerator: f64,
    pub denominator: f64,
}

impl Lengths {
    pub fn whole(bits: f64) -> Self {
        Self {
            numerator: bits,
            denominator: 0.0,
        }
    }

    pub fn total(self) -> f64 {
        self.numerator + self.denominator
    }

    /// Those of a product in which nothing cancels.
    pub fn times(self, other: Self) -> Self {
        Self {
            numerator: self.numerator + other.numerator,
            denominator: self.denominator + other.denominator,
        }
    }

    /// Those of a power, whose exponent may be negative or beyond all doubles.
    pub fn power(self, exponent: f64) -> Self {
        let scaled = |bits: f64| {
            if bits == 0.0 || exponent == 0.0 {
                0.0
            } else {
                bits * exponent.abs()
            }
        };
        let mut numerator = scaled(self.numerator);
        let mut denominator = scaled(self.denominator);
        if exponent < 0.0 {
            core::mem::swap(&mut numerator, &mut denominator);
        }
        Self {
            numerator,
            denominator,
        }
    }
}

/// Arithmetic on fractions in lowest terms, with each step admitted.
impl Guard<'_, '_> {
    /// `numerator/denominator`, for any denominator but 0.
    pub fn fraction(&mut self, numerator: &BigInt, denominator: &BigInt) -> Result<Fraction> {
        let common = self.gcd(numerator.magnitude(), denominator.magnitude())?;
        if common == BigUint::ONE && denominator.is_positive() {
            return Ok(Ratio::new_raw(numerator.clone(), denominator.clone()));
        }
        let common = BigInt::from_biguint(denominator.sign(), common);
        let numerator = self.divide_exactly(numerator, &common)?;
        let denominator = self.divide_exactly(denominator, &common)?;
        Ok(Ratio::new_raw(numerator, denominator))
    }

    /// `a·b`. Only each numerator and the other's denominator can share a factor.
    pub fn mul_fractions(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        let first = self.fraction(a.numer(), b.denom())?;
        let second = self.fraction(b.numer(), a.denom())?;
        let numerator = self.mul(first.numer(), second.numer())?;
        let denominator = self.mul(first.denom(), second.denom())?;
        Ok(Ratio::new_raw(numerator, denominator))
    }

    /// `a + b`.
    pub fn add_fractions(&mut self, a: &Fraction, b: &Fraction) -> Result<Fraction> {
        if a.numer().is_zero() {
            return Ok(b.clone());
        }
        if b.numer().is_zero() {
            return Ok(a.clone());
        }
        let first = self.mul(a.numer(), b.denom())?;
        let second = self.mul(b.numer(), a.denom())?;
        let denominator = self.mul(a.denom(), b.denom())?;
        self.fraction(&(first + second), &denominator)
    }
}

/// A fraction that need not be in lowest terms. Its denominator is positive.
#[derive(Clone, Debug)]
pub(crate) struct Unreduced {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl From<Fraction> for Unreduced {
    fn from(fraction: Fraction) -> Self {
        let (numerator, denominator) = fraction.into_raw();
        Self {
            numerator,
            denominator,
        }
    }
}

impl Unreduced {
    pub fn whole(x: impl Into<BigInt>) -> Self {
        Self {
            numerator: x.into(),
            denominator: BigInt::ONE,
        }
    }

    /// The length of both parts together.
    pub fn bits(&self) -> u64 {
        self.numerator.bits() + self.denominator.bits()
    }

    /// Its reciprocal, unless it is zero.
    pub fn inverted(self) -> Option<Self> {
        (!self.numerator.is_zero()).then(|| Self {
            numerator: self.denominator * self.numerator.signum(),
            denominator: self.numerator.abs(),
        })
    }

    /// `a/b + c/d = (a·d + c·b)/(b·d)`. The two products with d come together, so that it is
    /// transformed only once.
    pub fn plus(&self, other: &Self, cx: &mut Context) -> Result<Self> {
        let numerators = [&self.numerator, &other.numerator];
        Ok(Self {
            numerator: cx.dot(numerators, [&other.denominator, &self.denominator], 1)?,
            denominator: cx.mul_signed(&self.denominator, &other.denominator)?,
        })
    }

    /// In lowest terms, where each prime that can cancel divides `support`. No gcd is longer than
    /// what does cancel.
    pub fn reduced_by(self, support: &BigUint, cx: &mut Context) -> Result<Fraction> {
        let Self {
            mut numerator,
            mut denominator,
        } = self;
        if numerator.is_zero() {
            return Ok(numerator.into());
        }
        let mut common = support.clone();
        loop {
            // Only what divides both parts is kept.
            for part in [&numerator, &denominator] {
                if common != BigUint::ONE {
                    let (_, remainder) = cx.div_rem(part.magnitude(), &common)?;
                    common = cx.gcd(&remainder, &common)?;
                }
            }
            if common == BigUint::ONE {
                return Ok(Ratio::new_raw(numerator, denominator));
            }
            let divisor = common.clone().into();
            numerator = cx.divide_exactly(&numerator, &divisor)?;
            denominator = cx.divide_exactly(&denominator, &divisor)?;
            // The same primes may cancel again. Squaring takes out a high power in few turns.
            common = cx.mul(&common, &common)?;
        }
    }
}
