//! Rows of the special numbers, in any [`Integer`] type.
//!
//! Each exact row takes O(m) numbers of memory, and fails only if it is over the default limits or
//! an entry does not fit the type: [`Error::Overflow`], or [`Error::NeedsSign`] for a negative one.
//! [`Formula::new_with`](crate::Formula::new_with) gives the same rows under other [`Options`], and
//! [`modulo`] gives their residues.
//!
//! ```
//! use powersum::{Error, rows};
//!
//! assert_eq!(rows::stirling::<u8>(7), Err(Error::Overflow));
//! assert_eq!(rows::stirling::<u16>(7)?[3], 301);
//! # Ok::<(), Error>(())
//! ```

pub(crate) mod coefficients;

use alloc::vec::Vec;

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::fraction::RatioExt;
use crate::integer::convert::from_machine;
use crate::integer::{Integer, surely_overflows};
use crate::job::options::Options;
use crate::methods::Form;
use crate::numbers::triangles::{self, row_in_words};
use crate::seam;

/// The Bernoulli numbers B₀ to B_m, with B₁ = −1/2.
///
/// # Errors
///
/// See the [module](self).
///
/// ```
/// use powersum::{Ratio, rows};
///
/// assert_eq!(rows::bernoulli::<i32>(2)?, [Ratio::new(1, 1), Ratio::new(-1, 2), Ratio::new(1, 6)]);
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn bernoulli<T: Integer>(m: u32) -> Result<Vec<Ratio<T>>> {
    fractions(Form::Bernoulli, m)
}

/// The coefficients of the Bernoulli polynomial `B_m(x) = Σ_j C(m,j)·B_(m−j)·x^j`, from x^0 to x^m.
///
/// # Errors
///
/// See the [module](self).
///
/// ```
/// use powersum::{Ratio, rows};
///
/// // x² − x + 1/6
/// assert_eq!(rows::bernoulli_polynomial::<i32>(2)?, [Ratio::new(1, 6), Ratio::from(-1), Ratio::from(1)]);
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn bernoulli_polynomial<T: Integer>(m: u32) -> Result<Vec<Ratio<T>>> {
    if surely_overflows::<T>(m) {
        return Err(Error::Overflow);
    }
    let row = coefficients::bernoulli_polynomial(m, &Options::new())?;
    row.iter().map(RatioExt::to_ratio).collect()
}

/// The Stirling numbers of the second kind s(m,0) to s(m,m): the ways to split m things into k
/// sets.
///
/// # Errors
///
/// See the [module](self).
///
/// ```
/// assert_eq!(powersum::rows::stirling::<u32>(4), Ok(vec![0, 1, 7, 6, 1]));
/// ```
pub fn stirling<T: Integer>(m: u32) -> Result<Vec<T>> {
    integers(Form::Stirling, m)
}

/// The Eulerian numbers a(m,0) to a(m,m−1): the permutations of m things with k ascents. Row 0 is a
/// single 1.
///
/// # Errors
///
/// See the [module](self).
///
/// ```
/// assert_eq!(powersum::rows::eulerian::<u32>(4), Ok(vec![1, 11, 11, 1]));
/// ```
pub fn eulerian<T: Integer>(m: u32) -> Result<Vec<T>> {
    integers(Form::Eulerian, m)
}

/// The central factorial numbers T(2h,0), T(2h,2), …, T(2h,2h).
///
/// # Errors
///
/// See the [module](self).
///
/// ```
/// assert_eq!(powersum::rows::central_factorial::<u32>(4), Ok(vec![0, 1, 21, 14, 1]));
/// ```
pub fn central_factorial<T: Integer>(h: u32) -> Result<Vec<T>> {
    integers(Form::CentralFactorial, h.saturating_mul(2))
}

/// The [coefficients](crate::Formula::coefficients) of any form, each in `0..modulus`.
///
/// With the feature `tuned`, and every prime of the modulus above m + 1, time is nearly linear in
/// m, and row 500000 takes under a second or so. Otherwise the exact row is computed and reduced.
///
/// # Errors
///
/// [`Error::NoInverse`] for a denominator that has none. Also a modulus below 1, a refusal or a
/// cancellation.
///
/// ```
/// use powersum::{Form, Options, rows};
///
/// assert_eq!(rows::modulo(Form::Bernoulli, 2, 7, &Options::new())?, [1.into(), 3.into(), 6.into()]);
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn modulo(
    form: Form,
    m: u32,
    modulus: impl Into<BigInt>,
    options: &Options,
) -> Result<Vec<BigInt>> {
    seam::residue_row(form, m, checked_modulus(&modulus.into())?, options)
        .map_err(Error::in_power_sum)
}

fn integers<T: Integer>(form: Form, m: u32) -> Result<Vec<T>> {
    let in_words = match form {
        Form::Eulerian => row_in_words(triangles::EULERIAN, m),
        Form::CentralFactorial => row_in_words(triangles::CENTRAL_FACTORIAL, m / 2),
        _ => row_in_words(triangles::STIRLING, m),
    };
    if let Some(row) = in_words {
        // The Eulerian numbers are counted from 0 here.
        let entries = &row[usize::from(form == Form::Eulerian && m > 0)..];
        return entries.iter().map(|&x| from_machine(x.into())).collect();
    }
    let row = fractions(form, m)?;
    Ok(row.into_iter().map(|entry| entry.into_raw().0).collect())
}

/// The coefficients of a form in the type `T`, within the default limits.
pub(crate) fn fractions<T: Integer>(form: Form, m: u32) -> Result<Vec<Ratio<T>>> {
    if surely_overflows::<T>(m) {
        return Err(Error::Overflow);
    }
    let row = coefficients::compute(form, m, &Options::new())?;
    row.iter().map(RatioExt::to_ratio).collect()
}
