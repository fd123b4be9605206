//! What the formats have in common.

use alloc::string::String;

use super::expression::FormulaTerm;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::FORMULA_PART_BITS;
use crate::seam::Context;
use crate::seam::digits_cost;

/// Writes a sum in one format.
pub type RenderFn = fn(&[FormulaTerm], &mut Context) -> Result<String>;

/// Bits of memory for each bit of a coefficient: the number, and four bytes for each of its digits
/// as the text is put together.
const TEXT_BITS: f64 = 11.0;

/// The cost of printing a formula with these coefficients, each made longer by `extra_bits`.
pub fn cost<'a>(coefficients: impl Iterator<Item = &'a Fraction>, extra_bits: f64) -> Cost {
    let mut cost = Cost::default();
    let mut held = 0.0;
    for coefficient in coefficients {
        let bits = (coefficient.numer().bits() + coefficient.denom().bits()) as f64 + extra_bits;
        cost = cost + digits_cost(bits);
        held = held + TEXT_BITS * bits + FORMULA_PART_BITS;
    }
    cost.holding(held + FORMULA_PART_BITS)
}
