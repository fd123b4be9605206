//! The Chinese remainder theorem.
//!
//! Let M be the product of the moduli `p_i`, and call `c_i = M/p_i` their *cofactors*. The *weight*
//! `w_i` of a number x is `x/c_i` modulo `p_i`. If |x| is far below M, then
//!
//! ```text
//! x = Σ w_i·c_i − q·M,      where q·M is the multiple nearest to that sum.
//! ```
//!
//! For example, modulo 5 and 7 the cofactors are 7 and 5, and x = 3 has the weights 4 and 2. Then 4·7 + 2·5 − 35 = 3.
//!
//! [`combine`] goes from the weights to x. [`reconstruction`] does the whole job, from choosing the
//! moduli on. [`given_moduli`] does it for moduli that come with their residues.

pub mod cofactors;
pub mod given_moduli;
mod product_tree;
pub mod reconstruction;
mod remainder_tree;

use alloc::vec::Vec;

use num_bigint::BigInt;

use self::product_tree::{CofactorSums, middle, weighted_sums};
pub use self::product_tree::{ProductTree, cost};
use super::long::context::Context;
use super::long::parallel;
use super::word::bound::Log2Bound;
use crate::error::{Error, Result};

/// The moduli must cover this many bits more than x has. A wrong weight then gives a number that
/// is too long, except once in 2^32 times.
pub const SPARE_BITS: u64 = 32;

const WRONG_RESIDUE: Error = Error::Internal {
    check: "the residues fit no number of the expected size",
};

/// The number within `bound` of `guess`, for each set of weights.
pub(crate) fn combine(
    weights: &[Vec<u64>],
    moduli: &[u64],
    tree: Option<&ProductTree>,
    guess: &BigInt,
    bound: Log2Bound,
    cx: &mut Context,
) -> Result<Vec<BigInt>> {
    // The two halves of the moduli may go to two threads.
    let middle = middle(moduli.len());
    let runs = [0..middle, middle..moduli.len()];
    let subtrees = tree.and_then(ProductTree::halves);
    let half_cost = cost(middle as f64, weights.len() as f64, subtrees.is_some());
    let mut halves = parallel::map(cx, 2, half_cost, |half, (): &mut (), cx| {
        let subtree = subtrees.map(|subtrees| &subtrees[half]);
        weighted_sums(weights, moduli, runs[half].clone(), subtree, cx)
    })?;
    let right = halves.remove(1);
    let CofactorSums { sums, product } = halves.remove(0).join(right, tree, cx)?;
    if product.bits() < bound.bits() + SPARE_BITS {
        return Err(Error::Internal {
            check: "the moduli give too few bits",
        });
    }

    let number = |sum: BigInt| {
        let (_, correction) = cx.nearest_multiple(&(sum - guess), product.magnitude())?;
        if correction.bits() > bound.bits() {
            return Err(WRONG_RESIDUE);
        }
        Ok(correction + guess)
    };
    sums.into_iter().map(number).collect()
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use num_bigint::BigUint;
    use num_traits::ToPrimitive;

    use super::product_tree::LEAF;
    use super::*;
    use crate::tuned::arith::lanes::coprime;

    #[test]
    fn recovers_a_number_and_notices_a_wrong_weight() {
        for count in [1, 2, 2 * LEAF, 2 * LEAF + 1, 200] {
            let moduli = coprime::moduli(count, 0, &mut Default::default()).unwrap();
            let product: BigUint = moduli.iter().product();
            let bits = product.bits() - 1 - SPARE_BITS;
            let bound = Log2Bound::of(&(BigUint::ONE << bits));
            for x in [BigUint::ZERO, BigUint::ONE, (BigUint::ONE << bits) - 1u8] {
                let weight = |&p: &u64| &x * (&product / p).modinv(&p.into()).unwrap() % p;
                let mut weights: Vec<u64> =
                    moduli.iter().map(|p| weight(p).to_u64().unwrap()).collect();
                let cx = &mut Context::default();
                for tree in [None, Some(&ProductTree::new(&moduli, cx).unwrap())] {
                    let found = combine(
                        &vec![weights.clone(); 3],
                        &moduli,
                        tree,
                        &BigInt::ZERO,
                        bound,
                        cx,
                    );
                    assert_eq!(found, Ok(vec![x.clone().into(); 3]));
                }
                weights[0] = (weights[0] + 123_456_789) % moduli[0];
                assert!(combine(&[weights], &moduli, None, &BigInt::ZERO, bound, cx).is_err());
            }
        }
    }
}
