//! The operations and functions on [real numbers](super::number), each counted as it is made.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use super::number::Real;
use crate::arith::logarithm::{float, log2};
use crate::error::{Error, Result};
use crate::fraction::{self, Fraction};
use crate::term::real::ball::elementary::HIGHEST_ROOT;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices, TOO_WIDE};
use crate::term::real::gamma;
use crate::term::real::harmonic::HarmonicPlan;
use crate::term::value::undefined::{
    BAD_BINOMIAL, BAD_FACTORIAL, BAD_HARMONIC, BAD_LOGARITHM, DIVISION_BY_ZERO, NEGATIVE_BASE,
    undefined,
};

/// A logarithm, in exponentials.
const LOGARITHM: f64 = 1.5;

/// A root, in products, beyond those of raising its guess.
const ROOT_PRODUCTS: f64 = 8.0;

/// A binomial of a number that is not whole is a product of at most so many factors.
const MOST_FACTORS: u64 = 1 << 20;

/// What some arithmetic took, so that it can be priced at another precision.
#[derive(Clone, Copy, Default)]
pub struct Operations {
    /// Those on short numbers, or in linear time.
    pub steps: f64,
    pub products: f64,
    pub exponentials: f64,
}

impl Operations {
    /// The greater count of each kind.
    pub fn max(self, other: Self) -> Self {
        Self {
            steps: self.steps.max(other.steps),
            products: self.products.max(other.products),
            exponentials: self.exponentials.max(other.exponentials),
        }
    }

    pub fn price(self, prices: BallPrices) -> f64 {
        self.steps * 2.0 * prices.product(prices.precision, 0.0)
            + self.products * prices.product(prices.precision, prices.precision)
            + self.exponentials * prices.exponential()
    }
}

/// Arithmetic on reals. An error that says a number has no value names the index 0, for the caller
/// to replace.
pub struct Reals<'c, 'a> {
    pub balls: BallArithmetic<'c, 'a>,
    /// A fraction with more bits than this becomes a ball.
    pub exact_bits: u64,
    pub operations: Operations,
}

fn no_value<T>(reason: &'static str) -> Result<T> {
    Err(undefined(&BigInt::ZERO, reason))
}

impl<'c, 'a> Reals<'c, 'a> {
    pub fn new(balls: BallArithmetic<'c, 'a>, exact_bits: u64) -> Self {
        Self {
            balls,
            exact_bits,
            operations: Operations::default(),
        }
    }

    pub fn ball(&mut self, x: &Real) -> Result<Ball> {
        self.finer_ball(x, 0)
    }

    /// A fraction gets so many more bits than the precision.
    fn finer_ball(&mut self, x: &Real, extra_bits: u64) -> Result<Ball> {
        match x {
            Real::Exact(x) if *x.denom() == BigInt::ONE => Ok(Ball::whole(x.numer().clone())),
            Real::Exact(x) => self.balls.finer(extra_bits).ratio(x.numer(), x.denom()),
            Real::Near(x) => Ok(x.clone()),
        }
    }

    /// For a denominator that is not zero.
    pub fn fraction(&mut self, numerator: BigInt, denominator: BigInt) -> Result<Real> {
        self.balls
            .cx
            .meter
            .spend(self.balls.prices().product(0.0, 0.0))?;
        if numerator.bits() + denominator.bits() > self.exact_bits && !numerator.is_zero() {
            return Ok(Real::Near(self.balls.ratio(&numerator, &denominator)?));
        }
        if denominator == BigInt::ONE {
            return Ok(Real::whole(numerator));
        }
        let numerator = numerator * denominator.signum();
        fraction::reduced(&numerator, &denominator.abs(), self.balls.cx).map(Real::Exact)
    }

    pub fn add(&mut self, a: &Real, b: &Real) -> Result<Real> {
        self.operations.steps += 1.0;
        if let (Real::Exact(a), Real::Exact(b)) = (a, b) {
            let cx = &mut *self.balls.cx;
            let sum = cx.mul_signed(a.numer(), b.denom())? + cx.mul_signed(b.numer(), a.denom())?;
            let denominator = cx.mul_signed(a.denom(), b.denom())?;
            return self.fraction(sum, denominator);
        }
        let a = self.ball(a)?;
        let b = self.ball(b)?;
        self.balls.add(a, b).map(near)
    }

    pub fn sub(&mut self, a: &Real, b: &Real) -> Result<Real> {
        self.add(a, &b.clone().negated())
    }

    pub fn mul(&mut self, a: &Real, b: &Real) -> Result<Real> {
        self.operations.steps += 1.0;
        match (a, b) {
            (Real::Exact(a), Real::Exact(b)) => {
                let numerator = self.balls.cx.mul_signed(a.numer(), b.numer())?;
                let denominator = self.balls.cx.mul_signed(a.denom(), b.denom())?;
                self.fraction(numerator, denominator)
            }
            (Real::Near(a), Real::Near(b)) => {
                self.operations.products += 1.0;
                self.balls.mul(a, b).map(near)
            }
            (Real::Near(x), Real::Exact(c)) | (Real::Exact(c), Real::Near(x)) => {
                let mut product = self.balls.mul(x, &Ball::whole(c.numer().clone()))?;
                if *c.denom() != BigInt::ONE {
                    product = self.balls.div(&product, &Ball::whole(c.denom().clone()))?;
                }
                Ok(near(product))
            }
        }
    }

