//! The measured constants that this layer's costs share, beside [the core's](crate::job::prices).

// Long arithmetic.

/// Operations for one lane's share of a modular product, in doubles.
pub const VECTOR_PRODUCT: f64 = 0.24;

/// The same in integers.
pub const INTEGER_PRODUCT: f64 = 1.3;

/// A reduced sum in lanes, in products.
pub const LANE_SUM: f64 = 0.5;

/// Operations to begin a product by the transform, and for rounding up its lengths.
pub const TRANSFORM_CALL: f64 = 500.0;

/// Operations for each of its coefficients, apart from the lanes: cutting, carrying and joining.
pub const COEFFICIENT: f64 = 9.0;

/// Operations for each of its values, in one pass over them.
pub const VALUE_PASS: f64 = 1.5;

/// Lane products for each of its coefficients and each level: up to three transforms, in four
/// lanes.
pub const BUTTERFLY_PRODUCTS: f64 = 8.0;

/// A reciprocal by Newton's method, in products of its own length.
pub const RECIPROCAL_PRODUCTS: f64 = 2.5;

/// Operations for each bit that Euclid's algorithm takes off in words.
pub const EUCLID_BIT: f64 = 30.0;

/// Each level of its recursion, in products of the whole length.
pub const EUCLID_PRODUCTS: f64 = 3.0;

/// Operations for each word that a table turns into decimal digits.
pub const DECIMAL_WORD: f64 = 70.0;

/// Operations for each number in a sieve.
pub const SIEVE_ENTRY: f64 = 2.0;

/// Bits of heap for a thread, apart from its share of the job.
#[cfg_attr(not(feature = "parallel"), allow(dead_code))]
pub const THREAD_BITS: f64 = 131_072.0;

// The exact routes.

/// Operations to sieve one of the CRT's moduli, and for its inverse.
pub const MODULUS: f64 = 80.0;

/// Lane products for each modulus, whatever the power.
pub const MODULUS_PRODUCTS: f64 = 100.0;

/// Lane products for one step of the recurrence, with its power.
pub const STEP_PRODUCTS: f64 = 6.8;

/// Operations to plan the table of powers, for each unit of m.
pub const TABLE_ENTRY: f64 = 20.0;

/// Operations to find one prime that suits a transform, with its root.
pub const TRANSFORM_PRIME: f64 = 5000.0;

/// Operations for each modulus in the leaves of the CRT's tree.
pub const CRT_LEAF: f64 = 55.0;

/// The share of a product that is left once both its factors are transformed.
pub const SHARED_PRODUCT: f64 = 0.6;

/// Operations for one word times one word, in Horner's rule on bare words.
pub const HORNER_PRODUCT: f64 = 0.7;

/// Operations to begin evaluating a polynomial.
pub const POLYNOMIAL_CALL: f64 = 500.0;

// Modulo Q.

/// Operations for each pair of words in a product modulo a few.
pub const MONTGOMERY_WORD: f64 = 1.8;

/// Lane products for one step of the walk.
pub const WALK_PRODUCTS: f64 = 2.8;

/// Operations to find a power's two factors in a table.
pub const TABLE_LOOKUP: f64 = 2.0;

/// Operations to sieve one entry of that table, and to store it.
pub const POWER_ENTRY: f64 = 6.0;

/// Bits of memory for the plans for the parts of Q, each time that its length doubles.
pub const PLAN_BITS: f64 = 3072.0;

/// Operations to set up a run of values in a ring.
pub const SEQUENCE_CALL: f64 = 2000.0;

/// Operations for each coefficient in a product of series, to pack it and to unpack it.
pub const SERIES_ENTRY: f64 = 60.0;

// The rows.

/// Lane products for each entry of a row's residues, apart from the products of series.
pub const ROW_PRODUCTS: f64 = 25.0;

/// Operations to get π and the first terms of ζ.
pub const ZETA_CALL: f64 = 60_000.0;

/// Terms of ζ that count, on average, for each unit of m.
pub const ZETA_TERMS: f64 = 1.0 / 60.0;

/// Passes over each Bernoulli number, for its shifts and sums.
pub const ZETA_PASSES: f64 = 12.0;
