//! Sums of `1/y^m` over an arithmetic progression, by Euler and Maclaurin's formula.
//!
//! Let the progression start at y > 0 with the step a, and let `x = y/a`. For m ≥ 2 its *tail* is
//!
//! ```text
//! Σ_(i≥0) (y + a·i)^−m = y^−m·(x/(m − 1) + 1/2 + Σ_(j=1..J) B_2j·w_j + θ·B_(2J+2)·w_(J+1))
//! w_j = m·(m + 1)·…·(m + 2j − 2)/((2j)!·x^(2j−1))
//! ```
//!
//! with `0 < θ < 1`, for any J ≥ 0. That is, the error is smaller in magnitude than the first term
//! that is left out. It is so because every even derivative of `y^−m` is positive, and every
//! derivative tends to 0. See *Concrete Mathematics*, section 9.5.
//!
//! For m = 1 the sum diverges. The tail then stands for `−ψ(x)/a`, which is the limit of the sum of
//! T terms less `ln(T)/a`. Its formula is the same, with `−ln(x)/a` in place of `y^−m·x/(m − 1)`. A
//! finite sum is the difference of two tails, in which `ln(T)/a` cancels.
//!
//! The corrections `B_2j·w_j` shrink only while `m + 2j < 2πx`. So some terms are first added
//! directly, to make x large.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::arith::ball::splitting::{self, BallFraction, BallRun};
use crate::arith::ball::{Ball, BallArithmetic, BallPrices, logarithm};
use crate::arith::long::factorial;
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::{Cost, Meter};
use crate::numbers::zeta;

/// `Σ_i (start + step·i)^−m`, for a start, a step and an m above 0.
#[derive(Clone)]
pub struct ReciprocalPowers {
    pub start: BigUint,
    pub step: BigUint,
    pub m: BigUint,
    /// The number of terms, which is not 0. `None` stands for the whole tail.
    pub count: Option<BigUint>,
}

/// How a sum is split. Any split is right, since the error is found for the one that is taken.
#[derive(Clone, Copy)]
struct TailSplit {
    /// The terms that are added directly.
    direct: u64,
    /// J, unless the direct terms are all that there are.
    corrections: Option<u32>,
    cost: Cost,
}

/// A finite sum is the tail from its start, less the tail from past its end.
struct SplitSum<'s> {
    sum: &'s ReciprocalPowers,
    split: TailSplit,
    /// The split of that second tail. `None` if there is no end, or every term is added directly.
    past_end: Option<TailSplit>,
}

/// Several sums, with the splits that suit one precision. They share their Bernoulli numbers.
pub struct EulerMaclaurinPlan<'s> {
    sums: Vec<SplitSum<'s>>,
}

impl<'s> EulerMaclaurinPlan<'s> {
    pub(crate) fn new(
        sums: &'s [ReciprocalPowers],
        prices: BallPrices,
        meter: &mut Meter,
    ) -> Result<Self> {
        let mut split_sums = Vec::with_capacity(sums.len());
        for sum in sums {
            meter.spend(SPLIT_SEARCH)?;
            let split = sum.best_split(prices);
            let second_tail = sum.past_end().filter(|_| split.corrections.is_some());
            split_sums.push(SplitSum {
                sum,
                split,
                past_end: second_tail.map(|tail| tail.best_split(prices)),
            });
        }
        Ok(Self { sums: split_sums })
    }

    fn splits(&self) -> impl Iterator<Item = TailSplit> {
        let both = |sum: &SplitSum| core::iter::once(sum.split).chain(sum.past_end);
        self.sums.iter().flat_map(both)
    }

    /// How many of `B_2, B_4, …` it needs.
    fn bernoulli_count(&self) -> u32 {
        self.splits()
            .filter_map(|split| split.corrections)
            .max()
            .unwrap_or(0)
            + 1
    }

    /// The value of each sum.
    pub(crate) fn sums(&self, balls: &mut BallArithmetic) -> Result<Vec<Ball>> {
        let mut bernoulli = Vec::new();
        for magnitude in zeta::magnitudes(self.bernoulli_count(), balls.cx)? {
            let sign = if bernoulli.len() % 2 == 0 { 1 } else { -1 };
            let numerator = magnitude.numerator.into_value()? * sign;
            bernoulli.push(Fraction::new_raw(
                numerator,
                magnitude.denominator.into_value()?,
            ));
        }

        let mut values = Vec::with_capacity(self.sums.len());
        for planned in &self.sums {
            let mut value = planned.sum.by_split(planned.split, &bernoulli, balls)?;
            if let Some(split) = planned.past_end
                && let Some(tail) = planned.sum.past_end()
            {
                let beyond = tail.by_split(split, &bernoulli, balls)?;
                value = balls.add(value, beyond.negated())?;
            }
            values.push(value);
        }
        Ok(values)
    }

