//! The exponential, the logarithm and roots of balls.
//!
//! The exponential is Taylor's series at `x/2^h`, squared h times. The other two each correct a
//! guess y, which has a quarter of the precision and needs no proof:
//!
//! ```text
//! ln x = y + ln(1 + z),            where 1 + z = x·e^−y
//! x^(1/q) = y·(1 + z)^(1/q),       where 1 + z = x/y^q
//! ```

use alloc::vec;
use core::f64::consts::LN_2;

use num_bigint::{BigInt, BigUint};

use super::{Ball, BallArithmetic, BallPrices, TOO_WIDE};
use crate::arith::classical;
use crate::arith::logarithm::{log2, log2_big};
use crate::error::{Error, Result};
use crate::tuned::arith::factor::perfect_power::floor_root;
use crate::tuned::arith::long::context::Context;

/// The exponential of a number of more bits than this would not fit a ball's exponent.
const LONGEST_ARGUMENT: i128 = 110;

/// Up to this precision, a guess in doubles serves. It is right to over 30 bits.
const GUESSED_PRECISION: u64 = 160;

/// Up to this precision, a square root is that of a whole number.
const SHORT_SQUARE_ROOT: u64 = 400;

/// A guess has so many bits beyond its quarter.
const GUESS_BITS: u64 = 24;

/// A correction takes at most so many terms. More would be needed only for a wide ball.
const MOST_TERMS: i64 = 8;

/// A double gives the logarithm to 30 bits after the point if the exponent is below this.
const SHORT_EXPONENT: u128 = 1 << 20;

/// The highest root that is quicker than a logarithm and an exponential.
pub const HIGHEST_ROOT: u32 = 1 << 20;

