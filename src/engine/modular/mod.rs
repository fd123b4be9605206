//! Sums modulo any Q. The exact sum is never built.
//!
//! Q is split into coprime [parts](Part), each is summed in its own way, and the Chinese remainder
//! theorem joins them.

pub mod geometric;
mod part;
pub mod powers;
mod prime_power;
mod sequence_sums;
mod split;
mod strided;
mod walk;

pub use self::part::{Part, Residue};
pub use self::split::plan_by_parts;
