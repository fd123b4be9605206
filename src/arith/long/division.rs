//! Long division, by P. Barrett's method: the quotient is a product with the divisor's reciprocal.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::context::{Context, low_bits};
use crate::arith::lanes::Backend;
use crate::arith::word::{classical, quotient};
use crate::error::{Error, Result};
use crate::job::meter::LONGEST_STEP;
use crate::job::prices::RECIPROCAL_PRODUCTS;
use crate::target::SMALL;

/// Bits kept beyond a reciprocal's precision.
const GUARD: u64 = 32;

/// A divisor d > 0, ready for many dividends.
#[derive(Clone)]
pub struct Divisor {
    pub d: BigUint,
    /// A precision p, and `2^(bits of d + p)/d` to within a few units. num-bigint divides where
    /// there is none.
    reciprocal: Option<(u64, BigUint)>,
}

impl Divisor {
    /// For `uses` quotients of about `quotient` bits. It serves for any others too.
    pub fn new(d: BigUint, quotient: u64, uses: f64, cx: &mut Context) -> Result<Self> {
        let precision = quotient.min(d.bits()) + GUARD;
        let by_reciprocal = best_division(cx.backend, quotient as f64, d.bits() as f64, uses).1;
        let reciprocal = if !SMALL && by_reciprocal {
            Some((precision, reciprocal(&d, precision, cx)?))
        } else {
            None
        };
        Ok(Self { d, reciprocal })
    }

    pub fn div_rem(&self, a: &BigUint, cx: &mut Context) -> Result<(BigUint, BigUint)> {
        let (d, bits) = (&self.d, self.d.bits());
        let quotient = a.bits().saturating_sub(bits);
        let price = classical::division(quotient as f64, bits as f64);
        match &self.reciprocal {
            Some((precision, reciprocal)) if !SMALL && (GUARD..*precision).contains(&quotient) => {
                let guess = cx.mul(&(a >> (bits - 1)), reciprocal)? >> (precision + 1);
                let multiple = cx.mul(&guess, d)?;
                Ok(quotient::correct(a, d, guess, multiple))
            }
            reciprocal if quotient < GUARD || reciprocal.is_none() && price <= LONGEST_STEP => {
                cx.meter.advance(price)?;
                Ok(quotient::div_rem(a, d))
            }
            // The quotient is too long for one step, so take its upper half first.
            reciprocal => {
                if reciprocal.is_none()
                    && let Some(dropped) = quotient::negligible_bits(a, d)
                {
                    let (estimate, _) = cx.div_rem(&(a >> dropped), &(d >> dropped))?;
                    let multiple = cx.mul(&estimate, d)?;
                    return Ok(quotient::correct(a, d, estimate, multiple));
                }
                let half = quotient / 2;
                let (high, carried) = self.div_rem(&(a >> half), cx)?;
                let (low, rest) = self.div_rem(&((carried << half) + low_bits(a, half)), cx)?;
                Ok(((high << half) + low, rest))
            }
        }
    }
}

/// `2^(bits of d + precision)/d`, by Newton's step `x + x·(1 − d·x)` from half the precision.
fn reciprocal(d: &BigUint, precision: u64, cx: &mut Context) -> Result<BigUint> {
    let d = d >> d.bits().saturating_sub(precision + GUARD);
    let (bits, half) = (d.bits(), precision / 2 + GUARD);
    if precision < 64 * GUARD {
        return Ok((BigUint::ONE << (bits + precision)) / d);
    }
    let x = reciprocal(&d, half, cx)?;
    let error = (BigInt::ONE << (bits + half)) - BigInt::from(cx.mul(&d, &x)?);
    let (x, dropped) = (BigInt::from(x), bits.saturating_sub(half));
    let correction =
        cx.mul_signed(&(error >> dropped), &x)? >> (bits + 2 * half - precision - dropped);
    Ok(((x << (precision - half)) + correction).into_parts().1)
}

/// The lower price of one division by num-bigint or by a reciprocal that `uses` share, and whether
/// it is the latter.
fn best_division(backend: Backend, quotient: f64, divisor: f64, uses: f64) -> (f64, bool) {
    let (classical, short) = (
        classical::division(quotient, divisor),
        quotient.min(divisor),
    );
    if SMALL || short < 64.0 * GUARD as f64 {
        return (classical, false);
    }
    let product = |a, b| Context::product_price(backend, a, b);
    let step = product(short, short) + product(short, divisor) + classical::division(0.0, divisor);
    let barrett =
        RECIPROCAL_PRODUCTS * product(short, short) / uses + (quotient / divisor).max(1.0) * step;
    (classical.min(barrett), barrett < classical)
}

