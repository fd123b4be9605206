//! Euler and Maclaurin's formula, for `f(x) = x^s·(ln x)^h` with any real s.
//!
//! Over the progression x, x + a, … that ends just before z, for x ≥ 1,
//!
//! ```text
//! Σ f = E(z) − E(x) + R,     E = ∫f/a − f/2 + Σ_(j=1..J) B_2j/(2j)!·a^(2j−1)·f^(2j−1)
//! |R| ≤ |B_2J|/(2J)!·a^(2J−1)·∫_x^z |f^(2J)|
//! ```
//!
//! See *Concrete Mathematics*, section 9.5. The terms of E shrink while `|s − 2j| < 2πx/a`. For
//! s < −1, E tends to 0, and so a sum with no end is `−E(x)`.
//!
//! Write ℓ for ln x, and ∂ for d/dℓ. The derivative of `x^s·P(ℓ)` is `x^(s−1)·(s + ∂)P`, so each
//! step only multiplies a short polynomial in ℓ.
//!
//! # The error
//!
//! It is split between the two ends. Let `f^(2J−1) = x^σ·G(ℓ)`, so that σ = s − 2J + 1. With no
//! logarithm, `f^(2J)` has one sign, and its integral is at most `|G|·x^σ + |G|·z^σ`. So each end is
//! off by at most its last term.
//!
//! Otherwise take J with |σ| ≥ 1, and let Ĝ be G with every coefficient made positive. Since ℓ ≥ 0,
//! `|f^(2J)| ≤ x^(σ−1)·(|σ| + ∂)Ĝ`. That has the integral `x^σ·(σ + ∂)^−1·(|σ| + ∂)Ĝ`, whose
//! magnitude is at most `x^σ·(1 + 2∂ + 2∂² + …)Ĝ`.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::term::real::ball::splitting::BallFraction;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};

/// `x^s·(ln x)^h`.
pub struct RealPower {
    /// s, over a positive denominator. A short fraction keeps each step cheap.
    pub exponent: BallFraction,
    /// h.
    pub logarithms: usize,
}

/// The x or the z of a progression.
pub struct SumEnd {
    /// x/a is this over `step`.
    pub position: BigUint,
    pub step: BigUint,
    /// ℓ. It is needed only if h > 0 or s = −1.
    pub logarithm: Option<Ball>,
}

/// A polynomial in ℓ, from its constant up.
type LogPolynomial = Vec<Ball>;

impl RealPower {
    /// `E(x)/x^s`, with its share of the error, given `B_2` to `B_(2J+2)` for a J ≥ 1.
    pub(crate) fn at_end(
        &self,
        end: &SumEnd,
        bernoulli: &[Ball],
        balls: &mut BallArithmetic,
    ) -> Result<Ball> {
        let h = self.logarithms;
        let position = Ball::whole(end.position.clone());
        let step = Ball::whole(end.step.clone());
        let scaled_position = balls.mul(&position, &self.exponent.denominator)?;
        let above = balls.mul(&step, &step)?;
        let below = balls.mul(&scaled_position, &scaled_position)?;

        // If σ may be within 1 of zero, the next σ is not.
        let mut last = bernoulli.len() - 1;
        let sigma = self.shifted(1 - 2 * last as i64, balls)?;
        let least = if sigma.is_positive() {
            sigma
        } else {
            sigma.negated()
        };
        if h > 0
            && !balls
                .sub(least, self.exponent.denominator.clone())?
                .is_positive()
        {
            last += 1;
        }

        // Horner's rule gives the sum over j. It starts from the error.
        let mut corrections = vec![Ball::default(); h + 1];
        let mut error = bernoulli[last - 1].as_error();
        for i in (0..=h).rev() {
            corrections[i] = error.clone();
            error = balls.mul(&error, &Ball::whole(if i == h { 2 * i } else { i }))?;
        }
        for j in (1..=last).rev() {
            let n = 2 * j as i64;
            if j < last {
                self.differentiate_twice(&mut corrections, -n, &above, balls)?;
                let divisor = balls.mul(&below, &Ball::whole((n + 1) * (n + 2)))?;
                for c in &mut corrections {
                    *c = balls.div(c, &divisor)?;
                }
            }
            corrections[h] = balls.add(
                core::mem::take(&mut corrections[h]),
                bernoulli[j - 1].clone(),
            )?;
        }
        self.differentiate(&mut corrections, 0, &step, balls)?;
        for c in &mut corrections {
            *c = balls.div(c, &scaled_position)?;
        }
        corrections[h] = balls.sub(core::mem::take(&mut corrections[h]), Ball::whole(1))?;
        let rest = value(corrections, end, balls)?.doubled(-1);

        let integral = value(self.integral(balls)?, end, balls)?;
        let integral = balls.mul(&integral, &position)?;
        let integral = balls.div(&integral, &step)?;
        balls.add(integral, rest)
    }

    /// s + n, times the denominator.
    fn shifted(&self, n: i64, balls: &mut BallArithmetic) -> Result<Ball> {
        let shift = balls.mul(&self.exponent.denominator, &Ball::whole(n))?;
        balls.add(self.exponent.numerator.clone(), shift)
    }

