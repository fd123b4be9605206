//! The sum of `r^i·f(x + i)` over i < T, for a polynomial f and any real r other than 1.
//!
//! With Δ for the forward difference, Euler's transformation gives
//!
//! ```text
//! Σ r^i·f(x + i) = G(x) − r^T·G(x + T),      G = Σ_j Δ^j f·r^j/(1 − r)^(j+1)
//! ```
//!
//! It ends at the degree of f. Nothing is left out, so there is no error to bound.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::UnitSteps;
use crate::error::{Error, Result};
use crate::term::arith::differences::to_differences;
use crate::term::real::ball::{Ball, BallArithmetic};
use crate::term::real::{Expansion, Real, Reals, UNKNOWN};

/// A ball can hold the power 2^this of any everyday ratio.
const LONGEST_EXPONENT: u64 = 90;

/// The degree of f, if the expansion in powers of this root is of that kind.
pub fn degree(expansion: &Expansion, root: u32) -> Option<usize> {
    let is_plain = root == 1 && expansion.order.is_exactly_zero() && expansion.is_polynomial();
    let [f] = &expansion.series[..] else {
        return None;
    };
    let degree = expansion.power.as_whole()?.to_usize()?;
    (is_plain && f.terms().iter().all(|&(i, _)| i <= degree)).then_some(degree)
}

pub(super) fn sum(
    expansion: &Expansion,
    root: u32,
    range: &UnitSteps,
    reals: &mut Reals,
) -> Result<Ball> {
    let mut coefficients = Vec::new();
    for i in 0..=degree(expansion, root).ok_or(UNKNOWN)? {
        coefficients.push(reals.ball(&expansion.series[0].coefficient(i)?)?);
    }
    let r = reals.ball(&expansion.ratio)?;
    let x = reals.ball(&Real::Exact(range.first.clone()))?;
    let balls = &mut reals.balls;
    let near = transform(&coefficients, &r, &x, balls)?;
    let shrinks = r.top() <= 0;
    let Some(count) = &range.count else {
        return shrinks.then_some(near).ok_or(UNKNOWN);
    };

    // A power too small to hold is still below a lower one.
    let power = match reals.whole_power(&expansion.ratio, count) {
        Err(Error::OutOfReach { .. }) if shrinks && count.bits() > LONGEST_EXPONENT => {
            let lower = BigUint::ONE << LONGEST_EXPONENT;
            reals.balls.pow(r.clone(), &lower)?.as_error()
        }
        power => reals.ball(&power?)?,
    };
    let balls = &mut reals.balls;
    let past_end = balls.add(x, Ball::whole(count.clone()))?;
    let far = transform(&coefficients, &r, &past_end, balls)?;
    let far = balls.mul(&far, &power)?;
    balls.sub(near, far)
}

/// `G(x)`, from the coefficients of f with the highest first.
fn transform(
    coefficients: &[Ball],
    r: &Ball,
    x: &Ball,
    balls: &mut BallArithmetic,
) -> Result<Ball> {
    let mut differences = Vec::with_capacity(coefficients.len());
    for i in 0..coefficients.len() {
        let y = balls.add(x.clone(), Ball::whole(BigInt::from(i)))?;
        let mut value = Ball::default();
        for c in coefficients {
            value = balls.mul(&value, &y)?;
            value = balls.add(value, c.clone())?;
        }
        differences.push(value);
    }
    to_differences(&mut differences, |value, before| {
        *value = balls.sub(core::mem::take(value), before.clone())?;
        Ok(())
    })?;
    let gap = balls.sub(Ball::whole(1), r.clone())?;
    let mut total = Ball::default();
    for difference in differences.into_iter().rev() {
        total = balls.mul(&total, r)?;
        total = balls.add(total, difference)?;
        total = balls.div(&total, &gap)?;
    }
    Ok(total)
}
