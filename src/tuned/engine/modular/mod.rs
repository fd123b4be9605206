//! Sums modulo any Q. The exact sum is never built.
//!
//! Q is split into [coprime parts](CoprimePart), each is summed by its own route, and the Chinese
//! remainder theorem joins the residues.
//!
//! | Module | Its job |
//! |---|---|
//! | [`by_parts`], [`split`] | How far Q is worth factoring, and the factoring itself |
//! | [`powers`] | The routes for `Σ k^m` modulo one part: [`periods`], [`prime_power`], [`walk`] |
//! | [`sequence_sums`] | The terms and the interpolations that these and other terms use |

mod by_parts;
pub mod part;
mod periods;
pub mod powers;
mod prime_power;
pub mod sequence_sums;
pub mod split;
mod walk;

pub use self::by_parts::plan_by_parts;
pub use self::part::{CoprimePart, JoinedResidue, PrimePower};
