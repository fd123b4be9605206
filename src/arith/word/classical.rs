//! The price of num-bigint's arithmetic.

use super::logarithm::log2;
pub use crate::job::prices::{CALL, WORD_DIVISION, WORD_PASS, WORD_PRODUCT};
use crate::job::prices::{DIVISION_PRODUCTS, KARATSUBA_LEVEL, POWER_SQUARINGS, TOOM_LEVEL};

/// Past so many words, num-bigint multiplies by Karatsuba's method, and by Toom-3.
const KARATSUBA_WORDS: f64 = 32.0;
const TOOM_WORDS: f64 = 256.0;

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
    let last = if m < 2.0 {
        pass(bits)
    } else {
        product(half, half)
    };
    POWER_SQUARINGS * last + CALL * log2(m)
}
