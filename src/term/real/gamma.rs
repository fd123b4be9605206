//! Bernoulli numbers, π and factorials, as balls.
//!
//! For y > 0, Stirling's series is
//!
//! ```text
//! ln Γ(y) = (y − 1/2)·ln y − y + ln(2π)/2 + Σ_(j≥1) B_2j/(2j·(2j − 1)·y^(2j−1))
//! ```
//!
//! and wherever it is cut off, the rest is between 0 and the first term left out. See *Concrete
//! Mathematics*, section 9.6.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices, splitting};
use crate::tuned::arith::splitting::split;
use crate::tuned::numbers::pi::four_pi_squared;
use crate::tuned::numbers::zeta;

/// `log2(2π)`.
pub const LOG2_TAU: f64 = 2.651_496_129_472_319;

/// `B_2, B_4, …`, so many of them.
pub(crate) fn bernoulli(count: u32, balls: &mut BallArithmetic) -> Result<Vec<Ball>> {
    let mut row = Vec::with_capacity(count as usize);
    for magnitude in zeta::magnitudes(count, balls.cx)? {
        let sign = if row.len() % 2 == 0 { 1 } else { -1 };
        let numerator = magnitude.numerator.into_value()? * sign;
        row.push(balls.ratio(&numerator, &magnitude.denominator.into_value()?)?);
    }
    Ok(row)
}

/// The cost of [`bernoulli`], whose memory stays in use.
pub fn bernoulli_cost(count: u32, prices: BallPrices) -> Cost {
    let count = f64::from(count);
    let dividing = Cost::work(count * prices.quotient(64.0));
    (zeta::cost(2.0 * count) + dividing).holding(count * (prices.precision + 1024.0))
}

/// 2π.
pub(crate) fn tau(balls: &mut BallArithmetic) -> Result<Ball> {
    let square = Ball {
        middle: four_pi_squared(balls.precision, balls.cx)?.into(),
        radius: 2u8.into(),
        exponent: -i128::from(balls.precision),
    };
    balls.root(&square, 2)
}

/// The coefficients `B_2j/(2j·(2j − 1))`. The last is widened to hold 0, and so stands for the rest.
pub(crate) fn stirling_coefficients(count: u32, balls: &mut BallArithmetic) -> Result<Vec<Ball>> {
    let mut coefficients = bernoulli(count, balls)?;
    for (j, b) in (1u64..).zip(&mut coefficients) {
        *b = balls.div(b, &Ball::whole(2 * j * (2 * j - 1)))?;
    }
    if let Some(last) = coefficients.last_mut() {
        *last = last.as_error();
    }
    Ok(coefficients)
}

/// `x·(x+1)·…`, with so many factors, for x ≥ 1.
pub(crate) fn rising(x: &BigUint, count: &BigUint, balls: &mut BallArithmetic) -> Result<Ball> {
    let prices = balls.prices();
    if stirling_price(x, count, prices) >= product_price(x, count, prices) {
        let count = u64::try_from(count).or(Err(Error::OutOfReach { bits: float(count) }))?;
        return product(&x.clone().into(), count, balls);
    }
    let above = by_stirling(&(x + count), balls)?;
    let below = match stirling_terms(x, prices.precision) {
        Some(_) => by_stirling(x, balls)?,
        None => product(&BigInt::ONE, float(x) as u64 - 1, balls)?,
    };
    balls.div(&above, &below)
}

/// The same for any x, as a balanced tree of products.
pub(crate) fn product(x: &BigInt, count: u64, balls: &mut BallArithmetic) -> Result<Ball> {
    if count == 0 {
        return Ok(Ball::whole(1));
    }
    let factor = |_: &mut _, i| Ok(Ball::whole(x + i));
    split(0..count, balls, &factor, &|balls, a, b| balls.mul(&a, &b))
}

/// `Γ(y)`, for y ≥ 1.
fn by_stirling(y: &BigUint, balls: &mut BallArithmetic) -> Result<Ball> {
    let terms = stirling_terms(y, balls.precision as f64).unwrap_or(1);
    // The logarithm is about y·ln y, and needs the whole precision after its point.
    let balls = &mut balls.finer(2 * y.bits().min(256));
    let y = Ball::whole(y.clone());
    let square = balls.mul(&y, &y)?;
    let mut series = Ball::default();
    for coefficient in stirling_coefficients(terms, balls)?.into_iter().rev() {
        series = balls.div(&series, &square)?;
        series = balls.add(series, coefficient)?;
    }
    series = balls.div(&series, &y)?;

    let ln_y = balls.ln(&y)?;
    let main = balls.mul(&y, &ln_y)?;
    let mut logarithm = balls.add(main, series)?;
    logarithm = balls.sub(logarithm, y.clone())?;

    let tau = tau(balls)?;
    let factor = balls.div(&tau, &y)?;
    let factor = balls.root(&factor, 2)?;
    let power = balls.exp(&logarithm)?;
    balls.mul(&power, &factor)
}

/// About the terms that Stirling's series needs, if it gets to this precision at all.
fn stirling_terms(y: &BigUint, precision: f64) -> Option<u32> {
    let log_turn = log2_big(y) + LOG2_TAU;
    let mut terms = 2;
    // Term j is about (2j/(e·2πy))^2j.
    let gain = |terms: u32| log_turn + 1.0 - log2(2.0 * f64::from(terms));
    while (2.0 * f64::from(terms) - 1.0) * gain(terms) < precision {
        terms += terms / 8 + 1;
        if gain(terms) < 2.0 || terms > 1 << 28 {
            return None;
        }
    }
    Some(terms)
}

/// The price of [`rising`].
pub fn rising_price(x: &BigUint, count: &BigUint, prices: BallPrices) -> f64 {
    stirling_price(x, count, prices).min(product_price(x, count, prices))
}

fn product_price(x: &BigUint, count: &BigUint, prices: BallPrices) -> f64 {
    // A tree of plain products has one for each join, where a sum has four.
    splitting::cost(float(count).min(1e300), log2_big(&(x + count)), prices).work / 4.0
}

fn stirling_price(x: &BigUint, count: &BigUint, prices: BallPrices) -> f64 {
    /// The logarithm, the exponential, π and the root, in exponentials.
    const EXPONENTIALS: f64 = 5.0;
    /// Fewer factors than this are not worth pricing.
    const FEW_FACTORS: u32 = 100;
    /// A ball cannot hold the factorial of a number much longer than this.
    const LONGEST_ARGUMENT: u64 = 100;

    if *count < FEW_FACTORS.into() || (x + count).bits() > LONGEST_ARGUMENT {
        return f64::INFINITY;
    }
    let price = |y: &BigUint| {
        let terms = stirling_terms(y, prices.precision)?;
        let series =
            bernoulli_cost(terms, prices).work + 3.0 * f64::from(terms) * prices.quotient(128.0);
        Some(series + EXPONENTIALS * prices.exponential())
    };
    let below = price(x).unwrap_or_else(|| product_price(&BigUint::ONE, x, prices));
    price(&(x + count)).map_or(f64::INFINITY, |above| above + below)
}
