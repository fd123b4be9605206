//! Real numbers that stay exact fractions while they are short.
//!
//! No ball can show that a divisor is zero, or that an exponent is whole. A fraction can.

use num_bigint::{BigInt, Sign};
use num_traits::Signed;

use crate::arith::logarithm::float;
use crate::fraction::{Fraction, RatioExt};
use crate::term::real::ball::Ball;
use crate::term::real::ball::splitting::BallFraction;

#[derive(Clone, Debug)]
pub enum Real {
    /// In lowest terms.
    Exact(Fraction),
    Near(Ball),
}

impl Real {
    pub fn whole(x: impl Into<BigInt>) -> Self {
        Self::Exact(Fraction::new_raw(x.into(), BigInt::ONE))
    }

    pub fn half() -> Self {
        Self::Exact(Fraction::new_raw(BigInt::ONE, 2.into()))
    }

    /// Its sign, if that is certain.
    pub fn sign(&self) -> Option<Sign> {
        match self {
            Self::Exact(x) => Some(x.numer().sign()),
            Self::Near(x) => x.sign(),
        }
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.sign() == Some(Sign::NoSign)
    }

    /// Whether it is certainly not zero.
    pub fn is_nonzero(&self) -> bool {
        self.sign().is_some_and(|sign| sign != Sign::NoSign)
    }

    pub fn is_exactly(&self, whole: i8) -> bool {
        self.as_whole().is_some_and(|x| *x == whole.into())
    }

    pub fn as_fraction(&self) -> Option<&Fraction> {
        match self {
            Self::Exact(x) => Some(x),
            Self::Near(_) => None,
        }
    }

    pub fn as_whole(&self) -> Option<&BigInt> {
        let whole = self.as_fraction().filter(|x| *x.denom() == BigInt::ONE);
        whole.map(Fraction::numer)
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Exact(x) => Self::Exact(-x),
            Self::Near(x) => Self::Near(x.negated()),
        }
    }

    /// With its division put off.
    pub fn into_quotient(self) -> BallFraction {
        match self {
            Self::Exact(x) => {
                let (numerator, denominator) = x.into_raw();
                BallFraction {
                    numerator: Ball::whole(numerator),
                    denominator: Ball::whole(denominator),
                }
            }
            Self::Near(numerator) => BallFraction {
                numerator,
                denominator: Ball::whole(1),
            },
        }
    }

    /// About its value, for guesses only.
    pub fn rough(&self) -> f64 {
        let value = match self {
            Self::Exact(x) => x.to_f64(),
            Self::Near(x) if x.top() > 900 => float(&x.middle.signum()) * f64::INFINITY,
            Self::Near(x) => float(&x.centre().with_exponent(-32).middle) / (1u64 << 32) as f64,
        };
        value.clamp(-1e300, 1e300)
    }
}
