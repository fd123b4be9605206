//! How many terms of a wing to add, and how far to take the expansion of the rest.
//!
//! All of this is guesses and prices. Any split is right, since the errors are found for the one
//! that is taken.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use num_bigint::BigInt;

use super::sizes::Sizes;
use super::{Wing, geometric};
use crate::arith::logarithm::{log2, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::term::digits::terms::Terms;
use crate::term::real::ball::BallPrices;
use crate::term::real::euler_maclaurin::{self, EndNeed};
use crate::term::real::gamma::{self, LOG2_TAU};
use crate::term::real::{Expander, Expansion, Operations, Real};
use crate::tuned::arith::long::context::Context;

/// A [model](crate::term::real) exists only where each coefficient gains over two bits.
const LEAST_GAIN: f64 = 2.1;

/// No job could add 2^this terms.
const MOST_DIRECT_BITS: u64 = 62;

/// What a short expansion showed.
pub struct Outline {
    pub root: u32,
    pub cancelling_bits: f64,
    power: f64,
    /// The degree, if the closed form is taken.
    degree: Option<usize>,
    is_polynomial: bool,
    alternates: bool,
    sizes: Sizes,
    /// Any term up to `z^head` may be the largest. Only the later ones are taken to fall.
    head: usize,
    /// The highest power of ln x.
    logarithms: f64,
    /// The coefficients after the head grow by so many bits each.
    log_scale: f64,
    /// Whether they grow as factorials do, in the end.
    has_factorials: bool,
    /// Those that it was made with, and how many of them cancelled.
    order: usize,
    lost: usize,
    /// Its terms, for each of its coefficients.
    density: f64,
    is_dense: bool,
    operations: Operations,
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
    pub(super) fn new(
        wing: &Wing,
        far_degree: usize,
        expansion: &Expansion,
        expander: &mut Expander,
    ) -> Result<Self> {
        let operations = expander.models.reals.operations;
        let sizes = Sizes::of(expansion, expander)?;
        let models = &mut expander.models;
        let head = if expansion.is_polynomial() {
            sizes.last()
        } else {
            far_degree * expander.root as usize
        };
        let known = expansion
            .series
            .iter()
            .map(|f| f.coefficients.len())
            .max()
            .unwrap_or(0);

        // Two ends that are far out differ by less than either, as do the two sums of a sign.
        let alternates = expansion.ratio.is_exactly(-1);
        let log_count = wing
            .count
            .as_ref()
            .map_or(0.0, |count| log2_big(count.magnitude()));
        let log_end = wing.log_x(wing.count.as_ref().unwrap_or(&BigInt::ZERO));
        let mut cancelling_bits = log_end - if alternates { 0.0 } else { log_count };
        let degree =
            geometric::degree(expansion, expander.root).filter(|_| !expansion.is_balanced());
        if let Some(degree) = degree {
            let gap = models.reals.sub(&Real::whole(1), &expansion.ratio)?;
            let gap_bits = -models.reals.ball(&gap)?.top().clamp(-1 << 20, 0) as f64;
            cancelling_bits = (degree + 1) as f64 * (3.0 + gap_bits) + log_count.min(128.0);
        }
        let mut outline = Self {
            root: expander.root,
            cancelling_bits: cancelling_bits.max(0.0),
            power: expansion.power.rough(),
            degree,
            is_polynomial: expansion.is_polynomial(),
            alternates,
            head,
            logarithms: (expansion.series.len() - 1) as f64,
            log_scale: sizes.growth_after(head, 2).max(models.log_scale as f64),
            has_factorials: expander.has_factorials,
            order: models.order,
            lost: models.order.saturating_sub(known),
            density: sizes.0.len() as f64
                / (known + usize::from(!expansion.is_polynomial())).max(1) as f64,
            is_dense: models.is_dense,
            operations,
            sizes,
        };
        outline.cancelling_bits += outline.bits_lost_between_terms(wing, far_degree as f64);
        Ok(outline)
    }

    /// About the bits by which the sums of single terms of the expansion exceed the whole.
    fn bits_lost_between_terms(&self, wing: &Wing, far_degree: f64) -> f64 {
        let log_end = wing.count.as_ref().map(|count| wing.log_x(count));

        // The terms of (n − x)^d reach 2^d·n^d. Under alternating signs the sum is about as large as
        // its end terms, and the last of those may nearly vanish.
        let mut bits = 2.0 * far_degree;
        if let Some(log_end) = log_end.filter(|_| self.alternates) {
            let rise = self.log_term(log_end) - self.log_term(wing.log_x(&BigInt::ZERO));
            bits += rise.min(far_degree * log_end).max(0.0);
        }

        // The formula for (ln x)^h has coefficients up to h!, whatever ln x is where terms count.
        let mut typical = log_end.map_or(f64::INFINITY, |log_x| log_x * LN_2);
        if self.alternates && self.power < 0.0 {
            typical = 1.0;
        } else if self.power < -1.0 {
            typical = typical.min(self.logarithms / (-1.0 - self.power));
        }
        bits + self.logarithms * log2((self.logarithms / typical.max(1.0)).max(1.0))
    }

    /// The logarithm of the largest term of the head, over the leading coefficient.
    fn log_term(&self, log_x: f64) -> f64 {
        let largest = self.sizes.largest(self.head, -log_x / f64::from(self.root));
        let both = largest.zip(self.sizes.largest(0, 0.0));
        self.power * log_x + both.map_or(0.0, |(largest, leading)| largest - leading)
    }

    /// The plan for the x from 2^`log_near` to 2^`log_far`, in a wing that begins at 2^`log_start`.
    fn plan(
        &self,
        [log_start, log_near]: [f64; 2],
        log_far: Option<f64>,
        precision: f64,
    ) -> Option<RestPlan> {
        let root = f64::from(self.root);
        let mut log_scale = self.log_scale;
        if self.has_factorials {
            log_scale = log_scale.max(log2(precision / 16.0));
        }
        let gain = |log_x: f64| log_x / root - log_scale;
        let least_gain = if self.is_polynomial {
            1.1 / root - log_scale
        } else {
            LEAST_GAIN
        };
        if log_near < 1.1 || gain(log_near) < least_gain {
            return None;
        }
        let mut plan = RestPlan {
            order: self.order,
            corrections: 1,
            precision,
            head: self.head,
            ends: Vec::new(),
        };
        if self.degree.is_some() {
            return Some(plan);
        }

        // The sum is about as large as its first term, or as the integral up to its last.
        let first_term = self.log_term(log_start.max(root * self.log_scale));
        let log_sum = log_far.map_or(first_term, |log_x| {
            first_term.max(self.log_term(log_x) + log_x)
        });
        for log_x in [log_near].into_iter().chain(log_far) {
            let need = EndNeed {
                log_turn: log_x + LOG2_TAU - f64::from(u8::from(self.alternates)),
                bits: precision + (self.log_term(log_x) - log_sum).clamp(-1e300, log_x),
            };
            let gain = gain(log_x).max(0.0);
            plan.ends.push(EndGuess { need, gain });
            if !self.is_polynomial {
                plan.order = plan.order.max(
                    (((need.bits + log_x) / gain) as usize)
                        .saturating_add(self.head + self.lost + 1),
                );
            }
        }
        let needs: Vec<_> = plan.ends.iter().map(|end| end.need).collect();
        for s in [self.power, self.power - self.head as f64 / root] {
            plan.corrections = plan
                .corrections
                .max(euler_maclaurin::corrections(s, &needs)?);
        }
        let is_reached =
            self.is_polynomial || log2(plan.order as f64 / root) + 1.0 < needs[0].log_turn;
        is_reached.then_some(plan)
    }

    fn cost(&self, plan: &RestPlan, log_x: f64, prices: BallPrices) -> Cost {
        /// The powers that one end takes, in exponentials.
        const END_EXPONENTIALS: f64 = 2.0;
        /// The series that an expansion holds at once, and twice as many if it is dense.
        const SERIES_HELD: f64 = 6.0;

        let product = prices.product(prices.precision, prices.precision);
        let longer = plan.order as f64 / self.order as f64;
        let Operations {
            steps,
            products,
            exponentials,
        } = self.operations;
        let mut work = exponentials * prices.exponential()
            + longer
                * Operations {
                    steps,
                    products,
                    exponentials: 0.0,
                }
                .price(prices);
        if self.is_dense {
            work +=
                longer * longer * steps * (product + 4.0 * prices.product(prices.precision, 0.0))
                    / 4.0;
        }
        let series_held = SERIES_HELD * if self.is_dense { 2.0 } else { self.density };
        let memory = prices.memory(series_held * plan.order as f64 + 4.0 * self.logarithms)
            + prices.exponential_memory();
        if let Some(degree) = self.degree {
            work += 4.0 * ((degree + 2) * (degree + 2)) as f64 * product
                + prices.power(1e300, log_x as u64);
            return Cost { work, memory };
        }

        // A later term needs fewer corrections, and fewer bits in each.
        let later_terms = if self.is_polynomial {
            self.order - self.lost
        } else {
            self.head + (plan.order - self.head) / 3
        };
        let terms = (1.0 + (later_terms as f64 - 1.0).max(0.0)) * self.density;
        let ends = plan.ends.len() as f64 * if self.alternates { 2.0 } else { 1.0 };
        let each =
            euler_maclaurin::end_price(plan.corrections, log_x + 32.0, prices) + 12.0 * product;
        // Each step of the formula is on a polynomial in ln x.
        let each = each * (1.0 + self.logarithms);
        work += ends * (END_EXPONENTIALS * prices.exponential() + terms * each);
        let row = gamma::bernoulli_cost(plan.corrections + 1, prices);
        row + Cost { work, memory }.holding(row.memory)
    }
}

impl Wing {
    /// The logarithm of the x that has so many terms before it, or 0 if that is more.
    fn log_x(&self, skipped: &BigInt) -> f64 {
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
        let log_start = self.log_x(&BigInt::ZERO);
        let log_far = self.count.as_ref().map(|count| self.log_x(count));
        let mut direct = BigInt::ZERO;
        while direct < all && direct.bits() <= MOST_DIRECT_BITS {
            let log_near = self.log_x(&direct);
            if let Some(plan) = outline.plan([log_start, log_near], log_far, prices.precision) {
                let direct_cost = terms.cost(&self.first_terms(&direct), prices, cx)?;
                if direct_cost.work > best.cost.work {
                    break;
                }
                let cost = direct_cost + outline.cost(&plan, log_far.unwrap_or(log_near), prices);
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
