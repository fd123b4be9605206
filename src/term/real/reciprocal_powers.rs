//! Sums of `1/y^m` over an arithmetic progression, as balls.
//!
//! Some terms are added directly, and the *tail* after them is
//! [Euler and Maclaurin's](super::euler_maclaurin).
//!
//! For m = 1 the sum diverges. With the step a, the tail then stands for the limit of the sum of T
//! terms less `ln(T)/a`, which is `−E` with `ln(y/a)` for the logarithm. A finite sum is the
//! difference of two tails, in which `ln(T)/a` cancels.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::euler_maclaurin::{self, EndNeed, RealPower, SumEnd};
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::term::real::ball::splitting::{self, BallFraction, BallRun};
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::term::real::gamma::{self, LOG2_TAU};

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
        let bernoulli = gamma::bernoulli(self.bernoulli_count(), balls)?;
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
        let row = gamma::bernoulli_cost(self.bernoulli_count(), prices);
        let sums = self
            .splits()
            .fold(Cost::default(), |total, split| total + split.cost);
        let values_bits = self.sums.len() as f64 * prices.precision;
        Cost::work(row.work) + sums.holding(row.memory + values_bits)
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
        bernoulli: &[Ball],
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
    fn tail(&self, y: &BigUint, bernoulli: &[Ball], balls: &mut BallArithmetic) -> Result<Ball> {
        let mut end = SumEnd {
            position: y.clone(),
            step: self.step.clone(),
            logarithm: None,
        };
        if self.m == BigUint::ONE {
            let x = balls.ratio(&y.clone().into(), &self.step.clone().into())?;
            end.logarithm = Some(balls.ln(&x)?);
        }
        let f = RealPower {
            exponent: BallFraction {
                numerator: Ball::whole(-BigInt::from(self.m.clone())),
                denominator: Ball::whole(1),
            },
            logarithms: 0,
        };
        let scaled = f.at_end(&end, bernoulli, balls)?;
        let power = balls.pow(Ball::whole(y.clone()), &self.m)?;
        balls.div(&scaled.negated(), &power)
    }
}

/// The price of looking for the best split.
const SPLIT_SEARCH: f64 = 2e4;

/// No job could add so many terms.
const MOST_DIRECT: u64 = 1 << 60;

/// The guesses and prices. No digit depends on these.
impl ReciprocalPowers {
    /// The cheapest split that is likely to reach the precision. More direct terms call for fewer
    /// Bernoulli numbers.
    fn best_split(&self, prices: BallPrices) -> TailSplit {
        let mut best = TailSplit {
            direct: 0,
            corrections: Some(1),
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
                let row = gamma::bernoulli_cost(corrections + 1, prices);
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
    fn corrections_after(&self, direct: u64, precision: f64) -> Option<u32> {
        let m = float(&self.m).min(1e300);
        let log_y = log2_big(&self.base(direct));
        let need = EndNeed {
            log_turn: log_y - log2_big(&self.step) + LOG2_TAU,
            bits: precision - m * (log_y - log2_big(&self.start)),
        };
        euler_maclaurin::corrections(-m, &[need])
    }

    fn direct_cost(&self, count: u64, prices: BallPrices) -> Cost {
        let term_bits = float(&self.m).min(1e300) * log2_big(&self.base(count)).max(1.0);
        let powers = count as f64 * prices.power(term_bits, self.m.bits());
        splitting::cost(count as f64, term_bits, prices) + Cost::work(powers)
    }

    fn tail_cost(&self, direct: u64, corrections: u32, prices: BallPrices) -> Cost {
        /// A logarithm, in exponentials.
        const LOGARITHM: f64 = 1.5;

        let factor_bits = log2_big(&self.base(direct)) + 32.0;
        let power_bits = float(&self.m).min(1e300) * factor_bits;
        let mut cost = Cost {
            work: euler_maclaurin::end_price(corrections, factor_bits, prices)
                + prices.power(power_bits, self.m.bits())
                + prices.quotient(power_bits),
            memory: prices.memory(4.0),
        };
        if self.m == BigUint::ONE {
            cost.work += LOGARITHM * prices.exponential();
            cost.memory = cost.memory.max(prices.exponential_memory());
        }
        cost
    }
}
