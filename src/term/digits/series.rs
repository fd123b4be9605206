//! The sum of a product as a ball, by adding its terms.
//!
//! The product is `H(t)·f(t)/g(t)`, where H has its powers of numbers and its factorials. Each H
//! comes from the last by a ratio of polynomials, which suits
//! [binary splitting](crate::arith::ball::splitting). Where the terms come to shrink quickly, the
//! sum stops early, and the rest is [bounded](super::tail).

use num_bigint::BigInt;

use super::OpenSummand;
use super::tail::TailBound;
use super::values::{self, RationalFunction};
use crate::arith::ball::splitting::{self, BallFraction, BallRun};
use crate::arith::ball::{Ball, BallArithmetic, BallPrices};
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::logarithm::float;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::term::normal::{Constant, NumberPowers};
use crate::term::rewrite::telescoping::step_ratio;

/// The precision of a bound or of a guess.
const ROUGH_PRECISION: u64 = 128;

/// No job could add so many terms.
const MOST_TERMS: u64 = 1 << 62;

pub struct SeriesSum {
    first: BigInt,
    /// `None` if there is no end.
    count: Option<BigInt>,
    /// H at the first t.
    constant: Constant,
    /// `f/g`.
    values: RationalFunction,
    /// The constant in H's ratio, and the rest of it.
    ratio_numbers: NumberPowers,
    ratio: RationalFunction,
    has_ratio: bool,
    tail: Option<TailBound>,
}

/// How far a sum is taken at one precision.
struct Extent {
    terms: BigInt,
    /// About how many bits the largest of those terms is above the first, if the sum stops early.
    rise: f64,
}

impl SeriesSum {
    /// `None` for a product with a tree, or for an endless sum whose tail has no bound.
    pub fn new(summand: &OpenSummand, guard: &mut Guard) -> Result<Option<Self>> {
        let product = &summand.product;
        if !product.trees.is_empty() {
            return Ok(None);
        }
        let Some(ratio) = step_ratio(&product.without_polynomials(), guard)? else {
            return Ok(None);
        };
        let tail = TailBound::new(product, &ratio, guard)?;
        if tail.is_none() && summand.count.is_none() {
            return Ok(None);
        }
        Ok(Some(Self {
            first: summand.first.clone(),
            count: summand.count.clone(),
            constant: product.constant_at(&summand.first, guard.cx)?,
            values: RationalFunction::of(product, guard)?,
            has_ratio: !ratio.numbers.is_one() || !ratio.linears.is_empty(),
            ratio: RationalFunction::of(&ratio, guard)?,
            ratio_numbers: ratio.numbers,
            tail,
        }))
    }

    pub fn sum(&self, balls: &mut BallArithmetic) -> Result<Ball> {
        let Extent { terms, .. } = self.extent(balls.precision, balls.cx)?;
        let is_whole = self.count.as_ref() == Some(&terms);
        let count = u64::try_from(&terms).map_err(|_| Error::OutOfReach {
            bits: float(&terms),
        })?;

        let numbers = values::numbers(&self.ratio_numbers, balls)?;
        let term = |i: u64, balls: &mut BallArithmetic| {
            let t = &self.first + i;
            // The ratio after the last term of all is not needed, and may have no value.
            let needs_ratio = self.has_ratio && !(is_whole && i + 1 == count);
            let ratio = needs_ratio
                .then(|| self.ratio_at(&t, &numbers, balls))
                .transpose()?;
            BallRun::single(self.values.at(&t, balls)?, ratio, balls)
        };
        let run = BallRun::of(0..count, &term, balls)?;
        let mut sum = run.sum(balls)?;

        if !is_whole {
            let rough = &mut rough(balls.cx);
            let bound = self.tail_from(&(&self.first + count), rough)?;
            let bound = bound.ok_or(Error::Internal {
                check: "a series stopped where its tail has no bound",
            })?;
            let last_h = run.ratio(rough)?;
            let rest = rough.mul(&bound, &last_h)?;
            sum = balls.add(sum, rest)?;
        }
        let first_h = values::constant(&self.constant, balls)?;
        balls.mul(&sum, &first_h)
    }