    pub fn cost(&self, prices: BallPrices) -> Cost {
        /// The row is listed again as fractions, and its numbers keep the room that they were made
        /// in.
        const ROW_SLACK: f64 = 1.5;

        let row = zeta::cost(2.0 * f64::from(self.bernoulli_count()), prices.backend);
        let sums = self
            .splits()
            .fold(Cost::default(), |total, split| total + split.cost);
        let values_bits = self.sums.len() as f64 * prices.precision;
        Cost::work(row.work) + sums.holding(ROW_SLACK * row.memory + values_bits)
    }
}

impl ReciprocalPowers {
    /// The tail that begins where a finite sum has ended.
    fn past_end(&self) -> Option<Self> {
        self.count.as_ref().map(|count| Self {
            start: &self.start + &self.step * count,
            count: None,
            ..self.clone()
        })
    }

    fn base(&self, i: u64) -> BigUint {
        &self.start + &self.step * i
    }

    /// The direct terms, and the whole tail after them if the split has corrections.
    fn by_split(
        &self,
        split: TailSplit,
        bernoulli: &[Fraction],
        balls: &mut BallArithmetic,
    ) -> Result<Ball> {
        let term = |i, balls: &mut BallArithmetic| {
            let value = BallFraction {
                numerator: Ball::whole(1),
                denominator: balls.pow(Ball::whole(self.base(i)), &self.m)?,
            };
            BallRun::single(value, None, balls)
        };
        let mut direct = Ball::default();
        if split.direct > 0 {
            direct = BallRun::of(0..split.direct, &term, balls)?.sum(balls)?;
        }
        let Some(corrections) = split.corrections else {
            return Ok(direct);
        };
        let y = self.base(split.direct);
        let tail = self.tail(&y, &bernoulli[..=corrections as usize], balls)?;
        balls.add(direct, tail)
    }

    /// The tail from y, given `B_2` to `B_(2J+2)`.
    fn tail(
        &self,
        y: &BigUint,
        bernoulli: &[Fraction],
        balls: &mut BallArithmetic,
    ) -> Result<Ball> {
        let m = &self.m;
        let a = &self.step;
        let a_squared = balls.pow(Ball::whole(a.clone()), &2u8.into())?;
        let y_squared = balls.pow(Ball::whole(y.clone()), &2u8.into())?;

        // Horner's rule gives the corrections over w_1. It starts from the last one, times θ.
        let mut corrections = Ball::default();
        for (j, b) in (1..=bernoulli.len()).rev().zip(bernoulli.iter().rev()) {
            let b = balls.ratio(b.numer(), b.denom())?;
            if j == bernoulli.len() {
                corrections = b.as_error();
                continue;
            }
            // These are the two parts of w_(j+1)/w_j.
            let j = j as u128;
            let above = balls.mul(&Ball::whole((m + (2 * j - 1)) * (m + 2 * j)), &a_squared)?;
            let below = balls.mul(&Ball::whole((2 * j + 1) * (2 * j + 2)), &y_squared)?;
            let later = balls.mul(&corrections, &above)?;
            let later = balls.div(&later, &below)?;
            corrections = balls.add(b, later)?;
        }

        // With w_1 = m·a/(2y), the half and the corrections are (y + m·a·corrections)/(2y^(m+1)).
        let m_times_a = balls.cx.mul(m, a)?;
        let scaled = balls.mul(&corrections, &Ball::whole(m_times_a))?;
        let numerator = balls.add(scaled, Ball::whole(y.clone()))?;
        let power = balls.pow(Ball::whole(y.clone()), m)?;
        let denominator = balls.mul(&power, &Ball::whole(y * 2u8))?;
        let rest = balls.div(&numerator, &denominator)?;

        let integral = if *m == BigUint::ONE {
            let logarithm = logarithm::ln(y, a, balls)?;
            balls.div(&logarithm, &Ball::whole(-BigInt::from(a.clone())))?
        } else {
            let factor = Ball::whole(balls.cx.mul(a, &(m - 1u8))?);
            let denominator = balls.mul(&power, &factor)?;
            balls.div(&Ball::whole(y.clone()), &denominator)?
        };
        balls.add(integral, rest)
    }
}

