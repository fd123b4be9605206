//! A number from its residues, modulo any odd, pairwise coprime moduli below 2^49.
//!
//! Their product M must be over `2^49` times as large as the range of the number, which is one
//! spare modulus. A wrong residue modulo d moves the result by a multiple of `M/d`, and so out of
//! that range. Moduli that share a factor leave a cofactor with no inverse. Both are errors.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;

use super::cofactors::{self, Cofactors, takes_tree};
use super::combine;
use super::product_tree::{self, ProductTree};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::{Cpu, Lanes, LanesTask, MODULUS_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::ResidueFractions;
use crate::tuned::arith::word::bound::Log2Bound;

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
    let cofactors = Cofactors::new(&moduli, cx)?;
    let task = WeightsTask {
        residues,
        cofactors: &cofactors,
    };
    let weights = cx.backend.run(task, cx)?;
    let tree = cofactors.into_tree();
    Ok(combine(&[weights], &moduli, tree.as_ref(), &guess, bound, cx)?.remove(0))
}

struct WeightsTask<'a> {
    residues: &'a [Residue],
    cofactors: &'a Cofactors<'a>,
}

impl LanesTask<Context<'_>> for WeightsTask<'_> {
    type Output = Result<Vec<u64>>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let count = self.residues.len();
        let kernel = |lanes: &C::Wide, first: usize, _: &mut _, _: &mut Context| {
            let residue = |lane: usize| self.residues[(first + lane).min(count - 1)];
            let lifted = |value: &dyn Fn(usize) -> i64| lanes.lift(lanes.gather(value));
            Ok(ResidueFractions {
                numerators: vec![lifted(&|lane| residue(lane).numerator)],
                denominator: lifted(&|lane| residue(lane).denominator),
            })
        };
        let batches = self.cofactors.weights(cpu, &kernel, Cost::default(), cx)?;
        let mut weights = batches.concat();
        weights.truncate(count);
        Ok(weights)
    }
}

/// The cost of [`nearest`], for so many moduli and a guess of so many bits.
pub fn cost(moduli: f64, guess_bits: f64) -> Cost {
    /// The words for each modulus: its residue, two copies of itself, and two of its weight.
    const MODULUS_WORDS: f64 = 7.0;
    /// What the last division holds, in lengths of its dividend.
    const COPIES: f64 = 8.0;

    let bits = moduli * f64::from(MODULUS_BITS);
    let longest = bits.max(guess_bits);
    let correcting = Cost {
        work: Context::division_price(longest - bits + 64.0, bits),
        memory: COPIES * longest + Context::product_memory(longest),
    };
    let has_tree = takes_tree(moduli);
    let summing = cofactors::cost(moduli) + product_tree::cost(moduli, 1.0, has_tree);
    let tree_bits = if has_tree {
        ProductTree::memory(moduli)
    } else {
        0.0
    };
    (summing + correcting).holding(64.0 * MODULUS_WORDS * moduli + tree_bits)
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;
    use crate::error::Error;
    use crate::tuned::arith::crt::WRONG_RESIDUE;
    use crate::tuned::arith::lanes::Backend;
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
            let first_tree = (1..).find(|&count| takes_tree(count as f64));
            for count in [30, first_tree.unwrap() - 1, first_tree.unwrap()] {
                // Moduli from 3 to nearly 2^49.
                let primes = Sieve::new(1 << 20);
                let mut moduli = coprime::moduli(3, 1 << 20, &mut cx.meter).unwrap();
                moduli.extend(primes.primes().skip(1).take(count - 3).map(u64::from));
                let x = -BigInt::from(7).pow(100);
                let guess: BigInt = &x + (1u64 << 60);
                let bound = Log2Bound::of_word(1 << 60);

                let mut residues = residues_of(&x, &moduli);
                assert_eq!(nearest(&residues, guess.clone(), bound, cx), Ok(x.clone()));
                if count > 30 {
                    continue;
                }
                assert!(nearest(&residues[..1], guess.clone(), bound, cx).is_err());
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