impl<'a> BallArithmetic<'_, 'a> {
    /// `e^x`. Its relative error is about the absolute error of x, which must be below a half.
    pub fn exp(&mut self, x: &Ball) -> Result<Ball> {
        if x.is_exactly_zero() {
            return Ok(Ball::whole(1));
        }
        let too_far = Ball::whole(-1).doubled(LONGEST_ARGUMENT - 1);
        if x.upper().compare_middles(&too_far).is_lt() {
            return Ok(Ball::error(1u8, -(1 << (LONGEST_ARGUMENT - 1))));
        }
        if x.lower().top() > LONGEST_ARGUMENT && x.is_positive() {
            return Err(Error::OutOfReach {
                bits: f64::INFINITY,
            });
        }
        // For |r| ≤ 1/2, e^r is within 2|r| of 1.
        let spread = Ball::error(x.radius.clone(), x.exponent + 1);
        if spread.top() > 0 {
            return Err(TOO_WIDE);
        }

        // Each squaring doubles the error, and so takes one more bit.
        let least_gain = least_gain(self.precision);
        let halvings = (x.top() + i128::from(least_gain)).max(0);
        let gain = (halvings - x.top()).min(self.precision.into()) as u64;
        let finer = &mut self.finer(halvings as u64 + 8);
        let mut power = finer.taylor(x.centre().doubled(-halvings), gain.max(least_gain))?;
        for _ in 0..halvings {
            power = finer.mul(&power, &power)?;
        }
        let factor = self.add(Ball::whole(1), spread)?;
        self.mul(&power, &factor)
    }

    /// `e^x` for an exact `|x| ≤ 2^−gain ≤ 1/16`, in fixed point, by M. S. Paterson and L. J.
    /// Stockmeyer's rule: with the powers up to `x^m` at hand, only every m-th step needs a product.
    ///
    /// Count in units of the last place. Cutting x costs 2, and the terms that are left out
    /// under 1. Each power is within 2, since `2/16 + 1 ≤ 2`, and each partial value is below 3. So
    /// a step takes an error e to at most `e/(n + 1) + 1 + (3·2 + 1) + 2`. That stays within 20
    /// until the last step, which makes it 30.
    fn taylor(&mut self, x: Ball, gain: u64) -> Result<Ball> {
        let point = self.precision;
        let mut terms = 0u64;
        let mut gained = 0;
        while gained <= point {
            terms += 1;
            gained += gain + u64::from(terms.ilog2());
        }
        let m = terms.isqrt().max(2);

        let x = x.with_exponent(-i128::from(point)).middle;
        let mut powers = vec![BigInt::ONE << point];
        for i in 0..m as usize {
            powers.push(self.cx.mul_signed(&powers[i], &x)? >> point);
        }
        let mut value = BigInt::ZERO;
        for n in (0..terms).rev() {
            self.cx
                .meter
                .spend(classical::division(point as f64, 0.0))?;
            value /= n + 1;
            if (n + 1) % m == 0 {
                value = self.cx.mul_signed(&value, &powers[m as usize])? >> point;
            }
            value += &powers[(n % m) as usize];
        }
        Ok(Ball {
            middle: value,
            radius: 33u8.into(),
            exponent: -i128::from(point),
        })
    }

    /// The natural logarithm of a positive ball, to about so many bits after the point as the
    /// precision.
    pub fn ln(&mut self, x: &Ball) -> Result<Ball> {
        if !x.is_positive() {
            return Err(TOO_WIDE);
        }
        let twos = x.top();
        if twos.unsigned_abs() >= SHORT_EXPONENT {
            let ln_2 = self.ln(&Ball::whole(2))?;
            let whole = self.mul(&ln_2, &Ball::whole(twos))?;
            let rest = self.ln(&x.clone().doubled(-twos))?;
            return self.add(whole, rest);
        }
        let guess = if self.precision <= GUESSED_PRECISION {
            let logarithm = log2_big(x.middle.magnitude()) + x.exponent as f64;
            Ball::whole((logarithm * LN_2 * (1u64 << 40) as f64) as i64).doubled(-40)
        } else {
            self.for_guess().ln(&x.centre())?.centre()
        };
        let inverse = self.exp(&guess.clone().negated())?;
        let near_one = self.mul(x, &inverse)?;
        let correction = self.correction(near_one, 0, 1)?;
        self.add(guess, correction)
    }

    /// The q-th root of a positive ball, for q from 2 to [`HIGHEST_ROOT`].
    pub fn root(&mut self, x: &Ball, q: u32) -> Result<Ball> {
        if !x.is_positive() {
            return Err(TOO_WIDE);
        }
        if q == 2 && self.precision.max(x.bits()) <= SHORT_SQUARE_ROOT {
            return self.short_square_root(x);
        }
        let guess = if self.precision <= GUESSED_PRECISION {
            guess_root(x, q)
        } else {
            self.for_guess().root(&x.centre(), q)?.centre()
        };
        let power = self.pow(guess.clone(), &q.into())?;
        let near_one = self.div(x, &power)?;
        let correction = self.correction(near_one, 1, q.into())?;
        let change = self.mul(&guess, &correction)?;
        self.add(guess, change)
    }

    /// With `s = ⌊√m⌋`, the root of m + δ is within `|δ|/√m` of √m, and so within `|δ|/s + 1` of s.
    fn short_square_root(&mut self, x: &Ball) -> Result<Ball> {
        let exponent = (x.top() - 2 * i128::from(self.precision.max(8))).min(x.exponent) >> 1;
        let x = x.clone().with_exponent(2 * exponent);
        let root = x.middle.sqrt();
        self.cx
            .meter
            .spend(8.0 * classical::division(root.bits() as f64, root.bits() as f64))?;
        self.trimmed(Ball {
            radius: x.radius / root.magnitude() + 2u8,
            middle: root,
            exponent,
        })
    }

    fn for_guess(&mut self) -> BallArithmetic<'_, 'a> {
        self.at_precision(self.precision / 4 + GUESS_BITS)
    }

    /// `(1 + z)^(p/q) − 1` for p = 1, and `ln(1 + z)` for p = 0 and q = 1.
    ///
    /// The first term is z/q, and term i + 1 is term i times `z·(p − q·i)/(q·(i + 1))`. For
    /// `|z| ≤ 1/2` that at least halves it, so all the terms after one add up to no more than it.
    fn correction(&mut self, near_one: Ball, p: i64, q: i64) -> Result<Ball> {
        let z = self.sub(near_one, Ball::whole(1))?;
        let gain = -z.top();
        if gain < 1 {
            return Err(TOO_WIDE);
        }
        // Each term needs only the bits that reach the result.
        let mut bits = i128::from(self.precision) + 4 - gain;
        let mut term = self.div(&z, &Ball::whole(q))?;
        let mut total = Ball::default();
        for i in 1..=MOST_TERMS {
            if bits <= gain || i == MOST_TERMS {
                break;
            }
            bits -= gain;
            let coarser = &mut self.at_precision(bits as u64 + 8);
            let factors = [coarser.trimmed(term.clone())?, coarser.trimmed(z.clone())?];
            let product = coarser.mul(&factors[0], &factors[1])?;
            let scaled = coarser.mul(&product, &Ball::whole(p - q * i))?;
            let next = coarser.div(&scaled, &Ball::whole(q * (i + 1)))?;
            total = self.add(total, core::mem::replace(&mut term, next))?;
        }
        // The later terms add up to at most 2·|z| times the last.
        let rest = term.as_error().doubled(1 - gain);
        total = self.add(total, term)?;
        self.add(total, rest)
    }
}

