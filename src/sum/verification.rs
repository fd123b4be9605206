//! Choosing the independent check for a sum.

use alloc::{vec, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::{modular, range};
use crate::arith::context::Context;
use crate::arith::ring::{Arithmetic, Big, Prices, Ring, Word};
use crate::arith::sieve::factorial_valuation;
use crate::engine::modular::{Part, plan_by_parts};
use crate::engine::verify::{Claim, Grid};
use crate::error::{Error, Result};
use crate::meter::Cost;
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
    pub(crate) route: &'static str,
    pub(crate) moduli: &'static str,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, modulo {}", self.route, self.moduli)
    }
}

/// One modulus to check by, and the polynomial to interpolate there, if not term by term.
struct Check {
    modulus: BigUint,
    /// A power `p^e` that the modulus is multiplied by.
    spare: (u64, u64),
    grid: Option<Grid>,
}

impl Check {
    /// For a modulus with no prime factor up to m + 1, where `S_m` itself is the polynomial.
    fn rough(modulus: BigUint, m: &BigUint) -> Self {
        Self {
            modulus,
            spare: (1, 0),
            grid: Some(Grid { stride: 1, degree: u64::try_from(m + 1u8).unwrap_or(u64::MAX) }),
        }
    }

    /// `m` may be a smaller power that the part allows.
    fn of_part(part: &Part, m: &BigUint) -> Self {
        let Some((p, e)) = part.word_prime().filter(|_| !part.is_rough_past(&(m + 1u8))) else {
            return Self::rough(part.modulus.clone(), m);
        };
        // Both sides will be multiplied by degree!², so the modulus needs its factors p to spare.
        let degree = u64::try_from(m + 1u8).unwrap_or(e).min(e);
        Self {
            modulus: part.modulus.clone(),
            spare: (p, 2 * factorial_valuation(degree, p)),
            grid: Some(Grid { stride: p, degree }),
        }
    }

    fn prices(&self) -> Prices {
        Prices::new(self.modulus.bits() + u64::from(self.spare.0.next_power_of_two().ilog2()) * self.spare.1)
    }

    /// The price of one power. Plain division is slower than the products of the routes.
    fn price(&self, claim: &Claim) -> f64 {
        2.0 * self.prices().power(claim.m.bits() + 4)
    }

    fn cost(&self, claim: &Claim) -> Cost {
        let ends = if claim.from == &BigInt::ONE { 1.0 } else { 2.0 };
        let powers = match self.grid {
            // A degree that does not fit a word is out of the question.
            Some(f) if f.degree == u64::MAX => f64::INFINITY,
            Some(f) => ends * f.stride as f64 * (f.degree as f64 + 1.0),
            None => range::count(claim.from, claim.to),
        };
        let numbers = [claim.from, claim.to, claim.value].map(|x| self.prices().element(x.bits()));
        let reducing = numbers[0] + numbers[1] + numbers[2];
        (reducing + Cost::work(self.price(claim) * powers)).holding(self.prices().scratch_bits)
    }

    fn holds<R: Ring>(&self, ring: &R, claim: &Claim, cx: &mut Context) -> Result<bool> {
        match self.grid {
            Some(f) => claim.holds_by_interpolation(ring, f, self.price(claim), cx),
            None => claim.holds_by_terms(ring, self.price(claim), cx),
        }
    }
}

fn cost(checks: &[Check], claim: &Claim) -> Cost {
    checks
        .iter()
        .fold(Cost::default(), |cost, check| cost + check.cost(claim))
        .holding(checks.iter().map(|check| 8.0 * size_of::<Check>() as f64 + 3.0 * check.modulus.bits() as f64).sum())
}

fn priced(checks: Vec<Check>, claim: &Claim) -> (Vec<Check>, Cost) {
    let cost = cost(&checks, claim);
    (checks, cost)
}

pub fn exact(claim: &Claim, options: &Options) -> Result<Verification> {
    let by_terms = FRESH_PRIMES.map(|p| Check { modulus: p.into(), spare: (1, 0), grid: None });
    let by_points = FRESH_PRIMES.map(|p| Check::rough(p.into(), claim.m));
    let checks = if cost(&by_terms, claim).work <= cost(&by_points, claim).work { by_terms } else { by_points };
    run(priced(checks.into(), claim), claim, None, options)
}

pub fn modulo(claim: &Claim, q: &BigUint, options: &Options) -> Result<Verification> {
    let by_terms = vec![Check { modulus: q.clone(), spare: (1, 0), grid: None }];
    let plan = |parts: &[Part], cx: &mut Context| {
        let checks = parts.iter().map(|part| Ok(Check::of_part(part, &part.shrink(claim.m, cx)?)));
        checks.collect::<Result<Vec<_>>>().map(|checks| priced(checks, claim))
    };
    let by_terms = priced(by_terms, claim);
    let by_parts = if claim.from > claim.to {
        None
    } else if claim.m.is_zero() {
        // S_0 has degree 1, and 1! has no factors to avoid.
        Some(priced(vec![Check::rough(q.clone(), claim.m)], claim))
    } else {
        plan_by_parts(q, modular::bound(claim.m), by_terms.1, options, &plan)?
    };
    let verification = run(by_parts.unwrap_or(by_terms), claim, Some(q), options)?;
    if claim.value.sign() != Sign::Minus && claim.value.magnitude() < q {
        Ok(verification)
    } else {
        Err(Error::Mismatch)
    }
}

/// The checks' moduli must multiply to `q`, if there is one.
fn run(
    (checks, cost): (Vec<Check>, Cost),
    claim: &Claim,
    q: Option<&BigUint>,
    options: &Options,
) -> Result<Verification> {
    Context::run(options, cost, |cx| {
        let product = checks.iter().try_fold(BigUint::ONE, |product, check| cx.mul(&product, &check.modulus))?;
        if q.is_some_and(|q| *q != product) {
            return Err(Error::Internal { check: "the parts of Q do not multiply to Q" });
        }
        for check in &checks {
            let spare = cx.pow(&check.spare.0.into(), check.spare.1)?;
            let modulus = cx.mul(&check.modulus, &spare)?;
            let holds = match u64::try_from(&modulus) {
                Ok(q) => check.holds(&Word(q), claim, cx)?,
                Err(_) => {
                    let ring = Big::new(&modulus, cx)?;
                    let holds = check.holds(&ring, claim, cx);
                    ring.finish().and(holds)?
                }
            };
            if !holds {
                return Err(Error::Mismatch);
            }
        }
        Ok(())
    })?;
    let moduli = if q.is_some() { "Q" } else { "three fresh primes" };
    let by_terms = checks.iter().all(|check| check.grid.is_none());
    Ok(Verification { route: if by_terms { "term-by-term summation" } else { "Lagrange interpolation in n" }, moduli })
}
