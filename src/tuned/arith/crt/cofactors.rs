//! The [cofactors and weights](super) of each vector of moduli, in lanes.
//!
//! A cofactor is a plain product of all the other moduli. That is quadratic in all, so very many moduli
//! take the [remainder tree](super::remainder_tree) instead.

use alloc::vec::Vec;

use super::product_tree::{BLOCK, ProductTree};
use super::remainder_tree::BlockCofactors;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, Scaled, padded};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::ResidueFractions;
use crate::tuned::prices::{MODULUS, MODULUS_PRODUCTS};

/// A product runs as so many chains, so that one step need not wait for the last.
const CHAINS: usize = 3;

/// Computes some numbers modulo one vector of moduli. It gets the lanes, the place of their first
/// modulus, and scratch space that it may have used before. The numerators and the denominator are
/// lifted, and at most p in magnitude.
pub(crate) type ResidueKernel<'k, L, V = <L as Lanes>::Vector> =
    &'k (dyn Fn(&L, usize, &mut Vec<V>, &mut Context) -> Result<ResidueFractions<V>> + Sync);

pub struct Cofactors<'m> {
    moduli: &'m [u64],
    tree: Option<(ProductTree, BlockCofactors)>,
}

impl<'m> Cofactors<'m> {
    pub(crate) fn new(moduli: &'m [u64], cx: &mut Context) -> Result<Self> {
        let mut cofactors = Self { moduli, tree: None };
        if takes_tree(moduli.len() as f64) {
            let tree = ProductTree::new(moduli, cx)?;
            let blocks = BlockCofactors::new(&tree, moduli, cx)?;
            cofactors.tree = Some((tree, blocks));
        }
        Ok(cofactors)
    }

    /// For each vector of moduli, the [`weights`] of the kernel's numbers. The last vector repeats
    /// the last modulus.
    pub(crate) fn weights<C: Cpu>(
        &self,
        cpu: C,
        kernel: ResidueKernel<C::Wide>,
        kernel_cost: Cost,
        cx: &mut Context,
    ) -> Result<Vec<Vec<u64>>> {
        let width = C::Wide::WIDTH;
        let count = self.moduli.len();
        let overhead = width as f64 * weight_price(count as f64, self.tree.is_some());
        let cost = kernel_cost + Cost::work(overhead);
        parallel::map(cx, count.div_ceil(width), cost, |batch, scratch, cx| {
            cx.meter.advance(overhead)?;
            let first = batch * width;
            let own = Vec::from_iter((first..first + width).map(|i| self.moduli[i.min(count - 1)]));
            let long = cpu.wide(&Vec::from_iter(own.iter().copied().map(padded)));
            let cofactors = self.at(&long, first);
            let cofactor = |lane: usize| long.lane(&cofactors, lane) % own[lane] as i64;

            // The inverses exist only modulo the moduli themselves.
            let lanes = cpu.wide(&own);
            let fractions = kernel(&lanes, first, scratch, cx)?;
            weights(&lanes, fractions, lanes.gather(cofactor), &own)
        })
    }

    /// The cofactors from `first` on, in lanes that are [`padded`]. They are plain, and at most 0.6p.
    fn at<L: Lanes>(&self, lanes: &L, first: usize) -> L::Vector {
        let Some((_, blocks)) = &self.tree else {
            return product_of_others(lanes, self.moduli, first);
        };
        let digits = blocks.at(first).iter_u32_digits().rev();
        lanes.enter(
            #[inline(always)]
            || lanes.with_digits(lanes.splat(0), digits),
        )
    }

    /// The products of the moduli, if they were needed.
    pub fn into_tree(self) -> Option<ProductTree> {
        self.tree.map(|(tree, _)| tree)
    }
}

