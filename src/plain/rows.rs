//! Rows by their recurrences.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::Context;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::options::Options;
use crate::methods::Form;
pub use crate::numbers::bernoulli::tangent_cost as bernoulli_cost;
use crate::numbers::bernoulli::{Magnitude, by_tangent_numbers};
use crate::rows::coefficients::{by_recurrence, recurrence_cost};
pub use crate::rows::modular::by_exact_row as residue_row;

/// `|B_2k|` for k from 1 to `count`.
pub fn bernoulli_magnitudes(count: u32, cx: &mut Context) -> Result<Vec<Magnitude<BigInt>>> {
    by_tangent_numbers(count, &mut cx.meter)
}

/// The coefficients that the form describes, in lowest terms.
pub fn exact_row(form: Form, m: u32, options: &Options) -> Result<Vec<Fraction>> {
    let cost = recurrence_cost(form, m);
    // This row has no other route in any layer, so its refusal must not point to one.
    if form == Form::CentralFactorial {
        options.admit(cost)?;
    }
    Context::run(options, cost, |cx| by_recurrence(form, m, cx))
}
