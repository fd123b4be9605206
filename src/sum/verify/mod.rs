//! Choosing the independent check for a sum.

pub mod claim;

use alloc::{vec, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use self::claim::{Claim, Grid};
use super::{modular, range};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Big, Ring, RingPrices, Word};
use crate::arith::word::logarithm::float;
use crate::arith::word::sieve::{factorial_valuation, prime_count};
use crate::engine::modular::{Part, plan_by_parts};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;

/// Primes that no route uses.
const FRESH_PRIMES: [u64; 3] = [(1 << 62) - 57, (1 << 63) - 25, u64::MAX - 58];

/// With a long power, up to so many terms are kept, so that a composite base takes one product.
const REMEMBERED: u64 = 1 << 16;

/// Interpolation takes the least on trust, so it is used wherever it takes under this many
/// operations.
const QUICK: f64 = 1e9;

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

/// One modulus to check by.
struct Check {
    modulus: BigUint,
    /// A power `p^e` that the modulus is multiplied by.
    spare: (u64, u64),
    /// It may be a smaller one that gives the same powers.
    m: BigUint,
    way: Way,
}

enum Way {
    Terms,
    Points(Grid),
    /// With the sum over one period, and the number of terms that are left.
    Periods(BigInt, f64),
}

impl Check {
    fn new(modulus: BigUint, m: &BigUint, way: Way) -> Self {
        Self {
            modulus,
            spare: (1, 0),
            m: m.clone(),
            way,
        }
    }

    /// For a modulus with no prime factor up to m + 1, where `S_m` itself is the polynomial.
    fn rough(modulus: BigUint, m: &BigUint) -> Self {
        Self::new(
            modulus,
            m,
            Way::Points(Grid {
                stride: 1,
                degree: u64::try_from(m + 1u8).unwrap_or(u64::MAX),
                remembered: 0,
            }),
        )
    }

    /// The cheapest check for a part.
    fn of_part(part: &Part, claim: &Claim, cx: &mut Context) -> Result<Self> {
        let (m, q) = (&part.shrink(claim.m, cx)?, || part.modulus.clone());
        let mut all = vec![Self::new(q(), m, Way::Terms)];
        if part.is_rough_past(&(m + 1u8)) {
            all.push(Self::rough(q(), m));
        } else if let Some((p, e)) = part.word_prime() {
            // Both sides will be multiplied by degree!², so the modulus needs its factors p to
            // spare.
            let degree = u64::try_from(m + 1u8).unwrap_or(e).min(e);
            let remembered = if m.bits() > 64 {
                p.saturating_mul(degree + 1).min(REMEMBERED)
            } else {
                0
            };
            let way = Way::Points(Grid {
                stride: p,
                degree,
                remembered,
            });
            all.push(Self {
                spare: (p, 2 * factorial_valuation(degree, p)),
                ..Self::new(q(), m, way)
            });
        }
        if all.len() > 1 && all[1].cost(claim).work < QUICK {
            return Ok(all.remove(1));
        }
        if let Some((p, e)) = &part.prime {
            // Multiplying the bases by a generator keeps the sum, so it is 0 unless each unit's
            // power is 1 modulo p. Modulo 2^e, odd powers above the first cancel in pairs.
            let cancel = p.bits() == 2 && !p.bit(0) && *e > 1 && m.bit(0) && m.bits() > 1;
            let is_one = !cancel && cx.div_rem(m, &(p - 1u8))?.1.is_zero();
            let period = if is_one {
                -BigInt::from(cx.div_rem(&part.modulus, p)?.0)
            } else {
                BigInt::ZERO
            };
            let mut gap = |n: &BigInt| {
                cx.nearest_multiple(n, &part.modulus)
                    .map(|(_, gap)| float(gap.magnitude()))
            };
            all.push(Self::new(
                q(),
                m,
                Way::Periods(period, gap(claim.to)? + gap(&(claim.from - 1u8))?),
            ));
        }
        let best = Options::new()
            .no_limit()
            .best(all.iter().map(|check| check.cost(claim)));
        Ok(all.swap_remove(best))
    }

    fn prices(&self) -> RingPrices {
        RingPrices::new(
            self.modulus.bits()
                + u64::from(self.spare.0.next_power_of_two().ilog2()) * self.spare.1,
        )
    }

