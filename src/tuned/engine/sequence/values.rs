//! A polynomial's values, node by node, for a block of steps at a time.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::block::{add_each, multiply_each, raise_each};
use super::polynomial_tree::{Linear, PolynomialTree};
use super::powers::{self, RAISING_BLOCKS, SievedPowers, SievedPowersCost, WordLinear};
use super::stretches::Stretches;
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Arithmetic;
use crate::tuned::prices::TABLE_LOOKUP;

/// A base that is looked up in a table must stay below this, so that it fits in an `i64`.
const LARGEST_WORD_BASE: f64 = 1e18;

/// A [`PolynomialTree`] whose constants are in the ring.
pub enum RingTree<A: Arithmetic> {
    Linear(Linear<A::Element>),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    Power {
        base: Box<Self>,
        m: BigUint,
        /// Where a table pays: the base in words, and the table.
        table: Option<(WordLinear, SievedPowers<A>)>,
    },
    /// A rising factorial, with so many factors.
    Rising(Linear<A::Element>, u64),
}

impl<A: Arithmetic> RingTree<A> {
    /// For t below `count`.
    pub(crate) fn new(
        ring: &A,
        prices: RingPrices,
        f: &PolynomialTree,
        count: u64,
        cx: &mut Context,
    ) -> Result<Self> {
        Ok(match f {
            PolynomialTree::Linear(x) => Self::Linear(linear_in_ring(ring, x, cx)?),
            PolynomialTree::Rising(x, factors) => {
                Self::Rising(linear_in_ring(ring, x, cx)?, *factors)
            }
            PolynomialTree::Sum(parts) | PolynomialTree::Product(parts) => {
                let mut trees = Vec::with_capacity(parts.len());
                for part in parts {
                    trees.push(Self::new(ring, prices, part, count, cx)?);
                }
                match f {
                    PolynomialTree::Sum(_) => Self::Sum(trees),
                    _ => Self::Product(trees),
                }
            }
            PolynomialTree::Power(base, m) => {
                let mut table = None;
                if let Some(plan) = plan_table(base, m, count as f64, prices) {
                    let powers = SievedPowers::new(ring, prices, m, plan.limit as u32, cx)?;
                    table = Some((plan.base, powers));
                }
                Self::Power {
                    base: Box::new(Self::new(ring, prices, base, count, cx)?),
                    m: m.clone(),
                    table,
                }
            }
        })
    }

    /// Its values over a block. The caller counts the work, and the meter is only asked whether to
    /// stop.
    pub(super) fn values(
        &self,
        ring: &A,
        block: Stretches,
        meter: &mut Meter,
    ) -> Result<Vec<A::Element>> {
        match self {
            Self::Linear(x) => Ok(linear_values(ring, x, block)),
            Self::Sum(parts) | Self::Product(parts) => {
                let mut values = parts[0].values(ring, block, meter)?;
                for (turn, part) in parts[1..].iter().enumerate() {
                    meter.ask_at(turn)?;
                    let others = part.values(ring, block, meter)?;
                    match self {
                        Self::Sum(_) => add_each(ring, &mut values, &others),
                        _ => multiply_each(ring, &mut values, &others),
                    }
                }
                Ok(values)
            }
            Self::Power { base, m, table } => {
                if let Some((word_base, powers)) = table
                    && powers.covers(*word_base, block)
                {
                    return Ok(powers.along(ring, *word_base, block));
                }
                let bases = base.values(ring, block, meter)?;
                raise_each(ring, &bases, m, meter)
            }
            Self::Rising(x, count) => {
                let mut factors = linear_values(ring, x, block);
                let mut values = factors.clone();
                let ones = vec![ring.small(1); factors.len()];
                for turn in 1..*count {
                    meter.ask_at(turn as usize)?;
                    add_each(ring, &mut factors, &ones);
                    multiply_each(ring, &mut values, &factors);
                }
                Ok(values)
            }
        }
    }
}

#[inline(never)]
fn linear_in_ring<A: Arithmetic>(
    ring: &A,
    x: &Linear,
    cx: &mut Context,
) -> Result<Linear<A::Element>> {
    Ok(Linear {
        slope: ring.element(&x.slope, cx)?,
        offset: ring.element(&x.offset, cx)?,
    })
}

