//! The value of a tree that must be a whole number at every step.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::tree::{Join, Tree};
use crate::arith::long::guard::Guard;
use crate::error::{Error, Result};

pub(crate) fn whole(tree: &Tree, guard: &mut Guard) -> Result<BigInt> {
    match tree {
        Tree::Number(x) => Ok(x.clone().into()),
        Tree::Index => Err(Error::parse("it has a letter; expected a whole number")),
        Tree::Sum(terms) => terms.iter().try_fold(BigInt::ZERO, |total, (join, term)| {
            let term = guard.holding(total.bits(), |guard| whole(term, guard))?;
            guard.add(total, if *join == Join::Direct { term } else { -term })
        }),
        Tree::Product(factors) => {
            factors[1..]
                .iter()
                .try_fold(whole(&factors[0].1, guard)?, |product, (join, factor)| {
                    let factor = guard.holding(product.bits(), |guard| whole(factor, guard))?;
                    if *join == Join::Direct {
                        guard.mul(&product, &factor)
                    } else {
                        quotient(&product, &factor, guard)
                    }
                })
        }
        Tree::Power(pair) => {
            let base = whole(&pair[0], guard)?;
            let outer = core::mem::replace(&mut guard.in_exponent, true);
            let exponent = guard.holding(base.bits(), |guard| whole(&pair[1], guard))?;
            guard.in_exponent = outer;
            if exponent.is_negative() {
                return Err(Error::parse(
                    "a negative exponent or shift makes a fraction, not a whole number",
                ));
            }
            guard.pow(&base, exponent.magnitude())
        }
        Tree::Factorial(n) => match whole(n, guard)? {
            n if n.is_negative() => Err(Error::parse("a negative number has no factorial")),
            n => guard.factorial(n.magnitude()),
        },
    }
}

fn quotient(a: &BigInt, d: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    if d.is_zero() {
        return Err(Error::parse("it divides by zero"));
    }
    match guard.div_floor(a, d.magnitude())? {
        (quotient, rest) if rest.is_zero() => Ok(quotient * d.signum()),
        _ => Err(Error::parse(
            "a division leaves a remainder, and so makes a fraction, not a whole number",
        )),
    }
}