/// The price of looking for the best split.
const SPLIT_SEARCH: f64 = 2e4;

/// `log2(2π)`.
const LOG2_TAU: f64 = 2.651_496_129_472_319;

/// No job could add so many terms.
const MOST_DIRECT: u64 = 1 << 60;

/// No job could hold so many Bernoulli numbers.
const MOST_CORRECTIONS: u32 = 1 << 30;

/// The guesses and prices. No digit depends on these.
impl ReciprocalPowers {
    /// The cheapest split that is likely to reach the precision. More direct terms call for fewer
    /// Bernoulli numbers.
    fn best_split(&self, prices: BallPrices) -> TailSplit {
        let mut best = TailSplit {
            direct: 0,
            corrections: Some(0),
            cost: Cost::work(f64::INFINITY),
        };
        let mut best_work = f64::INFINITY;
        let mut direct = 0;
        while direct < MOST_DIRECT {
            let count = self
                .count
                .as_ref()
                .and_then(|count| u64::try_from(count).ok());
            if let Some(count) = count.filter(|&count| count <= direct) {
                let whole = TailSplit {
                    direct: count,
                    corrections: None,
                    cost: self.direct_cost(count, prices),
                };
                return if whole.cost.work < best_work {
                    whole
                } else {
                    best
                };
            }
            let direct_cost = self.direct_cost(direct, prices);
            if direct_cost.work > best_work {
                break;
            }
            if let Some(corrections) = self.corrections_after(direct, prices.precision) {
                let cost = direct_cost + self.tail_cost(direct, corrections, prices);
                let row = zeta::cost(2.0 * f64::from(corrections + 1), prices.backend);
                if cost.work + row.work < best_work {
                    best_work = cost.work + row.work;
                    best = TailSplit {
                        direct,
                        corrections: Some(corrections),
                        cost,
                    };
                }
            }
            direct += direct / 4 + 1;
        }
        best
    }

    /// About the least J whose error is so many bits below the first term of all, if there is one.
    /// It takes `|B_2j|/(2j)!` as `2/(2π)^2j`.
    fn corrections_after(&self, direct: u64, precision: f64) -> Option<u32> {
        /// Above this m, a difference of two factorials' lengths would be lost in rounding.
        const LONG_POWER: f64 = 1e9;

        let m = float(&self.m).min(1e300);
        let log_y = log2_big(&self.base(direct));
        let log_turn = log_y - log2_big(&self.step) + LOG2_TAU;
        let decay = m * (log_y - log2_big(&self.start));
        let mut corrections = 0;
        while corrections < MOST_CORRECTIONS {
            let factors = 2.0 * f64::from(corrections) + 1.0;
            let log_rising = if m < LONG_POWER {
                factorial::bits(m + factors - 1.0) - factorial::bits(m - 1.0)
            } else {
                factors * log2(m + factors)
            };
            if decay + factors * log_turn - log_rising > precision {
                return Some(corrections);
            }
            if log2(m + factors) > log_turn {
                break;
            }
            corrections += corrections / 32 + 1;
        }
        None
    }

    fn direct_cost(&self, count: u64, prices: BallPrices) -> Cost {
        let term_bits = float(&self.m).min(1e300) * log2_big(&self.base(count)).max(1.0);
        let powers = count as f64 * prices.power(term_bits, self.m.bits());
        splitting::cost(count as f64, term_bits, prices) + Cost::work(powers)
    }

    fn tail_cost(&self, direct: u64, corrections: u32, prices: BallPrices) -> Cost {
        /// The products and quotients of whole length that finish a tail.
        const LAST_STEPS: f64 = 3.0;

        let factor_bits = 2.0 * log2_big(&self.base(direct)) + 64.0;
        let step = 2.0 * prices.product(prices.precision, factor_bits)
            + 2.0 * prices.quotient(factor_bits);
        let power_bits = float(&self.m).min(1e300) * factor_bits;
        let mut cost = Cost {
            work: f64::from(corrections + 1) * step
                + prices.power(power_bits, self.m.bits())
                + LAST_STEPS * prices.quotient(power_bits),
            memory: prices.memory(4.0),
        };
        if self.m == BigUint::ONE {
            cost = cost + logarithm::cost(prices);
        }
        cost
    }
}
