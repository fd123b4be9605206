//! A harmonic number `1/1^m + … + 1/n^m` as a ball. The first terms are added, and the others are
//! [Euler and Maclaurin's](super::euler_maclaurin) `E(n + 1) − E(x)`.

use num_bigint::{BigInt, BigUint};

use super::ball::splitting::{self, BallFraction, BallRun};
use super::ball::{Ball, BallArithmetic, BallPrices};
use super::euler_maclaurin::{self, EndNeed, RealPower, SumEnd};
use super::gamma::{self, LOG2_TAU};
use crate::arith::logarithm::{float, log2};
use crate::error::Result;

/// How the sum is split. Any split is right, since the error is found for the one that is taken.
pub struct HarmonicPlan<'n> {
    n: &'n BigUint,
    m: &'n BigUint,
    /// The terms that are added.
    direct: u64,
    /// J, unless those are all that there are.
    corrections: Option<u32>,
}

impl<'n> HarmonicPlan<'n> {
    /// For n ≥ 1 and m ≥ 1.
    pub fn new(n: &'n BigUint, m: &'n BigUint, precision: f64) -> Self {
        /// From x, the formula can give 9x bits. More terms than that needs save Bernoulli numbers.
        const TERMS_PER_BIT: f64 = 1.0 / 24.0;

        let x = TERMS_PER_BIT * precision * log2(precision) + 8.0;
        let power = float(m).min(1e300);
        let need = EndNeed {
            log_turn: log2(x) + LOG2_TAU,
            bits: precision - power * log2(x),
        };
        let few = u64::try_from(n).ok().filter(|&n| n as f64 <= 2.0 * x);
        let corrections = euler_maclaurin::corrections(-power, &[need]).unwrap_or(1);
        Self {
            n,
            m,
            direct: few.unwrap_or(x as u64),
            corrections: few.is_none().then_some(corrections),
        }
    }

    pub(crate) fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        let term = |k, balls: &mut BallArithmetic| {
            let value = BallFraction {
                numerator: Ball::whole(1),
                denominator: balls.pow(Ball::whole(k + 1), self.m)?,
            };
            BallRun::single(value, None, balls)
        };
        let direct = BallRun::of(0..self.direct, &term, balls)?.sum(balls)?;
        let Some(corrections) = self.corrections else {
            return Ok(direct);
        };
        let bernoulli = gamma::bernoulli(corrections + 1, balls)?;
        let near = self.end((self.direct + 1).into(), &bernoulli, balls)?;
        let far = self.end(self.n + 1u8, &bernoulli, balls)?;
        let rest = balls.sub(far, near)?;
        balls.add(direct, rest)
    }

    /// `E(x)`.
    fn end(&self, x: BigUint, bernoulli: &[Ball], balls: &mut BallArithmetic) -> Result<Ball> {
        let base = Ball::whole(x.clone());
        let logarithm = (*self.m == BigUint::ONE).then(|| balls.ln(&base));
        let end = SumEnd {
            position: x,
            step: BigUint::ONE,
            logarithm: logarithm.transpose()?,
        };
        let f = RealPower {
            exponent: BallFraction {
                numerator: Ball::whole(-BigInt::from(self.m.clone())),
                denominator: Ball::whole(1),
            },
            logarithms: 0,
        };
        let scaled = f.at_end(&end, bernoulli, balls)?;
        let power = balls.pow(base, self.m)?;
        balls.div(&scaled, &power)
    }

    pub fn price(&self, prices: BallPrices) -> f64 {
        let count = self.direct as f64;
        let term_bits = float(self.m).min(1e300) * log2(count).max(1.0);
        let power = prices.power(term_bits, self.m.bits());
        let adding = splitting::cost(count, term_bits, prices).work + count * power;
        let ends = self.corrections.map_or(0.0, |corrections| {
            let end = euler_maclaurin::end_price(corrections, self.n.bits() as f64, prices);
            let row = gamma::bernoulli_cost(corrections + 1, prices).work;
            row + 2.0 * (end + power + prices.exponential())
        });
        adding + ends
    }
}
