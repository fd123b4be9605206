//! Products of the moduli, and weighted sums of their cofactors, by halves.
//!
//! For a run of moduli, let M be their product and `S = Σ w_i·M/p_i`. Two runs join as
//!
//! ```text
//! M = M_left·M_right        S = S_left·M_right + S_right·M_left
//! ```
//!
//! Several S go through the tree together, so that each M is transformed only once.

use alloc::{borrow::Cow, boxed::Box, vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigInt;

use crate::arith::logarithm::log2;
use crate::arith::wide;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::target::SHORT_PRODUCTS;
use crate::tuned::arith::lanes::MODULUS_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::horner::{from_words, mul_add};
use crate::tuned::prices::{CRT_LEAF, SHARED_PRODUCT};

/// Up to this many moduli are combined one at a time.
pub(super) const LEAF: usize = if SHORT_PRODUCTS { 32 } else { 64 };

/// The remainder tree stops at blocks of up to this many moduli.
pub(super) const BLOCK: usize = 384;

/// Blocks begin at multiples of this, which every back end's number of lanes divides.
const ALIGNMENT: usize = 24;

/// Where a run of moduli is halved.
pub(super) fn middle(count: usize) -> usize {
    if count > BLOCK {
        (count / 2).next_multiple_of(ALIGNMENT)
    } else {
        count / 2
    }
}

/// The products of the moduli, kept so that several numbers can share them.
pub struct ProductTree {
    pub(super) product: BigInt,
    halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    pub(crate) fn new(moduli: &[u64], cx: &mut Context) -> Result<Self> {
        if moduli.len() <= LEAF {
            cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
            return Ok(Self {
                product: leaf(&[], moduli, 0..moduli.len()).product.into_owned(),
                halves: None,
            });
        }
        let (left, right) = moduli.split_at(middle(moduli.len()));
        let left = Self::new(left, cx)?;
        let right = Self::new(right, cx)?;
        Ok(Self {
            product: cx.mul_signed(&left.product, &right.product)?,
            halves: Some(Box::new([left, right])),
        })
    }

    /// The trees before and after the [`middle`]. A leaf has none.
    #[inline]
    pub(super) fn halves(&self) -> Option<&[Self; 2]> {
        self.halves.as_deref()
    }

    /// The price of [`new`](Self::new), for so many moduli.
    pub fn price(count: f64) -> f64 {
        CRT_LEAF * count + levels_price(count, LEAF)
    }

    /// The bits that a tree of so many moduli holds.
    pub fn memory(count: f64) -> f64 {
        /// The root, the rounding up of the depth, and the nodes' headers each count as a level.
        const EXTRA_LEVELS: f64 = 3.0;
        /// Even the smallest tree takes as much room as this many empty numbers.
        const LEAST_NUMBERS: f64 = 4.0;

        let levels = log2(count / LEAF as f64) + EXTRA_LEVELS;
        count * f64::from(MODULUS_BITS) * levels + LEAST_NUMBERS * NUMBER_BITS
    }
}

/// M for a run of moduli, and S for each set of weights.
pub(super) struct CofactorSums<'t> {
    pub sums: Vec<BigInt>,
    pub product: Cow<'t, BigInt>,
}

/// The sums over a `run` of the moduli. The products are borrowed from that run's `tree`, if any.
pub(super) fn weighted_sums<'t>(
    weights: &[Vec<u64>],
    moduli: &[u64],
    run: Range<usize>,
    tree: Option<&'t ProductTree>,
    cx: &mut Context,
) -> Result<CofactorSums<'t>> {
    if run.len() <= LEAF {
        cx.meter
            .spend(CRT_LEAF * (run.len() * weights.len()) as f64)?;
        return Ok(leaf(weights, moduli, run));
    }
    let middle = run.start + middle(run.len());
    let subtree = |half: usize| Some(&tree?.halves()?[half]);
    let left = weighted_sums(weights, moduli, run.start..middle, subtree(0), cx)?;
    let right = weighted_sums(weights, moduli, middle..run.end, subtree(1), cx)?;
    left.join(right, tree, cx)
}

impl<'t> CofactorSums<'t> {
    /// Joins it with the run after it.
    pub fn join(
        self,
        right: Self,
        tree: Option<&'t ProductTree>,
        cx: &mut Context,
    ) -> Result<Self> {
        let factors = [&*right.product, &*self.product];
        let count = self.sums.len();
        let sums = (self.sums.into_iter().zip(right.sums))
            .map(|(left, right)| cx.dot([&left, &right], factors, count))
            .collect::<Result<_>>()?;
        let product = match tree {
            Some(tree) => Cow::Borrowed(&tree.product),
            None => Cow::Owned(cx.mul_signed(&self.product, &right.product)?),
        };
        Ok(Self { sums, product })
    }
}

/// Each S and M, from one modulus at a time, on bare words: S becomes `S·p + M·w`, and M becomes `M·p`.
fn leaf(weights: &[Vec<u64>], moduli: &[u64], run: Range<usize>) -> CofactorSums<'static> {
    let mut sums = vec![[0; LEAF]; weights.len()];
    let mut product = [0; LEAF];
    product[0] = 1;
    for (k, i) in (1..).zip(run) {
        // After k moduli, all the numbers are below k·2^(49k), and so below 2^(50k).
        let product = &mut product[..(k * (MODULUS_BITS as usize + 1)).div_ceil(64)];
        let p = moduli[i];
        for (sum, weights) in sums.iter_mut().zip(weights) {
            let mut carry = 0;
            for (word, &product_word) in sum.iter_mut().zip(&*product) {
                let next = wide::mul(*word, p) + wide::mul(product_word, weights[i]) + carry;
                *word = next as u64;
                carry = next >> 64;
            }
        }
        let mut carry = 0;
        for word in product {
            (*word, carry) = mul_add(*word, p, carry, 0);
        }
    }
    CofactorSums {
        sums: sums.iter().map(|sum| from_words(sum).into()).collect(),
        product: Cow::Owned(from_words(&product).into()),
    }
}

/// The cost of so many weighted sums together, over `count` moduli, with or without a tree.
pub fn cost(count: f64, sums: f64, has_tree: bool) -> Cost {
    /// The halves, their join and a copy, in lengths of M for each sum and for M itself.
    const COPIES: f64 = 2.0;

    let dots = over_levels(count, LEAF, |half| Context::dot_price(half, half, sums));
    let mut work = sums * (CRT_LEAF * count + dots);
    if !has_tree {
        work += SHARED_PRODUCT * levels_price(count, LEAF);
    }
    let bits = count * f64::from(MODULUS_BITS);
    Cost {
        work,
        memory: COPIES * (sums + 1.0) * bits + Context::dot_memory(bits),
    }
}

/// The price of one product at each node that has more than `least` moduli.
pub(super) fn levels_price(count: f64, least: usize) -> f64 {
    over_levels(count, least, |half| Context::product_price(half, half))
}

/// The total of a price over those nodes, given the bits of a node's half.
fn over_levels(count: f64, least: usize, node_price: impl Fn(f64) -> f64) -> f64 {
    let mut price = 0.0;
    let mut nodes = 1.0;
    while count / nodes > least as f64 && price < f64::INFINITY {
        price += nodes * node_price(count / nodes / 2.0 * f64::from(MODULUS_BITS));
        nodes *= 2.0;
    }
    price
}