    pub fn div(&mut self, a: &Real, b: &Real) -> Result<Real> {
        match b {
            _ if b.is_exactly_zero() => no_value(DIVISION_BY_ZERO),
            Real::Exact(b) => {
                let inverse = Fraction::new_raw(b.denom() * b.numer().signum(), b.numer().abs());
                self.mul(a, &Real::Exact(inverse))
            }
            Real::Near(b) => {
                self.operations.products += 3.0;
                let a = self.ball(a)?;
                self.balls.div(&a, b).map(near)
            }
        }
    }

    /// The whole number that it is, or `None` if it certainly is none.
    pub fn whole(&mut self, x: &Real) -> Result<Option<BigInt>> {
        let Real::Near(ball) = x else {
            return Ok(x.as_whole().cloned());
        };
        let below = self.floor(x)?;
        let gap = self.balls.sub(ball.clone(), Ball::whole(below.clone()))?;
        Ok((gap.sign().ok_or(TOO_WIDE)? == Sign::NoSign).then_some(below))
    }

    pub fn floor(&mut self, x: &Real) -> Result<BigInt> {
        match x {
            Real::Exact(x) => Ok(self.balls.cx.div_floor(x.numer(), x.denom().magnitude())?.0),
            Real::Near(x) if x.top() > (self.exact_bits + self.balls.precision).into() => {
                Err(TOO_WIDE)
            }
            Real::Near(x) => {
                let [low, high] = [x.lower(), x.upper()].map(|end| end.with_exponent(0).middle);
                (low == high).then_some(low).ok_or(TOO_WIDE)
            }
        }
    }

    /// `a − b·⌊a/b⌋`.
    pub fn remainder(&mut self, a: &Real, b: &Real) -> Result<Real> {
        let quotient = self.div(a, b)?;
        let quotient = Real::whole(self.floor(&quotient)?);
        let multiple = self.mul(b, &quotient)?;
        self.sub(a, &multiple)
    }

    /// `base^exponent`. Unless the exponent is whole, the base must be above 0, or be 0 with a
    /// positive exponent.
    pub fn pow(&mut self, base: &Real, exponent: &Real) -> Result<Real> {
        if let Some(m) = exponent.as_whole() {
            return self.whole_power(base, m);
        }

        // A base that is not positive has few powers, though a ball may yet prove to be whole.
        match base.sign().ok_or(TOO_WIDE)? {
            Sign::Plus => {}
            Sign::NoSign if exponent.sign() == Some(Sign::Plus) => return Ok(Real::whole(0)),
            Sign::NoSign if exponent.sign() == Some(Sign::Minus) => {
                return no_value(DIVISION_BY_ZERO);
            }
            _ => {
                return match self.whole(exponent)? {
                    Some(m) => self.whole_power(base, &m),
                    None => no_value(NEGATIVE_BASE),
                };
            }
        }

        // A low root is quicker than `e^(exponent·ln base)`, and keeps a perfect power exact.
        let q = exponent.as_fraction().and_then(|s| s.denom().to_u32());
        let (Some(q @ ..=HIGHEST_ROOT), Real::Exact(s)) = (q, exponent) else {
            let logarithm = self.ln(base)?;
            let logarithm = self.mul(&logarithm, exponent)?;
            return self.exp(&logarithm);
        };
        if let Real::Exact(x) = base
            && let Some(above) = self.balls.cx.exact_root(x.numer().magnitude(), q)?
            && let Some(below) = self.balls.cx.exact_root(x.denom().magnitude(), q)?
        {
            let root = Fraction::new_raw(above.into(), below.into());
            return self.whole_power(&Real::Exact(root), s.numer());
        }
        self.operations.products += ROOT_PRODUCTS + log2(q.into());
        let power = self.ball_power(base, s.numer())?;
        self.balls.root(&power, q).map(near)
    }

    pub fn whole_power(&mut self, base: &Real, m: &BigInt) -> Result<Real> {
        if base.is_exactly_zero() && m.is_negative() {
            return no_value(DIVISION_BY_ZERO);
        }
        if let Real::Exact(x) = base {
            let bits = x.numer().bits().saturating_sub(1) + x.denom().bits() - 1;
            if bits == 0 || 2.0 * bits as f64 * float(m.magnitude()) <= self.exact_bits as f64 {
                self.operations.steps += 1.0;
                let above = self.balls.cx.pow_signed(x.numer(), m.magnitude())?;
                let below = self.balls.cx.pow_signed(x.denom(), m.magnitude())?;
                return Ok(Real::Exact(match m.sign() {
                    Sign::Minus => Fraction::new_raw(below * above.signum(), above.abs()),
                    _ => Fraction::new_raw(above, below),
                }));
            }
        }
        self.operations.products += m.bits() as f64;
        self.ball_power(base, m).map(near)
    }

