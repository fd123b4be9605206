//! How many terms of a wing to add, and how far to take the expansion of the rest.
//!
//! All of this is guesses and prices, from the wing's [outline](super::outline). Any split is right,
//! since the errors are found for the one that is taken.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::Wing;
use super::outline::{Outline, RestRoute};
use crate::arith::logarithm::{log2, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::term::digits::terms::Terms;
use crate::term::real::Operations;
use crate::term::real::ball::BallPrices;
use crate::term::real::euler_maclaurin::{self, EndNeed};
use crate::term::real::gamma::{self, LOG2_TAU};
use crate::tuned::arith::long::context::Context;

/// A [model](crate::term::real) exists only where each coefficient gains over two bits.
const LEAST_GAIN: f64 = 2.1;

/// The rest begins past x = 2, so its logarithm is at least this.
const LEAST_LOG_X: f64 = 1.1;

/// No job could add 2^this terms.
const MOST_DIRECT_BITS: u64 = 62;

/// It stands for any number of bits, and keeps sums of guesses finite.
const COUNTLESS_BITS: f64 = 1e300;

/// The logarithms of x where a wing starts, where its rest begins, and where both end.
#[derive(Clone, Copy)]
struct LogDistances {
    start: f64,
    near: f64,
    far: Option<f64>,
}

pub struct WingSplit {
    pub direct: BigInt,
    /// `None` if the direct terms are all that there are.
    pub rest: Option<RestPlan>,
    pub cost: Cost,
}

pub struct RestPlan {
    /// The number of coefficients.
    pub order: usize,
    /// The most that any power of x needs.
    pub corrections: u32,
    precision: f64,
    head: usize,
    ends: Vec<EndGuess>,
}

#[derive(Clone, Copy)]
struct EndGuess {
    /// That of each term in the head.
    need: EndNeed,
    /// The bits by which each later term is smaller.
    gain: f64,
}

/// What one power of x is given.
pub struct Effort {
    pub precision: u64,
    pub corrections: u32,
}

impl RestPlan {
    /// For the coefficient i, which has this exponent.
    pub fn effort(&self, i: usize, s: f64) -> Effort {
        /// For the errors of rounding.
        const SPARE_BITS: f64 = 40.0;

        let lessened = |end: &EndGuess| EndNeed {
            bits: end.need.bits - i.saturating_sub(self.head) as f64 * end.gain,
            ..end.need
        };
        let needs: Vec<_> = self.ends.iter().map(lessened).collect();
        let bits = needs
            .iter()
            .map(|need| need.bits + need.log_turn)
            .fold(0.0, f64::max);
        let corrections = euler_maclaurin::corrections(s, &needs).unwrap_or(self.corrections);
        Effort {
            precision: (bits + SPARE_BITS).min(self.precision) as u64,
            corrections: corrections.min(self.corrections),
        }
    }
}

impl Outline {
    /// The plan for the rest. It is `None` if the rest begins too near to reach the precision.
    fn plan(&self, logs: LogDistances, precision: f64) -> Option<RestPlan> {
        /// Stirling's series is taken to gain so many bits with each term.
        const STIRLING_GAIN: f64 = 16.0;

        // Each power of z gains bits, and the growth of the coefficients loses some of them.
        let growth = &self.growth;
        let root = f64::from(self.root);
        let mut log_scale = growth.log_scale;
        if growth.has_factorials {
            log_scale = log_scale.max(log2(precision / STIRLING_GAIN));
        }
        let gain = |log_x: f64| log_x / root - log_scale;
        if logs.near < LEAST_LOG_X || !self.is_polynomial && gain(logs.near) < LEAST_GAIN {
            return None;
        }
        let mut plan = RestPlan {
            order: self.trial.order,
            corrections: 1,
            precision,
            head: growth.head,
            ends: Vec::new(),
        };
        let RestRoute::Powers { alternates } = self.route else {
            return Some(plan);
        };

        // The sum is about as large as its first term, or as the integral up to its last.
        let first_term = self.log_term(logs.start.max(root * growth.log_scale));
        let integral = logs.far.map(|log_x| self.log_term(log_x) + log_x);
        let log_sum = integral.map_or(first_term, |integral| integral.max(first_term));

        // An end needs fewer bits, the smaller its term is beside that. They set the order.
        let log_step = f64::from(u8::from(alternates));
        for log_x in [logs.near].into_iter().chain(logs.far) {
            let log_share = (self.log_term(log_x) - log_sum).clamp(-COUNTLESS_BITS, log_x);
            let need = EndNeed {
                log_turn: log_x + LOG2_TAU - log_step,
                bits: precision + log_share,
            };
            let gain = gain(log_x).max(0.0);
            plan.ends.push(EndGuess { need, gain });
            if !self.is_polynomial {
                let falling = ((need.bits + log_x) / gain) as usize;
                let order = falling.saturating_add(growth.head + self.trial.lost + 1);
                plan.order = plan.order.max(order);
            }
        }

        // The first and the last power of the head need the most corrections. Those of a later power
        // s shrink only while |s| is below 2πx.
        let needs: Vec<_> = plan.ends.iter().map(|end| end.need).collect();
        for s in [growth.power, growth.power - growth.head as f64 / root] {
            let corrections = euler_maclaurin::corrections(s, &needs)?;
            plan.corrections = plan.corrections.max(corrections);
        }
        let do_shrink = log2(plan.order as f64 / root) + 1.0 < needs[0].log_turn;
        (self.is_polynomial || do_shrink).then_some(plan)
    }

    /// The cost of the expansion that the plan needs, from that of the trial.
    fn expansion_cost(&self, plan: &RestPlan, prices: BallPrices) -> Cost {
        /// The series that an expansion holds at once, and twice as many if it is dense.
        const SERIES_HELD: f64 = 6.0;
        /// The balls that are held for each power of ln x.
        const LOGARITHM_BALLS: f64 = 4.0;
        /// A dense product of series takes so many long products for each pair of coefficients.
        const PAIR_PRODUCTS: f64 = 0.25;

        let trial = &self.trial;
        let longer = plan.order as f64 / trial.order as f64;
        let for_each_coefficient = Operations {
            exponentials: 0.0,
            ..trial.operations
        };
        let mut work = trial.operations.exponentials * prices.exponential()
            + longer * for_each_coefficient.price(prices);
        if trial.is_dense {
            let long = prices.product(prices.precision, prices.precision);
            let pair = PAIR_PRODUCTS * long + prices.product(prices.precision, 0.0);
            work += longer * longer * trial.operations.steps * pair;
        }
        let series = SERIES_HELD * if trial.is_dense { 2.0 } else { trial.density };
        let balls = series * plan.order as f64 + LOGARITHM_BALLS * self.growth.logarithms;
        let memory = prices.memory(balls) + prices.exponential_memory();
        Cost { work, memory }
    }

    /// The cost of the rest, whose x reach 2^`log_x`.
    fn cost(&self, plan: &RestPlan, log_x: f64, prices: BallPrices) -> Cost {
        /// The closed form takes so many products for each entry of a table of differences.
        const DIFFERENCE_PRODUCTS: f64 = 4.0;
        /// The powers that one end takes, in exponentials.
        const END_EXPONENTIALS: f64 = 2.0;
        /// The products that scale one term's value at an end.
        const SCALING_PRODUCTS: f64 = 12.0;
        /// About the length of an exponent.
        const EXPONENT_BITS: f64 = 32.0;
        /// A later term needs fewer corrections, and fewer bits in each. So many cost as one does.
        const LATER_TERMS: usize = 3;

        let expanding = self.expansion_cost(plan, prices);
        let product = prices.product(prices.precision, prices.precision);
        let alternates = match self.route {
            RestRoute::Powers { alternates } => alternates,
            RestRoute::ClosedForm { degree } => {
                let table = DIFFERENCE_PRODUCTS * (degree + 2).pow(2) as f64 * product;
                return expanding + Cost::work(table + prices.power(COUNTLESS_BITS, log_x as u64));
            }
        };

        let coefficients = if self.is_polynomial {
            self.trial.order - self.trial.lost
        } else {
            plan.head + (plan.order - plan.head) / LATER_TERMS
        };
        let terms = coefficients.max(1) as f64 * self.trial.density;
        let ends = plan.ends.len() << u8::from(alternates);
        let formula = euler_maclaurin::end_price(plan.corrections, log_x + EXPONENT_BITS, prices);
        // Each step of the formula is on a polynomial in ln x.
        let each = (formula + SCALING_PRODUCTS * product) * (1.0 + self.growth.logarithms);
        let summing = ends as f64 * (END_EXPONENTIALS * prices.exponential() + terms * each);
        let row = gamma::bernoulli_cost(plan.corrections + 1, prices);
        row + (expanding + Cost::work(summing)).holding(row.memory)
    }
}

impl Wing {
    /// The logarithm of the x that has so many terms before it, or 0 if that is more.
    pub(super) fn log_x(&self, skipped: &BigInt) -> f64 {
        let x = self.axis.x_at(&self.place(skipped));
        (log2_big(x.numer().magnitude()) - log2_big(x.denom().magnitude())).max(0.0)
    }

    /// The cheapest split that is likely to reach the precision. More direct terms make the
    /// expansion shorter, and call for fewer Bernoulli numbers.
    pub(super) fn best_split(
        &self,
        terms: &Terms,
        prices: BallPrices,
        cx: &mut Context,
    ) -> Result<WingSplit> {
        let all = self
            .count
            .clone()
            .unwrap_or(BigInt::ONE << (2 * MOST_DIRECT_BITS));
        let mut best = WingSplit {
            cost: terms.cost(&self.first_terms(&all), prices, cx)?,
            direct: all.clone(),
            rest: None,
        };
        let Some(outline) = &self.outline else {
            return Ok(best);
        };
        let mut logs = LogDistances {
            start: self.log_x(&BigInt::ZERO),
            near: 0.0,
            far: self.count.as_ref().map(|count| self.log_x(count)),
        };
        let mut direct = BigInt::ZERO;
        while direct < all && direct.bits() <= MOST_DIRECT_BITS {
            logs.near = self.log_x(&direct);
            if let Some(plan) = outline.plan(logs, prices.precision) {
                let direct_cost = terms.cost(&self.first_terms(&direct), prices, cx)?;
                if direct_cost.work > best.cost.work {
                    break;
                }
                let cost = direct_cost + outline.cost(&plan, logs.far.unwrap_or(logs.near), prices);
                // Adding every term is a route of its own, and so is only the last resort here.
                if cost.work < best.cost.work || best.rest.is_none() {
                    best = WingSplit {
                        direct: direct.clone(),
                        rest: Some(plan),
                        cost,
                    };
                }
            }
            direct += &direct / 2u8 + 2u8;
        }
        Ok(best)
    }
}
