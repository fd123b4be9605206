//! What the [seam](crate::seam) takes from this layer.

pub(crate) use super::arith::long::context::Context;
pub(crate) use super::arith::long::decimal::{digits, digits_cost};
pub(crate) use super::engine::power::polynomial::PowerSumPolynomial as Prepared;
pub(crate) use super::numbers::zeta::{cost as bernoulli_cost, magnitudes as bernoulli_magnitudes};
pub(crate) use super::rows::modular::residue_row;
pub(crate) use super::rows::route::exact_row;
pub(crate) use super::sum::exact::exact_sum;
pub(crate) use super::sum::modular::residue_sum;
pub(crate) use super::sum::prepared::{prepare, prepare_modulo};