    fn ball_power(&mut self, base: &Real, m: &BigInt) -> Result<Ball> {
        let base = self.finer_ball(base, m.bits())?;
        let power = self.balls.pow(base, m.magnitude())?;
        if m.is_negative() {
            return self.balls.div(&Ball::whole(1), &power);
        }
        Ok(power)
    }

    pub fn exp(&mut self, x: &Real) -> Result<Real> {
        self.operations.exponentials += 1.0;
        let whole_bits = x.as_fraction().map_or(0, |x| x.numer().bits().min(128));
        let x = self.finer_ball(x, whole_bits)?;
        self.balls.exp(&x).map(near)
    }

    pub fn ln(&mut self, x: &Real) -> Result<Real> {
        if x.sign().ok_or(TOO_WIDE)? != Sign::Plus {
            return no_value(BAD_LOGARITHM);
        }
        if x.is_exactly(1) {
            return Ok(Real::whole(0));
        }
        self.operations.exponentials += LOGARITHM;
        let x = self.ball(x)?;
        self.balls.ln(&x).map(near)
    }

    pub fn pi(&mut self) -> Result<Real> {
        Ok(Real::Near(gamma::tau(&mut self.balls)?.doubled(-1)))
    }

    pub fn factorial(&mut self, x: &Real) -> Result<Real> {
        match self.whole(x)?.map(BigUint::try_from) {
            Some(Ok(n)) => self.rising(&BigUint::ONE, &n),
            _ => no_value(BAD_FACTORIAL),
        }
    }

    /// `1/1^m + … + 1/n^m`.
    pub fn harmonic(&mut self, n: &Real, m: &Real) -> Result<Real> {
        let n = self.whole(n)?.and_then(|n| n.to_biguint());
        let m = self.whole(m)?.filter(Signed::is_positive);
        let Some((n, m)) = n.zip(m) else {
            return no_value(BAD_HARMONIC);
        };
        if n.is_zero() {
            return Ok(Real::whole(0));
        }
        let prices = self.balls.prices();
        let plan = HarmonicPlan::new(&n, m.magnitude(), prices.precision);
        self.operations.exponentials += plan.price(prices) / prices.exponential();
        plan.sum(&mut self.balls).map(near)
    }

    /// `x·(x+1)·…`, with so many factors.
    fn rising(&mut self, x: &BigUint, count: &BigUint) -> Result<Real> {
        let prices = self.balls.prices();
        let price = gamma::rising_price(x, count, prices);
        self.operations.products += price / prices.product(prices.precision, prices.precision);
        if float(count) * (x + count).bits() as f64 > self.exact_bits as f64 {
            return gamma::rising(x, count, &mut self.balls).map(near);
        }
        let exactly = &mut self.balls.at_precision(self.exact_bits);
        let product = gamma::product(&x.clone().into(), float(count) as u64, exactly)?;
        Ok(Real::whole(product.middle))
    }

    /// `a·(a − 1)·…/b!`, with b factors above.
    pub fn binomial(&mut self, a: &Real, b: &Real) -> Result<Real> {
        let Some(b) = self.whole(b)? else {
            return no_value(BAD_BINOMIAL);
        };
        // A whole a makes the factors one rising product, and symmetry takes the shorter of two.
        let above = match a.as_whole() {
            _ if b.is_negative() => return Ok(Real::whole(0)),
            Some(a) if a.is_negative() => {
                let product = self.rising(a.magnitude(), b.magnitude())?;
                if b.bit(0) { product.negated() } else { product }
            }
            Some(a) if *a < b => return Ok(Real::whole(0)),
            Some(a) if *a < &b * 2u8 => {
                return self.binomial(&Real::whole(a.clone()), &Real::whole(a - b));
            }
            Some(a) => self.rising((a - &b + 1u8).magnitude(), b.magnitude())?,
            None => {
                let count = b.to_u64().filter(|&count| count <= MOST_FACTORS);
                let mut product = Real::whole(1);
                for i in 0..count.ok_or(Error::OutOfReach { bits: float(&b) })? {
                    let factor = self.sub(a, &Real::whole(i))?;
                    product = self.mul(&product, &factor)?;
                }
                product
            }
        };
        let below = self.rising(&BigUint::ONE, b.magnitude())?;
        self.div(&above, &below)
    }
}

/// A ball that is exactly 0 or ±1 is as good as the fraction.
fn near(x: Ball) -> Real {
    let is_unit = || x.exponent <= 0 && x.top() == 1 && x.middle.magnitude().count_ones() == 1;
    if x.radius.is_zero() && (x.middle.is_zero() || is_unit()) {
        return Real::whole(x.middle.signum());
    }
    Real::Near(x)
}
