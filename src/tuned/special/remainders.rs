//! A Stirling or Eulerian number modulo many word-sized moduli, then the Chinese remainder theorem.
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
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::crt::reconstruction::Reconstruction;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::ResidueFractions;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::arith::word::sieve::prime_count;
pub use crate::tuned::engine::power::remainders::NAME;
use crate::tuned::engine::power::remainders::power_table::{self, PowerTable};
use crate::tuned::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// The index n is below this, so that the sieves' limits fit 32 bits.
pub const INDEX_LIMIT: u32 = 1 << 31;

/// A sum over the powers `1^n` to `terms^n`.
#[derive(Clone, Copy)]
pub struct LaneSum {
    n: u32,
    terms: u32,
    is_stirling: bool,
}

impl LaneSum {
    /// For a Stirling or Eulerian number, if its n is below the limit.
    pub fn alternating(sum: &AlternatingSum) -> Option<Self> {
        Some(Self {
            n: sum.n.to_u32().filter(|&n| n < INDEX_LIMIT)?,
            terms: sum.terms.to_u32()?,
            is_stirling: sum.is_stirling,
        })
    }

    /// The number, which is within this bound.
    pub fn find(self, bound: Log2Bound, cx: &mut Context) -> Result<BigInt> {
        cx.backend.run(LaneSumTask { sum: self, bound }, cx)
    }

    fn reconstruction(self, bound: Log2Bound) -> Reconstruction {
        Reconstruction {
            count: 1,
            bound,
            rough: self.terms.into(),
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
        table: &[L::Vector],
        meter: &mut Meter,
    ) -> Result<ResidueFractions<L::Vector>> {
        let terms = i64::from(self.terms);
        let excess = if self.is_stirling {
            0
        } else {
            i64::from(self.n) + 1 - terms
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
        // P is now (−1)^K·K!, over R^K. A Stirling number is the sum over one more K!.
        if self.is_stirling {
            let step_factor = lanes.lift(lanes.lifted(-1));
            let factorial = lanes.mul(product, lanes.pow(step_factor, self.terms.into()));
            product = lanes.mul(product, factorial);
        }
        Ok(ResidueFractions {
            numerators: vec![lanes.reduce(sum)],
            denominator: product,
        })
    }

    /// The cost of one vector of moduli.
    fn vector_cost(self) -> Cost {
        let terms = f64::from(self.terms);
        let raising = prime_count(terms) * log2(self.n.into());
        let products = STEP_PRODUCTS * terms + raising;
        let width = Backend::priced_width();
        Cost {
            work: width * Backend::product_price() * products,
            memory: power_table::table_bits(terms, width),
        }
    }

    /// The cost of a number within `bound`.
    pub fn cost(self, bound: Log2Bound) -> Cost {
        let terms = f64::from(self.terms);
        let planning = POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * terms;
        let plan_bits = power_table::plan_bits(self.n.into(), terms);
        let vector = self.vector_cost();
        Cost::work(planning) + self.reconstruction(bound).cost(vector, plan_bits)
    }
}

/// Lane products for one step: its power, the three of the recurrence, and the sums.
const STEP_PRODUCTS: f64 = 6.0;

struct LaneSumTask {
    sum: LaneSum,
    bound: Log2Bound,
}

impl LanesTask<Context<'_>> for LaneSumTask {
    type Output = Result<BigInt>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let Self { sum, bound } = self;
        let powers = PowerTable::<C::Wide>::new(sum.n, sum.terms, &mut cx.meter)?;
        let kernel = |lanes: &C::Wide, _, table: &mut Vec<_>, cx: &mut Context| {
            lanes.enter(
                #[inline(always)]
                || {
                    powers.fill(lanes, table, &mut cx.meter)?;
                    sum.alternating_sum(lanes, &powers, table, &mut cx.meter)
                },
            )
        };
        let cost = sum.vector_cost();
        let mut numbers = sum.reconstruction(bound).find(cpu, &kernel, cost, cx)?;
        Ok(numbers.remove(0))
    }
}
