//! Long division, by P. Barrett's method: the quotient is a product with the divisor's reciprocal.
//!
//! Let d have n bits, and let `R ≈ 2^(n+p)/d` for a precision p. A quotient `a/d` of fewer than p
//! bits is then within a few units of `⌊a/2^(n−1)⌋·R/2^(p+1)`, and one more product corrects it. A
//! longer quotient is found half by half.
//!
//! In decimal, d = 317 has R = ⌊10^6/317⌋ = 3154. The quotient 98765/317 is estimated as
//! ⌊987·3154/10^4⌋ = 311, and 98765 − 311·317 = 178 shows that to be right.

use num_bigint::{BigInt, BigUint};

use super::context::{Context, low_bits};
use crate::arith::{classical, quotient};
use crate::error::Result;
use crate::job::meter::LONGEST_STEP;
use crate::tuned::prices::RECIPROCAL_PRODUCTS;

/// Bits kept beyond a reciprocal's precision. A shorter quotient than this needs no reciprocal.
const GUARD: u64 = 32;

/// Below this precision, neither Newton's method nor Barrett's beats num-bigint's division.
const NEWTON_BITS: u64 = 2048;

/// A divisor d > 0, ready for many dividends.
#[derive(Clone)]
pub struct Divisor {
    pub d: BigUint,
    /// It is kept only where Barrett's method pays.
    reciprocal: Option<BarrettReciprocal>,
}

#[derive(Clone)]
struct BarrettReciprocal {
    precision: u64,
    /// `2^(bits of d + precision)/d`, to within a few units.
    value: BigUint,
}

impl Divisor {
    /// For `uses` quotients of about `quotient_bits`. It serves for any others too.
    pub fn new(d: BigUint, quotient_bits: u64, uses: f64, cx: &mut Context) -> Result<Self> {
        let plan = DivisionPlan::new(quotient_bits as f64, d.bits() as f64, uses);
        let reciprocal = if plan.by_reciprocal {
            let precision = quotient_bits.min(d.bits()) + GUARD;
            let value = reciprocal(&d, precision, cx)?;
            Some(BarrettReciprocal { precision, value })
        } else {
            None
        };
        Ok(Self { d, reciprocal })
    }

    /// The quotient and the remainder.
    pub fn div_rem(&self, a: &BigUint, cx: &mut Context) -> Result<(BigUint, BigUint)> {
        let d = &self.d;
        let quotient_bits = a.bits().saturating_sub(d.bits());
        let price = classical::division(quotient_bits as f64, d.bits() as f64);
        if quotient_bits < GUARD || self.reciprocal.is_none() && price <= LONGEST_STEP {
            cx.meter.advance(price)?;
            return Ok(quotient::div_rem(a, d));
        }
        let Some(estimate) = self.estimate(a, cx)? else {
            return self.by_halves(a, quotient_bits / 2, cx);
        };
        let multiple = cx.mul(&estimate, d)?;
        Ok(quotient::correct(a, d, estimate, multiple))
    }

    /// The quotient to within a few units, unless it is too long to be estimated at once.
    fn estimate(&self, a: &BigUint, cx: &mut Context) -> Result<Option<BigUint>> {
        let d = &self.d;
        match &self.reciprocal {
            Some(reciprocal) if a.bits() < d.bits() + reciprocal.precision => {
                let top = a >> (d.bits() - 1);
                let estimate = cx.mul_high(&top, &reciprocal.value, reciprocal.precision + 1)?;
                Ok(Some(estimate))
            }
            Some(_) => Ok(None),
            None => {
                let Some(dropped) = quotient::negligible_bits(a, d) else {
                    return Ok(None);
                };
                let (estimate, _) = cx.div_rem(&(a >> dropped), &(d >> dropped))?;
                Ok(Some(estimate))
            }
        }
    }

    /// Two steps of long division in base `2^half`.
    fn by_halves(&self, a: &BigUint, half: u64, cx: &mut Context) -> Result<(BigUint, BigUint)> {
        let (high, carried) = self.div_rem(&(a >> half), cx)?;
        let (low, remainder) = self.div_rem(&((carried << half) + low_bits(a, half)), cx)?;
        Ok(((high << half) + low, remainder))
    }
}

/// `2^(bits of d + precision)/d`, by Newton's step `x + x·(1 − d·x)` from half the precision.
///
/// It is off by less than 2 units. Let p be the precision, so that the true value is at most
/// `2^(p+1)`. Cutting d short raises that by under `2^−30`. By induction, x is off by a share ε of
/// under `2^(1−half)`, where `2·half ≥ p + 63`. The step leaves a share of ε², which is under
/// `2^−60` units, and the bits dropped from `1 − d·x` are worth less than that. The last shift, or
/// the division at a low precision, loses less than one more.
pub fn reciprocal(d: &BigUint, precision: u64, cx: &mut Context) -> Result<BigUint> {
    // Only the top bits of d count at this precision.
    let d = d >> d.bits().saturating_sub(precision + GUARD);
    let bits = d.bits();
    if precision < NEWTON_BITS {
        return Ok((BigUint::ONE << (bits + precision)) / d);
    }
    let half = precision / 2 + GUARD;
    let x = reciprocal(&d, half, cx)?;

    // This is 1 − d·x, in units of 2^-(bits + half). Only its top `half` bits count.
    let error = (BigInt::ONE << (bits + half)) - BigInt::from(cx.mul(&d, &x)?);
    let dropped = bits.saturating_sub(half);

    // Both x and x·(1 − d·x) are brought to units of 2^-(bits + precision).
    let x = BigInt::from(x);
    let shift = bits + 2 * half - precision - dropped;
    let correction = cx.mul_signed(&(error >> dropped), &x)? >> shift;
    let (_, magnitude) = ((x << (precision - half)) + correction).into_parts();
    Ok(magnitude)
}

