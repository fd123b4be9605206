//! The exact value of a term at one index.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::arith::long::guard::Guard;
use crate::error::{Error, Result};
use crate::fraction::Pair;
use crate::parse::{Join, Tree};

pub const DIVISION_BY_ZERO: &str = "it divides by zero";
pub const FRACTIONAL_EXPONENT: &str = "an exponent is not a whole number";
pub const BAD_FACTORIAL: &str = "only a whole number from 0 up has a factorial";
pub const NO_INVERSE: &str = "its denominator has no inverse modulo Q";

pub fn undefined(k: &BigInt, reason: &'static str) -> Error {
    Error::Undefined { index: k.clone(), reason: reason.into() }
}

pub(crate) fn at(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Pair> {
    match tree {
        Tree::Number(x) => Ok(Pair::whole(x.clone())),
        Tree::Index => Ok(Pair::whole(k.clone())),
        Tree::Sum(terms) => terms.iter().try_fold(Pair::whole(0), |total, (join, term)| {
            let Pair { above, below } = guard.holding(total.bits(), |guard| at(term, k, guard))?;
            let above = if *join == Join::Direct { above } else { -above };
            if below == total.below {
                return Ok(Pair { above: guard.add(total.above, above)?, below });
            }
            guard.holding(total.bits() + above.bits() + below.bits(), |guard| {
                let (left, right) = (guard.mul(&total.above, &below)?, guard.mul(&above, &total.below)?);
                Ok(Pair { above: guard.add(left, right)?, below: guard.mul(&below, &total.below)? })
            })
        }),
        Tree::Product(factors) => product(factors.iter().map(|(join, factor)| (*join, factor)), k, guard),
        Tree::Power(pair) => {
            let exponent = exponent(&pair[1], k, guard)?;
            let base = guard.holding(exponent.bits(), |guard| at(&pair[0], k, guard))?;
            power(base, &exponent, k, guard)
        }
        Tree::Factorial(n) => {
            let n = factorial_argument(n, k, guard)?;
            guard.factorial(n.magnitude()).map(Pair::whole)
        }
    }
}

pub(crate) fn product<'t>(
    factors: impl Iterator<Item = (Join, &'t Tree)>,
    k: &BigInt,
    guard: &mut Guard,
) -> Result<Pair> {
    let mut product = Pair::whole(1);
    for (join, factor) in factors {
        let factor = guard.holding(product.bits(), |guard| at(factor, k, guard))?;
        let factor = if join == Join::Direct { Some(factor) } else { factor.inverted() };
        product = times(&product, &factor.ok_or_else(|| undefined(k, DIVISION_BY_ZERO))?, guard)?;
    }
    Ok(product)
}

pub(crate) fn times(a: &Pair, b: &Pair, guard: &mut Guard) -> Result<Pair> {
    guard.holding(a.bits() + b.bits(), |guard| {
        Ok(Pair { above: guard.mul(&a.above, &b.above)?, below: guard.mul(&a.below, &b.below)? })
    })
}

pub(crate) fn power(base: Pair, exponent: &BigInt, k: &BigInt, guard: &mut Guard) -> Result<Pair> {
    let base = if exponent.is_negative() { base.inverted() } else { Some(base) };
    let base = base.ok_or_else(|| undefined(k, DIVISION_BY_ZERO))?;
    if base.below == BigInt::ONE {
        return guard.pow(&base.above, exponent.magnitude()).map(Pair::whole);
    }
    let (above, below) = base.reduced(guard.cx)?.into_raw();
    let above = guard.pow(&above, exponent.magnitude())?;
    Ok(Pair { below: guard.holding(above.bits(), |guard| guard.pow(&below, exponent.magnitude()))?, above })
}

pub(crate) fn exponent(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or_else(|| undefined(k, FRACTIONAL_EXPONENT))
}

pub(crate) fn factorial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.filter(|n| !n.is_negative()).ok_or_else(|| undefined(k, BAD_FACTORIAL))
}

/// The value of an exponent, if it is whole.
fn whole(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Option<BigInt>> {
    let outer = core::mem::replace(&mut guard.in_exponent, k.bits() < 4096);
    let value = at(tree, k, guard);
    guard.in_exponent = outer;
    let Pair { above, below } = value?;
    if below == BigInt::ONE {
        return Ok(Some(above));
    }
    let (quotient, rest) = guard.div_floor(&above, below.magnitude())?;
    Ok(rest.is_zero().then_some(quotient))
}