/// [`Cofactors::at`], with no tree.
///
/// A factor is at most 3p, so a product stays within 0.8p: 1/2 + 0.8·3/8 = 0.8.
pub fn product_of_others<L: Lanes>(lanes: &L, moduli: &[u64], first: usize) -> L::Vector {
    let (before, rest) = moduli.split_at(first);
    let (own, after) = rest.split_at(L::WIDTH.min(rest.len()));
    lanes.enter(
        #[inline(always)]
        || {
            // Each of the lanes' own moduli counts as 1 in its own lane.
            let mut chains = [Scaled::lifted(lanes.lifted(1)); CHAINS];
            for (place, &modulus) in own.iter().enumerate() {
                let is_itself = |lane: usize| lane.min(own.len() - 1) == place;
                let factor = lanes.gather(|lane| if is_itself(lane) { 1 } else { modulus as i64 });
                chains[0] = chains[0].times(lanes, Scaled::plain(factor));
            }
            for others in [before, after] {
                let (groups, left_over) = others.as_chunks::<CHAINS>();
                for group in groups {
                    for (chain, &modulus) in chains.iter_mut().zip(group) {
                        *chain = chain.times(lanes, Scaled::plain(lanes.splat(modulus as i64)));
                    }
                }
                for &modulus in left_over {
                    chains[0] = chains[0].times(lanes, Scaled::plain(lanes.splat(modulus as i64)));
                }
            }
            let product = chains[0].times(lanes, chains[1]).times(lanes, chains[2]);
            lanes.mul(product.settle(lanes), lanes.splat(1))
        },
    )
}

/// The [weights](super) `numerator/(denominator·c_i)` of each fraction in turn, for the lanes' `own`
/// moduli. The cofactors are plain, and at most p. The weights are plain, and in `0..p`.
pub fn weights<L: Lanes>(
    lanes: &L,
    fractions: ResidueFractions<L::Vector>,
    cofactors: L::Vector,
    own: &[u64],
) -> Result<Vec<u64>> {
    let mut numerators = fractions.numerators;
    let mut weights = Vec::with_capacity((numerators.len() + 1) * L::WIDTH);
    lanes.enter(
        #[inline(always)]
        || {
            let divisor = lanes.mul(fractions.denominator, lanes.lift(cofactors));
            let inverse = lanes.lift(lanes.inverse(divisor));
            // The divisor is divided by itself too, to show that it has an inverse.
            numerators.push(divisor);
            for numerator in numerators {
                let weight = lanes.mul(numerator, inverse);
                for (lane, &p) in own[..L::WIDTH].iter().enumerate() {
                    // This is within p of zero, and p is added if it is negative.
                    let w = lanes.lane(&weight, lane);
                    weights.push((w + (w >> 63 & p as i64)) as u64);
                }
            }
        },
    );
    let is_invertible = weights
        .drain(weights.len() - L::WIDTH..)
        .all(|quotient| quotient == 1);
    if is_invertible {
        Ok(weights)
    } else {
        Err(Error::NO_INVERSE)
    }
}

/// Whether the tree is the cheaper way. Building it does not count against it, since combining
/// needs those products anyway.
pub fn takes_tree(moduli: f64) -> bool {
    let saving = weight_price(moduli, false) - weight_price(moduli, true);
    saving > 0.0 && BlockCofactors::cost(moduli).work < moduli * saving
}

/// The cost of the [`Cofactors`] and the weights, without the kernel and the tree that is kept.
pub fn cost(moduli: f64) -> Cost {
    let weights = |has_tree| Cost::work(moduli * weight_price(moduli, has_tree));
    if !takes_tree(moduli) {
        return weights(false);
    }
    BlockCofactors::cost(moduli) + Cost::work(ProductTree::price(moduli)) + weights(true)
}

/// The price of choosing one modulus among so many, and of its cofactor and its weight.
pub fn weight_price(moduli: f64, has_tree: bool) -> f64 {
    /// Lane products to reduce a block's number, for each modulus in the block. The number is read
    /// 32 bits at a time, and each step waits for the last.
    const BLOCK_PRODUCTS: f64 = 2.0;

    let products = if has_tree {
        BLOCK_PRODUCTS * BLOCK as f64
    } else {
        moduli
    };
    MODULUS + Backend::product_price() * (products + MODULUS_PRODUCTS)
}
