//! The public calls that compute a sum.

pub mod exact;
pub mod modular;
pub mod named;
mod prepared;
pub mod prepared_modular;
pub mod range;
pub mod scaled;
pub(crate) mod scaled_words;
pub(crate) mod tiny;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use self::exact::{ExactSummer, Precomputed};
pub use self::prepared::PowerSum;
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::integer::IndexRange;
use crate::job::options::Options;
use crate::methods::Method;

/// `1^power + 2^power + … + n^power`, by the fastest route. It is 0 for n < 1.
///
/// For a power m, time is about cubic in m, and 10 ms at m = 1000. With the feature `tuned`, it is
/// about quadratic in m and nearly linear in the length of n, and memory is a small multiple of the
/// result. [`Sum`] has ranges and options.
///
/// # Errors
///
/// A refusal, if the job is over the default limits of [`Options`].
///
/// ```
/// let sum = powersum::power_sum(9, 107u32)?;
/// assert_eq!(sum.to_string(), "20603628525008761668");
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn power_sum(power: u32, n: impl Into<BigInt>) -> Result<BigInt> {
    let options = Options::new();
    exact::by_auto(
        &Precomputed::Nothing,
        &power.into(),
        &BigInt::ONE,
        &n.into(),
        &options,
    )
}

/// `1^power + 2^power + … + n^power` modulo any `modulus` ≥ 1, in `0..modulus`.
///
/// The exact sum is not built, so n may have any size. For many n, [`PowerSum::modulo`] is faster.
/// The power may be up to a few thousand, or of any size if there are few terms.
///
/// With the feature `tuned`, time is at most linear in the power. It may then have any size, if the
/// modulus can be factored and each of its primes p is easy in one of three ways: p is below about
/// 10^12, n is near a multiple of p, or the power is small modulo p − 1. A factor above 2^64 is
/// taken as prime if it passes the Baillie–PSW test.
///
/// # Errors
///
/// A negative power, a modulus below 1, or a job over the default limits of [`Options`].
///
/// ```
/// use powersum::power_sum_mod;
///
/// assert_eq!(power_sum_mod(692, 276919944311283466u64, 1_000_000_007)?, 764638923.into());
/// // n cannot simply be reduced: the sum up to 1 is 1.
/// assert_eq!(power_sum_mod(2, 7, 6)?, 2.into());
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn power_sum_mod(
    power: impl Into<BigInt>,
    n: impl Into<BigInt>,
    modulus: impl Into<BigInt>,
) -> Result<BigInt> {
    let sum = Sum::new(power, BigInt::ONE..=n.into());
    let modulus = modulus.into();
    let q = checked_modulus(&modulus)?;
    modular::sum(q, sum.power()?, &sum.from, &sum.to, &Options::new()).map(BigInt::from)
}

/// One sum of powers over any range.
///
/// Bounds may be negative or very long. A range whose start is past its end sums to 0, and 0^0 = 1.
///
/// ```
/// use powersum::{Options, Sum};
///
/// let sum = Sum::new(3, -7..=4).compute(&Options::new())?;
/// assert_eq!(sum, (-684).into());
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Sum {
    power: BigInt,
    pub(crate) from: BigInt,
    pub(crate) to: BigInt,
    method: Method,
    pub(crate) modulus: Option<BigInt>,
}

impl Sum {
    /// The sum of `k^power` for each k in `range`, which is `a..=b` or `a..b`. Nothing is checked
    /// or computed yet.
    ///
    /// ```
    /// use powersum::{BigInt, Sum};
    ///
    /// let far = BigInt::from(10).pow(1000);
    /// let sum = Sum::new(5, -&far..=far);
    /// assert_eq!(Sum::new(2, 0..11), Sum::new(2, 0..=10));
    /// ```
    pub fn new(power: impl Into<BigInt>, range: impl IndexRange) -> Self {
        let (from, to) = range.inclusive().into_inner();
        Self {
            power: power.into(),
            from,
            to,
            method: Method::Auto,
            modulus: None,
        }
    }

    /// Uses this method in place of [`Method::Auto`].
    ///
    /// ```
    /// use powersum::{Method, Options, Sum};
    ///
    /// let sum = Sum::new(2, 1..=10).method(Method::Naive);
    /// assert_eq!(sum.compute(&Options::new()), Ok(385.into()));
    /// ```
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Asks for the sum in `0..modulus`, as [`power_sum_mod`] describes. Only [`Method::Auto`] and
    /// [`Method::Naive`] can give that.
    ///
    /// ```
    /// use powersum::{Options, Sum};
    ///
    /// assert_eq!(Sum::new(3, -7..=4).modulo(100).compute(&Options::new()), Ok(16.into()));
    /// ```
    pub fn modulo(self, modulus: impl Into<BigInt>) -> Self {
        Self {
            modulus: Some(modulus.into()),
            ..self
        }
    }

    /// The value.
    ///
    /// # Errors
    ///
    /// A negative power, a modulus below 1 or with the wrong method, a job over the limits, or a
    /// cancellation.
    ///
    /// ```
    /// use powersum::{Error, Options, Sum};
    ///
    /// assert_eq!(Sum::new(0, 0..=3).compute(&Options::new()), Ok(4.into()));
    /// assert_eq!(Sum::new(-1, 1..=3).compute(&Options::new()), Err(Error::NegativePower));
    /// ```
    // This is inlined, so that a program with no modulus and one method can link only that.
    #[inline(always)]
    pub fn compute(&self, options: &Options) -> Result<BigInt> {
        let Self { from, to, .. } = self;
        match &self.modulus {
            None => ExactSummer::new(self.method).sum(self.power()?, from, to, options),
            Some(modulus) => self.residue(checked_modulus(modulus)?, options),
        }
    }

    fn residue(&self, q: &BigUint, options: &Options) -> Result<BigInt> {
        let Self { from, to, .. } = self;
        let m = self.power()?;
        let residue = match self.method {
            Method::Auto => modular::sum(q, m, from, to, options)?,
            Method::Naive => modular::naive(q, m, from, to, options)?,
            _ => return Err(Error::ModulusUnsupported),
        };
        Ok(residue.into())
    }

    pub(crate) fn power(&self) -> Result<&BigUint> {
        if self.power.is_negative() {
            Err(Error::NegativePower)
        } else {
            Ok(self.power.magnitude())
        }
    }
}
