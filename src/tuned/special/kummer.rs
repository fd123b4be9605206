//! A Bernoulli number modulo a Q that has primes up to n + 1.
//!
//! Let n be even, and let m be n modulo p − 1 for such a prime p. If m is 0, then p divides the
//! denominator of `B_n`. Otherwise p ≥ 5, and each part of Q has its congruence:
//!
//! | Modulo | |
//! |---|---|
//! | p | `B_n/n ≡ B_m/m`, by Kummer, and `B_m` is within reach of the [weighted totals](super::weighted). |
//! | `p^e` | `B_n ≡ S_n(N − 1)/N`, for `N = p^(⌊e/2⌋+1)`. |
//! | The rest of Q | `B_n` itself is within reach of the weighted totals. |
//!
//! For the second, Bernoulli's formula gives `S_n(N−1)/N = Σ_j C(n,j)·B_(n−j)·N^j/(j+1)`. The term
//! j = 1 is zero, as n ≥ 4. By von Staudt and Clausen, p divides no B's denominator twice, so
//! `N²/p` divides the term j = 2, and each later one too: `j + 1 < p^(j−1)` there. And `p^e | N²/p`.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::modulus::{SmallPrimeSplit, reducing};
use super::weighted::WeightedTotals;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::powers::ModularPowerSum;
use crate::tuned::engine::modular::{JoinedResidue, PrimePower};
use crate::tuned::sum::modular::{joined_sums, plan};

/// The name of this route's offers.
pub const NAME: &str = "Kummer";

/// The coprime parts of Q, each with its congruence.
pub struct Congruences {
    parts: Vec<(BigUint, Congruence)>,
    pub cost: Cost,
}

enum Congruence {
    /// With an index m for which `B_n/n ≡ B_m/m`.
    Kummer(BigUint),
    /// With N, and the parts of `S_n(N − 1)` modulo `N·p^e`.
    PowerSum(BigInt, Vec<ModularPowerSum>),
}

impl Congruences {
    /// For a complete split, none of whose primes divides the denominator of `B_n`.
    pub fn new(
        n: &BigUint,
        q: &BigUint,
        split: SmallPrimeSplit,
        options: &Options,
    ) -> Result<Self> {
        let cx = &mut Context::planning(options);
        let kummer = |modulus: BigUint, m: BigUint| {
            let cost = WeightedTotals::Bernoulli(&m).cost(&modulus);
            (modulus, Congruence::Kummer(m), cost)
        };
        let mut priced = Vec::new();
        for PrimePower { p, e } in split.powers {
            if e == 1 {
                let (_, m) = cx.div_rem(n, &(&p - 1u8))?;
                priced.push(kummer(p, m));
                continue;
            }
            let modulus = cx.pow(&p, e)?;
            let count = BigInt::from(cx.pow(&p, e / 2 + 1)?);
            let wide = cx.mul(&modulus, count.magnitude())?;
            let sum = plan(&wide, n, &BigInt::ONE, &(&count - 1u8), options)?;
            priced.push((modulus, Congruence::PowerSum(count, sum.route), sum.cost));
        }
        if split.cofactor != BigUint::ONE {
            priced.push(kummer(split.cofactor, n.clone()));
        }

        // Both n and the residue so far are reduced modulo each part.
        let reduced_bits = (n.bits() + q.bits()) as f64;
        let mut cost = Cost::default();
        let mut parts = Vec::new();
        for (modulus, congruence, own) in priced {
            cost = cost + reducing(own, reduced_bits, Some(&modulus));
            parts.push((modulus, congruence));
        }
        let cost =
            cost.holding(8.0 * (parts.capacity() * size_of::<(BigUint, Congruence)>()) as f64);
        Ok(Self { parts, cost })
    }

    /// `B_n` modulo Q.
    pub fn residue(&self, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let mut joined = JoinedResidue::default();
        for (modulus, congruence) in &self.parts {
            let residue = match congruence {
                Congruence::Kummer(m) => {
                    let lower = WeightedTotals::Bernoulli(m).modulo(modulus, cx)?;
                    let inverse = cx.inverse(m, modulus)?.ok_or(Error::NO_INVERSE)?;
                    let quotient = cx.mul_modulo(&lower, &inverse, modulus)?;
                    cx.mul_modulo(&quotient, n, modulus)?
                }
                Congruence::PowerSum(count, parts) => {
                    let sum = joined_sums(parts, cx)?;
                    cx.divide_exactly(&sum.into(), count)?.into_parts().1
                }
            };
            joined.join(residue, modulus, cx)?;
        }
        Ok(joined.value)
    }
}
