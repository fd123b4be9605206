//! The [cofactors](super) of one vector of moduli, in lanes.
//!
//! Each is a plain product of all the other moduli. That is quadratic in all, so very many moduli
//! take the [remainder tree](super::remainder_tree) instead.

use super::product_tree::{BLOCK, ProductTree};
use super::remainder_tree::BlockCofactors;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::{Backend, Lanes, Scaled};
use crate::tuned::arith::long::context::Context;
use crate::tuned::prices::{MODULUS, MODULUS_PRODUCTS};

/// A product runs as so many chains, so that one step need not wait for the last.
const CHAINS: usize = 3;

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

    /// Those of the moduli from `first` on, in lanes that are
    /// [`padded`](crate::tuned::arith::lanes::padded). They are plain, and at most 0.6p.
    pub fn at<L: Lanes>(&self, lanes: &L, first: usize) -> L::Vector {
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

/// Whether the tree is the cheaper way. Building it does not count against it, since combining
/// needs those products anyway.
pub fn takes_tree(moduli: f64) -> bool {
    let saving = weight_price(moduli, false) - weight_price(moduli, true);
    saving > 0.0 && BlockCofactors::cost(moduli).work < moduli * saving
}

/// The cost of [`Cofactors::new`]. The tree that it keeps is left out.
pub fn cost(moduli: f64) -> Cost {
    if !takes_tree(moduli) {
        return Cost::default();
    }
    BlockCofactors::cost(moduli) + Cost::work(ProductTree::price(moduli))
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
