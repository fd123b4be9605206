//! Rows by their recurrences.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::Context;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::{Fraction, residue};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::Form;
pub use crate::numbers::bernoulli::tangent_cost as bernoulli_cost;
use crate::numbers::bernoulli::{Magnitude, by_tangent_numbers};
use crate::rows::coefficients::{by_recurrence, recurrence_cost};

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

/// The coefficients in `0..q`, as the residues of the exact ones.
pub fn residue_row(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<Vec<BigInt>> {
    let row = recurrence_cost(form, m);
    let entries = f64::from(m) + 2.0;
    let prices = RingPrices::new(q.bits());
    let each = prices.element((row.memory / entries) as u64) + Cost::work(prices.inverse);
    let held = row.memory + entries * q.bits() as f64 + prices.scratch_bits;
    Context::run(options, row + each.times(entries).holding(held), |cx| {
        let exact = by_recurrence(form, m, cx)?.into_iter();
        exact.map(|c| residue(&c, q, cx)).collect()
    })
}
