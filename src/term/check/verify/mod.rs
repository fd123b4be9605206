//! A second opinion on the sum of a term, modulo Q or modulo fresh primes.
//!
//! A [`Witness`] gives the values. A short range is added up, and a long one follows from its first
//! values by a [linear recurrence](recurrence).

mod recurrence;

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use self::recurrence::TermRecurrence;
use super::naive::{self, Naive};
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, TERM_BY_TERM};
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::constants;
use crate::term::modular::plan as modular;
use crate::term::parse::Tree;
use crate::term::value::range::TermRange;
use crate::tuned::Verification;
use crate::tuned::arith::long::context::Context;

/// Primes that no route uses, as their distances below 2^64. Some are to spare, in case a
/// denominator has one.
const FRESH_PRIMES: [u64; 6] = [59, 83, 95, 179, 189, 257];

/// An exact sum must pass modulo so many of them.
const PRIMES_NEEDED: u8 = 3;

/// The code that gives the terms for a check. It must not be the code that computed the sum.
#[derive(Clone, Copy)]
pub enum Witness {
    /// The naive oracle, which checks the routes.
    Oracle,
    /// The route that adds residues term by term, which checks the oracle.
    Routes,
}

impl Witness {
    /// The sum modulo q over each of these ranges.
    fn sums(
        self,
        tree: &Tree,
        ranges: &mut dyn Iterator<Item = TermRange>,
        q: &BigUint,
        guard: &mut Guard,
    ) -> Result<Vec<BigUint>> {
        match self {
            Self::Oracle => {
                let mut oracle = Naive::new(guard);
                let q = BigInt::from(q.clone());
                let residues = ranges.map(|range| oracle.sum(tree, &range, Some(&q)));
                residues
                    .map(|residue| Ok(residue?.numer().magnitude().clone()))
                    .collect()
            }
            Self::Routes => ranges
                .map(|range| modular::sum_by_terms(tree, &range, q, guard))
                .collect(),
        }
    }
}

/// That a term has this sum over a range.
pub struct TermClaim<'c> {
    pub tree: &'c Tree,
    pub range: &'c TermRange,
    pub value: &'c Fraction,
    pub witness: Witness,
}

impl TermClaim<'_> {
    /// Checks it modulo q, or else modulo fresh primes.
    pub fn verify(&self, q: Option<&BigUint>, options: &Options) -> Result<Verification> {
        let fresh_prime = |gap: &u64| BigUint::from(gap.wrapping_neg());
        let (needed, moduli) = match q {
            Some(q) => (1, vec![q.clone()]),
            None => (
                PRIMES_NEEDED,
                FRESH_PRIMES.iter().map(fresh_prime).collect(),
            ),
        };
        let best = self.best_offer(&moduli[0], q, options)?;
        let value_bits = self.value.numer().bits().max(self.value.denom().bits());
        let reading = RingPrices::new(moduli[0].bits()).element(value_bits);

        // The check has been admitted as a whole. It is not then refused halfway for being a little
        // over its estimate, since by then the sum has been paid for.
        Context::run(options, (best.cost + reading).times(needed.into()), |cx| {
            let guard = &mut Guard::new(&options.with_leeway(), cx);
            let mut passed = 0;
            let mut obstacle = Error::Mismatch;
            for q in &moduli {
                match self.holds_modulo(q, best.route.as_ref(), guard) {
                    Ok(Some(true)) if passed + 1 == needed => return Ok(()),
                    Ok(Some(true)) => passed += 1,
                    Ok(Some(false)) => return Err(Error::Mismatch),
                    Ok(None) => {}
                    Err(error @ Error::Undefined { .. }) => obstacle = error,
                    Err(error) => return Err(error),
                }
            }
            Err(obstacle)
        })?;
        Ok(Verification {
            route: match best.route {
                Some(_) => "a linear recurrence",
                None => "term-by-term summation",
            },
            extent: if q.is_some() {
                "modulo Q"
            } else {
                "modulo three fresh primes"
            },
        })
    }

    /// The recurrence, or `None` for adding the terms, with the cost for one modulus like this.
    fn best_offer(
        &self,
        modulus: &BigUint,
        q: Option<&BigUint>,
        options: &Options,
    ) -> Result<Offer<Option<TermRecurrence>>> {
        let cx = &mut Context::planning(options);
        let guard = &mut Guard::new(options, cx);
        let built = &constants::built(self.tree, options)?;
        let recurrence = TermRecurrence::of(built, self.range, q, guard)?;
        let naive = naive::cost(self.tree, self.range, Some(modulus), guard)?;
        let by_terms = Offer::new(TERM_BY_TERM, None, naive.whole);
        let Some(recurrence) = recurrence else {
            return Ok(by_terms);
        };
        let cost = recurrence.cost(naive.term, self.range, modulus.bits());
        let cost = cost.holding(self.range.memory() + 4.0 * self.tree.memory());
        Ok(Offer::new("linear recurrence", Some(recurrence), cost).or(by_terms, options))
    }

    /// `None` if q cannot tell.
    fn holds_modulo(
        &self,
        q: &BigUint,
        recurrence: Option<&TermRecurrence>,
        guard: &mut Guard,
    ) -> Result<Option<bool>> {
        let Some(inverse) = guard.cx.pow_modulo(self.value.denom(), &(-1).into(), q)? else {
            return Ok(None);
        };
        let numerator = guard.cx.residue(self.value.numer(), q)?;
        let claimed = guard.cx.mul_modulo(&numerator, &inverse, q)?;

        let Some(recurrence) = recurrence else {
            let mut whole_range = [self.range.clone()].into_iter();
            let sums = self.witness.sums(self.tree, &mut whole_range, q, guard)?;
            return Ok(Some(sums == [claimed]));
        };
        let index = &self.range.index;
        let mut first_terms = (0..recurrence.values_needed())
            .map(|t| TermRange::only(&index.offset + &index.slope * t));
        let values = self.witness.sums(self.tree, &mut first_terms, q, guard)?;
        let sum = recurrence.sum(&values, self.range, q, guard.cx)?;
        Ok(sum.map(|sum| sum == claimed))
    }
}
