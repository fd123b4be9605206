//! Intervals whose ends may be infinite.

use num_bigint::Sign;

use crate::error::Result;
use crate::term::real::ball::{Ball, BallArithmetic};

/// An exponential is taken only of a number up to 2 to this power. A wider bound stands in for any
/// other.
const LONGEST_EXPONENT: i128 = 20;

/// The real numbers from `low` to `high`. Each end is exact, or is `None` for no bound.
#[derive(Clone, Default)]
pub struct Bounds {
    pub low: Option<Ball>,
    pub high: Option<Ball>,
}

impl Bounds {
    pub fn of(x: &Ball) -> Self {
        Self {
            low: Some(x.lower()),
            high: Some(x.upper()),
        }
    }

    pub fn whole(x: i8) -> Self {
        Self::of(&Ball::whole(x))
    }

    pub fn negated(self) -> Self {
        Self {
            low: self.high.map(Ball::negated),
            high: self.low.map(Ball::negated),
        }
    }

    pub fn is_never_negative(&self) -> bool {
        self.low
            .as_ref()
            .is_some_and(|low| low.sign() != Some(Sign::Minus))
    }

    pub fn is_never_positive(&self) -> bool {
        self.high.as_ref().is_some_and(|high| !high.is_positive())
    }

    pub fn is_positive(&self) -> bool {
        self.low.as_ref().is_some_and(Ball::is_positive)
    }

    /// The numbers that are in both.
    pub fn within(self, other: Self) -> Self {
        let tighter = |a: Option<Ball>, b: Option<Ball>, pick: fn(Ball, Ball) -> Ball| match (a, b)
        {
            (Some(a), Some(b)) => Some(pick(a, b)),
            (a, b) => a.or(b),
        };
        Self {
            low: tighter(self.low, other.low, greater),
            high: tighter(self.high, other.high, lesser),
        }
    }

    /// The least interval that has both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.zip(other.low).map(|(a, b)| lesser(a, b)),
            high: self.high.zip(other.high).map(|(a, b)| greater(a, b)),
        }
    }

    pub(super) fn plus(&self, other: &Self, balls: &mut BallArithmetic) -> Result<Self> {
        let mut sum = |a: &Option<Ball>, b: &Option<Ball>| {
            let both = a.clone().zip(b.clone());
            both.map(|(a, b)| balls.add(a, b)).transpose()
        };
        Ok(Self {
            low: sum(&self.low, &other.low)?.map(|x| x.lower()),
            high: sum(&self.high, &other.high)?.map(|x| x.upper()),
        })
    }

    /// The extremes of a product are at its corners. Every number is finite, so 0·∞ counts as 0.
    pub(super) fn times(&self, other: &Self, balls: &mut BallArithmetic) -> Result<Self> {
        let mut product: Option<Self> = None;
        let mut infinite_signs = [false; 2];
        for (a, a_side) in [(&self.low, Sign::Minus), (&self.high, Sign::Plus)] {
            for (b, b_side) in [(&other.low, Sign::Minus), (&other.high, Sign::Plus)] {
                let sign = |x: &Option<Ball>, side| x.as_ref().map_or(side, |x| x.middle.sign());
                let corner = match (a, b, sign(a, a_side) * sign(b, b_side)) {
                    (_, _, Sign::NoSign) => Self::whole(0),
                    (Some(a), Some(b), _) => Self::of(&balls.mul(a, b)?),
                    (_, _, sign) => {
                        infinite_signs[usize::from(sign == Sign::Plus)] = true;
                        continue;
                    }
                };
                product = Some(product.into_iter().fold(corner, Self::hull));
            }
        }
        let Self { low, high } = product.unwrap_or_default();
        Ok(Self {
            low: low.filter(|_| !infinite_signs[0]),
            high: high.filter(|_| !infinite_signs[1]),
        })
    }

    /// The reciprocals of its positive numbers.
    pub(super) fn inverse(&self, balls: &mut BallArithmetic) -> Result<Self> {
        let mut inverse = |x: &Option<Ball>| {
            let positive = x.as_ref().filter(|x| x.is_positive());
            positive.map(|x| balls.div(&Ball::whole(1), x)).transpose()
        };
        Ok(Self {
            low: Some(inverse(&self.high)?.unwrap_or_default().lower()),
            high: inverse(&self.low)?.map(|x| x.upper()),
        })
    }

    /// The logarithms of its positive numbers.
    pub(super) fn ln(&self, balls: &mut BallArithmetic) -> Result<Self> {
        let mut ln = |x: &Option<Ball>| {
            let positive = x.as_ref().filter(|x| x.is_positive());
            positive.map(|x| balls.ln(x)).transpose()
        };
        Ok(Self {
            low: ln(&self.low)?.map(|x| x.lower()),
            high: ln(&self.high)?.map(|x| x.upper()),
        })
    }

    pub(super) fn exp(&self, balls: &mut BallArithmetic) -> Result<Self> {
        let far = Ball::whole(1).doubled(LONGEST_EXPONENT);
        let low = self.low.clone().map(|low| lesser(low, far.clone()));
        let high = self.high.clone().map(|high| greater(high, far.negated()));
        let mut exp = |x: Option<Ball>| {
            let near = x.filter(|x| x.top() <= LONGEST_EXPONENT + 1);
            near.map(|x| balls.exp(&x)).transpose()
        };
        Ok(Self {
            low: Some(exp(low)?.unwrap_or_default().lower()),
            high: exp(high)?.map(|x| x.upper()),
        })
    }
}

pub fn greater(a: Ball, b: Ball) -> Ball {
    if a.compare_middles(&b).is_ge() { a } else { b }
}

fn lesser(a: Ball, b: Ball) -> Ball {
    if a.compare_middles(&b).is_le() { a } else { b }
}
