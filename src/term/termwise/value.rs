//! The exact value of a term at one index.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::arith::long::guard::Guard;
use crate::error::{Error, Result};
use crate::fraction::Unreduced;
use crate::parse::{Join, Tree};

pub const DIVISION_BY_ZERO: &str = "it divides by zero";
pub const FRACTIONAL_EXPONENT: &str = "an exponent is not a whole number";
pub const BAD_FACTORIAL: &str = "only a whole number from 0 up has a factorial";
pub const NO_INVERSE: &str = "its denominator has no inverse modulo Q";

pub fn undefined(k: &BigInt, reason: &'static str) -> Error {
    Error::Undefined {
        index: k.clone(),
        reason: reason.into(),
    }
}

pub(crate) fn at(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    match tree {
        Tree::Number(x) => Ok(Unreduced::whole(x.clone())),
        Tree::Index => Ok(Unreduced::whole(k.clone())),
        Tree::Sum(terms) => terms
            .iter()
            .try_fold(Unreduced::whole(0), |total, (join, term)| {
                let Unreduced {
                    numerator,
                    denominator,
                } = guard.holding(total.bits(), |guard| at(term, k, guard))?;
                let numerator = if *join == Join::Direct {
                    numerator
                } else {
                    -numerator
                };
                if denominator == total.denominator {
                    return Ok(Unreduced {
                        numerator: guard.add(total.numerator, numerator)?,
                        denominator,
                    });
                }
                guard.holding(
                    total.bits() + numerator.bits() + denominator.bits(),
                    |guard| {
                        let (left, right) = (
                            guard.mul(&total.numerator, &denominator)?,
                            guard.mul(&numerator, &total.denominator)?,
                        );
                        Ok(Unreduced {
                            numerator: guard.add(left, right)?,
                            denominator: guard.mul(&denominator, &total.denominator)?,
                        })
                    },
                )
            }),
        Tree::Product(factors) => product(
            factors.iter().map(|(join, factor)| (*join, factor)),
            k,
            guard,
        ),
        Tree::Power(pair) => {
            let exponent = exponent(&pair[1], k, guard)?;
            let base = guard.holding(exponent.bits(), |guard| at(&pair[0], k, guard))?;
            power(base, &exponent, k, guard)
        }
        Tree::Factorial(n) => {
            let n = factorial_argument(n, k, guard)?;
            guard.factorial(n.magnitude()).map(Unreduced::whole)
        }
    }
}

pub(crate) fn product<'t>(
    factors: impl Iterator<Item = (Join, &'t Tree)>,
    k: &BigInt,
    guard: &mut Guard,
) -> Result<Unreduced> {
    let mut product = Unreduced::whole(1);
    for (join, factor) in factors {
        let factor = guard.holding(product.bits(), |guard| at(factor, k, guard))?;
        let factor = if join == Join::Direct {
            Some(factor)
        } else {
            factor.inverted()
        };
        product = times(
            &product,
            &factor.ok_or_else(|| undefined(k, DIVISION_BY_ZERO))?,
            guard,
        )?;
    }
    Ok(product)
}

pub(crate) fn times(a: &Unreduced, b: &Unreduced, guard: &mut Guard) -> Result<Unreduced> {
    guard.holding(a.bits() + b.bits(), |guard| {
        Ok(Unreduced {
            numerator: guard.mul(&a.numerator, &b.numerator)?,
            denominator: guard.mul(&a.denominator, &b.denominator)?,
        })
    })
}

pub(crate) fn power(
    base: Unreduced,
    exponent: &BigInt,
    k: &BigInt,
    guard: &mut Guard,
) -> Result<Unreduced> {
    let base = if exponent.is_negative() {
        base.inverted()
    } else {
        Some(base)
    };
    let base = base.ok_or_else(|| undefined(k, DIVISION_BY_ZERO))?;
    if base.denominator == BigInt::ONE {
        return guard
            .pow(&base.numerator, exponent.magnitude())
            .map(Unreduced::whole);
    }
    let (numerator, denominator) = base.reduced(guard.cx)?.into_raw();
    let numerator = guard.pow(&numerator, exponent.magnitude())?;
    Ok(Unreduced {
        denominator: guard.holding(numerator.bits(), |guard| {
            guard.pow(&denominator, exponent.magnitude())
        })?,
        numerator,
    })
}

pub(crate) fn exponent(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or_else(|| undefined(k, FRACTIONAL_EXPONENT))
}

pub(crate) fn factorial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?
        .filter(|n| !n.is_negative())
        .ok_or_else(|| undefined(k, BAD_FACTORIAL))
}

/// The value of an exponent, if it is whole.
fn whole(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Option<BigInt>> {
    let outer = core::mem::replace(&mut guard.in_exponent, k.bits() < 4096);
    let value = at(tree, k, guard);
    guard.in_exponent = outer;
    let Unreduced {
        numerator,
        denominator,
    } = value?;
    if denominator == BigInt::ONE {
        return Ok(Some(numerator));
    }
    let (quotient, rest) = guard.div_floor(&numerator, denominator.magnitude())?;
    Ok(rest.is_zero().then_some(quotient))
}
