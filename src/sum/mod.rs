//! The public calls that compute a sum.

pub mod exact;
mod named;
mod prepared;
pub(crate) mod prepared_modular;
pub(crate) mod range;
pub mod residue_polynomial;
pub mod tiny;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use self::exact::{ExactSummer, Precomputed};
pub use self::prepared::PowerSum;
use crate::error::{Error, Result};
use crate::integer::IndexRange;
use crate::job::options::Options;
use crate::methods::Method;
use crate::tuned::arith::ring::checked_modulus;
use crate::tuned::sum::modular;
use crate::tuned::verify;
pub use crate::tuned::verify::Verification;
use crate::tuned::verify::claim::PowerSumClaim;

/// `1^power + 2^power + … + n^power`, by the fastest route. It is 0 for n < 1.
///
/// For a power m, time is about quadratic in m and nearly linear in the length of n, and memory
/// is a small multiple of the result. [`Sum`] has ranges and options.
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
/// No number much longer than the modulus is built, so n may have any size. Time is at most linear
/// in the power, and for many n [`PowerSum::modulo`] is faster still. The power may have any size
/// too, if the modulus can be factored and each of its primes p is easy in one of three ways: p is
/// below about 10^12, n is near a multiple of p, or the power is small modulo p − 1. A factor above
/// 2^64 is taken as prime if it passes the Baillie–PSW test.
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
    from: BigInt,
    to: BigInt,
    method: Method,
    modulus: Option<BigInt>,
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

    /// Checks `value` by a route that shares no formula with [`compute`](Self::compute).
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
        match self.modulus()? {
            Some(q) => verify::modulo(&claim, q, options),
            None => verify::exact(&claim, options),
        }
    }

    fn modulus(&self) -> Result<Option<&BigUint>> {
        self.modulus.as_ref().map(checked_modulus).transpose()
    }

    fn power(&self) -> Result<&BigUint> {
        if self.power.is_negative() {
            Err(Error::NegativePower)
        } else {
            Ok(self.power.magnitude())
        }
    }
}
