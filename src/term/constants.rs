//! Building the parts of a term that have no k, once for all its terms.
//!
//! Each becomes a number, so `harmonic(1000)*k` is a polynomial to every route. One that is too dear
//! to build while planning, or that has no exact value, stays as it is written.

use alloc::borrow::Cow;

use num_bigint::BigInt;

use super::plan::within_budget;
use super::value;
use super::value::sample::Sampler;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::tuned::arith::long::context::Context;

/// One constant may take so many operations.
const CONSTANT_WORK: f64 = 2e8;

/// The same term, with a number for each constant that the normal form would keep as a tree.
pub fn built<'t>(tree: &'t Tree, options: &Options) -> Result<Cow<'t, Tree>> {
    if !has_call(tree) {
        return Ok(Cow::Borrowed(tree));
    }
    let cx = &mut Context::planning(options);
    let guard = &mut Guard::new(&options.max_bits(u64::MAX), cx);
    with_numbers(tree, false, guard).map(Cow::Owned)
}

fn has_call(tree: &Tree) -> bool {
    matches!(tree, Tree::Call(..)) || tree.children().any(has_call)
}

/// The normal form cancels powers, factorials and whole binomials without building them. So those
/// are left alone, unless they are in a tree that is computed `as_written`.
pub fn with_numbers(tree: &Tree, as_written: bool, guard: &mut Guard) -> Result<Tree> {
    let as_written = as_written
        || match tree {
            Tree::Call(Function::Binomial, x) if !tree.has_index() => {
                number(&x[0], guard)?.is_some_and(|top| matches!(top, Tree::Product(_)))
            }
            Tree::Call(function, _) => *function == Function::Harmonic || function.is_rounding(),
            _ => false,
        };
    let is_constant = as_written && !tree.has_index() && tree.children().next().is_some();
    if is_constant && let Some(number) = number(tree, guard)? {
        return Ok(number);
    }
    let mut outcome = Ok(());
    let changed = tree.with_children(&mut |child| {
        let changed = outcome
            .clone()
            .and_then(|()| with_numbers(child, as_written, guard));
        changed.unwrap_or_else(|error| {
            outcome = Err(error);
            Tree::Index
        })
    });
    outcome.map(|()| changed)
}

/// A constant as a whole number, or as a quotient in lowest terms.
fn number(tree: &Tree, guard: &mut Guard) -> Result<Option<Tree>> {
    let found = within_budget(CONSTANT_WORK, guard, |guard| {
        // It is priced first, so that none is built only to be too long to reduce.
        let k = &BigInt::ZERO;
        let size = Sampler {
            k,
            step: k,
            step_price: None,
            guard,
        }
        .evaluate(tree)?;
        let shorter = size.lengths.numerator.min(size.lengths.denominator);
        let reducing = Context::euclid_price(shorter);
        guard.admit_in_advance(Cost::work(size.exact_price + reducing))?;
        let x = value::at(tree, k, guard)?;
        guard.fraction(&x.numerator, &x.denominator).map(Some)
    });
    let (numerator, denominator) = match found {
        Ok(Some(x)) => x.into_raw(),
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        // A route meets the same error, if it is one for that route, and knows the k to name.
        _ => return Ok(None),
    };
    let numerator = Tree::integer(numerator);
    if denominator == BigInt::ONE {
        return Ok(Some(numerator));
    }
    Ok(Some(numerator.over(Tree::integer(denominator))))
}
