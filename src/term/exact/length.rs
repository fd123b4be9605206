//! A lower bound on the length of an exact sum, which is the only ground for calling it too large.
//!
//! If all the terms have one sign, the sum is at least as large as any of them, and its numerator
//! is at least as large as the sum. Otherwise they may cancel, and nothing is known.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Polynomial, Power, Product};
use crate::term::rewrite::Summand;
use crate::tuned::arith::long::factorial;

/// Far more than the relative error in each logarithm.
const ROUNDING: f64 = 1e-9;

/// The numerator of the sum of these summands has at least so many bits.
pub fn least_bits(summands: &[Summand], guard: &mut Guard) -> Result<f64> {
    let mut common_sign = None;
    let mut least: f64 = 0.0;
    for summand in summands {
        let sign = is_never_positive(summand, guard)?;
        if sign.is_none() || *common_sign.get_or_insert(sign) != sign {
            return Ok(0.0);
        }
        for t in summand.interval.ends() {
            least = least.max(least_log2(&summand.product, t, guard)?);
        }
    }
    Ok(least)
}

/// Whether its terms are never positive, or else never negative. `None` if neither is proved.
fn is_never_positive(summand: &Summand, guard: &mut Guard) -> Result<Option<bool>> {
    let Summand {
        product, interval, ..
    } = summand;
    if !product.trees.is_empty() || !product.numbers.sign.is_constant() {
        return Ok(None);
    }
    let mut is_negative = product.numbers.sign.offset.bit(0);
    // Each slope is positive, so a linear factor is lowest at the first t and highest at the last.
    for Power { base, .. } in product.linears.iter().filter(|power| power.exponent.bit(0)) {
        if base.at(&interval.first, guard.cx)?.is_negative() {
            if base.at(&interval.last, guard.cx)?.is_positive() {
                return Ok(None);
            }
            is_negative = !is_negative;
        }
    }
    let keeps_its_sign = |power: &Power<Polynomial>| match &power.base {
        _ if !power.exponent.bit(0) => true,
        // t is never negative.
        Polynomial::WrittenOut(f) => !f.coefficients().iter().any(Signed::is_negative),
        Polynomial::Bracket(_) => false,
    };
    Ok(product
        .polynomials
        .iter()
        .all(keeps_its_sign)
        .then_some(is_negative))
}

/// At most the logarithm of the product's magnitude at t, or else 0.
fn least_log2(product: &Product, t: &BigInt, guard: &mut Guard) -> Result<f64> {
    let mut total = 0.0;
    let mut add = |logarithm: f64, exponent: &BigInt| {
        let share = logarithm * float(exponent).clamp(-f64::MAX, f64::MAX);
        total += share * (1.0 - ROUNDING * share.signum());
    };
    for power in product.numbers.at(t, guard.cx)?.powers {
        add(log2_big(&power.base), &power.exponent.offset);
    }
    for Power { base, exponent } in product.factorials.iter() {
        // This length is too high by less than a bit.
        let bits = factorial::bits(float(&base.at(t, guard.cx)?).min(1e300));
        if bits > 1e300 && exponent.is_negative() {
            return Ok(0.0);
        }
        add(
            if exponent.is_negative() {
                bits
            } else {
                bits - 1.0
            },
            exponent,
        );
    }
    let Some(values) = product.polynomial_values(t, guard)? else {
        return Ok(0.0);
    };
    for Power {
        base: value,
        exponent,
    } in values
    {
        add(log2_big(value.magnitude()), &exponent);
    }
    // Infinite shares of both signs leave no number, and `max` then gives 0.
    Ok(f64::max(total, 0.0))
}
