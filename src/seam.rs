//! The one place where the core's calls take their routes: from `plain`, or with
//! the feature `tuned` from `tuned::routes`. Both give these names, and the same digits.

#[cfg(not(feature = "tuned"))]
use crate::plain as routes;
#[cfg(feature = "tuned")]
use crate::tuned::routes;

#[rustfmt::skip]
pub(crate) use self::routes::{
    // Long arithmetic for a running job: `mul`, `div_rem`, `gcd` and `inverse`, and their prices.
    Context,
    // The decimal digits of a number.
    digits, digits_cost,
    // `|B_2|` to `|B_2k|`.
    bernoulli_magnitudes, bernoulli_cost,
    // The coefficients of a form, exactly and modulo Q.
    exact_row, residue_row,
    // One sum by `Method::Auto`, exactly and modulo Q, for m ≥ 1.
    exact_sum, residue_sum,
    // What many sums share, if that is worth preparing.
    Prepared, prepare, prepare_modulo,
};