    /// `H(t+1)/H(t)`, given the value of its constant.
    fn ratio_at(
        &self,
        t: &BigInt,
        numbers: &BallFraction,
        balls: &mut BallArithmetic,
    ) -> Result<BallFraction> {
        let factors = self.ratio.at(t, balls)?;
        Ok(BallFraction {
            numerator: balls.mul(&factors.numerator, &numbers.numerator)?,
            denominator: balls.mul(&factors.denominator, &numbers.denominator)?,
        })
    }

    fn tail_from(&self, t: &BigInt, balls: &mut BallArithmetic) -> Result<Option<Ball>> {
        self.tail
            .as_ref()
            .map_or(Ok(None), |tail| tail.from(t, balls))
    }
}

fn rough<'c, 'a>(cx: &'c mut Context<'a>) -> BallArithmetic<'c, 'a> {
    BallArithmetic {
        precision: ROUGH_PRECISION,
        cx,
    }
}

/// The guesses and prices. No digit depends on these.
impl SeriesSum {
    /// Follows the logarithm of the terms in ever longer strides, until the bound on the tail is so
    /// many bits below the largest. A poor guess only makes a ball too wide.
    fn extent(&self, precision: u64, cx: &mut Context) -> Result<Extent> {
        /// Each stride adds this share of the terms so far.
        const STRIDE_SHARE: u64 = 16;

        let balls = &mut rough(cx);
        let log2 = |x: BallFraction| x.numerator.rough_log2() - x.denominator.rough_log2();
        let numbers = values::numbers(&self.ratio_numbers, balls)?;
        let is_within = |terms: u64| {
            self.count
                .as_ref()
                .is_none_or(|count| *count > terms.into())
        };
        let mut terms = 0;
        let mut log_h = 0.0;
        let mut first = f64::NEG_INFINITY;
        let mut largest = f64::NEG_INFINITY;
        while self.tail.is_some() && terms < MOST_TERMS && is_within(terms) {
            let t = &self.first + terms;
            if let Some(bound) = self.tail_from(&t, balls)?
                && terms > 0
                && log_h + bound.rough_log2() < largest - precision as f64
            {
                return Ok(Extent {
                    terms: terms.into(),
                    rise: largest - first,
                });
            }
            largest = largest.max(log_h + log2(self.values.at(&t, balls)?));
            if first.is_infinite() {
                first = largest;
            }
            let stride = 1 + terms / STRIDE_SHARE;
            log_h += stride as f64 * log2(self.ratio_at(&(t + stride / 2), &numbers, balls)?);
            terms += stride;
        }
        Ok(Extent {
            terms: self.count.clone().unwrap_or(BigInt::from(MOST_TERMS) << 8),
            rise: 0.0,
        })
    }

    /// About the bits that cancel. Where signs alternate, the sum may be as far below the first
    /// term as the largest is above it, as for `(−100)^k/k!`.
    pub fn cancelling_bits(&self, cx: &mut Context) -> Result<f64> {
        if self.ratio_numbers.sign.is_zero() {
            return Ok(0.0);
        }
        Ok(2.0 * self.extent(ROUGH_PRECISION, cx)?.rise)
    }

    pub fn cost(&self, prices: BallPrices, cx: &mut Context) -> Result<Cost> {
        /// The products that make a single term from its value and its ratio.
        const TERM_PRODUCTS: f64 = 5.0;

        let Extent { terms, .. } = self.extent(prices.precision as u64, cx)?;
        let last = &self.first + &terms;
        let value_bits = self.values.bits(&last, cx)?;
        let mut bits = value_bits;
        let mut each = self.values.price(value_bits, prices);
        if self.has_ratio {
            let ratio_bits = self.ratio.bits(&last, cx)? + self.ratio_numbers.lengths().total();
            each += self.ratio.price(ratio_bits, prices)
                + TERM_PRODUCTS * prices.product(value_bits, ratio_bits);
            bits += ratio_bits;
        }
        let count = float(&terms).min(1e300);
        let others = count * each + values::constant_price(&self.constant, prices);
        Ok(splitting::cost(count, bits.clamp(1.0, 1e300), prices) + Cost::work(others))
    }
}
