//! The [recurrence](super) modulo many word-sized moduli, then the Chinese remainder theorem.
//!
//! It runs in [blocks], which need far fewer moduli than the whole sum would. A sum over a
//! progression is a few [ends], which share one table of powers.

mod block_scales;
pub mod blocks;
pub mod ends;
pub mod factorings;
mod joining;
pub mod power_table;
pub mod prime_powers;
mod recurrence;

/// The name of this route's offers.
pub const NAME: &str = "remainders";
