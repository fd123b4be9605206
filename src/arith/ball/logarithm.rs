//! The natural logarithm of a fraction.
//!
//! ```text
//! ln(u/v) = 2·artanh((u − v)/(u + v))        artanh x = Σ_(j≥0) x^(2j+1)/(2j + 1)
//! ```
//!
//! That series is quick if x is short or if it is small. So the fraction is written as a power of
//! two times factors `h/2^b`, for b = 1, 2, 4, …, each twice as long as the last and twice as many
//! bits from 1. The method is R. P. Brent's.

use num_bigint::{BigInt, BigUint};

use super::splitting::{self, BallFraction, BallRun};
use super::{Ball, BallArithmetic, BallPrices};
use crate::arith::word::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Cost;

/// `ln(u/v)` for positive u and v, to about as many bits after the point as the precision.
pub(crate) fn ln(u: &BigUint, v: &BigUint, balls: &mut BallArithmetic) -> Result<Ball> {
    let precision = balls.precision;
    let twos = BigInt::from(u.bits()) - v.bits();
    let ln_2 = by_series(&2u8.into(), &BigUint::ONE, balls)?;
    let mut total = balls.mul(&ln_2, &Ball::whole(twos))?;

    // The rest z is between 1/2 and 2, and is kept with so many bits after the point. Rounding it
    // down by one unit changes its logarithm by at most two.
    let (mut z, _) = balls
        .cx
        .div_rem(&(u << (precision + v.bits())), &(v << u.bits()))?;
    let mut error_units = 2u32;

    // Dividing z by its own first b bits leaves it between 1 and 2. With all of them, it leaves 1.
    let mut b = 1;
    loop {
        let head = &z >> (precision - b);
        let factor = by_series(&head, &(BigUint::ONE << b), balls)?;
        total = balls.add(total, factor)?;
        if b == precision {
            return balls.add(total, Ball::error(error_units, -i128::from(precision)));
        }
        (z, _) = balls.cx.div_rem(&(z << b), &head)?;
        error_units += 2;
        b = precision.min(2 * b);
    }
}

/// `ln(u/v)`, where `1/2 ≤ u/v ≤ 2`, so that `|x| ≤ 1/3`.
///
/// If `x² ≤ 2^−g`, the terms from j = J on add up to at most `|x|·2^(−g·J)/(1 − x²) < 2^(−g·J)`.
fn by_series(u: &BigUint, v: &BigUint, balls: &mut BallArithmetic) -> Result<Ball> {
    /// `x² ≤ 1/9` allows this g.
    const LEAST_GAIN: u64 = 3;

    if u == v {
        return Ok(Ball::default());
    }
    let above = BigInt::from(u.clone()) - BigInt::from(v.clone());
    let below = BigInt::from(u + v);
    let above_squared = balls.cx.mul_signed(&above, &above)?;
    let below_squared = balls.cx.mul_signed(&below, &below)?;
    let gain = (below_squared.bits() - above_squared.bits() - 1).max(LEAST_GAIN);
    let count = balls.precision.div_ceil(gain);

    let term = |j: u64, balls: &mut BallArithmetic| {
        let value = BallFraction {
            numerator: Ball::whole(1),
            denominator: Ball::whole(2 * j + 1),
        };
        let ratio = BallFraction {
            numerator: Ball::whole(above_squared.clone()),
            denominator: Ball::whole(below_squared.clone()),
        };
        BallRun::single(value, Some(ratio), balls)
    };
    let series = BallRun::of(0..count, &term, balls)?.sum(balls)?;
    let twice_x = balls.ratio(&(above * 2u8), &below)?;
    let logarithm = balls.mul(&series, &twice_x)?;
    balls.add(logarithm, Ball::error(2u8, -i128::from(balls.precision)))
}

/// The cost of [`ln`], apart from its first division.
pub fn cost(prices: BallPrices) -> Cost {
    let mut cost = Cost::default();
    let mut b = 1.0;
    while b < 2.0 * prices.precision {
        let count = prices.precision / f64::max(b, 3.0);
        let term_bits = 2.0 * (b + 1.0) + log2(count);
        let others = 3.0 * count * prices.product(b, 0.0) + 3.0 * prices.quotient(b);
        cost = cost + splitting::cost(count, term_bits, prices) + Cost::work(others);
        b *= 2.0;
    }
    cost
}
