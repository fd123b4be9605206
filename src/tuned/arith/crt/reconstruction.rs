//! Whole numbers from their residues: choose the moduli, run a kernel on each vector of them, and
//! combine. The moduli are pairwise coprime, and need not be prime. The cofactor `c_i` of the
//! modulus `p_i` is the product of all the others, modulo `p_i`.
//!
//! A [`Reconstruction`] holds only proved facts, since the digits depend on them. What its kernel
//! costs is a guess, and is passed apart. That decides the price and the threads, and no digit.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::cofactors::{self, Cofactors, ResidueKernel, takes_tree};
use super::product_tree::ProductTree;
use crate::arith::classical;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::crt;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, MODULUS_BITS, coprime};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::prices::EUCLID_BIT;

/// Each modulus is worth more than this many bits. They are taken from the top down, and the
/// longest result needs under 6·10^9 of them, while over 10^11 primes are within 0.01 bits of the
/// top.
const BITS_PER_MODULUS: f64 = MODULUS_BITS as f64 - 0.01;

/// A number may have one bit more than its logarithm. The other two bits cover the rounding in
/// [`modulus_count`].
const MARGIN_BITS: f64 = 3.0;

/// So many numbers share the transforms of the tree. More would save little, and hold more.
const GROUP: usize = 32;

/// What is proved of some numbers before they are found.
#[derive(Clone)]
pub struct Reconstruction {
    /// How many numbers there are.
    pub count: usize,
    /// Bounds each of them.
    pub bound: Log2Bound,
    /// The kernel divides by numbers up to this, so no modulus may have so small a factor.
    pub rough: u64,
    /// The kernel also divides by factors of this, so every modulus must be coprime to it.
    pub avoided: BigUint,
}

impl Reconstruction {
    /// The numbers. `kernel_cost` is for one vector of moduli.
    pub(crate) fn find<C: Cpu>(
        &self,
        cpu: C,
        kernel: ResidueKernel<C::Wide>,
        kernel_cost: Cost,
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let width = C::Wide::WIDTH;
        let moduli = self.moduli(cx)?;

        let cofactors = Cofactors::new(&moduli, cx)?;
        let batches = cofactors.weights(cpu, kernel, kernel_cost, cx)?;
        let mut tree = cofactors.into_tree();

        // The numbers go through the tree in groups, and the groups go to the threads whole.
        let each = crt::cost(moduli.len() as f64, self.group(), true);
        let threads = parallel::thread_count(cx, self.count, each);
        let group = self
            .count
            .div_ceil(self.count.div_ceil(GROUP * threads) * threads);
        if self.shares_tree() && tree.is_none() {
            tree = Some(ProductTree::new(&moduli, cx)?);
        }
        let weights = |i: usize| {
            let own = batches
                .iter()
                .flat_map(|batch| &batch[i * width..][..width]);
            own.copied().collect()
        };
        let groups = parallel::map(
            cx,
            self.count.div_ceil(group),
            each,
            |i, (): &mut (), cx| {
                let numbers = (i * group..self.count).take(group);
                let weights: Vec<Vec<u64>> = numbers.map(weights).collect();
                crt::combine(
                    &weights,
                    &moduli,
                    tree.as_ref(),
                    &BigInt::ZERO,
                    self.bound,
                    cx,
                )
            },
        )?;
        Ok(groups.into_iter().flatten().collect())
    }

    /// The most numbers in a group.
    fn group(&self) -> f64 {
        self.count.min(GROUP) as f64
    }

    fn shares_tree(&self) -> bool {
        self.count > 1
    }

    /// Enough moduli for the numbers, in whole vectors.
    fn modulus_count(&self, width: usize) -> f64 {
        modulus_count(self.bound.log2() + MARGIN_BITS, width)
    }

    /// Whether a modulus could share a factor with the avoided number.
    fn must_filter_moduli(&self) -> bool {
        self.avoided > self.rough.into()
    }

    fn moduli(&self, cx: &mut Context) -> Result<Vec<u64>> {
        let count = self.modulus_count(cx.backend.width()) as usize;
        let mut candidates = count;
        loop {
            let mut moduli = coprime::moduli(candidates, self.rough, &mut cx.meter)?;
            if self.must_filter_moduli() {
                let mut kept = Vec::with_capacity(count);
                for p in moduli {
                    let (_, remainder) = cx.div_rem(&self.avoided, &p.into())?;
                    if cx.gcd(&remainder, &p.into())? == BigUint::ONE {
                        kept.push(p);
                    }
                }
                moduli = kept;
            }
            if moduli.len() >= count {
                moduli.truncate(count);
                return Ok(moduli);
            }
            // The list grows by at least an eighth, so that there are few rounds.
            candidates += 2 * (count - moduli.len()) + candidates / 8;
        }
    }

    /// The cost of [`find`](Self::find). `kernel_cost` is for one vector of moduli, and the kernel
    /// also holds `shared_bits` once for all threads.
    pub fn cost(&self, kernel_cost: Cost, shared_bits: f64) -> Cost {
        /// The gcd that tests one modulus, in bits of Euclid's algorithm.
        const GCD_BITS: f64 = 8.0;
        /// The words held for each modulus: itself, a gathered weight, and the batches' spare room.
        const MODULUS_WORDS: f64 = 3.0;
        /// The words held for each weight: in its batch, and in the number that it becomes.
        const WEIGHT_WORDS: f64 = 2.0;

        let moduli = self.modulus_count(Backend::fastest().width());
        let numbers = self.count as f64;
        let filtering = if self.must_filter_moduli() {
            moduli * (classical::division(self.avoided.bits() as f64, 0.0) + GCD_BITS * EUCLID_BIT)
        } else {
            0.0
        };
        let choosing = Cost {
            work: filtering,
            memory: coprime::memory(moduli, self.rough as f64),
        };

        let has_tree = takes_tree(moduli);
        let residues = kernel_cost.times(moduli / Backend::priced_width());
        let group = crt::cost(moduli, self.group(), has_tree || self.shares_tree());
        let gathered_bits = (self.group() - 1.0) * 64.0 * moduli;
        let mut combining = group.times(numbers / self.group()).holding(gathered_bits);
        if self.shares_tree() && !has_tree {
            combining.work += ProductTree::price(moduli);
        }

        // The moduli, the weights and the tree are kept to the end.
        let mut kept_bits = (MODULUS_WORDS + WEIGHT_WORDS * numbers) * 64.0 * moduli;
        if has_tree || self.shares_tree() {
            kept_bits += ProductTree::memory(moduli);
        }
        let finding = (cofactors::cost(moduli) + residues + combining).holding(kept_bits);
        (choosing + finding).holding(shared_bits)
    }
}

/// The moduli that a number of so many bits needs, as a multiple of `step`.
pub fn modulus_count(bits: f64, step: usize) -> f64 {
    /// No job of this many moduli is ever admitted, so such a count need not be rounded.
    const OUT_OF_REACH: f64 = 1e15;

    let count = (bits + crt::SPARE_BITS as f64) / BITS_PER_MODULUS + 1.0;
    if count < OUT_OF_REACH {
        (count as u64).next_multiple_of(step as u64) as f64
    } else {
        count
    }
}
