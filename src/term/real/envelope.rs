//! A geometric bound on some consecutive terms.

use num_bigint::{BigInt, Sign};

use super::UNKNOWN;
use crate::error::Result;
use crate::term::real::ball::{Ball, BallArithmetic};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The values `index(s)`.
pub struct RealStretch {
    pub index: Linear,
    /// S, which is 1 or more. `None` if there is no end.
    pub steps: Option<BigInt>,
}

/// `|x(s)| ≤ size·e^(rate·s)`. Both are exact.
#[derive(Clone)]
pub struct Envelope {
    pub size: Ball,
    pub rate: Ball,
}

impl Envelope {
    pub(crate) fn times(&self, other: &Self, balls: &mut BallArithmetic) -> Result<Self> {
        Ok(Self {
            size: balls.mul(&self.size, &other.size)?.magnitude(),
            rate: balls.add(self.rate.clone(), other.rate.clone())?.upper(),
        })
    }

    /// A ball about 0 that holds the sum over the stretch, if that is bounded. For a rate g < 0, the
    /// geometric series is `1/(1 − e^g) ≤ 1 + 1/|g|`.
    pub(crate) fn sum(&self, stretch: &RealStretch, balls: &mut BallArithmetic) -> Result<Ball> {
        let terms = match &stretch.steps {
            _ if self.size.is_exactly_zero() => Ball::default(),
            _ if self.rate.sign() == Some(Sign::Minus) => {
                let inverse = balls.div(&Ball::whole(-1), &self.rate)?;
                balls.add(inverse, Ball::whole(1))?
            }
            Some(steps) => {
                let growth = balls.mul(&self.rate, &Ball::whole(steps.clone()))?;
                let largest = balls.exp(&growth.upper())?;
                balls.mul(&largest, &Ball::whole(steps + 1u8))?
            }
            None => return Err(UNKNOWN),
        };
        Ok(balls.mul(&self.size, &terms)?.as_error())
    }
}
