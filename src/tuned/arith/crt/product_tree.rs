//! Products of the moduli, and weighted sums of their cofactors, by halves.
//!
//! For a run of moduli, let M be their product and `S = Σ w_i·M/p_i`. Two runs join as
//!
//! ```text
//! M = M_left·M_right        S = S_left·M_right + S_right·M_left
//! ```

use alloc::{borrow::Cow, boxed::Box};

use num_bigint::BigUint;

use crate::arith::logarithm::log2;
use crate::arith::wide;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::tuned::arith::lanes::{Backend, MODULUS_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::horner::from_words;
use crate::tuned::prices::CRT_LEAF;

/// Up to this many moduli are combined one at a time.
pub(super) const LEAF: usize = 32;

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
    pub(super) product: BigUint,
    halves: Option<Box<[ProductTree; 2]>>,
}

impl ProductTree {
    pub(crate) fn new(moduli: &[u64], cx: &mut Context) -> Result<Self> {
        if moduli.len() <= LEAF {
            cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
            return Ok(Self {
                product: leaf(&[0; LEAF], moduli).product.into_owned(),
                halves: None,
            });
        }
        let (left, right) = moduli.split_at(middle(moduli.len()));
        let left = Self::new(left, cx)?;
        let right = Self::new(right, cx)?;
        Ok(Self {
            product: cx.mul(&left.product, &right.product)?,
            halves: Some(Box::new([left, right])),
        })
    }

    /// The trees before and after the [`middle`]. A leaf has none.
    #[inline]
    pub(super) fn halves(&self) -> Option<&[Self; 2]> {
        self.halves.as_deref()
    }

    /// The price of [`new`](Self::new), for so many moduli.
    pub fn price(count: f64, backend: Backend) -> f64 {
        CRT_LEAF * count + levels_price(count, LEAF, backend)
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

/// S and M for a run of moduli.
pub(super) struct WeightedSum<'t> {
    pub sum: BigUint,
    pub product: Cow<'t, BigUint>,
}

/// The products are borrowed from `tree`, if there is one for these moduli.
pub(super) fn weighted_sum<'t>(
    weights: &[u64],
    moduli: &[u64],
    tree: Option<&'t ProductTree>,
    cx: &mut Context,
) -> Result<WeightedSum<'t>> {
    if moduli.len() <= LEAF {
        cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
        return Ok(leaf(weights, moduli));
    }
    let middle = middle(moduli.len());
    let subtree = |half: usize| Some(&tree?.halves()?[half]);
    let left = weighted_sum(&weights[..middle], &moduli[..middle], subtree(0), cx)?;
    let right = weighted_sum(&weights[middle..], &moduli[middle..], subtree(1), cx)?;
    let product = match tree {
        Some(tree) => Cow::Borrowed(&tree.product),
        None => Cow::Owned(cx.mul(&left.product, &right.product)?),
    };
    let sum = cx.mul(&left.sum, &right.product)? + cx.mul(&right.sum, &left.product)?;
    Ok(WeightedSum { sum, product })
}

/// Takes in one modulus at a time, on bare words: S becomes `S·p + M·w`, and M becomes `M·p`.
fn leaf(weights: &[u64], moduli: &[u64]) -> WeightedSum<'static> {
    let mut sum = [0; LEAF];
    let mut product = [0; LEAF];
    product[0] = 1;
    for (k, (&w, &p)) in (1..).zip(weights.iter().zip(moduli)) {
        // After k moduli, both numbers are below k·2^(49k), and so below 2^(50k).
        let words = (k * (MODULUS_BITS as usize + 1)).div_ceil(64);
        let mut sum_carry = 0;
        let mut product_carry = 0;
        for (sum_word, product_word) in sum.iter_mut().zip(&mut product).take(words) {
            let next_sum = wide::mul(*sum_word, p) + wide::mul(*product_word, w) + sum_carry;
            let next_product = wide::mul(*product_word, p) + product_carry;
            *sum_word = next_sum as u64;
            *product_word = next_product as u64;
            sum_carry = next_sum >> 64;
            product_carry = next_product >> 64;
        }
    }
    WeightedSum {
        sum: from_words(&sum),
        product: Cow::Owned(from_words(&product)),
    }
}

/// The cost of the weighted sum over so many moduli, with or without a tree.
pub fn cost(count: f64, has_tree: bool, backend: Backend) -> Cost {
    /// Each of the two halves has a sum and a product, and two products are made of those.
    const COPIES: f64 = 4.0;

    // A node takes two products for S, and one for M unless the tree has it.
    let products = if has_tree { 2.0 } else { 3.0 };
    let bits = count * f64::from(MODULUS_BITS);
    Cost {
        work: CRT_LEAF * count + products * levels_price(count, LEAF, backend),
        memory: COPIES * bits + Context::product_memory(backend, bits),
    }
}

/// The price of one product at each node that has more than `least` moduli.
pub(super) fn levels_price(count: f64, least: usize, backend: Backend) -> f64 {
    let mut price = 0.0;
    let mut nodes = 1.0;
    while count / nodes > least as f64 && price < f64::INFINITY {
        let half = count / nodes / 2.0 * f64::from(MODULUS_BITS);
        price += nodes * Context::product_price(backend, half, half);
        nodes *= 2.0;
    }
    price
}
