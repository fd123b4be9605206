//! From a [`Method`] to the function that computes an exact sum by it.

use num_bigint::{BigInt, BigUint};

use super::range::Spans;
use super::{named, tiny};
use crate::error::Result;
use crate::integer::Integer;
use crate::integer::convert::{from_big, from_machine};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::{Method, Recipe};
use crate::numbers::ScaledRow;
use crate::seam;

/// What is known of a sum before its bounds are.
#[derive(Clone)]
pub enum Precomputed<T> {
    Nothing,
    /// A named method, with its coefficients if they have been computed.
    Named(Recipe<T>, Option<ScaledRow<T>>),
    /// What [`Method::Auto`] keeps for many sums.
    Auto(seam::Prepared),
}

/// Takes what is precomputed, the power, the first and last k, and the options.
type SumFunction<T> = fn(&Precomputed<T>, &BigUint, &BigInt, &BigInt, &Options) -> Result<T>;

/// One method, ready to sum over any range.
///
/// It holds a function, where a `match` on the method would link all of them into every program.
#[derive(Clone)]
pub struct ExactSummer<T> {
    pub precomputed: Precomputed<T>,
    function: SumFunction<T>,
}

impl<T: Integer> ExactSummer<T> {
    /// No coefficients are computed yet. This is inlined, so that a program that names one method
    /// links no other.
    #[inline(always)]
    pub fn new(method: Method) -> Self {
        match method.recipe() {
            Some(recipe) => Self {
                precomputed: Precomputed::Named(recipe, None),
                function: by_formula,
            },
            None if matches!(method, Method::Naive) => Self {
                precomputed: Precomputed::Nothing,
                function: by_terms,
            },
            None => Self {
                precomputed: Precomputed::Nothing,
                function: by_auto,
            },
        }
    }

    /// `from^m + … + to^m`.
    #[inline(always)]
    pub fn sum(&self, m: &BigUint, from: &BigInt, to: &BigInt, options: &Options) -> Result<T> {
        (self.function)(&self.precomputed, m, from, to, options)
    }
}

pub fn by_auto<T: Integer>(
    precomputed: &Precomputed<T>,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<T> {
    if let Some(sum) = tiny::exact(m, from, to, options) {
        return from_machine(sum?);
    }
    let prepared = match precomputed {
        Precomputed::Auto(prepared) => Some(prepared),
        _ => None,
    };
    let spans = Spans::new::<T>(m, from, to, options)?;
    from_big(match spans.m {
        0 => count_terms(&spans, options)?,
        _ => seam::exact_sum(&spans, prepared, options)?,
    })
}

fn by_terms<T: Integer>(
    _: &Precomputed<T>,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<T> {
    // The spans serve only to refuse a result that is too long, and to shorten the power.
    let m = Spans::new::<T>(m, from, to, options)?.m;
    named::naive(m, from, to, options)
}

fn by_formula<T: Integer>(
    precomputed: &Precomputed<T>,
    m: &BigUint,
    from: &BigInt,
    to: &BigInt,
    options: &Options,
) -> Result<T> {
    let spans = Spans::new::<T>(m, from, to, options)?;
    match precomputed {
        Precomputed::Named(recipe, row) if spans.m > 0 => {
            named::sum(recipe, row.as_ref(), &spans, options)
        }
        _ => from_big(count_terms(&spans, options)?),
    }
}

/// The formulas are for m ≥ 1. The power 0 counts the terms, which make one span from 1.
fn count_terms(spans: &Spans, options: &Options) -> Result<BigInt> {
    let cost = Cost::default().holding(spans.memory());
    options.start(cost)?.finish();
    let count = spans.iter().next().map(|span| span.high.clone());
    Ok(count.unwrap_or_default().into())
}
