//! Choosing the independent check for a sum.

use core::fmt;

use super::range;
use crate::arith::estimate::float;
use crate::arith::ring::Word;
use crate::engine::verify::{Claim, Polynomial};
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
    by_terms: bool,
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let route = if self.by_terms { "term-by-term summation" } else { "Lagrange interpolation in n" };
        write!(f, "{route}, modulo three fresh primes")
    }
}

pub fn verify(claim: &Claim, options: &Options) -> Result<Verification> {
    let (terms, points) = (range::count(claim.from, claim.to), 2.0 * (float(claim.m) + 2.0));
    let price = 15.0 * (claim.m.bits() + 4) as f64;
    let mut meter = options.start(Cost::work(3.0 * price * terms.min(points)))?;
    let degree = u64::try_from(claim.m + 1u8).ok().filter(|_| points < terms);
    for p in FRESH_PRIMES {
        let holds = match degree {
            Some(degree) => {
                claim.holds_by_interpolation(&Word(p), Polynomial { stride: 1, degree }, price, &mut meter)?
            }
            None => claim.holds_by_terms(&Word(p), price, &mut meter)?,
        };
        if !holds {
            return Err(Error::Mismatch);
        }
    }
    meter.finish();
    Ok(Verification { by_terms: degree.is_none() })
}
