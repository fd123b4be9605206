//! Joining the [blocks](super::blocks) of the recurrence, in a balanced tree.

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;

use super::ends::End;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::{factorial, parallel};
use crate::tuned::arith::splitting::split;
use crate::tuned::prices::SHARED_PRODUCT;

/// The C of the steps with these indices.
pub struct Block {
    pub indices: Range<u64>,
    pub c: BigInt,
}

/// One or more neighbouring blocks.
#[derive(Clone)]
struct BlockRun {
    c: BigInt,
    d: BigInt,
}

/// The C of all the blocks together.
///
/// The tree is joined level by level, so that threads can share each level's joins.
pub(crate) fn join(mut blocks: Vec<Block>, end: &End, cx: &mut Context) -> Result<BigInt> {
    if let [only] = &mut blocks[..] {
        return Ok(core::mem::take(&mut only.c));
    }
    let factors = NodeDistances {
        first: cx.mul_signed(&end.term, &(&end.term + &end.step))?,
        step_squared: cx.mul_signed(&end.step, &end.step)?,
    };
    let length = (blocks[0].indices.end - blocks[0].indices.start) as f64;
    let d_bits = length * factors.first.bits() as f64;
    let leaf_cost = Cost {
        work: factorial::price(length, d_bits),
        memory: d_bits + Context::product_memory(d_bits),
    };
    let products = parallel::map(cx, blocks.len(), leaf_cost, |i, (): &mut (), cx| {
        factors.product(blocks[i].indices.clone(), cx)
    })?;

    let leaf = |(block, d): (Block, _)| BlockRun { c: block.c, d };
    let mut level: Vec<_> = blocks.into_iter().zip(products).map(leaf).collect();
    while level.len() > 1 {
        level = next_level(&level, cx)?;
    }
    Ok(level.remove(0).c)
}

/// It has a power of two of runs. Each takes one or two of this level's, which are spread evenly.
fn next_level(level: &[BlockRun], cx: &mut Context) -> Result<Vec<BlockRun>> {
    let count = level.len().next_power_of_two() / 2;
    let start = |i: usize| (i as u64 * level.len() as u64 / count as u64) as usize;
    let [c_bits, d_bits] = [&level[0].c, &level[0].d].map(|x| x.bits() as f64);
    let cost = Cost {
        work: Context::dot_price(c_bits, d_bits, 1.0),
        memory: Context::dot_memory(c_bits + d_bits),
    };
    parallel::map(cx, count, cost, |i, (): &mut (), cx| {
        let [left, right] = &level[start(i)..start(i + 1)] else {
            return Ok(level[start(i)].clone());
        };
        let c = cx.dot([&left.c, &right.c], [&right.d, &left.d], 1)?;
        // Nothing needs the D of the root.
        let d = if count == 1 {
            BigInt::ZERO
        } else {
            cx.mul_signed(&left.d, &right.d)?
        };
        Ok(BlockRun { c, d })
    })
}

/// The numbers `step²·d_i = first − step²·i·(i+1)`.
struct NodeDistances {
    first: BigInt,
    step_squared: BigInt,
}

impl NodeDistances {
    fn product(&self, indices: Range<u64>, cx: &mut Context) -> Result<BigInt> {
        let factor = |_: &mut _, i: u64| Ok(&self.first - &self.step_squared * (i * (i + 1)));
        split(indices, cx, &factor, &|cx, a, b| cx.mul_signed(&a, &b))
    }
}

/// The cost of [`join`], for blocks of `length` among so many `steps`. A block's C has `c_bits`,
/// and each factor of its D has `d_bits`.
pub fn cost(steps: f64, length: f64, c_bits: f64, d_bits: f64) -> Cost {
    /// A level and its products are held together, in lengths of the level.
    const LEVEL_COPIES: f64 = 2.5;
    /// The root's halves, its two products and the quotient, in lengths of the root.
    const ROOT_COPIES: f64 = 5.0;

    let blocks = steps / length;
    let mut work = blocks * factorial::price(2.0 * length, length * d_bits);
    let mut joins = 1.0;
    while joins < blocks {
        let half = steps * d_bits / joins / 2.0;
        let c_half = c_bits + (half - length * d_bits).max(0.0);
        let d_product = if joins == 1.0 {
            0.0
        } else {
            SHARED_PRODUCT * Context::product_price(half, half)
        };
        work += joins.min(blocks - joins) * (Context::dot_price(c_half, half, 1.0) + d_product);
        joins *= 2.0;
    }
    let leaves = (blocks + 1.0) * (c_bits + length * d_bits + 4.0 * NUMBER_BITS);
    let root = c_bits + (steps - length) * d_bits;
    Cost {
        work,
        memory: f64::max(LEVEL_COPIES * leaves, ROOT_COPIES * root) + Context::dot_memory(root),
    }
}
