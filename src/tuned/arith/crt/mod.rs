//! The Chinese remainder theorem.
//!
//! Let M be the product of the moduli `p_i`, and call `c_i = M/p_i` their *cofactors*. The *weight*
//! `w_i` of a number x is `x/c_i` modulo `p_i`. If |x| is far below M, then
//!
//! ```text
//! x = Σ w_i·c_i − q·M,      where q is the integer nearest to Σ w_i/p_i.
//! ```
//!
//! For example, modulo 5 and 7 the cofactors are 7 and 5, and x = 3 has the weights 4 and 2. The
//! integer nearest to 4/5 + 2/7 is 1, and 4·7 + 2·5 − 35 = 3.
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

/// The number of either sign and within `bound`, for each set of weights.
pub(crate) fn combine(
    weights: &[Vec<u64>],
    moduli: &[u64],
    tree: Option<&ProductTree>,
    bound: Log2Bound,
    cx: &mut Context,
) -> Result<Vec<BigInt>> {
    let [left, right] = half_sums(weights, moduli, tree, cx)?;
    let factors = [&*right.product, &*left.product];
    let halves = left.sums.into_iter().zip(right.sums);

    // x = (S_left − q·M_left)·M_right + S_right·M_left, which never needs M itself.
    let number = |(own, (left_sum, right_sum)): (&Vec<u64>, (BigInt, BigInt))| {
        let left_rest = left_sum - &*left.product * nearest_quotient(own, moduli);
        let x = cx.dot([&left_rest, &right_sum], factors, weights.len())?;
        (x.bits() <= bound.bits()).then_some(x).ok_or(WRONG_RESIDUE)
    };
    weights.iter().zip(halves).map(number).collect()
}

/// The weighted sums of the two halves of the moduli, which may go to two threads.
fn half_sums<'t>(
    weights: &[Vec<u64>],
    moduli: &[u64],
    tree: Option<&'t ProductTree>,
    cx: &mut Context,
) -> Result<[CofactorSums<'t>; 2]> {
    let middle = middle(moduli.len());
    let subtrees = tree.and_then(ProductTree::halves);
    let half_cost = cost(
        middle as f64,
        weights.len() as f64,
        subtrees.is_some(),
        cx.backend,
    );
    let mut halves = parallel::map(cx, 2, half_cost, |half, (): &mut (), cx| {
        let run = if half == 0 {
            0..middle
        } else {
            middle..moduli.len()
        };
        let subtree = subtrees.map(|subtrees| &subtrees[half]);
        weighted_sums(weights, moduli, run, subtree, cx)
    })?;
    let right = halves.remove(1);
    let left = halves.remove(0);
    Ok([left, right])
}

/// The integer q that is nearest to `Σ w_i/p_i`.
///
/// That sum is `q + x/M`, and `|x|/M < 2^-32`. Each of its fractions is computed to within 2^-52
/// and cut to 2^-50, so with fewer than 2^47 moduli the errors stay far below a half.
fn nearest_quotient(weights: &[u64], moduli: &[u64]) -> u128 {
    const POINT: u32 = 50;
    const ONE: u64 = 1 << POINT;

    let fixed_point =
        |(&w, &p): (&u64, &u64)| u128::from((w as f64 / p as f64 * ONE as f64) as u64);
    let sum: u128 = weights.iter().zip(moduli).map(fixed_point).sum();
    (sum + u128::from(ONE / 2)) >> POINT
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use num_bigint::BigUint;
    use num_traits::ToPrimitive;

    use super::product_tree::LEAF;
    use super::*;
    use crate::tuned::arith::lanes::{Backend, coprime};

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
                let cx = &mut Context::unwatched(Backend::fastest());
                for tree in [None, Some(&ProductTree::new(&moduli, cx).unwrap())] {
                    let found = combine(&vec![weights.clone(); 3], &moduli, tree, bound, cx);
                    assert_eq!(found, Ok(vec![x.clone().into(); 3]));
                }
                weights[0] = (weights[0] + 123_456_789) % moduli[0];
                assert!(combine(&[weights], &moduli, None, bound, cx).is_err());
            }
        }
    }
}
