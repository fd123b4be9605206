//! The sums modulo many word-sized moduli, then the Chinese remainder theorem.
//!
//! Weights with the ratio `w_j/w_(j−1) = a_j/b_j` need no division until the end:
//!
//! ```text
//! for each j:   P = P·a_j,   S = S·b_j + P·(the j-th value)
//! ```
//!
//! Then `S/P` is the weighted sum over its last weight. The short numbers `a_j` and `b_j` are left
//! plain, so each step divides both P and S by the lanes' constant R.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::alternating::AlternatingSum;
use crate::arith::crt::reconstruction::Reconstruction;
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask, MODULUS_FLOOR};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Moduli, ResidueFractions};
use crate::arith::word::bound::Log2Bound;
use crate::arith::word::logarithm::log2;
use crate::arith::word::sieve::{Sieve, prime_count};
pub use crate::engine::power::remainders::NAME;
use crate::engine::power::remainders::factorials::FactorialDenominator;
use crate::engine::power::remainders::power_table::{self, PowerTable};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// The index n is below this, so that the sieves' limits fit 32 bits.
pub const INDEX_LIMIT: u32 = 1 << 31;

/// A running total is reduced once in so many steps, and so stays under 0.51p + 4·0.54p < 2.7p.
const LAZY_STEPS: usize = 4;

/// The weights of a sum.
#[derive(Clone, Copy)]
enum LaneWeights {
    Stirling,
    Eulerian,
    /// With whether `a_j` and `b_j` are each below every modulus.
    Bernoulli {
        are_short: bool,
    },
}

/// A sum over the powers `1^n` to `terms^n`.
#[derive(Clone, Copy)]
pub struct LaneSum {
    n: u32,
    terms: u32,
    weights: LaneWeights,
}

/// What is known of a Bernoulli number before its residues are.
pub struct BernoulliApproximation {
    pub numerator: BigInt,
    /// The exact denominator.
    pub denominator: BigInt,
}

impl LaneSum {
    /// For a Stirling or Eulerian number, if its n is below the limit.
    pub fn alternating(sum: &AlternatingSum) -> Option<Self> {
        Some(Self {
            n: sum.n.to_u32().filter(|&n| n < INDEX_LIMIT)?,
            terms: sum.terms.to_u32()?,
            weights: if sum.is_stirling {
                LaneWeights::Stirling
            } else {
                LaneWeights::Eulerian
            },
        })
    }

    /// For `B_n`, with an even n ≥ 2 that is below the limit.
    pub fn bernoulli(n: u32) -> Self {
        let largest_b = (u64::from(n) + 1) * u64::from(n / 2 + 1);
        Self {
            n,
            terms: n / 2,
            weights: LaneWeights::Bernoulli {
                are_short: largest_b <= MODULUS_FLOOR,
            },
        }
    }

    /// A Stirling or Eulerian number within this bound.
    pub fn find(self, bound: Log2Bound, cx: &mut Context) -> Result<BigInt> {
        self.reconstruct(None, bound, cx)
    }

    /// What must be added to an approximate numerator to make it right, if that is within `bound`.
    /// If it is not, the spare residues show it.
    pub fn correction(
        self,
        approximation: &BernoulliApproximation,
        bound: Log2Bound,
        cx: &mut Context,
    ) -> Result<BigInt> {
        self.reconstruct(Some(approximation), bound, cx)
    }

    fn reconstruct(
        self,
        approximation: Option<&BernoulliApproximation>,
        bound: Log2Bound,
        cx: &mut Context,
    ) -> Result<BigInt> {
        let task = LaneSumTask {
            sum: self,
            approximation,
            bound,
            cx,
        };
        self.reconstruction(bound).run(task.cx.backend, task)
    }

    /// The number whose factorial divides the sum.
    fn factorial_index(self) -> u32 {
        match self.weights {
            LaneWeights::Stirling => self.terms,
            LaneWeights::Eulerian => 1,
            LaneWeights::Bernoulli { .. } => self.n + 1,
        }
    }

    fn reconstruction(self, bound: Log2Bound) -> Reconstruction {
        Reconstruction {
            count: 1,
            bound,
            rough: self.factorial_index().max(self.terms).into(),
            avoided: BigUint::ONE,
        }
    }

