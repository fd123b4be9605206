//! Logarithms for sizing numbers, and the price of num-bigint's arithmetic.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub use crate::prices::{CALL, WORD_DIVISION, WORD_PASS, WORD_PRODUCT};
use crate::prices::{DIVISION_PRODUCTS, KARATSUBA_LEVEL, POWER_SQUARINGS, TOOM_LEVEL};

/// Past so many words, num-bigint multiplies by Karatsuba's method, and by Toom-3.
const KARATSUBA_WORDS: f64 = 32.0;
const TOOM_WORDS: f64 = 256.0;

/// The base-2 logarithm of `max(x, 1)`, to within 10^-11.
pub fn log2(x: f64) -> f64 {
    if x <= 1.0 || x.is_infinite() {
        return if x <= 1.0 { 0.0 } else { x };
    }
    // x = 2^exponent·y with 1/√2 ≤ y < √2, and ln y = 2 artanh z with z = (y − 1)/(y + 1), so |z| < 0.172.
    let exponent = ((x.to_bits() - core::f64::consts::FRAC_1_SQRT_2.to_bits()) >> 52) as i32;
    let y = f64::from_bits(x.to_bits() - ((exponent as u64) << 52));
    let z = (y - 1.0) / (y + 1.0);
    let series = (0..7).rev().fold(0.0, |sum, k| sum * (z * z) + 1.0 / f64::from(2 * k + 1));
    f64::from(exponent) + 2.0 * z * series * core::f64::consts::LOG2_E
}

/// `2^x` for x ≥ 0, or up to 7% more.
pub fn exp2(x: f64) -> f64 {
    if x < 1023.0 { f64::from_bits((1023 + x as u64) << 52) * (1.0 + x - (x as u64) as f64) } else { f64::INFINITY }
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
    x.to_u64().map_or_else(|| x.to_f64().unwrap_or(f64::INFINITY), |small| small as f64)
}

/// The words in a number of this many bits.
pub fn words(bits: f64) -> f64 {
    bits / 64.0 + 1.0
}

/// The price of adding, copying or shifting a number of this many bits.
pub fn pass(bits: f64) -> f64 {
    CALL + WORD_PASS * words(bits)
}

/// The price of multiplying a number of this many bits by a word and adding another, in place.
pub fn scale_and_add(bits: f64) -> f64 {
    CALL + (WORD_PRODUCT + WORD_PASS) * words(bits)
}

/// The price of num-bigint's product of numbers of `a` and `b` bits.
pub fn product(a: f64, b: f64) -> f64 {
    let (mut short, long) = (words(a.min(b)), words(a.max(b)));
    let mut per_word = WORD_PRODUCT;
    // Toom-3 makes five products of a third the length, and Karatsuba three of half the length.
    while short > TOOM_WORDS && short.is_finite() {
        (short, per_word) = (short / 3.0, per_word * TOOM_LEVEL);
    }
    while short > KARATSUBA_WORDS && short.is_finite() {
        (short, per_word) = (short / 2.0, per_word * KARATSUBA_LEVEL);
    }
    CALL + per_word * short * long
}

/// The price of num-bigint's quotient of `quotient` bits by a divisor of `divisor` bits.
pub fn division(quotient: f64, divisor: f64) -> f64 {
    DIVISION_PRODUCTS * product(quotient, divisor) + WORD_DIVISION * words(quotient)
}

/// The price of raising a number of `bits` bits to the power `m`, where `product` prices a product.
pub fn power(bits: f64, m: f64, product: impl Fn(f64, f64) -> f64) -> f64 {
    let half = bits * m / 2.0;
    // The last squaring is most of it, and the earlier ones a geometric series.
    let last = if m < 2.0 { pass(bits) } else { product(half, half) };
    POWER_SQUARINGS * last + CALL * log2(m)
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
            assert!((log2_big(&x) - f64::from(k) * 3f64.log2()).abs() < 1e-11, "3^{k}");
        }
    }
}
