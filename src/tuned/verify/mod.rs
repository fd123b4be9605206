//! Checking a sum of powers by an independent route.
//!
//! An exact sum is checked modulo three primes, and a sum modulo Q modulo the whole of Q. This
//! module chooses the moduli, [`check`] chooses the route for each, and [`claim`] has the formulas.

mod check;
pub mod claim;

use alloc::{vec, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use self::check::{CheckRoute, INTERPOLATION, ModulusCheck};
use self::claim::PowerSumClaim;
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::job::choice::{Offer, TERM_BY_TERM};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::sum::Sum;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::plan_by_parts;
use crate::tuned::engine::modular::powers::prime_bound;

/// Primes that no route uses.
const FRESH_PRIMES: [u64; 3] = [(1 << 62) - 57, (1 << 63) - 25, u64::MAX - 58];

/// A check that passed. It displays as the route that made it. It needs the feature `tuned`.
///
/// ```
/// use powersum::{Options, Sum};
///
/// let route = Sum::new(2, 1..=100).verify(&338350.into(), &Options::new())?;
/// assert_eq!(route.to_string(), "Lagrange interpolation in n, modulo three fresh primes");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verification {
    pub(crate) route: &'static str,
    /// How much of the value it looked at.
    pub(crate) extent: &'static str,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.route, self.extent)
    }
}

impl Sum {
    /// Checks `value` by a route that shares no formula with [`compute`](Self::compute). It needs
    /// the feature `tuned`.
    ///
    /// An exact sum is checked modulo three primes of 62 to 64 bits, so an accidental error has
    /// about one chance in 2^189 of passing. That takes O(m log m) word operations, and one pass
    /// over each number. A sum modulo Q is checked modulo the whole of Q.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if `value` is not the sum, and otherwise as for `compute`.
    ///
    /// ```
    /// use powersum::{Error, Options, Sum};
    ///
    /// let (sum, options) = (Sum::new(2, 1..=10), Options::new());
    /// assert!(sum.verify(&385.into(), &options).is_ok());
    /// assert_eq!(sum.verify(&386.into(), &options), Err(Error::Mismatch));
    /// ```
    pub fn verify(&self, value: &BigInt, options: &Options) -> Result<Verification> {
        let claim = PowerSumClaim {
            m: self.power()?,
            from: &self.from,
            to: &self.to,
            value,
            modulus: &BigUint::ONE,
        };
        match &self.modulus {
            Some(q) => modulo(&claim, checked_modulus(q)?, options),
            None => exact(&claim, options),
        }
    }
}

/// Checks an exact sum modulo the fresh primes.
fn exact(claim: &PowerSumClaim, options: &Options) -> Result<Verification> {
    let by_terms = FRESH_PRIMES.map(|p| ModulusCheck::by_terms(p.into(), claim.m));
    let mut best = offer(TERM_BY_TERM, by_terms.into(), claim);
    if !claim.is_empty() {
        let by_interpolation = FRESH_PRIMES.map(|p| ModulusCheck::in_n(p.into(), claim.m));
        let rival = offer(INTERPOLATION, by_interpolation.into(), claim);
        best = best.or(rival, options);
    }
    Context::run(options, best.cost, |cx| run_all(&best.route, claim, cx))?;
    Ok(Verification {
        route: describe(&best.route),
        extent: "modulo three fresh primes",
    })
}

/// Checks a sum modulo q, and that it lies in `0..q`.
fn modulo(claim: &PowerSumClaim, q: &BigUint, options: &Options) -> Result<Verification> {
    let best = plan_modulo(claim, q, options)?;
    Context::run(options, best.cost, |cx| {
        require_product(&best.route, q, cx)?;
        run_all(&best.route, claim, cx)
    })?;
    if claim.value.sign() == Sign::Minus || claim.value.magnitude() >= q {
        return Err(Error::Mismatch);
    }
    Ok(Verification {
        route: describe(&best.route),
        extent: "modulo Q",
    })
}

/// The best checks whose moduli multiply to q.
fn plan_modulo(
    claim: &PowerSumClaim,
    q: &BigUint,
    options: &Options,
) -> Result<Offer<Vec<ModulusCheck>>> {
    let by_terms = vec![ModulusCheck::by_terms(q.clone(), claim.m)];
    let by_terms = offer(TERM_BY_TERM, by_terms, claim);
    if claim.is_empty() {
        return Ok(by_terms);
    }
    if claim.m.is_zero() {
        // S_0 has degree 1, and 1! has no factors to avoid.
        let check = ModulusCheck::in_n(q.clone(), claim.m);
        return Ok(offer(INTERPOLATION, vec![check], claim));
    }
    let bound = prime_bound(claim.m);
    let by_parts = plan_by_parts(q, bound, by_terms.cost, options, |parts, cx| {
        let mut checks = Vec::with_capacity(parts.len());
        for part in parts {
            checks.push(ModulusCheck::best_for(part, claim, options, cx)?);
        }
        let cost = total_cost(&checks, claim);
        Ok((checks, cost))
    })?;
    Ok(by_parts.unwrap_or(by_terms))
}

/// The sum came from the same factoring of q, so a lost factor would escape both unless it is
/// looked for here.
fn require_product(checks: &[ModulusCheck], q: &BigUint, cx: &mut Context) -> Result<()> {
    let mut product = BigUint::ONE;
    for check in checks {
        product = cx.mul(&product, &check.modulus)?;
    }
    if product != *q {
        return Err(Error::Internal {
            check: "the parts of Q do not multiply to Q",
        });
    }
    Ok(())
}

fn run_all(checks: &[ModulusCheck], claim: &PowerSumClaim, cx: &mut Context) -> Result<()> {
    for check in checks {
        if !check.holds(claim, cx)? {
            return Err(Error::Mismatch);
        }
    }
    Ok(())
}

/// What users are told. Where the moduli took different routes, the first of these is named.
fn describe(checks: &[ModulusCheck]) -> &'static str {
    let interpolates = |check: &ModulusCheck| matches!(check.route, CheckRoute::Interpolation(_));
    let uses_periods = |check: &ModulusCheck| matches!(check.route, CheckRoute::Periods { .. });
    if checks.iter().any(interpolates) {
        "Lagrange interpolation in n"
    } else if checks.iter().any(uses_periods) {
        "whole periods and the terms that are left"
    } else {
        "term-by-term summation"
    }
}

fn offer(
    name: &'static str,
    checks: Vec<ModulusCheck>,
    claim: &PowerSumClaim,
) -> Offer<Vec<ModulusCheck>> {
    let cost = total_cost(&checks, claim);
    Offer::new(name, checks, cost)
}

/// The checks run one after another, and all their records are held throughout.
fn total_cost(checks: &[ModulusCheck], claim: &PowerSumClaim) -> Cost {
    let mut cost = Cost::default();
    let mut held = 0.0;
    for check in checks {
        cost = cost + check.cost(claim);
        held += check.memory();
    }
    cost.holding(held)
}