    /// The [alternating sum](super::alternating), with `a_j = j − K − 1` and `b_j = top − K + j`.
    /// Its last weight is 1.
    ///
    /// Both are under p, so P stays under 0.58p, and S under 0.65p + 0.54p.
    #[inline(always)]
    fn alternating_sum<L: Lanes>(
        self,
        lanes: &L,
        powers: &PowerTable<L>,
        table: &mut [L::Vector],
        meter: &mut Meter,
    ) -> Result<LaneQuotient<L>> {
        let terms = i64::from(self.terms);
        let excess = match self.weights {
            LaneWeights::Eulerian => i64::from(self.n) + 1 - terms,
            _ => 0,
        };
        let mut product = lanes.lifted(1);
        let mut sum = lanes.splat(0);
        meter.strips(
            powers.steps.len(),
            L::price(STEP_PRODUCTS),
            #[inline(always)]
            |strip| {
                for i in strip {
                    let j = i as i64 + 1;
                    let power = powers.steps[i].power(lanes, table);
                    product = lanes.mul(product, lanes.splat(j - terms - 1));
                    let earlier = lanes.mul(sum, lanes.splat(excess + j));
                    sum = lanes.add(earlier, lanes.mul(product, power));
                }
            },
        )?;
        Ok(LaneQuotient {
            numerator: lanes.reduce(sum),
            denominator: product,
        })
    }

    /// `(n+1)!·B_n`, from [its sum](super::bernoulli), with `a_j = (j − h − 1)(j − 1)` and
    /// `b_j = (j + h + 1)(j + 1)` from j = 2 on.
    ///
    /// P ends as `(−1)^(h−1)·(h−1)!²`, and the last weight is `h·P/(n+1)!`. So the result is h·S,
    /// once the factors 1/R are made up for. P stays under 0.58p, and S under 0.68p + 0.7p.
    #[inline(always)]
    fn bernoulli_sum<L: Lanes>(
        self,
        are_short: bool,
        lanes: &L,
        powers: &PowerTable<L>,
        table: &mut [L::Vector],
        meter: &mut Meter,
    ) -> Result<LaneQuotient<L>> {
        let h = i64::from(self.terms);
        let mut product = lanes.lifted(1);
        let mut total = product;
        let mut sum = product;
        meter.strips(
            powers.steps.len() - 1,
            L::price(STEP_PRODUCTS),
            #[inline(always)]
            |strip| {
                for i in strip {
                    let j = i as i64 + 2;
                    total = lanes.add(total, powers.steps[i + 1].power(lanes, table));
                    if i % LAZY_STEPS == 0 {
                        total = lanes.reduce(total);
                    }
                    if are_short {
                        product = lanes.mul(product, lanes.splat((j - h - 1) * (j - 1)));
                        sum = lanes.mul(sum, lanes.splat((j + h + 1) * (j + 1)));
                    } else {
                        product = lanes.mul(product, lanes.splat(j - h - 1));
                        product = lanes.mul(product, lanes.splat(j - 1));
                        sum = lanes.mul(sum, lanes.splat(j + h + 1));
                        sum = lanes.mul(sum, lanes.splat(j + 1));
                    }
                    sum = lanes.add(sum, lanes.mul(product, total));
                }
            },
        )?;
        // A plain 1 is a lifted 1/R.
        let plain_factors = u64::from(self.terms - 1) * if are_short { 1 } else { 2 };
        Ok(LaneQuotient {
            numerator: lanes.mul(sum, lanes.lifted(h)),
            denominator: lanes.pow(lanes.splat(1), plain_factors),
        })
    }

    /// The cost of one vector of moduli, where an approximation has so many bits.
    fn vector_cost(self, approximation_bits: f64, backend: Backend) -> Cost {
        let terms = f64::from(self.terms);
        let raising = prime_count(terms) * log2(self.n.into());
        let products = STEP_PRODUCTS * terms + raising + approximation_bits / BITS_PER_PRODUCT;
        let width = backend.width() as f64;
        Cost {
            work: width * backend.product_price() * products,
            memory: power_table::table_bits(terms, width),
        }
    }