impl Context<'_> {
    /// The price of a quotient of `quotient` bits by a divisor of `divisor` bits that serves `uses`
    /// times.
    pub fn shared_division_price(backend: Backend, quotient: f64, divisor: f64, uses: f64) -> f64 {
        best_division(backend, quotient, divisor, uses).0
    }

    /// The price of [`div_rem`](Self::div_rem).
    pub fn division_price(backend: Backend, quotient: f64, divisor: f64) -> f64 {
        Self::shared_division_price(backend, quotient, divisor, 1.0)
    }

    /// The quotient and remainder by `d > 0`.
    pub fn div_rem(&mut self, a: &BigUint, d: &BigUint) -> Result<(BigUint, BigUint)> {
        let quotient = a.bits().saturating_sub(d.bits());
        let (price, by_reciprocal) =
            best_division(self.backend, quotient as f64, d.bits() as f64, 1.0);
        if price <= LONGEST_STEP && !by_reciprocal {
            self.meter.advance(price)?;
            return Ok(quotient::div_rem(a, d));
        }
        Divisor::new(d.clone(), quotient, 1.0, self)?.div_rem(a, self)
    }

    /// `⌊a/d⌋`, and the remainder in `0..d`.
    pub fn div_floor(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigUint)> {
        let (quotient, rest) = self.div_rem(a.magnitude(), d)?;
        Ok(match a.sign() {
            Sign::Minus if !rest.is_zero() => (-BigInt::from(quotient + 1u8), d - rest),
            sign => (BigInt::from_biguint(sign, quotient), rest),
        })
    }

    /// c and the gap in `a = c·d + gap`, with the gap as near zero as can be.
    pub fn nearest_multiple(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigInt)> {
        let half = BigInt::from(d >> 1u8);
        let (c, rest) = self.div_floor(&(a + &half), d)?;
        Ok((c, BigInt::from(rest) - half))
    }

    /// `a` modulo `d`, in `0..d`.
    pub fn residue(&mut self, a: &BigInt, d: &BigUint) -> Result<BigUint> {
        Ok(self.div_floor(a, d)?.1)
    }

    pub fn mul_modulo(&mut self, a: &BigUint, b: &BigUint, d: &BigUint) -> Result<BigUint> {
        let product = self.mul(a, b)?;
        Ok(self.div_rem(&product, d)?.1)
    }

    /// A quotient that must leave no remainder.
    pub fn divide_exactly(&mut self, a: &BigInt, d: &BigInt) -> Result<BigInt> {
        match self.div_rem(a.magnitude(), d.magnitude())? {
            (quotient, rest) if rest.is_zero() => {
                Ok(BigInt::from_biguint(a.sign() * d.sign(), quotient))
            }
            _ => Err(Error::INEXACT),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_num_bigint_at_every_shape() {
        let noise = BigUint::from(3u8).pow(300_000);
        let shapes = |bits: u64| {
            [
                low_bits(&noise, bits) + 1u8,
                (BigUint::ONE << bits) - 1u8,
                BigUint::ONE << bits,
            ]
        };
        for backend in Backend::all() {
            let cx = &mut Context::unwatched(backend);
            for (quotient, divisor) in [
                (0, 70),
                (31, 90_000),
                (2047, 2047),
                (2048, 5000),
                (70_000, 9000),
                (50_000, 60_000),
            ] {
                for (q, d) in shapes(quotient)
                    .into_iter()
                    .flat_map(|q| shapes(divisor).map(|d| (q.clone(), d)))
                {
                    let precision = quotient.min(divisor) + GUARD;
                    let forced = Divisor {
                        reciprocal: Some((precision, reciprocal(&d, precision, cx).unwrap())),
                        d,
                    };
                    let (d, exact) = (
                        &forced.d,
                        (BigUint::ONE << (forced.d.bits() + precision)) / &forced.d,
                    );
                    assert!(
                        (BigInt::from(exact) - BigInt::from(forced.reciprocal.clone().unwrap().1))
                            .bits()
                            < 4
                    );
                    for rest in [BigUint::ZERO, d - 1u8] {
                        let (a, expected) = (&q * d + &rest, Ok((q.clone(), rest)));
                        assert!(
                            forced.div_rem(&a, cx) == expected && cx.div_rem(&a, d) == expected,
                            "{quotient} {divisor}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn a_long_number_and_a_short_one_are_taken_in_steps() {
        let cx = &mut Context::unwatched(Backend::fastest());
        let (long, short) = (
            (BigUint::ONE << 30_000_000u32) / 7u8,
            BigUint::from(3u8).pow(600),
        );
        assert!(classical::product(3e7, 950.0) > LONGEST_STEP);
        let product = cx.mul(&short, &long).unwrap();
        assert!(
            product == &long * &short
                && cx.div_rem(&(product + 5u8), &short) == Ok((long, 5u8.into()))
        );
    }

    #[test]
    fn a_short_quotient_is_right_in_one_step_and_in_several() {
        let cx = &mut Context::unwatched(Backend::fastest());
        let d = (BigUint::ONE << 8_000_000u32) / 7u8;
        assert!(classical::division(64.0, 8e6) <= LONGEST_STEP);
        assert!(classical::division(1900.0, 8e6) > LONGEST_STEP);
        for bits in [1, GUARD - 1, GUARD, 64, 1900] {
            let q = (BigUint::ONE << bits) - 1u8;
            for remainder in [BigUint::ZERO, &d - 1u8] {
                let a = &q * &d + &remainder;
                assert!(cx.div_rem(&a, &d) == Ok((q.clone(), remainder)), "{bits}");
            }
        }
    }

    #[test]
    fn signs_and_remainders() {
        let cx = &mut Context::unwatched(Backend::Integer);
        assert_eq!(
            cx.div_floor(&(-7).into(), &3u8.into()),
            Ok(((-3).into(), 2u8.into()))
        );
        assert_eq!(
            cx.div_floor(&(-6).into(), &3u8.into()),
            Ok(((-2).into(), 0u8.into()))
        );
        assert_eq!(cx.divide_exactly(&6.into(), &(-3).into()), Ok((-2).into()));
        assert_eq!(cx.divide_exactly(&7.into(), &3.into()), Err(Error::INEXACT));
    }
}
