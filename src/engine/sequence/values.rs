//! A polynomial's values, node by node, for a block of steps at a time.

use alloc::{boxed::Box, vec::Vec};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Stretches;
use super::polynomial_tree::{Linear, PolynomialTree};
use super::powers::{self, Powers, raise};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::arith::word::logarithm::float;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::TABLE_LOOKUP;
use crate::target::SMALL;

/// A [`PolynomialTree`] whose constants are in the ring.
pub enum Node<A: Arithmetic> {
    Line([A::Element; 2]),
    Sum(Vec<Node<A>>),
    Product(Vec<Node<A>>),
    /// A base that stays small has a table, for its slope and offset.
    Power(Box<Node<A>>, BigUint, Option<([i64; 2], Powers<A>)>),
    Rising(Box<Node<A>>, u64),
}

/// The slope and offset of a base, and the limit of its table, if a table pays for `count` powers.
#[inline]
fn tabled(
    base: &PolynomialTree,
    m: &BigUint,
    count: f64,
    prices: RingPrices,
) -> Option<([i64; 2], f64)> {
    let (PolynomialTree::Linear(Linear { slope, offset }), false) = (base, SMALL) else {
        return None;
    };
    let (first, last) = (float(offset), float(offset) + float(slope) * (count - 1.0));
    let (largest, line) = (
        first.abs().max(last.abs()),
        [slope.to_i32()?.into(), offset.to_i32()?.into()],
    );
    let limit = largest.min(powers::longest(prices));
    let saving =
        count * limit / largest.max(1.0) * (prices.power(m.bits()) - prices.product - TABLE_LOOKUP);
    (largest < 1e18 && powers::cost(limit, m.bits(), prices).0.work < saving)
        .then_some((line, limit))
}

impl<A: Arithmetic> Node<A> {
    pub(crate) fn new(
        ring: &A,
        prices: RingPrices,
        f: &PolynomialTree,
        count: u64,
        cx: &mut Context,
    ) -> Result<Self> {
        let mut node = |f: &PolynomialTree| Self::new(ring, prices, f, count, cx);
        Ok(match f {
            PolynomialTree::Sum(terms) => Self::Sum(terms.iter().map(node).collect::<Result<_>>()?),
            PolynomialTree::Product(factors) => {
                Self::Product(factors.iter().map(node).collect::<Result<_>>()?)
            }
            PolynomialTree::Rising(x, count) => {
                Self::Rising(Box::new(node(&PolynomialTree::Linear(x.clone()))?), *count)
            }
            PolynomialTree::Linear(line) => Self::Line([
                ring.element(&line.slope, cx)?,
                ring.element(&line.offset, cx)?,
            ]),
            PolynomialTree::Power(base, m) => {
                let (node, table) = (
                    Box::new(node(base)?),
                    tabled(base, m, count as f64, prices).filter(|_| !SMALL),
                );
                let table = table.map(|(line, limit)| {
                    Powers::new(ring, prices, m, limit as u32, cx).map(|p| (line, p))
                });
                Self::Power(node, m.clone(), table.transpose()?)
            }
        })
    }

    /// The caller counts the work. The meter is only asked.
    pub(super) fn values(
        &self,
        ring: &A,
        block: Stretches,
        meter: &mut Meter,
    ) -> Result<Vec<A::Element>> {
        Ok(match self {
            Self::Line([slope, offset]) => ring.enter(
                #[inline(always)]
                || {
                    let mut values = Vec::with_capacity(block.length as usize);
                    let mut x =
                        ring.add(&ring.mul(slope, &ring.numbers(|i| block.start(i))), offset);
                    for _ in 0..block.length {
                        let next = ring.add(&x, slope);
                        values.push(core::mem::replace(&mut x, next));
                    }
                    values
                },
            ),
            Self::Sum(parts) | Self::Product(parts) => {
                let mut values = parts[0].values(ring, block, meter)?;
                for (turn, part) in parts[1..].iter().enumerate() {
                    meter.ask_at(turn)?;
                    combine(
                        ring,
                        &mut values,
                        &part.values(ring, block, meter)?,
                        matches!(self, Self::Sum(_)),
                    );
                }
                values
            }
            Self::Power(base, m, table) => {
                if let Some(values) = table
                    .as_ref()
                    .filter(|_| !SMALL)
                    .and_then(|(line, table)| table.along(ring, *line, block))
                {
                    return Ok(values);
                }
                raise(ring, base.values(ring, block, meter)?, m, meter)?
            }
            Self::Rising(x, count) => {
                let mut factors = x.values(ring, block, meter)?;
                let (mut values, ones) =
                    (factors.clone(), alloc::vec![ring.small(1); factors.len()]);
                for turn in 1..*count {
                    meter.ask_at(turn as usize)?;
                    combine(ring, &mut factors, &ones, true);
                    combine(ring, &mut values, &factors, false);
                }
                values
            }
        })
    }
}

/// Adds `others` to `values`, or multiplies them in.
#[inline(never)]
pub fn combine<A: Arithmetic>(
    ring: &A,
    values: &mut [A::Element],
    others: &[A::Element],
    is_sum: bool,
) {
    ring.enter(
        #[inline(always)]
        || {
            for (value, other) in values.iter_mut().zip(others) {
                *value = if is_sum {
                    ring.add(value, other)
                } else {
                    ring.mul(value, other)
                };
            }
        },
    );
}

/// The price of one value among `count`.
pub fn price(f: &PolynomialTree, count: f64, prices: RingPrices) -> f64 {
    f.tally(&|node| match node {
        PolynomialTree::Linear(_) => prices.pass,
        PolynomialTree::Sum(terms) => (terms.len() - 1) as f64 * prices.pass,
        PolynomialTree::Product(factors) => (factors.len() - 1) as f64 * prices.product,
        PolynomialTree::Rising(_, factors) => *factors as f64 * (prices.product + prices.pass),
        PolynomialTree::Power(base, m) => {
            let share = |([slope, _], limit): ([i64; 2], f64)| {
                (limit / (count * slope.abs() as f64)).min(1.0)
            };
            let beyond = match tabled(base, m, count, prices) {
                Some((_, limit)) if limit < powers::longest(prices) => 0.0,
                table => 1.0 - table.map_or(0.0, share),
            };
            prices.product + TABLE_LOOKUP + beyond * prices.power(m.bits() - 1)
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
        PolynomialTree::Power(base, _) => blocks_held(base).max(3.0),
        PolynomialTree::Rising(..) => 3.0,
    }
}

/// The cost of building the tables, and the bits that they then hold.
pub fn tables_cost(f: &PolynomialTree, count: f64, prices: RingPrices) -> (Cost, f64) {
    let total = |part: fn((Cost, f64)) -> f64| {
        f.tally(&|node| match node {
            PolynomialTree::Power(base, m) => tabled(base, m, count, prices)
                .map_or(0.0, |(_, limit)| {
                    part(powers::cost(limit, m.bits(), prices))
                }),
            _ => 0.0,
        })
    };
    (
        Cost {
            work: total(|cost| cost.0.work),
            memory: total(|cost| cost.0.memory),
        },
        total(|cost| cost.1),
    )
}
