//! The price of num-bigint's arithmetic.
//!
//! Lengths are given in bits. The prices count num-bigint's *digits*, which are as wide as a
//! pointer, whereas a *word* in this crate has 64 bits on every target.

use super::logarithm::log2;
pub use crate::job::prices::{CALL, WORD_DIVISION, WORD_PASS, WORD_PRODUCT};
use crate::job::prices::{DIVISION_PRODUCTS, KARATSUBA_LEVEL, POWER_SQUARINGS, TOOM_LEVEL};

/// The bits in one of num-bigint's digits.
pub const DIGIT_BITS: u64 = if usize::BITS == 64 { 64 } else { 32 };

/// Past so many digits in the shorter factor, num-bigint multiplies by Karatsuba's method.
const KARATSUBA_DIGITS: f64 = 32.0;

/// Past so many, it multiplies by Toom-3.
const TOOM_DIGITS: f64 = 256.0;

/// The 64-bit words in a number of this many bits.
pub fn words(bits: f64) -> f64 {
    bits / 64.0 + 1.0
}

/// num-bigint's digits in a number of this many bits.
pub fn digits(bits: f64) -> f64 {
    bits / DIGIT_BITS as f64 + 1.0
}

/// The price of adding, copying or shifting a number of this many bits.
pub fn pass(bits: f64) -> f64 {
    CALL + WORD_PASS * digits(bits)
}

/// The price of multiplying a number of this many bits by a digit and adding another, in place.
pub fn scale_and_add(bits: f64) -> f64 {
    CALL + (WORD_PRODUCT + WORD_PASS) * digits(bits)
}

/// The price of num-bigint's product of numbers of `a` and `b` bits.
pub fn product(a: f64, b: f64) -> f64 {
    let long = digits(a.max(b));
    let mut short = digits(a.min(b));
    let mut per_pair = WORD_PRODUCT;
    // Toom-3 makes five products of a third the length.
    while short > TOOM_DIGITS && short.is_finite() {
        short /= 3.0;
        per_pair *= TOOM_LEVEL;
    }
    // Karatsuba's method makes three products of half the length.
    while short > KARATSUBA_DIGITS && short.is_finite() {
        short /= 2.0;
        per_pair *= KARATSUBA_LEVEL;
    }
    CALL + per_pair * short * long
}

/// The price of a quotient of `quotient` bits by a divisor of `divisor` bits. Where the quotient is
/// short and the divisor long, only [`div_rem`](super::quotient::div_rem) keeps to it, and
/// num-bigint's own operators take far longer.
pub fn division(quotient: f64, divisor: f64) -> f64 {
    DIVISION_PRODUCTS * product(quotient, divisor) + WORD_DIVISION * digits(quotient)
}

/// The price of raising a number of `bits` bits to the power `m`, where `product` prices a product.
pub fn power(bits: f64, m: f64, product: impl Fn(f64, f64) -> f64) -> f64 {
    let half = bits * m / 2.0;
    // The last squaring is most of the work, and the earlier ones form a geometric series.
    let last = if m < 2.0 {
        pass(bits)
    } else {
        product(half, half)
    };
    POWER_SQUARINGS * last + CALL * log2(m)
}

#[cfg(test)]
#[test]
fn prices_count_the_digits_of_the_target() {
    // This is the test by which num-bigint chooses its digits.
    let is_wide = cfg!(target_pointer_width = "64");
    let count = if is_wide { 11.0 } else { 21.0 };
    assert_eq!(pass(640.0), CALL + WORD_PASS * count);
    assert_eq!(product(640.0, 640.0), CALL + WORD_PRODUCT * count * count);
    assert_eq!(words(640.0), 11.0);
}
