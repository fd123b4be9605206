//! Fractions of big integers: reducing them, and the ways out to other types.

use core::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::arith::quotient;
use crate::error::{Error, Result};
use crate::integer::Integer;
use crate::integer::convert::from_big;
use crate::seam::Context;

/// A fraction in lowest terms, with a positive denominator.
pub type Fraction = Ratio<BigInt>;

/// What num-rational offers only for its own version of `BigInt`.
///
/// ```
/// use powersum::{Form, Formula, RatioExt};
///
/// let b = &Formula::new(Form::Bernoulli, 12)?.coefficients()[12].clone();
/// assert_eq!(b.to_f64(), -691.0 / 2730.0);
/// // This type is num-rational's `BigRational`.
/// let same: powersum::Ratio<num::BigInt> = b.to_ratio()?;
/// assert_eq!(same.to_string(), "-691/2730");
/// # Ok::<(), powersum::Error>(())
/// ```
pub trait RatioExt: sealed::Sealed {
    /// The nearest double, with ties to even, however long the parts are. It is infinite past the
    /// largest.
    fn to_f64(&self) -> f64;

    /// The same fraction over another integer type.
    ///
    /// # Errors
    ///
    /// A part that does not fit `T`.
    fn to_ratio<T: Integer>(&self) -> Result<Ratio<T>>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Fraction {}
}

impl RatioExt for Ratio<BigInt> {
    fn to_f64(&self) -> f64 {
        let magnitude = nearest(self.numer().magnitude(), self.denom().magnitude());
        if self.numer().is_negative() == self.denom().is_negative() {
            magnitude
        } else {
            -magnitude
        }
    }

    fn to_ratio<T: Integer>(&self) -> Result<Ratio<T>> {
        let numerator = from_big(self.numer().clone())?;
        let denominator = from_big(self.denom().clone())?;
        Ok(Ratio::new_raw(numerator, denominator))
    }
}

/// A double has so many bits after its leading one.
const FRACTION_BITS: i64 = 52;

/// The least positive double is 2 to this power.
const LEAST_EXPONENT: i64 = -1074;

/// Every finite double is below 2 to this power.
const OVERFLOW_EXPONENT: i64 = 1024;

/// The double nearest to `a/b`. Its one division has a quotient of one word, and so takes linear
/// time.
fn nearest(a: &BigUint, b: &BigUint) -> f64 {
    if a.is_zero() {
        return if b.is_zero() { f64::NAN } else { 0.0 };
    }
    // The lengths alone show that 2^(gap−1) < a/b < 2^(gap+1).
    let gap = a.bits() as i64 - b.bits() as i64;
    if b.is_zero() || gap > OVERFLOW_EXPONENT {
        return f64::INFINITY;
    }
    if gap + 1 < LEAST_EXPONENT {
        return 0.0;
    }

    // One comparison finds the exponent with 2^exponent ≤ a/b < 2^(exponent+1).
    let over_power_of_two = |shift: i64| (a << (-shift).max(0), b << shift.max(0));
    let exponent = {
        let (numerator, denominator) = over_power_of_two(gap);
        gap - i64::from(numerator < denominator)
    };

    // Doubles of that size are the multiples of 2^last_place. A tie goes to the even multiple.
    let last_place = (exponent - FRACTION_BITS).max(LEAST_EXPONENT);
    let (numerator, denominator) = over_power_of_two(last_place);
    let (quotient, remainder) = quotient::div_rem(&numerator, &denominator);
    let quotient = quotient.to_u64().unwrap_or(0);
    let rounds_up = match (remainder << 1u8).cmp(&denominator) {
        Ordering::Less => false,
        Ordering::Equal => quotient % 2 == 1,
        Ordering::Greater => true,
    };
    let mantissa = quotient + u64::from(rounds_up);

    // The mantissa's leading one adds to the exponent's field, and so does a carry out of it.
    let exponent_field = ((last_place - LEAST_EXPONENT) as u64) << FRACTION_BITS;
    f64::from_bits((exponent_field + mantissa).min(f64::INFINITY.to_bits()))
}

/// In lowest terms, for a positive denominator. `Ratio::new` has a slow gcd that cannot be
/// cancelled.
pub(crate) fn reduced(
    numerator: &BigInt,
    denominator: &BigInt,
    cx: &mut Context,
) -> Result<Fraction> {
    let common = BigInt::from(cx.gcd(numerator.magnitude(), denominator.magnitude())?);
    if common == BigInt::ONE {
        return Ok(Ratio::new_raw(numerator.clone(), denominator.clone()));
    }
    let numerator = cx.divide_exactly(numerator, &common)?;
    let denominator = cx.divide_exactly(denominator, &common)?;
    Ok(Ratio::new_raw(numerator, denominator))
}

/// The residue of a fraction, in `0..q`.
pub(crate) fn residue(x: &Fraction, q: &BigUint, cx: &mut Context) -> Result<BigInt> {
    let numerator = cx.residue(x.numer(), q)?;
    if x.is_integer() {
        return Ok(numerator.into());
    }
    let Some(inverse) = cx.inverse(x.denom().magnitude(), q)? else {
        return Err(Error::no_inverse(x.denom().clone()));
    };
    cx.mul_modulo(&numerator, &inverse, q).map(BigInt::from)
}

/// A finite double, exactly.
pub(crate) fn from_f64(x: f64) -> Fraction {
    let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(x);
    if mantissa == 0 {
        return BigInt::ZERO.into();
    }
    // With an odd mantissa, the fraction is in lowest terms.
    let twos = mantissa.trailing_zeros();
    let odd = BigInt::from(mantissa >> twos) * sign;
    let exponent = exponent + twos as i16;
    Ratio::new_raw(odd << exponent.max(0), BigInt::ONE << (-exponent).max(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_come_back_and_ties_go_to_even() {
        let padding = BigInt::from(3).pow(5000);
        let edges = [
            0.0,
            f64::from_bits(1),
            f64::MIN_POSITIVE,
            0.1,
            1.0,
            2f64.powi(53),
            1e300,
            f64::MAX.next_down(),
        ];
        for x in edges
            .into_iter()
            .flat_map(|x| [x.next_down().abs(), x, x.next_up()])
        {
            let next = if x == f64::MAX {
                Fraction::from(BigInt::ONE << 1024)
            } else {
                from_f64(x.next_up())
            };
            let middle = (from_f64(x) + next) / BigInt::from(2);
            let even = if x.to_bits() % 2 == 0 { x } else { x.next_up() };
            for (nudge, expected) in [(-1, x), (0, even), (1, x.next_up())] {
                let near =
                    Ratio::new_raw(middle.numer() * &padding + nudge, middle.denom() * &padding);
                assert_eq!(
                    (near.to_f64(), (-near).to_f64()),
                    (expected, -expected),
                    "{x} {nudge}"
                );
            }
            assert_eq!(from_f64(x).to_f64(), x);
        }
        let raw = |a: &BigInt, b: &BigInt| Ratio::new_raw(a.clone(), b.clone()).to_f64();
        assert_eq!(
            [
                raw(&padding, &BigInt::ONE),
                raw(&BigInt::ONE, &padding),
                raw(&padding, &-&padding)
            ],
            [f64::INFINITY, 0.0, -1.0]
        );
        assert!(raw(&BigInt::ZERO, &BigInt::ZERO).is_nan());
    }
}