/// A linear polynomial's values over a block. After the first, each takes one sum.
#[inline(never)]
fn linear_values<A: Arithmetic>(
    ring: &A,
    x: &Linear<A::Element>,
    block: Stretches,
) -> Vec<A::Element> {
    ring.enter(
        #[inline(always)]
        || {
            let mut values = Vec::with_capacity(block.length as usize);
            let t = ring.numbers(|place| block.start(place));
            let mut value = ring.add(&ring.mul(&x.slope, &t), &x.offset);
            for _ in 0..block.length {
                let next = ring.add(&value, &x.slope);
                values.push(core::mem::replace(&mut value, next));
            }
            values
        },
    )
}

/// A table that is worth building for the powers of a linear base.
struct TablePlan {
    base: WordLinear,
    /// The largest magnitude that the table covers.
    limit: f64,
}

/// A table for `base^m` at `count` values of t, if it saves more than it costs.
fn plan_table(
    base: &PolynomialTree,
    m: &BigUint,
    count: f64,
    prices: RingPrices,
) -> Option<TablePlan> {
    let PolynomialTree::Linear(Linear { slope, offset }) = base else {
        return None;
    };
    let base = WordLinear {
        slope: slope.to_i32()?.into(),
        offset: offset.to_i32()?.into(),
    };
    let first = float(offset);
    let last = first + float(slope) * (count - 1.0);
    let largest = first.abs().max(last.abs());
    let limit = largest.min(powers::longest(prices));

    // Each base within the limit takes a look-up and a product, in place of an exponentiation.
    let look_ups = count * limit / largest.max(1.0);
    let saving = look_ups * (prices.power(m.bits()) - prices.product - TABLE_LOOKUP);
    let building = powers::cost(limit, m.bits(), prices).building;
    (largest < LARGEST_WORD_BASE && building.work < saving).then_some(TablePlan { base, limit })
}

/// The price of one value among `count`.
pub fn price(f: &PolynomialTree, count: f64, prices: RingPrices) -> f64 {
    f.tally(&|node| match node {
        PolynomialTree::Linear(_) => prices.pass,
        PolynomialTree::Sum(terms) => (terms.len() - 1) as f64 * prices.pass,
        PolynomialTree::Product(factors) => (factors.len() - 1) as f64 * prices.product,
        PolynomialTree::Rising(_, factors) => *factors as f64 * (prices.product + prices.pass),
        PolynomialTree::Power(base, m) => {
            let tabled_share = match plan_table(base, m, count, prices) {
                None => 0.0,
                Some(plan) if plan.limit < powers::longest(prices) => 1.0,
                Some(plan) => (plan.limit / (count * plan.base.slope.abs() as f64)).min(1.0),
            };
            prices.product + TABLE_LOOKUP + (1.0 - tabled_share) * prices.power(m.bits() - 1)
        }
    })
}

/// The most blocks that are held at once.
pub fn blocks_held(f: &PolynomialTree) -> f64 {
    match f {
        PolynomialTree::Linear(_) => 1.0,
        PolynomialTree::Sum(parts) | PolynomialTree::Product(parts) => {
            1.0 + parts.iter().map(blocks_held).fold(0.0, f64::max)
        }
        PolynomialTree::Power(base, _) => blocks_held(base).max(RAISING_BLOCKS),
        // The factors, their product so far, and a block of ones.
        PolynomialTree::Rising(..) => 3.0,
    }
}

/// The cost of all the tables that `count` values of f use.
pub fn tables_cost(f: &PolynomialTree, count: f64, prices: RingPrices) -> SievedPowersCost {
    let total = |part: fn(SievedPowersCost) -> f64| {
        f.tally(&|node| match node {
            PolynomialTree::Power(base, m) => plan_table(base, m, count, prices)
                .map_or(0.0, |plan| part(powers::cost(plan.limit, m.bits(), prices))),
            _ => 0.0,
        })
    };
    SievedPowersCost {
        building: Cost {
            work: total(|cost| cost.building.work),
            memory: total(|cost| cost.building.memory),
        },
        held: total(|cost| cost.held),
    }
}
