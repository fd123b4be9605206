//! Logarithms, for sizing numbers. They need no standard library.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// The base-2 logarithm of `max(x, 1)`, to within 10^-11.
pub fn log2(x: f64) -> f64 {
    if x <= 1.0 || x.is_infinite() {
        return if x <= 1.0 { 0.0 } else { x };
    }
    // x = 2^exponent·y with 1/√2 ≤ y < √2, and ln y = 2 artanh z with z = (y − 1)/(y + 1), so |z| <
    // 0.172.
    let exponent = ((x.to_bits() - core::f64::consts::FRAC_1_SQRT_2.to_bits()) >> 52) as i32;
    let y = f64::from_bits(x.to_bits() - ((exponent as u64) << 52));
    let z = (y - 1.0) / (y + 1.0);
    let series = (0..7)
        .rev()
        .fold(0.0, |sum, k| sum * (z * z) + 1.0 / f64::from(2 * k + 1));
    f64::from(exponent) + 2.0 * z * series * core::f64::consts::LOG2_E
}

/// `2^x` for x ≥ 0, or up to 7% more.
pub fn exp2(x: f64) -> f64 {
    if x < 1023.0 {
        f64::from_bits((1023 + x as u64) << 52) * (1.0 + x - (x as u64) as f64)
    } else {
        f64::INFINITY
    }
}

/// [`log2`] of a big integer.
pub fn log2_big(x: &BigUint) -> f64 {
    let mut words = x.iter_u64_digits().rev();
    let top = words.next().unwrap_or(0) as f64;
    match words.next() {
        None => log2(top),
        Some(next) => log2(top * (1u128 << 64) as f64 + next as f64) + 64.0 * words.len() as f64,
    }
}

/// The nearest double, or infinity.
pub fn float(x: &impl ToPrimitive) -> f64 {
    x.to_u64()
        .map_or_else(|| x.to_f64().unwrap_or(f64::INFINITY), |small| small as f64)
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