/// The cheaper of the classical division and Barrett's.
struct DivisionPlan {
    price: f64,
    by_reciprocal: bool,
}

impl DivisionPlan {
    /// For a quotient and a divisor of so many bits, where `uses` divisions share the reciprocal.
    fn new(quotient: f64, divisor: f64, uses: f64) -> Self {
        let classical = classical::division(quotient, divisor);
        let precision = quotient.min(divisor);
        if precision < NEWTON_BITS as f64 {
            return Self {
                price: classical,
                by_reciprocal: false,
            };
        }
        let estimate = Context::product_price(precision, precision);
        let multiple = Context::product_price(precision, divisor);
        let correction = classical::division(0.0, divisor);
        let steps = (quotient / divisor).max(1.0);
        let share_of_reciprocal = RECIPROCAL_PRODUCTS * estimate / uses;
        let barrett = share_of_reciprocal + steps * (estimate + multiple + correction);
        Self {
            price: classical.min(barrett),
            by_reciprocal: barrett < classical,
        }
    }
}

impl Context<'_> {
    /// The price of a quotient of `quotient` bits by a divisor of `divisor` bits that serves `uses`
    /// times.
    pub fn shared_division_price(quotient: f64, divisor: f64, uses: f64) -> f64 {
        DivisionPlan::new(quotient, divisor, uses).price
    }

    /// The price of [`div_rem`](Self::div_rem).
    pub fn division_price(quotient: f64, divisor: f64) -> f64 {
        Self::shared_division_price(quotient, divisor, 1.0)
    }

    /// The quotient and remainder by `d > 0`.
    pub fn div_rem(&mut self, a: &BigUint, d: &BigUint) -> Result<(BigUint, BigUint)> {
        let quotient_bits = a.bits().saturating_sub(d.bits());
        let plan = DivisionPlan::new(quotient_bits as f64, d.bits() as f64, 1.0);
        if plan.price <= LONGEST_STEP && !plan.by_reciprocal {
            self.meter.advance(plan.price)?;
            return Ok(quotient::div_rem(a, d));
        }
        Divisor::new(d.clone(), quotient_bits, 1.0, self)?.div_rem(a, self)
    }

    /// The quotient c and the gap in `a = c·d + gap`, with the gap as near zero as can be.
    pub fn nearest_multiple(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigInt)> {
        let half = BigInt::from(d >> 1u8);
        let (c, remainder) = self.div_floor(&(a + &half), d)?;
        Ok((c, BigInt::from(remainder) - half))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::tuned::arith::lanes::Backend;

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
                for d in shapes(divisor) {
                    let forced = with_reciprocal(&d, quotient.min(divisor) + GUARD, cx);
                    for q in shapes(quotient) {
                        for remainder in [BigUint::ZERO, &d - 1u8] {
                            let a = &q * &d + &remainder;
                            let expected = Ok((q.clone(), remainder));
                            assert!(forced.div_rem(&a, cx) == expected, "{quotient} {divisor}");
                            assert!(cx.div_rem(&a, &d) == expected, "{quotient} {divisor}");
                        }
                    }
                }
            }
        }
    }

    /// A divisor with a reciprocal, whether or not it pays. That is checked to be within 8 units.
    fn with_reciprocal(d: &BigUint, precision: u64, cx: &mut Context) -> Divisor {
        let value = reciprocal(d, precision, cx).unwrap();
        let exact = (BigUint::ONE << (d.bits() + precision)) / d;
        assert!((BigInt::from(exact) - BigInt::from(value.clone())).bits() < 4);
        Divisor {
            d: d.clone(),
            reciprocal: Some(BarrettReciprocal { precision, value }),
        }
    }

    #[test]
    fn a_long_number_and_a_short_one_are_taken_in_steps() {
        let cx = &mut Context::default();
        let long = (BigUint::ONE << 30_000_000u32) / 7u8;
        let short = BigUint::from(3u8).pow(600);
        assert!(classical::product(3e7, 950.0) > LONGEST_STEP);
        let product = cx.mul(&short, &long).unwrap();
        assert!(
            product == &long * &short
                && cx.div_rem(&(product + 5u8), &short) == Ok((long, 5u8.into()))
        );
    }

    #[test]
    fn a_short_quotient_is_right_in_one_step_and_in_several() {
        let cx = &mut Context::default();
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
