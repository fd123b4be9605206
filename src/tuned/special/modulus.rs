//! What the routes need to know of Q, and the residue of an exact number.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::whole;
use crate::arith::classical;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::fraction::residue;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{CALL, CLASSICAL_COPIES, JOB_BITS, WORD_DIVISION};
use crate::tuned::arith::factor::{perfect_root, prime};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::PrimePower;

/// A search for primes up to this is always made.
const SHORT_SEARCH: u64 = 4096;

/// A Q of one word is always searched for primes up to this. A longer one gets the same work.
const TRIAL_REACH: u64 = 1 << 20;

/// A cofactor of more bits than this is not tested for primality, which would hold up a refusal.
const MOST_TESTED_BITS: u64 = 4096;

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

/// Whether to look for the primes of Q up to `limit`, which can take as long as the `linear` route.
///
/// No route that needs them is much quicker than that one. So a long search is left out if an
/// `exact` route is better, or if the linear one would be refused for its work.
pub fn is_worth_searching<Route>(
    limit: &BigUint,
    linear: &Offer<Route>,
    exact: &[Offer<Route>],
    options: &Options,
) -> bool {
    let is_beaten = exact.iter().any(|offer| !linear.beats(offer, options));
    *limit <= SHORT_SEARCH.into() || !is_beaten && linear.cost.work <= options.most_work()
}

/// Q, split at its primes up to a limit, as far as they were found.
pub struct SmallPrimeSplit {
    pub powers: Vec<PrimePower<BigUint>>,
    pub cofactor: BigUint,
    /// Whether the cofactor is known to have no prime up to the limit.
    pub is_complete: bool,
}

impl SmallPrimeSplit {
    /// Trial division goes all the way to the limit if `is_thorough`, and is short otherwise.
    pub fn new(q: &BigUint, limit: &BigUint, is_thorough: bool, cx: &mut Context) -> Result<Self> {
        let short = BigUint::from(TRIAL_REACH / q.bits().div_ceil(64));
        let reach = if is_thorough {
            limit
        } else {
            limit.min(&short)
        };
        let mut split = Self {
            powers: Vec::new(),
            cofactor: q.clone(),
            is_complete: reach == limit,
        };
        for p in small_primes(q, reach, cx)? {
            split.remove(p.into(), cx)?;
        }

        // The largest prime need not be within reach. Above 2^64 it is a probable prime, as it is
        // for a sum with a huge power.
        if !split.is_complete && split.cofactor.bits() <= MOST_TESTED_BITS {
            let mut base = split.cofactor.clone();
            while let Some(root) = perfect_root(&base, &mut { f64::INFINITY }, cx)? {
                base = root;
            }
            split.is_complete = base == BigUint::ONE || prime::is_probable_prime(&base, cx)?;
            if split.is_complete && base != BigUint::ONE && base <= *limit {
                split.remove(base, cx)?;
            }
        }
        Ok(split)
    }

    fn remove(&mut self, p: BigUint, cx: &mut Context) -> Result<()> {
        let e = cx.remove_powers(&mut self.cofactor, &p)?;
        self.powers.push(PrimePower { p, e });
        Ok(())
    }
}

/// The primes up to `limit` that divide q, by trial division.
///
/// A large probable prime is taken to have none. If it had one, a route would fail to find an
/// inverse and say so, and no digit would be wrong.
fn small_primes(q: &BigUint, limit: &BigUint, cx: &mut Context) -> Result<Vec<u64>> {
    let limit = limit.to_u64().unwrap_or(u64::MAX);
    let trial_price = match q.bits() {
        ..=64 => WORD_DIVISION,
        bits => classical::division(bits as f64, 0.0),
    };
    let is_test_cheaper = prime::price(q) < limit as f64 * trial_price;
    let mut rest = q.clone();
    let mut primes = Vec::new();
    if !(is_test_cheaper && prime::is_probable_prime(q, cx)?) {
        for d in core::iter::once(2).chain((3..=limit).step_by(2)) {
            cx.meter.spend(trial_price)?;
            let divides = match rest.to_u64() {
                Some(short) if d.saturating_mul(d) > short => break,
                Some(short) => short.is_multiple_of(d),
                None => (&rest % d).is_zero(),
            };
            if divides {
                primes.push(d);
                cx.remove_powers(&mut rest, &d.into())?;
            }
        }
    }
    // What is left is 1, or a prime, or has only primes above the limit.
    primes.extend(rest.to_u64());
    primes.retain(|p| (2..=limit).contains(p));
    Ok(primes)
}
