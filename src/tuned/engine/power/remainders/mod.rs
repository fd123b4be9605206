//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.
//!
//! In one block, the lanes divide too, and the moduli must cover the whole sum. A long n is better
//! served by many [blocks], which need far fewer.

mod block_scales;
mod blocks;
mod ends;
pub mod factorials;
mod joining;
mod kernel;
mod kernel_size;
pub mod power_table;
pub mod prime_powers;
pub mod progression;
mod recurrence;

use num_bigint::BigUint;

use crate::tuned::arith::word::bound::Log2Bound;

/// The name of this route's offers.
pub const NAME: &str = "remainders";

/// Bounds `S_m(n)`. It has n terms, none above `n^m`, so it is at most `n^(m+1)`.
pub fn sum_bound(m: u32, n: &BigUint) -> Log2Bound {
    Log2Bound::of(n).pow(u64::from(m) + 1)
}
