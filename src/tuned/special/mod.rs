//! One Bernoulli, Stirling or Eulerian number, without the rest of its row.
//!
//! Each is a sum of n-th powers with binomial weights.
//!
//! | File | Job |
//! |---|---|
//! | `bernoulli`, `triangles` | The cases that need no work, and the choice of a route |
//! | `polynomial` | A Bernoulli polynomial's value |
//! | `alternating` | The sum for a Stirling or Eulerian number, term by term |
//! | `diagonal` | Stirling numbers with k near n |
//! | `remainders` | The sums modulo many words, for the exact number |
//! | `euler_product` | The leading bits of a Bernoulli number, from ζ |
//! | `weighted` | The sums modulo a Q that has no small prime, in linear time |
//! | `kummer`, `lucas` | A Bernoulli or a Stirling number modulo a Q that has small primes |
//! | `modulus` | Finding the small primes of Q, and reducing an exact number |

mod alternating;
mod bernoulli;
mod diagonal;
mod euler_product;
mod kummer;
mod lehmer;
mod lucas;
mod modulus;
mod polynomial;
mod remainders;
mod triangles;
mod weighted;

use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::Zero;

use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::options::Options;

/// One Bernoulli, Stirling or Eulerian number, exactly or as a residue.
///
/// It needs the feature `tuned`.
///
/// The numbers are those of [`rows`](crate::rows), and are 0 outside a row. One number takes far
/// less time than its row. Nothing is checked until [`compute`](Self::compute). With the feature
/// `terms`, [`digits`](Self::digits) rounds it.
///
/// ```
/// use powersum::{Options, SpecialNumber};
///
/// let options = Options::new();
/// assert_eq!(SpecialNumber::bernoulli(12).compute(&options)?.to_string(), "-691/2730");
///
/// let residue = SpecialNumber::stirling(10u64.pow(18), 3).modulo(1000).compute(&options)?;
/// assert_eq!(residue.to_string(), "646");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "it does nothing until it is computed"]
pub struct SpecialNumber {
    family: Family,
    n: BigInt,
    /// The k of a triangle, or the numerator of a polynomial's x.
    k: BigInt,
    /// That of x, or 1.
    denominator: BigInt,
    pub(crate) modulus: Option<BigInt>,
}

/// A kind of number. It carries its own function, so that a program links only the kinds that it
/// names.
#[derive(Clone, Copy)]
struct Family {
    name: &'static str,
    compute: fn(&NumberRequest, &Options) -> Result<Fraction>,
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Family {}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The arguments, once they are checked.
struct NumberRequest<'a> {
    n: &'a BigUint,
    k: &'a BigInt,
    denominator: &'a BigInt,
    /// At least 2.
    modulus: Option<&'a BigUint>,
}

impl SpecialNumber {
    /// The Bernoulli number Bₙ, with B₁ = −1/2.
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// assert_eq!(SpecialNumber::bernoulli(1).compute(&Options::new())?.to_string(), "-1/2");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn bernoulli(n: impl Into<BigInt>) -> Self {
        let family = Family {
            name: "Bernoulli",
            compute: bernoulli::compute,
        };
        Self::new(family, n.into(), whole(0))
    }

    /// The value of the Bernoulli polynomial Bₙ at x. Time is about cubic in n, even with a modulus.
    ///
    /// ```
    /// use powersum::{Options, Ratio, SpecialNumber};
    ///
    /// let value = SpecialNumber::bernoulli_at(4, Ratio::new(1.into(), 2.into()));
    /// assert_eq!(value.compute(&Options::new())?.to_string(), "7/240");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn bernoulli_at(n: impl Into<BigInt>, x: Ratio<BigInt>) -> Self {
        let family = Family {
            name: "Bernoulli polynomial",
            compute: polynomial::compute,
        };
        Self::new(family, n.into(), x)
    }

    /// The Stirling number of the second kind s(n,k): the ways to split n things into k sets.
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// assert_eq!(SpecialNumber::stirling(4, 2).compute(&Options::new())?.to_string(), "7");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn stirling(n: impl Into<BigInt>, k: impl Into<BigInt>) -> Self {
        let family = Family {
            name: "Stirling",
            compute: triangles::stirling,
        };
        Self::new(family, n.into(), whole(k))
    }

    /// The Eulerian number a(n,k): the permutations of n things with k ascents. a(0,0) is 1.
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// assert_eq!(SpecialNumber::eulerian(4, 1).compute(&Options::new())?.to_string(), "11");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn eulerian(n: impl Into<BigInt>, k: impl Into<BigInt>) -> Self {
        let family = Family {
            name: "Eulerian",
            compute: triangles::eulerian,
        };
        Self::new(family, n.into(), whole(k))
    }

    fn new(family: Family, n: BigInt, argument: Fraction) -> Self {
        let (k, denominator) = argument.into_raw();
        Self {
            family,
            n,
            k,
            denominator,
            modulus: None,
        }
    }

    /// Asks for the residue in `0..modulus`.
    ///
    /// Where all the primes of the modulus are above n + 1, time is at most linear in n. Each power
    /// `p^e` of a smaller prime takes a route of its own:
    ///
    /// - For a Bernoulli number, time is about `p·e`, whatever n is.
    /// - For a Stirling number with p ≤ k, it is linear in p if e is 1, and otherwise at least
    ///   quadratic in k.
    /// - For an Eulerian number with p ≤ k + 1, it is at least quadratic in k, which counts from the
    ///   nearer end of the row.
    ///
    /// For a huge n, a short search must find those primes. One above 2^64 is taken as prime if it
    /// passes the Baillie–PSW test.
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// // 6·6 = 1 modulo 7.
    /// let sixth = SpecialNumber::bernoulli(2).modulo(7);
    /// assert_eq!(sixth.compute(&Options::new())?.to_string(), "6");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo(self, modulus: impl Into<BigInt>) -> Self {
        Self {
            modulus: Some(modulus.into()),
            ..self
        }
    }

    /// Its n, if it is a Bernoulli number.
    pub(crate) fn bernoulli_index(&self) -> Option<&BigInt> {
        let is_at_zero = self.k.is_zero() && !self.denominator.is_zero();
        (self.family.name.starts_with("Bernoulli") && is_at_zero).then_some(&self.n)
    }

    /// The number in lowest terms, or its residue over 1.
    ///
    /// # Errors
    ///
    /// [`Error::NegativeIndex`] for an n below 0, and [`Error::NoInverse`] for a Bernoulli number
    /// whose denominator shares a factor with the modulus. Also a modulus below 1, a refusal or a
    /// cancellation.
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// let huge = SpecialNumber::bernoulli(10u64.pow(9));
    /// assert!(huge.compute(&Options::new()).unwrap_err().is_over_limit());
    /// ```
    pub fn compute(&self, options: &Options) -> Result<Ratio<BigInt>> {
        if self.n < BigInt::ZERO {
            return Err(Error::NegativeIndex);
        }
        if self.denominator.is_zero() {
            return Err(Error::zero_denominator());
        }
        let modulus = self.modulus.as_ref().map(checked_modulus).transpose()?;
        if modulus == Some(&BigUint::ONE) {
            return modulus::known(whole(0), None, options);
        }
        let request = NumberRequest {
            n: self.n.magnitude(),
            k: &self.k,
            denominator: &self.denominator,
            modulus,
        };
        (self.family.compute)(&request, options)
    }
}

fn whole(x: impl Into<BigInt>) -> Fraction {
    Fraction::new_raw(x.into(), BigInt::ONE)
}
