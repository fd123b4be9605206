//! The values `r^t·f(t)` of a [polynomial tree](polynomial_tree), in any
//! [`Arithmetic`](crate::tuned::arith::ring::Arithmetic), and their sums.
//!
//! The exact routes run this on the Chinese remainder theorem's moduli, and the modular routes on Q.
//!
//! | File | Job |
//! |---|---|
//! | `stretches` | Cuts a range of t among the threads, and among the places of an element |
//! | `block` | The hot loops: one operation on a whole block of values |
//! | `powers` | A table of `j^m`, by a sieve |
//! | `values` | The values of f, a block at a time |
//! | `totals` | The running totals of `r^t·f(t)` |
//! | `weights` | Weighted sums of the running totals |
//! | `interpolation` | The weights that give a sum of any length |
//!
//! Whatever is generic here is compiled about a dozen times, once for each ring and back end. So
//! sieving, planning and pricing are in functions that are not generic, and the generic code uses
//! plain loops, since each iterator chain brings its own copy of the standard library's adapters.

mod block;
mod interpolation;
pub mod polynomial_tree;
mod powers;
mod stretches;
mod totals;
pub mod values;
mod weights;

pub(crate) use self::interpolation::{Interpolation, Interpolator, cost as interpolation_cost};
pub(crate) use self::powers::{SievedPowers, cost as powers_cost, longest as longest_table};
pub use self::stretches::Stretches;
pub(crate) use self::totals::Sequence;
pub use self::totals::cost;
pub(crate) use self::weights::{WeightFactor, WeightedSums, Weights, factor_product};
