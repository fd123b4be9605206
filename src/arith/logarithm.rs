//! Logarithms, for sizing numbers. They need no standard library.

use core::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// A double's exponent is stored above so many bits of mantissa, with this bias added.
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// The terms of the series for artanh that [`log2`] takes. The next is below 0.172^15/15 < 10^-12.
const SERIES_TERMS: i32 = 7;

/// The base-2 logarithm of `max(x, 1)`, to within 10^-11.
pub fn log2(x: f64) -> f64 {
    if x <= 1.0 {
        return 0.0;
    }
    if x.is_infinite() {
        return x;
    }
    // Write x = 2^exponent·y with 1/√2 ≤ y < √2.
    let exponent = ((x.to_bits() - FRAC_1_SQRT_2.to_bits()) >> MANTISSA_BITS) as i32;
    let y = f64::from_bits(x.to_bits() - ((exponent as u64) << MANTISSA_BITS));
    // Then ln y = 2·artanh z = 2z·Σ z^(2k)/(2k + 1), where |z| < 0.172.
    let z = (y - 1.0) / (y + 1.0);
    let mut series = 0.0;
    for k in (0..SERIES_TERMS).rev() {
        series = series * (z * z) + 1.0 / f64::from(2 * k + 1);
    }
    f64::from(exponent) + 2.0 * z * series * LOG2_E
}

/// `2^x` for x ≥ 0, or up to 7% more. It is the chord between the two nearest powers of two.
pub fn exp2(x: f64) -> f64 {
    if x < EXPONENT_BIAS as f64 {
        let whole = x as u64;
        let power = f64::from_bits((EXPONENT_BIAS + whole) << MANTISSA_BITS);
        power * (1.0 + x - whole as f64)
    } else {
        f64::INFINITY
    }
}

/// [`log2`] of a big integer, from its top two words.
pub fn log2_big(x: &BigUint) -> f64 {
    let mut words = x.iter_u64_digits().rev();
    let top = words.next().unwrap_or(0) as f64;
    let Some(next) = words.next() else {
        return log2(top);
    };
    let leading = top * (1u128 << 64) as f64 + next as f64;
    log2(leading) + 64.0 * words.len() as f64
}

/// The nearest double, or infinity.
pub fn float(x: &impl ToPrimitive) -> f64 {
    match x.to_u64() {
        Some(small) => small as f64,
        None => x.to_f64().unwrap_or(f64::INFINITY),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_as_accurate_as_promised() {
        for k in 0..5000 {
            let x = 1.0 + f64::from(k * k) / 997.0;
            assert!((log2(x) - x.log2()).abs() < 1e-11, "{x}");
        }
        for k in 0..300 {
            let x = BigUint::from(3u8).pow(k);
            assert!(
                (log2_big(&x) - f64::from(k) * 3f64.log2()).abs() < 1e-11,
                "3^{k}"
            );
        }
    }
}
