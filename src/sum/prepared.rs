//! One power, many n.

use alloc::vec::Vec;
use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;

use super::exact::{ExactSummer, Precomputed};
use super::{auto, named};
use crate::error::{Error, Result};
use crate::formula::Formula;
use crate::integer::convert::to_big;
use crate::integer::{Integer, surely_overflows};
use crate::job::options::Options;
use crate::methods::{Method, Recipe};
use crate::numbers::ScaledRow;
use crate::rows;

/// A method's coefficients for one power, computed once to serve any number of n, from any thread.
///
/// A named method does all its arithmetic in `T`. Over a fixed-width type it fails with
/// [`Error::Overflow`] if any step does not fit, and over an unsigned type with
/// [`Error::NeedsSign`] if any step is negative. [`Method::Auto`] takes the tuned path and converts
/// the result, so it fails only if the sum itself does not fit. One operation on a `T` cannot be
/// interrupted, so with numbers of millions of bits a named method is slower to cancel than `Auto`.
///
/// ```
/// use powersum::{BigInt, Method, PowerSum};
///
/// let ninth = PowerSum::<BigInt>::new(Method::CentralFactorial, 9)?;
/// assert_eq!(ninth.sum(&2.into())?, 513.into());
/// assert_eq!(ninth.sum(&107.into())?.to_string(), "20603628525008761668");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone)]
pub struct PowerSum<T = BigInt> {
    method: Method,
    power: u32,
    summer: ExactSummer<T>,
}

impl<T: Integer> PowerSum<T> {
    /// Computes the coefficients.
    ///
    /// [`Method::Auto`] keeps a polynomial where that takes under about a second and a half, which
    /// is up to a power of several thousand. Above that, each sum takes the fastest route on its
    /// own.
    ///
    /// # Errors
    ///
    /// A job over the default limits of [`Options`], or coefficients that do not fit `T`.
    ///
    /// ```
    /// use powersum::{Error, Method, PowerSum};
    ///
    /// assert!(PowerSum::<u64>::new(Method::Stirling, 10).is_ok());
    /// assert_eq!(PowerSum::<u64>::new(Method::Stirling, 100).err(), Some(Error::Overflow));
    /// ```
    #[inline(always)]
    pub fn new(method: Method, power: u32) -> Result<Self> {
        Self::new_with(method, power, &Options::new())
    }

    /// [`new`](Self::new) with options, which apply to this call alone.
    ///
    /// # Errors
    ///
    /// As for `new`, or a cancellation.
    ///
    /// ```
    /// use powersum::{BigInt, Method, Options, PowerSum};
    ///
    /// let brief = Options::new().max_work(1_000_000);
    /// assert!(PowerSum::<BigInt>::new_with(Method::Eulerian, 1000, &brief).is_err());
    /// ```
    #[inline(always)]
    pub fn new_with(method: Method, power: u32, options: &Options) -> Result<Self> {
        let mut summer = ExactSummer::new(method);
        if let Precomputed::Named(recipe, row) = &mut summer.precomputed {
            *row = Self::row(recipe, power, options)?;
        }
        if matches!(method, Method::Auto) && !surely_overflows::<T>(power) {
            let polynomial = auto::prepare(power, options)?;
            summer.precomputed = polynomial.map_or(Precomputed::Nothing, Precomputed::Polynomial);
        }
        Ok(Self {
            method,
            power,
            summer,
        })
    }

    /// All of a named method's coefficients. The power 0 has none.
    fn row(recipe: &Recipe<T>, power: u32, options: &Options) -> Result<Option<ScaledRow<T>>> {
        if power == 0 {
            return Ok(None);
        }
        let cost = named::costs(recipe, power, &BigUint::from(power)).coefficients;
        // A method that keeps no coefficients has none to overflow.
        if cost.memory > 0.0 && surely_overflows::<T>(power) {
            return Err(Error::Overflow);
        }
        let mut meter = options.start(cost)?;
        let row = (recipe.coefficients)(power, u32::MAX, &mut meter)?.checked()?;
        meter.finish();
        Ok(Some(row))
    }

    /// `1^m + 2^m + … + n^m`, which is 0 for n < 1.
    ///
    /// # Errors
    ///
    /// A job over the default limits, or a number that does not fit `T`.
    ///
    /// ```
    /// use powersum::{Method, PowerSum};
    ///
    /// assert_eq!(PowerSum::new(Method::Faulhaber, 2)?.sum(&10i64), Ok(385));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn sum(&self, n: &T) -> Result<T> {
        self.sum_range(&T::one(), n)
    }

    /// `from^m + … + to^m`, with the conventions of [`Sum`](crate::Sum).
    ///
    /// # Errors
    ///
    /// As for [`sum`](Self::sum).
    ///
    /// ```
    /// use powersum::{Method, PowerSum};
    ///
    /// assert_eq!(PowerSum::new(Method::Lagrange, 3)?.sum_range(&-7, &4), Ok(-684));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn sum_range(&self, from: &T, to: &T) -> Result<T> {
        self.sum_range_with(from, to, &Options::new())
    }

    /// [`sum_range`](Self::sum_range) with options.
    ///
    /// # Errors
    ///
    /// As for [`sum`](Self::sum), or a cancellation.
    ///
    /// ```
    /// use powersum::{Method, Options, PowerSum};
    ///
    /// let squares = PowerSum::new(Method::Auto, 2)?;
    /// assert_eq!(squares.sum_range_with(&50, &100, &Options::new().threads(1)), Ok(297_925));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn sum_range_with(&self, from: &T, to: &T, options: &Options) -> Result<T> {
        self.summer
            .sum(&self.power.into(), &to_big(from), &to_big(to), options)
    }

    /// The formula in the method's own [`Form`](crate::Form), or expanded if it has none. Each call
    /// builds it anew under the default limits; [`Formula::new_with`] takes others.
    ///
    /// # Errors
    ///
    /// As for [`Formula::new`].
    ///
    /// ```
    /// use powersum::{Method, PowerSum};
    ///
    /// let squares = PowerSum::<u64>::new(Method::Eulerian, 2)?;
    /// assert_eq!(squares.formula()?.to_string(), "binomial(n + 1, 3) + binomial(n + 2, 3)");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn formula(&self) -> Result<Formula> {
        Formula::new(self.method.form(), self.power)
    }

    /// The coefficients of [`formula`](Self::formula), in `T`.
    ///
    /// # Errors
    ///
    /// As for [`Formula::new`], or a coefficient that does not fit `T`.
    ///
    /// ```
    /// use powersum::{Method, PowerSum, Ratio};
    ///
    /// let sixth = PowerSum::<i64>::new(Method::Faulhaber, 6)?;
    /// assert_eq!(sixth.coefficients()?, [Ratio::new(1, 21), Ratio::new(-1, 7), Ratio::new(1, 7)]);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn coefficients(&self) -> Result<Vec<Ratio<T>>> {
        rows::fractions(self.method.form(), self.power)
    }
}

impl<T> fmt::Debug for PowerSum<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PowerSum")
            .field("method", &self.method)
            .field("power", &self.power)
            .finish_non_exhaustive()
    }
}
