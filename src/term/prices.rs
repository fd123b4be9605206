//! The measured constants that this layer's costs share, beside [the core's](crate::job::prices).

/// Bits of heap for the lists of pieces, summands and offers that even the shortest term needs.
pub const PLANNING_BITS: f64 = 65_536.0;

/// Operations for one node of a term, apart from its long arithmetic, in an exact value.
pub const EXACT_NODE: f64 = 120.0;

/// The same modulo one word.
pub const MODULAR_NODE: f64 = 15.0;
