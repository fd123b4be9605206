//! A number from its residues, modulo any odd, pairwise coprime moduli below 2^49.
//!
//! The moduli are not near each other, so a cofactor is a plain product of all the others, or comes
//! from the remainder tree.
//!
//! Their product M must be over `2^49` times as large as the range of the number, which is one
//! spare modulus. A wrong residue modulo d moves the result by a multiple of `M/d`, and so out of
//! that range. Moduli that share a factor leave a cofactor with no inverse. Both are errors.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::product_tree::{self, BLOCK, CofactorSums, ProductTree};
use super::reconstruction::weights;
use super::remainder_tree::BlockCofactors;
use super::{WRONG_RESIDUE, half_sums};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask, MODULUS_BITS, Scaled, padded};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::ResidueFractions;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::prices::{MODULUS, MODULUS_PRODUCTS};

/// A product of cofactors runs as so many chains, so that one step need not wait for the last.
const CHAINS: usize = 3;

/// A number is `numerator/denominator` modulo `modulus`. Both are less than that in magnitude.
#[derive(Clone, Copy, Debug)]
pub struct Residue {
    pub modulus: u64,
    pub numerator: i64,
    pub denominator: i64,
}

/// The product of the moduli must be at least 2 to this power, for a number within `bound` of a
/// guess.
pub fn needed_bits(bound: Log2Bound) -> u64 {
    bound.bits().saturating_add(1 + u64::from(MODULUS_BITS))
}

/// The number that has these residues, and is within `bound` of `guess`.
pub(crate) fn nearest(
    residues: &[Residue],
    guess: BigInt,
    bound: Log2Bound,
    cx: &mut Context,
) -> Result<BigInt> {
    let moduli: Vec<u64> = residues.iter().map(|residue| residue.modulus).collect();
    let mut tree = None;
    let mut blocks = None;
    if takes_tree(moduli.len() as f64, cx.backend) {
        let tree = tree.insert(ProductTree::new(&moduli, cx)?);
        blocks = Some(BlockCofactors::new(tree, &moduli, cx)?);
    }
    let weights = cx.backend.run(WeightsTask {
        residues,
        moduli: &moduli,
        blocks,
        cx,
    })?;

    let [left, right] = half_sums(&[weights], &moduli, tree.as_ref(), cx)?;
    let CofactorSums { sums, product } = left.join(right, tree.as_ref(), cx)?;
    if product.bits() <= needed_bits(bound) {
        return Err(Error::Internal {
            check: "the moduli give too few bits",
        });
    }
    let (_, correction) = cx.nearest_multiple(&(&sums[0] - &guess), product.magnitude())?;
    if correction.bits() > bound.bits() {
        return Err(WRONG_RESIDUE);
    }
    Ok(guess + correction)
}

struct WeightsTask<'a, 'b> {
    residues: &'a [Residue],
    moduli: &'a [u64],
    blocks: Option<BlockCofactors>,
    cx: &'a mut Context<'b>,
}

impl LanesTask for WeightsTask<'_, '_> {
    type Output = Result<Vec<u64>>;

    fn run<C: Cpu>(self, cpu: C) -> Result<Vec<u64>> {
        let Self {
            residues,
            moduli,
            blocks,
            cx,
        } = self;
        let width = C::Wide::WIDTH;
        let scalars: Vec<_> = moduli.iter().map(|&p| C::Wide::scalar(p as i64)).collect();
        let price = width as f64 * weight_price(moduli.len() as f64, blocks.is_some(), cx.backend);
        let vector = |batch: usize, (): &mut (), cx: &mut Context| {
            cx.meter.advance(price)?;
            // The last vector repeats the last modulus.
            let first = batch * width;
            let place = |lane: usize| (first + lane).min(moduli.len() - 1);
            let own: Vec<u64> = (0..width).map(|lane| moduli[place(lane)]).collect();
            let long: Vec<u64> = own.iter().copied().map(padded).collect();

            let lanes = cpu.wide(&long);
            let cofactors = lanes.enter(
                #[inline(always)]
                || match &blocks {
                    Some(blocks) => from_block(&lanes, blocks.at(first)),
                    None => product_of_others(&lanes, &scalars, first),
                },
            );
            let cofactor = |lane: usize| lanes.lane(&cofactors, lane) % own[lane] as i64;

            // The inverses exist only modulo the moduli themselves.
            let lanes = cpu.wide(&own);
            let lifted = |value: &dyn Fn(usize) -> i64| lanes.lift(lanes.gather(value));
            let fractions = ResidueFractions {
                numerators: vec![lifted(&|lane| residues[place(lane)].numerator)],
                denominator: lifted(&|lane| residues[place(lane)].denominator),
            };
            weights(&lanes, fractions, lifted(&cofactor), &own)
        };
        let batches = moduli.len().div_ceil(width);
        let mut weights = parallel::map(cx, batches, Cost::work(price), vector)?.concat();
        weights.truncate(moduli.len());
        Ok(weights)
    }
}

/// The plain cofactors, from a number that is congruent to each.
#[inline(always)]
fn from_block<L: Lanes>(lanes: &L, remainder: &BigUint) -> L::Vector {
    lanes.with_digits(lanes.splat(0), remainder.iter_u32_digits().rev())
}

