//! The measured constants that the cost model shares. `cargo bench --bench calibrate` measures them
//! again.
//!
//! Time is in *operations* of about a nanosecond on one core, and memory is in bits. A cost
//! function beside an algorithm counts its steps, and takes their prices from here. A factor that
//! only one cost function uses is a named constant beside it.

// num-bigint. A word here is one of its digits, which has 32 bits on a 32-bit target.

/// Operations for any call on big integers, however short, with its allocation.
pub const CALL: f64 = 25.0;

/// Operations for one word of a long sum, copy or shift.
pub const WORD_PASS: f64 = 0.5;

/// Operations for one word times one word, in a schoolbook product.
pub const WORD_PRODUCT: f64 = 1.0;

/// Operations for one word of a division by a single word.
pub const WORD_DIVISION: f64 = 5.0;

/// How much dearer a pair of words gets with each level of Karatsuba's product: 3/2, and the sums.
pub const KARATSUBA_LEVEL: f64 = 1.65;

/// The same for Toom-3: 5/3, and the sums.
pub const TOOM_LEVEL: f64 = 1.75;

/// A long division, in products of the quotient and the divisor.
pub const DIVISION_PRODUCTS: f64 = 2.5;

/// A power, in units of its last squaring.
pub const POWER_SQUARINGS: f64 = 1.6;

/// Bits of memory that a big integer takes apart from its digits.
pub const NUMBER_BITS: f64 = 384.0;

/// Bits of scratch space for each bit of num-bigint's product or dividend, the result included.
pub const CLASSICAL_COPIES: f64 = 6.0;

// Any job.

/// Bits of heap for the small things of any job.
pub const JOB_BITS: f64 = 1024.0;

// Modulo Q.

/// Operations for a product modulo one word.
pub const RING_PRODUCT: f64 = 4.0;

/// Operations for a sum modulo one word.
pub const RING_SUM: f64 = 1.5;

// The named methods, the rows and the formulas.

/// Bits of memory for each bit of a row, since its list and its numbers grow by doubling.
pub const GROWTH: f64 = 2.0;

/// The average length of a binomial coefficient C(m, j), in bits for each unit of m.
pub const BINOMIAL_BITS: f64 = 0.72;

/// The average length of an entry while a triangle is built, as a share of its length in the last
/// row.
pub const GROWING_SHARE: f64 = 0.6;

/// A step along a row of binomial coefficients and the sum beside it, in units of the step.
pub const BINOMIAL_EXCESS: f64 = 1.5;

/// A step of num-bigint's modular power, in plain products.
pub const MODPOW_PRODUCTS: f64 = 3.0;

/// Bits of memory for each part of a formula that is laid out for printing.
pub const FORMULA_PART_BITS: f64 = 4608.0;
