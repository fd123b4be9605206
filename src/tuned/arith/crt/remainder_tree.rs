//! The cofactors of very many moduli, by D. J. Bernstein's scaled remainder tree.
//!
//! `D = Σ c_i` is congruent to `c_i` modulo each `p_i`, since `p_i` divides every other cofactor.
//! So it is enough to reduce D modulo the product of each block of moduli.
//!
//! A node with the product P gets the fractional part of `D/P`, in fixed point. That of a child is
//! the fractional part of its parent's times its sibling's product, so only the root takes a
//! division. At a block, the fraction times P is within a half of D modulo P.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::product_tree::{self, BLOCK, ProductTree, levels_price, middle, weighted_sums};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::MODULUS_BITS;
use crate::tuned::arith::long::context::{Context, low_bits};

/// A fraction has this many more bits than its denominator. Each level of the tree uses up two at
/// most.
const GUARD_BITS: u64 = 128;

/// The cofactors of all the moduli, with one number for each block.
pub struct BlockCofactors(Vec<CofactorBlock>);

struct CofactorBlock {
    /// The index of its first modulus.
    start: usize,
    /// It is congruent to `c_i` modulo each `p_i` of the block.
    remainder: BigUint,
}

impl BlockCofactors {
    pub(crate) fn new(tree: &ProductTree, moduli: &[u64], cx: &mut Context) -> Result<Self> {
        let sums = weighted_sums(
            &[vec![1; moduli.len()]],
            moduli,
            0..moduli.len(),
            Some(tree),
            cx,
        )?
        .sums;
        let dividend = sums[0].magnitude() << precision(tree);
        let (fraction, _) = cx.div_rem(&dividend, tree.product.magnitude())?;
        let mut blocks = Self(Vec::new());
        blocks.descend(tree, fraction, 0..moduli.len(), cx)?;
        Ok(blocks)
    }

    /// A number that is congruent to `c_i` modulo `p_i`, for each i in the block of `index`.
    pub fn at(&self, index: usize) -> &BigUint {
        let next = self.0.partition_point(|block| block.start <= index);
        &self.0[next - 1].remainder
    }

    /// Adds the blocks under `node`, whose moduli have the indices in `run`.
    fn descend(
        &mut self,
        node: &ProductTree,
        fraction: BigUint,
        run: Range<usize>,
        cx: &mut Context,
    ) -> Result<()> {
        let Some([left, right]) = node.halves().filter(|_| run.len() > BLOCK) else {
            // One bit is kept after the point, to round to the nearest integer.
            let twice = cx.mul(&fraction, node.product.magnitude())? >> (precision(node) - 1);
            self.0.push(CofactorBlock {
                start: run.start,
                remainder: (twice + 1u8) >> 1,
            });
            return Ok(());
        };
        let mut fraction_of = |child: &ProductTree, sibling: &ProductTree| {
            let dropped_bits = precision(node) - precision(child);
            cx.mul_high(sibling.product.magnitude(), &fraction, dropped_bits)
                .map(|product| low_bits(&product, precision(child)))
        };
        let left_fraction = fraction_of(left, right)?;
        let right_fraction = fraction_of(right, left)?;
        drop(fraction);

        let middle = run.start + middle(run.len());
        self.descend(left, left_fraction, run.start..middle, cx)?;
        self.descend(right, right_fraction, middle..run.end, cx)
    }

    /// The cost of [`new`](Self::new), for so many moduli.
    pub fn cost(count: f64) -> Cost {
        /// A node's two long products, in products of its halves.
        const NODE_PRODUCTS: f64 = 3.0;
        /// What the root's division holds, in lengths of M.
        const DIVISION_COPIES: f64 = 10.0;

        let bits = count * f64::from(MODULUS_BITS);
        let longest_product = 2.0 * bits + 4.0 * GUARD_BITS as f64;
        let descent = Cost {
            work: NODE_PRODUCTS * levels_price(count, BLOCK / 2)
                + Context::division_price(bits, bits),
            memory: DIVISION_COPIES * bits + Context::product_memory(longest_product),
        };
        product_tree::cost(count, 1.0, true) + descent
    }
}

/// The bits after the point in a node's fraction.
fn precision(node: &ProductTree) -> u64 {
    node.product.bits() + GUARD_BITS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuned::arith::lanes::Backend;
    use crate::tuned::arith::lanes::coprime;

    #[test]
    fn the_tree_gives_each_cofactor() {
        let cx = &mut Context::default();
        for count in [1, BLOCK, BLOCK + 1, 5 * BLOCK + 7] {
            let moduli = coprime::moduli(count, 0, &mut Default::default()).unwrap();
            let tree = ProductTree::new(&moduli, cx).unwrap();
            let blocks = BlockCofactors::new(&tree, &moduli, cx).unwrap();
            for backend in Backend::all() {
                let is_aligned =
                    |block: &CofactorBlock| block.start.is_multiple_of(backend.width());
                assert!(blocks.0.iter().all(is_aligned));
            }
            for (i, p) in moduli.iter().enumerate() {
                assert_eq!(
                    blocks.at(i) % p,
                    tree.product.magnitude() / p % p,
                    "{i} of {count}"
                );
            }
        }
    }
}