/// The plain cofactors of the moduli from `first` on, in lanes that are [`padded`].
///
/// A factor is at most 3p, so a product stays within 0.8p: 1/2 + 0.8·3/8 = 0.8.
#[inline(always)]
fn product_of_others<L: Lanes>(lanes: &L, moduli: &[L::Scalar], first: usize) -> L::Vector {
    let (before, rest) = moduli.split_at(first);
    let (own, after) = rest.split_at(L::WIDTH.min(rest.len()));
    let mut chains = [Scaled::lifted(lanes.lifted(1)); CHAINS];
    for (place, &modulus) in own.iter().enumerate() {
        let is_itself = |lane: usize| lane.min(own.len() - 1) == place;
        let factor = lanes.load(|lane| {
            if is_itself(lane) {
                L::scalar(1)
            } else {
                modulus
            }
        });
        chains[0] = chains[0].times(lanes, Scaled::plain(factor));
    }
    for others in [before, after] {
        let (groups, left_over) = others.as_chunks::<CHAINS>();
        for group in groups {
            for (chain, &modulus) in chains.iter_mut().zip(group) {
                *chain = chain.times(lanes, Scaled::plain(lanes.broadcast(modulus)));
            }
        }
        for &modulus in left_over {
            chains[0] = chains[0].times(lanes, Scaled::plain(lanes.broadcast(modulus)));
        }
    }
    let lifted = chains[0]
        .times(lanes, chains[1])
        .times(lanes, chains[2])
        .settle(lanes);
    lanes.mul(lifted, lanes.splat(1))
}

/// The price of one weight among so many.
fn weight_price(moduli: f64, has_tree: bool, backend: Backend) -> f64 {
    /// Lane products to reduce a block's number, for each modulus in the block.
    const BLOCK_PRODUCTS: f64 = 2.0;

    let products = if has_tree {
        BLOCK_PRODUCTS * BLOCK as f64
    } else {
        moduli
    };
    MODULUS + backend.product_price() * (products + MODULUS_PRODUCTS)
}

/// The cost of the weights and their sum.
fn weighted_sum_cost(moduli: f64, has_tree: bool, backend: Backend) -> Cost {
    let weights = Cost::work(moduli * weight_price(moduli, has_tree, backend));
    let sum = weights + product_tree::cost(moduli, 1.0, has_tree, backend);
    if !has_tree {
        return sum;
    }
    let tree = Cost::work(ProductTree::price(moduli, backend));
    (tree + BlockCofactors::cost(moduli, backend) + sum).holding(ProductTree::memory(moduli))
}

fn takes_tree(moduli: f64, backend: Backend) -> bool {
    let price = |has_tree| weighted_sum_cost(moduli, has_tree, backend).work;
    moduli > BLOCK as f64 && price(true) < price(false)
}

/// The cost of [`nearest`], for so many moduli and a guess of so many bits.
pub fn cost(moduli: f64, guess_bits: f64, backend: Backend) -> Cost {
    /// The words for each modulus: its residue, two copies of itself, and two of its weight.
    const MODULUS_WORDS: f64 = 7.0;
    /// What the last division holds, in lengths of its dividend.
    const COPIES: f64 = 8.0;

    let bits = moduli * f64::from(MODULUS_BITS);
    let longest = bits.max(guess_bits);
    let correcting = Cost {
        work: Context::division_price(backend, longest - bits + 64.0, bits),
        memory: COPIES * longest + Context::product_memory(backend, longest),
    };
    let summing = weighted_sum_cost(moduli, takes_tree(moduli, backend), backend);
    (summing + correcting).holding(64.0 * MODULUS_WORDS * moduli)
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;
    use crate::tuned::arith::lanes::coprime;
    use crate::tuned::arith::word::sieve::Sieve;

    fn residues_of(x: &BigInt, moduli: &[u64]) -> Vec<Residue> {
        let residue = |&modulus: &u64| Residue {
            modulus,
            numerator: (x * 2u8 % modulus).to_i64().unwrap(),
            denominator: 2,
        };
        moduli.iter().map(residue).collect()
    }

    #[test]
    fn a_number_is_found_and_each_fault_is_noticed() {
        for backend in Backend::all() {
            let cx = &mut Context::unwatched(backend);
            let first_tree = (1..).find(|&count| takes_tree(count.into(), backend));
            for count in [30, first_tree.unwrap() - 1, first_tree.unwrap()] {
                // Moduli from 3 to nearly 2^49.
                let primes = Sieve::new(1 << 20);
                let mut moduli = coprime::moduli(3, 1 << 20, &mut cx.meter).unwrap();
                moduli.extend(
                    primes
                        .primes()
                        .skip(1)
                        .take(count as usize - 3)
                        .map(u64::from),
                );
                let x = -BigInt::from(7).pow(100);
                let guess: BigInt = &x + (1u64 << 60);
                let bound = Log2Bound::of_word(1 << 60);

                let mut residues = residues_of(&x, &moduli);
                assert_eq!(nearest(&residues, guess.clone(), bound, cx), Ok(x.clone()));
                if count > 30 {
                    continue;
                }
                assert!(nearest(&residues[..2], guess.clone(), bound, cx).is_err());
                residues[3].numerator = (residues[3].numerator + 1) % 3;
                assert_eq!(
                    nearest(&residues, guess.clone(), bound, cx),
                    Err(WRONG_RESIDUE)
                );
                moduli.push(15);
                let sharing = nearest(&residues_of(&x, &moduli), guess, bound, cx);
                assert_eq!(sharing, Err(Error::NO_INVERSE));
            }
        }
    }
}
