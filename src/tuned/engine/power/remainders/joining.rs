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
struct BlockRun {
    c: BigInt,
    d: BigInt,
}

/// The C of all the blocks together.
///
/// The tree is joined level by level, so that threads can share each level's products. Its leaves
/// are a power of two of places, over which the blocks are spread evenly.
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

    let count = blocks.len() as u64;
    let places = count.next_power_of_two();
    let mut level: Vec<Option<BlockRun>> = (0..places).map(|_| None).collect();
    for (i, (block, d)) in (0..).zip(blocks.into_iter().zip(products)) {
        level[(i * places / count) as usize] = Some(BlockRun { c: block.c, d });
    }
    while level.len() > 1 {
        level = join_pairs(level, cx)?;
    }
    Ok(level.remove(0).map(|run| run.c).unwrap_or_default())
}

/// The next level of the tree. A run with no neighbour moves up as it is.
fn join_pairs(level: Vec<Option<BlockRun>>, cx: &mut Context) -> Result<Vec<Option<BlockRun>>> {
    let is_root = level.len() == 2;
    let pairs: Vec<_> = (level.chunks(2))
        .filter_map(|pair| pair[0].as_ref().zip(pair[1].as_ref()))
        .collect();
    let [c_bits, d_bits] = [&pairs[0].0.c, &pairs[0].0.d].map(|x| x.bits() as f64);
    let cost = Cost {
        work: Context::dot_price(c_bits, d_bits, 1.0),
        memory: Context::dot_memory(c_bits + d_bits),
    };

    // A join's three products share their transforms, unless there are threads to take one each.
    let has_spare_threads = parallel::thread_count(cx, 3 * pairs.len(), cost) > pairs.len();
    let parts = if has_spare_threads { 3 } else { 1 };
    let zero = BigInt::ZERO;
    let shares = parallel::map(cx, parts * pairs.len(), cost, |i, (): &mut (), cx| {
        let (left, right) = pairs[i / parts];
        let if_own = |product: usize, factor| {
            if i % parts == product % parts {
                factor
            } else {
                &zero
            }
        };
        let c = cx.dot(
            [if_own(0, &left.c), if_own(1, &right.c)],
            [&right.d, &left.d],
            1,
        )?;
        // Nothing needs the D of the root.
        let d = cx.mul_signed(if is_root { &zero } else { if_own(2, &left.d) }, &right.d)?;
        Ok(BlockRun { c, d })
    })?;

    let mut shares = shares.into_iter();
    let add = |sum: BlockRun, share: BlockRun| BlockRun {
        c: sum.c + share.c,
        d: sum.d + share.d,
    };
    let mut runs = level.into_iter();
    let mut joined = Vec::new();
    while let (Some(left), Some(right)) = (runs.next(), runs.next()) {
        joined.push(match (left, right) {
            (Some(_), Some(_)) => shares.by_ref().take(parts).reduce(add),
            (left, right) => left.or(right),
        });
    }
    Ok(joined)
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
    let root = c_bits + steps * d_bits;
    Cost {
        work,
        memory: f64::max(LEVEL_COPIES * leaves, ROOT_COPIES * root) + Context::dot_memory(root),
    }
}
