//! What the [seam](crate::seam) takes from this layer. Its prices are for the fastest back end.

use super::arith::lanes::Backend;
pub(crate) use super::arith::long::context::Context;
use super::arith::long::decimal;
pub(crate) use super::arith::long::decimal::digits;
pub(crate) use super::engine::power::polynomial::PowerSumPolynomial as Prepared;
use super::numbers::zeta;
pub(crate) use super::numbers::zeta::magnitudes as bernoulli_magnitudes;
pub(crate) use super::rows::modular::residue_row;
pub(crate) use super::rows::route::exact_row;
pub(crate) use super::sum::exact::exact_sum;
pub(crate) use super::sum::modular::residue_sum;
pub(crate) use super::sum::prepared::{prepare, prepare_modulo};
use crate::job::meter::Cost;

pub fn product_price(a: f64, b: f64) -> f64 {
    Context::product_price(Backend::fastest(), a, b)
}

pub fn product_memory(bits: f64) -> f64 {
    Context::product_memory(Backend::fastest(), bits)
}

pub fn division_price(quotient: f64, divisor: f64, uses: f64) -> f64 {
    Context::shared_division_price(Backend::fastest(), quotient, divisor, uses)
}

pub fn euclid_price(bits: f64) -> f64 {
    Context::euclid_price(Backend::fastest(), bits)
}

pub fn digits_cost(bits: f64) -> Cost {
    decimal::digits_cost(bits, Backend::fastest())
}

pub fn bernoulli_cost(m: f64) -> Cost {
    zeta::cost(m, Backend::fastest())
}