    /// The price of one power. Plain division is slower than the products of the routes.
    fn price(&self) -> f64 {
        2.0 * self.prices().power(self.m.bits() + 4)
    }

    fn cost(&self, claim: &Claim) -> Cost {
        let ends = if claim.from == &BigInt::ONE { 1.0 } else { 2.0 };
        let mut held = self.prices().scratch_bits;
        let powers = match self.way {
            // A degree that does not fit a word is out of the question.
            Way::Points(f) if f.degree == u64::MAX => f64::INFINITY,
            Way::Points(f) => {
                let remembered = f.remembered as f64;
                held += remembered * self.prices().element_bits;
                ends * (f.stride as f64 * (f.degree as f64 + 1.0) - remembered
                    + prime_count(remembered) / 4.0)
            }
            Way::Terms => range::count(claim.from, claim.to),
            Way::Periods(_, terms) => terms,
        };
        let numbers = [claim.from, claim.to, claim.value].map(|x| self.prices().element(x.bits()));
        let reducing = numbers[0] + numbers[1] + numbers[2];
        (reducing + Cost::work(self.price() * powers)).holding(held)
    }

    fn holds<R: Ring>(&self, ring: &R, claim: &Claim, cx: &mut Context) -> Result<bool> {
        let claim = Claim {
            m: &self.m,
            modulus: &self.modulus,
            ..*claim
        };
        match &self.way {
            Way::Points(f) => claim.holds_by_interpolation(ring, *f, self.price(), cx),
            Way::Terms => claim.holds_by_terms(ring, self.price(), cx),
            Way::Periods(period, _) => claim.holds_by_periods(ring, period, self.price(), cx),
        }
    }
}

fn cost(checks: &[Check], claim: &Claim) -> Cost {
    checks
        .iter()
        .fold(Cost::default(), |cost, check| cost + check.cost(claim))
        .holding(
            checks
                .iter()
                .map(|check| {
                    8.0 * size_of::<Check>() as f64
                        + 3.0 * (check.modulus.bits() + check.m.bits()) as f64
                })
                .sum(),
        )
}

fn priced(checks: Vec<Check>, claim: &Claim) -> (Vec<Check>, Cost) {
    let cost = cost(&checks, claim);
    (checks, cost)
}

pub fn exact(claim: &Claim, options: &Options) -> Result<Verification> {
    let by_terms = FRESH_PRIMES.map(|p| Check::new(p.into(), claim.m, Way::Terms));
    let by_points = FRESH_PRIMES.map(|p| Check::rough(p.into(), claim.m));
    let checks = if cost(&by_terms, claim).work <= cost(&by_points, claim).work {
        by_terms
    } else {
        by_points
    };
    run(priced(checks.into(), claim), claim, None, options)
}

pub fn modulo(claim: &Claim, q: &BigUint, options: &Options) -> Result<Verification> {
    let by_terms = vec![Check::new(q.clone(), claim.m, Way::Terms)];
    let plan = |parts: &[Part], cx: &mut Context| {
        let checks = parts.iter().map(|part| Check::of_part(part, claim, cx));
        checks
            .collect::<Result<Vec<_>>>()
            .map(|checks| priced(checks, claim))
    };
    let by_terms = priced(by_terms, claim);
    let by_parts = if claim.from > claim.to {
        None
    } else if claim.m.is_zero() {
        // S_0 has degree 1, and 1! has no factors to avoid.
        Some(priced(vec![Check::rough(q.clone(), claim.m)], claim))
    } else {
        plan_by_parts(q, modular::bound(claim.m), by_terms.1, options, plan)?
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
        let product = checks.iter().try_fold(BigUint::ONE, |product, check| {
            cx.mul(&product, &check.modulus)
        })?;
        if q.is_some_and(|q| *q != product) {
            return Err(Error::Internal {
                check: "the parts of Q do not multiply to Q",
            });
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
    let moduli = if q.is_some() {
        "Q"
    } else {
        "three fresh primes"
    };
    let uses = |way: fn(&Way) -> bool| checks.iter().any(|check| way(&check.way));
    let route = match (
        uses(|way| matches!(way, Way::Points(_))),
        uses(|way| matches!(way, Way::Periods(..))),
    ) {
        (true, _) => "Lagrange interpolation in n",
        (false, true) => "whole periods and the terms that are left",
        (false, false) => "term-by-term summation",
    };
    Ok(Verification { route, moduli })
}
