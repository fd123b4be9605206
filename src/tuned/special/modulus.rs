//! What the routes need to know of Q, and the residue of an exact number.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::whole;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::fraction::residue;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{CALL, CLASSICAL_COPIES, JOB_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::PrimePower;
use crate::tuned::engine::modular::split::ModulusSplit;

/// A search for primes up to this is always made.
const SHORT_SEARCH: u64 = 4096;

/// Factoring takes at most so many operations at a time, so that it does not hold up a refusal.
const SEARCH_WORK: f64 = 3e8;

/// Runs a job whose exact answer is already known, and is short.
pub fn known(x: Fraction, modulus: Option<&BigUint>, options: &Options) -> Result<Fraction> {
    let cost = reducing(Cost::work(CALL), 1.0, modulus);
    Context::run(options, cost, |cx| reduced(x, modulus, cx))
}

/// The residue of x, or x itself where there is no modulus.
pub fn reduced(x: Fraction, modulus: Option<&BigUint>, cx: &mut Context) -> Result<Fraction> {
    match modulus {
        Some(q) => residue(&x, q, cx).map(whole),
        None => Ok(x),
    }
}

/// The cost of an `exact` route, followed by [`reduced`] on a result of so many bits.
pub fn reducing(exact: Cost, bits: f64, modulus: Option<&BigUint>) -> Cost {
    let Some(q) = modulus else {
        return exact.holding(JOB_BITS);
    };
    let prices = RingPrices::new(q.bits());
    let reduction = Cost {
        work: prices.element(bits as u64).work + prices.inverse,
        memory: CLASSICAL_COPIES * bits + prices.scratch_bits,
    };
    (exact + reduction).holding(JOB_BITS)
}

/// Q, split at its primes up to a limit, as far as they were found.
pub struct SmallPrimeSplit {
    pub powers: Vec<PrimePower<BigUint>>,
    pub cofactor: BigUint,
    /// Whether the cofactor is known to have no prime up to the limit.
    pub is_complete: bool,
}

impl SmallPrimeSplit {
    /// Trial division up to the limit can take as long as the `linear` route, and no route that needs
    /// the primes is much quicker than that one. So it is cut short if an `exact` route is better, or
    /// if the linear one would be refused for its work.
    pub fn new<Route>(
        q: &BigUint,
        limit: &BigUint,
        linear: &Offer<Route>,
        exact: &[Offer<Route>],
        options: &Options,
    ) -> Result<Self> {
        let cx = &mut Context::planning(options);
        let mut split = ModulusSplit::new(limit.to_u64().unwrap_or(u64::MAX), q);
        let budget = exact
            .iter()
            .map(|offer| offer.cost.work)
            .fold(SEARCH_WORK, f64::min);
        split.divide_in_stages(budget, options, cx)?;
        if !split.is_complete() {
            split.factor(budget, options, cx)?;
        }
        let is_beaten = exact.iter().any(|offer| !linear.beats(offer, options));
        if *limit <= SHORT_SEARCH.into() || !is_beaten && linear.cost.work <= options.most_work() {
            split.complete(cx)?;
        }

        let mut powers = Vec::new();
        let mut cofactor = BigUint::ONE;
        for part in split.parts() {
            match part.prime {
                Some(power) if power.p <= *limit => powers.push(power),
                _ => cofactor = cx.mul(&cofactor, &part.modulus)?,
            }
        }
        Ok(Self {
            powers,
            cofactor,
            is_complete: split.is_complete(),
        })
    }
}
