//! One power, many n.

use alloc::vec::Vec;
use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;

use super::exact::{ExactSummer, Precomputed};
use super::prepared_modular::ModularSummer;
use super::{named, tiny};
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::formula::Formula;
use crate::fraction::RatioExt;
use crate::integer::convert::{from_machine, to_big};
use crate::integer::{Integer, surely_overflows};
use crate::job::options::Options;
use crate::methods::{Method, Recipe};
use crate::numbers::ScaledRow;
use crate::rows;
use crate::seam;

/// A method's coefficients for one power, computed once to serve any number of n, from any thread.
/// [`new`](Self::new) prepares exact sums, and [`modulo`](Self::modulo) sums modulo a number.
///
/// A named method does all its arithmetic in `T`. Over a fixed-width type it fails with
/// [`Error::Overflow`] if any step does not fit, and over an unsigned type with
/// [`Error::NeedsSign`] if any step is negative. [`Method::Auto`] works in a `BigInt` and converts
/// the result, so it fails only if the sum itself does not fit. One operation on a `T` cannot be
/// interrupted, so with numbers of millions of bits a named method is slower to cancel than `Auto`
/// with the feature `tuned`.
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
    summer: Summer<T>,
}

#[derive(Clone)]
enum Summer<T> {
    Exact(ExactSummer<T>),
    /// With its `sum` as a value, so that a program that has no modulus does not link that.
    Modular(ModularSummer, ModularSumFunction<T>),
}

type ModularSumFunction<T> = fn(&ModularSummer, &T, &T, &Options) -> Result<T>;

impl<T: Integer> PowerSum<T> {
    /// Computes the coefficients.
    ///
    /// [`Method::Auto`] keeps its own where that takes under about a second and a half, which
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
        if matches!(method, Method::Auto) && power > 0 && !surely_overflows::<T>(power) {
            let prepared = seam::prepare(power, options)?;
            summer.precomputed = prepared.map_or(Precomputed::Nothing, Precomputed::Auto);
        }
        Ok(Self {
            method,
            power,
            summer: Summer::Exact(summer),
        })
    }

    /// Prepares sums modulo any `modulus` ≥ 1. Each sum is then in `0..modulus`, so it fits `T`.
    ///
    /// It keeps the polynomial's residues where they take under about a second and a half to find.
    /// That is up to a power of a few thousand. With the feature `tuned` it is about a million, if
    /// every prime of the modulus is above the power. A sum then takes m/2 products. With a modulus of up to 64 bits
    /// and a primitive `T`, that is a few nanoseconds each, with no allocation. For a higher power,
    /// each sum takes the route of [`power_sum_mod`](crate::power_sum_mod).
    ///
    /// # Errors
    ///
    /// A modulus below 1.
    ///
    /// ```
    /// use powersum::PowerSum;
    ///
    /// let fifth = PowerSum::<u64>::modulo(5, &1_000_000_007)?;
    /// assert_eq!(fifth.sum(&10)?, 220_825);
    /// assert_eq!(fifth.sum_range(&2, &3)?, 275);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo(power: u32, modulus: &T) -> Result<Self> {
        Self::modulo_with(power, modulus, &Options::new())
    }

    /// [`modulo`](Self::modulo) with options, which apply to this call alone. A polynomial that is
    /// over their limits is not kept, and the sums are then slower.
    ///
    /// # Errors
    ///
    /// A modulus below 1, or a cancellation.
    ///
    /// ```
    /// use powersum::{Options, PowerSum};
    ///
    /// let small_heap = Options::new().max_memory(16 << 10);
    /// assert_eq!(PowerSum::modulo_with(3, &100, &small_heap)?.sum_range(&-7, &4), Ok(16));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo_with(power: u32, modulus: &T, options: &Options) -> Result<Self> {
        let q = checked_modulus(&to_big(modulus))?.clone();
        Ok(Self {
            method: Method::Auto,
            power,
            summer: Summer::Modular(ModularSummer::new(power, q, options)?, ModularSummer::sum),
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
    #[inline]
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
    #[inline]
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
    #[inline]
    pub fn sum_range_with(&self, from: &T, to: &T, options: &Options) -> Result<T> {
        match options.try_tiny(|| self.sum_in_words(from, to)) {
            Some(sum) => from_machine(sum?),
            None => self.planned_sum(from, to, options),
        }
    }

    #[inline]
    fn sum_in_words(&self, from: &T, to: &T) -> Option<u128> {
        match &self.summer {
            Summer::Modular(summer, _) => summer.sum_in_words(from.to_i128()?, to.to_i128()?),
            Summer::Exact(_) if matches!(self.method, Method::Auto) => {
                tiny::exact_in_words(self.power, from.to_u64()?, to.to_u64()?)
            }
            Summer::Exact(_) => None,
        }
    }

    fn planned_sum(&self, from: &T, to: &T, options: &Options) -> Result<T> {
        match &self.summer {
            Summer::Exact(summer) => {
                summer.sum(&self.power.into(), &to_big(from), &to_big(to), options)
            }
            Summer::Modular(summer, sum) => sum(summer, from, to, options),
        }
    }

    /// The formula in the method's own [`Form`](crate::Form), or expanded if it has none. Each call
    /// builds it anew under the default limits; [`Formula::new_with`] takes others. With a
    /// [modulus](Self::modulo), its coefficients and its values are residues.
    ///
    /// # Errors
    ///
    /// As for [`Formula::new`]. With a modulus, [`Error::NoInverse`](crate::Error::NoInverse) if a
    /// coefficient has no residue, though every sum has one.
    ///
    /// ```
    /// use powersum::{Method, PowerSum};
    ///
    /// let squares = PowerSum::<u64>::new(Method::Eulerian, 2)?;
    /// assert_eq!(squares.formula()?.to_string(), "binomial(n + 1, 3) + binomial(n + 2, 3)");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn formula(&self) -> Result<Formula> {
        match &self.summer {
            Summer::Exact(_) => Formula::new(self.method.form(), self.power),
            Summer::Modular(summer, _) => Formula::expanded_modulo(self.power, &summer.q),
        }
    }

    /// The coefficients of [`formula`](Self::formula), in `T`.
    ///
    /// # Errors
    ///
    /// As for [`formula`](Self::formula), or a coefficient that does not fit `T`.
    ///
    /// ```
    /// use powersum::{Method, PowerSum, Ratio};
    ///
    /// let sixth = PowerSum::<i64>::new(Method::Faulhaber, 6)?;
    /// assert_eq!(sixth.coefficients()?, [Ratio::new(1, 21), Ratio::new(-1, 7), Ratio::new(1, 7)]);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn coefficients(&self) -> Result<Vec<Ratio<T>>> {
        match self.summer {
            Summer::Exact(_) => rows::fractions(self.method.form(), self.power),
            Summer::Modular(..) => self
                .formula()?
                .coefficients()
                .iter()
                .map(RatioExt::to_ratio)
                .collect(),
        }
    }
}

impl<T> fmt::Debug for PowerSum<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("PowerSum");
        fields.field("method", &self.method);
        fields.field("power", &self.power);
        if let Summer::Modular(summer, _) = &self.summer {
            fields.field("modulus", &summer.q);
        }
        fields.finish_non_exhaustive()
    }
}