    /// Applies `(s + n + ∂)·(s + n + 1 + ∂)`, times the denominator twice and a `scale`.
    fn differentiate_twice(
        &self,
        p: &mut LogPolynomial,
        n: i64,
        scale: &Ball,
        balls: &mut BallArithmetic,
    ) -> Result<()> {
        let [constant] = &mut p[..] else {
            self.differentiate(p, n, &Ball::whole(1), balls)?;
            return self.differentiate(p, n + 1, scale, balls);
        };
        // The factors are often short, and then only one product is long.
        let lower = self.shifted(n, balls)?;
        let upper = balls.add(lower.clone(), self.exponent.denominator.clone())?;
        let both = balls.mul(&lower, &upper)?;
        let factor = balls.mul(&both, scale)?;
        *constant = balls.mul(constant, &factor)?;
        Ok(())
    }

    /// Applies `s + n + ∂`, times the denominator and a `scale`.
    fn differentiate(
        &self,
        p: &mut LogPolynomial,
        n: i64,
        scale: &Ball,
        balls: &mut BallArithmetic,
    ) -> Result<()> {
        let factor = self.shifted(n, balls)?;
        let factor = balls.mul(&factor, scale)?;
        for i in 0..p.len() {
            p[i] = balls.mul(&p[i], &factor)?;
            if let Some(next) = p.get(i + 1) {
                let weight = balls.mul(&self.exponent.denominator, scale)?;
                let weight = balls.mul(&weight, &Ball::whole(i + 1))?;
                let slope = balls.mul(next, &weight)?;
                p[i] = balls.add(core::mem::take(&mut p[i]), slope)?;
            }
        }
        Ok(())
    }

    /// `∫f` over `x^(s+1)`. It is `(s + 1 + ∂)^−1` of `ℓ^h`.
    fn integral(&self, balls: &mut BallArithmetic) -> Result<LogPolynomial> {
        let h = self.logarithms;
        let next = self.shifted(1, balls)?;
        let mut p = vec![Ball::default(); h + 1];
        if next.is_exactly_zero() {
            p.push(balls.div(&Ball::whole(1), &Ball::whole(h + 1))?);
            return Ok(p);
        }
        let inverse = balls.div(&self.exponent.denominator, &next)?;
        p[h] = inverse.clone();
        for i in (0..h).rev() {
            let slope = balls.mul(&p[i + 1], &Ball::whole(i + 1))?;
            p[i] = balls.mul(&slope, &inverse)?.negated();
        }
        Ok(p)
    }
}

fn value(mut p: LogPolynomial, end: &SumEnd, balls: &mut BallArithmetic) -> Result<Ball> {
    let mut value = p.pop().unwrap_or_default();
    for coefficient in p.into_iter().rev() {
        let logarithm = end.logarithm.as_ref().ok_or(Error::Internal {
            check: "the end of a sum lacks its logarithm",
        })?;
        value = balls.mul(&value, logarithm)?;
        value = balls.add(value, coefficient)?;
    }
    Ok(value)
}

/// What one end needs of the formula, as a guess.
#[derive(Clone, Copy)]
pub struct EndNeed {
    /// The logarithm of 2πx/a.
    pub log_turn: f64,
    /// The error should be so many bits below `f(x)`. It may be negative.
    pub bits: f64,
}

/// About the least J that meets each need, if there is one. It takes `|B_2j|/(2j)!` as `2/(2π)^2j`.
pub fn corrections(s: f64, needs: &[EndNeed]) -> Option<u32> {
    /// No job could hold so many Bernoulli numbers.
    const MOST: u32 = 1 << 30;
    /// The terms may grow by so many bits before they shrink.
    const SLACK: f64 = 32.0;

    let mut j = 1;
    // With logarithms, the derivatives do not vanish even at s = 0.
    let mut log_falling = log2(s.abs().max(0.5));
    while j < MOST {
        let gain = |need: &EndNeed| f64::from(2 * j - 1) * need.log_turn - log_falling;
        if needs.iter().all(|need| gain(need) >= need.bits) {
            return Some(j);
        }
        if !needs
            .iter()
            .all(|need| gain(need) >= need.bits.min(0.0) - SLACK)
        {
            break;
        }
        let stride = j / 32 + 1;
        log_falling +=
            f64::from(2 * stride) * log2((s - f64::from(2 * j + stride - 1)).abs() + 0.5);
        j += stride;
    }
    None
}

/// The price of [`RealPower::at_end`], where the position and s have so many bits together.
pub fn end_price(corrections: u32, factor_bits: f64, prices: BallPrices) -> f64 {
    /// The short products of one step.
    const SHORT_PRODUCTS: f64 = 7.0;

    let step = 3.0 * prices.product(prices.precision, factor_bits)
        + prices.quotient(2.0 * factor_bits)
        + SHORT_PRODUCTS * prices.product(0.0, 0.0);
    f64::from(corrections + 3) * step
}
