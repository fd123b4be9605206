//! Choosing the independent check for a sum.

use alloc::{vec, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{Pow, Zero};

use super::{modular, range};
use crate::arith::ring::{Big, Prices, Ring, Word};
use crate::arith::sieve::factorial_valuation;
use crate::engine::modular::Part;
use crate::engine::verify::{Claim, Polynomial};
use crate::error::{Error, Result};
use crate::meter::{Cost, Meter};
use crate::options::Options;

/// Primes that no route uses.
const FRESH_PRIMES: [u64; 3] = [(1 << 62) - 57, (1 << 63) - 25, u64::MAX - 58];

/// A check that passed. It displays as the route that made it.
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
    route: &'static str,
    moduli: &'static str,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, modulo {}", self.route, self.moduli)
    }
}

/// One modulus to check by, and the polynomial to interpolate there, if not term by term.
struct Check {
    modulus: BigUint,
    polynomial: Option<Polynomial>,
}

impl Check {
    /// For a modulus with no prime factor up to m + 1, where `S_m` itself is the polynomial.
    fn rough(modulus: BigUint, m: &BigUint) -> Self {
        Self { modulus, polynomial: Some(Polynomial { stride: 1, degree: u64::try_from(m + 1u8).unwrap_or(u64::MAX) }) }
    }

    fn of_part(part: &Part, m: &BigUint) -> Self {
        let (p, e) = match *part {
            Part::Rough { ref modulus, ref m } => return Self::rough(modulus.clone(), m),
            Part::PrimePower { p, e } => (p, e),
        };
        // Both sides will be multiplied by degree!², so the modulus needs its factors p to spare.
        let degree = u64::try_from(m + 1u8).unwrap_or(e).min(e);
        let modulus = Pow::pow(BigUint::from(p), e + 2 * factorial_valuation(degree, p));
        Self { modulus, polynomial: Some(Polynomial { stride: p, degree }) }
    }

    /// The price of one power. Plain division is slower than the products of the routes.
    fn price(&self, claim: &Claim) -> f64 {
        2.0 * Prices::new(self.modulus.bits()).power(claim.m.bits() + 4)
    }

    fn cost(&self, claim: &Claim) -> Cost {
        let ends = if claim.from == &BigInt::ONE { 1.0 } else { 2.0 };
        let powers = match self.polynomial {
            // A degree that does not fit a word is out of the question.
            Some(f) if f.degree == u64::MAX => f64::INFINITY,
            Some(f) => ends * f.stride as f64 * (f.degree as f64 + 1.0),
            None => range::count(claim.from, claim.to),
        };
        Cost::work(self.price(claim) * powers)
    }

    fn holds<R: Ring>(&self, ring: &R, claim: &Claim, meter: &mut Meter) -> Result<bool> {
        match self.polynomial {
            Some(f) => claim.holds_by_interpolation(ring, f, self.price(claim), meter),
            None => claim.holds_by_terms(ring, self.price(claim), meter),
        }
    }
}

fn cost(checks: &[Check], claim: &Claim) -> Cost {
    checks.iter().fold(Cost::default(), |cost, check| cost + check.cost(claim))
}

pub fn exact(claim: &Claim, options: &Options) -> Result<Verification> {
    let by_terms = FRESH_PRIMES.map(|p| Check { modulus: p.into(), polynomial: None });
    let by_points = FRESH_PRIMES.map(|p| Check::rough(p.into(), claim.m));
    let checks = if cost(&by_terms, claim).work <= cost(&by_points, claim).work { by_terms } else { by_points };
    run(&checks, claim, "three fresh primes", options)
}

pub fn modulo(claim: &Claim, q: &BigUint, options: &Options) -> Result<Verification> {
    let by_terms = vec![Check { modulus: q.clone(), polynomial: None }];
    let checks_of = |parts: &[Part]| parts.iter().map(|part| Check::of_part(part, claim.m)).collect::<Vec<_>>();
    let parts = if claim.m.is_zero() && claim.from <= claim.to {
        // S_0 has degree 1, and 1! has no factors to avoid.
        Some(vec![Part::Rough { modulus: q.clone(), m: BigUint::ZERO }])
    } else {
        modular::parts_if_cheaper(claim.m, q, cost(&by_terms, claim), |parts| cost(&checks_of(parts), claim), options)?
    };
    if parts.as_ref().is_some_and(|parts| parts.iter().map(Part::modulus).product::<BigUint>() != *q) {
        return Err(Error::Internal { check: "the parts of Q do not multiply to Q" });
    }
    let verification = run(&parts.map_or(by_terms, |parts| checks_of(&parts)), claim, "Q", options)?;
    if claim.value.to_biguint().is_some_and(|value| value < *q) { Ok(verification) } else { Err(Error::Mismatch) }
}

fn run(checks: &[Check], claim: &Claim, moduli: &'static str, options: &Options) -> Result<Verification> {
    let mut meter = options.start(cost(checks, claim))?;
    for check in checks {
        let holds = match u64::try_from(&check.modulus) {
            Ok(q) => check.holds(&Word(q), claim, &mut meter)?,
            Err(_) => check.holds(&Big(check.modulus.clone()), claim, &mut meter)?,
        };
        if !holds {
            return Err(Error::Mismatch);
        }
    }
    meter.finish();
    let by_terms = checks.iter().all(|check| check.polynomial.is_none());
    Ok(Verification { route: if by_terms { "term-by-term summation" } else { "Lagrange interpolation in n" }, moduli })
}