    /// The cost of a number or a correction within `bound`, where an approximation has so many
    /// bits.
    pub fn cost(self, bound: Log2Bound, approximation_bits: f64, backend: Backend) -> Cost {
        let terms = f64::from(self.terms);
        let sieve = Sieve::cost(self.factorial_index().into());
        let planning = POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * terms + sieve.work;
        let plan_bits = power_table::plan_bits(self.n.into(), terms) + sieve.memory;
        let vector = self.vector_cost(approximation_bits, backend);
        let held = plan_bits + approximation_bits + FACTORIAL_LISTS_BITS;
        Cost::work(planning) + self.reconstruction(bound).cost(vector, held, backend)
    }
}

/// Lane products for one step: its power, the three of the recurrence, and the sums.
const STEP_PRODUCTS: f64 = 6.0;

/// Reducing a long number takes a product for so many of its bits.
const BITS_PER_PRODUCT: f64 = 16.0;

/// The lists of a factorial's primes take this much even when they are nearly empty.
const FACTORIAL_LISTS_BITS: f64 = 8192.0;

/// A fraction modulo one vector of moduli. Both parts are lifted, and at most 0.6p.
struct LaneQuotient<L: Lanes> {
    numerator: L::Vector,
    denominator: L::Vector,
}

struct LaneSumTask<'a, 'b> {
    sum: LaneSum,
    approximation: Option<&'a BernoulliApproximation>,
    bound: Log2Bound,
    cx: &'a mut Context<'b>,
}

impl LanesTask for LaneSumTask<'_, '_> {
    type Output = Result<BigInt>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigInt> {
        let Self {
            sum,
            approximation,
            bound,
            cx,
        } = self;
        let divisor = FactorialDenominator::of(&[sum.factorial_index()], &mut cx.meter)?;
        let powers = PowerTable::<C::Wide>::new(sum.n, sum.terms, &mut cx.meter)?;
        let kernel = |lanes: &C::Wide, table: &mut Vec<_>, cx: &mut Context| {
            let meter = &mut cx.meter;
            let (quotient, divisor) = lanes.enter(
                #[inline(always)]
                || -> Result<_> {
                    powers.fill(lanes, table, meter)?;
                    let quotient = match sum.weights {
                        LaneWeights::Bernoulli { are_short } => {
                            sum.bernoulli_sum(are_short, lanes, &powers, table, meter)?
                        }
                        _ => sum.alternating_sum(lanes, &powers, table, meter)?,
                    };
                    Ok((quotient, divisor.product(lanes, meter)?))
                },
            )?;
            let ring = Moduli(*lanes, ());
            let denominator = ring.mul_cold(&quotient.denominator, &divisor);
            let mut numerator = quotient.numerator;
            if let Some(known) = approximation {
                let exact = ring.mul_cold(&numerator, &ring.element(&known.denominator, cx)?);
                let approximate = ring.mul_cold(&denominator, &ring.element(&known.numerator, cx)?);
                numerator = ring.sub_cold(&exact, &approximate);
            }
            Ok(ResidueFractions {
                numerators: vec![numerator],
                denominator,
            })
        };
        let known_bits = approximation.map_or(0, |known| known.numerator.bits());
        let cost = sum.vector_cost(known_bits as f64, cx.backend);
        let mut numbers = sum.reconstruction(bound).find(cpu, &kernel, cost, cx)?;
        Ok(numbers.remove(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn correction(sum: LaneSum, numerator: BigInt, backend: Backend) -> Result<BigInt> {
        let approximation = BernoulliApproximation {
            numerator,
            denominator: 14322.into(),
        };
        let bound = Log2Bound::of_word(1 << 50);
        sum.correction(&approximation, bound, &mut Context::unwatched(backend))
    }

    /// Only an n in the tens of millions has long weights by itself.
    #[test]
    fn long_weights_give_the_same_number() {
        let sum = LaneSum {
            weights: LaneWeights::Bernoulli { are_short: false },
            ..LaneSum::bernoulli(30)
        };
        for backend in Backend::all() {
            let expected = Ok(8_615_841_276_000u64.into());
            assert_eq!(correction(sum, 5.into(), backend), expected);
        }
    }

    #[test]
    fn an_approximation_outside_its_bound_is_an_error() {
        let far = BigInt::ONE << 60u8;
        assert!(correction(LaneSum::bernoulli(30), far, Backend::fastest()).is_err());
    }
}
