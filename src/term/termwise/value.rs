//! The exact value of a tree at one index.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::arith::long::guard::Guard;
use crate::arith::word::logarithm::{float, log2_big};
use crate::error::{Error, Result};
use crate::fraction::Unreduced;
use crate::numbers::factorial_quotient;
use crate::parse::{Join, Tree};
use crate::term::undefined::{
    BAD_BINOMIAL, BAD_FACTORIAL, DIVISION_BY_ZERO, FRACTIONAL_EXPONENT, undefined,
};

/// A sum puts in the value of its upper bound before it does anything else.
pub const STRAY_BOUND: Error = Error::Internal {
    check: "the upper bound has no value",
};

pub fn at(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    match tree {
        Tree::Number(x) => Ok(Unreduced::whole(x.clone())),
        Tree::Index => Ok(Unreduced::whole(k.clone())),
        Tree::Bound => Err(STRAY_BOUND),
        Tree::Sum(summands) => {
            let mut total = Unreduced::whole(0);
            for (join, summand) in summands {
                let mut summand = guard.holding(total.bits(), |guard| at(summand, k, guard))?;
                if *join == Join::Inverse {
                    summand.numerator = -summand.numerator;
                }
                total = plus(total, summand, guard)?;
            }
            Ok(total)
        }
        Tree::Product(factors) => {
            let mut product = Unreduced::whole(1);
            for (join, factor) in factors {
                let mut factor = guard.holding(product.bits(), |guard| at(factor, k, guard))?;
                if *join == Join::Inverse {
                    factor = inverse(factor, k)?;
                }
                product = times(&product, &factor, guard)?;
            }
            Ok(product)
        }
        Tree::Power(operands) => {
            let exponent = exponent(&operands[1], k, guard)?;
            let mut base = guard.holding(exponent.bits(), |guard| at(&operands[0], k, guard))?;
            if exponent.is_negative() {
                base = inverse(base, k)?;
            }
            power(base, &exponent.abs(), guard)
        }
        Tree::Factorial(n) => {
            let n = factorial_argument(n, k, guard)?;
            guard.factorial(n.magnitude()).map(Unreduced::whole)
        }
        Tree::Binomial(operands) => {
            let b = binomial_argument(&operands[1], k, guard)?;
            let a = at(&operands[0], k, guard)?;
            binomial(&a, &b, guard)
        }
    }
}

fn plus(a: Unreduced, b: Unreduced, guard: &mut Guard) -> Result<Unreduced> {
    if a.denominator == b.denominator {
        return Ok(Unreduced {
            numerator: guard.add(a.numerator, b.numerator)?,
            denominator: a.denominator,
        });
    }
    guard.holding(a.bits() + b.bits(), |guard| {
        let first = guard.mul(&a.numerator, &b.denominator)?;
        let second = guard.mul(&b.numerator, &a.denominator)?;
        Ok(Unreduced {
            numerator: guard.add(first, second)?,
            denominator: guard.mul(&a.denominator, &b.denominator)?,
        })
    })
}

pub fn times(a: &Unreduced, b: &Unreduced, guard: &mut Guard) -> Result<Unreduced> {
    guard.holding(a.bits() + b.bits(), |guard| {
        Ok(Unreduced {
            numerator: guard.mul(&a.numerator, &b.numerator)?,
            denominator: guard.mul(&a.denominator, &b.denominator)?,
        })
    })
}

fn inverse(x: Unreduced, k: &BigInt) -> Result<Unreduced> {
    x.inverted().ok_or_else(|| undefined(k, DIVISION_BY_ZERO))
}

/// For m ≥ 0. The base is reduced first, since a common factor would be raised too.
fn power(base: Unreduced, m: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    let (numerator, denominator) = guard
        .fraction(&base.numerator, &base.denominator)?
        .into_raw();
    let numerator = guard.pow(&numerator, m.magnitude())?;
    if denominator == BigInt::ONE {
        return Ok(Unreduced::whole(numerator));
    }
    let denominator = guard.holding(numerator.bits(), |guard| {
        guard.pow(&denominator, m.magnitude())
    })?;
    Ok(Unreduced {
        numerator,
        denominator,
    })
}

/// For `a = p/q`, it is `p(p − q)(p − 2q)…/(q^b·b!)`, with b factors above.
fn binomial(a: &Unreduced, b: &BigInt, guard: &mut Guard) -> Result<Unreduced> {
    let (p, q) = guard.fraction(&a.numerator, &a.denominator)?.into_raw();
    if q == BigInt::ONE || b.is_negative() {
        return factorial_quotient::binomial(&p, b, guard).map(Unreduced::whole);
    }
    let factor_bits = log2_big(&(p.magnitude() + q.magnitude() * b.magnitude()));
    guard.admit(float(b) * factor_bits, 0.0, 0.0)?;
    let power = guard.pow(&q, b.magnitude())?;
    let factorial = guard.factorial(b.magnitude())?;
    Ok(Unreduced {
        numerator: falling(&p, &q, float(b) as u64, guard)?,
        denominator: guard.mul(&power, &factorial)?,
    })
}

/// `first·(first − step)·…`, with so many factors, as a balanced tree.
fn falling(first: &BigInt, step: &BigInt, count: u64, guard: &mut Guard) -> Result<BigInt> {
    if count <= 1 {
        return Ok(if count == 0 {
            BigInt::ONE
        } else {
            first.clone()
        });
    }
    let half = count / 2;
    let early = falling(first, step, half, guard)?;
    let late = falling(&(first - step * half), step, count - half, guard)?;
    guard.mul(&early, &late)
}

pub fn exponent(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or_else(|| undefined(k, FRACTIONAL_EXPONENT))
}

pub fn factorial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    let n = whole(tree, k, guard)?.filter(|n| !n.is_negative());
    n.ok_or_else(|| undefined(k, BAD_FACTORIAL))
}

/// The b of `C(a,b)`.
pub fn binomial_argument(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<BigInt> {
    whole(tree, k, guard)?.ok_or_else(|| undefined(k, BAD_BINOMIAL))
}

/// Its value, if that is whole.
pub fn whole(tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<Option<BigInt>> {
    let value = at(tree, k, guard)?;
    if value.denominator == BigInt::ONE {
        return Ok(Some(value.numerator));
    }
    let (quotient, remainder) = guard.div_floor(&value.numerator, value.denominator.magnitude())?;
    Ok(remainder.is_zero().then_some(quotient))
}
