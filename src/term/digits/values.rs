//! The factors of a product, as balls.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Constant, NumberPowers, Product};
use crate::term::real::ball::splitting::BallFraction;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::real::gamma;
use crate::term::value::evaluation::PolynomialDomain;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// The polynomial factors of a product.
pub struct RationalFunction {
    pub numerator: PolynomialTree,
    /// Each base of the denominator, with its exponent there.
    pub divisors: Vec<(PolynomialTree, BigUint)>,
}

impl RationalFunction {
    pub fn of(product: &Product, guard: &mut Guard) -> Result<Self> {
        Ok(Self {
            numerator: product.numerator_tree(guard)?,
            divisors: product.divisor_trees(guard)?,
        })
    }

    /// Each divisor is found exactly, so that no cancellation brings zero into its ball.
    pub fn at(&self, t: &BigInt, balls: &mut BallArithmetic) -> Result<BallFraction> {
        let mut denominator = Ball::whole(1);
        for (base, exponent) in &self.divisors {
            let base = Ball::whole(base.at(t, balls.cx)?);
            let power = balls.pow(base, exponent)?;
            denominator = balls.mul(&denominator, &power)?;
        }
        Ok(BallFraction {
            numerator: polynomial(&self.numerator, t, balls)?,
            denominator,
        })
    }

    /// About the most bits that its two parts have together, up to this t.
    pub fn bits(&self, t: &BigInt, cx: &mut Context) -> Result<f64> {
        let mut bits = self.numerator.log2_bound(t, cx)?.log2();
        for (base, exponent) in &self.divisors {
            bits += base.log2_bound(t, cx)?.log2() * float(exponent);
        }
        Ok(bits.min(1e300))
    }

    /// The price of [`at`](Self::at), where the value has so many [bits](Self::bits).
    pub fn price(&self, bits: f64, prices: BallPrices) -> f64 {
        let product = prices.product(bits / 4.0, bits / 4.0);
        let node = |node: &PolynomialTree| match node {
            PolynomialTree::Power(_, exponent) => prices.power(bits, exponent.bits()),
            _ => product,
        };
        let divisor = |(base, exponent): &(PolynomialTree, BigUint)| {
            base.tally(&|_| product) + prices.power(bits, exponent.bits())
        };
        self.numerator.tally(&node) + self.divisors.iter().map(divisor).sum::<f64>()
    }
}

/// `f(t)`.
pub fn polynomial(f: &PolynomialTree, t: &BigInt, balls: &mut BallArithmetic) -> Result<Ball> {
    BallValues { t, balls }.polynomial(f)
}

/// The values at one t.
struct BallValues<'v, 'c, 'a> {
    t: &'v BigInt,
    balls: &'v mut BallArithmetic<'c, 'a>,
}

impl PolynomialDomain for BallValues<'_, '_, '_> {
    type Value = Ball;

    fn linear(&mut self, x: &Linear) -> Result<Ball> {
        Ok(Ball::whole(x.at(self.t, self.balls.cx)?))
    }

    fn add(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        self.balls.add(a, b)
    }

    fn mul(&mut self, a: Ball, b: Ball) -> Result<Ball> {
        self.balls.mul(&a, &b)
    }

    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<Ball> {
        let base = polynomial(base, self.t, &mut self.balls.finer(m.bits()))?;
        self.balls.pow(base, m)
    }
}

impl BallFraction {
    pub(super) fn times(&self, other: &Self, balls: &mut BallArithmetic) -> Result<Self> {
        Ok(Self {
            numerator: balls.mul(&self.numerator, &other.numerator)?,
            denominator: balls.mul(&self.denominator, &other.denominator)?,
        })
    }

    /// Multiplies by `base^exponent`.
    pub(super) fn multiply(
        &mut self,
        base: Ball,
        exponent: &BigInt,
        balls: &mut BallArithmetic,
    ) -> Result<()> {
        let power = balls.pow(base, exponent.magnitude())?;
        let part = if exponent.is_negative() {
            &mut self.denominator
        } else {
            &mut self.numerator
        };
        *part = balls.mul(part, &power)?;
        Ok(())
    }
}

/// The value of some powers of numbers at t = 0.
pub fn numbers(numbers: &NumberPowers, balls: &mut BallArithmetic) -> Result<BallFraction> {
    let mut value = BallFraction {
        numerator: Ball::whole(if numbers.sign.offset.bit(0) { -1 } else { 1 }),
        denominator: Ball::whole(1),
    };
    for power in &numbers.powers {
        value.multiply(
            Ball::whole(power.base.clone()),
            &power.exponent.offset,
            balls,
        )?;
    }
    Ok(value)
}

pub fn constant(constant: &Constant, balls: &mut BallArithmetic) -> Result<Ball> {
    let mut value = numbers(&constant.numbers, balls)?;
    for run in &constant.factorials.runs {
        let finer = &mut balls.finer(run.exponent.bits());
        let product = gamma::rising(&run.lowest, &run.count, finer)?;
        value.multiply(product, &run.exponent, balls)?;
    }
    balls.div(&value.numerator, &value.denominator)
}

/// The price of [`constant`].
pub fn constant_price(constant: &Constant, prices: BallPrices) -> f64 {
    let power = |bits: f64, exponent: &BigInt| {
        let bits = (bits * float(exponent.magnitude())).min(1e300);
        prices.power(bits, exponent.bits()) + prices.product(bits, prices.precision)
    };
    let mut price = prices.quotient(constant.lengths().denominator);
    for number in &constant.numbers.powers {
        price += power(log2_big(&number.base), &number.exponent.offset);
    }
    for run in &constant.factorials.runs {
        let count = float(&run.count).min(1e300);
        let factor_bits = log2_big(&(&run.lowest + &run.count));
        price += gamma::rising_price(&run.lowest, &run.count, prices);
        price += power(count * factor_bits, &run.exponent);
    }
    price
}
