//! Fractions of big integers: reducing them, and the ways out to other types.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::arith::long::context::Context;
use crate::arith::word::quotient;
use crate::error::Result;
use crate::integer::Integer;
use crate::integer::convert::from_big;

pub type Fraction = Ratio<BigInt>;

/// What num-rational offers only for its own version of `BigInt`.
///
/// ```
/// use powersum::{Form, Formula, RatioExt};
///
/// let b = &Formula::new(Form::Bernoulli, 12)?.coefficients()[12].clone();
/// assert_eq!(b.to_f64(), -691.0 / 2730.0);
/// // This type is num-rational's `BigRational`.
/// let same: powersum::Ratio<num_bigint_04::BigInt> = b.to_ratio()?;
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
        Ok(Ratio::new_raw(
            from_big(self.numer().clone())?,
            from_big(self.denom().clone())?,
        ))
    }
}

/// The double nearest to `a/b`. Its one division has a quotient of one word, and so takes linear
/// time.
fn nearest(a: &BigUint, b: &BigUint) -> f64 {
    let gap = a.bits() as i64 - b.bits() as i64;
    match (a.is_zero(), b.is_zero()) {
        (true, true) => return f64::NAN,
        (true, _) => return 0.0,
        (_, zero) if zero || gap > 1025 => return f64::INFINITY,
        _ => {}
    }
    // 2^top ≤ a/b < 2^(top+1), and the last place of a double there is 2^last.
    let scaled = |shift: i64| (a << (-shift).max(0), b << shift.max(0));
    let top = if gap < -1080 || matches!(scaled(gap), (a, b) if a < b) {
        gap - 1
    } else {
        gap
    };
    let last = (top - 52).max(-1074);
    let (a, b) = scaled(last);
    let (quotient, rest) = quotient::div_rem(&a, &b);
    let (quotient, twice_rest) = (quotient.to_u64().unwrap_or(0), rest << 1u8);
    let rounded = quotient + u64::from(twice_rest > b || twice_rest == b && quotient % 2 == 1);
    // The mantissa's leading one adds to the exponent, and so does a carry out of it.
    f64::from_bits(((((last + 1074) as u64) << 52) + rounded).min(f64::INFINITY.to_bits()))
}

/// In lowest terms, for a positive denominator. `Ratio::new` has a slow gcd that cannot be
/// cancelled.
pub(crate) fn reduced(
    numerator: &BigInt,
    denominator: &BigInt,
    cx: &mut Context,
) -> Result<Fraction> {
    let common = cx
        .gcd(numerator.magnitude(), denominator.magnitude())?
        .into();
    if common == BigInt::ONE {
        return Ok(Ratio::new_raw(numerator.clone(), denominator.clone()));
    }
    Ok(Ratio::new_raw(
        cx.divide_exactly(numerator, &common)?,
        cx.divide_exactly(denominator, &common)?,
    ))
}

/// A finite double, exactly.
pub(crate) fn from_f64(x: f64) -> Fraction {
    let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(x);
    let twos = if mantissa == 0 {
        -exponent
    } else {
        mantissa.trailing_zeros() as i16
    };
    let (odd, exponent) = (
        BigInt::from(mantissa.checked_shr(twos as u32).unwrap_or(0)) * sign,
        exponent + twos,
    );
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
            let (middle, even) = (
                (from_f64(x) + next) / BigInt::from(2),
                if x.to_bits() % 2 == 0 { x } else { x.next_up() },
            );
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

/// A fraction that need not be in lowest terms. Its denominator is positive.
#[derive(Clone, Debug)]
pub(crate) struct Unreduced {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl From<Fraction> for Unreduced {
    fn from(fraction: Fraction) -> Self {
        let (numerator, denominator) = fraction.into_raw();
        Self {
            numerator,
            denominator,
        }
    }
}

impl Unreduced {
    pub fn whole(x: impl Into<BigInt>) -> Self {
        Self {
            numerator: x.into(),
            denominator: BigInt::ONE,
        }
    }

    pub fn bits(&self) -> u64 {
        self.numerator.bits() + self.denominator.bits()
    }

    /// Its reciprocal, unless it is zero.
    pub fn inverted(self) -> Option<Self> {
        (!self.numerator.is_zero()).then(|| Self {
            numerator: self.denominator * self.numerator.signum(),
            denominator: self.numerator.abs(),
        })
    }

    pub fn plus(&self, other: &Self, cx: &mut Context) -> Result<Self> {
        let (denominator, first) = (
            cx.mul_signed(&self.denominator, &other.denominator)?,
            cx.mul_signed(&self.numerator, &other.denominator)?,
        );
        Ok(Self {
            numerator: first + cx.mul_signed(&other.numerator, &self.denominator)?,
            denominator,
        })
    }

    pub fn reduced(&self, cx: &mut Context) -> Result<Fraction> {
        reduced(&self.numerator, &self.denominator, cx)
    }

    /// In lowest terms, where each prime that can cancel divides `support`. No gcd is longer than
    /// what does cancel.
    pub fn reduced_by(self, support: &BigUint, cx: &mut Context) -> Result<Fraction> {
        let (
            Self {
                mut numerator,
                mut denominator,
            },
            mut common,
        ) = (self, support.clone());
        if numerator.is_zero() {
            return Ok(numerator.into());
        }
        loop {
            for part in [&numerator, &denominator] {
                let rest = if common == BigUint::ONE {
                    BigUint::ZERO
                } else {
                    cx.div_rem(part.magnitude(), &common)?.1
                };
                common = cx.gcd(&rest, &common)?;
            }
            if common == BigUint::ONE {
                return Ok(Ratio::new_raw(numerator, denominator));
            }
            let divisor = common.clone().into();
            (numerator, denominator) = (
                cx.divide_exactly(&numerator, &divisor)?,
                cx.divide_exactly(&denominator, &divisor)?,
            );
            common = cx.mul(&common, &common)?;
        }
    }
}