/// The bits by which the argument of Taylor's series is below 1. It balances the squarings against
/// the terms.
fn least_gain(precision: u64) -> u64 {
    4 + (precision.isqrt() / 4).min(200)
}

/// The root in doubles, as `2^whole·e^rest`.
fn guess_root(x: &Ball, q: u32) -> Ball {
    let leading = x.centre().with_exponent(x.top() - 64);
    let whole = leading.exponent.div_euclid(q.into());
    let twos = leading.exponent.rem_euclid(q.into()) as f64;
    let logarithm = (twos + log2_big(leading.middle.magnitude())) / f64::from(q);
    let more = logarithm as i64;
    let rest = (logarithm - more as f64) * LN_2;
    let power = (1..18)
        .rev()
        .fold(1.0, |sum, n| 1.0 + sum * rest / f64::from(n));
    Ball::whole((power * (1u64 << 52) as f64) as i64).doubled(whole + i128::from(more) - 52)
}

impl BallPrices {
    /// An exponential of an everyday argument.
    pub fn exponential(self) -> f64 {
        let gain = least_gain(self.precision as u64) as f64;
        let terms = self.precision / (gain + log2(self.precision / gain) - 2.0).max(gain);
        let products = gain + 3.0 + 2.0 * (terms as u64).isqrt() as f64;
        let step = classical::division(self.precision, 0.0) + classical::pass(self.precision);
        products * self.product(self.precision, self.precision) + terms * step
    }

    /// The bits that an exponential holds.
    pub fn exponential_memory(self) -> f64 {
        let terms = self.precision as u64 / least_gain(self.precision as u64);
        self.memory(terms.isqrt() as f64)
    }
}

impl Context<'_> {
    /// The q-th root of x, if that is whole.
    pub fn exact_root(&mut self, x: &BigUint, q: u32) -> Result<Option<BigUint>> {
        if x.bits() <= 1 {
            return Ok(Some(x.clone()));
        }
        // A power of 2 or more has over q bits, and a multiple of q twos.
        let twos = x.trailing_zeros().unwrap_or(0);
        if x.bits() <= q.into() || !twos.is_multiple_of(q.into()) {
            return Ok(None);
        }
        let root = floor_root(x, q.into(), self)?;
        Ok((self.pow(&root, q.into())? == *x).then_some(root))
    }
}
